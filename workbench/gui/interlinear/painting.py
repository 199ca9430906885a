"""Draws one laid-out sentence, with its top at y = 0."""

from collections.abc import Collection
from dataclasses import dataclass

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen

from workbench.corpus.records import Split
from workbench.gui.interlinear.layout import SentenceLayout
from workbench.gui.theme import colours, icon, mix
from workbench.gui.widgets.direction import token_is_rtl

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
    framed: range = range(0)
    """Tokens with a frame around them, where there is no cursor."""
    hidden: int = 0
    """How much of the sentence has scrolled off the top. Its number stays in view."""


class SentencePainter:
    """Paints one laid-out sentence: margin, highlights, values, words and cursor."""

    def __init__(self) -> None:
        self._done = icon("check-bold", "good")
        self._flag = icon("flag", "bad")

    def paint(self, painter: QPainter, layout: SentenceLayout, marks: Marks, area: QRectF) -> None:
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
        layout.look.row.paint(painter, layout, visible)
        _paint_words(painter, layout, visible)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for framed in layout.areas(marks.framed.start, marks.framed.stop) if marks.framed else ():
            painter.setPen(QPen(QColor(colours().accent), 2))
            painter.drawRoundedRect(_around(framed), 8, 8)
        if marks.cursor is not None:
            painter.setPen(QPen(QColor(colours().accent if marks.focused else colours().faint), 2))
            painter.drawRoundedRect(
                _around(layout.look.row.cursor_area(layout, marks.cursor)), 8, 8
            )

    def _paint_margin(
        self, painter: QPainter, layout: SentenceLayout, marks: Marks, width: float
    ) -> None:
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


def _paint_highlights(painter: QPainter, layout: SentenceLayout, marks: Marks) -> None:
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


def _paint_words(painter: QPainter, layout: SentenceLayout, visible: range) -> None:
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
