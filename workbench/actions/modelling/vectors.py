"""Sentences' token vectors: from the cache where it has them, and otherwise from the encoder.

A sentence is cached under its tokens and its encoder. So layers and projects share vectors, and a
sentence whose tokens were repaired is simply one that hasn't been encoded yet.
"""

import hashlib
import json
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

from workbench.corpus.batching import by_tokens
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.user_folders import cache_folder, settings_folder
from workbench.store.database import BATCH, batches
from workbench.store.project import Project
from workbench.store.vector_cache import VectorCache
from workbench.store.views import Selection, Show
from workbench.tagging.encoder.catalogue import BASE, offer_of
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.encoder.runtime import Vectors, load_encoder, usable_cores

Sentences = Sequence[Sequence[str]]

# For each thread, between two writes to the cache. It is about a second's work with `base`.
_TURN_TOKENS = 800
# The share of the cache's limit that is vectors, and not SQLite's own pages.
_USABLE = 0.85
_BASE_DIMENSIONS = 768


def vector_cache() -> VectorCache:
    """The cache, for its `size`, `limit`, `set_limit`, `clear` and `take_warnings`."""
    return _cache_at(cache_folder() / "vectors.sqlite", settings_folder() / "vector-cache-limit")


@cache
def _cache_at(path: Path, limit_path: Path) -> VectorCache:
    return VectorCache(path, limit_path)


def cached_vectors(
    encoder: EncoderId, sentences: Sentences, *, patient: bool = False
) -> list[Vectors | None]:
    """None for a sentence that isn't encoded yet. It waits for neither the encoder nor a writer."""
    keys = _keys(encoder, sentences)
    if len(keys) == 1 and not patient:
        found = {key: data for key in keys if (data := vector_cache().read_one(key))}
    else:
        found = vector_cache().read(keys, patient=patient)
    return [
        np.frombuffer(found[key], "<f2").reshape(-1, encoder.dimensions) if key in found else None
        for key in keys
    ]


def vectors_for(
    encoder: EncoderId, sentences: Sentences, progress: Progress, *, keep: bool = False
) -> list[Vectors]:
    """Every sentence's vectors, whatever the cache can hold. What is missing is encoded and cached.

    Training should `keep` its sentences: a full cache then drops them last.
    """
    found: dict[tuple[str, ...], Vectors] = {}
    wanted = [tuple(tokens) for tokens in sentences]
    distinct = list(dict.fromkeys(wanted))
    for start in range(0, len(distinct), BATCH):
        progress.check()
        found |= _from_cache(encoder, distinct[start : start + BATCH])
    if found:
        vector_cache().touch(_keys(encoder, list(found)), keep=keep)
    missing = [tokens for tokens in distinct if tokens not in found]
    done, total = 0, sum(map(len, missing))
    for turn in by_tokens(missing, len, _TURN_TOKENS * _threads(progress)):
        load_encoder(encoder, progress)
        progress.stage("Encoding", done, total)
        found |= _encode(encoder, turn, progress, keep)
        done += sum(map(len, turn))
    return [found[tokens] for tokens in wanted]


def encode_project(
    project: Project,
    encoder: EncoderId,
    progress: Progress,
    *,
    first: Callable[[], Collection[int]] = tuple,
    encoded: Callable[[list[int]], None] | None = None,
) -> int:
    """Encode what isn't cached: sentences with gold, then those in sight, and then the rest.

    `first` is asked before each batch for the ids in sight, and `encoded` is told each batch's ids.
    It stops where more would only push the project's own out of the cache, and returns how many
    sentences that left.
    """
    waiting = _uncached(project, encoder, progress)
    total = sum(waiting.values())
    cached = int(project.text.outline().lengths.sum()) - total
    room = _USABLE * vector_cache().limit() / (2 * encoder.dimensions) - cached
    gold: set[int] = set()
    for layer in project.tagsets.layers():
        gold.update(project.views.ids(layer, Selection(Show.TAGGED)).tolist())
    lengths, size, done = dict(waiting), _TURN_TOKENS * _threads(progress), 0

    def turns() -> Iterator[list[int]]:
        yield from by_tokens([id_ for id_ in lengths if id_ in gold], lengths.__getitem__, size)
        for turn in by_tokens(list(waiting), lengths.__getitem__, size):
            yield from by_tokens(filter(waiting.__contains__, first()), lengths.__getitem__, size)
            yield turn

    for turn in turns():
        if ids := [id_ for id_ in dict.fromkeys(turn) if id_ in waiting]:
            if done + sum(waiting[id_] for id_ in ids) > room:
                break
            load_encoder(encoder, progress)
            progress.stage("Encoding", done, int(min(total, room)))
            tokens = [t for some in batches(ids) for t in project.text.tokens(some).values()]
            _encode(encoder, tokens, progress, keep=ids[0] in gold)
            done += sum(waiting.pop(id_) for id_ in ids)
            if encoded:
                encoded(ids)
    return len(waiting)


