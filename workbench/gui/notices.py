"""What the window has to tell the user, short of asking for a decision."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal, Slot

Action = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""


@dataclass(frozen=True, slots=True)
class Notice:
    text: str
    action: Action | None = None
    error: bool = False
    lasting: bool = False
    """It stays until it is closed or replaced. So does every error."""
    until_edit: bool = False
    """The next edit makes it untrue."""


class Notices(QObject):
    """Where any part of the window posts a notice. The notice bar shows them."""

    posted = Signal(object)

    def post(self, notice: Notice) -> None:
        self.posted.emit(notice)

    def say(self, text: str, action: Action | None = None, *, lasting: bool = False) -> None:
        self.post(Notice(text, action, lasting=lasting))

    @Slot(str)
    def complain(self, text: str) -> None:
        self.post(Notice(text, error=True))
