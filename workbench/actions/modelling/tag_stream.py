"""Tagging text that isn't in a project, a batch at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.actions.modelling.models import require_model
from workbench.actions.transfer.importing import check_kind
from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Tags
from workbench.corpus.wording import counted, quoted
from workbench.formats.reading import Reading
from workbench.store.opening import EXTENSION, is_project, read_project
from workbench.tagging.inputs import Inputs

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from workbench.tagging.model import Model

_MOST_NOTES = 20
_BATCH_TOKENS = 8_000
_BATCH_CELLS = 2_000_000  # tokens times tags, which is what a batch's lattice holds


def model_at(path: Path, layer: str | None) -> tuple[Model, str | None]:
    """The model in a file, or a project's active one, with the name of its layer if it has one."""
    if not path.exists():
        raise WorkbenchError(f"There is no project or model at {path}.")
    if is_project(path) or path.suffix == EXTENSION:
        with read_project(path) as project:
            model = require_model(project, project.tagsets.layer(layer))
        return model.model, model.layer.name
    from workbench.tagging.model_file import load_model_file

    return load_model_file(path).last.model, layer


class TaggedStream:
    """The items of one input, which may come in parts, with the model's tags on `layer` alone.

    If the input is read with tags, those of its main layer stay, and the rest are decoded around
    them.
    """

    def __init__(
        self,
        model: Model,
        layer: str,
        parts: Iterable[Reading],
        *,
        marginals: bool = False,
    ) -> None:
        self._model = model
        self._layer = layer
        self._parts = parts
        self._notes: dict[str, None] = {}
        self._kept: set[str | None] = set()
        self._marginals = marginals
        self._waiting: deque[NDArray[np.floating]] = deque()

    def __iter__(self) -> Iterator[Document | Sentence]:
        enough = min(_BATCH_TOKENS, _BATCH_CELLS // len(self._model.tags))
        for number, part in enumerate(self._parts):
            keep = next(iter(part.layers), None)
            # A later part goes on with the document before it.
            for batch in by_tokens(islice(part, min(number, 1), None), _length, enough):
                tagged = iter(self._tag([one for one in batch if isinstance(one, Sentence)], keep))
                for item in batch:
                    if isinstance(item, Sentence):
                        item = replace(item, tags={self._layer: next(tagged)})
                    yield item
            if len(self._notes) < _MOST_NOTES:
                self._notes |= dict.fromkeys(part.notes)

    @property
    def notes(self) -> list[str]:
        """Complete once every item has been taken."""
        notes = list(self._notes)
        if strange := sorted(filter(None, self._kept - set(self._model.tags))):
            names = ", ".join(map(quoted, strange[:5])) + ", …" * (len(strange) > 5)
            notes.append(f"Kept {counted(len(strange), 'tag')} that the model lacks: {names}.")
        return notes

    def probabilities(self, sentence: Sentence) -> Sequence[Mapping[str, float]]:
        """Each token's distribution, most probable first. Ask once for each sentence, in order."""
        rows = self._waiting.popleft().tolist()
        tags = self._model.tags
        return [
            dict(sorted(zip(tags, row, strict=True), key=lambda pair: -pair[1]))
            if tag in tags
            else {tag or "": 1.0}  # a kept tag that the model has never seen
            for row, tag in zip(rows, sentence.tags_on(self._layer), strict=True)
        ]

    def _tag(self, sentences: list[Sentence], keep: LayerSpec | None) -> Sequence[Tags]:
        if not sentences:
            return []
        model, tokens, known = self._model, [sentence.tokens for sentence in sentences], None
        if keep is not None:
            known = [check_kind(s, keep, model.kind, "The input") for s in sentences]
            self._kept.update(*known)
        tagged: Sequence[Tags]
        if self._marginals:
            decoded = model.decode(Inputs(tokens), known, marginals=True)
            assert decoded.marginals is not None
            ends = decoded.offsets.tolist()
            self._waiting.extend(
                decoded.marginals[ends[n] : ends[n + 1]] for n in range(len(tokens))
            )
            tagged = [decoded.tags(n) for n in range(len(tokens))]
        else:
            tagged = model.tag(Inputs(tokens), known)
        if known is None:
            return tagged
        return [self._with_kept(tags, kept) for tags, kept in zip(tagged, known, strict=True)]

    def _with_kept(self, tags: Tags, kept: Tags) -> Tags:
        return self._model.kind.well_formed(
            [old or new for old, new in zip(kept, tags, strict=True)]
        )


def _length(item: Document | Sentence) -> int:
    return len(item.tokens) if isinstance(item, Sentence) else 1
