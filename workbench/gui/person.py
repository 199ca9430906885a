"""Asking for the user's name, which is recorded with the gold that they set."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from workbench.actions.editing.origins import set_own_name
from workbench.corpus.people import current_person
from workbench.gui.widgets.dialogs import ask_text
from workbench.store.project import Project

_PROMPT = (
    "Your name is saved with each value that you tag, so that a team can see who did what. "
    "Any name will do, such as your initials. It goes only where your project files go."
)


def ask_name(
    parent: QWidget,
    project: Project | None,
    then: Callable[[], object] | None = None,
    suggestion: str = "",
) -> None:
    def take(typed: str) -> None:
        set_own_name(project, typed)
        if then:
            then()

    ask_text(
        parent, "Your name", _PROMPT, current_person().name or suggestion, "Use this name", take
    )


def with_name(
    parent: QWidget, project: Project | None, then: Callable[[], object], suggestion: str = ""
) -> None:
    """Go on at once if the user has a name, and otherwise once they have given one."""
    if current_person().name:
        then()
    else:
        ask_name(parent, project, then, suggestion)
