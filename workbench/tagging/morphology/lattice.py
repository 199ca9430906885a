"""The pruned lattice of some sentences, on which the common Viterbi and forward-backward run."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.inference.lattice import Lattice
from workbench.tagging.kernels.analyses import (
    ANY,
    AnalysisTable,
    BundleWeights,
    Candidates,
    Given,
    choose_candidates,
    score_links,
)
from workbench.tagging.kernels.token_scores import Observed, score_tokens
from workbench.tagging.kernels.trellis import FREE
from workbench.tagging.tagmap import TagMap


@dataclass(frozen=True, slots=True)
class Pruning:
    """Which of a token's analyses become its candidates."""

    most: int = 15
    """One less than a multiple of the kernels' `LANES`, which leaves no padding."""
    beam: float = np.inf
    """How far a candidate's score may be under the token's best."""
    margin: float = 0.0
    """In training, what is taken from the score of a gold bundle."""


DECODING = Pruning()


def choose(
    table: AnalysisTable,
    weights: BundleWeights,
    observed: Observed,
    given: Given,
    pruning: Pruning = DECODING,
    gold: Given | None = None,
) -> Candidates:
    """Each token's candidates. In training, one of them always agrees with the `gold`."""
    count, slots = observed.features.shape
    by_part = np.empty((count, 1, weights.links.shape[1]))
    score_tokens(weights.shared, observed, np.empty((2, slots + 1), np.int32), by_part)
    if gold is None:
        unknown = np.full(count, ANY, np.int32)
        gold = Given(unknown, unknown, given.bonus)
    shape = count, pruning.most + 1
    chosen = Candidates(np.empty(shape, np.int32), np.empty(shape), np.empty(shape))
    choose_candidates(
        table,
        weights.own,
        observed.features,
        by_part.reshape(count, by_part.shape[2]),
        given,
        gold,
        pruning.margin,
        pruning.beam,
        np.empty(len(table.pos)),
        chosen,
    )
    return chosen


@cache
def _by_place(candidates: int) -> Lattice:
    """Its tags are places in a row of candidates, so all the scores are in its tokens' contexts."""
    names = tuple(map(str, range(candidates)))
    none = np.zeros((candidates + 1, candidates + 1))
    return Lattice.of(none, TagMap(TAGS, names, names), local=False, paired=True)


@dataclass(frozen=True, eq=False)
class CandidateLattice:
    """Some sentences' candidates, with the scores of each after those of the token before."""

    analyses: Ints
    """[n, P] Each token's candidates, and then −1."""
    token_scores: Floats
    """[n, P]"""
    link_scores: Floats
    """[n, P, P] By the candidate before, the last being the start of the sentence."""
    offsets: Ints

    @classmethod
    def of(
        cls, chosen: Candidates, offsets: Ints, parts: Ints, links: Floats
    ) -> "CandidateLattice":
        count, width = chosen.analyses.shape
        scores = np.zeros((count, width, width))
        score_links(parts, links, chosen.analyses, offsets, np.empty(links.shape[1]), scores)
        return cls(chosen.analyses, chosen.scores, scores, offsets)

    @property
    def lattice(self) -> Lattice:
        return _by_place(self.analyses.shape[1] - 1)

    @cached_property
    def scores(self) -> Floats:
        return self.link_scores + self.token_scores[:, None]

    @cached_property
    def free(self) -> Ints:
        """No masks are needed, since what is known has already decided the candidates."""
        return np.full(len(self.analyses), FREE, np.int32)

    def with_token_scores(self, scores: Floats) -> "CandidateLattice":
        return replace(self, token_scores=scores)

    def scaled(self, factor: float) -> "CandidateLattice":
        tokens, links = self.token_scores * factor, self.link_scores * factor
        return replace(self, token_scores=tokens, link_scores=links)

    def at(self, places: Ints) -> Ints:
        """The analyses along a path."""
        return self.analyses[np.arange(len(places)), places]

    def best(self, progress: Progress | None = None) -> tuple[Ints, Floats]:
        """Each token's analysis on the best path, and each sentence's score there."""
        path, totals = self.lattice.viterbi(self.scores, self.free, self.offsets, progress=progress)
        return self.at(path), totals

    def expected(self, progress: Progress | None = None) -> tuple[Floats, Floats]:
        """The probability of each entry of `scores`, and each sentence's log sum over paths."""
        counts, totals = self.lattice.forward_backward(
            self.scores, self.free, self.offsets, progress=progress
        )
        return counts.tokens, totals

    def marginals(self, progress: Progress | None = None) -> Floats:
        """[n, P] The probability of each candidate."""
        marginals: Floats = self.expected(progress)[0].sum(axis=1)
        return marginals

    def share(self, marginals: Floats, groups: Ints, best: Ints) -> Floats:
        """[n] The probability of the group, such as the bundle, that a token's `best` is in."""
        same = groups[self.analyses] == groups[best][:, None]
        shares: Floats = np.minimum((marginals * same).sum(axis=1), 1)
        return shares
