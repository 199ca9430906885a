"""The object through which long work reports, and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass

from workbench.corpus.errors import Cancelled


@dataclass(frozen=True, slots=True)
class Stage:
    """What is going on, and how far along it is. A total of 0 means that the end isn't known."""

    title: str
    done: int = 0
    total: int = 0


@dataclass(frozen=True, slots=True)
class Step:
    """One pass or iteration of training: a point on the live plot."""

    number: int
    loss: float
    seconds: float
    held_out: float | None = None
    """Accuracy, or entity F1 on a span layer, from 0 to 1."""


class Progress:
    """Passes reports to a listener, on the thread that does the work. Any thread may cancel.

    `pause` is called at every check, and may hold the work up for something more urgent.
    """

    def __init__(
        self,
        listener: Callable[[Stage | Step], None] | None = None,
        pause: Callable[[], None] | None = None,
    ) -> None:
        self._listener = listener
        self.pause = pause
        self.flag = bytearray(1)
        """Set to 1 by Cancel. Compiled loops, which can't call `check`, watch it."""

    @property
    def cancelled(self) -> bool:
        return bool(self.flag[0])

    def cancel(self) -> None:
        self.flag[0] = 1

    def check(self) -> None:
        """Raise `Cancelled` if the work should stop."""
        if self.pause is not None:
            self.pause()
        if self.flag[0]:
            raise Cancelled

    def stage(self, title: str, done: int = 0, total: int = 0) -> None:
        self.report(Stage(title, done, total))

    def report(self, update: Stage | Step) -> None:
        self.check()
        if self._listener is not None:
            self._listener(update)

    def silent(self) -> "Progress":
        """For a part of the work whose reports would only confuse. It is cancelled with this."""
        part = Progress(pause=self.pause)
        part.flag = self.flag
        return part
