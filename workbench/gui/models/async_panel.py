"""A panel whose contents are worked out on a thread."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QProgressBar, QStackedWidget, QWidget

from workbench.corpus.progress import Progress, Stage, Step
from workbench.gui.jobs import Job, Task
from workbench.gui.notices import Action
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.text import Label, button
from workbench.gui.workspace import Workspace

_PROGRESS_AFTER_MILLISECONDS = 250


@dataclass(frozen=True, slots=True)
class Unusable:
    """In place of a result: the model can't be read."""

    message: str


class AsyncPanel(QStackedWidget):
    """Shows the contents, or the progress of the work, or why there is nothing.

    When something else is wanted, the work is cancelled and the contents go at once. When it is
    only a newer version of the same thing, they stay until the new result is there, and running
    work is left to finish first: otherwise Keep learning could put a result off for ever.

    `present(result, again)` fills the contents; `again` says that they were already on show.
    `main` is the part of them that takes the focus.
    """

    def __init__(
        self,
        workspace: Workspace,
        contents: QWidget,
        main: QWidget,
        present: Callable[[Any, bool], object],
        icon_name: str,
        failure: str,
    ) -> None:
        super().__init__()
        self._workspace, self._present, self._failure = workspace, present, failure
        self.contents, self.empty = contents, EmptyState(icon_name)
        # A focus proxy would make Tab skip the other controls of the contents.
        self._focus = {contents: main, self.empty: self.empty.button}
        self.remedy: Action | None = None
        """Offered with the message when the work is refused."""
        self.outlives_view = False
        self._stage = Label(role="muted")
        self._stage.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress")
        self._bar.setFixedWidth(240)
        self.cancel = button("Cancel", self._give_up)
        rows = self._stage, row(None, self._bar, None), 4, row(None, self.cancel, None)
        self._progress = panel(column(*rows))
        self._waiting = panel(column(None, self._progress, None))
        for page in (self._waiting, contents, self.empty):
            self.addWidget(page)
        self._patience = QTimer(self, singleShot=True, interval=_PROGRESS_AFTER_MILLISECONDS)
        self._patience.timeout.connect(self._progress.show)
        self._identity: Hashable = None
        self._version: Hashable = None
        self._work: Callable[[Progress], Any] | None = None
        self._job: Job | None = None
        self._outdated = self._given_up = False

    @property
    def ready(self) -> bool:
        return self.currentWidget() is self.contents

    @property
    def busy(self) -> bool:
        return self._job is not None

    def want(self, identity: Hashable, version: Hashable, work: Callable[[Progress], Any]) -> None:
        self._work = work
        self._outdated |= version != self._version
        self._version = version
        if identity != self._identity:
            self._identity = identity
            self._start_afresh()
        elif self._outdated and not self.busy and not self._given_up:
            self._start()

    def say(self, title: str, advice: str = "", action: Action | None = None) -> None:
        """Show this in place of the contents, until something is wanted."""
        self._stop()
        self._identity = None
        self._explain(title, advice, action)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.busy and not self.outlives_view and not event.spontaneous():
            self._stop()
            self._outdated = True

    def _start_afresh(self) -> None:
        self._stop()
        self._given_up = False
        self._progress.hide()
        self._report(Stage("Working"))
        self._turn_to(self._waiting)
        self._patience.start()
        self._start()

    def _start(self) -> None:
        assert self._work is not None
        self._outdated = False
        done, failed = partial(self._end, self._done), partial(self._end, self._refused)
        task = Task(self._work, done, failed, self._report, self._check_for_fault)
        self._job = self._workspace.start(task)

    def _stop(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job = None

    def _give_up(self) -> None:
        self._stop()
        self._given_up = True
        self._explain("Cancelled", "", ("Start again", self._start_afresh))

    def _end(self, deliver: Callable[[Any], None], result: Any) -> None:
        self._job = None
        if not self._outdated or self.currentWidget() is self._waiting:
            deliver(result)
        if self._outdated:
            self._start()

    def _check_for_fault(self) -> None:
        """After an unexpected exception, which the window reports, nothing else is called."""
        if self._job is not None and self._job not in self._workspace.jobs.running:
            self._job = None
            self._explain(self._failure, "", ("Try again", self._start_afresh))

    def _done(self, result: Any) -> None:
        if isinstance(result, Unusable):
            self._explain("Train a new model", result.message, ("Train", self._workspace.train))
        elif result is not None:
            again = self.ready
            self._turn_to(self.contents)
            self._present(result, again)

    def _refused(self, message: str) -> None:
        self._explain(self._failure, message, self.remedy)

    def _explain(self, title: str, advice: str, action: Action | None) -> None:
        self.empty.say(title, advice, action)
        self._turn_to(self.empty)

    def _turn_to(self, page: QWidget) -> None:
        """The focus stays in this panel, if it was here."""
        focused = self.window().focusWidget()
        inside = focused is self or (focused is not None and self.isAncestorOf(focused))
        if page is not self.currentWidget():
            self.setCurrentWidget(page)
            if inside:
                self._focus.get(page, self).setFocus()

    def _report(self, update: Stage | Step) -> None:
        if isinstance(update, Stage):
            self._stage.setText(update.title)
            self._bar.setRange(0, 1000 if update.total else 0)
            self._bar.setValue(1000 * update.done // max(update.total, 1))
