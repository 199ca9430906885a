"""An open project with the window's services for it: jobs, notices, and announced edits."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place
from workbench.gui.foot import FootTurns
from workbench.gui.jobs import Job, Jobs, Task
from workbench.gui.navigation import Navigation
from workbench.gui.notices import Notice, Notices
from workbench.gui.preferences import Preferences
from workbench.gui.warm_up import WarmUp
from workbench.store.history import Change
from workbench.store.project import Project

P = ParamSpec("P")
T = TypeVar("T")

_EVERY_TABLE = frozenset(("document", "sentence", "layer", "tag", "gold", "mark"))


class ProjectContext(QObject):
    """The half of `Workspace` that knows no layer. Suggesting, training and undo are built on it.

    Use it on the window's thread only. A job's `work` may use `project` and frozen values.
    """

    edited = Signal(object)
    """A `Change`, from an edit, an undo or a redo. Layers, tags and models are up to date."""
    long_edit_ended = Signal()
    models_changed = Signal()
    """A layer's loaded model is another, or its list of models has changed."""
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
        self.foot = FootTurns(self)
        self.notices = Notices(self)
        self.navigation = Navigation(self)
        self.saved = True
        """False while the last edit that was tried couldn't be made."""
        self.saving = 0
        """How many long edits are running."""
        self.before_closing: list[Callable[[], object]] = []
        """Last writes, which are made once every job has ended."""
        self.jobs.failed.connect(self.notices.complain)

    def read_layer(self, layer: Layer | None, ids: Sequence[int]) -> list[Annotated]:
        """Sentences on a layer. If they can't be read, the user is told."""
        try:
            return self.project.views.annotated(layer, ids)
        except WorkbenchError as error:
            self.notices.complain(str(error))
            return []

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
            self._follow(change)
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
            self.long_edit_ended.emit()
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

    def close(self) -> None:
        for sender in (self, self.notices, self.navigation):
            sender.blockSignals(True)
        for timer in self.findChildren(QTimer):
            timer.stop()
        self.jobs.close()
        try:
            for write in self.before_closing:
                write()
        finally:
            self.project.close()

    def _follow(self, change: Change) -> None:
        self.edited.emit(change)

    def _refuse(self, message: str) -> None:
        self.saved = False
        self.status_changed.emit()
        self.notices.post(Notice(message, error=True, until_edit=True))
