"""The dialog in which a person marks the word ends of one sentence after another."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QScrollArea

from workbench.actions.editing.word_ends import mark_word_ends, next_to_mark, word_ends
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import counted
from workbench.gui.commands import Command, Keys
from workbench.gui.theme import MARGIN
from workbench.gui.tokeniser.word_ends_view import WordEndsView
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.text import Label, button, set_role, tooltip
from workbench.gui.workspace import Workspace

_KEYS = (
    "Type the length of each word in turn, 1 to 9. Or move with the arrows, and press Space to "
    "split or join there; a click does the same. Backspace goes back a word."
)


class WordEndsDialog(QDialog):
    """Each sentence that is kept is one undo step. Show it with `open()`."""

    def __init__(self, workspace: Workspace, sentence_id: int) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Mark word ends")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._workspace = workspace
        self.sentence_id = sentence_id
        self._earlier: list[int] = []
        self._kept: set[int] = set()
        self.heading, self.count = Label(role="heading"), Label(role="muted")
        self.remark = Label(wrap=True)
        self.view = WordEndsView()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(self.view)
        self.view.moved.connect(lambda at: scroller.ensureVisible(at.x(), at.y(), 0, 40))
        commands = [
            Command("Previous", self._back, "PgUp", enabled=lambda: bool(self._earlier)),
            Command("Skip", self._next, "PgDown"),
            Command(
                "Keep and go on", self._keep_and_go_on, "Return", within=self.view, repeats=False
            ),
            Command("Learn and split the rest", self._learn, "Ctrl+Return Ctrl+Enter"),
        ]
        Keys(self, commands)
        self.back, skip, keep, learn = (button(c.title, c.trigger) for c in commands)
        close = button("Close", self.reject)
        for control, command in zip((self.back, skip, keep, learn), commands, strict=True):
            control.setToolTip(tooltip(command.shown_keys))
        for control in (self.back, skip, keep, learn, close):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        set_role(keep, "primary")
        keeps, learns = (command.shown_keys for command in commands[2:])
        ending = f"{keeps} keeps the sentence. After ten or so, {learns} learns from them."
        self.setLayout(
            column(
                row((self.heading, 1), self.count),
                (scroller, 1),
                Label(f"{_KEYS} {ending}", "muted", wrap=True),
                self.remark,
                4,
                row(self.back, skip, (Label(), 1), keep, learn, close),
                margin=MARGIN + 4,
            )
        )
        self.resize(min(900, workspace.window.width() - 80), min(400, workspace.window.height()))
        self._show(sentence_id)

    def _show(self, sentence_id: int) -> None:
        project = self._workspace.project
        self.sentence_id, shown = sentence_id, word_ends(project, sentence_id)
        self.view.show_sentence(shown)
        outline = project.text.outline()
        number = f"Sentence {(outline.index(sentence_id) or 0) + 1:,} of {len(outline):,}"
        self.heading.setText(number + ", marked" * shown.confirmed)
        self.count.setText(f"{counted(len(self._kept), 'sentence')} kept" if self._kept else "")
        self.back.setEnabled(bool(self._earlier))
        gold = "This sentence has gold. Tokens that are joined keep a tag only if they agree on it."
        self._say(gold if shown.has_gold else "", "warning")
        self.view.setFocus()

    def _say(self, text: str, role: str) -> None:
        self.remark.setText(text)
        self.remark.setVisible(bool(text))
        set_role(self.remark, role)

    def _keep(self) -> bool:
        workspace = self._workspace
        try:
            marked = workspace.project, self.sentence_id, self.view.ends
            workspace.announce(mark_word_ends(*marked, workspace.models))
        except WorkbenchError as error:
            self._say(str(error), "error")
            return False
        self._kept.add(self.sentence_id)
        return True

    def _keep_and_go_on(self) -> None:
        if self._keep():
            self._show(self.sentence_id)
            self._next()

    def _next(self) -> None:
        if (following := next_to_mark(self._workspace.project, self.sentence_id)) is None:
            self._say("No later sentence is raw text without gold or repairs.", "muted")
        else:
            self._earlier.append(self.sentence_id)
            self._show(following)

    def _back(self) -> None:
        self._show(self._earlier.pop())

    def _learn(self) -> None:
        if not self.view.edited or self._keep():
            self.accept()
            self._workspace.tokeniser.learn()
