"""Cutting a stream of sentences into batches, so that work on it takes constant memory."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def by_tokens(
    items: Iterable[T], length: Callable[[T], int], enough: int = 8_000
) -> Iterator[list[T]]:
    """Each batch ends with the item that brings it to `enough` tokens."""
    batch, tokens = [], 0
    for item in items:
        batch.append(item)
        tokens += length(item)
        if tokens >= enough:
            yield batch
            batch, tokens = [], 0
    if batch:
        yield batch
