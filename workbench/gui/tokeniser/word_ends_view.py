"""One sentence in large type, with a box around each word, and keys that move the word ends."""

from itertools import pairwise

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QWidget

from workbench.actions.editing.word_ends import WordEnds
from workbench.gui.theme import MARGIN, colours
from workbench.gui.widgets.direction import sentence_is_rtl

_GAP, _PADDING, _LINE_GAP = 14, 4, 12


class WordEndsView(QWidget):
    """The caret stands between two units. These never move, so the eye keeps its place."""

    moved = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("The sentence's words")
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.8)
        self.setFont(font)
        self.caret = 0
        """How many units stand before it."""
        self._shown = WordEnds("", (), frozenset(), False, False)
        self._cuts: set[int] = set()
        """The places of the caret at which a word ends."""
        self._fixed: set[int] = set()
        self._cells: list[QRectF] = []
        self._backwards = False

    @property
    def ends(self) -> frozenset[int]:
        """As offsets in the text."""
        return frozenset(self._shown.units[cut - 1][1] for cut in self._cuts if cut)

    @property
    def edited(self) -> bool:
        """Whether a word end was moved, or the caret has passed them all."""
        return self.ends != self._shown.ends or self.caret == len(self._cells)

    @property
    def words(self) -> list[str]:
        text, units = self._shown.text, self._shown.units
        return [text[units[a][0] : units[b - 1][1]] for a, b in pairwise(sorted(self._cuts))]

    def show_sentence(self, shown: WordEnds) -> None:
        self._shown, self._backwards = shown, sentence_is_rtl(shown.text.split())
        gaps = (shown.text[a[1] : b[0]] for a, b in pairwise(shown.units))
        # A token can't hold a line break or a tab.
        breaks = {at for at, gap in enumerate(gaps, 1) if gap.strip(" \u00a0\u202f")}
        self._fixed = {0, len(shown.units), *breaks}
        ends = {at for at, (_, end) in enumerate(shown.units, 1) if end in shown.ends}
        self._cuts = self._fixed | ends
        self._lay_out()
        self._move(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, caret, last = event.key(), self.caret, len(self._cells)
        forward = -1 if self._backwards else 1
        places: dict[int, int] = {
            Qt.Key.Key_Right: caret + forward,
            Qt.Key.Key_Left: caret - forward,
            Qt.Key.Key_Down: min((cut for cut in self._cuts if cut > caret), default=last),
            Qt.Key.Key_Up: max((cut for cut in self._cuts if cut < caret), default=0),
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: last,
        }
        places[Qt.Key.Key_Backspace] = places[Qt.Key.Key_Up]
        # Any script's digits will do, such as those of a Thai keyboard.
        if len(event.text()) == 1 and event.text().isdecimal() and int(event.text()):
            end = min(caret + int(event.text()), last)
            self._cuts = self._cuts - set(range(caret, end)) | {caret, end} | self._fixed
            self._move(end)
        elif key == Qt.Key.Key_Space:
            self._toggle(caret)
        elif key in places:
            self._move(places[key])
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        def distance(place: int) -> float:
            # A place at the end of a line is also at the start of the next.
            edges = self._edge(place - 1, after=True), self._edge(place, after=False)
            return min((edge - event.position()).manhattanLength() for edge in edges)

        place = min(range(1, len(self._cells)), key=distance, default=0)
        if place and distance(place) < 2 * self._cells[0].height():
            self._toggle(place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, text = colours(), self._shown.text
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.surface))
            for first, end in pairwise(sorted(self._cuts)):
                passed = end <= self.caret
                painter.setPen(QColor(theme.selection if passed else theme.faint))
                painter.setBrush(QColor(theme.selection if passed else theme.window))
                for box in self._boxes(first, end):
                    painter.drawRoundedRect(box, 6, 6)
            painter.setPen(QColor(theme.ink))
            for cell, (start, end) in zip(self._cells, self._shown.units, strict=True):
                if cell.intersects(QRectF(event.rect())):
                    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
                    painter.drawText(cell, flags, text[start:end])
            if self._cells:
                at, half = self._caret_point(), QPointF(0, self._cells[0].height() / 2 + 3)
                painter.setPen(QPen(QColor(theme.accent if self.hasFocus() else theme.faint), 2.5))
                painter.drawLine(at - half, at + half)

    def _boxes(self, first: int, end: int) -> list[QRectF]:
        """A word's box on each line. Where it goes on in the next, its boxes reach the edges."""
        lines: dict[float, QRectF] = {}
        for cell in self._cells[first:end]:
            lines[cell.top()] = lines.get(cell.top(), cell).united(cell)
        boxes = [box.adjusted(-_PADDING, 0, _PADDING, 0) for box in lines.values()]
        for upper, lower in pairwise(boxes):
            to_right, to_left = (lower, upper) if self._backwards else (upper, lower)
            to_right.setRight(self.width() + MARGIN)
            to_left.setLeft(-MARGIN)
        return boxes

    def _edge(self, unit: int, *, after: bool) -> QPointF:
        cell = self._cells[unit]
        x = cell.right() + _GAP / 2 if after != self._backwards else cell.left() - _GAP / 2
        return QPointF(x, cell.center().y())

    def _caret_point(self) -> QPointF:
        at_end = self.caret == len(self._cells)
        return self._edge(self.caret - at_end, after=at_end)

    def _lay_out(self) -> None:
        metrics, text = QFontMetricsF(self.font()), self._shown.text
        height, room = metrics.height() + 2 * _PADDING, self.width() - MARGIN
        x = y = float(MARGIN)
        self._cells = []
        for start, end in self._shown.units:
            width = metrics.horizontalAdvance(text[start:end])
            if x + width > room and x > MARGIN:
                x, y = MARGIN, y + height + _LINE_GAP
            left = self.width() - x - width if self._backwards else x
            self._cells.append(QRectF(left, y, max(width, 1), height))
            x += width + _GAP
        self.setMinimumHeight(round(y + height + MARGIN))

    def _toggle(self, place: int) -> None:
        self._cuts = self._cuts ^ {place} | self._fixed
        self._move(place)

    def _move(self, place: int) -> None:
        self.caret = max(0, min(place, len(self._cells)))
        self.setAccessibleDescription(" | ".join(self.words))
        self.moved.emit(self._caret_point().toPoint())
        self.update()
