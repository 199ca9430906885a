"""Lines on axes, with a legend."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter

from workbench.gui.models.pictures import Picture
from workbench.gui.theme import colours
from workbench.gui.widgets.plot import Plot

_OTHER_COLOURS = ("#e69f00", "#009e73", "#cc79a7", "#d55e00", "#8d99a6", "#999933")
_OTHER_STYLES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_MOST_DOTS = 30
_WIDTH = 2


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    look: int = 0
    """0 is solid, in the accent colour. The others differ in both colour and dashes."""
    band: tuple[Sequence[float], Sequence[float]] | None = None
    """The lower and upper edge of an interval around it."""
    labels: Sequence[str] = ()
    """Written above its points."""


class LinePlot(Plot):
    def __init__(self, name: str, *, falling: bool = False) -> None:
        """The legend goes in the corner that `falling` or rising lines leave free."""
        super().__init__(name)
        self.lines: Sequence[Series] = ()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(200, 140)
        self.getPlotItem().setContentsMargins(0, 8, 14, 0)
        self.getPlotItem().showGrid(x=False, y=True, alpha=0.3)
        for side in ("left", "bottom"):
            self.getPlotItem().getAxis(side).setStyle(maxTickLevel=0, maxTextLevel=0)
            self.getPlotItem().getAxis(side).setTickDensity(1.6)
        self.legend = self.getPlotItem().addLegend(offset=(-4, 4 if falling else -4))
        self.legend.setEnabled(False)  # A click on it would hide a line.

    def label_axis(self, side: str, text: str) -> None:
        super().label_axis(side, text)
        # Labelled again, an axis would show 0.5 as 500, although prefixes are switched off.
        self.getPlotItem().getAxis(side).autoSIPrefixScale = 1.0

    def draw(self, lines: Sequence[Series], *, named: bool = False) -> None:
        self.lines = lines
        self.legend.setVisible(named)
        self.restyle()
        ends = [f"{line.name} ends at {line.y[-1]:.4g}" for line in lines if line.y]
        self.setAccessibleDescription("; ".join(ends))

    def restyle(self) -> None:
        theme = colours()
        self.getPlotItem().clear()
        self.legend.setLabelTextColor(theme.ink)
        self.legend.setBrush(pyqtgraph.mkBrush(theme.surface + "d8"))
        for line in self.lines:
            colour, style = theme.accent, Qt.PenStyle.SolidLine
            if line.look:
                colour = _OTHER_COLOURS[(line.look - 1) % len(_OTHER_COLOURS)]
                style = _OTHER_STYLES[(line.look - 1) % len(_OTHER_STYLES)]
            if line.band:
                edges = [pyqtgraph.PlotCurveItem(list(line.x), list(edge)) for edge in line.band]
                shade = QColor(colour)
                shade.setAlpha(44)
                self.addItem(pyqtgraph.FillBetweenItem(*edges, brush=shade))
            pen = pyqtgraph.mkPen(colour, width=_WIDTH, style=style)
            curve = pyqtgraph.PlotCurveItem(list(line.x), list(line.y), pen=pen, antialias=True)
            if len(line.x) > 1:
                self.addItem(curve)
            short = self.fontMetrics().elidedText(line.name, Qt.TextElideMode.ElideRight, 190)
            self.legend.addItem(curve, html.escape(short))
            if len(line.x) <= _MOST_DOTS:
                # Without the cache, dots are shapes in an SVG and not pixels.
                dots = pyqtgraph.ScatterPlotItem(size=6, pen=None, useCache=False, antialias=True)
                dots.setData(list(line.x), list(line.y), brush=colour)
                self.addItem(dots)
            for x, y, words in zip(line.x, line.y, line.labels, strict=False):
                label = pyqtgraph.TextItem(words, theme.ink, anchor=(0.75, 1.15))
                label.setPos(x, y)
                self.addItem(label)

    def paint_onto(self, painter: QPainter, left: int = 0) -> None:
        source = self.mapToScene(self.viewport().rect()).boundingRect()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        # pyqtgraph's pens are as wide in a picture's pixels as in the screen's.
        curves = [
            item for item in self.getPlotItem().items if isinstance(item, pyqtgraph.PlotCurveItem)
        ]
        for curve in curves:
            curve.opts["pen"].setWidthF(_WIDTH * painter.device().devicePixelRatioF())
        self.scene().render(painter, QRectF(left, 0, source.width(), source.height()), source)
        for curve in curves:
            curve.opts["pen"].setWidthF(_WIDTH)


def side_by_side(title: str, caption: str, plots: Sequence[LinePlot]) -> Picture:
    def paint(painter: QPainter) -> None:
        for number, plot in enumerate(plots):
            plot.paint_onto(painter, sum(earlier.width() for earlier in plots[:number]))

    size = QSize(sum(plot.width() for plot in plots), max(plot.height() for plot in plots))
    return Picture(title, caption, size, paint)
