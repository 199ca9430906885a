"""Telling a project file from any other. It needs no database library, which is slow to import."""

from pathlib import Path

from workbench.corpus.errors import WorkbenchError

APPLICATION_ID = 0x54616757  # "TagW", in the file's header
EXTENSION = ".workbench"


def is_project(path: Path) -> bool:
    """Whether the file starts as a project does, whatever its name."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            header = stream.read(72)
    except OSError as error:
        raise WorkbenchError(f"Can't read {path}: {error.strerror or error}.") from error
    ours = APPLICATION_ID.to_bytes(4, "big")
    return header.startswith(b"SQLite format 3\0") and header[68:] == ours
