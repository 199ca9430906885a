"""Rows, columns and panels with the theme's spacing."""

from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QSize, Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from workbench.gui.theme import GAP
from workbench.gui.widgets.text import set_role

Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
"""A widget or a layout, alone or with its stretch; a space in pixels; or `None`, which grows."""
Margin = int | tuple[int, int]
"""On all sides, or across and down."""

_DEEPEST = 8  # widgets within widgets, below the nearest whose size is fixed
_Box = TypeVar("_Box", bound=QBoxLayout)


def row(*items: Item, margin: Margin = 0, gap: int = GAP) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, margin, gap)


def column(*items: Item, margin: Margin = 0, gap: int = GAP) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, gap)


def panel(layout: QLayout, role: str = "") -> QFrame:
    """A widget around a layout. The roles are surface, panel, card, bar and strip."""
    frame = QFrame()
    frame.setLayout(layout)
    set_role(frame, role)
    return frame


def settle_layouts() -> None:
    """Give widgets that have just changed size their room, before any of them is painted.

    Qt takes a turn of the event loop for each level of nesting, and they overlap meanwhile.
    """
    for _ in range(_DEEPEST):
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


class Steady(QWidget):
    """As tall as its contents need. Those around it are laid out again only if that changes.

    Otherwise each new text in a label would lay out every widget that the label is in.
    """

    def __init__(self, contents: QWidget) -> None:
        super().__init__()
        self._contents = contents
        contents.setParent(self)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            contents, width = self._contents, self.width()
            wrapped = contents.heightForWidth(width)
            height = wrapped if wrapped >= 0 else contents.sizeHint().height()
            contents.resize(width, height)
            self.setFixedHeight(height)
        return super().event(event)


class Roomy(QScrollArea):
    """A scroll area that its contents fill, down to a least size in lines and letters."""

    def __init__(self, contents: QWidget, lines: int, letters: int = 0) -> None:
        super().__init__()
        self._contents, self._lines, self._letters = contents, lines, letters
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(contents)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            letter, layout = self.fontMetrics().size(0, "n"), self._contents.layout()
            # Margins and buttons don't shrink with the font, so lines alone may be too little.
            height = max(
                self._lines * letter.height(), layout.minimumSize().height() if layout else 0
            )
            least = QSize(self._letters * letter.width(), height)
            self._contents.resize(self.viewport().size().expandedTo(least))
        return super().viewportEvent(event)


def _filled(box: _Box, items: tuple[Item, ...], margin: Margin, gap: int) -> _Box:
    across, down = (margin, margin) if isinstance(margin, int) else margin
    box.setContentsMargins(across, down, across, down)
    box.setSpacing(gap)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            box.addStretch(1)
        elif isinstance(part, int):
            box.addSpacing(part)
        elif isinstance(part, QLayout):
            box.addLayout(part, stretch)
        else:
            box.addWidget(part, stretch)
    return box
