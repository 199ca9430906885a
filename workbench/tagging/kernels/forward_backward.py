"""Sums over all paths through a lattice. See `trellis` for the notation.

The sums are of probabilities, scaled at each token, so no exponential is taken per transition.
A normaliser of the MEMM is then one dot product of exp(transitions) and exp(token scores).
"""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Flags, Floats, Ints
from workbench.tagging.kernels.compiling import inner, kernel
from workbench.tagging.kernels.lanes import LANES, broadcast, largest, load, store, total
from workbench.tagging.kernels.trellis import Chain, Trellis, dot, exponentiate, fill, mask, top


class Counts(NamedTuple):
    """What `backward` adds its expectations to."""

    tokens: Floats
    """[n, C, P] Like the token scores."""
    chain: Floats
    """[H, P] Like the chain's scores, or [0, P] if they aren't wanted."""
    touched: Flags
    """[H] The rows of `chain` that were added to."""


class Beam(NamedTuple):
    """Which histories stay live after each token. Only stochastic training drops any."""

    share: float
    """Those above this share of the best."""
    most: int


EXACT = Beam(0.0, 2**62)


@inner
def _best_first(trellis: Trellis, start: int, end: int, count: int) -> None:
    """Move the best `count` of these entries to the front."""
    history, alpha = trellis.history, trellis.forward
    for k in range(start, start + count):
        best = k
        for other in range(k + 1, end):
            if alpha[other] > alpha[best]:
                best = other
        history[k], history[best] = history[best], history[k]
        alpha[k], alpha[best] = alpha[best], alpha[k]


@inner
def forward(chain: Chain, scores: Floats, known: Ints, beam: Beam, trellis: Trellis) -> float:
    """α(i + 1, (v, t)) = Σ over u of α(i, (u, v)) · exp(score(i, (u, v), t)).

    Returns the log of the sum over all paths: −∞ if there is none, and NaN if the trellis is too
    small or the work is cancelled.
    """
    length, contexts, width = scores.shape
    tags = len(chain.group)
    first, history, alpha = trellis.first, trellis.history, trellis.forward
    factors = trellis.factors
    table, rows, used = trellis.table, trellis.rows, trellis.used
    first[0], first[1], history[0], alpha[0] = 0, 1, len(chain.row) - 1, 1.0
    log_sum = 0.0
    for i in range(length):
        if trellis.cancelled[0]:
            return np.nan
        shift = exponentiate(scores, i, factors, i)
        count = 0
        for k in range(first[i], first[i + 1]):
            h = history[k]
            row, here = chain.row[h], (i * contexts + chain.context[h]) * width
            share = 1 / dot(factors, here, chain.factors, h * width, width) if chain.local else 1.0
            trellis.share[k] = share
            if not used[row]:
                used[row], rows[count] = True, row
                count += 1
                fill(table, row * width, width, 0.0)
            so_far = broadcast(alpha[k] * share)
            for t in range(0, width, LANES):
                step = load(chain.factors, h * width + t) * load(factors, here + t)
                store(table, row * width + t, load(table, row * width + t) + so_far * step)
        scale = 0.0
        for row in rows[:count]:
            used[row] = False
            mask(chain, known[i], table, row, 0.0)
            scale = max(scale, top(table, row * width, width))
        if not scale > 0:
            return -np.inf
        end = first[i + 1]
        if end + count * tags > len(history):
            return np.nan
        inverse, least = 1 / scale, beam.share * scale
        for row in rows[:count]:
            for t in range(tags):
                history[end], alpha[end] = row * (tags + 1) + t, table[row, t] * inverse
                end += table[row, t] > least
        if end - first[i + 1] > beam.most:
            _best_first(trellis, first[i + 1], end, beam.most)
            end = first[i + 1] + beam.most
        first[i + 2], trellis.scale[i] = end, scale
        log_sum += math.log(scale) + (0.0 if chain.local else shift)
    stopping = 0.0
    for k in range(first[length], first[length + 1]):
        stopping += alpha[k] * chain.factors[history[k], tags]
    trellis.scale[length] = stopping
    return log_sum + math.log(stopping) if stopping > 0 else -np.inf


@inner
def backward(
    chain: Chain, length: int, trellis: Trellis, weight: float, local_weight: float, counts: Counts
) -> None:
    """β(i, (u, v)) = Σ over t of exp(score(i, (u, v), t)) · β(i + 1, (v, t)), after `forward`.

    Adds `weight` · P(h, t at i | the sentence and its masks) to the counts. For the gradient of
    a local chain it also adds `local_weight` · P(h at i | the same) · q(t | h, i).
    """
    _, contexts, width = trellis.factors.shape
    tags, counting = len(chain.group), len(counts.chain) > 0
    first, history, alpha, beta = trellis.first, trellis.history, trellis.forward, trellis.backward
    table, factors = trellis.table, trellis.factors
    # In a wide row, it pays to pass over the tags that a beam or a mask has ruled out.
    skipping = width > 16 * LANES and counting and local_weight == 0
    for k in range(first[length], first[length + 1]):
        h = history[k]
        beta[k] = chain.factors[h, tags] / trellis.scale[length]
        if counting and not chain.local:
            counts.chain[h, tags] += weight * alpha[k] * beta[k]
            counts.touched[h] = True
    for i in range(length - 1, -1, -1):
        if trellis.cancelled[0]:
            return
        cleared = -1
        for k in range(first[i], first[i + 1]):
            if chain.row[history[k]] != cleared:
                cleared = chain.row[history[k]]
                fill(table, cleared * width, width, 0.0)
        inverse = 1 / trellis.scale[i]
        for k in range(first[i + 1], first[i + 2]):
            table.flat[chain.cell[history[k]]] = beta[k] * inverse
        for k in range(first[i], first[i + 1]):
            h = history[k]
            after, here = chain.row[h] * width, (i * contexts + chain.context[h]) * width
            sums = broadcast(0.0)
            for t in range(0, width, LANES):
                step = load(chain.factors, h * width + t) * load(factors, here + t)
                sums = sums + step * load(table, after + t)
            beta[k] = total(sums) * trellis.share[k]
            reaching = alpha[k] * trellis.share[k]
            onward, local = (
                broadcast(weight * reaching),
                broadcast(local_weight * reaching * beta[k]),
            )
            for t in range(0, width, LANES):
                if skipping and not largest(load(table, after + t)) > 0:
                    continue
                step = load(chain.factors, h * width + t) * load(factors, here + t)
                added = step * (onward * load(table, after + t) + local)
                store(counts.tokens, here + t, load(counts.tokens, here + t) + added)
                if counting:
                    store(counts.chain, h * width + t, load(counts.chain, h * width + t) + added)
            if counting:
                counts.touched[h] = True


@kernel
def forward_backward(
    chain: Chain,
    scores: Floats,
    known: Ints,
    offsets: Ints,
    trellis: Trellis,
    counts: Counts,
    totals: Floats,
) -> None:
    """Add each token's marginals to `counts`, and fill in each sentence's log sum over paths."""
    for s in range(len(offsets) - 1):
        start, end = offsets[s], offsets[s + 1]
        totals[s] = forward(chain, scores[start:end], known[start:end], EXACT, trellis)
        if math.isfinite(totals[s]):
            own = Counts(counts.tokens[start:end], counts.chain, counts.touched)
            backward(chain, end - start, trellis, np.float64(1), np.float64(0), own)
