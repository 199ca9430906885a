"""The weights of the model, and the calls of its kernel."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints, starts_of
from workbench.tagging.kernels.ranking import (
    EMPTY,
    MULTIPLIER,
    Choices,
    Learning,
    RankingScratch,
    WeightTable,
    rank,
)
from workbench.tagging.threads import in_threads

FIRST_SQUARE = 0.5
"""Where the sums of squared gradients start, so that a small first gradient is a small step."""
_TOKENS_AT_ONCE = 2_000
_NOT_LEARNING = Learning(np.zeros(0, np.int64), np.zeros(0), 0.0)


def key_of(traits: Ints, contexts: Ints) -> Ints:
    return (traits.astype(np.int64) << 32) + contexts


@dataclass(slots=True)
class Weights:
    """A weight for each pair of a trait and a context. Most are 0, and aren't held."""

    table: WeightTable

    @classmethod
    def of(cls, keys: Ints, values: Floats, room: int = 0) -> "Weights":
        """From distinct keys. There is room for at least so many more."""
        size = 1 << (2 * (len(keys) + room) + 1).bit_length()
        table = WeightTable(
            np.full(size, EMPTY, np.int64),
            np.zeros(size, np.float32),
            np.full(size if room else 0, FIRST_SQUARE, np.float32),
            np.array([len(keys)], np.int64),
        )
        weights = cls(table)
        waiting = np.arange(len(keys))
        places = weights._homes(keys)
        while len(waiting):
            free = table.keys[places] == EMPTY
            table.keys[places[free]] = keys[waiting[free]]
            placed = table.keys[places] == keys[waiting]
            table.weights[places[placed]] = values[waiting[placed]]
            waiting, places = waiting[~placed], (places[~placed] + 1) % size
        return weights

    def _homes(self, keys: Ints) -> Ints:
        hashes = (keys.astype(np.uint64) * MULTIPLIER) >> np.uint64(32)
        return hashes.astype(np.int64) % len(self.table.keys)

    def _places(self, keys: Ints) -> Ints:
        held, places = self.table.keys, self._homes(keys)
        while (taken := (held[places] != keys) & (held[places] != EMPTY)).any():
            places = (places + taken) % len(held)
        return places

    def at(self, keys: Ints) -> Floats:
        return self.table.weights[self._places(keys)].astype(np.float64)

    def entries(self) -> tuple[Ints, Floats]:
        """The keys in order, and their weights."""
        places = np.flatnonzero(self.table.keys != EMPTY)
        places = places[np.argsort(self.table.keys[places])]
        return self.table.keys[places], self.table.weights[places]

    def log_probabilities(
        self, choices: Choices, tokens: Ints, progress: Progress
    ) -> tuple[Floats, Ints]:
        """Those of the tokens' candidates, end to end, and where each token's start."""

        def run(some: Ints) -> Floats:
            return np.concatenate([np.zeros(0), *self._run(choices, some, _NOT_LEARNING, progress)])

        pieces = np.array_split(tokens, 1 + len(tokens) // _TOKENS_AT_ONCE)
        return np.concatenate(in_threads(run, pieces)), _starts(choices, tokens)

    def learn(
        self, choices: Choices, tokens: Ints, learning: Learning, progress: Progress
    ) -> float:
        """Take a step at each token. Returns the sum of their losses, each before its step."""
        logs = np.concatenate(list(self._run(choices, tokens, learning, progress)))
        return -float(logs[_starts(choices, tokens)[:-1] + learning.gold[tokens]].sum())

    def _run(
        self, choices: Choices, tokens: Ints, learning: Learning, progress: Progress
    ) -> Iterator[Floats]:
        distinct = len(choices.reach)
        scratch = RankingScratch(
            np.full(distinct, -1, np.int64), np.empty(distinct, np.int64), np.empty(distinct)
        )
        while len(tokens):
            progress.check()
            some = tokens[:_TOKENS_AT_ONCE]
            starts = _starts(choices, some)
            out = np.empty(starts[-1])
            done = rank(self.table, choices, some, learning, scratch, out)
            yield out[: starts[done]]
            tokens = tokens[done:]
            if done < len(some):
                self._grow()

    def _grow(self) -> None:
        old = self.table
        held = old.keys != EMPTY
        self.table = Weights.of(old.keys[held], old.weights[held], len(old.keys) // 2).table
        self.table.squares[self._places(old.keys[held])] = old.squares[held]


def _starts(choices: Choices, tokens: Ints) -> Ints:
    lists = choices.lists[tokens]
    return starts_of(choices.candidates[lists + 1] - choices.candidates[lists])