def encode_gold(
    project: Project, layer: Layer, encoder: EncoderId, most_tokens: int, progress: Progress
) -> int:
    """Encode a layer's latest gold that isn't cached. Returns how many sentences are left."""
    gold = project.views.ids(layer, Selection(Show.TAGGED)).tolist()
    waiting = _uncached(project, encoder, progress, gold[::-1])
    ids = next(by_tokens(waiting, waiting.__getitem__, most_tokens), [])
    tokens = [t for some in batches(ids) for t in project.text.tokens(some).values()]
    vectors_for(encoder, tokens, progress, keep=True)
    return len(waiting) - len(ids)


def tokens_to_encode(project: Project, encoder: EncoderId, progress: Progress) -> int:
    """How many of the project's tokens aren't cached."""
    return sum(_uncached(project, encoder, progress).values())


def seconds_to_encode(encoder: str | EncoderId, tokens: int) -> float:
    """Roughly, with a core left for the window. An unknown encoder is taken to be like `base`."""
    name = encoder if isinstance(encoder, str) else encoder.name
    if offer := offer_of(name):
        speed = float(offer.tokens_per_second)
    else:
        width = 1 if isinstance(encoder, str) else encoder.dimensions / _BASE_DIMENSIONS
        speed = BASE.tokens_per_second / width**2
    return tokens / (speed * max(1, usable_cores() - 1))


def _threads(progress: Progress) -> int:
    # Work that may be paused for something more urgent is the window's, which needs a core itself.
    return usable_cores() if progress.pause is None else max(1, usable_cores() - 1)


def _keys(encoder: EncoderId, sentences: Sentences) -> list[bytes]:
    # The revision fixes the model's files, wherever they are and whatever they are called.
    made_by = [encoder.revision, encoder.recipe, encoder.dimensions]
    texts = (json.dumps([made_by, list(tokens)]).encode() for tokens in sentences)
    return [hashlib.blake2b(text, digest_size=16).digest() for text in texts]


def _from_cache(
    encoder: EncoderId, sentences: list[tuple[str, ...]]
) -> dict[tuple[str, ...], Vectors]:
    pairs = zip(sentences, cached_vectors(encoder, sentences, patient=True), strict=True)
    return {tokens: vectors for tokens, vectors in pairs if vectors is not None}


def _encode(
    encoder: EncoderId, sentences: list[tuple[str, ...]], progress: Progress, keep: bool
) -> dict[tuple[str, ...], Vectors]:
    with _turn(progress):
        # Another job may have encoded some while this one waited.
        found = _from_cache(encoder, sentences)
        if missing := [tokens for tokens in dict.fromkeys(sentences) if tokens not in found]:
            loaded = load_encoder(encoder, progress)
            vectors = loaded.encode(missing, progress.silent(), _threads(progress))
            data = (rows.astype("<f2").tobytes() for rows in vectors)
            vector_cache().write(dict(zip(_keys(encoder, missing), data, strict=True)), keep=keep)
            found.update(zip(missing, vectors, strict=True))
    return found


_queue: list[object] = []
_queue_changed = threading.Condition()


@contextmanager
def _turn(progress: Progress) -> Iterator[None]:
    """Jobs encode in turns, so that together they leave a core free. Waiting can be cancelled."""
    ticket = object()
    try:
        with _queue_changed:
            _queue.append(ticket)
        while True:
            with _queue_changed:
                if _queue_changed.wait_for(lambda: _queue[0] is ticket, 0.02):
                    break
            progress.check()
        yield
    finally:
        with _queue_changed:
            _queue.remove(ticket)
            _queue_changed.notify_all()


def _uncached(
    project: Project, encoder: EncoderId, progress: Progress, among: list[int] | None = None
) -> dict[int, int]:
    """The number of tokens of each such sentence, by its id, in order."""
    lengths: dict[int, int] = {}
    for ids in batches(project.text.outline().ids.tolist() if among is None else among):
        progress.check()
        tokens = project.text.tokens(ids)
        ids = [id_ for id_ in ids if id_ in tokens]
        keys = _keys(encoder, [tokens[id_] for id_ in ids])
        present = vector_cache().present(keys)
        lengths |= {
            i: len(tokens[i]) for i, key in zip(ids, keys, strict=True) if key not in present
        }
    return lengths
