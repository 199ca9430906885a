"""The listed sentences of a project, read a few at a time as the canvas asks for them."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import Sentence
from workbench.gui.canvas.layered_rows import NO_LAYER, LayeredRows, OnLayers
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids

_BEFORE, _AFTER = 8, 24
_KEPT = 600
_GONE = Annotated(0, ("…",), (None,), (None,), (0.0,))


class CorpusRows(LayeredRows):
    """The rows of the Annotate page."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.ids: Ids = np.empty(0, np.int64)
        self._headed = True
        self._outline = workspace.project.text.outline()
        self._sentences: dict[int, OnLayers] = {}
        self._written: dict[int, Sentence] = {}
        self._names: dict[int, str] = {}

    def __len__(self) -> int:
        return len(self.ids)

    def list(self, ids: Ids, *, headed: bool) -> None:
        """With `headed`, each document's name stands above its first sentence."""
        self.ids, self._headed = ids, headed
        self._outline = self._workspace.project.text.outline()
        self._names.clear()
        self._written.clear()

    def forget(self, ids: Collection[int] | None = None, *, but: int | None = None) -> None:
        """Read these sentences, or all, again when they are next drawn."""
        self._sentences = {
            id_: sentence
            for id_, sentence in self._sentences.items()
            if id_ == but or (ids is not None and id_ not in ids)
        }

    def row_of(self, sentence_id: int | None) -> int | None:
        return next(map(int, np.flatnonzero(self.ids == sentence_id)), None)

    def on_layers(self, row: int) -> OnLayers:
        id_ = int(self.ids[row])
        if id_ not in self._sentences:
            if len(self._sentences) > _KEPT:
                self.forget(but=self._workspace.suggesting.held)
            self._read([each for each in self._near(row) if each not in self._sentences])
        return self._sentences[id_]

    def written(self, row: int) -> Sentence:
        id_ = int(self.ids[row])
        if id_ not in self._written:
            if len(self._written) > _KEPT:
                self._written.clear()
            with suppress(WorkbenchError):  # Reading its tags says what is wrong.
                self._written |= self._workspace.project.text.sentences(self._near(row), ())
        found, tokens = self._written.get(id_), self.sentence(row).tokens
        return found if found and found.tokens == tokens else Sentence(tokens)

    def on_hidden_layer(self, row: int, layer: Layer) -> Annotated | None:
        return next(iter(self._workspace.read_layer(layer, [int(self.ids[row])])), None)

    def _near(self, row: int) -> Sequence[int]:
        return [int(id_) for id_ in self.ids[max(row - _BEFORE, 0) : row + _AFTER]]

    def _read(self, ids: Sequence[int]) -> None:
        workspace = self._workspace
        layer_ids = [layer.id for layer in workspace.shown] or [NO_LAYER]
        if workspace.shown:
            found = workspace.read_layers(ids)
        else:
            found = {sentence.id: {NO_LAYER: sentence} for sentence in workspace.read(ids)}
        for id_ in ids:
            on_layers = found.get(id_, {})
            # One that a job is deleting or rewriting, or that can't be read, is drawn as a gap.
            if len({each.tokens for each in on_layers.values()}) > 1 or set(layer_ids) - set(
                on_layers
            ):
                on_layers = dict.fromkeys(layer_ids, replace(_GONE, id=id_))
            self._sentences[id_] = on_layers

    def number(self, row: int) -> int:
        return (self._outline.index(int(self.ids[row])) or 0) + 1

    def heading(self, row: int) -> str:
        document_id = self.sentence(row).document_id
        if not self._headed or (row and self.sentence(row - 1).document_id == document_id):
            return ""
        return self.document_name(document_id)

    def document_name(self, id_: int) -> str:
        if id_ not in self._names:
            found = self._workspace.project.text.documents([id_]).get(id_)
            self._names[id_] = (found and found.name) or "Untitled"
        return self._names[id_]
