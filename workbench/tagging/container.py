"""The container of a model file: a JSON header and plain arrays. docs/models.md gives the format.

Nothing in a file is trusted. The kernels check no bounds, so a reader states the shape and range
of each array that it takes out.
"""

import json
import math
import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.errors import WorkbenchError
from workbench.tagging.arrays import Floats, Ints, starts_of

MAGIC = b"\x89TAGGER\n"
VERSION = 2
_LEAD = struct.Struct("<8sIII")
_TYPES = ("<f4", "<f8", "<i2", "<i4", "<i8", "|u1")
_LARGEST_SCORE = 1e6

_Value = TypeVar("_Value")
_Shape = tuple[int | None, ...]


def damaged() -> WorkbenchError:
    return WorkbenchError("The model is damaged and can't be read. Train or export it again.")


@dataclass
class Container:
    """The header and the named arrays of a model file."""

    header: dict[str, Any] = field(default_factory=dict)
    arrays: dict[str, NDArray[Any]] = field(default_factory=dict)
    version: int = VERSION

    def to_bytes(self) -> bytes:
        arrays = [np.ascontiguousarray(a, a.dtype.newbyteorder("<")) for a in self.arrays.values()]
        listed = [[n, a.dtype.str, a.shape] for n, a in zip(self.arrays, arrays, strict=True)]
        header = json.dumps({**self.header, "arrays": listed}).encode()
        parts = [memoryview(header), *(array.reshape(-1).view(np.uint8).data for array in arrays)]
        checksum = 0
        for part in parts:
            checksum = zlib.crc32(part, checksum)
        return b"".join([_LEAD.pack(MAGIC, self.version, checksum, len(header)), *parts])

    @classmethod
    def from_bytes(cls, data: bytes) -> "Container":
        if data[: len(MAGIC)] != MAGIC:
            raise WorkbenchError("This isn't a Tagging Workbench model. Choose a .tagger file.")
        cls.require(len(data) >= _LEAD.size)
        _, version, checksum, size = _LEAD.unpack_from(data)
        if version > VERSION:
            raise WorkbenchError(
                f"The model has format {version}, from a newer Tagging Workbench than this one, "
                f"which reads format {VERSION}. Update the program, or train the model again."
            )
        body = memoryview(data)[_LEAD.size :]
        cls.require(version >= 1 and zlib.crc32(body) == checksum)
        try:
            container = cls(json.loads(bytes(body[:size])), version=version)
            for name, kind, shape in container.header.pop("arrays"):
                cls.require(kind in _TYPES and all(type(n) is int and n >= 0 for n in shape))
                array = np.frombuffer(body, kind, math.prod(shape), size)
                container.arrays[name] = array.reshape(shape)
                size += array.nbytes
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise damaged() from None
        cls.require(size == len(body))
        return container

    @staticmethod
    def require(condition: object) -> None:
        if not condition:
            raise damaged()

    def value(self, name: str, kind: type[_Value]) -> _Value:
        value = self.header.get(name)
        if not isinstance(value, kind):
            raise damaged()
        return value

    def _array(self, name: str, kind: type[np.generic], shape: _Shape) -> NDArray[Any]:
        array = self.arrays.get(name)
        if array is None or array.dtype.type is not kind or array.ndim != len(shape):
            raise damaged()
        self.require(all(n in (None, size) for n, size in zip(shape, array.shape, strict=True)))
        return array.astype(kind)  # An aligned, writable copy in this machine's byte order.

    def integers(
        self, name: str, kind: type[np.generic], shape: _Shape, low: int, end: int
    ) -> Ints:
        array = self._array(name, kind, shape)
        self.require(array.size == 0 or (low <= array.min() and array.max() < end))
        return array

    def scores(
        self, name: str, kind: type[np.generic], shape: _Shape, zeros: bool = False
    ) -> Floats:
        """Log scores. With `zeros`, a probability may be 0, which is −∞."""
        array = self._array(name, kind, shape)
        with np.errstate(invalid="ignore"):
            self.require(((abs(array) <= _LARGEST_SCORE) | (zeros & (array == -np.inf))).all())
        return array

    def put_words(self, name: str, words: Sequence[str]) -> None:
        self.arrays[name] = np.frombuffer("".join(words).encode("utf-8", "surrogatepass"), np.uint8)
        self.arrays[f"{name}_lengths"] = np.fromiter(map(len, words), np.int32, len(words))

    def words(self, name: str) -> list[str]:
        try:
            text = self._array(name, np.uint8, (None,)).tobytes().decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            raise damaged() from None
        starts = starts_of(self.integers(f"{name}_lengths", np.int32, (None,), 0, len(text) + 1))
        self.require(starts[-1] == len(text))
        return [text[start:end] for start, end in pairwise(starts.tolist())]
