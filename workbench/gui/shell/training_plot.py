"""Loss and held-out score by pass, side by side, while a model trains."""

from collections.abc import Sequence

import pyqtgraph
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame

from workbench.corpus.progress import Step
from workbench.gui.theme import colours
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.plot import Plot
from workbench.gui.widgets.text import Label, set_role

_REDRAW_MILLISECONDS = 120


class Curve(Plot):
    """A bare line with a dot on its newest point. Its caption gives the value."""

    def __init__(self, name: str, colour: str) -> None:
        super().__init__(name)
        self._colour = colour
        self.setFixedHeight(44)
        for side in ("left", "bottom"):
            self.getPlotItem().hideAxis(side)
        self.line = pyqtgraph.PlotCurveItem(antialias=True)
        self._dot = pyqtgraph.ScatterPlotItem(size=7, pen=None)
        self.addItem(self.line)
        self.addItem(self._dot)
        self.restyle()

    def restyle(self) -> None:
        colour = getattr(colours(), self._colour)
        self.line.setPen(pyqtgraph.mkPen(colour, width=2))
        self._dot.setBrush(colour)

    def draw(self, points: Sequence[tuple[int, float]]) -> None:
        passes, values = [x for x, _ in points], [y for _, y in points]
        self.line.setData(passes, values)
        self._dot.setData(passes[-1:], values[-1:])
        if points:
            self.setXRange(passes[0], max(passes[-1], passes[0] + 5), padding=0.03)
            self.setYRange(min(values), max(values), padding=0.14)


class TrainingPlot(QFrame):
    def __init__(self) -> None:
        super().__init__()
        set_role(self, "card")
        self.loss, self.score = Curve("Loss", "accent"), Curve("Held-out score", "good")
        self._captions = Label(role="muted"), Label(role="muted")
        self._steps: Sequence[Step] = ()
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self._draw)
        halves = zip(self._captions, (self.loss, self.score), strict=True)
        self._row = row(*((column(*half, gap=0), 1) for half in halves), margin=(10, 4), gap=20)
        self.setLayout(self._row)

    def show_steps(self, steps: Sequence[Step]) -> None:
        """Hidden when there are none. Quick steps are drawn several at a time."""
        self._steps = steps
        self.setVisible(bool(steps))
        if len(steps) == 1:
            self._draw()
        elif steps and not self._timer.isActive():
            self._timer.start()

    def _draw(self) -> None:
        losses = [(step.number, step.loss) for step in self._steps]
        scores = [(step.number, step.held_out) for step in self._steps if step.held_out is not None]
        self.loss.draw(losses)
        self.score.draw(scores)
        if losses:
            loss = losses[-1][1]
            self._captions[0].setText(f"Loss {loss:,.0f}" if loss >= 1000 else f"Loss {loss:.3g}")
        self._captions[1].setText(f"Held out {scores[-1][1]:.1%}" if scores else "")
        for part in (self.score, self._captions[1]):
            part.setVisible(bool(scores))
        self._row.setStretch(1, bool(scores))
