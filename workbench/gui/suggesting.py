"""Keeps the shown layers' active models loaded, and the project's suggestions made by them.

A model that arrives while the user is tagging arrives quietly. The rest of the text is retagged at
once, but the sentence under the cursor keeps its suggestions, and the model that made them, until
the cursor leaves it. So Space, 1–9 and the inspector never change their meaning under a finger.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.modelling.list_suggestions import lists_basis, suggested_by_lists_alone
from workbench.actions.modelling.models import ProjectModel, load_model, up_to_date
from workbench.actions.modelling.retag import with_all_suggestions
from workbench.actions.modelling.warm_up import warmed_up
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.gui.context import ProjectContext
from workbench.gui.encoding import Encoding
from workbench.gui.jobs import Task
from workbench.gui.layer_state import LayerState, LayerStates
from workbench.gui.notices import Notice
from workbench.gui.retagging import Retagging
from workbench.store.history import Change

_LOAD = "load models"
_FEW_SENTENCES = 20  # Retagging encodes so many by itself.

_Loaded = ProjectModel | WorkbenchError | None


class Suggesting(QObject):
    """Loads models into the layers' states, and has the text retagged with them."""

    renewed = Signal(bool)
    """A new model has retagged the text. True if it arrived quietly."""
    training_wanted = Signal()

    def __init__(self, context: ProjectContext, states: LayerStates) -> None:
        super().__init__(context)
        self._context, self._states = context, states
        self.held: int | None = None
        """The sentence under the cursor."""
        self.in_sight: Callable[[], list[int]] = list
        """Gives the sentences to retag first. Workers call it."""
        self._announcement: bool | None = None
        self.encoding = Encoding(context)
        self.retagging = Retagging(context, states, self.encoding, lambda: self.in_sight())
        self.retagging.finished.connect(self._announce)
        self.encoding.changed.connect(self._follow_encoder)

    @property
    def activity(self) -> str:
        return self.encoding.activity or self.retagging.activity

    @property
    def models(self) -> list[ProjectModel]:
        """Those behind the sentence under the cursor, each after the ones that it reads."""
        return [state.model for state in self._states.in_use if state.model]

    @property
    def active(self) -> list[ProjectModel]:
        """The same layers' active models, which are newer while a sentence is frozen."""
        return [state.newest for state in self._states.in_use if state.newest]

    @property
    def newest(self) -> ProjectModel | None:
        """The current layer's active model."""
        return self._states.current.newest if self._states.current else None

    @property
    def frozen(self) -> int | None:
        """The sentence whose suggestions must stay as they are drawn."""
        return self.held if any(state.frozen for state in self._states.in_use) else None

    def read(self, ids: Sequence[int]) -> dict[int, dict[int, Annotated]]:
        """Sentences by id, each on the layers in use by their ids, with `earlier` filled in."""
        found: dict[int, dict[int, Annotated]] = {}
        for state in self._states.in_use:
            for sentence in self._context.read_layer(state.layer, ids):
                on_layers = found.setdefault(sentence.id, {})
                earlier = {id_: each.as_earlier for id_, each in on_layers.items()}
                on_layers[state.layer.id] = replace(sentence, earlier=earlier)
        if self.held in found and self._lagging():
            # The file holds only the active models' suggestions, so the older ones' are made here.
            held = found[self.held]
            for state in self._lagging():
                if stored := held.get(state.layer.id):
                    length = len(stored.tokens)
                    blank = replace(stored, suggested=(None,) * length, confidence=(0.0,) * length)
                    held[state.layer.id] = blank
            found[self.held] = with_all_suggestions(self.models, held)
        return found

    def hold(self, sentence_id: int | None) -> None:
        if sentence_id == self.held or self._context.project.closed:
            return
        self.held = sentence_id
        if lagging := self._lagging():
            for state in lagging:
                state.use(state.newest)
            self._context.models_changed.emit()
        if lagging or self.retagging.only_in_sight:
            self.renew()

    def reload(self) -> None:
        """Bring in the models that the project names as active, and retag with them."""
        self._context.jobs.cancel(_LOAD)
        self.retagging.cancel()
        for state in self._states.in_use:
            state.unusable_id = 0
            for stored in self._context.project.models.on(state.layer) if state.newest else ():
                if state.newest and state.newest.id == stored.id:  # It may have been renamed.
                    state.use(replace(state.newest, stored=stored))
        if not self.reload_if_outdated():
            self._context.models_changed.emit()
        self.renew()

    def reload_if_outdated(self) -> bool:
        """Load the active models that aren't loaded, and say whether there are any."""
        context, states = self._context, self._states
        states.show([state.layer for state in states.shown])
        active = {state: context.project.models.active_id(state.layer) for state in states.in_use}
        outdated = {
            state: id_
            for state, id_ in active.items()
            if id_ not in (state.newest and state.newest.id, state.unusable_id)
        }
        if not outdated:
            return False
        for state in outdated:
            state.drop_model()
        context.models_changed.emit()
        context.suggestions_changed.emit()
        if wanted := {state: id_ for state, id_ in outdated.items() if id_ is not None}:
            context.start(Task(partial(self._load, wanted), partial(self._take, wanted), key=_LOAD))
        return True

    def adopt(self, state: LayerState, model: ProjectModel | None, *, quietly: bool) -> None:
        """Make a model that has just become active the one in use, and retag with it."""
        self.retagging.cancel()
        state.newest = up_to_date(self._context.project, model)
        state.frozen = quietly and self.held is not None
        self._announcement = quietly
        if not state.frozen:
            state.model = state.newest
        self.renew()
        self._context.models_changed.emit()

    def follow_tagset(self) -> None:
        loaded = [state for state in self._states.in_use if state.newest]
        for state in loaded:
            state.use(up_to_date(self._context.project, state.newest))
        if not all(state.newest for state in loaded):
            self._context.models_changed.emit()

    def follow_edit(self, change: Change) -> None:
        tags = self._context.project.tagsets.tags
        # An undo may have brought back the tags that a model needs.
        if change.of_tagsets and any(tags(s.layer) for s in self._states.in_use if not s.newest):
            self.reload_if_outdated()
        if change.of_text and len(change.sentence_ids) > _FEW_SENTENCES:
            self.encoding.forget_vectors()
        if change.of_tagsets or change.of_text or not self._decoded_again(change):
            self.renew()

    def renew(self) -> None:
        self.retagging.start()

    def _lagging(self) -> list[LayerState]:
        return [state for state in self._states.in_use if state.model is not state.newest]

    def _load(self, wanted: dict[LayerState, int], progress: Progress) -> list[_Loaded]:
        self._context.warm_up.wait(progress)
        loaded: list[_Loaded] = []
        for state, id_ in wanted.items():
            progress.check()
            try:
                model = load_model(self._context.project, state.layer, id_)
                loaded.append(model and warmed_up(model))
            except WorkbenchError as error:
                loaded.append(error)
        return loaded

    def _take(self, wanted: dict[LayerState, int], loaded: list[_Loaded]) -> None:
        context = self._context
        for (state, id_), model in zip(wanted.items(), loaded, strict=True):
            if state.newest or state not in self._states.in_use:
                continue  # Training has brought a newer one, or the layer has been hidden.
            if isinstance(model, WorkbenchError):
                state.unusable_id = id_
                train = ("Train", self.training_wanted.emit)
                context.notices.post(Notice(str(model), train, error=True))
            else:
                state.use(up_to_date(context.project, model))
                self._announcement = False
        self.retagging.cancel()
        self.renew()
        context.models_changed.emit()

    def _decoded_again(self, change: Change) -> bool:
        """Whether the edit has evidently renewed its own suggestions, as one key's does."""
        if self.held is None or change.sentence_ids != {self.held}:
            return False
        if self._lagging():
            return True  # It is drawn from the older models, and retagged when the cursor leaves.
        project = self._context.project
        bases = {model.layer: model.basis for model in self.models}
        for state in self._states.in_use:
            if not state.model and suggested_by_lists_alone(project, state.layer):
                bases[state.layer] = lists_basis(project, state.layer)
        return not any(project.views.is_stale(*each, self.held) for each in bases.items())

    @Slot()
    def _announce(self) -> None:
        for state in self._states.in_use:
            state.frozen = state.model is not state.newest
        quietly, self._announcement = self._announcement, None
        if quietly is not None:
            self.renewed.emit(quietly)

    @Slot()
    def _follow_encoder(self) -> None:
        if self._announcement is None:
            self._announcement = True  # An order by doubt now has more to go by.
        self.renew()
