"""Learning word classes: counts of neighbours, a truncated SVD, and k-means."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tokens
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import Batch
from workbench.tagging.classes import GROUPINGS, NO_CLASS, WordClasses
from workbench.tagging.spelling import folded_all, shape

_TITLE = "Learning word classes"
_MOST_WORDS = 100_000
_NEIGHBOURS = 300
_DIMENSIONS = 48
_LEAST_COUNT = 1
_SPELLING = 0.5


def group_words(sentences: Iterable[Tokens], progress: Progress) -> WordClasses:
    batch = Batch.of(_watched(sentences, progress))
    lower = Batch.of([folded_all(batch.words)])
    counts = np.bincount(lower.numbers[batch.numbers - 1], minlength=len(lower.words) + 1)[1:]
    by_count = np.argsort(-counts, kind="stable")
    rank = np.argsort(by_count)[lower.numbers - 1]
    kept = min(len(by_count), _MOST_WORDS)
    words = [lower.words[k] for k in by_count[:kept].tolist()]
    table = np.full((kept + 1, len(GROUPINGS) + 1), NO_CLASS, np.int16)
    if kept:
        table[1:, -1] = _capitalisation(batch, rank)[:kept]
        with threadpool_limits(1, "blas"):
            vectors = _vectors(batch, rank, words, progress)
            for k, size in enumerate(GROUPINGS):
                progress.stage(_TITLE, k + 1, len(GROUPINGS) + 1)
                table[1:, k] = _k_means(vectors, counts[by_count[:kept]], size, progress) + 2
    return WordClasses(words, table, len(batch.numbers))


def _watched(sentences: Iterable[Tokens], progress: Progress) -> Iterator[Tokens]:
    progress.stage(_TITLE)
    for tokens in sentences:
        progress.check()
        yield tokens


def _capitalisation(batch: Batch, rank: Ints) -> Ints:
    inside = batch.numbers[batch.around(-1) > 0] - 1
    capital = np.array([word[:1].isupper() for word in batch.words])
    seen = np.bincount(rank[inside], minlength=rank.max() + 1)
    share = np.bincount(rank[inside], capital[inside], len(seen)) / np.maximum(seen, 1)
    return np.where(seen, 2 + np.digitize(share, [1e-9, 0.25, 0.6, 1 - 1e-9]), 1)


def _vectors(batch: Batch, rank: Ints, words: Sequence[str], progress: Progress) -> Floats:
    shapes = Batch.of([[shape(word)[:3] for word in batch.words]]).numbers
    context = np.append(0, np.where(rank < _NEIGHBOURS, rank + 1, _NEIGHBOURS + shapes))
    rows = rank[batch.numbers - 1]

    def block(columns: Ints, weight: float) -> Any:
        counts = sparse.csr_array((np.ones(len(rows), np.float32), (rows, columns)))[: len(words)]
        counts.data = np.log1p(counts.data)
        counts = counts * (counts.sum(axis=0) + 1) ** -0.25
        return counts * (weight / np.sqrt((counts * counts).sum(axis=1)))[:, None]

    blocks = [block(context[batch.around(offset)], 1) for offset in (-1, 1)]
    for n in (2, 3):
        endings = Batch.of([[word[-n:] for word in batch.words]]).numbers
        blocks.append(block(endings[batch.numbers - 1], _SPELLING))
    blocks.append(block(shapes[batch.numbers - 1], _SPELLING))
    matrix = sparse.hstack(blocks, "csr", np.float32)
    basis = np.random.default_rng(0).standard_normal((matrix.shape[1], _DIMENSIONS), np.float32)
    for _ in range(3):
        progress.check()
        basis = np.linalg.qr(matrix.T @ (matrix @ basis))[0]
    return _unit(matrix @ basis)


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)
    return unit


def _k_means(vectors: Floats, counts: Ints, size: int, progress: Progress) -> Ints:
    centres = vectors[:size]
    weights = np.log1p(counts).astype(np.float32)
    for _ in range(8):
        progress.check()
        nearest: Ints = (vectors @ centres.T).argmax(axis=1)
        members = sparse.csr_array(
            (weights, (nearest, np.arange(len(vectors)))), (len(centres), len(vectors))
        )
        centres = _unit(members @ vectors)
    return nearest
