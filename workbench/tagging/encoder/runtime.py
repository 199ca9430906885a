"""Giving each token of a sentence its vector."""

import os
import threading
from collections import OrderedDict, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.progress import Progress
from workbench.tagging.encoder.architecture import read_architecture
from workbench.tagging.encoder.files import files_in
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable
from workbench.tagging.encoder.installed import graph_path, locate
from workbench.tagging.encoder.recipe import Recipe
from workbench.tagging.encoder.weights import EncoderWeights, Floats
from workbench.tagging.threads import cores

if TYPE_CHECKING:
    from workbench.tagging.encoder.session import Stop

Vectors = NDArray[np.float16]
"""A sentence's vectors, [tokens, dimensions]."""

# Larger batches are no quicker, and make suggestions and Cancel wait.
_BATCH_TOKENS = 160
_BATCH_SUBWORDS = 768
# A long address or a line of dashes says no more in its later subwords.
_MOST_SUBWORDS_OF_A_TOKEN = 48
_MOST_CHARACTERS_OF_A_TOKEN = 400
_CHECK_SECONDS = 0.02
_MOST_LOADED = 2


@dataclass(frozen=True, slots=True)
class Window:
    """A stretch of a sentence's subwords that is run as one input, and the part that is kept."""

    start: int
    end: int
    keep_from: int
    keep_to: int


