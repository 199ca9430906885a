"""Dialogs for a decision. They never block: the answer goes to a callback."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QWidget

from workbench.corpus.errors import WorkbenchError
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import Item, column
from workbench.gui.widgets.text import Label, menu_text, set_role


class Dialog(QDialog):
    """A dialog with a button that names its action, and Cancel. Show it with `open()`.

    If `decided` raises a `WorkbenchError`, the dialog stays open and shows the message.
    With no `decided`, the one button only closes it.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        *contents: Item,
        verb: str = "Close",
        decided: Callable[[], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self._decided = decided
        self.problem = Label(role="error", wrap=True)
        self.buttons = QDialogButtonBox()
        self.ok = self.buttons.addButton(menu_text(verb), QDialogButtonBox.ButtonRole.AcceptRole)
        set_role(self.ok, "primary")
        if decided:
            self.buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(*contents, self.problem, 4, self.buttons, margin=MARGIN + 4))
        self.problem.hide()
        self.ok.setDefault(True)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for listed in self.findChildren(QListWidget):
            listed.doItemsLayout()  # Its rows were measured before they had their padding.

    def accept(self) -> None:
        try:
            if self._decided:
                self._decided()
        except WorkbenchError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()


def confirm(
    parent: QWidget, question: str, consequence: str, verb: str, then: Callable[[], object]
) -> Dialog:
    words = Label(question, "heading", wrap=True), Label(consequence, "muted", wrap=True)
    dialog = Dialog(parent, verb, *words, verb=verb, decided=then)
    dialog.open()
    return dialog


def ask_text(
    parent: QWidget,
    title: str,
    prompt: str,
    text: str,
    verb: str,
    then: Callable[[str], object],
    *,
    select: bool = True,
) -> Dialog:
    field = QLineEdit(text)
    field.setAccessibleName(title)
    dialog = Dialog(
        parent,
        title,
        Label(prompt, wrap=True),
        field,
        verb=verb,
        decided=lambda: then(field.text()),
    )
    dialog.open()
    field.setFocus()
    if select:
        field.selectAll()
    return dialog
