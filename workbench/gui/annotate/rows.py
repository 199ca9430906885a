"""The listed sentences of a project, read a few at a time as the canvas asks for them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from workbench.corpus.records import Annotated
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids

_BEFORE, _AFTER = 8, 24
_KEPT = 600
_GONE = Annotated(0, ("…",), (None,), (None,), (0.0,))


class CorpusRows:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.ids: Ids = np.empty(0, np.int64)
        self._headed = True
        self._outline = workspace.project.text.outline()
        self._sentences: dict[int, Annotated] = {}
        self._names: dict[int, str] = {}

    def __len__(self) -> int:
        return len(self.ids)

    def list(self, ids: Ids, *, headed: bool) -> None:
        """With `headed`, each document's name stands above its first sentence."""
        self.ids, self._headed = ids, headed
        self._outline = self._workspace.project.text.outline()
        self._names.clear()

    def forget(self, ids: Collection[int] | None = None, *, but: int | None = None) -> None:
        """Read these sentences, or all, again when they are next drawn."""
        self._sentences = {
            id_: sentence
            for id_, sentence in self._sentences.items()
            if id_ == but or (ids is not None and id_ not in ids)
        }

    def row_of(self, sentence_id: int | None) -> int | None:
        return next(map(int, np.flatnonzero(self.ids == sentence_id)), None)

    def sentence(self, row: int) -> Annotated:
        id_ = int(self.ids[row])
        if id_ not in self._sentences:
            if len(self._sentences) > _KEPT:
                self.forget(but=self._workspace.suggesting.held)
            near = self.ids[max(row - _BEFORE, 0) : row + _AFTER].tolist()
            wanted = [each for each in near if each not in self._sentences]
            # One that a job is deleting, or that can't be read, is drawn as a gap.
            self._sentences.update({each: replace(_GONE, id=each) for each in wanted})
            read = self._workspace.read(wanted)
            shown = self._workspace.suggesting.as_shown
            self._sentences.update({sentence.id: shown(sentence) for sentence in read})
        return self._sentences[id_]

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
