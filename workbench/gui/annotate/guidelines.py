"""The panel beside the canvas with the current layer's guidelines and pinned examples."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QUrl, Slot
from PySide6.QtGui import (
    QColor,
    QFont,
    QShowEvent,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QStackedWidget

from workbench.actions.editing import guidelines
from workbench.actions.editing.guidelines import PinnedExample
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command, CommandButton
from workbench.gui.theme import GAP, MARGIN, colours
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.markdown_view import MarkdownView
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.text import ElidedLabel, button, set_role
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_PROMPT = "Write in Markdown:\n\n# A heading\n- an item\n**bold**, *italic*"
_ADVICE = "Write down how this layer is tagged, and pin gold examples to its tags with Shift+F3."


class GuidelinesPanel(QFrame):
    """What is typed is saved when the field loses the focus."""

    def __init__(self, workspace: Workspace, canvas: Canvas) -> None:
        super().__init__()
        set_role(self, "panel")
        self._workspace, self._canvas = workspace, canvas
        self._examples: list[PinnedExample] = []
        self._edited: Layer | None = None
        self.title = ElidedLabel(role="heading")
        self.view, self.field = MarkdownView("Guidelines"), QPlainTextEdit(placeholderText=_PROMPT)
        self.field.setAccessibleName("Guidelines in Markdown")
        self.field.installEventFilter(self)
        set_role(self.view, "flat")
        self.empty = EmptyState("book-open-outline")
        self.empty.say("No guidelines yet", _ADVICE, ("Write them", self._switch))
        self.switch = button("Edit", self._switch, "link")
        self._body = QStackedWidget()
        for part in (self.view, self.field, self.empty):
            self._body.addWidget(part)
        close = CommandButton(Command("Close the guidelines", self.toggle, icon="close"))
        head = row((self.title, 1), self.switch, close, gap=2)
        self.setLayout(column(head, (self._body, 1), margin=(MARGIN - 4, GAP), gap=4))
        self.setMinimumWidth(200)
        self.view.anchorClicked.connect(self._follow_link)
        workspace.layer_changed.connect(self._show)
        workspace.edited.connect(self._follow_edit)
        self.setVisible(False)

    def commands(self) -> list[Command]:
        has_layer = partial(Command, enabled=lambda: self._workspace.layer is not None)
        return [
            has_layer("Guidelines", self.toggle, "F3", "View", checked=self.isVisible),
            has_layer("Pin as an example in the guidelines", self._pin, "Shift+F3", "Tag"),
            Command(
                "Finish editing the guidelines",
                self._switch,
                "Esc",
                "View",
                self.field.isVisible,
                self.field,
                occasional=True,
            ),
        ]

    def toggle(self) -> None:
        self.save()
        self.setVisible(not self.isVisible())
        self._canvas.setFocus()

    def save(self) -> bool:
        """Says whether nothing is left unsaved."""
        workspace, layer = self._workspace, self._edited
        if layer is None or not self.field.document().isModified() or workspace.project.closed:
            return True
        self.field.document().setModified(False)
        saved = workspace.edit(
            guidelines.set_guidelines, workspace.project, layer, self.field.toPlainText()
        )
        self.field.document().setModified(saved is None)
        return saved is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self.save()
        return False

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show()

    def _switch(self) -> None:
        layer = self._workspace.layer
        if self._edited is None and layer is not None:
            self._edited = layer
            self.field.setPlainText(guidelines.guidelines_of(self._workspace.project, layer))
            self._show()
            self.field.setFocus()
        elif self.save():
            self._edited = None
            self._canvas.setFocus()
            self._show()

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        if change.of_tagsets or not change.sentence_ids.isdisjoint(
            example.sentence_id for example in self._examples
        ):
            self._show()

    @Slot()
    def _show(self) -> None:
        project, layer = self._workspace.project, self._edited or self._workspace.layer
        if not self.isVisible() or layer is None:
            return
        self.title.setText(f"Guidelines for {layer.name}")
        self.switch.setText("Done" if self._edited else "Edit")
        text = guidelines.guidelines_of(project, layer)
        if self._edited:
            if (
                not self.field.document().isModified()
                and text.strip() != self.field.toPlainText().strip()
            ):
                self.field.setPlainText(text)  # An undo has changed them.
            self._body.setCurrentWidget(self.field)
            return
        order = {tag.name: at for at, tag in enumerate(self._workspace.tags)}
        pinned = guidelines.pinned_examples(project, layer)
        self._examples = sorted(pinned, key=lambda each: (order.get(each.label, -1), each.label))
        scrolled = self.view.verticalScrollBar().value()
        self._write_examples(self.view.show_markdown(text), layer)
        self.view.verticalScrollBar().setValue(scrolled)
        self._body.setCurrentWidget(self.view if text or pinned else self.empty)

    def _write_examples(self, cursor: QTextCursor, layer: Layer) -> None:
        theme, last = colours(), None
        descriptions = {tag.name: tag.description for tag in self._workspace.tags}

        def write(text: str, ink: str, link: str = "", *, bold: bool = False) -> None:
            style = QTextCharFormat()
            style.setForeground(QColor(ink))
            style.setFontWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
            style.setAnchor(bool(link))
            style.setAnchorHref(link)
            cursor.insertText(text, style)

        def paragraph(space: int) -> None:
            style = QTextBlockFormat()
            style.setTopMargin(space)
            if cursor.position():
                cursor.insertBlock(style, QTextCharFormat())

        for number, example in enumerate(self._examples):
            if example.label != last:
                last = example.label
                paragraph(2 * GAP)
                write(layer.kind.spoken_label(last), theme.ink, bold=True)
                write(f"  {descriptions.get(last, '')}", theme.muted)
            place, changed = guidelines.place_of(self._workspace.project, layer, example)
            paragraph(4)
            write(f"{example.before} ".lstrip(), theme.ink)
            link = f"go:{number}" if place else ""
            write(example.words, theme.accent if place else theme.ink, link, bold=True)
            write(f" {example.after} ", theme.ink)
            write(" (now tagged otherwise) " * changed, theme.doubt)
            write(" ·\u00a0", theme.muted)
            write("unpin", theme.muted, f"unpin:{number}")

    @Slot(QUrl)
    def _follow_link(self, link: QUrl) -> None:
        workspace, example = self._workspace, self._examples[int(link.path())]
        if (layer := workspace.layer) is None:
            return
        if link.scheme() == "unpin":
            workspace.edit(guidelines.unpin, workspace.project, layer, example)
        elif place := guidelines.place_of(workspace.project, layer, example)[0]:
            workspace.navigation.go_to(place)

    def _pin(self) -> None:
        workspace, sentence = self._workspace, self._canvas.sentence
        if (layer := workspace.layer) is None or sentence is None:
            return

        def pin(example: PinnedExample) -> None:
            if workspace.edit(guidelines.pin, workspace.project, layer, example):
                self.setVisible(True)

        examples = guidelines.examples_at(layer, sentence, self._canvas.token)
        if not examples:
            workspace.notices.say(
                "Only gold can be pinned. Tag this word or accept its suggestion."
            )
        elif len(examples) == 1:
            pin(examples[0])
        else:
            choices = [Choice(e.label, partial(pin, e), quoted(e.words)) for e in examples]
            Picker(self._canvas, "An example of", partial(matching, choices))
