"""The tagset as a strip of chips to click, always in the tagset's order."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QFontMetricsF, QPainter

from workbench.corpus.kinds import LayerKind
from workbench.corpus.records import Tag
from workbench.gui.inspector.painted_rows import PAD, PaintedRow, PaintedRows, write
from workbench.gui.theme import colours, tag_colour
from workbench.gui.widgets.chips import chip_font, chip_width, paint_chip

_MOST_LINES = 4
_MORE = "More…"


class TagPalette(PaintedRows):
    """Tags for which its lines have no room are left to the type-ahead."""

    tag_chosen = Signal(str)
    more_wanted = Signal()

    def __init__(self) -> None:
        super().__init__("Tag palette")
        self._tags: Sequence[Tag] = ()
        self._name: Callable[[str], str] = str
        self._fitting = 0
        self.activated.connect(self._choose)

    def show_tags(self, tags: Sequence[Tag], kind: LayerKind) -> None:
        self._tags, self._name = tags, kind.spoken_label
        self.renew()

    def lay_out(self) -> Sequence[PaintedRow]:
        metrics, rows = QFontMetricsF(chip_font(self.font())), list[PaintedRow]()
        height, more = round(metrics.height()) + 14, chip_width(metrics, _MORE) + 2 * PAD
        left = top = 0.0
        for tag in self._tags:
            width = max(chip_width(metrics, self._name(tag.name)), 2.5 * metrics.height()) + PAD
            last = top == (_MOST_LINES - 1) * height
            if left and left + width + more * last > self.width():
                if last:
                    break
                left, top = 0, top + height
            key = tag.hotkey and f"key {tag.hotkey}"
            text = ", ".join(filter(None, (self._name(tag.name), tag.description, key)))
            rows.append(
                PaintedRow(QRectF(left, top, width, height), text, "Click to set this tag.")
            )
            left += width
        self._fitting = len(rows)
        if len(rows) < len(self._tags) or not rows:
            rows.append(PaintedRow(QRectF(left, top, more, height), _MORE, "Click to type a tag."))
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        painter.setFont(chip_font(self.font()))
        painter.setOpacity(1 if self.isEnabled() else 0.35)
        if number == self._fitting:
            write(painter, area, _MORE, colours().accent)
        else:
            tag = self._tags[number]
            chip = area.adjusted(-PAD / 2, 3, PAD / 2, -3)
            paint_chip(painter, chip, self._name(tag.name), tag_colour(tag))

    def _choose(self, number: int) -> None:
        if number == self._fitting:
            self.more_wanted.emit()
        else:
            self.tag_chosen.emit(self._tags[number].name)
