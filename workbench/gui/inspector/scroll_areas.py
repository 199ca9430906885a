"""Scroll areas whose contents keep their width, and columns that line up with those."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from workbench.gui.widgets.boxes import Item, column

_SCROLL_BAR = 12  # pixels, as in the style sheet


def beside_bar(*parts: Item) -> QVBoxLayout:
    """A column that leaves the room which scrolling views have for their bar."""
    made = column(*parts, gap=4)
    made.setContentsMargins(0, 0, _SCROLL_BAR, 0)
    return made


def scrolling(contents: QWidget) -> QScrollArea:
    """Its bar keeps its room when it isn't needed, so that the contents never change width."""
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    bar = area.verticalScrollBar()
    bar.setEnabled(False)
    bar.rangeChanged.connect(lambda _, most: bar.setEnabled(most > 0))
    area.setWidget(contents)
    return area
