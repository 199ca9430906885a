"""Tokens that the encoder sees as alike: the nearest neighbours of a token's vector.

Similarity is the cosine of two vectors, after each dimension is standardised over a sample of the
text. Without that, a few huge dimensions would make all tokens alike. The neighbours are examples
for a person to read, and no part of any model's computation.
"""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from workbench.actions.modelling.vectors import cached_vectors, vectors_for
from workbench.corpus.batching import by_tokens
from workbench.corpus.features import NO_FEATURES
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import Tokens
from workbench.corpus.spans import tag_at
from workbench.store.database import batches
from workbench.store.project import Project
from workbench.store.views import Selection, Show
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.encoder.runtime import Vectors

Floats = NDArray[np.float32]

_SAMPLE_SENTENCES = 200
# Examples come from the last gold sentences that fit: 300,000 tokens with `base`.
_INDEX_BYTES = 256_000_000
_FILLED_AT_FIRST = 0.9
# Small, so that the work stays in the processor's cache and pauses for a key at once.
_SENTENCES_AT_ONCE = 50
_TOKENS_AT_ONCE = 1024
_NO_VALUE = -1


@dataclass(frozen=True, slots=True)
class Example:
    """A gold token in its sentence."""

    sentence_id: int
    token: int
    """Its index in `tokens`."""
    tokens: Tokens
    tag: str
    similarity: float
    """From -1 to 1."""

    @property
    def word(self) -> str:
        return self.tokens[self.token]

    @property
    def place(self) -> Place:
        return Place(self.sentence_id, self.token)


def similar_gold(
    project: Project,
    layer: Layer,
    encoder: EncoderId,
    tokens: Sequence[str],
    index: int,
    tags: Iterable[str | None],
    progress: Progress,
    *,
    sentence_id: int | None = None,
    count: int = 3,
    attribute: str | None = None,
    level: int = 0,
) -> dict[str, list[Example]]:
    """For each tag, the gold tokens with it that are most like `tokens[index]`, the closest first.

    If the tokens are a sentence of the project, its `sentence_id` leaves the token itself out. With
    an `attribute`, the tags are its values. Gold that isn't encoded yet is passed over. The first
    call reads all the gold's vectors, and later ones only what has been edited. Where spans nest,
    the tags are those of one `level`.
    """
    query = vectors_for(encoder, [tokens], progress.silent())[0][index]

    def tag_of(value: str) -> str | None:
        if not layer.kind.per_token:
            return tag_at(value, level)
        if attribute is None:
            return value
        return layer.kind.attributes(value).get(attribute, NO_FEATURES)

    while not _using_indexes.acquire(timeout=0.02):
        progress.check()
    try:
        gold = _indexes.get(project)
        if gold is not None and gold.encoder == encoder:
            gold.update(project, layer, progress)
        if gold is None or gold.encoder != encoder or gold.is_outgrown():
            gold = _indexes[project] = _GoldIndex(encoder)
            gold.update(project, layer, progress)
        found: dict[str, list[Example]] = {}
        for tag in filter(None, tags):
            values = [value for value in gold.values if tag_of(value) == tag]
            # More than are wanted, since the token itself and repeated sentences are left out.
            nearest = gold.nearest(query, values, 8 * count + 1, progress)
            shown = project.views.annotated(layer, list({id_ for id_, _, _ in nearest}))
            sentences = {sentence.id: sentence for sentence in shown}
            distinct: dict[tuple[Tokens, int], Example] = {}
            for id_, token, similarity in nearest:
                sentence = sentences.get(id_)
                # An edit may have come since the update.
                current = sentence and gold.holds(sentence) and sentence.gold[token] in values
                if sentence and current and (id_, token) != (sentence_id, index):
                    example = Example(id_, token, sentence.tokens, tag, similarity)
                    distinct.setdefault((sentence.tokens, token), example)
            found[tag] = list(distinct.values())[:count]
        return found
    finally:
        _using_indexes.release()


