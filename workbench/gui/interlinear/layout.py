"""Where each token of a sentence goes, for a given width and size of type."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from workbench.corpus.records import Annotated, Tag
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.chips import chip_width
from workbench.gui.widgets.direction import screen_order, sentence_is_rtl

_WORD_POINTS = 15
_LONGEST_WORD_EMS = 22
_STOPS = frozenset(".,;:!?…。，、！？،؟")


class Look:
    """The fonts, sizes and tag colours of a canvas. Sizes are in pixels."""

    def __init__(
        self, base: QFont, zoom: float, tags: Sequence[Tag], row: "RowPainter", digits: int = 3
    ) -> None:
        """`digits` is the length of the highest number in the margin."""
        self.row = row
        self.colours = {tag.name: tag_colour(tag) for tag in tags}
        self.word_font = _sized(base, _WORD_POINTS * zoom)
        self.chip_font = _sized(base, 8 * zoom, QFont.Weight.DemiBold)
        self.small_font = _sized(base, 9)
        self._words = QFontMetricsF(self.word_font)
        self._chips = QFontMetricsF(self.chip_font)
        self.small = QFontMetricsF(self.small_font)
        self.em = em = self._words.capHeight() * 1.4
        self.word_height = round(em * 1.5)
        self.baseline = round(em * 1.08)
        self.chip_height = round(em * 1.05)
        self.cell_height = self.word_height + self.chip_height
        self.line_height = self.cell_height + round(em * 0.42)
        self.gap = round(em * row.gap)
        self._word_margin = round(em * row.word_margin)
        self._phrase_margin = round(em * 0.7)
        self.padding = round(em * 0.5)
        self.caption_height = round(self.small.height()) + 10
        self.gutter = round(self.small.horizontalAdvance("0" * (max(digits, 3) + 1))) + 36
        self._longest = em * _LONGEST_WORD_EMS
        self.word = lru_cache(maxsize=8192)(self._measure_word)
        self.chip_width = lru_cache(maxsize=8192)(self._measure_chip)
        self.narrowest = round(row.narrowest(self))

    def colour(self, name: str | None) -> str:
        return self.colours.get(name or "") or tag_colour(None)

    def _measure_word(self, token: str) -> tuple[str, int, int]:
        """The token as it is drawn, its width, and the width of its cell.

        A token with spaces in it stands further off, or nobody could see where it ends.
        """
        text = " ".join(token.split()) or "␣"
        width = self._words.horizontalAdvance(text)
        if width > self._longest:
            text = self._words.elidedText(text, Qt.TextElideMode.ElideMiddle, self._longest)
            width = self._words.horizontalAdvance(text)
        room = self._phrase_margin if " " in text else self._word_margin
        return text, round(width), max(round(width) + room, self.narrowest)

    def _measure_chip(self, name: str) -> int:
        return round(chip_width(self._chips, name))


def _sized(base: QFont, points: float, weight: QFont.Weight = QFont.Weight.Normal) -> QFont:
    font = QFont(base)
    font.setPointSizeF(points)
    font.setWeight(weight)
    return font


@dataclass(frozen=True, slots=True)
class SentenceLayout:
    """One sentence, measured from its own top left corner."""

    sentence: Annotated
    heading: str
    look: Look
    rtl: bool
    lines: Sequence[Sequence[int]]
    """The tokens of each line, from its starting edge."""
    line_of: Sequence[int]
    lefts: Sequence[int]
    widths: Sequence[int]
    top: int
    """Of the sentence's own area, below its heading."""
    height: int

    def line_top(self, line: int) -> int:
        return self.top + self.look.padding + line * self.look.line_height

    def line_at(self, y: float) -> int:
        line = int((y - self.line_top(0) + self.look.gap / 2) // self.look.line_height)
        return max(0, min(line, len(self.lines) - 1))

    def cell(self, index: int) -> QRectF:
        """A word and its chip."""
        top = self.line_top(self.line_of[index])
        return QRectF(self.lefts[index], top, self.widths[index], self.look.cell_height)

    def nearest(self, line: int, x: float) -> int:
        def distance(index: int) -> float:
            return max(self.lefts[index] - x, x - self.lefts[index] - self.widths[index])

        return min(self.lines[line], key=distance)

    def areas(self, start: int, end: int) -> list[QRectF]:
        """What a stretch of tokens covers: one rectangle for each unbroken piece of it."""
        pieces: list[QRectF] = []
        for line in range(self.line_of[start], self.line_of[end - 1] + 1):
            joined = False
            for index in self.lines[line]:
                inside = start <= index < end
                if inside and joined:
                    pieces[-1] = pieces[-1].united(self.cell(index))
                elif inside:
                    pieces.append(self.cell(index))
                joined = inside
        return pieces


class RowPainter:
    """Measures and draws a layer's values under the words. Each kind of layer has its own."""

    gap, word_margin = 0.36, 0.3
    """In ems: between two cells, and beside a word within its cell."""

    def narrowest(self, look: Look) -> float:
        """The least width of a cell."""
        raise NotImplementedError

    def widen(self, widths: list[int], sentence: Annotated, look: Look) -> list[int]:
        """The cells' widths, with room made for the sentence's values."""
        raise NotImplementedError

    def paint(self, painter: QPainter, layout: SentenceLayout, visible: range) -> None:
        raise NotImplementedError

    def cursor_area(self, layout: SentenceLayout, index: int) -> QRectF:
        return layout.cell(index)


def lay_out(sentence: Annotated, heading: str, look: Look, width: int) -> SentenceLayout:
    tokens = sentence.tokens
    widths = look.row.widen([look.word(token)[2] for token in tokens], sentence, look)
    start, end = look.gutter, max(width - 2 * look.gap, look.gutter + 1)
    rtl = sentence_is_rtl(tokens)
    lines: list[list[int]] = []
    lefts, line_of = [0] * len(tokens), [0] * len(tokens)
    for line in _wrap(tokens, widths, look.gap, end - start):
        lines.append(screen_order(tokens, line, rtl))
        used = 0
        for index in lines[-1]:
            lefts[index] = end - used - widths[index] if rtl else start + used
            line_of[index] = len(lines) - 1
            used += widths[index] + look.gap
    top = look.caption_height if heading else 0
    text = (len(lines) - 1) * look.line_height + look.cell_height
    height = top + text + 2 * look.padding + 4 + (look.caption_height if sentence.note else 0)
    return SentenceLayout(sentence, heading, look, rtl, lines, line_of, lefts, widths, top, height)


def _wrap(tokens: Sequence[str], widths: Sequence[int], gap: int, room: int) -> list[range]:
    lines, first, used = [], 0, 0
    for index, width in enumerate(widths):
        if used and used + width > room:
            # A full stop or a comma takes the word before it along.
            along = tokens[index] in _STOPS and index - first > 1
            along = along and widths[index - 1] + gap + width <= room
            lines.append(range(first, index - along))
            first, used = index - along, (widths[index - 1] + gap) * along
        used += width + gap
    return [*lines, range(first, len(widths))]
