"""The tokeniser's commands, and the line that says when rules have split text without spaces."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QFrame

from workbench.actions.editing.word_ends import first_without_words, next_to_mark
from workbench.gui.commands import Command, CommandButton
from workbench.gui.jobs import Task
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_CLOSED = "rules-warning-closed"


class TokeniserBar(QFrame):
    """It stands above every page until the text has words, or the user closes it.

    `cursor` gives the id of the sentence that the user is at, if any.
    """

    def __init__(self, workspace: Workspace, cursor: Callable[[], int | None]) -> None:
        super().__init__()
        set_role(self, "guide")
        self._workspace, self._state, self._cursor = workspace, workspace.tokeniser, cursor
        self._first: int | None = None
        self.line = ElidedLabel("This text has no spaces, so its tokens may not be words.")
        self.line.setToolTip(
            tooltip("Mark the word ends in a few sentences, and a tokeniser learns the rest.")
        )
        self.mark = button("Mark word ends…", lambda: self._mark(self._first), "link")
        self.split = button(
            "Split it with the tokeniser", lambda: self._state.split_again(), "link"
        )
        self.closer = CommandButton(Command("Close this warning", self._close, icon="close"))
        controls = self.split, self.mark, self.closer
        for control in controls:
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        title = Label("Split by rule", "warning")
        self.setLayout(row(title, (self.line, 1), *controls, margin=(MARGIN - 4, 3)))
        self.hide()
        workspace.edited.connect(self._follow_edit)
        self._state.changed.connect(lambda: self.split.setVisible(self._state.exists))
        self._look()

    def commands(self) -> list[Command]:
        state, text = self._state, self._workspace.project.text
        command = partial(
            Command, group="Text", submenu="Tokeniser", enabled=lambda: len(text.outline()) > 0
        )
        return [
            command("Mark word ends…", lambda: self._mark(self._cursor()), "Ctrl+Shift+W"),
            command("Learn a tokeniser and split the raw text again", state.learn),
            command("Forget the tokeniser", state.forget, enabled=lambda: state.exists),
        ]

    def _mark(self, sentence_id: int | None) -> None:
        from workbench.gui.tokeniser.dialog import WordEndsDialog

        project = self._workspace.project
        outline = project.text.outline()
        if outline.index(sentence_id or 0) is None:
            sentence_id = next_to_mark(project, None) or int(outline.ids[0])
        WordEndsDialog(self._workspace, sentence_id or 0).open()

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        if change.of_text or "original" in change.tables:
            self._look()

    def _look(self) -> None:
        workspace = self._workspace
        if not workspace.preferences.get(_CLOSED, False):
            work = partial(first_without_words, workspace.project)
            workspace.start(Task(work, self._show, failed=lambda _: None, key="unsplit text"))

    def _show(self, first: int | None) -> None:
        self._first = first
        self.split.setVisible(self._state.exists)
        self.setVisible(first is not None and not self._workspace.preferences.get(_CLOSED, False))

    def _close(self) -> None:
        self._workspace.preferences.set(_CLOSED, True)
        self.hide()
        self._workspace.notices.say("To mark word ends later, choose Tokeniser in the Text menu.")