def find_similar(
    project: Project,
    encoder: EncoderId,
    tokens: Sequence[str],
    index: int,
    progress: Progress,
    *,
    sentence_id: int | None = None,
    count: int = 200,
) -> list[Place]:
    """The project's tokens most like `tokens[index]`, gold or not, the closest first.

    It encodes what it must. A `sentence_id` leaves the token itself out.
    """
    outline = project.text.outline()
    lengths = dict(zip(outline.ids.tolist(), outline.lengths.tolist(), strict=True))
    sample = project.text.tokens(_spaced(list(lengths))).values()
    own, *others = vectors_for(encoder, [tokens, *sample], progress)
    directions = _Directions([own, *others])
    query = directions.of(own[index])
    places, scores = np.empty((0, 2), np.int64), np.empty(0, np.float32)
    done, total = 0, sum(lengths.values())
    for some in by_tokens(lengths, lengths.__getitem__, 2 * _TOKENS_AT_ONCE):
        progress.stage("Finding similar tokens", done, total)
        done += sum(map(lengths.__getitem__, some))
        sentences = {i: t for ids in batches(some) for i, t in project.text.tokens(ids).items()}
        if vectors := vectors_for(encoder, list(sentences.values()), progress.silent()):
            new = [(id_, k) for id_, words in sentences.items() for k in range(len(words))]
            places = np.concatenate([places, new])
            scores = np.concatenate([scores, directions.of(np.concatenate(vectors)) @ query])
            best = _highest(scores, count + 1)
            places, scores = places[best], scores[best]
    return [Place(*place) for place in places.tolist() if place != [sentence_id, index]][:count]


class _Directions:
    """Turns vectors into standardised ones of length 1, whose product is their similarity."""

    def __init__(self, sample: Sequence[Vectors]) -> None:
        rows = np.concatenate([vectors[:100] for vectors in sample], dtype=np.float32)
        self._mean = rows.mean(axis=0)
        spread = rows.std(axis=0)
        # In a tiny sample, a dimension can be nearly constant by chance.
        self._scale = 1 / np.maximum(spread, np.median(spread) / 2 or 1)

    def of(self, vectors: Vectors) -> Floats:
        rows: Floats = vectors.astype(np.float32)
        rows -= self._mean
        rows *= self._scale
        rows /= np.sqrt(np.einsum("...d,...d", rows, rows))[..., None] + np.float32(1e-9)
        return rows