def windows(length: int, longest: int) -> list[Window]:
    """Windows that overlap by a quarter or more. Each subword is kept where it has most context."""
    if length <= longest:
        return [Window(0, length, 0, length)]
    gaps = -(-(length - longest) // (longest - longest // 4))
    starts = [(length - longest) * number // gaps for number in range(gaps + 1)]
    cuts = [0, *((starts[n] + longest + starts[n + 1]) // 2 for n in range(gaps)), length]
    return [Window(start, start + longest, cuts[n], cuts[n + 1]) for n, start in enumerate(starts)]


def usable_cores() -> int:
    """All, unless OMP_NUM_THREADS says fewer. Dask and joblib set that in their workers."""
    most = os.environ.get("OMP_NUM_THREADS", "")
    return min(cores(), int(most) or 1) if most.isdecimal() else cores()


class Encoder:
    """A loaded encoder, which threads can share. Get one from `load_encoder`."""

    def __init__(self, identity: EncoderId, progress: Progress) -> None:
        recipe = Recipe.parse(identity.recipe)
        folder = locate(identity, progress)
        progress.stage("Loading the encoder")
        try:
            from workbench.tagging.encoder.session import open_session
            from workbench.tagging.encoder.subwords import SubwordSplitter
        except ImportError as error:
            raise EncoderUnavailable(
                f"Encoders need onnxruntime and tokenizers, and one can't be loaded: {error}. "
                "On Windows, install Microsoft's Visual C++ Redistributable."
            ) from error

        self.identity = identity
        architecture = read_architecture(folder, identity.name)
        if recipe.last > architecture.layers or identity.dimensions != architecture.dimensions:
            raise EncoderUnavailable(
                f"The encoder {identity.name} hasn't the shape that the model expects. Train again."
            )
        files = files_in(folder, identity.name)
        self._longest = architecture.longest_input - 2
        self._weights = EncoderWeights([folder / f for f in files if f.endswith(".safetensors")])
        self._vocabulary_size = self._weights.vocabulary_size(identity.dimensions)
        self._splitter = SubwordSplitter(folder, files)
        progress.check()
        path = graph_path(identity)
        self._session = open_session(path, architecture, self._weights, recipe, progress)

    def is_current(self) -> bool:
        """Whether its weights are still on the disk as they were when it was loaded."""
        return self._weights.are_unchanged()

    def encode(
        self,
        sentences: Sequence[Sequence[str]],
        progress: Progress | None = None,
        threads: int | None = None,
    ) -> list[Vectors]:
        """Each sentence's vectors. They depend on neither the other sentences nor `threads`."""
        progress = progress or Progress()
        found: list[Vectors] = []
        for batch in self.batches(sentences, progress, threads):
            found += batch
            progress.stage("Encoding", len(found), len(sentences))
        return found

    def batches(
        self, sentences: Sequence[Sequence[str]], progress: Progress, threads: int | None = None
    ) -> Iterator[list[Vectors]]:
        """The same in order, a few sentences at a time."""
        from workbench.tagging.encoder.session import Stop

        threads = threads or usable_cores()
        stop = Stop()
        running: deque[Future[list[Vectors]]] = deque()

        def oldest() -> list[Vectors]:
            progress.check()
            while not wait([running[0]], _CHECK_SECONDS).done:
                progress.check()
            return running.popleft().result()

        pool = ThreadPoolExecutor(threads, "encoder")
        try:
            for batch in _batched(sentences):
                running.append(pool.submit(self._encode_batch, batch, stop))
                # A few more than there are threads, so that none waits for a slow batch.
                if len(running) >= 2 * threads:
                    yield oldest()
            while running:
                yield oldest()
        finally:
            stop.now()
            pool.shutdown(cancel_futures=True)

    def _encode_batch(self, sentences: list[Sequence[str]], stop: "Stop") -> list[Vectors]:
        cut = [[token[:_MOST_CHARACTERS_OF_A_TOKEN] for token in tokens] for tokens in sentences]
        split = self._splitter.split(chain.from_iterable(cut))
        words = [[split[word][:_MOST_SUBWORDS_OF_A_TOKEN] for word in tokens] for tokens in cut]
        inputs: list[list[int]] = []
        kept = []
        for sentence in filter(None, words):
            subwords = list(chain.from_iterable(sentence))
            for w in windows(len(subwords), self._longest):
                inputs.append(
                    [self._splitter.start, *subwords[w.start : w.end], self._splitter.end]
                )
                kept.append(slice(1 + w.keep_from - w.start, 1 + w.keep_to - w.start))
        vectors: NDArray[np.floating] = np.zeros((0, self.identity.dimensions), np.float32)
        if inputs:
            parts = zip(self._states(inputs, stop), kept, strict=True)
            states = np.concatenate([rows[part] for rows, part in parts])
            counts = np.array([len(word) for sentence in words for word in sentence])
            sums = np.add.reduceat(states, np.cumsum(counts) - counts)
            vectors = sums / counts[:, None].astype(np.float32)
        if not (np.abs(vectors) <= np.finfo(np.float16).max).all():
            raise EncoderUnavailable(
                f"The encoder {self.identity.name} gives numbers out of range. It may be damaged."
            )
        ends = np.cumsum([len(tokens) for tokens in sentences])
        return [rows.astype(np.float16) for rows in np.split(vectors, ends[:-1])]

    def _states(self, inputs: list[list[int]], stop: "Stop") -> Iterator[Floats]:
        """The states of each input's subwords. Few are run at once, which bounds the memory."""
        start = 0
        while start < len(inputs):
            ends = np.cumsum([len(subwords) for subwords in inputs[start:]])
            ends = ends[ends <= _BATCH_SUBWORDS]
            subwords = np.concatenate(inputs[start : start + len(ends)], dtype=np.int64)
            if subwords.min() < 0 or subwords.max() >= self._vocabulary_size:
                raise EncoderUnavailable(
                    f"The tokeniser of {self.identity.name} has subwords that its weights lack."
                )
            embedded = self._weights.embeddings(subwords)
            states = self._session.run(embedded, np.diff(ends, prepend=0), stop)
            yield from np.split(states, ends[:-1])
            start += len(ends)


def _batched(sentences: Sequence[Sequence[str]]) -> Iterator[list[Sequence[str]]]:
    batch: list[Sequence[str]] = []
    tokens = 0
    for sentence in sentences:
        batch.append(sentence)
        tokens += len(sentence) + 2
        if tokens >= _BATCH_TOKENS:
            yield batch
            batch, tokens = [], 0
    if batch:
        yield batch


_loaded: OrderedDict[EncoderId, Encoder] = OrderedDict()
_loading = threading.Lock()


def load_encoder(identity: EncoderId, progress: Progress | None = None) -> Encoder:
    """The encoder, which a process loads only once. It is never downloaded from here."""
    progress = progress or Progress()
    while not _loading.acquire(timeout=_CHECK_SECONDS):
        progress.check()
    try:
        encoder = _loaded.pop(identity, None)
        if encoder is None or not encoder.is_current():
            encoder = Encoder(identity, progress)
        _loaded[identity] = encoder
        if len(_loaded) > _MOST_LOADED:
            _loaded.popitem(last=False)
        return encoder
    finally:
        _loading.release()
