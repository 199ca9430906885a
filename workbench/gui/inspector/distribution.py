"""A token's tags as bars, numbered as the keys 1–9 choose them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetrics, QFontMetricsF, QPainter

from workbench.gui.inspector.painted_rows import (
    CENTRE,
    PAD,
    RIGHT,
    PaintedRow,
    fill,
    small_font,
    write,
    write_name,
)
from workbench.gui.inspector.prepared_rows import PreparedRows
from workbench.gui.inspector.wording import NEGLIGIBLE, percent
from workbench.gui.theme import colours, mix
from workbench.gui.widgets.chips import chip_font

KEYS = 9
_BARS = 5  # The others share a line. The height stays the same, so nothing below jumps.
_NUMBER_WIDTH = 16
_LEAST_FOR_BAR = 130  # pixels that a long name leaves for its number, bar and figure


@dataclass(frozen=True, slots=True)
class TagOption:
    """A tag that the user can choose, with its probability if there is a model."""

    tag: str
    name: str
    """As it is shown."""
    colour: str
    description: str
    probability: float | None
    gold: bool


class TagOptions(NamedTuple):
    """What the bars show."""

    options: Sequence[TagOption] = ()
    numbered: bool = True
    """Free text isn't, since digits are text there."""


class _BarTable:
    def __init__(self, contents: TagOptions, font: QFont, room: int) -> None:
        self._numbered = contents.numbered
        self.options = contents.options[: KEYS if self._numbered else _BARS]
        self._font, self._small, self._metrics = font, small_font(font), QFontMetrics(font)
        self._name_font = chip_font(font) if self._numbered else font
        self.rows: Sequence[PaintedRow] = self._lay_out(room)

    def _lay_out(self, room: int) -> list[PaintedRow]:
        options, height = self.options, self._metrics.height() + 7
        self._bars = _BARS if options and options[0].probability is not None else KEYS
        metrics = QFontMetricsF(self._name_font)
        widths = [metrics.horizontalAdvance(option.name) for option in options[: self._bars]]
        self._name_width = min(max([3.4 * metrics.height(), *widths]) + 8, room - _LEAST_FOR_BAR)
        rows, left, share = [], 0.0, room / (KEYS - _BARS)
        for number, option in enumerate(options):
            area = QRectF(0, number * height, room, height)
            if number >= self._bars:
                width = max(metrics.horizontalAdvance(option.name) + _NUMBER_WIDTH + 2 * PAD, share)
                if left and left + width > room + 1:
                    break  # Its key still works. A name that is cut short would tell nothing.
                area = QRectF(left, _BARS * height, min(width, room), height)
                left += width
            parts = [
                f"{number + 1} {option.name}" if self._numbered else option.name,
                "" if option.probability is None else percent(option.probability),
                "gold" if option.gold else "",
                option.description,
            ]
            rows.append(PaintedRow(area, ", ".join(filter(None, parts)), "Click to set this tag."))
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        option, theme = self.options[number], colours()
        painter.setFont(self._small)
        if self._numbered:
            key = QRectF(area.left(), area.center().y() - 8, _NUMBER_WIDTH, 16)
            fill(painter, key, theme.line, 4)
            write(painter, key, str(number + 1), theme.muted, CENTRE)
            area.setLeft(key.right() + PAD)
        if number >= self._bars:
            write_name(painter, area.adjusted(0, 0, PAD, 0), option.name, theme.muted)
            return
        painter.setFont(self._name_font)
        name = QRectF(area.left(), area.top(), self._name_width, area.height())
        write_name(painter, name, option.name, theme.ink)
        area.setLeft(name.right())
        painter.setFont(self._font)
        if option.probability is None:
            write(painter, area, option.description, theme.muted)
            return
        shown = percent(option.probability)
        write(
            painter,
            area,
            shown,
            theme.ink if option.probability >= NEGLIGIBLE else theme.muted,
            RIGHT,
        )
        figure = self._metrics.horizontalAdvance(">99%") + PAD
        track = QRectF(area.left(), area.center().y() - 7, area.width() - figure, 14)
        fill(painter, track, theme.line)
        if option.probability >= NEGLIGIBLE:
            bar = QRectF(track)
            bar.setWidth(max(track.width() * option.probability, 3))
            fill(painter, bar, mix(option.colour, theme.surface, 0.15))
        if option.gold:
            painter.setFont(self._small)
            badge = QRectF(track)
            badge.setLeft(track.right() - painter.fontMetrics().horizontalAdvance("gold") - 12)
            fill(painter, badge, theme.ink)
            write(painter, badge.adjusted(0, -1, 0, 0), "gold", theme.surface, CENTRE)


class DistributionBars(PreparedRows[TagOptions, _BarTable]):
    """A bar for each likely tag. With no model, the tags with their descriptions."""

    def __init__(self) -> None:
        super().__init__("Tag probabilities", _BarTable, TagOptions())

    @property
    def options(self) -> Sequence[TagOption]:
        return self.table.options
