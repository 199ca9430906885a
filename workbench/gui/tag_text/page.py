"""The Tag text page."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Slot
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QPlainTextEdit

from workbench.actions.editing.documents import add_sentences
from workbench.actions.editing.draft import DRAFT_MEMORY, Draft, encode_draft, remember_draft
from workbench.actions.editing.draft_words import DraftWords
from workbench.actions.modelling.list_suggestions import load_lists
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Layer
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.text_modes import TEXT_MODES
from workbench.corpus.text.words import SPLIT_BY_RULE
from workbench.corpus.wording import counted
from workbench.formats.written import as_written, needs_tokeniser
from workbench.gui.canvas.editor import Editor
from workbench.gui.commands import Command
from workbench.gui.jobs import Task
from workbench.gui.page import Page
from workbench.gui.tag_text.rows import DraftRows
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role, tooltip
from workbench.gui.workspace import Workspace

LONGEST_TEXT = 50_000
_TYPING_MILLISECONDS = 30
_KEEP_MILLISECONDS = 300
_ENCODE_MILLISECONDS = 150
_ENCODED_FIRST = 12  # sentences from the top of the view


class TagTextPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.field = QPlainTextEdit(placeholderText="Type or paste text here", tabChangesFocus=True)
        self.field.setAccessibleName("Text to tag")
        font = self.field.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        self.field.setFont(font)
        self.field.setFixedHeight(4 * self.field.fontMetrics().lineSpacing() + 20)
        self.mode = QComboBox()
        self.mode.setAccessibleName("How the text is split")
        for name, title in TEXT_MODES.items():
            self.mode.addItem(title, name)
        self.state = ElidedLabel(role="muted")
        self.add = button("Add to the corpus", self._add, icon_name="playlist-plus")
        self.add.setToolTip(
            tooltip("With the tags that you set or accepted. The rest are not gold.")
        )
        controls = row(self.mode, (self.state, 1), self.add)
        self.warning = Label(f"{SPLIT_BY_RULE}. See Text > Tokeniser.", "warning", wrap=True)
        self.warning.hide()
        head = panel(column(self.field, controls, self.warning, margin=(MARGIN - 4, 10)), "bar")
        self.draft, self._words = Draft(workspace.project), DraftWords()
        self.rows = DraftRows(workspace, self.draft, self._show)
        self.editor = Editor(workspace, self.rows, self.rows, head)
        self.canvas = self.editor.canvas
        controls.insertWidget(1, self.editor.switches)
        self.setLayout(column(self.editor))
        self.setFocusProxy(self.field)
        self.setTabOrder(self.field, self.canvas)
        self._ends: list[tuple[int, int, int]] = []
        self._problem = ""
        self._waits_to_be_kept = False
        self._styled_for = workspace.shown
        self.editor.restyle()
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._typing.timeout.connect(self._read)
        self._keeper = QTimer(self, singleShot=True, interval=_KEEP_MILLISECONDS)
        self._keeper.timeout.connect(self._keep)
        self._encoding = QTimer(self, singleShot=True, interval=_ENCODE_MILLISECONDS)
        self._encoding.timeout.connect(self._encode)
        self._remembered = self._recall()
        workspace.before_closing.append(self._keep_at_last)
        self.canvas.moved.connect(self._keeper.start)
        self.field.textChanged.connect(self._typing.start)
        self.field.cursorPositionChanged.connect(self._follow_caret)
        self.mode.currentIndexChanged.connect(self._read)
        workspace.tokeniser.changed.connect(self._read)
        self.refresh_on(workspace.shown_changed, workspace.models_changed, workspace.edited)
        workspace.layer_changed.connect(self._show_hints)
        for signal in (workspace.tiers_changed, workspace.edited):
            signal.connect(self._outdate)

    @property
    def reading(self) -> bool:
        """Whether something has been typed that the canvas doesn't show yet."""
        return self._typing.isActive()

    def commands(self) -> list[Command]:
        def doubt(title: str, step: int, keys: str) -> Command:
            def go() -> None:
                if not self.canvas.go_to_doubt(step, len(self.rows)):
                    self.canvas.focusNextPrevChild(step > 0)

            return Command(title, go, keys, "Go", self.editor.tagging.ready, self.canvas)

        return [
            Command(
                "Add the text to the corpus", self._add, "Ctrl+Return", "Text", self.add.isEnabled
            ),
            doubt("Next doubtful token", 1, "Tab"),
            doubt("Previous doubtful token", -1, "Shift+Tab"),
            *self.editor.commands(),
        ]

    def refresh(self) -> None:
        self._outdate()
        self._redraw()
        self._encoding.start()
        if self._has_lists(self.workspace.shown):
            work = partial(load_lists, self.workspace.project)
            self.workspace.start(Task(work, self._renew, key="load the lists for the draft"))

    def leave(self) -> None:
        if not self.workspace.project.closed:
            self._read()
            self._keep()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.workspace.undoing.draft = self.rows
        self.workspace.status_changed.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        self.workspace.undoing.draft = None
        if not self.workspace.project.closed:
            self.leave()
            self.workspace.status_changed.emit()

    @Slot()
    def _keep(self) -> None:
        """The text and its tags go into the project at each pause, so a crash doesn't lose them."""
        workspace, now = self.workspace, self._memory()
        self._keeper.stop()
        self._waits_to_be_kept = bool(workspace.saving) and now != self._remembered
        if workspace.saving:
            self._keeper.start()
        elif not self._problem and now != self._remembered:
            kept = workspace.edit(remember_draft, workspace.project, now)
            self._remembered = now if kept else self._remembered

    def _keep_at_last(self) -> None:
        """The project is closing, and an import or another long edit has been in the way."""
        if self._waits_to_be_kept and not self._problem:
            remember_draft(self.workspace.project, self._memory())

    def _memory(self) -> dict[str, object]:
        gold = {str(key): list(rows) for key, rows in self.draft.gold.items()}
        words = self._words.to_data() if self.draft.has_gold else []
        return {"text": self._text(), "mode": self.mode.currentData(), "gold": gold, "words": words}

    def _recall(self) -> dict[str, object]:
        saved = self.workspace.project.recall(DRAFT_MEMORY)
        if isinstance(saved, dict):
            self.field.setPlainText(str(saved.get("text", "")))
            self.mode.setCurrentIndex(max(self.mode.findData(str(saved.get("mode"))), 0))
            self._words.restore(saved.get("words"))
            self._read(recalling=True)
            self.draft.restore(saved.get("gold"))
            self.rows.forget()
            self._read()
        return self._memory()

    def _text(self) -> str:
        """As it was typed: `toPlainText` would turn no-break spaces into ordinary ones."""
        return self.field.document().toRawText().replace("\u2029", "\n")

    @Slot()
    def _outdate(self) -> None:
        """At once, since the next key may come before the page is refreshed."""
        self.rows.forget()
        # Even while hidden, the canvas is laid out when the text is read again.
        if self.isVisible() or self._styled_for != self.workspace.shown:
            self._styled_for = self.workspace.shown
            self.editor.restyle()

    @Slot()
    def _read(self, *, recalling: bool = False) -> None:
        self._typing.stop()
        text = self._text()
        try:
            sentences = self._split(text, recalling)
        except WorkbenchError as error:
            self._problem = str(error)
        else:
            self._problem = ""
            if self.draft.rewrite(sentences):
                self.rows.forget()
            self._ends, at = [], 0
            for number, written in enumerate(map(as_written, sentences)):
                at = text.find(written.text, at)
                ends = [token.end for token in written.tokens for _ in token.words]
                self._ends += [(at + end, number, index) for index, end in enumerate(ends)]
                at += len(written.text)
            self.warning.setVisible(any(map(needs_tokeniser, sentences)))
        self._redraw()
        self._follow_caret()
        self._keeper.start()
        self._encoding.start()

    def _split(self, text: str, recalling: bool) -> list[Sentence]:
        """Remembered tags belong to the remembered words, whatever the tokeniser is today."""
        if len(text) > LONGEST_TEXT:
            raise WorkbenchError(f"This is over {LONGEST_TEXT:,} characters. Import it as a file.")
        tokeniser = None if recalling else self.workspace.tokeniser.ready
        keep = recalling or self.draft.has_gold
        return self._words.split(text, self.mode.currentData(), tokeniser, keep)

    @Slot()
    def _encode(self, everything: bool = False) -> None:
        """On a worker, for models with an encoder: the sentences in sight, and then the rest."""
        workspace, top = self.workspace, self.canvas.top_row
        models, text = workspace.models, [sentence.tokens for sentence in self.draft.text]
        if workspace.project.closed or not (text and any(m.model.needs.encoder for m in models)):
            return

        def done(encoded: bool) -> None:
            self._renew(encoded)
            if not everything and len(text) > _ENCODED_FIRST:
                self._encode(everything=True)

        part = text if everything else text[top : top + _ENCODED_FIRST]
        workspace.start(Task(partial(encode_draft, models, part), done, key="encode the draft"))

    def _renew(self, outdated: bool) -> None:
        if outdated:
            self.rows.forget()
            self._redraw()

    def _has_lists(self, layers: Iterable[Layer | None]) -> bool:
        return any(self.workspace.project.lists.on(layer) for layer in layers if layer)

    @Slot()
    def _follow_caret(self) -> None:
        """The token at the caret is the one that is explained."""
        if self._ends and self.field.hasFocus() and not (self.reading or self._problem):
            # Qt counts UTF-16 units.
            units = self._text().encode("utf-16-le", "surrogatepass")
            before = units[: 2 * self.field.textCursor().position()]
            caret = len(before.decode("utf-16-le", "surrogatepass"))
            at = min(bisect_left(self._ends, (caret,)), len(self._ends) - 1)
            self.canvas.go(*self._ends[at][1:])

    def _show(self, row: int, token: int) -> None:
        self.canvas.go(row, token)
        self.canvas.mark(self.rows.sentence(row).id, [(self.canvas.tier, token)])

    def _redraw(self) -> None:
        workspace, count = self.workspace, len(self.rows)
        advice = "Its tags appear here as you type, and the panel on the right says why."
        listed = self._has_lists([workspace.layer])
        if workspace.model is None:
            first = (
                "The matches of your lists appear here." if listed else "You can tag it by hand."
            )
            advice = f"{first} Train a model to see it tagged as you type."
        self.editor.empty.say("Try any text", advice)
        state = counted(count, "sentence") if count else ""
        if count and workspace.model is None:
            state += f". Train a model to see {'more ' * listed}suggestions."
        self.state.setText(self._problem or state)
        self.state.setToolTip(tooltip(self._problem))
        set_role(self.state, "error" if self._problem else "muted")
        self.add.setEnabled(count > 0 and not self._problem)
        self.editor.redraw()
        self._show_hints()

    @Slot()
    def _show_hints(self) -> None:
        self.set_hints(f"Tab or click to correct · {self.editor.hints()}" if len(self.rows) else "")

    def _add(self) -> None:
        self._read()
        workspace, sentences = self.workspace, self.draft.sentences()
        if self._problem or not sentences:
            return
        if change := workspace.edit(add_sentences, workspace.project, sentences, workspace.models):
            with QSignalBlocker(self.field):
                self.field.selectAll()
                self.field.textCursor().removeSelectedText()
            self.leave()
            self.field.setFocus(Qt.FocusReason.OtherFocusReason)
            show = ("Show", lambda: workspace.navigation.go_to(change.place))
            workspace.notices.say(
                f"Added {counted(len(sentences), 'sentence')} to the corpus.", show
            )
