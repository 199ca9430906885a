"""What a panel shows when it has nothing to show."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QToolButton, QWidget

from workbench.gui.theme import MARGIN, icon
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.text import Label, button, menu_text


class EmptyState(QWidget):
    """Says why the panel is empty and what to do next, with a button that does it."""

    def __init__(
        self,
        icon_name: str,
        title: str = "",
        advice: str = "",
        action: tuple[str, Callable[[], object]] | None = None,
    ) -> None:
        super().__init__()
        picture = QToolButton()
        picture.setIcon(icon(icon_name, "faint"))
        picture.setIconSize(QSize(44, 44))
        picture.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        picture.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        picture.setAccessibleName("Illustration")
        self.title = Label(role="heading", wrap=True)
        self.advice = Label(role="muted", wrap=True)
        self.button = button("", self._act, "primary")
        for label in (self.title, self.advice):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        words = column(self.title, self.advice)
        self.setLayout(
            column(
                None,
                row(None, picture, None),
                row(None, (words, 6), None),
                4,
                row(None, self.button, None),
                None,
                margin=MARGIN,
            )
        )
        self.say(title, advice, action)

    def say(
        self, title: str, advice: str = "", action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        self.title.setText(title)
        self.advice.setText(advice)
        self._action = action
        self.button.setVisible(action is not None)
        self.button.setText(menu_text(action[0]) if action else "")

    def _act(self) -> None:
        if self._action:
            self._action[1]()
