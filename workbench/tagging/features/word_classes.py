"""Classes of words that behave alike, learned from text that needs no tags."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, repeat

import numpy as np

from workbench.tagging.arrays import Ints
from workbench.tagging.container import Container

GROUPINGS = (48, 24, 192)
"""The words are grouped several times, into this many classes. Pairs of classes use the first."""

NO_CLASS = 1
CAPITALISATION = (
    "",
    "hasn't been seen inside a sentence",
    "is never capitalised inside a sentence",
    "is seldom capitalised inside a sentence",
    "is often capitalised inside a sentence",
    "is usually capitalised inside a sentence",
    "is always capitalised inside a sentence",
)


@dataclass(frozen=True, eq=False)
class WordClasses:
    words: Sequence[str]
    """Without case, the most frequent first."""
    table: Ints
    """[1 + words, groupings + 1] Each word's classes, then its place in `CAPITALISATION`.

    Row 0 is for any other word.
    """
    tokens: int
    """How many tokens they were learned from."""

    @property
    def groupings(self) -> int:
        return int(self.table.shape[1]) - 1

    @cached_property
    def _rows(self) -> dict[str, int]:
        return dict(zip(self.words, count(1)))

    @cached_property
    def _members(self) -> dict[tuple[int, int], list[str]]:
        return {}

    def of(self, words: Sequence[str]) -> Ints:
        """The rows of the table for words without case."""
        return self.table[np.fromiter(map(self._rows.get, words, repeat(0)), np.int64, len(words))]

    def members(self, grouping: int, number: int, besides: str) -> list[str]:
        """The most frequent words of a class, which serve as its name."""
        if (words := self._members.get((grouping, number))) is None:
            rows = np.flatnonzero(self.table[1:, grouping] == number)[: 4 * (number != NO_CLASS)]
            words = self._members[grouping, number] = [self.words[row] for row in rows]
        others = [word for word in words if word != besides] or words
        return [word if len(word) <= 20 else f"{word[:19]}…" for word in others[:3]]

    def save(self, container: Container) -> None:
        container.put_words("class_words", self.words)
        container.arrays["classes"] = self.table
        container.header["class_tokens"] = self.tokens

    @classmethod
    def load(cls, container: Container) -> "WordClasses":
        words = container.words("class_words")
        table = container.integers("classes", np.int16, (len(words) + 1, None), 1, 2**15)
        container.require(2 <= table.shape[1] <= 64 and table[:, -1].max() < len(CAPITALISATION))
        return cls(words, table, container.value("class_tokens", int))
