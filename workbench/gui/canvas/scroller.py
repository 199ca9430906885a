"""Scrolls through any number of sentences, laying out only those on the screen."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from PySide6.QtCore import QPoint, QRect, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QRegion, QResizeEvent, Qt, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from workbench.corpus.records import Annotated, Tag
from workbench.gui.interlinear.layout import Analysis, SentenceLayout, Sheet, lay_out
from workbench.gui.interlinear.look import Look
from workbench.gui.interlinear.painting import Marks, SentencePainter
from workbench.gui.kinds import KindView, view_of
from workbench.gui.theme import colours
from workbench.gui.widgets.pens import brush

_KEPT_LAYOUTS = 200
_NOTCH = 120


class Tier(NamedTuple):
    """A layer to show."""

    view: KindView
    tags: Sequence[Tag] = ()
    name: str = ""


class SentenceRows(Protocol):
    """The sentences of a canvas, from row 0."""

    def __len__(self) -> int: ...

    def sentence(self, row: int) -> Annotated:
        """On the chosen layer."""

    def analysis(self, row: int) -> Analysis:
        """On every shown layer."""
        return Analysis((self.sentence(row),))

    def number(self, row: int) -> int:
        """What stands in the margin."""

    def heading(self, row: int) -> str:
        """A line above the sentence, if it starts a document."""


class Scroller(QAbstractScrollArea):
    """Sentences to read, with no cursor.

    The position is a row and a number of pixels into it, so no other row's height is needed.
    """

    zoom_turned = Signal(int)

    def __init__(self, rows: SentenceRows) -> None:
        super().__init__()
        self.rows = rows
        self._painter = SentencePainter()
        self.top_row = 0
        self._offset = 0
        self._layouts: dict[int, SentenceLayout] = {}
        self.set_look(1, [Tier(view_of(None))])
        self._steering = False
        self._turned = 0
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def set_look(self, zoom: float, tiers: Sequence[Tier], digits: int = 4) -> None:
        """`digits` is the length of the highest number in the margin."""
        self.tiers, self.look = tiers, Look(self.font(), zoom, digits)
        painters = [view.painter(self.look, name, tags) for view, tags, name in tiers]
        self.sheet = Sheet(self.look, painters)
        self._layouts.clear()

    def layout_of(self, row: int) -> SentenceLayout:
        analysis, heading = self.rows.analysis(row), self.rows.heading(row)
        layout = self._layouts.get(row)
        if layout is None or layout.heading != heading or layout.analysis != analysis:
            if len(self._layouts) > _KEPT_LAYOUTS:
                self._layouts.clear()
            layout = lay_out(analysis, heading, self.sheet, self.viewport().width())
            self._layouts[row] = layout
        return layout

    def on_screen(self) -> Iterator[tuple[int, int, SentenceLayout]]:
        """Each visible row, with its top and its layout."""
        top, bottom = -self._offset, self.viewport().height()
        for row in range(self.top_row, len(self.rows)):
            if top >= bottom:
                return
            layout = self.layout_of(row)
            yield row, top, layout
            top += layout.height

    def top_of(self, row: int) -> int | None:
        return next((top for each, top, _ in self.on_screen() if each == row), None)

    def row_at(self, point: QPoint) -> tuple[int, int, SentenceLayout] | None:
        shown = self.on_screen()
        return next((each for each in shown if point.y() < each[1] + each[2].height), None)

    def scroll_by(self, pixels: int) -> None:
        self.scroll_to(self.top_row, self._offset + pixels)

    def scroll_to(self, row: int, offset: int) -> None:
        """Put a point of a sentence at the top of the view, or as near as the ends allow."""
        self.viewport().update()
        if not len(self.rows):
            self.top_row = self._offset = 0
            self._steer_bar(0, 0)
            return
        self._settle(min(row, len(self.rows) - 1), offset)
        height = self.viewport().height()
        *_, (row, top, layout) = list(self.on_screen()) or [(0, 0, self.layout_of(0))]
        if (spare := height - top - layout.height) > 0:
            self._settle(self.top_row, self._offset - spare)
        first = self.top_row + self._offset / self.layout_of(self.top_row).height
        self._steer_bar(first, row + min((height - top) / layout.height, 1))

    def marks(self, row: int) -> Marks:
        return Marks(self.rows.number(row))

    def paintEvent(self, event: QPaintEvent) -> None:
        exposed, width, end = event.rect(), self.viewport().width(), 0
        with QPainter(self.viewport()) as painter:
            for row, top, layout in self.on_screen():
                area = QRect(0, exposed.top() - top, width, exposed.height())
                painter.translate(0, top)
                self._paint_row(painter, row, layout, area)
                painter.translate(0, -top)
                end = top + layout.height
            if end <= exposed.bottom():
                painter.fillRect(QRect(0, end, width, self.height()), brush(colours().surface))

    def _paint_row(self, painter: QPainter, row: int, layout: SentenceLayout, area: QRect) -> None:
        """`area` is what shows of the canvas, from the sentence's top left corner."""
        self._painter.paint(painter, layout, self.marks(row), area.width(), QRegion(area))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if self._steering or not len(self.rows):
            return
        bar, last = self.verticalScrollBar(), len(self.rows) - 1
        at_end = bar.value() == bar.maximum()
        row, part = (last, self._units) if at_end else divmod(bar.value(), self._units)
        row = min(row, last)
        self.scroll_to(row, self.layout_of(row).height * part // self._units)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turned = event.angleDelta().y()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            # A touchpad sends a notch in many small pieces.
            self._turned += turned
            if notches := int(self._turned / _NOTCH):
                self._turned = 0
                self.zoom_turned.emit(notches)
        else:
            self.scroll_by(-(event.pixelDelta().y() or turned * self.sheet.line_height // 90))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._layouts.clear()
        self.scroll_by(0)

    @property
    def _units(self) -> int:
        """Steps of the scroll bar for one sentence. Its range is a 32-bit number."""
        return max(1, min(1024, 2**30 // max(len(self.rows), 1)))

    def _settle(self, row: int, offset: int) -> None:
        while offset < 0 and row > 0:
            row -= 1
            offset += self.layout_of(row).height
        while row < len(self.rows) - 1 and offset >= self.layout_of(row).height:
            offset -= self.layout_of(row).height
            row += 1
        self.top_row, self._offset = row, max(offset, 0)

    def _steer_bar(self, first: float, last: float) -> None:
        bar, units = self.verticalScrollBar(), self._units
        if bar.isSliderDown():
            return
        value, page = round(first * units), round((last - first) * units)
        self._steering = True
        bar.setRange(0, value + round((len(self.rows) - last) * units))
        bar.setEnabled(bar.maximum() > 0)
        bar.setPageStep(page)
        bar.setSingleStep(max(page // 8, 1))
        bar.setValue(value)
        self._steering = False
