"""The canvas: it paints the cursor, and takes keys and input methods."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import (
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
from workbench.gui.idle import IdleWork
from workbench.gui.interlinear.layout import Analysis, Cell, SentenceLayout, lay_out
from workbench.gui.interlinear.painting import Marks
from workbench.gui.interlinear.picture import SentencePicture
from workbench.gui.keyboard import DeadKeys

_MARK_MILLISECONDS = 1200
_LONG_SENTENCE_LINES = 3  # beyond which its number follows the scrolling
_STEP_PIXELS = 300  # how much of a sentence is painted ahead at a time
_TALLEST_PICTURE = 4  # screens; a longer sentence is painted afresh each time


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
        self._pictures: dict[tuple[int, bool], SentencePicture] = {}
        """By row, and whether the cursor is in it."""
        self.ahead = IdleWork(self)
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

    def marks(self, row: int) -> Marks:
        layout = self.layout_of(row)
        # While a job deletes or rewrites a sentence, the cursor may be past its end.
        here = row == self.row and self.selection.stop <= len(layout.sentence.tokens)
        follows = row == self.top_row and len(layout.lines) > _LONG_SENTENCE_LINES
        return Marks(
            self.rows.number(row),
            (self.tier, self.token) if here else None,
            self.selection if here else range(0),
            here and self.hasFocus(),
            self.marked[1] if self.marked[0] == layout.sentence.id else (),
            hidden=self._offset if follows else 0,
            selected=len(self.selected_rows) > 1 and row in self.selected_rows,
            composing=self._composed + self._composing if here else "",
            level=self.level if here else 0,
            can_finish=here and self.can_finish,
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        shown = [row for row, _, _ in self.on_screen()]
        near = range(self.top_row, self.top_row + 2 * len(shown) + 2)
        self._pictures = {
            (row, current): picture
            for (row, current), picture in self._pictures.items()
            if row in near and (not current or row - self.row in (0, 1))
        }
        if self.row in shown:
            self.ahead.start(self._paint_ahead())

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

    def _paint_row(self, painter: QPainter, row: int, layout: SentenceLayout, area: QRect) -> None:
        if picture := self._picture(row, layout, self.marks(row), area):
            painter.drawPixmap(0, 0, picture)
        else:
            super()._paint_row(painter, row, layout, area)

    def _picture(
        self, row: int, layout: SentenceLayout, marks: Marks, area: QRect
    ) -> QPixmap | None:
        """`None` if the sentence is too long to keep."""
        if layout.height > _TALLEST_PICTURE * self.viewport().height():
            return None
        key = row, marks.cursor is not None
        if key not in self._pictures:
            self._pictures[key] = SentencePicture(self._painter)
        return self._pictures[key].of(layout, marks, area, self.devicePixelRatioF())

    def _paint_ahead(self) -> Iterator[None]:
        """Paint the rest of this sentence, a screenful after it, and what Enter would show."""
        width, height = self.viewport().width(), self.viewport().height()
        here, room = self.row, height
        for row in range(here, len(self.rows)):
            if room < 0 or row >= len(self.rows) or not self.isVisible():
                return
            layout, marks = self.layout_of(row), self.marks(row)
            looks = [(layout, marks)]
            if row == here:
                accepted = _accepted(layout.analysis, self.tier)
                after = lay_out(accepted, layout.heading, self.sheet, width)
                looks.append((after, Marks(marks.number)))
            else:
                room -= layout.height
            if row == here + 1:
                looks.append((layout, replace(marks, cursor=(self.tier, 0), can_finish=True)))
            for layout, marks in looks:
                for top in range(0, min(layout.height, _TALLEST_PICTURE * height), _STEP_PIXELS):
                    self._picture(row, layout, marks, QRect(0, top, width, _STEP_PIXELS))
                    yield


def _accepted(analysis: Analysis, tier: int) -> Analysis:
    """With one tier's suggestions as gold."""
    tiers, length = list(analysis.tiers), len(analysis.sentence.tokens)
    tiers[tier] = replace(
        tiers[tier], gold=tiers[tier].shown, suggested=(None,) * length, confidence=(0.0,) * length
    )
    return replace(analysis, tiers=tuple(tiers))
