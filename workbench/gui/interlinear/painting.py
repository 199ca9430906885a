"""Draws one sentence: its margin, its words, each tier, and the cursor."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import cast

from PySide6.QtCore import QLineF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QRegion

from workbench.corpus.records import Split
from workbench.gui.interlinear.layout import FINISH, Cell, SentenceLayout
from workbench.gui.theme import Colours, colours, icon, mix
from workbench.gui.widgets.direction import token_is_rtl
from workbench.gui.widgets.lettering import draw_line
from workbench.gui.widgets.pens import brush

_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_RIGHT = int(Qt.AlignmentFlag.AlignRight | _MIDDLE)
_CENTRE = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)
_DIRECTIONS = {True: Qt.LayoutDirection.RightToLeft, False: Qt.LayoutDirection.LeftToRight}


@dataclass(frozen=True, slots=True)
class Marks:
    """What the view adds to a sentence."""

    number: int
    cursor: Cell | None = None
    selection: range = range(0)
    focused: bool = False
    changed: Collection[Cell] = ()
    framed: range = range(0)
    """Tokens with a frame around them, where there is no cursor."""
    hidden: int = 0
    """How much of the sentence has scrolled off the top. Its number stays in view."""
    selected: bool = False
    """It is one of several selected sentences."""
    composing: str = ""
    """What an input method has so far, for the cursor's cell."""
    level: int = 0
    """Which of the spans at the cursor is picked, from the outside in."""
    can_finish: bool = False


@cache
def _rule(theme: Colours) -> QColor:
    return mix(theme.line, theme.surface, 0.45)


def runs_leftwards(text: str, layout: SentenceLayout) -> bool:
    """Whether a word runs right to left. Brackets and the like run as their sentence does."""
    rtl = token_is_rtl(text)
    return layout.rtl if rtl is None else rtl