class _GoldIndex:
    """The tokens of a project's gold sentences, with their directions and one layer's values."""

    def __init__(self, encoder: EncoderId) -> None:
        self.encoder = encoder
        self.values: dict[str, int] = {}
        """A number for each value that has been gold."""
        room = _INDEX_BYTES // encoder.dimensions
        # Memory is taken only as rows are filled. A direction is its bytes times its step.
        self._bytes = np.empty((room, encoder.dimensions), np.int8)
        self._steps = np.empty(room, np.float32)
        self._places = np.empty((room, 2), np.int64)
        self._gold = np.empty(room, np.int32)
        self._size = 0
        self._sentences: dict[int, tuple[int, slice]] = {}
        """For each id, the hash of the sentence's tokens, and its rows."""
        self._directions: _Directions | None = None
        self._size_at_first = 0
        self._is_full = False
        self._basis: tuple[int, object] | None = None
        self._edits = 0
        self._to_read: set[int] = set()

    def is_outgrown(self) -> bool:
        """Whether it is full, or was standardised on much less gold than there is now."""
        return self._is_full or self._size > 2 * self._size_at_first > 0

    def holds(self, sentence: Annotated) -> bool:
        return self._sentences.get(sentence.id, (None,))[0] == hash(sentence.tokens)

    def update(self, project: Project, layer: Layer, progress: Progress) -> None:
        """Catch up with edits and with the encoder. If it is cancelled, the next call goes on."""
        project.database.wait_for_edit(progress)
        self._edits, edited = project.database.recent_edits.since(self._edits)
        basis = layer.id, project.tagsets.codes(layer)
        if edited is None or basis != self._basis:
            self._basis = basis
            self._gold[: self._size] = _NO_VALUE
            self._to_read = set(self._last_gold(project, layer))
        else:
            self._to_read |= edited
        waiting = sorted(self._to_read)
        if self._directions is None:
            sample = list(project.text.tokens(_spaced(waiting)).values())
            vectors = [v for v in cached_vectors(self.encoder, sample) if v is not None]
            if not vectors:
                return
            self._directions = _Directions(vectors)
        for ids in batches(waiting, _SENTENCES_AT_ONCE):
            progress.check()
            self._read(ids, project.views.annotated(layer, ids), self._directions)
        self._size_at_first = self._size_at_first or self._size

    def nearest(
        self, vector: Vectors, values: list[str], count: int, progress: Progress
    ) -> list[tuple[int, int, float]]:
        """The sentence's id, index and similarity of the closest tokens that have these values."""
        if self._directions is None:
            return []
        query = self._directions.of(vector)
        rows = np.flatnonzero(np.isin(self._gold[: self._size], [self.values[v] for v in values]))
        scores = self._steps[rows]
        for start in range(0, len(rows), _TOKENS_AT_ONCE):
            progress.check()
            part = slice(start, start + _TOKENS_AT_ONCE)
            scores[part] *= np.einsum("td,d", self._bytes[rows[part]].astype(np.float32), query)
        best = _highest(scores, count)
        found = zip(self._places[rows[best]].tolist(), scores[best].tolist(), strict=True)
        return [(id_, token, max(-1, min(score, 1))) for (id_, token), score in found]

    def _last_gold(self, project: Project, layer: Layer) -> list[int]:
        outline, ids = project.text.outline(), project.views.ids(layer, Selection(Show.TAGGED))
        among = np.isin(outline.ids, ids)
        tokens_from_here = np.cumsum(outline.lengths[among][::-1])[::-1]
        return list(
            outline.ids[among][tokens_from_here <= _FILLED_AT_FIRST * len(self._gold)].tolist()
        )

    def _read(
        self, ids: Sequence[int], sentences: list[Annotated], directions: _Directions
    ) -> None:
        tagged = [s for s in sentences if s.gold.count(None) < len(s.gold)]
        new = [sentence for sentence in tagged if not self.holds(sentence)]
        vectors = cached_vectors(self.encoder, [s.tokens for s in new], patient=True) if new else []
        for id_ in filter(self._sentences.__contains__, ids):
            self._gold[self._sentences[id_][1]] = _NO_VALUE
        for sentence, rows in zip(new, vectors, strict=True):
            if rows is not None:
                self._add(sentence, directions.of(rows))
        self._to_read.difference_update(ids)
        for sentence in tagged:
            if self.holds(sentence):
                self._gold[self._sentences[sentence.id][1]] = [
                    _NO_VALUE if value is None else self.values.setdefault(value, len(self.values))
                    for value in sentence.gold
                ]
            else:
                self._to_read.add(sentence.id)

    def _add(self, sentence: Annotated, directions: Floats) -> None:
        rows = slice(self._size, self._size + len(directions))
        if rows.stop > len(self._gold):
            self._is_full = True
            return
        self._steps[rows] = np.abs(directions).max(axis=1) / 127 + 1e-12
        self._bytes[rows] = np.rint(directions / self._steps[rows, None])
        self._places[rows, 0], self._places[rows, 1] = sentence.id, range(len(directions))
        self._sentences[sentence.id] = hash(sentence.tokens), rows
        self._size = rows.stop


_indexes: WeakKeyDictionary[Project, _GoldIndex] = WeakKeyDictionary()
_using_indexes = threading.Lock()


def _spaced(ids: list[int]) -> list[int]:
    return ids[:: len(ids) // _SAMPLE_SENTENCES + 1]


def _highest(scores: Floats, count: int) -> NDArray[np.intp]:
    """The indices of the highest scores in order. Of equal ones, the earlier comes first."""
    least = np.partition(scores, -count)[-count] if len(scores) > count else -np.inf
    high = np.flatnonzero(scores >= least)
    return high[np.argsort(-scores[high], kind="stable")[:count]]
