"""The canvas: a cursor and a selection over scrolling sentences. It changes no tag itself."""

from collections.abc import Collection
from functools import partial
from math import ceil

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QToolTip

from workbench.corpus.records import Annotated
from workbench.gui.canvas.scroller import Scroller, SentenceRows
from workbench.gui.interlinear.layout import SentenceLayout
from workbench.gui.interlinear.painting import Marks
from workbench.gui.theme import colours
from workbench.gui.widgets.text import tooltip

_MARK_MILLISECONDS = 1200
_LONG_SENTENCE_LINES = 3  # beyond which its number follows the scrolling


class Canvas(Scroller):
    """Sentences with a cursor and a selection. It asks for edits by its signals."""

    moved = Signal()
    typed = Signal(object)
    """A `QKeyEvent` that isn't movement."""
    tag_wanted = Signal()
    """A chip was clicked, or several tokens were dragged over."""
    word_opened = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, rows: SentenceRows) -> None:
        super().__init__(rows)
        self.setAccessibleName("Sentences")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.row = self.token = self._anchor = 0
        self.selecting = False
        """Whether the user has marked out the selection, even if it is of one token."""
        self._column: float | None = None
        self._dragging = self._on_chip = False
        self._pictures: dict[int, tuple[object, QPixmap]] = {}
        self.marked: tuple[int, Collection[int]] = (-1, ())
        self._unmark = QTimer(self, singleShot=True, interval=_MARK_MILLISECONDS)
        self._unmark.timeout.connect(partial(self.mark, -1, ()))

    @property
    def sentence(self) -> Annotated | None:
        return self.rows.sentence(self.row) if self.row < len(self.rows) else None

    @property
    def selection(self) -> range:
        """Within the cursor's sentence. It always holds the cursor."""
        return range(min(self.token, self._anchor), max(self.token, self._anchor) + 1)

    def go(self, row: int, token: int = 0, *, extend: bool = False, reveal: bool = True) -> None:
        self._column = None
        self.row, self.token, self.selecting = row, token, extend
        self.settle()
        if reveal and self.sentence:
            self._reveal()
        self.moved.emit()

    def settle(self) -> None:
        """Keep the cursor and the view within the rows, which may have changed, and repaint."""
        self.row = max(0, min(self.row, len(self.rows) - 1))
        last = len(self.sentence.tokens) - 1 if self.sentence else 0
        self.token = max(0, min(self.token, last))
        self._anchor = min(self._anchor, last) if self.selecting else self.token
        self.scroll_by(0)
        self.setAccessibleDescription(self._describe(self.row, self.token) if self.sentence else "")

    def go_to_doubt(self, step: int, reach: int = 20) -> bool:
        """Move to the next doubtful token, or the previous, if it is within `reach` sentences."""
        for row in range(self.row, self.row + step * reach, step):
            if not 0 <= row < len(self.rows):
                break
            sentence = self.rows.sentence(row)
            for token in range(len(sentence.tokens))[::step]:
                if sentence.doubtful(token) and (
                    row != self.row or (token - self.token) * step > 0
                ):
                    self.go(row, token)
                    return True
        return False

    def mark(self, sentence_id: int, tokens: Collection[int]) -> None:
        """Draw the eye to some tokens for a moment."""
        self.marked = (sentence_id, tokens)
        self.viewport().update()
        if tokens:
            self._unmark.start()

    def visible_ids(self) -> list[int]:
        return [layout.sentence.id for _, _, layout in self.on_screen()]

    def area_of(self, row: int, token: int) -> QRect:
        """In the viewport, if the row is on the screen."""
        return self.layout_of(row).cell(token).translated(0, self.top_of(row) or 0).toRect()

    def cursor_area(self) -> QRect:
        if self.top_of(self.row) is None or not self.viewport().rect().contains(
            self.area_of(self.row, self.token)
        ):
            self._reveal()
        return self.area_of(self.row, self.token).adjusted(-4, -2, 4, 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        exposed = QRectF(0, event.rect().top(), self.viewport().width(), event.rect().height())
        pictures = {}
        with QPainter(self.viewport()) as painter:
            painter.fillRect(exposed, QColor(colours().surface))
            for row, top, layout in self.on_screen():
                here = row == self.row
                marks = Marks(
                    self.rows.number(row),
                    self.token if here else None,
                    self.selection if here else range(0),
                    here and self.hasFocus(),
                    self.marked[1] if self.marked[0] == layout.sentence.id else (),
                    hidden=max(-top, 0) if len(layout.lines) > _LONG_SENTENCE_LINES else 0,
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
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.sentence is None:
            event.ignore()
        elif not self._move(event):
            self.typed.emit(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton or not (hit := self._token_at(point)):
            return
        extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier) and hit[0] == self.row
        chip = self.area_of(*hit).adjusted(0, self.look.word_height, 0, 0)
        self._dragging, self._on_chip = True, chip.contains(point)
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
        if self._dragging and (self._on_chip or len(self.selection) > 1):
            self.tag_wanted.emit()
        self._dragging = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self._dragging and not self._on_chip:
            self._dragging = False
            if self.area_of(self.row, self.token).contains(event.position().toPoint()):
                self.word_opened.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.sentence is None:
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            self.menu_wanted.emit(self.viewport().mapToGlobal(self.cursor_area().bottomLeft()))
        elif hit := self._token_at(event.pos()):
            if hit[0] != self.row or hit[1] not in self.selection:
                self.go(*hit, reveal=False)
            self.menu_wanted.emit(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or event.type() != QEvent.Type.ToolTip:
            return super().viewportEvent(event)
        hit = self._token_at(event.pos())
        if hit and (area := self.area_of(*hit)).contains(event.pos()):
            QToolTip.showText(event.globalPos(), tooltip(self._describe(*hit)), self, area)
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

    def _describe(self, row: int, token: int) -> str:
        sentence = self.rows.sentence(row)
        tag = sentence.gold[token] or sentence.suggested[token]
        if tag is None:
            return f"{sentence.tokens[token]}: not tagged"
        tag = self.view.long_label(self.view.kind.label(tag))
        state = "gold" if sentence.gold[token] else f"suggested, {sentence.confidence[token]:.0%}"
        return f"{sentence.tokens[token]}: {tag} ({state})"

    def _token_at(self, point: QPoint) -> tuple[int, int] | None:
        if (found := self.row_at(point)) is None:
            return None
        row, top, layout = found
        return row, layout.nearest(layout.line_at(point.y() - top), point.x())

    def _reveal(self) -> None:
        """Scroll as little as leaves the cursor a line above it and a third of the view below."""
        cell, height = self.layout_of(self.row).cell(self.token), self.viewport().height()
        margin = max(0, min(self.look.line_height + 20, (height - self.look.cell_height) // 3))
        top = self.top_of(self.row)
        if top is None:
            self.scroll_to(self.row, int(cell.top()) - height // 3)
        else:
            above, below = top + cell.top() - margin, top + cell.bottom() - 2 * height // 3
            above = max(above, top)  # A sentence's own start is context enough.
            self.scroll_by(int(above if above < 0 else max(below, 0)))

    def _move(self, event: QKeyEvent) -> bool:
        key, modifiers = event.key(), event.modifiers()
        extend = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        far = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        layout = self.layout_of(self.row)
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._step(1 if (key == Qt.Key.Key_Right) != layout.rtl else -1, extend)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            direction = 1 if key == Qt.Key.Key_Down else -1
            if far:
                self.go(self.row + direction)
            else:
                self._climb(direction, extend)
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            lines = max(self.viewport().height() // self.look.line_height - 2, 1)
            self._climb(lines if key == Qt.Key.Key_PageDown else -lines, extend=False)
        elif key == Qt.Key.Key_Home:
            self.go(0 if far else self.row, 0, extend=extend and not far)
        elif key == Qt.Key.Key_End:
            row = len(self.rows) - 1 if far else self.row
            self.go(row, len(self.rows.sentence(row).tokens), extend=extend and not far)
        elif key == Qt.Key.Key_Escape:
            self.go(self.row, self.token)
        else:
            return False
        return True

    def _step(self, direction: int, extend: bool) -> None:
        order = [index for line in self.layout_of(self.row).lines for index in line]
        position, row = order.index(self.token) + direction, self.row + direction
        if 0 <= position < len(order):
            self.go(self.row, order[position], extend=extend)
        elif not extend and 0 <= row < len(self.rows):
            end = 0 if direction > 0 else -1
            self.go(row, self.layout_of(row).lines[end][end])

    def _climb(self, lines: int, extend: bool) -> None:
        """Move by lines, keeping to the column that the first such move started in."""
        row, layout = self.row, self.layout_of(self.row)
        column = layout.cell(self.token).center().x() if self._column is None else self._column
        line = layout.line_of[self.token] + lines
        while not extend and line < 0 and row > 0:
            row -= 1
            layout = self.layout_of(row)
            line += len(layout.lines)
        while not extend and line >= len(layout.lines) and row < len(self.rows) - 1:
            line -= len(layout.lines)
            row += 1
            layout = self.layout_of(row)
        line = max(0, min(line, len(layout.lines) - 1))
        self.go(row, layout.nearest(line, column), extend=extend)
        self._column = column
