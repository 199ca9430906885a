"""Reading an exported model."""

from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_FILE_BYTES
from workbench.tagging.container import MAGIC
from workbench.tagging.pipeline import Pipeline


def load_model_file(path: Path) -> Pipeline:
    """The model with any earlier ones that it needs. Any other file is refused by its start."""
    try:
        with path.open("rb") as stream:
            data = stream.read(len(MAGIC))
            if data == MAGIC:
                if path.stat().st_size > MAX_FILE_BYTES:
                    raise WorkbenchError("The file is over 2 GB, which no model is.")
                data += stream.read()
        return Pipeline.from_bytes(data)
    except OSError as error:
        raise WorkbenchError(f"Can't read {path}: {error.strerror or error}.") from None
    except WorkbenchError as error:
        raise WorkbenchError(f"{path}: {error}") from None
