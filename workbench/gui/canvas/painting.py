"""Draws one laid-out sentence, with its top at y = 0."""

from collections.abc import Collection
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen

from workbench.corpus.records import DOUBTFUL_BELOW, Split
from workbench.corpus.spans import OUTSIDE, Span
from workbench.gui.canvas.direction import token_is_rtl
from workbench.gui.canvas.layout import Layout
from workbench.gui.theme import colours, icon, mix
from workbench.gui.widgets.chips import paint_chip

_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_DIRECTIONS = {True: Qt.LayoutDirection.RightToLeft, False: Qt.LayoutDirection.LeftToRight}


@dataclass(frozen=True, slots=True)
class Marks:
    """What the view adds to a sentence."""

    number: int
    cursor: int | None = None
    selection: range = range(0)
    focused: bool = False
    changed: Collection[int] = ()
    hidden: int = 0
    """How much of the sentence has scrolled off the top. Its number stays in view."""


class SentencePainter:
    def __init__(self) -> None:
        self._done = icon("check-bold", "good")
        self._flag = icon("flag", "bad")

    def paint(self, painter: QPainter, layout: Layout, marks: Marks, area: QRectF) -> None:
        """Only the lines that cross `area` are drawn."""
        lines = range(layout.line_at(area.top()), layout.line_at(area.bottom()) + 1)
        visible = range(min(layout.lines[lines[0]]), max(layout.lines[lines[-1]]) + 1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if marks.cursor is not None:
            own = QRectF(0, layout.top, area.width(), layout.height - layout.top)
            painter.fillRect(own, QColor(colours().current))
        if not layout.heading:
            painter.fillRect(
                QRectF(0, 0, area.width(), 1), mix(colours().line, colours().surface, 0.45)
            )
        self._paint_margin(painter, layout, marks, area.width())
        _paint_highlights(painter, layout, marks)
        painter.setFont(layout.look.chip_font)
        (_paint_spans if layout.look.spans else _paint_chips)(painter, layout, visible)
        _paint_words(painter, layout, visible)
        if marks.cursor is not None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(QColor(colours().accent if marks.focused else colours().faint), 2))
            painter.drawRoundedRect(_around(_cursor_area(layout, marks.cursor)), 8, 8)

    def _paint_margin(self, painter: QPainter, layout: Layout, marks: Marks, width: float) -> None:
        look, sentence, theme = layout.look, layout.sentence, colours()
        top = layout.line_top(
            layout.line_at(marks.hidden + look.cell_height) if marks.hidden else 0
        )
        edge = look.gutter - 32
        right = int(Qt.AlignmentFlag.AlignRight | _MIDDLE)
        painter.setFont(look.small_font)
        painter.setPen(QColor(theme.muted))
        painter.drawText(QRectF(0, top, edge, look.word_height), right, str(marks.number))
        if sentence.split in (Split.DEV, Split.TEST):
            area = QRectF(0, top + look.word_height, edge, look.chip_height)
            painter.drawText(area, right, str(sentence.split))

        def badge(picture: QIcon, middle: int) -> None:
            picture.paint(painter, QRect(edge + 6, middle - 8, 16, 16))

        if sentence.done:
            badge(self._done, top + look.word_height // 2)
        if sentence.flagged:
            badge(self._flag, top + look.word_height + look.chip_height // 2)

        def caption(text: str, left: float, y: float) -> float:
            room = width - left - 2 * look.gap
            text = look.small.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room)
            painter.drawText(QRectF(left, y, room, look.caption_height), int(_MIDDLE), text)
            return left + look.small.horizontalAdvance(text)

        if sentence.note:
            caption(f"Note: {sentence.note}", look.gutter, layout.height - look.caption_height - 4)
        if layout.heading:
            end = caption(layout.heading, 14, 0) + 10
            rule = QRectF(end, look.caption_height // 2, max(width - end - 2 * look.gap, 0), 1)
            painter.fillRect(rule, QColor(theme.line))


def _around(area: QRectF) -> QRectF:
    return area.adjusted(-4, -2, 4, 4)


def _cursor_area(layout: Layout, index: int) -> QRectF:
    """In a span of several tokens it is the word alone, or it would cut through the label."""
    shared = any(s.start <= index < s.end and s.end - s.start > 1 for s in layout.spans)
    return layout.cell(index).adjusted(0, 0, 0, -layout.look.chip_height - 3 if shared else 0)


def _chip_area(layout: Layout, cell: QRectF) -> QRectF:
    return cell.adjusted(0, layout.look.word_height, 0, 0)


def _paint_highlights(painter: QPainter, layout: Layout, marks: Marks) -> None:
    theme = colours()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(mix(theme.accent, theme.surface, 0.72))
    for index in marks.changed:
        if index < len(layout.lefts):
            painter.drawRoundedRect(_around(layout.cell(index)), 8, 8)
    if len(marks.selection) > 1:
        painter.setBrush(QColor(theme.selection))
        for area in layout.areas(marks.selection.start, marks.selection.stop):
            painter.drawRoundedRect(_around(area), 8, 8)


def _paint_words(painter: QPainter, layout: Layout, visible: range) -> None:
    look = layout.look
    painter.setFont(look.word_font)
    painter.setPen(QColor(colours().ink))
    for index in visible:
        token = layout.sentence.tokens[index]
        text, width, _ = look.word(token)
        rtl = token_is_rtl(token)
        # Brackets and the like face the way that their sentence runs.
        painter.setLayoutDirection(_DIRECTIONS[layout.rtl if rtl is None else rtl])
        left = layout.lefts[index] + (layout.widths[index] - width) // 2
        painter.drawText(left, layout.line_top(layout.line_of[index]) + look.baseline, text)
    painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)


def _paint_chips(painter: QPainter, layout: Layout, visible: range) -> None:
    sentence, look = layout.sentence, layout.look
    for index in visible:
        gold = sentence.gold[index]
        tag = gold or sentence.suggested[index]
        width = max(look.chip_width(tag or ""), look.narrowest)
        left = layout.lefts[index] + (layout.widths[index] - width) // 2
        top = layout.line_top(layout.line_of[index]) + look.word_height
        area = QRectF(left, top, width, look.chip_height)
        confidence = None if gold else sentence.confidence[index]
        paint_chip(painter, area, tag, look.colour(tag), confidence)


def _paint_spans(painter: QPainter, layout: Layout, visible: range) -> None:
    sentence = layout.sentence
    for span in layout.spans:
        if span.start < visible.stop and visible.start < span.end:
            _paint_band(painter, layout, span)
    for index in visible:
        tag = sentence.gold[index] or sentence.suggested[index]
        if tag is None:
            paint_chip(painter, _chip_area(layout, layout.cell(index)), None, "")
        elif tag == OUTSIDE and not sentence.done:
            middle = _chip_area(layout, layout.cell(index)).center()
            confidence = None if sentence.gold[index] else sentence.confidence[index]
            _paint_outside(painter, middle, layout.look.chip_height, confidence)


def _paint_band(painter: QPainter, layout: Layout, span: Span) -> None:
    sentence, colour = layout.sentence, layout.look.colour(span.tag)
    open_tokens = [i for i in range(span.start, span.end) if sentence.gold[i] is None]
    confidence = min((sentence.confidence[index] for index in open_tokens), default=None)
    areas = layout.areas(span.start, span.end)
    labelled = max(areas, key=QRectF.width)
    tint = QColor(colour)
    tint.setAlphaF(0.16 if confidence is None else 0.07)
    for area in areas:
        band = area.adjusted(-3, 1, 3, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint)
        painter.drawRoundedRect(band, 5, 5)
        name = span.tag if area is labelled else "…"
        paint_chip(
            painter, _chip_area(layout, area).adjusted(-3, 0, 3, 0), name, colour, confidence
        )


def _paint_outside(painter: QPainter, at: QPointF, size: float, confidence: float | None) -> None:
    """Gold is a dot and a suggestion is a ring, as chips are filled and outlined."""
    theme = colours()
    doubtful = confidence is not None and confidence < DOUBTFUL_BELOW
    colour = QColor(theme.doubt if doubtful else theme.faint)
    painter.setPen(QPen(colour, 2 if doubtful else 1))
    painter.setBrush(colour if confidence is None else Qt.BrushStyle.NoBrush)
    radius = size * (0.22 if doubtful else 0.12)
    painter.drawEllipse(at, radius, radius)
