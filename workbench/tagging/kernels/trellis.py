"""The lattice as the kernels see it, and the room in which they work through it.

With T tags, a history is the last `order` tags as a number in base T + 1, the oldest digit first.
The digit T stands for the start of the sentence. The log score of tag t after history h at token i
is

    scores[i, context[h], t] + chain.scores[h, t] − (if chain.local) log Z(i, h)

where Z(i, h) sums the exponentials of the first two terms over t. Rows are padded to a width P, a
multiple of LANES above T. Column T of `chain.scores` is the score of stopping. The padding of the
token scores is −∞. There is one context, or T + 1 if features are paired with the previous tag.

Only live histories are listed and visited, so a mask or a beam saves the work that it rules out.
"""

from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Flags, Floats, Ints
from workbench.tagging.kernels.compiling import inlined
from workbench.tagging.kernels.lanes import (
    LANES,
    broadcast,
    exp,
    larger,
    largest,
    load,
    store,
    total,
)

# What is known of a token is a group of tags (from 0), or one of these.
FREE = -1
NOT_DELETED = -2
NOT_INSIDE = -3


class Chain(NamedTuple):
    """The part of the lattice that is the same at every token."""

    scores: Floats
    """[H, P]"""
    factors: Floats
    """[H, P] exp(scores)."""
    row: Ints
    """[H] The history without its oldest tag. Tag t leads to the history row · (T + 1) + t."""
    cell: Ints
    """[H] Where the history is in the flattened `Trellis.table`."""
    context: Ints
    """[H]"""
    group: Ints
    """[T] Merged tags share a group. A deleted tag has −1."""
    inside: Flags
    """[T] Whether the tag continues a span."""
    local: bool
    """Whether scores are normalised at each token, as in the MEMM."""


class Trellis(NamedTuple):
    """The tables of dynamic programming over one sentence, with an entry for each live history."""

    first: Ints
    """[n + 2] The entries before token i are `first[i]` up to `first[i + 1]`."""
    history: Ints
    forward: Floats
    """α of each entry, or in Viterbi its best score."""
    backward: Floats
    share: Floats
    """1 / Z(i, h) of each entry, or 1."""
    scale: Floats
    """[n + 1] What the forward values after each token were divided by."""
    factors: Floats
    """[n, C, P] exp(scores), each token's scaled so that the largest is 1."""
    table: Floats
    """[R, P] The histories after the current token, by row and tag."""
    rows: Ints
    """[R] The rows of `table` that are in use."""
    used: Flags
    """[R] The same as flags. All false between tokens."""
    cancelled: Flags
    """[1] Once another thread sets it, kernels leave at the next token with meaningless results."""


@inlined
def fill(values: Floats, start: int, count: int, value: float) -> None:
    for t in range(start, start + count, LANES):
        store(values, t, broadcast(value))


@inlined
def top(values: Floats, start: int, count: int) -> float:
    best = load(values, start)
    for t in range(start + LANES, start + count, LANES):
        best = larger(best, load(values, t))
    found: float = largest(best)
    return found


@inlined
def dot(a: Floats, a_start: int, b: Floats, b_start: int, count: int) -> float:
    sums = broadcast(0.0)
    for t in range(0, count, LANES):
        sums = sums + load(a, a_start + t) * load(b, b_start + t)
    found: float = total(sums)
    return found


@inlined
def exponentiate(scores: Floats, i: int, factors: Floats, to: int) -> float:
    """factors[to] = exp(scores[i] − shift). Returns the shift, which is the largest score."""
    size = scores.shape[1] * scores.shape[2]
    shift = top(scores, i * size, size)
    if shift == -np.inf:
        shift = 0.0
    for t in range(0, size, LANES):
        store(factors, to * size + t, exp(load(scores, i * size + t) - broadcast(shift)))
    return shift


@inlined
def mask(chain: Chain, known: int, table: Floats, row: int, nothing: float) -> None:
    """Rule out the tags that disagree with what is known of a token."""
    if known == FREE:
        return
    for t in range(len(chain.group)):
        if known >= 0:
            allowed = chain.group[t] == known
        else:
            allowed = chain.group[t] >= 0 and not (known == NOT_INSIDE and chain.inside[t])
        if not allowed:
            table[row, t] = nothing
