"""Work that makes the next key quicker, done in short steps while the user reads."""

from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer, Slot

from workbench.gui.jobs import Jobs, answering_key

_TURNS = 3  # of the event loop, in which what has just changed is painted
_JOB_MILLISECONDS = 20  # between looks at whether the jobs have ended
_ENDED = object()


class IdleWork(QObject):
    """Advances a generator on the window's thread. A key can come between any two of its steps."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.after: IdleWork | None = None
        """More urgent work, for which this waits."""
        self._steps: Iterator[object] = iter(())
        self._turns = 0
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._step)

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def start(self, steps: Iterator[object]) -> None:
        """In place of any steps that are left."""
        self._steps, self._turns = steps, _TURNS
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    @Slot()
    def _step(self) -> None:
        # Sharing the GIL with a job would make a step long enough to hold up a key.
        busy = Jobs.running_anywhere > 0
        if busy != bool(self._timer.interval()):
            self._timer.setInterval(_JOB_MILLISECONDS if busy else 0)
        if busy or answering_key() or (self.after and self.after.running):
            self._turns = 1
        elif self._turns:
            self._turns -= 1
        elif next(self._steps, _ENDED) is _ENDED:
            self._timer.stop()