class SentencePainter:
    """Paints laid-out sentences. It leaves each tier to its own painter."""

    def __init__(self) -> None:
        self._done = icon("check-bold", "good")
        self._partly_done = icon("check", "faint")
        self._finish = icon("check", "accent")
        self._flag = icon("flag", "bad")
        self._icons: dict[object, QPixmap] = {}

    def paint(
        self, painter: QPainter, layout: SentenceLayout, marks: Marks, width: int, region: QRegion
    ) -> None:
        """On a canvas of this width. Tokens that are far from `region` are left out."""
        theme, bounds = colours(), region.boundingRect()
        # The few rectangles around changed columns needn't be neighbours.
        areas, sheet = list(cast("Iterable[QRect]", region)), layout.sheet
        cells = {index for area in areas for index in layout.tokens_near(area, sheet.reach)}
        # Accents and multiword tokens stand out further.
        near = sheet.gap, sheet.look.text.height + sheet.look.padding
        words = {index for area in areas for index in layout.tokens_near(area, *near)}
        behind = theme.selection if marks.selected else theme.current if marks.cursor else None
        painter.fillRect(QRect(0, 0, width, layout.top), brush(theme.surface))
        own = QRect(0, layout.top, width, layout.height - layout.top)
        painter.fillRect(own, brush(behind or theme.surface))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not layout.heading:
            painter.fillRect(QRectF(0, 0, width, 1), _rule(theme))
        if bounds.left() < layout.sheet.look.gutter:
            self._paint_margin(painter, layout, marks)
        if layout.sentence.note or bounds.top() < layout.top:
            _paint_captions(painter, layout, width)
        lines = range(layout.line_at(bounds.top()), layout.line_at(bounds.bottom()) + 1)
        inside = max(layout.sheet.look.gutter, layout.sheet.names_width)
        named = bounds.right() >= width - inside if layout.rtl else bounds.left() < inside
        for line in lines if layout.sheet.interlinear and named else ():
            _paint_names(painter, layout, marks, line, width)
        _paint_highlights(painter, layout, marks)
        for number, tier in enumerate(sheet.tiers if cells else ()):
            tier.paint(painter, layout, number, sorted(cells))
        if words:
            _paint_words(painter, layout, sorted(words))
            _paint_multiwords(painter, layout, sorted(words))
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        _paint_warnings(painter, layout)
        _paint_cursor(painter, layout, marks)
        if marks.can_finish and region.intersects(layout.finish.toAlignedRect()):
            self._paint_finish(painter, layout)

    def _paint_icon(self, painter: QPainter, picture: QIcon, left: int, top: int) -> None:
        ratio = painter.device().devicePixelRatioF()
        key = picture.cacheKey(), ratio, colours()
        if key not in self._icons:
            self._icons[key] = picture.pixmap(QSize(16, 16), ratio)
        painter.drawPixmap(QRect(left, top, 16, 16), self._icons[key])

    def _paint_finish(self, painter: QPainter, layout: SentenceLayout) -> None:
        area, theme = layout.finish, colours()
        painter.setPen(QColor(theme.edge))
        painter.setBrush(QColor(theme.surface))
        painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
        labelled = area.width() > area.height()
        left, top = round(area.left()) + (7 if labelled else 3), round(area.center().y()) - 8
        self._paint_icon(painter, self._finish, left, top)
        if labelled:
            painter.setFont(layout.sheet.look.small.font)
            painter.setPen(QColor(theme.accent))
            painter.drawText(area.adjusted(26, 0, 0, 0), int(_MIDDLE), FINISH)

    def _paint_margin(self, painter: QPainter, layout: SentenceLayout, marks: Marks) -> None:
        sheet, sentence, theme = layout.sheet, layout.sentence, colours()
        look, edge = sheet.look, sheet.look.gutter - 32
        line = layout.line_at(marks.hidden + sheet.line_height - sheet.line_gap)
        top = layout.edges[line if marks.hidden else 0][0]
        painter.setFont(look.small.font)
        painter.setPen(QColor(theme.muted))
        painter.drawText(QRectF(0, top, edge, look.word_height), _RIGHT, str(marks.number))
        # The set and the flag go under the number, or above it if the tiers' names are there.
        second = top - 2 if sheet.interlinear else top + look.word_height + look.chip_height // 2
        if sentence.split in (Split.DEV, Split.TEST, Split.BLIND):
            painter.drawText(QRectF(0, second - 10, edge, 20), _RIGHT, str(sentence.split))

        def badge(picture: QIcon, middle: int) -> None:
            self._paint_icon(painter, picture, edge + 6, middle - 8)

        if layout.analysis.done:
            badge(self._done, top + look.word_height // 2)
        elif any(tier.done for tier in layout.analysis.tiers):
            badge(self._partly_done, top + look.word_height // 2)
        if sentence.flagged:
            badge(self._flag, second)


def _paint_captions(painter: QPainter, layout: SentenceLayout, width: float) -> None:
    """The note under a sentence, and the heading above it."""
    look, gap, theme = layout.sheet.look, layout.sheet.gap, colours()
    painter.setFont(look.small.font)
    painter.setPen(QColor(theme.muted))

    def caption(text: str, left: float, y: float) -> float:
        room, small = width - left - 2 * gap, look.small.metrics
        text = small.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room)
        painter.drawText(QRectF(left, y, room, look.caption_height), int(_MIDDLE), text)
        return left + small.horizontalAdvance(text)

    if note := layout.sentence.note:
        caption(f"Note: {note}", look.gutter, layout.height - look.caption_height - 4)
    if layout.heading:
        end = caption(layout.heading, 14, 0) + 10
        rule = QRectF(end, look.caption_height // 2, max(width - end - 2 * gap, 0), 1)
        painter.fillRect(rule, QColor(theme.line))


def _paint_names(
    painter: QPainter, layout: SentenceLayout, marks: Marks, line: int, width: float
) -> None:
    """The cursor's tier has its name in the accent colour."""
    sheet, theme = layout.sheet, colours()
    painter.setFont(sheet.look.small.font)
    room = sheet.names_width - 24
    left = (
        width - room - 10 if layout.rtl else max(sheet.look.gutter, sheet.names_width) - room - 14
    )
    for number, tier in enumerate(sheet.tiers):
        here = marks.cursor and (marks.cursor[0], layout.line_of[marks.cursor[1]]) == (number, line)
        painter.setPen(
            QColor(theme.accent if here else theme.muted if marks.cursor else theme.faint)
        )
        area = QRectF(left, layout.edges[line][number + 1], room + 1, sheet.look.chip_height)
        draw_line(painter, area, tier.name, 0 if layout.rtl else 1)


def _frame(painter: QPainter, area: QRectF, *, cell: bool = False) -> None:
    """A cell among other tiers has less room around it than a whole column."""
    if cell:
        painter.drawRoundedRect(area.adjusted(-3, -2, 3, 2), 6, 6)
    else:
        painter.drawRoundedRect(area.adjusted(-4, -2, 4, 4), 8, 8)


def _paint_highlights(painter: QPainter, layout: SentenceLayout, marks: Marks) -> None:
    theme, interlinear = colours(), layout.sheet.interlinear
    painter.setPen(Qt.PenStyle.NoPen)
    if len(marks.selection) > 1:
        painter.setBrush(QColor(theme.selection))
        for area in layout.areas(marks.selection.start, marks.selection.stop):
            _frame(painter, area)
    elif marks.cursor and interlinear:
        painter.setBrush(mix(theme.selection, theme.current, 0.45))
        _frame(painter, layout.column(marks.cursor[1]))
    painter.setBrush(mix(theme.accent, theme.surface, 0.72))
    for tier, index in marks.changed:
        if index < len(layout.lefts) and tier < len(layout.sheet.tiers):
            area = layout.cell(tier, index) if interlinear else layout.column(index)
            _frame(painter, area, cell=interlinear)


def _paint_words(painter: QPainter, layout: SentenceLayout, visible: Sequence[int]) -> None:
    look, tokens = layout.sheet.look, layout.sentence.tokens
    painter.setPen(QColor(colours().ink))
    for index in visible:
        text, width = look.words.fit(tokens[index])
        left = layout.lefts[index] + (layout.widths[index] - width) // 2
        baseline = layout.edges[layout.line_of[index]][0] + look.baseline
        look.words.draw(painter, left, baseline, text, runs_leftwards(tokens[index], layout))


def _paint_multiwords(painter: QPainter, layout: SentenceLayout, visible: Sequence[int]) -> None:
    """The token as it is written stands in a bracket over its words."""
    type_, theme = layout.sheet.look.text, colours()
    painter.setFont(type_.font)
    for start, end, token in layout.analysis.multiwords:
        for area in layout.areas(start, end) if start <= visible[-1] and visible[0] < end else ():
            text, width = type_.fit(token)
            over = QRectF(area.left(), area.top() - type_.height - 2, area.width(), type_.height)
            painter.setLayoutDirection(_DIRECTIONS[runs_leftwards(token, layout)])
            painter.setPen(QColor(theme.muted))
            painter.drawText(over, _CENTRE, text)
            painter.setPen(QColor(theme.faint))
            y, arm = round(over.center().y()) + 1.5, max((over.width() - width) / 2 - 6, 0)
            for x, inwards in ((over.left() + 2.5, arm), (over.right() - 2.5, -arm)):
                painter.drawLines([QLineF(x, y, x + inwards, y), QLineF(x, y, x, y + 5)])


def _paint_warnings(painter: QPainter, layout: SentenceLayout) -> None:
    """An exclamation mark on the corner of a cell."""
    theme, chips = colours(), layout.sheet.look.chips
    painter.setFont(chips.font)
    for cell in layout.analysis.warnings:
        badge = QRectF(0, 0, chips.height - 1, chips.height - 1)
        badge.moveCenter(layout.cell(*cell).topRight())
        badge.translate(-1, 3)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.bad))
        painter.drawEllipse(badge)
        painter.setPen(QColor(theme.surface))
        painter.drawText(badge, _CENTRE, "!")


