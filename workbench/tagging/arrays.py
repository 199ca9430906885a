"""Names for the kinds of array that the models pass around, and ways to divide them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.progress import Progress

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_CELLS_AT_ONCE = 1_000_000


def starts_of(lengths: Ints | Flags) -> Ints:
    """Where each run starts when runs of these lengths lie end to end, and where the last ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    return starts


def blocks(array: Floats, progress: Progress) -> Iterator[slice]:
    """Its rows, few enough at a time for Cancel to be prompt."""
    step = max(1, _CELLS_AT_ONCE // array[:1].size)
    for start in range(0, len(array), step):
        progress.check()
        yield slice(start, start + step)
