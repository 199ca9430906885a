"""Scoring and pruning a token's analyses, and learning to. `morphology.scorer` has the formula.

An analysis is a part of speech with a bundle of features. Only a token's best few, its candidates,
enter the lattice, where the tag k stands for the token's k-th candidate and the context for that of
the token before. Rows of candidates are P wide, and −1 fills the rest: always the last place, which
as a context is the start of the sentence.
"""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inlined, kernel
from workbench.tagging.kernels.lanes import LANES, load, store
from workbench.tagging.kernels.token_scores import Observed, TokenWeights, sparse_entries
from workbench.tagging.kernels.trellis import fill
from workbench.tagging.kernels.vector_scores import step_vector_weights

ANY = -1
"""For a part of speech or a bundle that isn't known."""

_NEGLIGIBLE_LINK = 1e-3
_NEGLIGIBLE_TOKEN = 0.03
"""A token whose gradient is smaller than this for every candidate takes no step."""


class AnalysisTable(NamedTuple):
    """The analyses that a model chooses among."""

    pos: Ints
    """[A] The part of speech. An analysis that has `ANY` goes with them all."""
    bundle: Ints
    """[A]"""
    parts: Ints
    """[A, M] The columns of the shared weights that it is made of, and then −1."""
    ranges: Ints
    """[parts of speech + 1, 2] Where all the analyses that fit each lie. The last is for `ANY`."""


class Given(NamedTuple):
    """What is known of some tokens."""

    pos: Ints
    bundle: Ints
    bonus: Floats
    """What an analysis gains by having that part of speech. With ∞, no other is allowed."""


class Candidates(NamedTuple):
    """Each token's best analyses, all [n, P]."""

    analyses: Ints
    scores: Floats
    """Without the neighbours' analyses. −∞ where there is no candidate."""
    gold_scores: Floats
    """The same, but −∞ also for those that disagree with the gold."""


class BundleWeights(NamedTuple):
    """All that is learned. The same shape holds the sums of squared gradients."""

    shared: TokenWeights
    """A column for each part."""
    own: TokenWeights
    """A column for each analysis. Every row is sparse, and most are empty."""
    links: Floats
    """[parts + 1, padded] For a part after a part of the token before, or after the start."""


class Rates(NamedTuple):
    """AdaGrad's learning rates."""

    shared: Floats
    """[S] For each slot."""
    own: Floats
    """[S]"""
    links: float
    vector: float


@inlined
def _fits(table: AnalysisTable, analysis: int, pos: int, bundle: int) -> bool:
    own: int = table.pos[np.uintp(analysis)]
    named: bool = (bundle == ANY) | (table.bundle[np.uintp(analysis)] == bundle)
    return named & ((pos == ANY) | (own == pos) | (own == ANY))


@inlined
def _sum_of_parts(parts: Ints, analysis: int, row: Floats) -> float:
    total = 0.0
    for k in range(parts.shape[1]):
        part = parts[np.uintp(analysis), k]
        if part < 0:
            break
        total += row[np.uintp(part)]
    return total


@kernel
def choose_candidates(
    table: AnalysisTable,
    own: TokenWeights,
    features: Ints,
    part_scores: Floats,
    given: Given,
    gold: Given,
    margin: float,
    beam: float,
    sums: Floats,
    chosen: Candidates,
) -> None:
    """The best analyses that fit what is given, down to `beam` under the very best.

    One always fits the `gold`, and those that have a gold bundle lose `margin`.
    part_scores [n, parts or more]; sums [A], to work in.
    """
    most = chosen.analyses.shape[1] - 1
    for i in range(len(features)):
        analyses, scores, row = chosen.analyses[i], chosen.scores[i], part_scores[i]
        strict = given.bonus[i] == np.inf
        pos, bonus = (given.pos[i], 0.0) if strict else (ANY, given.bonus[i])
        first, end = table.ranges[pos, 0], table.ranges[pos, 1]
        for a in range(first, end):
            sums[np.uintp(a)] = 0.0
        for slot in range(features.shape[1]):
            if features[i, slot] >= 0:
                for j in sparse_entries(own, features[i, slot]):
                    sums[np.uintp(own.columns[np.uintp(j)])] += own.sparse[np.uintp(j)]
        bundle, gold_pos, gold_bundle = given.bundle[i], gold.pos[i], gold.bundle[i]
        count, least, best_gold, best_gold_score = 0, -np.inf, -1, -np.inf
        for a in range(first, end):
            if not _fits(table, a, pos, bundle):
                continue
            score = sums[np.uintp(a)] + _sum_of_parts(table.parts, a, row)
            score += bonus if _fits(table, a, given.pos[i], ANY) else 0.0
            if _fits(table, a, gold_pos, gold_bundle):
                score -= 0.0 if gold_bundle == ANY else margin
                if score > best_gold_score:
                    best_gold, best_gold_score = a, score
            if score > least:
                k = min(count, most - 1)
                count = k + 1
                while k > 0 and scores[k - 1] < score:
                    analyses[k], scores[k] = analyses[k - 1], scores[k - 1]
                    k -= 1
                analyses[k], scores[k] = a, score
                least = scores[most - 1] if count == most else scores[0] - beam
        while count > 1 and scores[count - 1] < scores[0] - beam:
            count -= 1
        missing = best_gold >= 0
        for k in range(count):
            missing &= analyses[k] != best_gold
        if missing:
            count = min(count + 1, most)
            analyses[count - 1], scores[count - 1] = best_gold, best_gold_score
        for k in range(most + 1):
            if k >= count:
                analyses[k], scores[k] = -1, -np.inf
            agrees = k < count and _fits(table, analyses[k], gold_pos, gold_bundle)
            chosen.gold_scores[i, k] = scores[k] if agrees else -np.inf


