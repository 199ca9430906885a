"""The lattice of additive log scores that every model fills. `kernels.trellis` gives its layout."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.forward_backward import Counts, forward_backward
from workbench.tagging.kernels.lanes import EXP_LIMIT, LANES
from workbench.tagging.kernels.trellis import Chain, Trellis
from workbench.tagging.kernels.viterbi import viterbi
from workbench.tagging.tagmap import TagMap

MAX_ENTRIES = 64_000_000
"""The most live histories, or token scores, over one sentence. Either is under 2 GB."""
_TRANSITIONS_A_RUN, _CACHED_SCORES = 200_000_000, 50_000
_NEVER_CANCELLED = np.zeros(1, np.bool_)


def padded(tags: int) -> int:
    """The width of a row: room for the tags and for stopping, in whole vectors."""
    return (tags // LANES + 1) * LANES


def too_long(length: int) -> WorkbenchError:
    return WorkbenchError(
        f"A sentence of {length:,} tokens is too long for a model of this order with so many "
        "tags. Split the sentence, or train a model of a lower order."
    )


@dataclass(frozen=True)
class Lattice:
    chain: Chain
    contexts: int

    @classmethod
    def of(
        cls, transitions: Floats, tags: TagMap, local: bool, paired: bool, masked: bool = True
    ) -> "Lattice":
        """From `transitions` [(T + 1) ** order, P]. `masked` rules out invalid spans."""
        count, width = len(tags.trained), transitions.shape[1]
        scores = np.asarray(transitions, np.float64)
        if masked and tags.inside.any():
            scores = scores.copy()
            scores.reshape(-1, count + 1, width)[:, :, :count][:, tags.forbidden()] = -np.inf
        factors = np.clip(scores, -EXP_LIMIT, EXP_LIMIT)
        np.exp(factors, out=factors)
        factors[scores == -np.inf] = 0
        histories = np.arange(len(scores), dtype=np.int32)
        earlier, last = np.divmod(histories, np.int32(count + 1))
        row = histories % np.int32(len(scores) // (count + 1))
        cell = earlier * np.int32(width) + last
        context = last if paired else np.zeros_like(last)
        chain = Chain(scores, factors, row, cell, context, tags.group, tags.inside, local)
        return cls(chain, count + 1 if paired else 1)

    @property
    def tags(self) -> int:
        return len(self.chain.group)

    @property
    def width(self) -> int:
        return int(self.chain.scores.shape[1])

    @cached_property
    def order(self) -> int:
        return round(math.log(len(self.chain.row), self.tags + 1))

    @cached_property
    def slack(self) -> float:
        """How far a history can be behind the best one and still catch up.

        Two paths that go on with the same tags differ for `order` more steps, each by no more
        than the spread of a column of transitions, and as much again in a normaliser.
        """
        scores = self.chain.scores[:, : self.tags + 1]
        if self.contexts > 1 or not np.isfinite(scores).all():
            return np.inf
        return float(np.ptp(scores, axis=0).max()) * self.order * (1 + self.chain.local) + 1e-6

    def tokens_at_once(self) -> int:
        """A run of tokens whose scores stay in the cache, and that takes well under a second."""
        by_time = _TRANSITIONS_A_RUN // self.chain.scores.size
        return max(1, min(_CACHED_SCORES // (self.contexts * self.width), by_time))

    def token_array(self, length: int) -> Floats:
        """Room for [n, C, P] scores."""
        if length * self.contexts * self.width > MAX_ENTRIES:
            raise too_long(length)
        return np.empty((length, self.contexts, self.width))

    def trellis(self, length: int, progress: Progress | None = None) -> Trellis:
        """Room for a sentence of this many tokens."""
        rows = len(self.chain.row) // (self.tags + 1)
        entries = min(1 + length * self.tags**self.order, MAX_ENTRIES)
        return Trellis(
            first=np.empty(length + 2, np.int64),
            history=np.empty(entries, np.int32),
            forward=np.empty(entries),
            backward=np.empty(entries),
            share=np.empty(entries),
            scale=np.empty(length + 1),
            factors=self.token_array(length),
            table=np.empty((rows, self.width)),
            rows=np.empty(rows, np.int32),
            used=np.zeros(rows, np.bool_),
            cancelled=np.frombuffer(progress.flag, np.bool_) if progress else _NEVER_CANCELLED,
        )

    def counts(self, length: int, with_chain: bool) -> Counts:
        histories = len(self.chain.row) if with_chain else 0
        tokens = np.zeros((length, self.contexts, self.width))
        return Counts(tokens, np.zeros((histories, self.width)), np.zeros(histories, np.bool_))

    def viterbi(
        self,
        scores: Floats,
        known: Ints,
        offsets: Ints,
        whole: Trellis | None = None,
        progress: Progress | None = None,
    ) -> tuple[Ints, Floats]:
        """Each sentence's best path and its log score, which is −∞ if it has none.

        Histories that can't be on the best path are skipped, unless a `whole` trellis is wanted.
        """
        longest = _longest(offsets)
        paths, totals = np.zeros(len(scores), np.int32), np.empty(len(offsets) - 1)
        slack, bounded = (np.inf, False) if whole else (self.slack, self.chain.local)
        trellis = whole or self.trellis(longest, progress)
        viterbi(self.chain, scores, known, offsets, slack, bounded, trellis, paths, totals)
        _check_finished(totals, longest, progress)
        return paths, totals

    def forward_backward(
        self,
        scores: Floats,
        known: Ints,
        offsets: Ints,
        with_chain: bool = False,
        progress: Progress | None = None,
    ) -> tuple[Counts, Floats]:
        """The marginals, and each sentence's log of the sum over the paths that the masks leave."""
        longest = _longest(offsets)
        counts, totals = self.counts(len(scores), with_chain), np.empty(len(offsets) - 1)
        trellis = self.trellis(longest, progress)
        forward_backward(self.chain, scores, known, offsets, trellis, counts, totals)
        _check_finished(totals, longest, progress)
        return counts, totals

    def histories(self, path: Ints) -> Ints:
        """The history before each token of a path, and before its end."""
        digits = np.concatenate([np.full(self.order, self.tags), path])
        histories = np.zeros(len(path) + 1, np.int64)
        for place in range(self.order):
            histories = histories * (self.tags + 1) + digits[place : place + len(histories)]
        return histories

    def normalisers(self, scores: Floats, path: Ints) -> Floats:
        """log Z at each token of a path. They are 0 unless the chain is local."""
        if not self.chain.local:
            return np.zeros(len(path))
        histories = self.histories(path)[:-1]
        rows = scores[np.arange(len(path)), self.chain.context[histories]]
        found: Floats = np.logaddexp.reduce(rows + self.chain.scores[histories], axis=1)
        return found


def _check_finished(totals: Floats, longest: int, progress: Progress | None) -> None:
    if progress is not None:
        progress.check()
    if np.isnan(totals).any():
        raise too_long(longest)


def _longest(offsets: Ints) -> int:
    return int(offsets[1] if len(offsets) == 2 else np.diff(offsets).max(initial=0))
