"""A dialog that stays open while its work runs, to show the progress and what came of it."""

from collections.abc import Sequence

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QProgressBar, QWidget

from workbench.corpus.progress import Stage, Step
from workbench.gui.jobs import Job
from workbench.gui.widgets.boxes import column, panel
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import ElidedLabel, Label, set_role
from workbench.gui.workspace import Workspace

_STEPS = 1000


class WorkDialog(Dialog):
    """A dialog whose button calls `start`. Cancel then stops the job, and keeps the choices."""

    def __init__(self, workspace: Workspace, title: str, body: QWidget) -> None:
        self.workspace = workspace
        self.body = body
        self.job: Job | None = None
        self.closed = False
        self.stage = ElidedLabel(role="muted")
        self.bar = QProgressBar()
        self.bar.setAccessibleName("Progress")
        self._working = panel(column(self.stage, self.bar, gap=4))
        super().__init__(
            workspace.window, title, (body, 1), self._working, verb=title, decided=self.start
        )
        set_role(self.ok, "primary")  # Its text changes, and needs the room of bold type.
        self._working.hide()
        workspace.jobs.reported.connect(self._report)
        workspace.jobs.finished.connect(self._end)

    def start(self) -> None:
        """Start the work, and `follow` its job."""
        raise NotImplementedError

    def follow(self, job: Job) -> None:
        self.job = job
        self.complain("")
        self.stage.setText(job.task.title)
        self.bar.setRange(0, 0)
        self.setFocus()  # or it would pass to Cancel, and a second Enter would press that
        self._show_working(True)

    def complain(self, message: str) -> None:
        if not self.closed:
            self.problem.setText(message)
            self.problem.setVisible(bool(message))

    def conclude(self, summary: str, lead: str, notes: Sequence[str]) -> None:
        """Close. Notes are too long for a notice, so they get a dialog of their own."""
        if not self.closed:
            self.done(QDialog.DialogCode.Accepted)
        if notes:
            text = QPlainTextEdit("\n\n".join(notes), readOnly=True)
            text.setAccessibleName("Notes")
            text.setTabChangesFocus(True)
            words = Label(summary, "heading", wrap=True), Label(lead, "muted", wrap=True)
            report = Dialog(self.workspace.window, self.windowTitle(), *words, text)
            report.resize(560, 340)
            report.open()
            report.ok.setFocus()
        else:
            self.workspace.notices.say(summary)

    def accept(self) -> None:
        if self.job is None:
            self.start()

    def reject(self) -> None:
        if self.job is None or self.workspace.project.closed:
            super().reject()
        else:
            self.stage.setText("Cancelling…")
            self.job.cancel()

    def done(self, result: int) -> None:
        self.closed = True
        super().done(result)

    def _show_working(self, working: bool) -> None:
        self._working.setVisible(working)
        self.body.setEnabled(not working)
        self.ok.setEnabled(not working)
        if not working:
            self.ok.setFocus()

    @Slot(object, object)
    def _report(self, job: Job, update: Stage | Step) -> None:
        if job is self.job and isinstance(update, Stage):
            self.stage.setText(update.title)
            self.bar.setRange(0, _STEPS if update.total else 0)
            self.bar.setValue(update.done * _STEPS // max(update.total, 1))

    @Slot(object)
    def _end(self, job: Job) -> None:
        if job is self.job:
            self.job = None
            self._show_working(False)
