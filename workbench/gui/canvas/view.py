"""The canvas: it paints the cursor, and answers the mouse and input methods."""

from collections.abc import Collection
from functools import partial
from math import ceil

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QInputMethodEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QToolTip

from workbench.gui.canvas.cursor import CursorView
from workbench.gui.canvas.scroller import SentenceRows
from workbench.gui.interlinear.layout import Cell, SentenceLayout
from workbench.gui.interlinear.painting import Marks
from workbench.gui.theme import colours
from workbench.gui.widgets.text import tooltip

_MARK_MILLISECONDS = 1200
_LONG_SENTENCE_LINES = 3  # beyond which its number follows the scrolling


class Canvas(CursorView):
    """Sentences with a cursor and a selection. It asks for edits by its signals."""

    typed = Signal(object)
    """A `QKeyEvent` that isn't movement."""
    composed = Signal(str)
    """Text from an input method or a dead key."""
    tag_wanted = Signal()
    """A value was clicked, or several tokens were dragged over."""
    word_opened = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, rows: SentenceRows) -> None:
        super().__init__(rows)
        self.setAccessibleName("Sentences")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._dragging = self._on_value = False
        self._composing = ""
        self._pictures: dict[int, tuple[object, QPixmap]] = {}
        self.marked: tuple[int, Collection[Cell]] = (-1, ())
        self._unmark = QTimer(self, singleShot=True, interval=_MARK_MILLISECONDS)
        self._unmark.timeout.connect(partial(self.mark, -1, ()))

    def mark(self, sentence_id: int, cells: Collection[Cell]) -> None:
        """Draw the eye to some cells for a moment."""
        self.marked = (sentence_id, cells)
        self.viewport().update()
        if cells:
            self._unmark.start()

    def set_tier(self, tier: int) -> None:
        """Input methods are on for free text alone: elsewhere they would swallow Space and 1–9."""
        self.tier = tier
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled, self.tiers[tier].view.free_text)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        exposed = QRectF(0, event.rect().top(), self.viewport().width(), event.rect().height())
        pictures = {}
        with QPainter(self.viewport()) as painter:
            painter.fillRect(exposed, QColor(colours().surface))
            for row, top, layout in self.on_screen():
                here = row == self.row
                marks = Marks(
                    self.rows.number(row),
                    (self.tier, self.token) if here else None,
                    self.selection if here else range(0),
                    here and self.hasFocus(),
                    self.marked[1] if self.marked[0] == layout.sentence.id else (),
                    hidden=max(-top, 0) if len(layout.lines) > _LONG_SENTENCE_LINES else 0,
                    selected=len(self.selected_rows) > 1 and row in self.selected_rows,
                    composing=self._composing if here else "",
                )
                if not (here or marks.changed or layout.height > self.viewport().height()):
                    pictures[row] = self._picture(row, layout, marks)
                    painter.drawPixmap(0, top, pictures[row][1])
                    continue
                painter.translate(0, top)
                self._painter.paint(painter, layout, marks, exposed.translated(0, -top))
                painter.translate(0, -top)
        self._pictures = pictures

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.sentence and event.size().width() != event.oldSize().width():
            self._reveal()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._composing = ""
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.sentence is None:
            event.ignore()
        elif not self._move(event):
            self.typed.emit(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """The first character is composed here, as moving the focus would end the composition."""
        self._composing = event.preeditString()
        self.viewport().update()
        if event.commitString() and self.sentence:
            self.composed.emit(event.commitString())

    def inputMethodQuery(self, query: Qt.InputMethodQuery) -> object:
        if query == Qt.InputMethodQuery.ImCursorRectangle and self.sentence:
            return self.area_of(self.row, self.token, self.tier)
        return super().inputMethodQuery(query)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton or not (hit := self._hit(point)):
            return
        extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._dragging = not extend or hit[0] == self.row
        self._on_value = hit[2] is not None and self.area_of(*hit).contains(point)
        self.go(*hit, extend=extend, reveal=False)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        top = self.top_of(self.row)
        if self._dragging and top is not None:
            layout, point = self.layout_of(self.row), event.position()
            token = layout.nearest(layout.line_at(point.y() - top), point.x())
            if token != self.token:
                outside = not self.viewport().rect().contains(point.toPoint())
                self.go(self.row, token, extend=True, reveal=outside)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragging and (self._on_value or len(self.selection) > 1):
            self.tag_wanted.emit()
        self._dragging = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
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
            row, token, tier = hit
            if row not in self.selected_rows or (
                len(self.selected_rows) == 1 and token not in self.selection
            ):
                self.go(*hit, reveal=False)
            elif tier is not None:
                self.tier_wanted.emit(tier)
            self.menu_wanted.emit(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or event.type() != QEvent.Type.ToolTip:
            return super().viewportEvent(event)
        hit = self._hit(event.pos())
        if hit and (area := self.area_of(*hit)).contains(event.pos()):
            row, token, tier = hit
            text = self.describe(row, (self.tier if tier is None else tier, token))
            QToolTip.showText(event.globalPos(), tooltip(text), self, area)
        return True

    def _picture(self, row: int, layout: SentenceLayout, marks: Marks) -> tuple[object, QPixmap]:
        """A sentence at rest is painted once, so that a key costs only the cursor's sentence."""
        width, ratio = self.viewport().width(), self.devicePixelRatioF()
        looks = layout, marks, width, ratio, colours()
        if row in self._pictures and self._pictures[row][0] == looks:
            return self._pictures[row]
        picture = QPixmap(ceil(width * ratio), ceil(layout.height * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(colours().surface)
        with QPainter(picture) as painter:
            self._painter.paint(painter, layout, marks, QRectF(0, 0, width, layout.height))
        return looks, picture

    def _hit(self, point: QPoint) -> tuple[int, int, int | None] | None:
        """The row and the token nearest to a point, and the tier if it is on one."""
        if (found := self.row_at(point)) is None:
            return None
        row, top, layout = found
        y = point.y() - top
        return row, layout.nearest(layout.line_at(y), point.x()), layout.tier_at(y)
