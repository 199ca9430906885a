"""From candidates and contexts to the arrays that the kernel ranks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, count, pairwise, repeat
from operator import itemgetter

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Flags, Ints, starts_of
from workbench.tagging.kernels.ranking import Choices
from workbench.tagging.rewriting import traits
from workbench.tagging.rewriting.contexts import GENERAL_SLOTS, Numbering, distinct
from workbench.tagging.rewriting.lexicon import TokenFacts, ValueIndex
from workbench.tagging.rewriting.rules import Rewritings, Traits

OTHER = ""
"""The first candidate of each token. It stands for all the values that aren't candidates."""
_EVERY_SLOT = 2**31
_READINGS_AT_ONCE = 1_000
_NONE = np.zeros(0, np.int64)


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


@dataclass(frozen=True, eq=False)
class CandidateLists:
    """The candidates of some readings, end to end. Each reading's list starts with `OTHER`."""

    values: list[str]
    sizes: Ints
    """How many values each list has."""
    lengths: Ints
    """How many traits each value has."""
    traits: Ints

    @classmethod
    def of(
        cls,
        lexicon: ValueIndex,
        readings: Sequence[TokenFacts],
        numbered: Numbering,
        progress: Progress,
        without: Sequence[str | None] | None = None,
    ) -> "CandidateLists":
        """`without` has the own value of each reading that is a training token's."""
        without, parts = without or [None] * len(readings), []
        for start in range(0, len(readings), _READINGS_AT_ONCE):
            progress.check()
            some = slice(start, start + _READINGS_AT_ONCE)
            parts.append(_candidates(lexicon, readings[some], without[some], numbered))
        return cls.joined(parts)

    @classmethod
    def joined(cls, parts: Sequence["CandidateLists"]) -> "CandidateLists":
        return cls(
            list(chain.from_iterable(part.values for part in parts)),
            np.concatenate([_NONE, *(part.sizes for part in parts)]),
            np.concatenate([_NONE, *(part.lengths for part in parts)]),
            np.concatenate([_NONE, *(part.traits for part in parts)]),
        )

    def each(self) -> Iterator["CandidateLists"]:
        """Each list on its own."""
        for k, (first, end) in enumerate(pairwise(self.firsts.tolist())):
            own = self.traits[self._starts[first] : self._starts[end]]
            yield CandidateLists(
                self.values[first:end], self.sizes[k : k + 1], self.lengths[first:end], own
            )

    @cached_property
    def firsts(self) -> Ints:
        """Where each list starts in `values`."""
        return starts_of(self.sizes)

    @cached_property
    def _starts(self) -> Ints:
        return starts_of(self.lengths)

    def traits_of(self, candidate: int) -> list[int]:
        return list(self.traits[self._starts[candidate] : self._starts[candidate + 1]])

    def with_traits(self) -> Flags:
        """For each list, whether any of its traits has a number."""
        return np.diff(self._starts[self.firsts]) > 0

    def places(self, values: Sequence[str]) -> Ints:
        """The place of one value in each list, or that of `OTHER` if it isn't there."""
        lists = (self.values[first:end] for first, end in pairwise(self.firsts.tolist()))
        pairs = zip(lists, values, strict=True)
        return np.array([own.index(value) if value in own else 0 for own, value in pairs], np.int64)

    def choices(self, lists: Ints, contexts: Ints, reach: Ints) -> Choices:
        """For tokens that have these lists and contexts."""
        reach = np.minimum(reach, contexts.shape[1])
        return Choices(lists, contexts, self.firsts, self._starts, self.traits, reach)


def _candidates(
    lexicon: ValueIndex,
    readings: Sequence[TokenFacts],
    without: Sequence[str | None],
    numbered: Numbering,
) -> CandidateLists:
    """A word has about ten candidates, so their traits are found for many words at once."""
    proposed, sizes = Rewritings([], []), []
    for reading, own in zip(readings, without, strict=True):
        first = len(proposed.values)
        proposed.values.append(OTHER)
        proposed.traits.append((traits.NONE,))
        lexicon.propose(reading, own, proposed)
        sizes.append(len(proposed.values) - first)
    lists = np.repeat(np.arange(len(readings)), sizes)
    firsts, places = _first_of_each(proposed.values, lists)
    values, lists = list(map(proposed.values.__getitem__, firsts.tolist())), lists[firsts]
    owners, everyone = lists.tolist(), np.arange(len(values))

    def column(candidates: Ints, names: Iterable[str], chosen: Ints | slice = slice(None)) -> Ints:
        """candidate · 2³² + trait, for the `chosen` names that have a number."""
        numbers = np.fromiter(numbered(names), np.int64)[chosen]
        return ((candidates << 32) + numbers)[numbers >= 0]

    def columns(candidates: Ints, groups: Iterable[Traits]) -> Ints:
        found, which = distinct(groups)
        starts = starts_of(np.fromiter(map(len, found), np.int64))
        sizes = np.diff(starts)[which]
        chosen = np.repeat(starts[which] - starts_of(sizes)[:-1], sizes) + np.arange(sizes.sum())
        return column(np.repeat(candidates, sizes), chain.from_iterable(found), chosen)

    met = list(compress(range(len(values)), map(lexicon.met.__contains__, values)))
    familiarity = (lexicon.familiarity(values[k], readings[owners[k]]) for k in met)
    endings, which = distinct(map(itemgetter(slice(-3, None)), values))
    found = [
        columns(places, proposed.traits),
        columns(np.array(met, np.int64), familiarity),
        column(everyone, [end and traits.LOOK + end[-2:] for end in endings], which),
        column(everyone, [end and traits.LOOK + end for end in endings], which),
    ]
    if any(reading.bundle for reading in readings):
        owned = zip(values, owners, strict=True)
        labels = [v and lexicon.label_trait(v, readings[k], without[k]) for v, k in owned]
        found.append(column(everyone, labels))
    pairs = np.sort(np.concatenate(found))
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    lengths = np.bincount(pairs >> 32, minlength=len(values))
    return CandidateLists(values, np.bincount(lists), lengths, pairs % 2**32)


def _first_of_each(values: list[str], lists: Ints) -> tuple[Ints, Ints]:
    """Where each distinct value of each list first comes, and each value's place among those."""
    # Comparing 64-bit hashes is much quicker than comparing pairs of a list and a string.
    keys = np.fromiter(map(hash, values), np.int64, len(values)) ^ lists
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    is_first = firsts[which] == np.arange(len(keys))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[firsts[which]]
