"""Long work, run on threads and reported on the window's own."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal, Slot

from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.progress import Progress, Stage, Step
from workbench.gui.garbage import pause_collection, resume_collection

T = TypeVar("T")

_REPORT_SECONDS = 0.05
_KEY_SECONDS = 0.05
_KEY_TURNS = 3  # of the event loop: one paints the canvas, and the next the inspector


@dataclass(frozen=True, slots=True)
class Task(Generic[T]):
    """Long work and its callbacks, which run on the window's thread and never after a cancel."""

    work: Callable[[Progress], T]
    done: Callable[[T], object] | None = None
    failed: Callable[[str], object] | None = None
    """Gets the message of a `WorkbenchError`."""
    update: Callable[[Stage | Step], object] | None = None
    ended: Callable[[], object] | None = None
    """Runs last, however the work ended: also after a cancel, unless the project has closed."""
    key: str = ""
    """Starting a task cancels a running one that has the same key."""
    title: str = ""
    """Work that has a title is shown with its progress and a Cancel button."""
    summary: Callable[[T], str] | None = None
    """Words on the result, which then stay for a moment where the progress was."""


class _Key:
    """The key that the window is answering."""

    due = 0.0
    answered = threading.Event()


def give_way() -> None:
    """A key has been pressed, and workers are to wait until its result has been painted.

    Sharing the GIL with one of them would make that several times slower.
    """
    _Key.due, _Key.answered = time.monotonic() + _KEY_SECONDS, threading.Event()
    _after_turns(_KEY_TURNS, _Key.answered.set)


def answering_key() -> bool:
    """Whether a key has been pressed whose result is yet to be painted."""
    return not _Key.answered.is_set() and time.monotonic() < _Key.due


def _after_turns(turns: int, then: Callable[[], None]) -> None:
    QTimer.singleShot(0, partial(_after_turns, turns - 1, then) if turns > 1 else then)


def _wait_for_key() -> None:
    # The wait is bounded, because the key may be waiting for this worker, as closing does.
    if (left := _Key.due - time.monotonic()) > 0:
        _Key.answered.wait(left)


class Job(QThread):
    """A task that has been started."""

    reported = Signal(object, object)
    returned = Signal(object)

    def __init__(self, task: Task[Any], parent: QObject) -> None:
        super().__init__(parent)
        # LLVM compiles kernels here, and macOS gives a thread only half a megabyte.
        self.setStackSize(16 * 1024**2)
        self.task = task
        self.progress = Progress(self._report, _wait_for_key)
        self.result: Any = None
        self.error: Exception | None = None
        self._last_stage = (("", 0), 0.0)

    def cancel(self) -> None:
        self.progress.cancel()

    def run(self) -> None:
        try:
            self.result = self.task.work(self.progress)
        except Cancelled:
            self.cancel()
        except MemoryError:
            self.error = WorkbenchError(
                "There isn't enough memory for this. Close other programs, and try again."
            )
        except Exception as error:  # Raised again on the window's thread.
            self.error = error
        self.returned.emit(self)

    def _report(self, update: Stage | Step) -> None:
        if isinstance(update, Stage):
            last, since = self._last_stage
            if (update.title, update.total) == last and time.monotonic() - since < _REPORT_SECONDS:
                return
            self._last_stage = ((update.title, update.total), time.monotonic())
        self.reported.emit(self, update)


class Jobs(QObject):
    """The running jobs of a window or of a project.

    Python collects cycles on whichever thread happens to allocate, and destroying a widget on a
    worker crashes. So while any job runs, collection is off.
    """

    started = Signal(object)
    reported = Signal(object, object)
    finished = Signal(object)
    failed = Signal(str)
    """The message of a `WorkbenchError` that the task had no handler for."""

    running_anywhere = 0
    """How many jobs run, of all windows and projects."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._closed = False

    def start(self, task: Task[Any]) -> Job:
        job = Job(task, self)
        if self._closed:
            return job
        if task.key:
            self.cancel(task.key)
        job.reported.connect(self._pass_on)
        job.returned.connect(self._finish)
        self.running.append(job)
        Jobs.running_anywhere += 1
        pause_collection(job)
        job.start()
        self.started.emit(job)
        return job

    def busy(self, key: str) -> bool:
        return any(job.task.key == key and not job.progress.cancelled for job in self.running)

    def cancel(self, key: str) -> None:
        for job in self.running:
            if job.task.key == key:
                job.cancel()

    def close(self) -> None:
        """Cancel every job and wait for it. Nothing more is delivered or started."""
        self._closed = True
        for job in self.running:
            job.cancel()
        for job in list(self.running):
            self._retire(job)

    @Slot(object, object)
    def _pass_on(self, job: Job, update: Stage | Step) -> None:
        if job.progress.cancelled:
            return
        if job.task.update:
            job.task.update(update)
        self.reported.emit(job, update)

    @Slot(object)
    def _finish(self, job: Job) -> None:
        if job not in self.running:
            return
        self._retire(job)
        self.finished.emit(job)
        try:
            if not job.progress.cancelled:
                self._deliver(job)
        finally:
            job.result = None
            # A job is in a cycle with its progress, and would keep all that its task holds.
            task, job.task = job.task, replace(job.task, work=id, done=None, ended=None)
            if task.ended and not self._closed:
                task.ended()

    def _deliver(self, job: Job) -> None:
        if isinstance(job.error, WorkbenchError):
            (job.task.failed or self.failed.emit)(str(job.error))
        elif job.error is not None:
            raise job.error
        elif job.task.done:
            job.task.done(job.result)

    def _retire(self, job: Job) -> None:
        job.wait()
        self.running.remove(job)
        Jobs.running_anywhere -= 1
        job.deleteLater()
        resume_collection(job)
