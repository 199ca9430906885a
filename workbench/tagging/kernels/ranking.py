"""Ranking a token's candidate values, and learning to by AdaGrad.

    score(c) = Σ over the traits t of candidate c, Σ over the token's contexts x, of w[t, x]
    P(c) = exp score(c) / Σ over the token's candidates d of exp score(d)

The gradient of −log P(gold) for w[t, x] is the expected count of t, less its count in the gold.
Few pairs of a trait and a context ever meet, so the weights are in a hash table.
"""

import math
from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inlined, kernel

EMPTY = -1
MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class WeightTable(NamedTuple):
    """A hash table with linear probing. Its size is a power of two, and it is never full."""

    keys: Ints
    """trait · 2³² + context, or `EMPTY`."""
    weights: Floats
    squares: Floats
    """The sum of each weight's squared gradients. Only learning reads it."""
    used: Ints
    """[1] The number of keys."""


class Choices(NamedTuple):
    """Tokens and their candidates. Tokens that have the same candidates share one list of them."""

    lists: Ints
    """[tokens] Each token's list."""
    contexts: Ints
    """[tokens, slots] −1 where there is none."""
    candidates: Ints
    """List k has candidates `candidates[k]` up to `candidates[k + 1]`."""
    starts: Ints
    """Candidate c has `traits[starts[c]]` up to `traits[starts[c + 1]]`."""
    traits: Ints
    """−1 for one that the model has no weights for."""
    reach: Ints
    """[distinct traits] A trait is paired with the contexts in this many of the first slots."""


class RankingScratch(NamedTuple):
    """Room for one token's traits, so that each is scored once however many candidates have it."""

    places: Ints
    """[distinct traits] The place in `traits`. All are −1 between tokens."""
    traits: Ints
    sums: Floats
    """For each of `traits`: its score, and later its gradient."""


class Learning(NamedTuple):
    gold: Ints
    """[tokens] The place of the right candidate in the token's list."""
    rates: Floats
    """[slots], or [0] to learn nothing."""
    negligible: float
    """A smaller gradient takes no step, and so makes no new weight."""


@inlined
def _find(keys: Ints, key: int) -> int:
    """Where the key is, or where it would go."""
    last = len(keys) - 1
    at = np.int64((np.uint64(key) * MULTIPLIER) >> np.uint64(32)) & last
    while keys[at] != key and keys[at] != EMPTY:
        at = (at + 1) & last
    return at  # type: ignore[return-value]


@kernel
def rank(
    table: WeightTable,
    choices: Choices,
    tokens: Ints,
    learning: Learning,
    scratch: RankingScratch,
    out: Floats,
) -> int:
    """Write the log probabilities of the tokens' candidates to `out`, end to end.

    When learning, each token then takes a step. Returns the number of tokens done, which is
    fewer than all if the table has to grow first.
    """
    keys, weights, sums, first_out = table.keys, table.weights, scratch.sums, 0
    for done in range(len(tokens)):
        token = tokens[done]
        first = choices.candidates[choices.lists[token]]
        size = choices.candidates[choices.lists[token] + 1] - first
        most = (choices.starts[first + size] - choices.starts[first]) * len(learning.rates)
        if most and 2 * (table.used[0] + most) > len(keys):
            return done
        distinct, top = 0, -math.inf
        for c in range(size):
            score = 0.0
            for k in range(choices.starts[first + c], choices.starts[first + c + 1]):
                trait = choices.traits[k]
                if trait < 0:
                    continue
                if scratch.places[trait] < 0:
                    total = 0.0
                    for slot in range(choices.reach[trait]):
                        if choices.contexts[token, slot] >= 0:
                            key = (trait << 32) + choices.contexts[token, slot]
                            total += weights[_find(keys, key)]
                    scratch.places[trait], scratch.traits[distinct] = distinct, trait
                    sums[distinct] = total
                    distinct += 1
                score += sums[scratch.places[trait]]
            out[first_out + c] = score
            top = score if score > top else top
        total = 0.0
        for c in range(size):
            total += math.exp(out[first_out + c] - top)
        normaliser = top + math.log(total)
        for c in range(size):
            out[first_out + c] -= normaliser
        if len(learning.rates):
            for place in range(distinct):
                sums[place] = 0.0
            for c in range(size):
                slope = math.exp(out[first_out + c]) - (c == learning.gold[token])
                for k in range(choices.starts[first + c], choices.starts[first + c + 1]):
                    sums[scratch.places[choices.traits[k]]] += slope
        for place in range(distinct):
            trait, slope = scratch.traits[place], sums[place]
            scratch.places[trait] = -1
            if len(learning.rates) and abs(slope) > learning.negligible:
                for slot in range(choices.reach[trait]):
                    if choices.contexts[token, slot] >= 0:
                        key = (trait << 32) + choices.contexts[token, slot]
                        at = _find(keys, key)
                        table.used[0] += keys[at] == EMPTY
                        keys[at] = key
                        table.squares[at] += slope * slope
                        weights[at] -= learning.rates[slot] * slope / math.sqrt(table.squares[at])
        first_out += size
    return len(tokens)
