"""The few best whole sequences, each told by where it departs from the best."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt, Signal, Slot
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from workbench.actions.modelling.questions import Ranked
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.sentences import Tokens
from workbench.corpus.wording import quoted
from workbench.gui.inspector.painted_rows import PAD, PaintedRow, PaintedRows, fill, write
from workbench.gui.inspector.wording import isolated, percent, spoken
from workbench.gui.theme import colours
from workbench.gui.widgets.chips import chip_font, chip_width, paint_chip

_MOST_SHOWN = 8  # tokens of one sequence
_LONGEST_WORD = 110


@dataclass(frozen=True, slots=True)
class _Pair:
    """A word and its tag's chip."""

    token: int
    word: QRectF
    chip: QRectF
    name: str
    """Of the tag, cut to fit."""


class SequenceList(PaintedRows):
    """The n-best list. The best shows its tags on the tokens where any other differs."""

    change_chosen = Signal(int, str)

    def __init__(self, colour_of: Callable[[str], str]) -> None:
        super().__init__("Best whole sequences")
        self._colour_of = colour_of
        self._kind = TAGS
        self._tokens: Tokens = ()
        self.ranked: Ranked = ()
        self._pairs: list[list[_Pair]] = []
        self._margin = self._line = 0
        self.activated.connect(self._choose)

    def show_sequences(self, kind: LayerKind, tokens: Tokens, ranked: Ranked) -> None:
        self._kind, self._tokens, self.ranked = kind, tokens, ranked
        self.renew()

    def lay_out(self) -> Sequence[PaintedRow]:
        if not self.ranked:
            return ()
        best = self.ranked[0][0]
        shown = [[n for n, tag in enumerate(tags) if tag != best[n]] for tags, _ in self.ranked]
        shown[0] = sorted(set().union(*shown)) or list(range(len(best)))
        self._margin = self.fontMetrics().horizontalAdvance(">99%") + 3 * PAD
        self._line = self.fontMetrics().height() + 7
        self._pairs = []
        rows: list[PaintedRow] = []
        for (tags, probability), tokens in zip(self.ranked, shown, strict=True):
            top = rows[-1].area.bottom() if rows else 0
            pairs = self._flowed(tags, tokens[:_MOST_SHOWN], top + PAD)
            self._pairs.append(pairs)
            bottom = pairs[-1].word.bottom() if pairs else top + self._line
            changes = ", ".join(
                f"{quoted(self._tokens[n])} as {spoken(self._kind, tags[n])}" for n in tokens[:40]
            )
            text = (
                f"{percent(probability)}: {'the best, but' if rows else 'the best,'} with {changes}"
            )
            action = "Click to ask why not." if rows and pairs else ""
            rows.append(
                PaintedRow(QRectF(0, top, self.width(), bottom + PAD - top), isolated(text), action)
            )
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        theme, (tags, probability) = colours(), self.ranked[number]
        if number:
            painter.fillRect(QRectF(area.left(), area.top(), area.width(), 1), QColor(theme.line))
        figure = QRectF(area.left(), area.top() + 3, self._margin - 3 * PAD + 2, self._line)
        write(painter, figure, percent(probability), theme.ink)
        track = QRectF(figure.left(), figure.bottom() - 2, figure.width(), 3)
        fill(painter, track, theme.line, 1.5)
        track.setWidth(track.width() * probability)
        fill(painter, track, theme.accent, 1.5)
        for pair in self._pairs[number]:
            painter.setFont(self.font())
            write(painter, pair.word, self._tokens[pair.token], theme.ink)
            painter.setFont(chip_font(self.font()))
            paint_chip(painter, pair.chip, pair.name, self._colour_of(tags[pair.token]), 1.0)

    def _flowed(self, tags: Sequence[str], tokens: Sequence[int], top: float) -> list[_Pair]:
        metrics, chips = self.fontMetrics(), QFontMetricsF(chip_font(self.font()))
        pairs, left = [], float(self._margin)
        for token in tokens:
            word = min(metrics.horizontalAdvance(self._tokens[token][:60]) + 2, _LONGEST_WORD)
            room = self.width() - PAD - self._margin - word - 4 - chip_width(chips, "")
            name = spoken(self._kind, tags[token])
            name = chips.elidedText(name, Qt.TextElideMode.ElideMiddle, room)
            chip = chip_width(chips, name)
            if left > self._margin and left + word + 4 + chip > self.width() - PAD:
                left, top = self._margin, top + self._line
            chip_area = QRectF(left + word + 4, top + 2, chip, self._line - 4)
            pairs.append(_Pair(token, QRectF(left, top, word, self._line), chip_area, name))
            left = chip_area.right() + 2 * PAD
        return pairs

    @Slot(int)
    def _choose(self, number: int) -> None:
        token = self._pairs[number][0].token
        self.change_chosen.emit(token, self.ranked[number][0][token])
