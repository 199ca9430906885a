"""Keeps the current layer's active model loaded, and the project's suggestions made by it.

A model that arrives while the user is tagging arrives quietly. The rest of the text is retagged at
once, but the sentence under the cursor keeps its suggestions, and the model that made them, until
the cursor leaves it. So Space, 1–9 and the inspector never change their meaning under a finger.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.modelling.models import ProjectModel, load_model, up_to_date
from workbench.actions.modelling.retag import retag
from workbench.actions.modelling.warm_up import warmed_up
from workbench.corpus.progress import Progress, Stage, Step
from workbench.corpus.records import Annotated, Layer
from workbench.gui.context import ProjectContext
from workbench.gui.jobs import Task
from workbench.gui.layer_state import LayerState
from workbench.gui.notices import Notice
from workbench.store.history import Change

_LOAD, _RETAG = "load model", "retag"


class Suggesting(QObject):
    """Loads models into the layers' states, and runs the job that retags the text."""

    renewed = Signal(bool)
    """A new model has retagged the text. True if it arrived quietly."""
    training_wanted = Signal()
    _written = Signal(object)

    def __init__(self, context: ProjectContext) -> None:
        super().__init__(context)
        self._context = context
        self._states: dict[int, LayerState] = {}
        self.state: LayerState | None = None
        """That of the current layer."""
        self.held: int | None = None
        """The sentence under the cursor."""
        self.in_sight: Callable[[], list[int]] = list
        """Gives the sentences to retag first. Workers call it."""
        self.activity = ""
        self._announcement: bool | None = None
        self._again = False
        self._written.connect(self._show)

    @property
    def model(self) -> ProjectModel | None:
        return self.state.model if self.state else None

    @property
    def newest(self) -> ProjectModel | None:
        return self.state.newest if self.state else None

    @property
    def frozen(self) -> int | None:
        """The sentence whose suggestions must stay as they are drawn."""
        return self.held if self.state and self.state.frozen else None

    def as_shown(self, stored: Annotated) -> Annotated:
        return self.state.as_held(stored) if self.state and stored.id == self.held else stored

    def hold(self, sentence_id: int | None) -> None:
        if sentence_id == self.held or self._context.project.closed:
            return
        self.held = sentence_id
        if self.state and self.model is not self.newest:
            self.state.use(self.newest)
            self._context.models_changed.emit()
            self.renew()

    def turn_to(self, layer: Layer | None) -> None:
        """Drop the loaded model, and make this layer the current one. `reload` brings its own."""
        self._cancel()
        if self.state:
            self.state.use(None)
            self.state.frozen = False
        self.state = self._states.setdefault(layer.id, LayerState(layer)) if layer else None
        if self.state and layer:
            self.state.layer = layer

    def reload(self) -> None:
        """Bring in the model that the project names as active."""
        context, project, state = self._context, self._context.project, self.state
        active = project.models.active_id(state.layer) if state else None
        if state and state.newest and state.newest.id == active:
            stored = next(each for each in project.models.on(state.layer) if each.id == active)
            state.use(replace(state.newest, stored=stored))
            context.models_changed.emit()
            self.renew()
            return
        self.turn_to(state.layer if state else None)
        context.models_changed.emit()
        context.suggestions_changed.emit()
        if state is None or active is None:
            return

        def load(progress: Progress) -> ProjectModel | None:
            context.warm_up.wait(progress)
            model = load_model(project, state.layer)
            return model and warmed_up(model)

        def fail(message: str) -> None:
            state.unusable_id = active
            context.notices.post(Notice(message, ("Train", self.training_wanted.emit), error=True))

        context.start(Task(load, partial(self.adopt, state, quietly=False), fail, key=_LOAD))

    def reload_if_outdated(self) -> None:
        if state := self.state:
            active = self._context.project.models.active_id(state.layer)
            if active not in (state.newest and state.newest.id, state.unusable_id):
                self.reload()

    def adopt(self, state: LayerState, model: ProjectModel | None, *, quietly: bool) -> None:
        """Make a model that has just become active the one in use, and retag with it."""
        self._cancel()
        state.newest = up_to_date(self._context.project, model)
        state.frozen = quietly and self.held is not None
        self._announcement = quietly
        if not state.frozen:
            state.model = state.newest
        self.renew()
        self._context.models_changed.emit()

    def follow_tagset(self) -> None:
        if self.state and self.newest:
            self.state.use(up_to_date(self._context.project, self.newest))
            if self.newest is None:
                self._context.models_changed.emit()

    def follow_edit(self, change: Change) -> None:
        if self.state and self.newest is None:
            # An undo may have brought back the tags that a model needs.
            if change.of_tagsets and self._context.project.tagsets.tags(self.state.layer):
                self.reload_if_outdated()
        elif change.of_tagsets or change.of_text or not self._decoded_again(change):
            self.renew()

    def renew(self) -> None:
        """Retag the sentences whose suggestions are missing or stale, those in sight first."""
        context, model = self._context, self.newest
        if model is None:
            return
        self._again = context.jobs.busy(_RETAG)
        if not self._again:
            first, written = self.in_sight, self._written.emit
            work = partial(retag, context.project, model, first=first, written=written)
            task = Task(work, self._retagged, update=self._report, ended=self._end, key=_RETAG)
            context.start(task)

    def _cancel(self) -> None:
        for key in (_LOAD, _RETAG):
            self._context.jobs.cancel(key)

    def _decoded_again(self, change: Change) -> bool:
        """Whether the edit has evidently renewed its own suggestions, as one key's does."""
        if self.state is None or change.sentence_ids != {self.held}:
            return False
        found = self._context.read_layer(self.state.layer, list(change.sentence_ids))
        return all(None not in sentence.shown for sentence in found)

    def _report(self, update: Stage | Step) -> None:
        if isinstance(update, Stage) and update.done:
            self.activity = f"Retagging, {update.done / update.total:.0%}"
            self._context.status_changed.emit()

    @Slot(object)
    def _show(self, ids: list[int]) -> None:
        if not self._context.project.closed and not set(ids).isdisjoint(self.in_sight()):
            self._context.suggestions_changed.emit()

    def _retagged(self, count: int) -> None:
        if count:
            self._context.suggestions_changed.emit()
        if self._again:
            self.renew()
            return
        if self.state:
            self.state.frozen = self.model is not self.newest
        quietly, self._announcement = self._announcement, None
        if quietly is not None:
            self.renewed.emit(quietly)

    def _end(self) -> None:
        self.activity = ""
        self._context.status_changed.emit()
