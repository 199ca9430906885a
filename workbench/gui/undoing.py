"""Undo and redo from the window."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QObject, Signal

from workbench.actions.editing import history
from workbench.corpus.errors import WorkbenchError
from workbench.gui.notices import Notice
from workbench.store.history import Change, LoggedEdit

if TYPE_CHECKING:
    from workbench.gui.workspace import Workspace


class Draft(Protocol):
    """Work that isn't in the project yet, and has steps of its own."""

    def next_step(self, back: bool) -> str:
        """The title of the step that `turn` would take back or make again, if there is one."""

    def turn(self, back: bool) -> None: ...


class Undoing(QObject):
    """`back` is true for undo and false for redo."""

    turned = Signal(str, object)
    """What was done, in words, and its `Place`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.draft: Draft | None = None
        """While a page shows a draft, its steps come before the project's."""

    def next_step(self, back: bool) -> str:
        if self.draft and (title := self.draft.next_step(back)):
            return title
        entry = None if self._workspace.saving else self._entry(back)
        return entry.title if entry else ""

    def turn(self, back: bool) -> None:
        if self.draft and self.draft.next_step(back):
            self.draft.turn(back)
        else:
            self._turn_project(back)

    def _turn_project(self, back: bool) -> None:
        workspace = self._workspace
        if (entry := self._entry(back)) is None:
            return
        action = partial(history.undo if back else history.redo, workspace.project)
        if entry.long:
            title = f"{'Undo' if back else 'Redo'}: {entry.title}"
            workspace.long_edit(title, partial(action, None), partial(self._show, back))
            return

        def quick() -> Change:
            if (change := action(workspace.model)) is None:
                raise WorkbenchError("There is nothing to undo or redo.")
            return change

        self._show(back, workspace.edit(quick))

    def offer(self, words: str, change: Change) -> None:
        """Tell of an edit that has removed something, with a button that takes it back."""
        entry = self._entry(True)

        def undo() -> None:
            if self._entry(True) == entry:
                self._turn_project(True)
            else:
                self._workspace.notices.say(
                    f"Other edits have followed {change.title}. Undo goes in order."
                )

        self._workspace.notices.post(Notice(words, ("Undo", undo), until_edit=True))

    def _entry(self, back: bool) -> LoggedEdit | None:
        log = self._workspace.project.history
        return log.next_undo() if back else log.next_redo()

    def _show(self, back: bool, change: Change | None) -> None:
        if change:
            self.turned.emit(f"{'Undone' if back else 'Redone'}: {change.title}", change.place)
