"""Painted lists whose next contents can be measured and painted before they are shown."""

from collections import deque
from collections.abc import Callable, Sequence
from math import ceil
from typing import Generic, Protocol, TypeVar

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPixmap

from workbench.gui.inspector.painted_rows import PaintedRow, PaintedRows
from workbench.gui.theme import colours

_KEPT = 6  # what is shown, and what each of the likely keys would show


class RowTable(Protocol):
    """Some contents as rows, measured for one font and width. It needs no widget."""

    rows: Sequence[PaintedRow]

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None: ...


Contents = TypeVar("Contents")
Table = TypeVar("Table", bound=RowTable)


class PreparedRows(PaintedRows, Generic[Contents, Table]):
    """Shows the table that `measure` makes of its contents, from a picture if one was prepared."""

    def __init__(
        self, name: str, measure: Callable[[Contents, QFont, int], Table], contents: Contents
    ) -> None:
        super().__init__(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._measure, self.contents = measure, contents
        self.table = measure(contents, self.font(), self.width())
        self._prepared: deque[tuple[object, Table, QPixmap]] = deque(maxlen=_KEPT)

    def show_contents(self, contents: Contents) -> None:
        self.contents = contents
        self.renew()

    def prepare(self, contents: Contents) -> None:
        """These may be shown next."""
        key = contents, self._looks()
        found = next((each for each in self._prepared if each[0] == key), None)
        if found:
            self._prepared.remove(found)
            self._prepared.append(found)
        elif (table := self._measure(contents, self.font(), self.width())).rows:
            area = QRectF(0, 0, self.width(), max(row.area.bottom() for row in table.rows))
            picture = self._blank(area)
            with QPainter(picture) as painter:
                self._paint_rows(painter, table.rows, table.paint_row, area)
            self._prepared.append((key, table, picture))

    def lay_out(self) -> Sequence[PaintedRow]:
        key = self.contents, self._looks()
        table = next((table for each, table, _ in self._prepared if each == key), None)
        self.table = table or self._measure(self.contents, self.font(), self.width())
        return self.table.rows

    def paintEvent(self, event: QPaintEvent) -> None:
        """Always from a picture, or on a scaled screen its pixels would shift under the pointer."""
        key = self.contents, self._looks()
        picture = next((picture for each, _, picture in self._prepared if each == key), None)
        if picture is None or self.highlighted:
            picture = self._blank(QRectF(self.rect()))
            with QPainter(picture) as painter:
                self._paint_highlights(painter)
                self._paint_rows(painter, self.rows, self.table.paint_row, QRectF(event.rect()))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, picture)

    def _looks(self) -> object:
        return self.font(), self.width(), self.devicePixelRatioF(), colours()

    def _blank(self, area: QRectF) -> QPixmap:
        ratio = self.devicePixelRatioF()
        picture = QPixmap(ceil(area.width() * ratio), ceil(area.height() * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(colours().window)
        return picture
