"""A pyqtgraph plot that follows the theme."""

import html

import pyqtgraph
from PySide6.QtCore import QEvent

from workbench.gui.theme import colours


class Plot(pyqtgraph.PlotWidget):  # type: ignore[misc]
    """A plot with no panning or menu. Override `restyle` to recolour what you drew."""

    def __init__(self, name: str) -> None:
        self._styled_for: object = None
        super().__init__(enableMenu=False)
        self.setAccessibleName(name)
        self.setAntialiasing(True)
        item = self.getPlotItem()
        # pyqtgraph makes this menu in any case, and would leave it to the garbage collector.
        item.ctrlMenu.setParent(self, item.ctrlMenu.windowFlags())
        item.hideButtons()
        item.setMouseEnabled(x=False, y=False)
        self._style_axes()

    def label_axis(self, side: str, text: str) -> None:
        axis = self.getPlotItem().getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setLabel(html.escape(text))
        axis.setTextPen(colours().muted)

    def restyle(self) -> None:
        """Called when the theme has changed."""

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._styled_for not in (None, colours()) and self.plotItem is not None:
            self._style_axes()
            self.restyle()

    def _style_axes(self) -> None:
        theme = self._styled_for = colours()
        self.setBackground(theme.surface)
        for side in ("left", "bottom", "right", "top"):
            axis = self.getPlotItem().getAxis(side)
            axis.setPen(theme.edge)
            axis.setTextPen(theme.muted)
