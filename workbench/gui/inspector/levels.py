"""The spans that a token is in, from the outside in. A click has the inspector explain that one."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from workbench.corpus.spans import Span
from workbench.gui.inspector.painted_rows import CENTRE, PAD, PaintedRow, PaintedRows, fill, write
from workbench.gui.theme import colours

_ARROW = 14


class LevelChooser(PaintedRows):
    """After the innermost span comes the room inside it, to ask why nothing is marked there."""

    def __init__(self) -> None:
        super().__init__("Levels of spans")
        self._names: list[str] = []
        self._level = 0

    def show_spans(self, spans: Sequence[Span], level: int) -> None:
        self._names, self._level = [*(span.tag for span in spans), "inside it"], level
        self.renew()

    def lay_out(self) -> Sequence[PaintedRow]:
        metrics, rows = self.fontMetrics(), list[PaintedRow]()
        left, top, height = 0, 0, metrics.height() + 6
        for name in self._names:
            width = min(metrics.horizontalAdvance(name) + 2 * PAD + 2, self.width() - _ARROW)
            if left and left + width > self.width():
                left, top = _ARROW, top + height
            rows.append(
                PaintedRow(QRectF(left, top, width, height), name, "Click for its reasons.")
            )
            left += width + _ARROW
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        theme, whole = colours(), self.rows[number].area
        if number:
            arrow = QRectF(whole.left() - _ARROW, whole.top(), _ARROW, whole.height())
            write(painter, arrow, "›", theme.muted, CENTRE)
        if number == self._level:
            fill(painter, whole, theme.selection, 5)
        write(
            painter, area, self._names[number], theme.ink if number == self._level else theme.accent
        )
