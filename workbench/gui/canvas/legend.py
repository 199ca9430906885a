"""What the canvas's shapes mean."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from workbench.gui.inspector.painted_rows import PAD, PaintedRow, PaintedRows, write
from workbench.gui.interlinear.layout import LegendEntry, TierPainter
from workbench.gui.theme import colours
from workbench.gui.widgets.chips import chip_font


class Legend(PaintedRows):
    """Each shape as the cursor's tier draws it, with its meaning."""

    def __init__(self) -> None:
        super().__init__("Legend")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._samples: Sequence[LegendEntry] = ()

    def explain(self, tier: TierPainter) -> None:
        self._samples = tier.samples()
        self.renew()

    def lay_out(self) -> Sequence[PaintedRow]:
        metrics, rows = QFontMetricsF(self.font()), list[PaintedRow]()
        left, top, height = 0.0, 0.0, round(metrics.height()) + 10
        for sample in self._samples:
            width = self._width_of(sample) + metrics.horizontalAdvance(sample.meaning) + 4 * PAD
            if left and left + width > self.width():
                left, top = 0, top + height
            rows.append(PaintedRow(QRectF(left, top, width, height), sample.meaning))
            left += width
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        sample = self._samples[number]
        shape = QRectF(area.left(), area.top() + 2, self._width_of(sample), area.height() - 4)
        write(
            painter, area.adjusted(shape.width() + PAD, 0, PAD, 0), sample.meaning, colours().muted
        )
        painter.setFont(chip_font(self.font()))
        sample.paint(painter, shape)

    def _width_of(self, sample: LegendEntry) -> float:
        return round(sample.width * self.fontMetrics().height())
