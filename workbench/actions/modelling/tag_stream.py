"""Tagging text that isn't in a project, a batch at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from workbench.actions.modelling.pipelines import encoding, last_inputs
from workbench.actions.transfer.file_reading import check_kind
from workbench.corpus.batching import by_tokens
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Tags, offered
from workbench.corpus.spans import outermost
from workbench.corpus.wording import counted, quoted
from workbench.formats.reading import Reading

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from workbench.tagging.pipeline import Pipeline

_MOST_NOTES = 20
_BATCH_TOKENS = 8_000
_LARGE_BATCH_TOKENS = 64_000
"""Features are found once for each word of a batch. Vectors and marginals take too much room."""
_LEAST_TOKENS = 100
_BATCH_CELLS = 2_000_000  # tokens times tags, which is what a batch's lattice holds


class TaggedStream:
    """The items of one input, which may come in parts, with the last model's tags on `layer` alone.

    With no `layer`, they get every model's tags under its own layer's name. If the input is read
    with tags, those stay, and the rest are decoded around them.
    """

    def __init__(
        self,
        pipeline: Pipeline,
        layer: str | None,
        parts: Iterable[Reading],
        *,
        marginals: bool = False,
    ) -> None:
        self._pipeline, self._model = pipeline, pipeline.last.model
        self._layer = layer
        self._parts = parts
        self._notes: dict[str, None] = {}
        self._kept: set[str | None] = set()
        self._marginals = marginals
        self._waiting: deque[tuple[Sequence[str], NDArray[np.floating]]] = deque()

    def __iter__(self) -> Iterator[Document | Sentence]:
        heavy = self._marginals or any(stage.model.needs for stage in self._pipeline.stages)
        most = _BATCH_TOKENS if heavy else _LARGE_BATCH_TOKENS
        enough = max(_LEAST_TOKENS, min(most, _BATCH_CELLS // (len(self._model.tags) or 1)))
        if not (self._model.kind.values_are_tags or self._marginals):
            enough = _BATCH_TOKENS
        for number, part in enumerate(self._parts):
            # A later part goes on with the document before it.
            for batch in by_tokens(islice(part, min(number, 1), None), _length, enough):
                sentences = [item for item in batch if isinstance(item, Sentence)]
                layers = self._tag(sentences, part.layers) if sentences else {}
                tagged = zip(*layers.values(), strict=True)
                for item in batch:
                    if isinstance(item, Sentence):
                        item = item.with_tags(dict(zip(layers, next(tagged), strict=True)))
                    yield item
            if len(self._notes) < _MOST_NOTES:
                self._notes |= dict.fromkeys(part.notes)

    @property
    def notes(self) -> list[str]:
        """Complete once every item has been taken."""
        notes = list(self._notes)
        strange = sorted(filter(None, self._kept - set(self._model.tags)))
        if strange and self._model.kind.values_are_tags:
            names = ", ".join(map(quoted, strange[:5])) + ", …" * (len(strange) > 5)
            notes.append(f"Kept {counted(len(strange), 'tag')} that the model lacks: {names}.")
        return notes

    def probabilities(self, sentence: Sentence) -> Sequence[Mapping[str, float]]:
        """Each token's distribution, most probable first. Ask once for each sentence, in order."""
        names, rows = self._waiting.popleft()
        result = []
        for row, tag in zip(rows, outermost(sentence.tags_on(self._layer or "")), strict=True):
            # Of features and text, only the candidates that were weighed.
            listed = range(len(row)) if self._model.kind.values_are_tags else row.nonzero()[0]
            shares = {names[k]: float(row[k]) for k in listed}
            if tag is not None and tag not in shares:  # a kept tag that the model has never seen
                shares = {tag: 1.0}
            result.append(dict(sorted(shares.items(), key=lambda pair: -pair[1])))
        return result

    def _tag(
        self, sentences: list[Sentence], given: Sequence[LayerSpec]
    ) -> Mapping[str, Sequence[Tags]]:
        pipeline, model, progress = self._pipeline, self._model, Progress()
        tokens = [sentence.tokens for sentence in sentences]
        kinds = {stage.name: stage.model.kind for stage in pipeline.stages}
        for stage in pipeline.stages:
            kinds |= {stage.reading(one.name).layer: one.kind for one in stage.model.needs.layers}
        specs = {spec.name: spec for spec in given if spec.name in kinds}
        if given and self._layer is not None:
            specs[pipeline.last.name] = given[0]
        known = {
            name: [check_kind(sentence, spec, kinds[name], "The input") for sentence in sentences]
            for name, spec in specs.items()
        }
        if self._layer is None:
            return pipeline.run(tokens, encoding(tokens, progress), known)
        inputs, kept = last_inputs(pipeline, tokens, progress, known), known.get(pipeline.last.name)
        if self._marginals:
            decoded = model.decode(inputs, kept, marginals=True)
            assert decoded.marginals is not None
            ends = pairwise(decoded.offsets.tolist())
            self._waiting.extend((decoded.names, decoded.marginals[a:b]) for a, b in ends)
            found = decoded.all_tags()
        else:
            found = model.tag(inputs, kept)
        tagged = found if model.kind.has_tagset else list(map(offered, found))
        if kept is None:
            return {self._layer: tagged}
        self._kept.update(*map(outermost, kept))
        pairs, kind = zip(kept, tagged, strict=True), model.kind
        return {self._layer: [kind.well_formed(kind.accepted(a, b, 0, len(a))) for a, b in pairs]}


def _length(item: Document | Sentence) -> int:
    return len(item.tokens) if isinstance(item, Sentence) else 1
