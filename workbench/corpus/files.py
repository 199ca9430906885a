"""Reading a small text file, and writing a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from workbench.corpus import system
from workbench.corpus.errors import WorkbenchError

_MAX_TEXT_BYTES = 32 * 1024**2


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose contents take the place of `path` only if the block ends without error."""
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe is written to, not replaced. A folder fails here, as it should.
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise WorkbenchError(f"Can't write {path}: {_why_not_written(error, path)}.") from error


def _why_not_written(error: OSError, path: Path) -> str:
    """Windows says only "Access is denied" of a file that another program has open."""
    if (
        system.WINDOWS
        and isinstance(error, PermissionError)
        and os.access(path, os.W_OK)
        and path.is_file()
    ):
        return "another program, such as Excel, probably has it open. Close it there and try again"
    return str(error.strerror or error)


def can_seek(stream: BinaryIO) -> bool:
    """On Windows a pipe claims that it can, and then reads on from wherever it is."""
    if not stream.seekable():
        return False
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except (OSError, AttributeError):  # It is in memory.
        return True


def read_text(path: Path) -> str:
    """A small file of settings or words, in UTF-8 or UTF-16, with any line ends."""
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_TEXT_BYTES + 1)
        if len(data) > _MAX_TEXT_BYTES:
            raise WorkbenchError(f"{path} is over 32 MB. Give a shorter file.")
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return text.replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise WorkbenchError(f"Can't read {path}: {error.strerror or error}.") from None
    except ValueError:
        raise WorkbenchError(f"Can't read {path} as text. Save it as UTF-8.") from None
