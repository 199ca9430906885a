"""The strip that shows long work: its progress, the live plot of training, and Cancel."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal, Slot
from PySide6.QtWidgets import QFrame, QProgressBar

from workbench.corpus.progress import Stage, Step
from workbench.gui.jobs import Job, Jobs
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role

if TYPE_CHECKING:
    from workbench.gui.shell.training_plot import TrainingPlot

_QUICK_MILLISECONDS = 200
_LINGER_MILLISECONDS = 8000


def _in_words(stage: Stage) -> str:
    """One that counts megabytes is given its numbers."""
    what, _, unit = stage.title.removesuffix(")").rpartition(" (")
    if unit != "MB":
        return stage.title
    return f"{what}: {stage.done:,} of {stage.total:,} {unit}" if stage.total else what


class JobStrip(QFrame):
    """Follows the newest job that has a title. One that has a summary stays for a moment."""

    toggled = Signal(bool)
    """It has been shown or hidden."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        set_role(self, "strip")
        self._jobs = jobs
        self._job: Job | None = None
        self._steps: dict[Job, list[Step]] = {}
        self.title = ElidedLabel(role="heading")
        self.detail = Label(role="muted", wrap=True)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.plot: TrainingPlot | None = None
        self.cancel = button("Cancel", self._cancel)
        self.cancel.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        words = column(None, self.title, self.detail, 2, self.bar, None, gap=2)
        self._row = row((words, 2), self.cancel, margin=(MARGIN, 8), gap=MARGIN)
        self.setLayout(self._row)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(lambda: self.setVisible(self._job is not None))
        jobs.started.connect(self._follow)
        jobs.finished.connect(self._follow)
        jobs.reported.connect(self._report)
        self.hide()

    def setVisible(self, visible: bool) -> None:
        super().setVisible(visible)
        self.toggled.emit(visible)

    @Slot()
    def _follow(self) -> None:
        live = [job for job in self._jobs.running if job.task.title and not job.progress.cancelled]
        newest, before = live[-1] if live else None, self._job
        if newest is before:
            return
        self._job = newest
        self._steps = {job: self._steps.get(job, []) for job in live}
        self.bar.setVisible(newest is not None)
        self.cancel.setText("Cancel" if newest else "Hide")
        if newest:
            self.title.setText(newest.task.title)
            self.detail.setText("")
            self.bar.setRange(0, 0)
            self._plot(self._steps[newest])
            self._timer.start(_QUICK_MILLISECONDS)
        elif before and before.task.summary and not (before.progress.cancelled or before.error):
            self.title.setText(f"{before.task.title}: done")
            self.detail.setText(before.task.summary(before.result))
            self.show()
            self._timer.start(_LINGER_MILLISECONDS)
        else:
            self.hide()

    @Slot(object, object)
    def _report(self, job: Job, update: Stage | Step) -> None:
        if isinstance(update, Step) and job in self._steps:
            self._steps[job].append(update)
        if job is not self._job:
            return
        if isinstance(update, Step):
            self.title.setText(f"{job.task.title}, pass {update.number}")
            self._plot(self._steps[job])
            self.show()
        else:
            self.detail.setText("" if update.title == job.task.title else _in_words(update))
            self.bar.setRange(0, 1000 if update.total else 0)
            self.bar.setValue(1000 * update.done // max(update.total, 1))

    def _plot(self, steps: Sequence[Step]) -> None:
        if steps and self.plot is None:
            # Not before it is needed: the window opens sooner without pyqtgraph.
            from workbench.gui.shell.training_plot import TrainingPlot

            self.plot = TrainingPlot()
            self._row.insertWidget(1, self.plot, 3)
        if self.plot is not None:
            self.plot.show_steps(steps)

    def _cancel(self) -> None:
        if self._job:
            self._job.cancel()
            self._follow()
        else:
            self.hide()
