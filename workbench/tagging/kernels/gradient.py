"""The negative log probability of the known tags under a CRF or a MEMM, and its gradient."""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inner, kernel
from workbench.tagging.kernels.forward_backward import EXACT, Beam, Counts, backward, forward
from workbench.tagging.kernels.token_scores import (
    Observed,
    TokenWeights,
    add_token_gradient,
    between,
    score_tokens,
)
from workbench.tagging.kernels.trellis import Chain, Trellis, fill


class Examples(NamedTuple):
    """The training sentences, end to end."""

    observed: Observed
    known: Ints
    """[N] Each token's gold tag, or a negative code from `trellis`."""
    offsets: Ints
    outside: int
    """The tag O, or −1."""
    costs: Floats
    """[N, 2] For each token, what training takes from the score of its gold tag, which must then
    win by this margin; and what it adds to the score of O. See `loglinear.costs`."""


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
    """[2, S + 1] For `score_tokens`."""
    sums: Floats
    """[P] A token's gradient."""
    nonzero: Ints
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
    chain: Chain, known: Ints, beam: Beam, weight: float, local_weight: float, scratch: Scratch
) -> float:
    scores = scratch.scores[: len(known)]
    log_sum = forward(chain, scores, known, beam, scratch.trellis)
    if log_sum == -np.inf:  # The beam lost every path that the masks allow.
        log_sum = forward(chain, scores, known, EXACT, scratch.trellis)
    if math.isfinite(log_sum):
        backward(chain, len(known), scratch.trellis, weight, local_weight, scratch.counts)
    return log_sum


@inner
def sentence_loss(
    chain: Chain, examples: Examples, s: int, beam: Beam, observed: float, scratch: Scratch
) -> float:
    """From `scratch.scores`, the loss of sentence s. Its gradient goes to `scratch.counts`.

    The CRF's loss is log Σ all paths − log Σ paths that agree with the known tags. In the MEMM
    all paths sum to 1. For it, `observed` may be 0, which leaves only the expected counts.
    """
    start, end = examples.offsets[s], examples.offsets[s + 1]
    known, costs = examples.known[start:end], examples.costs[start:end]
    length, whole = len(known), True
    _, contexts, width = scratch.scores.shape
    fill(scratch.counts.tokens, 0, length * contexts * width, 0.0)
    for i in range(length):
        whole &= known[i] >= 0
        for context in range(contexts if known[i] >= 0 else 0):
            scratch.scores[i, context, known[i]] -= costs[i, 0]
            if examples.outside >= 0:
                scratch.scores[i, context, examples.outside] += costs[i, 1]
    one, zero = np.float64(1), np.float64(0)
    if chain.local:
        return -_sum_paths(chain, known, beam, -observed, one, scratch)
    everything = _sum_paths(chain, scratch.free[:length], beam, one, zero, scratch)
    if whole:
        return everything - _count_path(chain, scratch.scores, known, scratch.counts)
    return everything - _sum_paths(chain, known, beam, -one, zero, scratch)


@kernel
def add_gradient(
    chain: Chain,
    rows: TokenWeights,
    examples: Examples,
    sentences: Ints,
    observed: float,
    scratch: Scratch,
    gradient: TokenWeights,
) -> float:
    """The sentences' exact loss. Its gradient is added to `gradient` and `scratch.counts.chain`."""
    loss = 0.0
    for s in sentences:
        start, end = examples.offsets[s], examples.offsets[s + 1]
        seen = between(examples.observed, start, end)
        score_tokens(rows, seen, scratch.lists, scratch.scores)
        loss += sentence_loss(chain, examples, s, EXACT, observed, scratch)
        if scratch.trellis.cancelled[0]:
            break
        add_token_gradient(scratch.counts.tokens, seen, scratch.sums, gradient)
    return loss
