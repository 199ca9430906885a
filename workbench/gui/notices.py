"""What the window has to tell the user, short of asking for a decision."""

from collections.abc import Callable
from dataclasses import dataclass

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
