"""The encoder's term in a token's scores: one dot product with its vector for each output.

Vectors are standardised and held as int8, in steps of 1 / `STEPS` of a standard deviation. That is
finer than the encoder's own rounding, and a corpus takes half the memory that float16 would.
`vectors` are [n, D] and `weights` [outputs, D], where D is a multiple of `LANES`. With no vectors
or no dimensions, the functions do nothing.
"""

import math

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inlined, kernel
from workbench.tagging.kernels.lanes import LANES, broadcast, inverse_root, load, store, total

STEPS = 16
_LENGTH = 2.8
"""The typical length of a vector as the weights see it: that of eight ordinary features."""


@kernel
def standardise(halves: Ints, centre: Floats, scale: Floats, vectors: Ints) -> None:
    """vectors = (x − centre) · scale, rounded. `halves` are the bits of x in float16."""
    for i in range(len(halves)):
        for d in range(len(centre)):
            # numba has no float16. These are its bits in a float32, which is 2¹¹² times too small.
            bits = np.uint32((halves[i, d] & 0x7FFF) << 13 | (halves[i, d] & 0x8000) << 16)
            value = bits.view(np.float32) * np.float32(2.0**112)
            steps = (value - centre[d]) * scale[d]
            vectors[i, d] = np.rint(min(max(steps, np.float32(-127)), np.float32(127)))


@inlined
def _unit(size: int) -> float:
    return _LENGTH / (STEPS * math.sqrt(size))


@inlined
def add_vector_scores(weights: Floats, vectors: Ints, i: int, scores: Floats, at: int) -> None:
    """scores.flat[at + t] += weights[t] · vectors[i], for each output t."""
    outputs, size = weights.shape
    for t in range(0, outputs if size and len(vectors) else 0, 4):
        # Four outputs at a time share the loads of the vector. Past the last, it is repeated.
        u, v, w = min(t + 1, outputs - 1), min(t + 2, outputs - 1), min(t + 3, outputs - 1)
        a = b = c = d = broadcast(0.0)
        for k in range(0, size, LANES):
            x = load(vectors, i * size + k)
            a, b = a + x * load(weights, t * size + k), b + x * load(weights, u * size + k)
            c, d = c + x * load(weights, v * size + k), d + x * load(weights, w * size + k)
        sums = total(a), total(b), total(c), total(d)
        for k in range(min(4, outputs - t)):
            scores.flat[at + t + k] += sums[k] * _unit(size)


@kernel
def vector_scores(weights: Floats, vectors: Ints, scores: Floats) -> None:
    """Add each token's term to its row of `scores` [n, outputs or more]."""
    for i in range(len(vectors)):
        add_vector_scores(weights, vectors, i, scores, i * scores.shape[1])


@inlined
def add_vector_gradient(gradient: Floats, vectors: Ints, i: int, slopes: Floats) -> None:
    """The transpose of `add_vector_scores`: gradient[t] += slopes[t] · vectors[i]."""
    outputs, size = gradient.shape
    for t in range(outputs if size and len(vectors) else 0):
        slope = broadcast(slopes[t] * _unit(size))
        for k in range(0, size, LANES):
            at = t * size + k
            store(gradient, at, load(gradient, at) + slope * load(vectors, i * size + k))


@inlined
def step_vector_weights(
    weights: Floats,
    squares: Floats,
    vectors: Ints,
    i: int,
    slopes: Floats,
    rate: float,
    least: float,
) -> None:
    """AdaGrad's step for token i, for the outputs whose slope is steeper than `least`."""
    outputs, size = weights.shape
    for t in range(outputs if size and len(vectors) else 0):
        if abs(slopes[t]) > least:
            for k in range(0, size, LANES):
                at = t * size + k
                slope = broadcast(slopes[t] * _unit(size)) * load(vectors, i * size + k)
                summed = load(squares, at) + slope * slope
                store(squares, at, summed)
                step = broadcast(rate) * slope * inverse_root(summed)
                store(weights, at, load(weights, at) - step)
