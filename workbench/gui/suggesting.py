"""Keeps the chosen layer's active model loaded, and the project's suggestions made by it.

A model that arrives while the user is tagging arrives quietly. The rest of the text is retagged at
once, but the sentence under the cursor keeps its suggestions, and the model that made them, until
the cursor leaves it. So Space, 1–9 and the inspector never change their meaning under a finger.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.modelling.models import ProjectModel, load_model, up_to_date
from workbench.actions.modelling.retag import retag, with_suggestions
from workbench.corpus.progress import Progress, Stage, Step
from workbench.corpus.records import Annotated
from workbench.gui.jobs import Task
from workbench.gui.notices import Notice
from workbench.store.history import Change
from workbench.tagging.hmm.tables import ImpossibleSentence
from workbench.tagging.inputs import Inputs

if TYPE_CHECKING:
    from workbench.gui.workspace import Workspace

_LOAD, _RETAG = "load model", "retag"


def exercised(model: ProjectModel) -> ProjectModel:
    """Run a model once on a worker, so that the window's thread never compiles a kernel for it."""
    words, unknown = ("a", "b"), (None, None)
    model.model.decode(Inputs([words]), [unknown], closed=True, lenient=True)
    with suppress(ImpossibleSentence):
        model.model.explain(Inputs([words]), 0, None, unknown, closed=True)
    return model


class Suggesting(QObject):
    renewed = Signal(bool)
    """A new model has retagged the text. True if it arrived quietly."""
    _written = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.model: ProjectModel | None = None
        self.newest: ProjectModel | None = None
        """The active model. `model` lags behind it while a sentence is frozen."""
        self.held: int | None = None
        """The sentence under the cursor."""
        self.in_sight: Callable[[], list[int]] = list
        """Gives the sentences to retag first. Workers call it."""
        self.activity = ""
        self._quiet = False
        self._announcement: bool | None = None
        self._again = False
        self._unusable = 0
        """The id of a model that couldn't be loaded, which is said only once."""
        self._written.connect(self._show)

    @property
    def frozen(self) -> int | None:
        """The sentence whose suggestions must stay as they are drawn."""
        return self.held if self._quiet else None

    def as_shown(self, stored: Annotated) -> Annotated:
        """The file holds only the active model's suggestions, so an older one's are made here."""
        if stored.id != self.held or self.model is self.newest:
            return stored
        if self.model is not None:
            return with_suggestions(self.model, [stored])[0]
        length = len(stored.tokens)
        return replace(stored, suggested=(None,) * length, confidence=(0.0,) * length)

    def hold(self, sentence_id: int | None) -> None:
        if sentence_id == self.held or self._workspace.project.closed:
            return
        self.held = sentence_id
        if self.model is not self.newest:
            self.model = self.newest
            self._workspace.models_changed.emit()
            self.renew()

    def forget(self) -> None:
        """The layer is another."""
        for key in (_LOAD, _RETAG):
            self._workspace.jobs.cancel(key)
        self.model = self.newest = None
        self._quiet = False

    def reload(self) -> None:
        """Bring in the model that the project names as active."""
        workspace = self._workspace
        project, layer = workspace.project, workspace.layer
        active = project.models.active_id(layer) if layer else None
        if layer and self.newest and self.newest.id == active:
            stored = next(each for each in project.models.on(layer) if each.id == active)
            self.model = self.newest = replace(self.newest, stored=stored)
            workspace.models_changed.emit()
            self.renew()
            return
        self.forget()
        workspace.models_changed.emit()
        workspace.suggestions_changed.emit()
        if layer is None or active is None:
            return

        def load(progress: Progress) -> ProjectModel | None:
            workspace.warm_up.wait(progress)
            model = load_model(project, layer)
            return model and exercised(model)

        def fail(message: str) -> None:
            self._unusable = active
            workspace.notices.post(Notice(message, ("Train", workspace.train), error=True))

        workspace.start(Task(load, partial(self.adopt, quietly=False), fail, key=_LOAD))

    def reload_if_outdated(self) -> None:
        workspace = self._workspace
        active = workspace.layer and workspace.project.models.active_id(workspace.layer)
        if active not in (self.newest and self.newest.id, self._unusable):
            self.reload()

    def adopt(self, model: ProjectModel | None, *, quietly: bool) -> None:
        """Make a model that has just become active the one in use, and retag with it."""
        for key in (_LOAD, _RETAG):
            self._workspace.jobs.cancel(key)
        self.newest = up_to_date(self._workspace.project, model)
        self._quiet = quietly and self.held is not None
        self._announcement = quietly
        if not self._quiet:
            self.model = self.newest
        self.renew()
        self._workspace.models_changed.emit()

    def follow_tagset(self) -> None:
        had_one = self.newest is not None
        self.model = self.newest = up_to_date(self._workspace.project, self.newest)
        if had_one and self.newest is None:
            self._workspace.models_changed.emit()

    def follow_edit(self, change: Change) -> None:
        if self.newest is None:
            # An undo may have brought back the tags that a model needs.
            if change.of_tagsets and self._workspace.tags:
                self.reload_if_outdated()
        elif change.of_tagsets or change.of_text or not self._decoded_again(change):
            self.renew()

    def renew(self) -> None:
        """Retag the sentences whose suggestions are missing or stale, those in sight first."""
        workspace, model = self._workspace, self.newest
        if model is None:
            return
        self._again = workspace.jobs.busy(_RETAG)
        if not self._again:
            first, written = self.in_sight, self._written.emit
            work = partial(retag, workspace.project, model, first=first, written=written)
            task = Task(work, self._retagged, update=self._report, ended=self._end, key=_RETAG)
            workspace.start(task)

    def _decoded_again(self, change: Change) -> bool:
        """Whether the edit has evidently renewed its own suggestions, as one key's does."""
        if len(change.sentence_ids) != 1:
            return False
        found = self._workspace.read(list(change.sentence_ids))
        return change.sentence_ids == {self.held} and all(None not in s.shown for s in found)

    def _report(self, update: Stage | Step) -> None:
        if isinstance(update, Stage) and update.done:
            self.activity = f"Retagging, {update.done / update.total:.0%}"
            self._workspace.status_changed.emit()

    @Slot(object)
    def _show(self, ids: list[int]) -> None:
        if not self._workspace.project.closed and not set(ids).isdisjoint(self.in_sight()):
            self._workspace.suggestions_changed.emit()

    def _retagged(self, count: int) -> None:
        if count:
            self._workspace.suggestions_changed.emit()
        if self._again:
            self.renew()
            return
        self._quiet = self.model is not self.newest
        quietly, self._announcement = self._announcement, None
        if quietly is not None:
            self.renewed.emit(quietly)

    def _end(self) -> None:
        self.activity = ""
        self._workspace.status_changed.emit()
