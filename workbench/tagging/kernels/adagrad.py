"""Stochastic steps, a sentence at a time: w −= rate · g / √(the sum of g² so far)."""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels import lanes, token_scores
from workbench.tagging.kernels.compiling import inlined, inner, kernel
from workbench.tagging.kernels.forward_backward import Beam
from workbench.tagging.kernels.gradient import Examples, Scratch, sentence_loss
from workbench.tagging.kernels.lanes import LANES, broadcast, exp, larger, largest, load, store
from workbench.tagging.kernels.token_scores import Observed, TokenWeights, score_tokens
from workbench.tagging.kernels.trellis import Chain
from workbench.tagging.kernels.vector_scores import step_vector_weights


class AdaGradState(NamedTuple):
    """The weights, the sums of their squared gradients, and the rates."""

    rows: TokenWeights
    squares: TokenWeights
    chain: Floats
    """[T + 1, P] The weights of the transitions, or [0, P] at order 0."""
    chain_squares: Floats
    rates: Floats
    """[S] For each slot."""
    chain_rate: float
    vector_rate: float
    droppable: Ints
    """The slots that dropout applies to."""
    dropout: float
    layers: Ints
    """[S] The earlier layer that each slot reads, counting from 1, or 0."""
    layer_dropout: float
    """The share of sentences in which each earlier layer is hidden."""
    beam: Beam
    negligible: float
    """A token whose gradient is smaller than this for every tag takes no step."""


@inlined
def _step(weights: Floats, squares: Floats, at: int, gradient: Floats, t: int, rate: float) -> None:
    slope = load(gradient, t)
    summed = load(squares, at) + slope * slope
    store(squares, at, summed)
    store(weights, at, load(weights, at) - broadcast(rate) * slope * lanes.inverse_root(summed))


@inlined
def _any_nonzero(gradient: Floats, t: int) -> bool:
    steepest: float = largest(load(gradient, t) * load(gradient, t))
    return steepest > 0


@inner
def _step_tokens(state: AdaGradState, seen: Observed, scratch: Scratch) -> None:
    rows, squares, gradient, sums = state.rows, state.squares, scratch.counts.tokens, scratch.sums
    _, contexts, width = gradient.shape
    frequent, size = len(rows.dense), contexts * width
    for i in range(len(seen.features)):
        if scratch.trellis.cancelled[0]:
            return
        steepest = broadcast(0.0)
        for t in range(i * size, (i + 1) * size, LANES):
            steepest = larger(steepest, load(gradient, t) * load(gradient, t))
        if largest(steepest) < state.negligible * state.negligible:
            continue
        token_scores.prefetch_rows(squares, scratch.features, i)
        token_scores.sum_contexts(gradient, i, sums)
        rate, least = state.vector_rate, state.negligible
        step_vector_weights(rows.vector, squares.vector, seen.vectors, i, sums, rate, least)
        # Outside the beam the gradient is 0, which in a large tagset is nearly everywhere.
        nonzero = 0
        for t in range(0, width, LANES):
            scratch.nonzero[nonzero] = t
            nonzero += _any_nonzero(sums, t)
        for slot in range(scratch.features.shape[1]):
            feature, rate = scratch.features[i, slot], state.rates[slot]
            if feature >= frequent:
                paired = slot >= rows.unpaired
                for j in token_scores.sparse_entries(rows, feature):
                    column = rows.columns[j]
                    slope = gradient.flat[i * size + column] if paired else sums[column]
                    squares.sparse[j] += slope * slope
                    rows.sparse[j] -= rate * slope / math.sqrt(squares.sparse[j])
            elif feature >= 0:
                for t in scratch.nonzero[:nonzero]:
                    _step(rows.dense, squares.dense, feature * width + t, sums, t, rate)


@inner
def _step_chain(state: AdaGradState, chain: Chain, scratch: Scratch) -> None:
    """Step the transitions, and keep the chain's scores, with their masks, in line."""
    counts, width = scratch.counts, chain.scores.shape[1]
    for h in range(len(state.chain)):
        if counts.touched[h]:
            counts.touched[h] = False
            for at in range(h * width, (h + 1) * width, LANES):
                if not _any_nonzero(counts.chain, at):
                    continue
                before = load(state.chain, at)
                _step(state.chain, state.chain_squares, at, counts.chain, at, state.chain_rate)
                scores = load(chain.scores, at) + (load(state.chain, at) - before)
                store(chain.scores, at, scores)
                store(chain.factors, at, exp(scores))
                store(counts.chain, at, broadcast(0.0))


@inlined
def _draw(before: np.uint64) -> np.uint64:
    """The next random number, of which only the higher bits are to be used."""
    return before * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@inlined
def _chance(draw: np.uint64, probability: float) -> bool:
    return draw >> np.uint64(32) < np.uint64(probability * 2**32)  # type: ignore[return-value]


@inner
def _drop(state: AdaGradState, features: Ints, seed: int, left: Ints) -> None:
    """Copy the features, hiding some. The draws are the same however the work is divided."""
    for k in range(np.uintp(features.size)):
        left.flat[k] = features.flat[k]
    draw = np.uint64(seed)
    draw = (draw ^ (draw >> np.uint64(15))) * np.uint64(0x2545F4914F6CDD1D)
    for i in range(len(features)):
        for slot in state.droppable:
            draw = _draw(draw)
            left[i, slot] |= -np.int32(_chance(draw, state.dropout))
    layer = 0
    for slot in range(len(state.layers)):
        if state.layers[slot] != layer:
            layer, draw = state.layers[slot], _draw(draw)
        for i in range(len(features) if layer and _chance(draw, state.layer_dropout) else 0):
            left[i, slot] = -1


@kernel
def adagrad_steps(
    state: AdaGradState, chain: Chain, examples: Examples, run: Ints, seed: int, scratch: Scratch
) -> float:
    """Step through a run of sentences. Returns their summed loss, each before its own step."""
    loss = 0.0
    for s in run:
        start, end = examples.offsets[s], examples.offsets[s + 1]
        whole = token_scores.between(examples.observed, start, end)
        _drop(state, whole.features, seed + start * 1021, scratch.features)
        seen = Observed(scratch.features[: end - start], whole.vectors)
        score_tokens(state.rows, seen, scratch.lists, scratch.scores)
        loss += max(0.0, sentence_loss(chain, examples, s, state.beam, np.float64(1), scratch))
        _step_tokens(state, seen, scratch)
        _step_chain(state, chain, scratch)
    return loss
