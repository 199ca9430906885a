"""Running pieces of work on every core. How work is divided never depends on the number of cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Piece = TypeVar("_Piece")
_Result = TypeVar("_Result")

_MOST_THREADS = 8


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_THREADS)


def in_threads(work: Callable[[_Piece], _Result], pieces: Sequence[_Piece]) -> list[_Result]:
    """The results in order. No thread outlives the call, so the process is safe to fork."""
    threads = min(len(pieces), cores()) if len(pieces) > 1 else 1
    if threads == 1:
        return [work(piece) for piece in pieces]
    with ThreadPoolExecutor(threads, "tagging") as pool:
        return list(pool.map(work, pieces))
