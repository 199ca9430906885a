"""The best path through a lattice. See `trellis` for the notation."""

import math

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inner, kernel
from workbench.tagging.kernels.lanes import LANES, broadcast, larger, load, store
from workbench.tagging.kernels.trellis import Chain, Trellis, dot, exponentiate, fill, mask, top


@inner
def _advance(
    chain: Chain, scores: Floats, known: Ints, floor: float, slack: float, trellis: Trellis
) -> float:
    """π(i + 1, (v, t)) = max over u of π(i, (u, v)) + score(i, (u, v), t).

    Drops histories under `floor`, or more than `slack` under the token's best. Leaves
    π(i, h) − log Z(i, h) in `trellis.forward`. Returns the best path's score: −∞ if there is no
    path, and NaN if the trellis is too small or the work is cancelled.
    """
    length, contexts, width = scores.shape
    tags = len(chain.group)
    first, history, value = trellis.first, trellis.history, trellis.forward
    table, rows, used = trellis.table, trellis.rows, trellis.used
    first[0], first[1], history[0], value[0] = 0, 1, len(chain.row) - 1, 0.0
    for i in range(length):
        if trellis.cancelled[0]:
            return np.nan
        shift = exponentiate(scores, i, trellis.factors, 0) if chain.local else 0.0
        count = 0
        for k in range(first[i], first[i + 1]):
            h = history[k]
            row, context = chain.row[h], chain.context[h]
            if chain.local:
                z = dot(trellis.factors, context * width, chain.factors, h * width, width)
                value[k] -= math.log(z) + shift
            if not used[row]:
                used[row], rows[count] = True, row
                count += 1
                fill(table, row * width, width, -np.inf)
            so_far, here = broadcast(value[k]), (i * contexts + context) * width
            for t in range(0, width, LANES):
                path = so_far + load(chain.scores, h * width + t) + load(scores, here + t)
                store(table, row * width + t, larger(path, load(table, row * width + t)))
        best = -np.inf
        for row in rows[:count]:
            used[row] = False
            mask(chain, known[i], table, row, -np.inf)
            best = max(best, top(table, row * width, width))
        end = first[i + 1]
        if end + count * tags > len(history):
            return np.nan
        least = max(floor, best - slack, -1e300)
        for row in rows[:count]:
            for t in range(tags):
                history[end], value[end] = row * (tags + 1) + t, table[row, t]
                end += table[row, t] >= least
        first[i + 2] = end
    best = -np.inf
    for k in range(first[length], first[length + 1]):
        best = max(best, value[k] + chain.scores[history[k], tags])
    return best


@inner
def _trace_back(chain: Chain, scores: Floats, trellis: Trellis, path: Ints) -> None:
    """Finding each backpointer again on the best path alone is cheaper than keeping them all."""
    length, tags = len(scores), len(chain.group)
    tag, row = tags, 0
    for i in range(length, 0, -1):
        best, chosen = -np.inf, trellis.history[trellis.first[i]]
        for k in range(trellis.first[i], trellis.first[i + 1]):
            h = trellis.history[k]
            score = trellis.forward[k] + chain.scores[h, tag]
            if i < length:
                score = score + scores[i, chain.context[h], tag] if chain.row[h] == row else -np.inf
            if score > best:
                best, chosen = score, h
        row, tag = chosen // (tags + 1), chosen % (tags + 1)
        path[i - 1] = tag


@kernel
def viterbi(
    chain: Chain,
    scores: Floats,
    known: Ints,
    offsets: Ints,
    slack: float,
    bounded: bool,
    trellis: Trellis,
    paths: Ints,
    totals: Floats,
) -> None:
    """Fill in the best path of each sentence, and its log score.

    `bounded` is for a local chain, whose paths only lose score as they go: a history that is
    already under the greedy path's final score can't be on the best path.
    """
    for s in range(len(offsets) - 1):
        start, end = offsets[s], offsets[s + 1]
        floor = -np.inf
        for greedy in range(int(bounded), -1, -1):
            within = 0.0 if greedy else slack
            totals[s] = _advance(chain, scores[start:end], known[start:end], floor, within, trellis)
            if math.isfinite(totals[s]):
                floor = totals[s] - 1e-6
        if math.isfinite(totals[s]):
            _trace_back(chain, scores[start:end], trellis, paths[start:end])
