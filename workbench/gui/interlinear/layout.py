"""Where each word of a sentence goes, and each value under it, for a given width.

A *tier* is the row of one layer's values under a line of words. A *column* is a word with its
cell on every tier, and is as wide as the widest of them.
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, compress, count
from operator import ne
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter

from workbench.corpus.records import DOUBTFUL_BELOW, Annotated, Tag
from workbench.gui.interlinear.look import Look
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.chips import paint_chip
from workbench.gui.widgets.direction import screen_order, sentence_is_rtl

_STOPS = frozenset(".,;:!?…。，、！？،؟")
_PHRASE_MARGIN_EMS = 0.7  # A token with spaces in it stands further off, to show where it ends.
_LONGEST_NAME = 130  # pixels of a tier's name
_OVERHANG = 3  # pixels beyond a column that its outlines may touch, on a scaled screen too
FINISH = "Finish"

Cell = tuple[int, int]
"""A tier and a token."""


@dataclass(frozen=True, slots=True)
class Analysis:
    """A sentence on every shown layer."""

    tiers: tuple[Annotated, ...]
    multiwords: Sequence[tuple[int, int, str]] = ()
    """The start and end of the words that are written as one token, and that token."""
    warnings: Mapping[Cell, str] = field(default_factory=dict)
    """What looks wrong with some values."""

    @property
    def sentence(self) -> Annotated:
        """For all that the layers share."""
        return self.tiers[0]

    @property
    def done(self) -> bool:
        return all(tier.done for tier in self.tiers)


SURE, UNSURE = 0.95, DOUBTFUL_BELOW / 2
"""Confidences for samples."""
DOUBTFUL = f"less than {DOUBTFUL_BELOW:.0%} sure"


class LegendEntry(NamedTuple):
    """One entry of the legend."""

    meaning: str
    paint: Callable[[QPainter, QRectF], object]
    width: float = 2.8
    """In heights of a line of text."""


class TierPainter:
    """Measures and draws one layer's values under the words. Each kind of layer has its own."""

    gap, word_margin = 0.36, 0.3
    """In ems: between two columns, and beside a word within its column."""

    def __init__(self, look: Look, name: str, tags: Sequence[Tag]) -> None:
        self.look, self.name, self.tags = look, name, tags
        self._colours = {tag.name: tag_colour(tag) for tag in tags}

    @property
    def reach(self) -> int:
        """How many pixels beside its tokens' columns it may paint."""
        return _OVERHANG

    def colour(self, label: str | None) -> str:
        return self._colours.get(label or "") or tag_colour(None)

    def widen(self, widths: list[int], sentence: Annotated, gap: int) -> list[int]:
        """The columns' widths, with room made for the sentence's values."""
        raise NotImplementedError

    def height(self, widths: Sequence[int], sentence: Annotated, line: range) -> int:
        """Of the tier under one line of words."""
        return self.look.chip_height

    def paint(
        self, painter: QPainter, layout: "SentenceLayout", tier: int, visible: Sequence[int]
    ) -> None:
        """At least the values of the `visible` tokens, which are in order."""
        raise NotImplementedError

    def changed(self, old: Annotated, new: Annotated) -> Iterable[int]:
        """The tokens whose columns must be painted again, when the layout has stayed the same."""
        was, now = (
            zip(each.gold, each.suggested, map(self.drawn_confidence, each.confidence), strict=True)
            for each in (old, new)
        )
        return compress(count(), map(ne, was, now))

    def drawn_confidence(self, confidence: float) -> float:
        """As coarse as its picture. Each key changes those of all the neighbours a little."""
        return confidence

    def samples(self) -> list[LegendEntry]:
        """For the legend. As written here, values are chips."""

        def chip(confidence: float | None) -> Callable[[QPainter, QRectF], None]:
            return partial(paint_chip, name="tag", colour=tag_colour(None), confidence=confidence)

        return [
            LegendEntry("gold (confirmed)", chip(None)),
            LegendEntry("suggested", chip(SURE)),
            LegendEntry(DOUBTFUL, chip(UNSURE)),
            LegendEntry("unknown", partial(paint_chip, name=None, colour=""), 1),
        ]

    def bands(self, layout: "SentenceLayout", tier: int, index: int) -> list[list[QRectF]]:
        """For each span that a token is in, from the outside in, the pieces of its band."""
        return []


