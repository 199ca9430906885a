"""An open project as every page sees it: the chosen layer, its model, and the way to do things."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place, Tag
from workbench.gui.jobs import Job, Jobs, Task
from workbench.gui.navigation import Navigation
from workbench.gui.notices import Notice, Notices
from workbench.gui.preferences import Preferences
from workbench.gui.suggesting import Suggesting
from workbench.gui.training import Training
from workbench.gui.undoing import Undoing
from workbench.gui.warm_up import WarmUp
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.tagging.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")

_COUNT_MILLISECONDS = 120
_EVERY_TABLE = frozenset(("document", "sentence", "layer", "tag", "gold", "mark"))


class Workspace(QObject):
    """Use it on the window's thread only. A job's `work` may use `project` and frozen values."""

    edited = Signal(object)
    """A `Change`, from an edit, an undo or a redo. `layer`, `tags` and `model` are up to date."""
    layer_changed = Signal()
    """Another layer, or none, is the chosen one."""
    models_changed = Signal()
    """`model` is another, or the layer's list of models has changed."""
    suggestions_changed = Signal()
    status_changed = Signal()

    def __init__(self, project: Project, warm_up: WarmUp, window: QWidget) -> None:
        super().__init__(window)
        self.project = project
        self.window = window
        """The parent for dialogs."""
        self.warm_up = warm_up
        self.preferences = Preferences(project.path)
        self.jobs = Jobs(self)
        self.notices = Notices(self)
        self.navigation = Navigation(self)
        self.navigation.place_wanted.connect(self._choose_layer_of)
        self.saved = True
        """False while the last edit that was tried couldn't be made."""
        self.saving = 0
        """How many long edits are running."""
        self.progress = (0, 0)
        """Finished sentences, and all."""
        self.layer = self._layer(self.preferences.get("layer", 0))
        self.suggesting = Suggesting(self)
        self.training = Training(self)
        self.undoing = Undoing(self)
        self._counter = QTimer(self, singleShot=True, interval=_COUNT_MILLISECONDS)
        self._counter.timeout.connect(self._count)
        self.jobs.failed.connect(self.notices.complain)
        self._count()
        self.suggesting.reload()

    @property
    def layers(self) -> tuple[Layer, ...]:
        return self.project.tagsets.layers()

    @property
    def tags(self) -> tuple[Tag, ...]:
        return self.project.tagsets.tags(self.layer) if self.layer else ()

    @property
    def spans(self) -> bool:
        return self.layer is not None and self.layer.kind is SPANS

    @property
    def model(self) -> ProjectModel | None:
        """The layer's active model once it is loaded and its kernels are warm."""
        return self.suggesting.model

    def read(self, ids: Sequence[int]) -> list[Annotated]:
        """Sentences on the chosen layer. If they can't be read, the user is told."""
        try:
            return self.project.views.annotated(self.layer, ids)
        except WorkbenchError as error:
            self.notices.complain(str(error))
            return []

    def choose_layer(self, layer_id: int | None) -> None:
        """An id that no layer has leaves the choice as it is, if that layer still exists."""
        before = self.layer
        self.layer = self._layer(layer_id, before.id if before else None)
        if (self.layer and self.layer.id) != (before and before.id):
            self.preferences.set("layer", self.layer.id if self.layer else 0)
            self.suggesting.forget()
            self.layer_changed.emit()
            self.suggesting.reload()
            self._count()

    def require_layer(self) -> Layer | None:
        """The chosen layer. If there is none, the user is asked to add one."""
        if self.layer is None:
            self.navigation.layer_wanted.emit()
        return self.layer

    def edit(self, action: Callable[P, Change], *args: P.args, **named: P.kwargs) -> Change | None:
        """Make a quick edit and announce it. If it is refused, say why and return `None`."""
        try:
            return self.announce(action(*args, **named))
        except WorkbenchError as error:
            self._refuse(str(error))
            return None

    def announce(self, change: Change) -> Change:
        """Tell every page of an edit that the caller has made, as a dialog does."""
        self.saved = True
        if change.tables:
            if change.of_tagsets:
                self.suggesting.follow_tagset()
                self.choose_layer(None)
            self.edited.emit(change)
            self.suggesting.follow_edit(change)
            self.training.follow_edit(change)
            self._follow_count(change)
        self.status_changed.emit()
        return change

    def long_edit(
        self,
        title: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[str], object] | None = None,
    ) -> Job:
        """Make an edit on a worker, with progress and Cancel. It is announced before `done`.

        `work` returns a `Change`, or a value that has one as its `change`, or `None`.
        """
        made: list[Any] = []
        refusals: list[str] = []

        def make(progress: Progress) -> None:
            made.append(work(progress))
            # Every page is about to need the outline, which is slow to read in a large corpus.
            with suppress(WorkbenchError):
                self.project.text.outline()

        def ended() -> None:
            self.saving -= 1
            self._counter.start()  # It may have counted while the edit was half made.
            if not made:
                # Pages may have read what has now been rolled back.
                saved = self.saved
                self.announce(Change(title, Place(), frozenset(), _EVERY_TABLE))
                self.saved = saved
            elif made[0] is not None:
                # Cancel can come too late, so this doesn't rest on the task's own `done`.
                self.announce(getattr(made[0], "change", made[0]))
            self.status_changed.emit()
            if made and done:
                done(made[0])
            for message in refusals:  # Last, since announcing takes a refusal off the screen.
                self._refuse(message)

        self.saving += 1
        self.status_changed.emit()
        return self.start(Task(make, failed=failed or refusals.append, ended=ended, title=title))

    def start(self, task: Task[Any]) -> Job:
        return self.jobs.start(task)

    def train(self, settings: Settings | None = None) -> None:
        """Train the chosen layer, by default as it was last trained, and then retag."""
        self.training.train(settings)

    def reload_models(self) -> None:
        """Call after choosing, renaming or deleting a model."""
        self.suggesting.reload()

    def close(self) -> None:
        for sender in (self, self.notices, self.navigation):
            sender.blockSignals(True)
        for timer in self.findChildren(QTimer):
            timer.stop()
        self.jobs.close()
        self.project.close()

    @Slot(object)
    def _choose_layer_of(self, place: Place) -> None:
        self.choose_layer(place.layer_id)

    def _layer(self, *wanted: int | None) -> Layer | None:
        by_id: dict[int | None, Layer] = {layer.id: layer for layer in self.layers}
        return next((by_id[id_] for id_ in (*wanted, *by_id) if id_ in by_id), None)

    def _refuse(self, message: str) -> None:
        self.saved = False
        self.status_changed.emit()
        self.notices.post(Notice(message, error=True, until_edit=True))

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
