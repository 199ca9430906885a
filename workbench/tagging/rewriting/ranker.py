"""The probabilities of each token's candidates, from a lexicon and weights."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.inputs import Inputs
from workbench.tagging.rewriting.choices import CandidateLists, Names, reach_of
from workbench.tagging.rewriting.contexts import Tokens
from workbench.tagging.rewriting.lexicon import TokenFacts, ValueIndex
from workbench.tagging.rewriting.naming import Naming
from workbench.tagging.rewriting.weights import Weights

OFFER_ODDS = 3.0
"""Nothing is offered if some other value is this many times as likely as the best candidate."""
_LEAST_LOG = -600.0
"""Keeps every probability above 0."""


@dataclass(frozen=True, slots=True)
class Ranking:
    """The candidates of some tokens, end to end. Each token's first is `OTHER`."""

    tokens: Tokens
    contexts: Ints
    lists: CandidateLists
    names: list[str]
    """Today's names of the candidates of each distinct reading, end to end."""
    starts: Ints
    """Token i has candidates `starts[i]` up to `starts[i + 1]`."""
    places: Ints
    """Each candidate's place in `names`."""
    logs: Floats
    """Each candidate's log probability."""
    probabilities: Floats
    """Where candidates have come to have one name, the first has their sum and the others 0."""

    def best(self) -> Ints:
        """For each token, its likeliest candidate, or its `OTHER` if nothing is to be offered."""
        firsts, claims = self.starts[:-1], self.probabilities.copy()
        claims[firsts] /= OFFER_ODDS
        tops = np.repeat(np.maximum.reduceat(claims, firsts), np.diff(self.starts))
        winners = np.flatnonzero(claims == tops)
        return winners[np.searchsorted(winners, firsts)]

    def distribution(self, token: int) -> dict[str, float]:
        """The likeliest first. What they lack of 1 is the chance that the value is none of them."""
        part = slice(self.starts[token] + 1, self.starts[token + 1])
        pairs = zip(self.places[part].tolist(), self.probabilities[part].tolist(), strict=True)
        return {self.names[k]: p for k, p in sorted(pairs, key=lambda pair: -pair[1]) if p}


@dataclass(frozen=True, eq=False)
class Ranker:
    """All that training finds."""

    layers: Sequence[LayerSpec]
    lexicon: ValueIndex
    traits: Names
    contexts: Names
    weights: Weights

    @cached_property
    def reach(self) -> Ints:
        return reach_of(self.traits.names)

    @cached_property
    def _latest(self) -> deque[tuple[Naming, Ranking]]:
        """Of a lone sentence. A key leaves most of its readings as they were, or all."""
        return deque(maxlen=1)

    def rank(self, inputs: Inputs, naming: Naming, progress: Progress) -> Ranking:
        tokens = Tokens.of(inputs, self.layers)
        if len(inputs) > 1:
            return self._rank(tokens, self._lists(tokens.readings, progress), naming, progress)
        found: dict[TokenFacts, CandidateLists] = {}
        for named, ranking in self._latest.copy():
            if named is naming and ranking.tokens.same_as(tokens):
                return ranking
            found.update(zip(ranking.tokens.readings, ranking.lists.each(), strict=True))
        new = [reading for reading in tokens.readings if reading not in found]
        found.update(zip(new, self._lists(new, progress).each(), strict=True))
        lists = CandidateLists.joined([found[reading] for reading in tokens.readings])
        ranking = self._rank(tokens, lists, naming, progress)
        self._latest.append((naming, ranking))
        return ranking

    def _lists(self, readings: Sequence[TokenFacts], progress: Progress) -> CandidateLists:
        return CandidateLists.of(self.lexicon, readings, self.traits.numbered, progress)

    def _rank(
        self, tokens: Tokens, lists: CandidateLists, naming: Naming, progress: Progress
    ) -> Ranking:
        contexts = tokens.contexts(self.lexicon.casing, self.contexts.numbered, progress)
        choices = lists.choices(tokens.numbers, contexts, self.reach)
        logs, starts = self.weights.log_probabilities(choices, np.arange(len(contexts)), progress)
        logs = np.maximum(logs, _LEAST_LOG)
        shifts = np.repeat(lists.firsts[tokens.numbers] - starts[:-1], np.diff(starts))
        places, names, probabilities = np.arange(len(logs)) + shifts, lists.values, np.exp(logs)
        if naming:
            names = list(map(naming.name, names))
            heirs = _first_with_same_name(names, lists.firsts)[places] - shifts
            probabilities = np.bincount(heirs, probabilities, len(logs)).clip(max=1)
        return Ranking(tokens, contexts, lists, names, starts, places, logs, probabilities)


def _first_with_same_name(names: list[str], firsts: Ints) -> Ints:
    """For each candidate, in its own list."""
    lists = np.repeat(np.arange(len(firsts) - 1), np.diff(firsts)).tolist()
    first: dict[tuple[int, str], int] = {}
    keys = zip(lists, names, strict=True)
    return np.array([first.setdefault(key, place) for place, key in enumerate(keys)], np.int64)
