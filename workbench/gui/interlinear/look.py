"""The fonts and sizes of a canvas, at one zoom."""

from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from workbench.gui.widgets.chips import chip_width

_WORD_POINTS, _CHIP_POINTS, _TEXT_POINTS, _FEATURE_POINTS, _MARGIN_POINTS = 15, 8, 11, 8.5, 9
_LONGEST_EMS = 22
_PIXELS_PER_POINT = 4 / 3
_MEASURED = 8192  # strings whose widths are kept, for each font
_SHAPED = 1024  # and those that are kept ready to draw
_DIRECTIONS = {True: Qt.LayoutDirection.RightToLeft, False: Qt.LayoutDirection.LeftToRight}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute


class Type:
    """A font that remembers the strings that it has measured."""

    def __init__(
        self, base: QFont, points: float, weight: QFont.Weight = QFont.Weight.Normal
    ) -> None:
        self.font = QFont(base)
        self.font.setPointSizeF(points)
        self.font.setWeight(weight)
        self.metrics = QFontMetricsF(self.font)
        self.height = round(self.metrics.height())
        # A font with no Latin capitals may give their height as 0.
        self.em = self.metrics.capHeight() * 1.4 or points * _PIXELS_PER_POINT
        self.fit = lru_cache(_MEASURED)(self._fit)
        self._shaped = lru_cache(_SHAPED)(self._shape)

    def draw(self, painter: QPainter, left: int, baseline: int, text: str, rtl: bool) -> None:
        """As `drawText` does, but the letters of a text are chosen and placed only once."""
        self._shaped(text, rtl).draw(painter, QPointF(left, baseline))

    def _shape(self, text: str, rtl: bool) -> QTextLayout:
        layout, option = QTextLayout(text, self.font), QTextOption()
        option.setTextDirection(_DIRECTIONS[rtl])
        option.setAlignment(_LEFT)
        layout.setTextOption(option)
        layout.setCacheEnabled(True)
        layout.beginLayout()
        line = layout.createLine()
        layout.endLayout()
        line.setPosition(QPointF(0, -line.ascent()))
        return layout

    def _fit(self, text: str) -> tuple[str, int]:
        """The text as it is drawn, on one line and cut if it is very long, and its width."""
        text = " ".join(text.split()) or "␣"
        width, longest = self.metrics.horizontalAdvance(text), self.em * _LONGEST_EMS
        if width > longest:
            text = self.metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, longest)
            width = self.metrics.horizontalAdvance(text)
        return text, round(width)


class Look:
    """Sizes are in pixels. `digits` is the length of the highest number in the margin."""

    def __init__(self, base: QFont, zoom: float, digits: int = 3) -> None:
        self.words = Type(base, _WORD_POINTS * zoom)
        self.chips = Type(base, _CHIP_POINTS * zoom, QFont.Weight.DemiBold)
        self.text = Type(base, _TEXT_POINTS * zoom)
        self.features = Type(base, _FEATURE_POINTS * zoom)
        self.small = Type(base, _MARGIN_POINTS)
        self.em = em = self.words.em
        self.word_height = round(em * 1.5)
        self.baseline = round(em * 1.08)
        self.chip_height = round(em * 1.05)
        self.padding = round(em * 0.5)
        self.caption_height = self.small.height + 10
        self.gutter = self.small.fit("0" * (max(digits, 3) + 1))[1] + 36
        self.chip_width = lru_cache(_MEASURED)(self._measure_chip)

    def _measure_chip(self, name: str) -> int:
        return round(chip_width(self.chips.metrics, name))