class Sheet:
    """The tiers of a canvas from the top, and the spacing that suits them."""

    def __init__(self, look: Look, tiers: Sequence[TierPainter]) -> None:
        self.look, self.tiers = look, tiers
        self.interlinear = len(tiers) > 1
        """Whether there are several tiers, which are then named in the margin."""
        em = look.em
        self.gap = round(em * max(tier.gap for tier in tiers))
        self.word_margin = round(em * max(tier.word_margin for tier in tiers))
        self.reach = max(tier.reach for tier in tiers)
        self.tier_gap = round(em * 0.2) if self.interlinear else 0
        self.line_gap = round(em * (0.8 if self.interlinear else 0.42))
        self.line_height = look.word_height + len(tiers) * look.chip_height + self.line_gap
        """Of an ordinary line, for scrolling."""
        longest = min(max(look.small.fit(tier.name)[1] for tier in tiers), _LONGEST_NAME)
        self.names_width = longest + 24 if self.interlinear else 0


@dataclass(frozen=True, slots=True)
class SentenceLayout:
    """One sentence, measured from its own top left corner."""

    analysis: Analysis
    heading: str
    sheet: Sheet
    rtl: bool
    lines: Sequence[Sequence[int]]
    """The tokens of each line, from its starting edge."""
    line_of: Sequence[int]
    lefts: Sequence[int]
    widths: Sequence[int]
    edges: Sequence[Sequence[int]]
    """For each line: the top of its words, of each tier, and of the gap under the last tier."""
    top: int
    """Of the sentence's own area, below its heading."""
    height: int
    finish: QRectF
    """Its Finish button: at the end of the last line, or else a tick in the margin."""

    @property
    def sentence(self) -> Annotated:
        return self.analysis.sentence

    def line_at(self, y: float) -> int:
        tops = [edges[0] for edges in self.edges]
        return max(bisect_right(tops, y + self.sheet.gap / 2) - 1, 0)

    def tier_at(self, y: float) -> int | None:
        """`None` on the words, and between lines."""
        tier = bisect_right(self.edges[self.line_at(y)], y) - 2
        return tier if 0 <= tier < len(self.sheet.tiers) else None

    def word(self, index: int) -> QRectF:
        top = self.edges[self.line_of[index]][0]
        return QRectF(self.lefts[index], top, self.widths[index], self.sheet.look.word_height)

    def cell(self, tier: int, index: int) -> QRectF:
        top, end = self.edges[self.line_of[index]][tier + 1 : tier + 3]
        return QRectF(self.lefts[index], top, self.widths[index], end - top - self.sheet.tier_gap)

    def column(self, index: int) -> QRectF:
        top, *_, end = self.edges[self.line_of[index]]
        return QRectF(self.lefts[index], top, self.widths[index], end - top - self.sheet.tier_gap)

    def nearest(self, line: int, x: float) -> int:
        def distance(index: int) -> float:
            return max(self.lefts[index] - x, x - self.lefts[index] - self.widths[index])

        return min(self.lines[line], key=distance)

    def tokens_near(self, area: QRect, beside: int, under: int = 0) -> list[int]:
        """Those whose columns are in an area, or within some pixels beside it or under it."""
        left, right = area.left() - beside, area.right() + beside
        lefts, widths = self.lefts, self.widths
        return [
            index
            for line, edges in zip(self.lines, self.edges, strict=True)
            if edges[0] - _OVERHANG <= area.bottom() + under and area.top() <= edges[-1] + _OVERHANG
            for index in line
            if left - widths[index] < lefts[index] < right
        ]

    def areas(self, start: int, end: int, tier: int | None = None) -> list[QRectF]:
        """The columns of some tokens, or their cells: a rectangle for each unbroken piece."""
        pieces: list[QRectF] = []
        for line in range(self.line_of[start], self.line_of[end - 1] + 1):
            joined = False
            for index in self.lines[line]:
                inside = start <= index < end
                if inside:
                    area = self.column(index) if tier is None else self.cell(tier, index)
                    pieces.append(pieces.pop().united(area) if joined else area)
                joined = inside
        return pieces


