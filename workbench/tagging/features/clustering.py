"""Learning word classes: counts of neighbours, a truncated SVD, and k-means.

A word is described by the words on either side of it, its endings and its shape. A first grouping
then adds the classes on either side, which say something even when the neighbours are rare.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import Batch
from workbench.tagging.features.spelling import folded_all, shape
from workbench.tagging.features.word_classes import GROUPINGS, NO_CLASS, WordClasses
from workbench.tagging.threads import in_threads

_TITLE = "Learning word classes"
_MOST_WORDS = 100_000
_NEIGHBOURS = 150
"""This many of the commonest words are neighbours in their own right. Others count by shape."""
_DIMENSIONS = 48
_ENDING_WEIGHT, _SHAPE_WEIGHT, _CLASS_WEIGHT = 0.45, 0.7, 0.7
"""Beside 1 for the words on each side."""


def learn_classes(sentences: Iterable[Sequence[str]], progress: Progress) -> WordClasses:
    """Group words by their neighbours and their spelling. The sentences are read once."""
    batch = Batch.of(_watched(sentences, progress))
    lower = Batch.of([folded_all(batch.words)])
    counts = np.bincount(lower.numbers[batch.numbers - 1], minlength=len(lower.words) + 1)[1:]
    by_count = np.argsort(-counts, kind="stable")
    rank = np.argsort(by_count)[lower.numbers - 1]
    kept = by_count[:_MOST_WORDS]
    table = np.full((len(kept) + 1, len(GROUPINGS) + 1), NO_CLASS, np.int16)
    if len(kept):
        table[1:, -1] = _capitalisation(batch, rank)[: len(kept)]
        # With more threads BLAS would round differently, and the classes would vary by machine.
        with threadpool_limits(1, "blas"):
            vectors = _vectors(batch, rank, counts[kept], progress)
            found = in_threads(lambda k: _k_means(vectors, counts[kept], k, progress), GROUPINGS)
        table[1:, :-1] = np.transpose(found) + NO_CLASS + 1
    # Words seen once get no class, so that training also meets words that have none.
    words = [lower.words[k] for k in kept[counts[kept] > 1].tolist()]
    return WordClasses(words, table[: len(words) + 1], len(batch.numbers))


def _watched(sentences: Iterable[Sequence[str]], progress: Progress) -> Iterator[Sequence[str]]:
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


def _vectors(batch: Batch, rank: Ints, counts: Ints, progress: Progress) -> Floats:
    """A unit vector for each word. `rank` gives each written form's place in `counts`."""
    rows, sides = rank[batch.numbers - 1], (batch.around(-1), batch.around(1))
    # One occurrence says little of a word's neighbours, so its spelling then counts for more.
    trust = counts / (counts + 1)

    def block(columns: Ints, weight: float | Floats) -> Any:
        progress.check()
        seen = sparse.csr_array((np.ones(len(rows), np.float32), (rows, columns)))[: len(counts)]
        seen.data = np.log1p(seen.data)
        seen.data *= ((seen.sum(axis=0) + 1) ** -0.3)[seen.indices]
        lengths = np.sqrt(np.add.reduceat(seen.data**2, seen.indptr[:-1]))
        seen.data *= np.repeat(weight / lengths, np.diff(seen.indptr))
        return seen

    def numbered(parts: list[str]) -> Ints:
        return Batch.of([parts]).numbers

    shapes = numbered([shape(word)[:3] for word in batch.words])
    blocks = [block(shapes[batch.numbers - 1], _SHAPE_WEIGHT)]
    for length in (2, 3):
        endings = numbered([word[-length:].lower() for word in batch.words])
        blocks.append(block(endings[batch.numbers - 1], _ENDING_WEIGHT))
    neighbours = np.append(0, np.where(rank < _NEIGHBOURS, rank + 1, _NEIGHBOURS + shapes))
    blocks += in_threads(lambda side: block(neighbours[side], trust), sides)
    progress.stage(_TITLE, 1, 3)
    first = _k_means(_reduced(blocks, counts, progress), counts, 48, progress)
    classes = np.append(0, first.take(rank, mode="clip") + 1)
    blocks += in_threads(lambda side: block(classes[side], _CLASS_WEIGHT * trust), sides)
    progress.stage(_TITLE, 2, 3)
    return _reduced(blocks, counts, progress)


def _reduced(blocks: list[Any], counts: Ints, progress: Progress) -> Floats:
    """The rows in their leading singular directions, found by subspace iteration."""
    matrix = sparse.hstack(blocks, "csr", np.float32)
    weights = np.sqrt(counts, dtype=np.float32)[:, None]
    vectors = np.random.default_rng(0).standard_normal((len(counts), _DIMENSIONS), np.float32)
    for _ in range(3):
        progress.check()
        basis = (matrix.T @ (weights * vectors)).astype(np.float64)
        # Orthonormal through its small Gram matrix, which is quicker than QR.
        sizes, turn = np.linalg.eigh(basis.T @ basis)
        basis = basis @ (turn / np.sqrt(np.maximum(sizes, sizes[-1] * 1e-10)))
        vectors = matrix @ basis.astype(np.float32)
    return _unit(vectors - np.average(vectors, 0, weights[:, 0]))


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)
    return unit


def _k_means(vectors: Floats, counts: Ints, size: int, progress: Progress) -> Ints:
    """Each word's class. The centres are placed among the more frequent words."""
    frequent = vectors[: min(max(8 * size, int((counts >= 3).sum())), 20_000)]
    weights, places = np.sqrt(counts[: len(frequent)]), np.arange(len(frequent))
    size = min(size, (len(frequent) + 1) // 2)
    random = np.random.default_rng(size)
    centres = frequent[random.choice(places, size, replace=False, p=weights / weights.sum())]
    for _ in range(6):
        progress.check()
        nearest = (frequent @ centres.T).argmax(axis=1)
        members = sparse.csr_array(
            (weights.astype(np.float32), (nearest, places)), (size, len(places))
        )
        centres = _unit(members @ frequent)
    parts = np.array_split(vectors, 1 + len(vectors) // 2_000)
    return np.concatenate([(part @ centres.T).argmax(axis=1) for part in parts])