@kernel
def score_links(
    parts: Ints, links: Floats, analyses: Ints, offsets: Ints, row: Floats, scores: Floats
) -> None:
    """scores[i, j, k] = the score of token i's candidate k after candidate j of the token before.

    `scores` [n, P, P] must start at 0; row [padded], to work in.
    """
    width, start = links.shape[1], analyses.shape[1] - 1
    for s in range(len(offsets) - 1):
        for i in range(offsets[s], offsets[s + 1]):
            first = i == offsets[s]
            for j in range(start if first else 0, start + 1):
                if not first and analyses[i - 1, j] < 0:
                    break
                fill(row, 0, width, 0.0)
                for m in range(1 if first else parts.shape[1]):
                    part = len(links) - 1 if first else parts[analyses[i - 1, j], m]
                    for t in range(0, width if part >= 0 else 0, LANES):
                        store(row, t, load(row, t) + load(links, part * width + t))
                for k in range(start):
                    if analyses[i, k] < 0:
                        break
                    scores[i, j, k] = _sum_of_parts(parts, analyses[i, k], row)


@inlined
def _step(weights: Floats, squares: Floats, at: int, slope: float, rate: float) -> None:
    if slope != 0:
        squares.flat[at] += slope * slope
        weights.flat[at] -= rate * slope / math.sqrt(squares.flat[at])


@inlined
def _add_to_parts(parts: Ints, analysis: int, slope: float, row: Floats) -> None:
    for k in range(parts.shape[1]):
        if parts[analysis, k] < 0:
            break
        row[np.uintp(parts[analysis, k])] += slope


class StepScratch(NamedTuple):
    """Gradients on their way to the weights. All are 0 between calls."""

    by_analysis: Floats
    by_part: Floats
    by_link: Floats
    sloping: Ints
    """[parts] Room to list those whose gradient isn't 0."""


@kernel
def step_bundle_weights(
    parts: Ints,
    observed: Observed,
    analyses: Ints,
    gradient: Floats,
    weights: BundleWeights,
    squares: BundleWeights,
    rates: Rates,
    scratch: StepScratch,
) -> None:
    """AdaGrad's steps from the gradient [n, P, P] of a lattice's scores.

    Each token takes a step, and the links take one at the end.
    """
    shared, own, start = weights.shared, weights.own, analyses.shape[1] - 1
    by_analysis, by_part, by_link, sloping = scratch
    for i in range(len(analyses)):
        steepest = 0.0
        for j in range(start + 1):
            for k in range(start):
                slope, analysis = gradient[i, j, k], analyses[i, k]
                if abs(slope) < _NEGLIGIBLE_LINK:
                    continue
                by_analysis[analysis] += slope
                for m in range(1 if j == start else parts.shape[1]):
                    part = len(by_link) - 1 if j == start else parts[analyses[i - 1, j], m]
                    if part >= 0:
                        _add_to_parts(parts, analysis, slope, by_link[part])
        for analysis in analyses[i]:
            if analysis >= 0:
                _add_to_parts(parts, analysis, by_analysis[analysis], by_part)
                steepest = max(steepest, abs(by_analysis[analysis]))
        if steepest >= _NEGLIGIBLE_TOKEN:
            count = 0
            for part in range(shared.tags):
                if abs(by_part[part]) >= _NEGLIGIBLE_LINK:
                    sloping[count] = part
                    count += 1
            vector, least = squares.shared.vector, _NEGLIGIBLE_TOKEN
            step_vector_weights(
                shared.vector, vector, observed.vectors, i, by_part, rates.vector, least
            )
            for slot in range(observed.features.shape[1]):
                feature, rate = observed.features[i, slot], rates.shared[slot]
                if feature < 0:
                    continue
                if feature < len(shared.dense):
                    for part in sloping[:count]:
                        at = feature * shared.dense.shape[1] + part
                        _step(shared.dense, squares.shared.dense, at, by_part[part], rate)
                else:
                    for j in sparse_entries(shared, feature):
                        slope = by_part[shared.columns[j]]
                        _step(shared.sparse, squares.shared.sparse, j, slope, rate)
                for j in sparse_entries(own, feature):
                    slope = by_analysis[np.uintp(own.columns[np.uintp(j)])]
                    _step(own.sparse, squares.own.sparse, j, slope, rates.own[slot])
        fill(by_part, 0, len(by_part), 0.0)
        for analysis in analyses[i]:
            by_analysis[analysis] = 0.0
    for at in range(by_link.size):
        _step(weights.links, squares.links, at, float(by_link.flat[at]), rates.links)
    fill(by_link, 0, by_link.size, 0.0)