def lay_out(analysis: Analysis, heading: str, sheet: Sheet, width: int) -> SentenceLayout:
    look, tokens = sheet.look, analysis.sentence.tokens
    widths, rtl = _widths(analysis, sheet), sentence_is_rtl(tokens)
    # The tiers' names stand where reading starts.
    start = look.gutter if rtl else max(look.gutter, sheet.names_width)
    end = max(width - max(2 * sheet.gap, sheet.names_width if rtl else 0), start + 1)
    joined = {index for first, last, _ in analysis.multiwords for index in range(first + 1, last)}
    top = look.caption_height if heading else 0
    lines: list[list[int]] = []
    edges: list[list[int]] = []
    lefts, line_of, y = [0] * len(tokens), [0] * len(tokens), top + look.padding
    for line in _wrap(tokens, widths, joined, sheet.gap, end - start):
        lines.append(screen_order(tokens, line, rtl))
        used = 0
        for index in lines[-1]:
            lefts[index] = end - used - widths[index] if rtl else start + used
            line_of[index] = len(lines) - 1
            used += widths[index] + sheet.gap
        if any(first < line.stop and line.start < last for first, last, _ in analysis.multiwords):
            y += look.text.height
        heights = [
            tier.height(widths, sentence, line) + sheet.tier_gap
            for tier, sentence in zip(sheet.tiers, analysis.tiers, strict=True)
        ]
        edges.append(list(accumulate([y, look.word_height, *heights])))
        y = edges[-1][-1] + sheet.line_gap
    note = look.caption_height if analysis.sentence.note else 0
    height = edges[-1][-1] + look.padding + 4 + note
    finish = QRectF(0, 0, look.small.fit(FINISH)[1] + 36, look.small.height + 8)
    if used + finish.width() <= end - start:
        finish.moveTo(start if rtl else end - finish.width(), edges[-1][0] + 2)
    else:
        finish = QRectF(look.gutter - 29, edges[0][0] + look.word_height // 2 - 11, 22, 22)
    return SentenceLayout(
        analysis, heading, sheet, rtl, lines, line_of, lefts, widths, edges, top, height, finish
    )


def spread(widths: list[int], tokens: range, needed: int, gap: int) -> None:
    """Widen some neighbouring columns evenly, until together they are as wide as `needed`."""
    lacking = needed - sum(widths[tokens.start : tokens.stop]) - gap * (len(tokens) - 1)
    for index in tokens if lacking > 0 else ():
        widths[index] += -(-lacking // len(tokens))


def _widths(analysis: Analysis, sheet: Sheet) -> list[int]:
    look, phrase_margin = sheet.look, round(sheet.look.em * _PHRASE_MARGIN_EMS)
    widths = [
        width + (phrase_margin if " " in text else sheet.word_margin)
        for text, width in map(look.words.fit, analysis.sentence.tokens)
    ]
    for tier, sentence in zip(sheet.tiers, analysis.tiers, strict=True):
        widths = tier.widen(widths, sentence, sheet.gap)
    for start, end, token in analysis.multiwords:
        spread(widths, range(start, end), look.text.fit(token)[1] + look.padding, sheet.gap)
    return widths


def _wrap(
    tokens: Sequence[str], widths: Sequence[int], joined: Collection[int], gap: int, room: int
) -> list[range]:
    """A full stop, a comma and the `joined` tokens take the word before them to the next line."""
    lines, first, used = [], 0, 0
    for index, width in enumerate(widths):
        if used and used + width > room:
            cut = index - (tokens[index] in _STOPS)
            while cut in joined:
                cut -= 1
            used = sum(widths[cut:index]) + gap * (index - cut)
            if cut <= first or used + width > room:
                cut, used = index, 0
            lines.append(range(first, cut))
            first = cut
        used += width + gap
    return [*lines, range(first, len(widths))]
