"""The terms of an explanation as signed bars, with the weight for each tag and their total."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.sentences import Tokens
from workbench.corpus.wording import counted
from workbench.gui.inspector.painted_rows import (
    CENTRE,
    LEFT,
    PAD,
    RIGHT,
    PaintedRow,
    fill,
    small_font,
    write,
    write_name,
)
from workbench.gui.inspector.wording import signed, spoken, term_text
from workbench.gui.theme import colours
from workbench.gui.widgets.pens import brush, pen

_LONGEST = 600  # characters of one term
_LINES_BESIDE = 2  # A longer term takes the whole width, and its figures go under it.
_WRAPPED = int(LEFT | Qt.TextFlag.TextWordWrap)
_BROKEN = int(LEFT | Qt.TextFlag.TextWrapAnywhere)


@dataclass(frozen=True, slots=True)
class TermLine:
    """One term, or the sum of several."""

    text: str
    weight: float
    against_weight: float
    term: Term | None = None

    @property
    def value(self) -> float:
        return self.weight - self.against_weight


def _sum(text: str, terms: Sequence[Term]) -> TermLine:
    return TermLine(text, sum(t.weight for t in terms), sum(t.against_weight for t in terms))


@dataclass(frozen=True, slots=True)
class Reasons:
    """What a table of terms shows."""

    kind: LayerKind = TAGS
    tokens: Tokens = ()
    explanation: Explanation | None = None
    encoder_term: Term | None = None
    examples_height: int = 0
    """Of the room to leave under the encoder's term."""
    shown: int = 7
    """How many terms have rows of their own."""


