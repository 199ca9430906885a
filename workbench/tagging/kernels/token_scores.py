"""Token scores from what is observed of each token, and their gradient back to the weights.

Training, calibration, decoding and explanation all call `score_tokens`. A source of scores is a
field of `Observed`, its weights in `TokenWeights`, and a term in the two functions here.
"""

from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.compiling import inlined, inner, kernel
from workbench.tagging.kernels.lanes import LANES, broadcast, load, prefetch, store
from workbench.tagging.kernels.vector_scores import add_vector_gradient, add_vector_scores


class Observed(NamedTuple):
    """What a CRF or a MEMM sees of some tokens."""

    features: Ints
    """[n, S] Each token's feature in each slot, or −1."""
    vectors: Ints = np.zeros((0, 0), np.int8)
    """[n, E] The encoder's, as `vector_scores` takes them. E is 0 if there is no encoder."""


@inlined
def between(observed: Observed, start: int, end: int) -> Observed:
    return Observed(observed.features[start:end], observed.vectors[start:end])


class TokenWeights(NamedTuple):
    """The weights that score tokens: one row for each feature.

    The first D features are frequent and have a weight for every tag. Feature D + k has the
    weights `sparse[starts[k] : starts[k + 1]]`, for the tags in the same part of `columns`. A
    feature that is paired with the previous tag is always sparse, with columns previous · P + tag.
    """

    dense: Floats
    """[D, P]"""
    sparse: Floats
    starts: Ints
    columns: Ints
    tags: int
    unpaired: int
    """How many of a token's slots come before those that are paired with the previous tag."""
    vector: Floats = np.zeros((0, 0), np.float32)
    """[T, E] The weights of the encoder's vectors."""


@inlined
def sparse_entries(rows: TokenWeights, feature: int) -> range:
    k = feature - len(rows.dense)
    return range(rows.starts[k], rows.starts[k + 1])


@inlined
def _add_sparse(rows: TokenWeights, feature: int, scores: Floats, start: int) -> None:
    for j in sparse_entries(rows, feature):
        scores.flat[start + rows.columns[j]] += rows.sparse[j]


@inlined
def prefetch_rows(rows: TokenWeights, features: Ints, i: int) -> None:
    """Ask for a token's rows before they are needed, since many aren't in the cache."""
    frequent, width = rows.dense.shape
    for slot in range(features.shape[1] if i < len(features) else 0):
        feature = features[np.uintp(i), slot]
        prefetch(rows.dense, min(feature, frequent) * width)
        prefetch(rows.dense, min(feature, frequent) * width + 16)
        prefetch(rows.starts, max(feature - frequent, 0))


@kernel
def score_tokens(rows: TokenWeights, observed: Observed, lists: Ints, scores: Floats) -> None:
    """scores[i] = the sum of the rows of token i's features, and of its vector's term.

    lists [2, S + 1], to work in; scores [n, C, P].
    """
    features = observed.features
    _, contexts, width = scores.shape
    frequent = len(rows.dense)
    for i in range(2):
        prefetch_rows(rows, features, i)
    for i in range(len(features)):
        prefetch_rows(rows, features, i + 2)
        # Sorting the features into two lists takes no branch that the processor could mispredict.
        dense, sparse, here = 0, 0, i * contexts * width
        for slot in range(rows.unpaired):
            feature = features[i, slot]
            lists[0, np.uintp(dense)], lists[1, np.uintp(sparse)] = feature, feature
            dense += (feature >= 0) & (feature < frequent)
            sparse += feature >= frequent
        for k in range(sparse):
            start = rows.starts[np.uintp(lists[1, k] - frequent)]
            prefetch(rows.columns, start)
            prefetch(rows.sparse, start)
        for t in range(0, width, LANES):
            sums = broadcast(0.0)
            for k in range(dense):
                sums = sums + load(rows.dense, lists[0, k] * width + t)
            store(scores, here + t, sums)
        for k in range(sparse):
            _add_sparse(rows, lists[1, k], scores, here)
        add_vector_scores(rows.vector, observed.vectors, i, scores, here)
        for t in range(rows.tags, width):
            scores[i, 0, t] = -np.inf
        for t in range(width, contexts * width, LANES):
            store(scores, here + t, load(scores, here + t - width))
        for slot in range(rows.unpaired, features.shape[1]):
            if features[i, slot] >= 0:
                _add_sparse(rows, features[i, slot], scores, here)


@inlined
def sum_contexts(gradient: Floats, i: int, sums: Floats) -> None:
    """The gradient for a feature that doesn't see the previous tag. gradient [n, C, P]; sums [P]"""
    _, contexts, width = gradient.shape
    for t in range(0, width, LANES):
        lanes = broadcast(0.0)
        for context in range(i * contexts, (i + 1) * contexts):
            lanes = lanes + load(gradient, context * width + t)
        store(sums, t, lanes)


@inner
def add_token_gradient(
    gradient: Floats, observed: Observed, sums: Floats, rows: TokenWeights
) -> None:
    """Add each token's gradient to the rows of its features: the transpose of `score_tokens`."""
    features = observed.features
    _, contexts, width = gradient.shape
    frequent = len(rows.dense)
    for i in range(len(features)):
        sum_contexts(gradient, i, sums)
        add_vector_gradient(rows.vector, observed.vectors, i, sums)
        for slot in range(features.shape[1]):
            feature = features[i, slot]
            if feature >= frequent:
                for j in sparse_entries(rows, feature):
                    if slot < rows.unpaired:
                        rows.sparse[j] += sums[rows.columns[j]]
                    else:
                        rows.sparse[j] += gradient.flat[i * contexts * width + rows.columns[j]]
            elif feature >= 0:
                for t in range(0, width, LANES):
                    at = feature * width + t
                    store(rows.dense, at, load(rows.dense, at) + load(sums, t))


@kernel
def seen_columns(
    features: Ints, tags: Ints, pairs: Ints, unpaired: int, starts: Ints, sizes: Ints, columns: Ints
) -> None:
    """List the columns with which each feature occurs, where `starts` leaves room for it.

    `tags` and `pairs` give each token's column for plain and for paired slots, or are negative.
    """
    for i in range(len(features)):
        for slot in range(features.shape[1]):
            feature, column = features[i, slot], tags[i] if slot < unpaired else pairs[i]
            if feature < 0 or column < 0 or starts[feature] == starts[feature + 1]:
                continue
            j, end = starts[feature], starts[feature] + sizes[feature]
            while j < end and columns[j] != column:
                j += 1
            if j == end:
                columns[j] = column
                sizes[feature] += 1
