"""Undo and redo from the window."""

from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, Signal

from workbench.actions.editing import history
from workbench.corpus.errors import WorkbenchError
from workbench.gui.context import ProjectContext
from workbench.gui.notices import Notice
from workbench.gui.suggesting import Suggesting
from workbench.store.history import Change, LoggedEdit


class UndoableDraft(Protocol):
    """Work that isn't in the project yet, and has steps of its own."""

    def next_step(self, back: bool) -> str:
        """The title of the step that `turn` would take back or make again, if there is one."""

    def turn(self, back: bool) -> None: ...


class Undoing(QObject):
    """Takes steps back and makes them again. `back` is true for undo and false for redo."""

    turned = Signal(str, object)
    """What was done, in words, and its `Place`."""

    def __init__(self, context: ProjectContext, suggesting: Suggesting) -> None:
        super().__init__(context)
        self._context, self._suggesting = context, suggesting
        self.draft: UndoableDraft | None = None
        """While a page shows a draft, its steps come before the project's."""

    def next_step(self, back: bool) -> str:
        if self.draft and (title := self.draft.next_step(back)):
            return title
        entry = None if self._context.saving else self._entry(back)
        return entry.title if entry else ""

    def turn(self, back: bool) -> None:
        if self.draft and self.draft.next_step(back):
            self.draft.turn(back)
        else:
            self._turn_project(back)

    def _turn_project(self, back: bool) -> None:
        context = self._context
        if (entry := self._entry(back)) is None:
            return
        action = partial(history.undo if back else history.redo, context.project)
        if entry.long:
            title = f"{'Undo' if back else 'Redo'}: {entry.title}"
            context.long_edit(title, partial(action, None), partial(self._show, back))
            return

        def quick() -> Change:
            if (change := action(self._suggesting.models)) is None:
                raise WorkbenchError("There is nothing to undo or redo.")
            return change

        self._show(back, context.edit(quick))

    def offer(self, words: str, change: Change) -> None:
        """Tell of an edit that has removed something, with a button that takes it back."""
        entry = self._entry(True)

        def undo() -> None:
            if self._entry(True) == entry:
                self._turn_project(True)
            else:
                self._context.notices.say(
                    f"Other edits have followed {change.title}. Undo goes in order."
                )

        self._context.notices.post(Notice(words, ("Undo", undo), until_edit=True))

    def _entry(self, back: bool) -> LoggedEdit | None:
        log = self._context.project.history
        return log.next_undo() if back else log.next_redo()

    def _show(self, back: bool, change: Change | None) -> None:
        if change:
            self.turned.emit(f"{'Undone' if back else 'Redone'}: {change.title}", change.place)
