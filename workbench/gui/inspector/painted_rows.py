"""A short painted list that answers the mouse and the keyboard. It costs one widget in all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.gui.theme import colours
from workbench.gui.widgets.lettering import draw_line
from workbench.gui.widgets.pens import NO_PEN, brush, pen
from workbench.gui.widgets.text import tooltip

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
PAD = 6


@dataclass(frozen=True, slots=True)
class PaintedRow:
    area: QRectF
    text: str
    """All that it shows, for its tooltip and for screen readers."""
    action: str = ""
    """What a click does. With none, it can't be clicked."""


@cache
def small_font(base: QFont) -> QFont:
    font = QFont(base)
    font.setPointSizeF(max(base.pointSizeF() * 0.85, 7.0))
    return font


def write(
    painter: QPainter, area: QRectF, text: str, colour: str, side: Qt.AlignmentFlag = LEFT
) -> None:
    """One line, cut short if it doesn't fit."""
    painter.setPen(pen(colour))
    draw_line(painter, area, text, 0 if side is LEFT else 1 if side is RIGHT else 0.5)


def write_name(
    painter: QPainter, area: QRectF, name: str, colour: str, side: Qt.AlignmentFlag = LEFT
) -> None:
    """The same for a tag, which is cut in the middle: long names often differ only at the end."""
    painter.setPen(pen(colour))
    draw_line(painter, area, name, 0 if side is LEFT else 1, keep_end=True)


def fill(painter: QPainter, area: QRectF, colour: QColor | str, radius: float = 3) -> None:
    painter.setPen(NO_PEN)
    painter.setBrush(brush(colour) if isinstance(colour, str) else colour)
    painter.drawRoundedRect(area, radius, radius)


class PaintedRows(QWidget):
    """The base of the inspector's lists. A click leaves the focus on the canvas."""

    activated = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.rows: Sequence[PaintedRow] = ()
        self._hovered: int | None = None
        self._current = 0

    def lay_out(self) -> Sequence[PaintedRow]:
        raise NotImplementedError

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        raise NotImplementedError

    @property
    def highlighted(self) -> bool:
        """Whether the pointer or the keyboard's focus is on a row."""
        return self._hovered is not None or self.hasFocus()

    def renew(self) -> None:
        self.rows = self.lay_out()
        self._current = min(self._current, max(len(self.rows) - 1, 0))
        self.setFixedHeight(int(max((row.area.bottom() for row in self.rows), default=0)))
        self.setAccessibleDescription("\n".join(row.text for row in self.rows))
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            number = self._row_at(QPointF(event.pos()))
            lines = () if number is None else (self.rows[number].text, self.rows[number].action)
            QToolTip.showText(event.globalPos(), tooltip("\n".join(lines).strip()), self)
            return True
        if event.type() == QEvent.Type.FontChange and self.rows:
            self.renew()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.renew()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint_highlights(painter)
            self._paint_rows(painter, self.rows, self.paint_row, QRectF(event.rect()))

    def _paint_highlights(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        hovered = self._hovered
        if hovered is not None and hovered < len(self.rows) and self.rows[hovered].action:
            fill(painter, self.rows[hovered].area, colours().hover, 5)
        if self.rows and self.hasFocus():
            painter.setPen(QPen(QColor(colours().accent), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(
                self.rows[self._current].area.adjusted(0.5, 0.5, -0.5, -0.5), 5, 5
            )

    def _paint_rows(
        self,
        painter: QPainter,
        rows: Sequence[PaintedRow],
        paint_row: Callable[[QPainter, int, QRectF], None],
        exposed: QRectF,
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        font = self.font()
        for number, row in enumerate(rows):
            if row.area.intersects(exposed):
                painter.setFont(font)
                paint_row(painter, number, row.area.adjusted(PAD, 0, -PAD, 0))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._row_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._activate(self._row_at(event.position()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click may have changed what is under the pointer."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.rows:
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self._current = (self._current + step) % len(self.rows)
            self.update()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.rows:
            self._activate(self._current)
        else:
            event.ignore()

    def _row_at(self, point: QPointF) -> int | None:
        return next((n for n, row in enumerate(self.rows) if row.area.contains(point)), None)

    def _activate(self, number: int | None) -> None:
        if number is not None and self.rows[number].action:
            self.activated.emit(number)

    def _hover(self, number: int | None) -> None:
        if number != self._hovered:
            self._hovered = number
            live = number is not None and self.rows[number].action
            shape = Qt.CursorShape
            self.setCursor(shape.PointingHandCursor if live else shape.ArrowCursor)
            self.update()