def _paint_cursor(painter: QPainter, layout: SentenceLayout, marks: Marks) -> None:
    theme, sheet = colours(), layout.sheet
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(QColor(theme.accent if marks.focused or marks.framed else theme.faint), 2))
    for area in layout.areas(marks.framed.start, marks.framed.stop) if marks.framed else ():
        _frame(painter, area)
    if marks.cursor is None:
        return
    tier, token = marks.cursor
    bands = sheet.tiers[tier].bands(layout, tier, token)
    if marks.composing:
        text, width = sheet.look.text.fit(marks.composing)
        area = layout.cell(*marks.cursor)
        area.setWidth(max(area.width(), width))
        painter.setBrush(QColor(theme.surface))
        _frame(painter, area, cell=True)
        painter.setFont(sheet.look.text.font)
        painter.drawText(area, _CENTRE, text)
    elif not bands:
        area = layout.cell(tier, token) if sheet.interlinear else layout.column(token)
        _frame(painter, area, cell=sheet.interlinear)
    else:
        # One frame around the word and its band would cut through the band's label.
        picked = bands[marks.level] if marks.level < len(bands) else []
        for area in picked if len(marks.selection) == 1 else ():
            painter.drawRoundedRect(area.adjusted(0, -1, 0, 1), 6, 6)
        if not (sheet.interlinear and picked and len(marks.selection) == 1):
            _frame(painter, layout.word(token).adjusted(0, 0, 0, -6))
