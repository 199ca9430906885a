"""Running work on every core. No result depends on how many there are."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from workbench.corpus.progress import Progress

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


@contextmanager
def in_background(
    work: Callable[[Progress], _Result], progress: Progress
) -> Iterator[Callable[[], _Result]]:
    """Run the work beside the block, which can ask for its result. Leaving the block cancels it."""
    own = Progress(pause=progress.pause)
    with ThreadPoolExecutor(1, "tagging") as pool:
        future = pool.submit(work, own)

        def result() -> _Result:
            while not wait([future], 0.05).done:
                progress.check()
            return future.result()

        try:
            yield result
        finally:
            own.cancel()
