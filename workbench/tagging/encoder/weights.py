"""Reading a model's weights from safetensors files, which hold numbers and no code.

A file is the length of a JSON header in 8 bytes, the header, and then the arrays. The safetensors
package maps a file into memory, where one that changes under it crashes the process, and can't
pick scattered rows of a table. So the format is read here.
"""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workbench.tagging.encoder.identity import EncoderUnavailable

Floats = NDArray[np.float32]

WORD_EMBEDDINGS = "embeddings.word_embeddings.weight"

# numpy has no bfloat16, which is the upper half of a float32.
_TYPES = {"F64": "<f8", "F32": "<f4", "F16": "<f2", "BF16": "<u2"}
_LONGEST_HEADER = 100_000_000


@dataclass(frozen=True, slots=True)
class _Tensor:
    """Where an array lies."""

    path: Path
    start: int
    stored_as: np.dtype[np.generic]
    shape: tuple[int, ...]

    def floats(self, data: bytes) -> Floats:
        values = np.frombuffer(data, self.stored_as)
        if self.stored_as.kind == "u":
            values = (values.astype(np.uint32) << 16).view(np.float32)
        if not np.isfinite(values).all():
            raise _damaged(self.path, "some weights aren't numbers")
        return values.astype(np.float32, copy=False)


class EncoderWeights:
    """The arrays of a model, by their names in a bare BERT model. Nothing is held in memory."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._folder = paths[0].parent
        self._stamps: dict[Path, tuple[int, int]] = {}
        found: dict[str, _Tensor] = {}
        for path in paths:
            with self._open(path) as file:
                found |= _read_header(file, path, self._stamps[path][0])
        # A model with a head for some task has `bert.` or `roberta.` before every name.
        table = next((name for name in found if name.endswith(WORD_EMBEDDINGS)), "")
        prefix = table.removesuffix(WORD_EMBEDDINGS)
        self._tensors = {
            name.removeprefix(prefix).replace(".gamma", ".weight").replace(".beta", ".bias"): tensor
            for name, tensor in found.items()
        }

    def are_unchanged(self) -> bool:
        try:
            return all(_stamp(path) == stamp for path, stamp in self._stamps.items())
        except OSError:
            return False

    def array(self, name: str, *shape: int) -> Floats:
        """A whole array, which must have this shape. A size of -1 stands for any."""
        tensor = self._tensor(name, shape)
        with self._open(tensor.path) as file:
            file.seek(tensor.start)
            data = file.read(math.prod(tensor.shape) * tensor.stored_as.itemsize)
        return tensor.floats(data).reshape(tensor.shape)

    def vocabulary_size(self, dimensions: int) -> int:
        return self._tensor(WORD_EMBEDDINGS, (-1, dimensions)).shape[0]

    def embeddings(self, subwords: NDArray[np.int64]) -> Floats:
        """Rows of the table of subwords, which is most of a multilingual model."""
        tensor = self._tensors[WORD_EMBEDDINGS]
        row_bytes = tensor.shape[1] * tensor.stored_as.itemsize
        distinct, places = np.unique(subwords, return_inverse=True)
        rows = []
        with self._open(tensor.path) as file:
            for subword in distinct.tolist():
                file.seek(tensor.start + subword * row_bytes)
                rows.append(file.read(row_bytes))
        return tensor.floats(b"".join(rows)).reshape(len(rows), -1)[places]

    def _tensor(self, name: str, shape: tuple[int, ...]) -> _Tensor:
        tensor = self._tensors.get(name)
        if tensor is None:
            problem = "is missing, or isn't in floating point"
        elif len(shape) != len(tensor.shape) or any(
            wanted not in (-1, size) or not size
            for wanted, size in zip(shape, tensor.shape, strict=True)
        ):
            problem = f"has the shape {list(tensor.shape)}"
        else:
            return tensor
        raise EncoderUnavailable(
            f"The weights in {self._folder} don't fit its config.json: {name} {problem}."
        )

    @contextmanager
    def _open(self, path: Path) -> Iterator[FileIO]:
        try:
            with FileIO(path) as file:
                stamp = _stamp(path)
                if self._stamps.setdefault(path, stamp) != stamp:
                    raise EncoderUnavailable(f"{path} changed while it was in use. Try again.")
                yield file
        except OSError as error:
            raise EncoderUnavailable(f"Can't read {path}: {error.strerror or error}.") from None


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _read_header(file: FileIO, path: Path, size: int) -> dict[str, _Tensor]:
    if (first := file.read(8)) == b"version ":
        raise EncoderUnavailable(f"{path} only points to the weights. In its folder: git lfs pull")
    length = int.from_bytes(first, "little")
    if not 0 < length <= min(size - 8, _LONGEST_HEADER):
        raise _damaged(path, "it isn't a safetensors file")
    tensors = {}
    try:
        for name, entry in json.loads(file.read(length)).items():
            if name == "__metadata__" or entry["dtype"] not in _TYPES:
                continue
            stored_as = np.dtype(_TYPES[entry["dtype"]])
            start, end = entry["data_offsets"]
            shape = tuple(entry["shape"])
            if any(type(number) is not int or number < 0 for number in (start, end, *shape)):
                raise ValueError
            if end - start != math.prod(shape) * stored_as.itemsize:
                raise ValueError
            if 8 + length + end > size:
                raise _damaged(path, "it is cut short")
            tensors[name] = _Tensor(path, 8 + length + start, stored_as, shape)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise _damaged(path, "its header can't be read") from None
    return tensors


def _damaged(path: Path, reason: str) -> EncoderUnavailable:
    return EncoderUnavailable(f"{path} is damaged: {reason}. Get a new copy.")
