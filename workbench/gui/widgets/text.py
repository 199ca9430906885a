"""Labels and tooltips that never take a user's text for markup."""

import html
from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from workbench.gui.theme import icon

TextRole = Literal[
    "", "title", "subtitle", "heading", "muted", "accent", "good", "warning", "error"
]


def set_role(widget: QWidget, role: str) -> None:
    """Choose one of the looks in the style sheet."""
    if widget.property("role") == role:
        return
    widget.setProperty("role", role)
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(text: str) -> str:
    """Markup for `setToolTip` or `ToolTipRole` that shows `text` as it is."""
    if not text:
        return ""
    wrap = "pre-wrap" if len(text) > 60 else "pre"
    return f'<p style="white-space:{wrap}">{html.escape(text[:2000])}</p>'


def menu_text(text: str) -> str:
    """Text for a menu item, a button or a tab, where `&` would mark a mnemonic."""
    return text.replace("&", "&&").replace("\t", " ")


class Label(QLabel):
    def __init__(self, text: str = "", role: TextRole = "", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        set_role(self, role)


class ElidedLabel(Label):
    """One line that is cut short rather than widen its window."""

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), text)


class Button(QPushButton):
    """A button that Enter presses when it has the focus, as Space does."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(
    text: str,
    clicked: Callable[[], object],
    role: Literal["", "primary", "link"] = "",
    icon_name: str = "",
) -> QPushButton:
    made = Button(menu_text(text))
    made.setAutoDefault(False)
    set_role(made, role)
    if icon_name:
        made.setIcon(icon(icon_name, "on_accent" if role == "primary" else "muted"))
    made.clicked.connect(lambda: clicked())
    return made
