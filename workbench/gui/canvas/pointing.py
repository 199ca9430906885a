"""What the mouse does on a canvas."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from workbench.corpus.spans import Span
from workbench.gui.canvas.cursor import CursorView
from workbench.gui.canvas.scroller import SentenceRows
from workbench.gui.widgets.text import tooltip

_GRIP = 6  # pixels at each end of a band that resize it
_FINISH_TIP = "Accept the sentence as it is shown, on every shown layer (Shift+Enter)"


class _Hit(NamedTuple):
    """The token nearest to a point, and what of it is there."""

    row: int
    token: int
    tier: int | None
    """`None` on the word."""
    level: int = 0
    on_value: bool = False
    far_end: int | None = None
    """On the end of a band: the token at its other end."""


class PointingView(CursorView):
    """Clicks move the cursor, and drags select tokens or resize a span."""

    tag_wanted = Signal()
    """A value was clicked, or several tokens were dragged over."""
    span_resized = Signal(object, object)
    """A `Span`, and the `range` of tokens that it should have."""
    finish_wanted = Signal()
    word_opened = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, rows: SentenceRows) -> None:
        super().__init__(rows)
        self._dragging = self._on_value = False
        self._resizing: tuple[Span, int] | None = None
        """The span whose end is held, and the token at its other end."""
        self.viewport().setMouseTracking(True)

    @property
    def can_finish(self) -> bool:
        """Whether accepting the cursor's sentence would add to its gold."""
        sentences = self.rows.analysis(self.row).tiers if self.sentence else ()
        return any(
            any(sentence.suggested) or tier.view.waits_for_enter(sentence)
            for tier, sentence in zip(self.tiers, sentences, strict=False)
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        QGuiApplication.inputMethod().commit()
        if event.button() != Qt.MouseButton.LeftButton or not (hit := self._hit(point)):
            return
        if self._on_finish(point):
            self.finish_wanted.emit()
            return
        extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._dragging, self._on_value = not extend or hit.row == self.row, hit.on_value
        self.go(hit.row, hit.token, hit.tier, level=hit.level, extend=extend, reveal=False)
        span = self.picked
        self._resizing = (span, hit.far_end) if span and hit.far_end is not None else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if not self._dragging:
            self._shape_pointer(point)
        elif (top := self.top_of(self.row)) is not None:
            layout = self.layout_of(self.row)
            token = layout.nearest(layout.line_at(point.y() - top), point.x())
            if token != self.token:
                if self._resizing:
                    self.go(self.row, self._resizing[1], reveal=False)
                outside = not self.viewport().rect().contains(point)
                self.go(self.row, token, extend=True, reveal=outside)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragging = self._dragging, False
        if dragged and self._resizing and self.selecting:
            self.span_resized.emit(self._resizing[0], self.selection)
        elif dragged and (self._on_value or len(self.selection) > 1):
            self.tag_wanted.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._on_finish(event.position().toPoint()):
            return  # It is the next sentence's button, which has scrolled under the pointer.
        self.mousePressEvent(event)
        if self._dragging and not self._on_value:
            self._dragging = False
            if self.area_of(self.row, self.token).contains(event.position().toPoint()):
                self.word_opened.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.sentence is None:
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            self.menu_wanted.emit(self.viewport().mapToGlobal(self.cursor_area().bottomLeft()))
        elif hit := self._hit(event.pos()):
            several = len(self.selected_rows) > 1
            in_selection = several or (self.selecting and hit.token in self.selection)
            if hit.row not in self.selected_rows or not in_selection:
                self.go(hit.row, hit.token, hit.tier, level=hit.level, reveal=False)
            elif hit.tier is not None:
                self.tier_wanted.emit(hit.tier)
            self.menu_wanted.emit(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or event.type() != QEvent.Type.ToolTip:
            return super().viewportEvent(event)
        if self._on_finish(event.pos()):
            QToolTip.showText(event.globalPos(), tooltip(_FINISH_TIP), self)
        elif hit := self._hit(event.pos()):
            area = self.area_of(hit.row, hit.token, hit.tier)
            if area.contains(event.pos()):
                cell = self.tier if hit.tier is None else hit.tier, hit.token
                text = tooltip(self.describe(hit.row, cell))
                QToolTip.showText(event.globalPos(), text, self, area)
        return True

    def _shape_pointer(self, point: QPoint) -> None:
        shape = Qt.CursorShape.ArrowCursor
        if self._on_finish(point):
            shape = Qt.CursorShape.PointingHandCursor
        elif (hit := self._hit(point)) and hit.far_end is not None:
            shape = Qt.CursorShape.SizeHorCursor
        self.viewport().setCursor(shape)

    def _on_finish(self, point: QPoint) -> bool:
        top = self.top_of(self.row)
        if top is None or not self.can_finish:
            return False
        return self.layout_of(self.row).finish.translated(0, top).contains(QPointF(point))

    def _hit(self, point: QPoint) -> _Hit | None:
        if (found := self.row_at(point)) is None:
            return None
        row, top, layout = found
        at = QPointF(point.x(), point.y() - top)
        token, tier = layout.nearest(layout.line_at(at.y()), at.x()), layout.tier_at(at.y())
        if tier is None:
            return _Hit(row, token, None)
        cell = layout.cell(tier, token)
        for level, pieces in enumerate(self.sheet.tiers[tier].bands(layout, tier, token)):
            if any(piece.adjusted(-2, -2, 2, 2).contains(at) for piece in pieces):
                span = self.tiers[tier].view.spans_at(layout.analysis.tiers[tier], token)[level]
                start, end = (
                    (cell.right(), cell.left()) if layout.rtl else (cell.left(), cell.right())
                )
                far_end = None
                if token == span.end - 1 and abs(at.x() - end) <= _GRIP:
                    far_end = span.start
                elif token == span.start and abs(at.x() - start) <= _GRIP:
                    far_end = span.end - 1
                return _Hit(row, token, tier, level, True, far_end)
        return _Hit(row, token, tier, on_value=cell.contains(at))
