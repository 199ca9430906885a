"""Draws a hit in the middle of its row with its tag, and its sentence to either side."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from workbench.corpus.spans import OUTSIDE
from workbench.gui.kinds import view_of
from workbench.gui.search.hit_list import HitLine, HitList, Index
from workbench.gui.theme import MARGIN, colours, tag_colour
from workbench.gui.widgets.chips import chip_font, chip_text, chip_width, paint_chip
from workbench.gui.widgets.direction import screen_order, sentence_is_rtl, token_is_rtl
from workbench.gui.workspace import Workspace

_REACH = 40  # tokens on each side, which is more than a wide window has room for
_LONGEST_WORD = 40
_SPACE = 5.0
_HIT_AT = 0.44
_CENTRED = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip)


@dataclass(frozen=True, slots=True)
class _Piece:
    text: str
    font: QFont
    width: float
    ink: str = ""
    chip_of: int | None = None
    """The token whose tag is drawn as a chip in place of the text."""


class LinePainter(QStyledItemDelegate):
    def __init__(self, view: HitList, workspace: Workspace) -> None:
        super().__init__(view)
        self._view = view
        self._workspace = workspace
        self.tags_around = False
        self._colours: dict[str | None, str] = {}
        self._word_font = QFont(view.font())
        self._word_font.setPointSizeF(view.font().pointSizeF() * 1.15)
        self._hit_font = QFont(self._word_font)
        self._hit_font.setWeight(QFont.Weight.DemiBold)
        self._chip_font = chip_font(view.font())
        self._small_font = QFont(view.font())
        self._small_font.setPointSizeF(max(view.font().pointSizeF() * 0.8, 7.0))
        self.follow_tagset()

    def follow_tagset(self) -> None:
        self._colours = {tag.name: tag_colour(tag) for tag in self._workspace.tags}

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, area = colours(), QRectF(option.rect)
        painter.save()
        painter.setClipRect(area)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(
                area, QColor(theme.selection if self._view.hasFocus() else theme.hover)
            )
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.fillRect(
                QRectF(area.left(), area.top(), 3, area.height()), QColor(theme.accent)
            )
        if line := self._view.lines.line(index.row()):
            gutter = option.fontMetrics.horizontalAdvance("000,000") + 8
            painter.setPen(QColor(theme.muted))
            painter.setFont(self._small_font)
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(
                QRectF(0, area.top(), gutter, area.height()), right, f"{line.number:,}"
            )
            self._paint_words(painter, line, area.adjusted(gutter + MARGIN, 0, -MARGIN, 0))
        painter.restore()

    def _paint_words(self, painter: QPainter, line: HitLine, area: QRectF) -> None:
        """Distances are from the edge where the sentence starts, which may be the right one."""
        words, hit = line.sentence.tokens, line.tokens
        before = range(max(hit.start - _REACH, 0), hit.start)
        after = range(hit.stop, min(hit.stop + _REACH, len(words)))
        rtl = sentence_is_rtl(words[before.start : after.stop])
        middle = area.width() * _HIT_AT

        def run(pieces: Iterator[_Piece], at: float, step: int) -> float:
            for piece in pieces:
                room = area.width() - at if step > 0 else at
                fits = piece.width + 2 * _SPACE <= room
                shown = piece if fits else self._text("…", self._word_font, colours().faint)
                start = at if step > 0 else at - shown.width
                left = area.right() - start - shown.width if rtl else area.left() + start
                cell = QRectF(left, area.top(), shown.width, area.height())
                self._paint_piece(painter, line, shown, cell, rtl)
                if not fits:
                    return area.width() + MARGIN
                at += step * (piece.width + _SPACE)
            return at

        earlier = screen_order(words, before, rtl)[::-1]
        run((p for i in earlier for p in self._context(line, i)[::-1]), middle - 2 * _SPACE, -1)
        end = run(self._hit(line, screen_order(words, hit[:_REACH], rtl)), middle, 1)
        later = screen_order(words, after, rtl)
        run((piece for i in later for piece in self._context(line, i)), end + _SPACE, 1)

    def _hit(self, line: HitLine, order: list[int]) -> Iterator[_Piece]:
        view = view_of(self._workspace.layer)
        for position, token in enumerate(order, 1):
            yield self._text(line.sentence.tokens[token], self._hit_font, colours().ink)
            name = line.tag(token)
            if line.spans and position < len(order) and line.tag(order[position]) == name:
                continue  # one chip stands for a span
            if name and not view.kind.values_are_tags:
                suggested = line.is_suggested(token)
                text = view.short_value(name) + "?" * suggested
                ink = colours().muted if suggested else colours().accent
                yield self._text(text, self._view.font(), ink)
                continue
            width = chip_width(QFontMetricsF(self._chip_font), name or "")
            yield _Piece("", self._chip_font, width + 4, chip_of=token)
        if line.other_values:
            yield self._text(" · ".join(line.other_values), self._small_font, colours().muted)

    def _context(self, line: HitLine, token: int) -> list[_Piece]:
        pieces = [self._text(line.sentence.tokens[token], self._word_font, colours().ink)]
        name = line.tag(token) if self.tags_around else None
        if name and not (line.spans and name == OUTSIDE):
            doubtful = line.sentence.doubtful(token)
            name = name if line.spans else view_of(self._workspace.layer).short_value(name)
            text = chip_text(name, line.sentence.confidence[token] if doubtful else None)
            ink = colours().doubt if doubtful else colours().muted
            pieces.append(self._text(text, self._small_font, ink))
        return pieces

    def _text(self, text: str, font: QFont, ink: str) -> _Piece:
        if len(text) > _LONGEST_WORD:
            text = f"{text[: _LONGEST_WORD - 1]}…"
        return _Piece(text, font, QFontMetricsF(font).horizontalAdvance(text), ink)

    def _paint_piece(
        self, painter: QPainter, line: HitLine, piece: _Piece, cell: QRectF, rtl: bool
    ) -> None:
        painter.setFont(piece.font)
        own = token_is_rtl(piece.text)
        backwards = piece.chip_of is None and (rtl if own is None else own)
        direction = Qt.LayoutDirection
        painter.setLayoutDirection(direction.RightToLeft if backwards else direction.LeftToRight)
        if piece.chip_of is None:
            painter.setPen(QColor(piece.ink))
            painter.drawText(cell, _CENTRED, piece.text)
            return
        sentence, name = line.sentence, line.tag(piece.chip_of)
        confidence = None
        if line.is_suggested(piece.chip_of):
            tokens = line.tokens if line.spans else [piece.chip_of]
            confidence = min(sentence.confidence[i] for i in tokens if sentence.suggested[i])
        inset = (cell.height() - QFontMetricsF(piece.font).height() - 6) / 2
        colour = self._colours.get(name) or tag_colour(None)
        paint_chip(painter, cell.adjusted(1, inset, -1, -inset), name, colour, confidence)
