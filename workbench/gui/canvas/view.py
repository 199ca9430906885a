"""The canvas: it paints the cursor, and takes keys and input methods."""

from collections.abc import Collection
from functools import partial
from math import ceil

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QGuiApplication,
    QInputMethodEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
)

from workbench.gui.canvas.pointing import PointingView
from workbench.gui.canvas.scroller import SentenceRows
from workbench.gui.interlinear.layout import Cell, SentenceLayout
from workbench.gui.interlinear.painting import Marks
from workbench.gui.keyboard import DeadKeys
from workbench.gui.theme import colours

_MARK_MILLISECONDS = 1200
_LONG_SENTENCE_LINES = 3  # beyond which its number follows the scrolling


class Canvas(PointingView):
    """Sentences with a cursor and a selection. It asks for edits by its signals."""

    typed = Signal(object)
    """A `QKeyEvent` that isn't movement."""
    composed = Signal(str)
    """Text from an input method or a dead key."""

    def __init__(self, rows: SentenceRows) -> None:
        super().__init__(rows)
        self.setAccessibleName("Sentences")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._composed = self._composing = ""
        """What an input method has finished while it goes on composing, and what it has not."""
        self._dead_keys = DeadKeys()
        self.moved.connect(self._follow_move)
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
        self.tier, self.level = tier, self.level if tier == self.tier else 0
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
                    composing=self._composed + self._composing if here else "",
                    level=self.level if here else 0,
                    can_finish=here and self.can_finish,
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
        self._composed = self._composing = ""
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.sentence is None:
            event.ignore()
        elif not self._move(event):
            self.typed.emit(self._dead_keys.applied(event))

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """The editor opens once nothing is being composed: moving the focus would cut that short.

        A Korean input method finishes each syllable only as it begins the next.
        """
        self._composed += event.commitString()
        self._composing = event.preeditString()
        self.viewport().update()
        if self._composed and not self._composing:
            text, self._composed = self._composed, ""
            self.composed.emit(text)

    def inputMethodQuery(self, query: Qt.InputMethodQuery) -> object:
        if query == Qt.InputMethodQuery.ImCursorRectangle and self.sentence:
            return self.area_of(self.row, self.token, self.tier)
        return super().inputMethodQuery(query)

    def _follow_move(self) -> None:
        self._dead_keys.forget()
        if self.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled):
            QGuiApplication.inputMethod().update(Qt.InputMethodQuery.ImCursorRectangle)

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
