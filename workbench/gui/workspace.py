"""An open project as every page sees it: the shown layers, their models, and what to ask."""

from collections.abc import Sequence
from functools import partial
from typing import cast

from PySide6.QtCore import QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from workbench.actions.editing.finishing import to_finish_first
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.records import Annotated, Layer, Place, Tag
from workbench.gui.context import ProjectContext
from workbench.gui.finishing import offer_to_finish
from workbench.gui.layer_state import LayerStates
from workbench.gui.suggesting import Suggesting
from workbench.gui.tokeniser.state import TokeniserState
from workbench.gui.training import Training
from workbench.gui.undoing import Undoing
from workbench.gui.warm_up import WarmUp
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.tagging.settings import Settings

_COUNT_MILLISECONDS = 120


def usual_ids(layers: Sequence[Layer]) -> list[int]:
    """What to show until the user chooses: the first layer, with those of features and text."""
    return [each.id for each in layers if each is layers[0] or not each.kind.values_are_tags]


class Workspace(ProjectContext):
    """What a page is given: the context, the shown layers, and what works on those layers."""

    tiers_changed = Signal()
    """For canvases, just before `shown_changed`, on which anything may resize and lay out one."""
    shown_changed = Signal()
    """Other layers are shown, or in another order, or under other names."""
    layer_changed = Signal()
    """Another layer, or none, is the current one. It follows `shown_changed`."""

    def __init__(self, project: Project, warm_up: WarmUp, window: QWidget) -> None:
        super().__init__(project, warm_up, window)
        self.shown: tuple[Layer, ...] = ()
        """The layers on the canvas, in the user's order."""
        self.layer: Layer | None = None
        """The current layer, where the cursor is. It is always one of those shown."""
        self._finished: dict[int, int] = {}
        self._sentences = 0
        self._states = LayerStates(project)
        self.suggesting = Suggesting(self, self._states)
        self.training = Training(self, self._states, self.suggesting)
        self.undoing = Undoing(self, self.suggesting)
        self.tokeniser = TokeniserState(self, self.undoing)
        self._counter = QTimer(self, singleShot=True, interval=_COUNT_MILLISECONDS)
        self._counter.timeout.connect(self._count)
        self.long_edit_ended.connect(self._counter.start)  # It may have counted half of the edit.
        self.navigation.place_wanted.connect(self._choose_layer_of)
        self.suggesting.training_wanted.connect(self.train)
        current = self.preferences.get("layer", 0)
        remembered = self.preferences.get("shown-layers", "").split()
        ids = [int(id_) for id_ in remembered if id_.isdecimal()]
        self.show_layers(ids or ([current] if current else usual_ids(self.layers)), current)
        self._count()

    @property
    def layers(self) -> tuple[Layer, ...]:
        return self.project.tagsets.layers()

    @property
    def tags(self) -> tuple[Tag, ...]:
        return self.tags_of(self.layer)

    @property
    def model(self) -> ProjectModel | None:
        return self.model_of(self.layer)

    @property
    def models(self) -> list[ProjectModel]:
        """For an edit: those of the shown layers and of the layers that they read, in order."""
        return self.suggesting.models

    @property
    def progress(self) -> tuple[int, int]:
        """The sentences that are finished on the current layer, and all."""
        return self._finished.get(self.layer.id, 0) if self.layer else 0, self._sentences

    def tags_of(self, layer: Layer | None) -> tuple[Tag, ...]:
        return self.project.tagsets.tags(layer) if layer else ()

    def model_of(self, layer: Layer | None) -> ProjectModel | None:
        """A layer's active model once it is loaded and its kernels are warm."""
        return self._states[layer].model if layer else None

    def read(self, ids: Sequence[int]) -> list[Annotated]:
        """Sentences on the current layer, as they are stored."""
        return self.read_layer(self.layer, ids)

    def read_layers(self, ids: Sequence[int]) -> dict[int, dict[int, Annotated]]:
        """By sentence id and layer id, as they are drawn. With no layer, there are none."""
        return self.suggesting.read(ids)

    def choose_layer(self, layer_id: int | None) -> None:
        """Make a layer the current one. If hidden, it replaces a lone layer or joins several."""
        ids = [layer.id for layer in self.shown]
        if layer_id not in ids and any(layer.id == layer_id for layer in self.layers):
            ids = [*(ids if len(ids) > 1 else ()), cast(int, layer_id)]
        self.show_layers(ids, layer_id)

    def show_layers(self, ids: Sequence[int], current: int | None = None) -> None:
        """Ids that no layer has are left out. If that leaves none, the first layer is shown."""
        before, was_shown = self.layer and self.layer.id, self.shown
        known = {layer.id: layer for layer in self.layers}
        shown = {id_: known[id_] for id_ in ids if id_ in known}
        self.shown = tuple(shown.values()) or self.layers[:1]
        wanted = (layer for id_ in (current, before) for layer in self.shown if layer.id == id_)
        self.layer = next(wanted, self.shown[0] if self.shown else None)
        self._states.current = self._states[self.layer] if self.layer else None
        if self.shown != was_shown:
            self._states.show(self.shown)
            self._remember_layers()
            self.tiers_changed.emit()
            self.shown_changed.emit()
        if (self.layer and self.layer.id) != before:
            self.layer_changed.emit()
            self.status_changed.emit()
        if {layer.id for layer in self.shown} != {layer.id for layer in was_shown}:
            self.suggesting.reload()
            self._count()

    def require_layer(self) -> Layer | None:
        """The current layer. If there is none, the user is asked to add one."""
        if self.layer is None:
            self.navigation.layer_wanted.emit()
        return self.layer

    def train(self, settings: Settings | None = None) -> None:
        """Train the shown layers as they were last trained, or the current one with `settings`."""
        layer, train = self.require_layer(), partial(self.training.train, settings)
        if layer and (marked := to_finish_first(self.project, layer)):
            offer_to_finish(self, layer, marked, train)
        elif layer:
            train()

    def reload_models(self) -> None:
        """Call after choosing, renaming or deleting a model."""
        self.suggesting.reload()

    def close(self) -> None:
        self._remember_layers()
        super().close()

    @Slot(object)
    def _choose_layer_of(self, place: Place) -> None:
        self.choose_layer(place.layer_id)

    def _remember_layers(self) -> None:
        self.preferences.set("layer", self.layer.id if self.layer else 0)
        self.preferences.set("shown-layers", " ".join(str(layer.id) for layer in self.shown))

    def _follow(self, change: Change) -> None:
        if change.of_tagsets:
            self.suggesting.follow_tagset()
            self._follow_layers()
        super()._follow(change)
        self.suggesting.follow_edit(change)
        self.training.follow_edit(change)
        self._follow_count(change)

    def _follow_layers(self) -> None:
        """A layer that has changed its kind is a new one of the same name, and keeps its row."""
        present = {layer.id for layer in self.layers}
        named = {layer.name: layer.id for layer in self.layers}
        ids = {old: old.id if old.id in present else named.get(old.name, 0) for old in self.shown}
        self.show_layers(list(ids.values()), ids[self.layer] if self.layer else None)

    def _follow_count(self, change: Change) -> None:
        """Counting a large corpus afresh would slow the next key."""
        if self._counter.isActive():
            return
        if change.tables == {"gold"}:
            for id_ in self._finished:
                self._finished[id_] += change.finished.get(id_, 0)
        else:
            self._counter.start()

    @Slot()
    def _count(self) -> None:
        self._finished = {layer.id: self.project.gold.done(layer) for layer in self.shown}
        self._sentences = len(self.project.text.outline())
        self.status_changed.emit()
