"""Stochastic steps, a sentence at a time: w −= rate · g / √(the sum of g² so far)."""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inlined, inner, kernel
from workbench.tagging.kernels.forward_backward import Beam
from workbench.tagging.kernels.gradient import Examples, Scratch, sentence_loss
from workbench.tagging.kernels.lanes import (
    LANES,
    exp,
    inverse_root,
    larger,
    largest,
    load,
    spread,
    store,
)
from workbench.tagging.kernels.trellis import Chain
from workbench.tagging.kernels.weights import Rows, fetch, over_contexts, score


class Descent(NamedTuple):
    rows: Rows
    squares: Rows
    chain: Floats
    """[T + 1, P] The weights of the transitions, or [0, P] at order 0."""
    chain_squares: Floats
    rates: Floats
    """[S] For each slot."""
    chain_rate: float
    droppable: Ints
    """The slots that dropout applies to."""
    dropout: float
    beam: Beam
    negligible: float
    """A token whose gradient is smaller than this for every tag takes no step."""


@inlined
def _step(weights: Floats, squares: Floats, at: int, gradient: Floats, t: int, rate: float) -> None:
    slope = load(gradient, t)
    summed = load(squares, at) + slope * slope
    store(squares, at, summed)
    store(weights, at, load(weights, at) - spread(rate) * slope * inverse_root(summed))


@inlined
def _slopes(gradient: Floats, t: int) -> bool:
    steepest: float = largest(load(gradient, t) * load(gradient, t))
    return steepest > 0


@inner
def _step_tokens(descent: Descent, length: int, bench: Scratch) -> None:
    rows, squares, gradient, sums = descent.rows, descent.squares, bench.counts.tokens, bench.sums
    _, contexts, width = gradient.shape
    frequent, size = len(rows.dense), contexts * width
    for i in range(length):
        if bench.trellis.cancelled[0]:
            return
        steepest = spread(0.0)
        for t in range(i * size, (i + 1) * size, LANES):
            steepest = larger(steepest, load(gradient, t) * load(gradient, t))
        if largest(steepest) < descent.negligible**2:
            continue
        fetch(squares, bench.features, i)
        over_contexts(gradient, i, sums)
        # Outside the beam the gradient is 0, which in a large tagset is nearly everywhere.
        sloping = 0
        for t in range(0, width, LANES):
            bench.sloping[sloping] = t
            sloping += _slopes(sums, t)
        for slot in range(bench.features.shape[1]):
            feature, rate = bench.features[i, slot], descent.rates[slot]
            if feature >= frequent:
                for j in range(
                    rows.starts[feature - frequent], rows.starts[feature - frequent + 1]
                ):
                    column = rows.columns[j]
                    slope = sums[column] if slot < rows.plain else gradient.flat[i * size + column]
                    squares.sparse[j] += slope * slope
                    rows.sparse[j] -= rate * slope / math.sqrt(squares.sparse[j])
            elif feature >= 0:
                for t in bench.sloping[:sloping]:
                    _step(rows.dense, squares.dense, feature * width + t, sums, t, rate)


@inner
def _step_chain(descent: Descent, chain: Chain, bench: Scratch) -> None:
    """Step the transitions, and keep the chain's scores, with their masks, in line."""
    counts, width = bench.counts, chain.scores.shape[1]
    for h in range(len(descent.chain)):
        if counts.touched[h]:
            counts.touched[h] = False
            for at in range(h * width, (h + 1) * width, LANES):
                if not _slopes(counts.chain, at):
                    continue
                before = load(descent.chain, at)
                _step(
                    descent.chain, descent.chain_squares, at, counts.chain, at, descent.chain_rate
                )
                scores = load(chain.scores, at) + (load(descent.chain, at) - before)
                store(chain.scores, at, scores)
                store(chain.factors, at, exp(scores))
                store(counts.chain, at, spread(0.0))


@inner
def _drop(descent: Descent, features: Ints, seed: int, left: Ints) -> None:
    """Copy the features, hiding some. The draws are the same however the work is divided."""
    for k in range(np.uintp(features.size)):
        left.flat[k] = features.flat[k]
    state, threshold = np.uint64(seed), np.uint64(descent.dropout * 2**32)
    state = (state ^ (state >> np.uint64(15))) * np.uint64(0x2545F4914F6CDD1D)
    for i in range(len(features)):
        for slot in descent.droppable:
            state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            left[i, slot] |= -np.int32(state >> np.uint64(32) < threshold)


@kernel
def descend(
    descent: Descent, chain: Chain, examples: Examples, sentences: Ints, seed: int, bench: Scratch
) -> float:
    """Step through the sentences. Returns the sum of their losses, each before its own step."""
    loss = 0.0
    for s in sentences:
        start, end = examples.offsets[s], examples.offsets[s + 1]
        _drop(descent, examples.features[start:end], seed + start * 1021, bench.features)
        score(descent.rows, bench.features[: end - start], bench.lists, bench.scores)
        known = examples.known[start:end]
        loss += max(0.0, sentence_loss(chain, examples, known, descent.beam, np.float64(1), bench))
        _step_tokens(descent, end - start, bench)
        _step_chain(descent, chain, bench)
    return loss
