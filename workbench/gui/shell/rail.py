"""The column of buttons that chooses a page."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame

from workbench.gui.commands import Command, CommandButton
from workbench.gui.widgets.boxes import column
from workbench.gui.widgets.text import set_role


class Rail(QFrame):
    def __init__(self, commands: Sequence[Command]) -> None:
        super().__init__()
        set_role(self, "rail")
        self.buttons = {each.title: CommandButton(each, each.title) for each in commands}
        width = max(map(self.fontMetrics().horizontalAdvance, self.buttons)) + 20
        for button in self.buttons.values():
            set_role(button, "page")
            button.setIconSize(QSize(22, 22))
            button.setFixedWidth(width)
        self.setLayout(column(*self.buttons.values(), None, margin=(6, 8), gap=4))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a low window the names give way, rather than be cut in half."""
        roomy = self.height() >= len(self.buttons) * (self.fontMetrics().height() + 42)
        style = Qt.ToolButtonStyle
        for button in self.buttons.values():
            button.setToolButtonStyle(
                style.ToolButtonTextUnderIcon if roomy else style.ToolButtonIconOnly
            )

    def refresh(self) -> None:
        for button in self.buttons.values():
            button.refresh()
