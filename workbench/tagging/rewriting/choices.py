"""From candidates and contexts to the arrays that the kernel ranks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, pairwise, repeat
from typing import NamedTuple

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Ints, starts_of
from workbench.tagging.kernels.ranking import Choices
from workbench.tagging.rewriting import traits
from workbench.tagging.rewriting.contexts import GENERAL_SLOTS, Numbering
from workbench.tagging.rewriting.lexicon import Candidates

OTHER = ""
"""The first candidate of each token. It stands for all the values that aren't candidates."""
_EVERY_SLOT = 2**31


class Names:
    """Traits or contexts, numbered from 0."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self.numbers = {name: number for number, name in enumerate(self.names)}

    def numbered(self, names: Iterable[str]) -> Iterable[int]:
        return map(self.numbers.get, names, repeat(-1))


class GrowingNames:
    """Numbers each trait or context when training first meets it."""

    def __init__(self) -> None:
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__, {"": -1})

    def numbered(self, names: Iterable[str]) -> Iterable[int]:
        return map(self._numbers.__getitem__, names)

    def finished(self) -> Names:
        return Names(filter(None, self._numbers))


def reach_of(names: Sequence[str]) -> Ints:
    """`Choices.reach` for these traits, before it is limited to the slots that there are."""
    specific = np.array([name.startswith(traits.SPECIFIC) for name in names], bool)
    return np.where(specific, _EVERY_SLOT, GENERAL_SLOTS).astype(np.int64)


class NumberedCandidates(NamedTuple):
    """One token's candidates, starting with `OTHER`, and the numbers of their traits."""

    values: list[str]
    lengths: list[int]
    """How many traits each has."""
    traits: list[int]

    @classmethod
    def of(cls, candidates: Candidates, numbered: Numbering) -> "NumberedCandidates":
        names = [traits.NONE]
        for own in candidates.values():
            names += own
        lengths = [1, *map(len, candidates.values())]
        return cls([OTHER, *candidates], lengths, list(numbered(names)))


class CandidateLists:
    """Lists of candidates, end to end, each starting with `OTHER`."""

    def __init__(self, lists: Iterable[NumberedCandidates], progress: Progress) -> None:
        self.values: list[str] = []
        sizes, lengths, numbers = list[int](), list[int](), list[int]()
        for done, candidates in enumerate(lists):
            if not done % 500:
                progress.check()
            sizes.append(len(candidates.values))
            self.values += candidates.values
            lengths += candidates.lengths
            numbers += candidates.traits
        self.firsts = starts_of(np.array(sizes, np.int64))
        """Where each list starts in `values`."""
        self._starts = starts_of(np.array(lengths, np.int64))
        self._traits = np.array(numbers, np.int64)

    def places(self, values: Sequence[str]) -> Ints:
        """The place of one value in each list, or that of `OTHER` if it isn't there."""
        lists = (self.values[first:end] for first, end in pairwise(self.firsts.tolist()))
        pairs = zip(lists, values, strict=True)
        return np.array([own.index(value) if value in own else 0 for own, value in pairs], np.int64)

    def choices(self, lists: Ints, contexts: Ints, reach: Ints) -> Choices:
        """For tokens that have these lists and contexts."""
        reach = np.minimum(reach, contexts.shape[1])
        return Choices(lists, contexts, self.firsts, self._starts, self._traits, reach)