class TermTable:
    """A heading, then a row for each of `lines`, of which the last is the sum."""

    def __init__(self, reasons: Reasons, font: QFont, width: int) -> None:
        self._reasons, self._font, self._small = reasons, font, small_font(font)
        self._metrics, self._bold = QFontMetrics(font), QFont(font)
        self._bold.setWeight(QFont.Weight.DemiBold)
        self.lines = self._lines()
        self.examples_top: int | None = None
        self._above: dict[int, int] = {}
        """The rows whose text stands above their figures, each with the flags that wrap it."""
        self.rows: Sequence[PaintedRow] = ()
        if (why := reasons.explanation) and why.against is not None:
            self._names = spoken(reasons.kind, why.tag), spoken(reasons.kind, why.against)
            self.rows = self._lay_out(width)

    def _lay_out(self, width: int) -> list[PaintedRow]:
        metrics, small = self._metrics, QFontMetrics(self._small)
        self._figure = small.horizontalAdvance("−10.00") + 4
        largest = signed(max(abs(line.value) for line in self.lines))
        self._bar = max(2 * (QFontMetrics(self._bold).horizontalAdvance(largest) + 2), width * 0.24)
        self._scale = max([0.01, *(abs(line.value) for line in self.lines if line.term)])
        room = QRect(0, 0, int(width - 2 * self._figure - self._bar - 3 * PAD), 0)
        first, second = self._names
        heading = f"Each reason's weight for {first}, its weight for {second}, and the difference"
        whole = QRect(0, 0, width - 2 * PAD, 0)
        widths = list(map(small.horizontalAdvance, self._names))
        self._above = {0: 0} if max(widths[0] / 2, widths[1]) > self._figure - 2 else {}
        top = (1 + len(self._above)) * small.height() + 4
        rows = [PaintedRow(QRectF(0, 0, width, top), heading)]
        for number, line in enumerate(self.lines, 1):
            needed = metrics.boundingRect(room, _WRAPPED, line.text)
            height = needed.height() + 7
            if (
                needed.width() > room.width()
                or needed.height() > (_LINES_BESIDE + 0.5) * metrics.height()
            ):
                fits = metrics.boundingRect(whole, _WRAPPED, line.text).width() <= whole.width()
                flags = self._above[number] = _WRAPPED if fits else _BROKEN
                height = (
                    metrics.boundingRect(whole, flags, line.text).height() + metrics.height() + 9
                )
            text = (
                f"{line.text}: {signed(line.weight)} for {first}, {signed(line.against_weight)} "
                f"for {second}, difference {signed(line.value)}"
            )
            rows.append(PaintedRow(QRectF(0, top, width, height), text, self._action(line)))
            top += height
            if line.term is not None and line.term is self._reasons.encoder_term:
                self.examples_top = top
                top += self._reasons.examples_height + 4
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        theme, words = colours(), QRectF(area)
        if number in self._above:
            area.setTop(area.bottom() - self._metrics.height() - (4 if number else 0))
            words.setBottom(area.top() + 2)
        top, height = area.top(), area.height()
        bars = QRectF(area.right() - self._bar, top, self._bar, height)
        second = QRectF(bars.left() - self._figure - PAD, top, self._figure, height)
        first = second.translated(-self._figure, 0)
        painter.setFont(self._small)
        if number == 0:
            if (
                0 in self._above
            ):  # Long names spread out on a line of their own, from their columns.
                left, right = QRectF(words), QRectF(words)
                left.setRight(first.right())
                right.setLeft(second.left() + PAD)
                write_name(painter, left, self._names[0], theme.favour, RIGHT)
                write_name(painter, right, self._names[1], theme.oppose)
                write(painter, first, "weight", theme.favour, RIGHT)
                write(painter, second, "weight", theme.oppose, RIGHT)
            else:
                write(painter, area, "Weight for", theme.muted)
                first.setLeft(area.left() + painter.fontMetrics().horizontalAdvance("Weight for "))
                write_name(painter, first, self._names[0], theme.favour, RIGHT)
                write_name(
                    painter, second.adjusted(2, 0, 0, 0), self._names[1], theme.oppose, RIGHT
                )
            write(painter, bars, "Difference", theme.muted, CENTRE)
            return
        line = self.lines[number - 1]
        write(painter, first, signed(line.weight), theme.muted, RIGHT)
        write(painter, second, signed(line.against_weight), theme.muted, RIGHT)
        if line is self.lines[-1]:
            painter.fillRect(QRectF(area.left(), top, area.width(), 1), QColor(theme.edge))
        painter.setFont(self._bold if line is self.lines[-1] else self._font)
        folded = line.term is None and line is not self.lines[-1]
        painter.setPen(pen(theme.accent if folded else theme.ink))
        if number not in self._above:
            words.setRight(first.left())
        painter.drawText(words, self._above.get(number, _WRAPPED), line.text)
        self._paint_bar(painter, bars, line.value)

    def _paint_bar(self, painter: QPainter, area: QRectF, value: float) -> None:
        """The figure stands on the side of the axis that the bar leaves empty.

        The largest term sets the scale. A sum that goes beyond it has a break in its bar.
        """
        theme, axis, half = colours(), round(area.center().x()), area.width() / 2
        length = max(half * min(abs(value) / self._scale, 1), 1.5)
        bar = QRectF(axis if value >= 0 else axis - length, area.center().y() - 6, length, 12)
        fill(painter, bar, theme.favour if value >= 0 else theme.oppose, 2)
        if abs(value) > self._scale * 1.02:
            cut = axis + (half - 9) * (1 if value > 0 else -1)
            painter.setPen(QPen(QColor(theme.window), 2.5))
            painter.drawLine(QLineF(cut + 2, bar.top(), cut - 2, bar.bottom()))
        painter.fillRect(QRectF(axis - 1, area.top(), 1, area.height()), brush(theme.edge))
        figure = QRectF(axis + 4, area.top(), half + PAD, area.height())
        if value >= 0:
            figure.moveRight(axis - 4)
        write(painter, figure, signed(value), theme.ink, RIGHT if value >= 0 else LEFT)

    def _lines(self) -> list[TermLine]:
        reasons, why = self._reasons, self._reasons.explanation
        if why is None or why.against is None:
            return []
        # The encoder's term is never folded away, and its examples are in view from the start.
        terms = sorted(why.terms, key=lambda term: term is not reasons.encoder_term)
        shown = len(terms) if len(terms) <= reasons.shown + 1 else reasons.shown
        lines = [
            TermLine(
                term_text(reasons.kind, term, reasons.tokens, why.index)[:_LONGEST],
                term.weight,
                term.against_weight,
                term,
            )
            for term in terms[:shown]
        ]
        if rest := terms[shown:]:
            lines.append(_sum(counted(len(rest), "smaller term"), rest))
        return [*lines, _sum("Total", terms)]

    def _action(self, line: TermLine) -> str:
        if line.term is None:
            return "" if line is self.lines[-1] else "Click to show them."
        if line.term is self._reasons.encoder_term:
            return "Click to find similar tokens."
        return "Click to list the gold tokens that have this feature." if line.term.key else ""
