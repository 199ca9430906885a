"""A button that looks like a drop-down list, for choices that a combo box can't show."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QToolButton

from workbench.gui.theme import icon
from workbench.gui.widgets.text import menu_text, set_role

_LONGEST = 200


class Chooser(QToolButton):
    def __init__(self, name: str) -> None:
        super().__init__()
        set_role(self, "chooser")
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._arrow = icon("chevron-down")

    def show_choice(self, text: str) -> None:
        short = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _LONGEST)
        self.setText(menu_text(short))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            self._arrow.paint(painter, QRect(self.width() - 22, self.height() // 2 - 9, 18, 18))
