"""An open project as every page sees it: the current layer, its model, and the way to do things."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.records import Annotated, Layer, Place, Tag
from workbench.gui.context import ProjectContext
from workbench.gui.suggesting import Suggesting
from workbench.gui.training import Training
from workbench.gui.undoing import Undoing
from workbench.gui.warm_up import WarmUp
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.tagging.settings import Settings

_COUNT_MILLISECONDS = 120


class Workspace(ProjectContext):
    """What a page is given: the context, the current layer, and what works on that layer."""

    layer_changed = Signal()
    """Another layer, or none, is the current one."""

    def __init__(self, project: Project, warm_up: WarmUp, window: QWidget) -> None:
        super().__init__(project, warm_up, window)
        self.progress = (0, 0)
        """Finished sentences, and all."""
        self.layer = self._layer(self.preferences.get("layer", 0))
        self.suggesting = Suggesting(self)
        self.training = Training(self, self.suggesting)
        self.undoing = Undoing(self, self.suggesting)
        self._counter = QTimer(self, singleShot=True, interval=_COUNT_MILLISECONDS)
        self._counter.timeout.connect(self._count)
        self.long_edit_ended.connect(self._counter.start)  # It may have counted half of the edit.
        self.navigation.place_wanted.connect(self._choose_layer_of)
        self.suggesting.training_wanted.connect(self.train)
        self._count()
        self.suggesting.turn_to(self.layer)
        self.suggesting.reload()

    @property
    def layers(self) -> tuple[Layer, ...]:
        return self.project.tagsets.layers()

    @property
    def tags(self) -> tuple[Tag, ...]:
        return self.project.tagsets.tags(self.layer) if self.layer else ()

    @property
    def model(self) -> ProjectModel | None:
        """The layer's active model once it is loaded and its kernels are warm."""
        return self.suggesting.model

    def read(self, ids: Sequence[int]) -> list[Annotated]:
        return self.read_layer(self.layer, ids)

    def choose_layer(self, layer_id: int | None) -> None:
        """An id that no layer has leaves the choice as it is, if that layer still exists."""
        before = self.layer
        self.layer = self._layer(layer_id, before.id if before else None)
        if (self.layer and self.layer.id) != (before and before.id):
            self.preferences.set("layer", self.layer.id if self.layer else 0)
            self.suggesting.turn_to(self.layer)
            self.layer_changed.emit()
            self.suggesting.reload()
            self._count()
        elif self.layer and self.suggesting.state:
            self.suggesting.state.layer = self.layer  # It may have been renamed.

    def require_layer(self) -> Layer | None:
        """The current layer. If there is none, the user is asked to add one."""
        if self.layer is None:
            self.navigation.layer_wanted.emit()
        return self.layer

    def train(self, settings: Settings | None = None) -> None:
        """Train the current layer, by default as it was last trained, and then retag."""
        if self.require_layer():
            self.training.train(settings)

    def reload_models(self) -> None:
        """Call after choosing, renaming or deleting a model."""
        self.suggesting.reload()

    @Slot(object)
    def _choose_layer_of(self, place: Place) -> None:
        self.choose_layer(place.layer_id)

    def _layer(self, *wanted: int | None) -> Layer | None:
        by_id: dict[int | None, Layer] = {layer.id: layer for layer in self.layers}
        return next((by_id[id_] for id_ in (*wanted, *by_id) if id_ in by_id), None)

    def _follow(self, change: Change) -> None:
        if change.of_tagsets:
            self.suggesting.follow_tagset()
            self.choose_layer(None)
        super()._follow(change)
        self.suggesting.follow_edit(change)
        self.training.follow_edit(change)
        self._follow_count(change)

    def _follow_count(self, change: Change) -> None:
        """Counting a large corpus afresh would slow the next key."""
        if self._counter.isActive():
            return
        if self.layer and change.tables == {"gold"}:
            done, sentences = self.progress
            self.progress = done + change.finished.get(self.layer.id, 0), sentences
        else:
            self._counter.start()

    @Slot()
    def _count(self) -> None:
        done = self.project.gold.done(self.layer) if self.layer else 0
        self.progress = done, len(self.project.text.outline())
        self.status_changed.emit()
