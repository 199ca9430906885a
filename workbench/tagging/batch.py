"""Sentences as arrays of word numbers, so that whatever depends on a word alone is done once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice, pairwise

import numpy as np

from workbench.tagging.arrays import Ints, starts_of

# Python code in between lets other threads take the GIL.
_TOKENS_AT_ONCE = 40_000


@dataclass(frozen=True, slots=True)
class Batch:
    words: list[str]
    """The distinct tokens."""
    columns: Ints
    """[1 + fields, N] Each token's word, then its values on earlier layers, as places in `texts`.

    Places count from 1. Place 0 lies beyond the ends of a sentence.
    """
    offsets: Ints
    """Sentence s is tokens `offsets[s]` up to `offsets[s + 1]`."""
    values: Sequence[str] = ()
    """The distinct values on earlier layers. `features.layers` adds them."""

    @property
    def numbers(self) -> Ints:
        """[N] Each token's place in `words`."""
        words: Ints = self.columns[0]
        return words

    @property
    def texts(self) -> list[str]:
        return [*self.words, *self.values]

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]]) -> "Batch":
        number: defaultdict[str, int] = defaultdict(count(1).__next__)
        numbers, lengths = [np.zeros(0, np.int32)], []
        remaining = iter(sentences)
        while some := list(islice(remaining, 1_000)):
            sizes = list(map(len, some))
            lengths += sizes
            tokens = map(number.__getitem__, chain.from_iterable(some))
            for left in range(sum(sizes), 0, -_TOKENS_AT_ONCE):
                numbers.append(np.fromiter(tokens, np.int32, min(left, _TOKENS_AT_ONCE)))
        offsets = starts_of(np.array(lengths, np.int64))
        return cls(list(number), np.concatenate(numbers)[None], offsets)

    def around(self, offset: int, column: int = 0) -> Ints:
        """The word, or another column's value, at this offset from each token."""
        lengths, numbers = np.diff(self.offsets), self.columns[column]
        at = np.arange(len(self.numbers)) + offset
        within = (at >= np.repeat(self.offsets[:-1], lengths)) & (
            at < np.repeat(self.offsets[1:], lengths)
        )
        return np.where(within, numbers.take(at, mode="clip"), 0) if len(at) else numbers


def runs(offsets: Ints, tokens: int) -> Iterator[tuple[int, int]]:
    """Divide sentences into runs of about this many tokens, or of one longer sentence."""
    if offsets[-1] <= tokens:
        return iter([(0, len(offsets) - 1)])
    cuts = np.searchsorted(offsets, np.arange(tokens, offsets[-1], tokens))
    return pairwise(sorted({0, *cuts.tolist(), len(offsets) - 1}))
