"""The negative log probability of the known tags under a CRF or a MEMM, and its gradient."""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inner, kernel
from workbench.tagging.kernels.forward_backward import EXACT, Beam, Counts, backward, forward
from workbench.tagging.kernels.trellis import Chain, Trellis, fill
from workbench.tagging.kernels.weights import Rows, scatter, score


class Examples(NamedTuple):
    features: Ints
    """[N, S]"""
    known: Ints
    """[N]"""
    offsets: Ints
    outside: int
    """The tag O, or −1."""
    miss_cost: float
    """Added in training to the score of O inside a gold span, so that a miss loses more."""
    margin: float
    """Taken in training from the score of each gold tag, which must then win by this much."""


class Scratch(NamedTuple):
    """One thread's room to work on a sentence."""

    trellis: Trellis
    counts: Counts
    scores: Floats
    free: Ints
    """[n] FREE throughout."""
    features: Ints
    """[n, S] Those that dropout leaves."""
    lists: Ints
    sums: Floats
    """[P] A token's gradient."""
    sloping: Ints
    """[P] Where the vectors of `sums` that aren't 0 start."""


@inner
def _count_path(chain: Chain, scores: Floats, path: Ints, counts: Counts) -> float:
    """Subtract the one path of a wholly tagged sentence from the counts, and return its score."""
    tags, h, path_score = len(chain.group), len(chain.row) - 1, 0.0
    for i in range(len(path)):
        path_score += scores[i, chain.context[h], path[i]] + chain.scores[h, path[i]]
        counts.tokens[i, chain.context[h], path[i]] -= 1
        counts.chain[h, path[i]] -= 1
        counts.touched[h] = True
        h = chain.row[h] * (tags + 1) + path[i]
    counts.chain[h, tags] -= 1
    counts.touched[h] = True
    return path_score + float(chain.scores[h, tags])


@inner
def _sum_paths(
    chain: Chain, known: Ints, beam: Beam, weight: float, local_weight: float, bench: Scratch
) -> float:
    scores = bench.scores[: len(known)]
    log_sum = forward(chain, scores, known, beam, bench.trellis)
    if log_sum == -np.inf:  # The beam lost every path that the masks allow.
        log_sum = forward(chain, scores, known, EXACT, bench.trellis)
    if math.isfinite(log_sum):
        backward(chain, len(known), bench.trellis, weight, local_weight, bench.counts)
    return log_sum


@inner
def sentence_loss(
    chain: Chain, examples: Examples, known: Ints, beam: Beam, observed: float, bench: Scratch
) -> float:
    """From `bench.scores`, the loss. Its gradient, expected − observed, goes to `bench.counts`.

    The CRF's loss is log Σ all paths − log Σ paths that agree with the known tags. In the MEMM
    all paths sum to 1. For it, `observed` may be 0, which leaves only the expected counts.
    """
    length, whole = len(known), True
    _, contexts, width = bench.scores.shape
    fill(bench.counts.tokens, 0, length * contexts * width, 0.0)
    for i in range(length):
        whole &= known[i] >= 0
        for context in range(contexts if known[i] >= 0 else 0):
            bench.scores[i, context, known[i]] -= examples.margin
            if examples.outside >= 0 and known[i] != examples.outside:
                bench.scores[i, context, examples.outside] += examples.miss_cost
    one, zero = np.float64(1), np.float64(0)
    if chain.local:
        return -_sum_paths(chain, known, beam, -observed, one, bench)
    everything = _sum_paths(chain, bench.free[:length], beam, one, zero, bench)
    if whole:
        return everything - _count_path(chain, bench.scores, known, bench.counts)
    return everything - _sum_paths(chain, known, beam, -one, zero, bench)


@kernel
def add_gradient(
    chain: Chain,
    rows: Rows,
    examples: Examples,
    sentences: Ints,
    observed: float,
    bench: Scratch,
    gradient: Rows,
) -> float:
    """The sentences' exact loss. Its gradient is added to `gradient` and `bench.counts.chain`."""
    loss = 0.0
    for s in sentences:
        start, end = examples.offsets[s], examples.offsets[s + 1]
        features, known = examples.features[start:end], examples.known[start:end]
        score(rows, features, bench.lists, bench.scores)
        loss += sentence_loss(chain, examples, known, EXACT, observed, bench)
        if bench.trellis.cancelled[0]:
            break
        scatter(bench.counts.tokens, features, bench.sums, gradient)
    return loss
