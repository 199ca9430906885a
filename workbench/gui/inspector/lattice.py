"""A sentence's marginals as a heat map, with the best path drawn over it.

Tokens run down and tags across, so that words can be read in a narrow panel, in any script.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from workbench.actions.modelling.questions import Marginals
from workbench.corpus.kinds import LayerKind
from workbench.corpus.wording import quoted
from workbench.gui.inspector.painted_rows import PAD, RIGHT, fill, small_font, write, write_name
from workbench.gui.inspector.wording import isolated, percent, spoken
from workbench.gui.theme import colours, mix
from workbench.gui.widgets.text import tooltip

_NARROWEST, _WIDEST = 13, 40
_SHADES = 24
_REACH = 60  # tokens on each side of the cursor that decide which tags are shown


class LatticeView(QAbstractScrollArea):
    """The heat map, with as many tags as fit: those on the paths, then the most probable."""

    cell_chosen = Signal(int, str)
    columns_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Lattice of tag probabilities")
        self._names: Sequence[str] = ()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.viewport().setAutoFillBackground(False)
        self.viewport().setMouseTracking(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.lattice: Marginals | None = None
        self.columns: list[int] = []
        self._column_of: dict[str, int] = {}
        self._index = 0
        self._alternative: Sequence[str] = ()
        self._pointed: tuple[int, int] | None = None
        self._left = self._top = self._width = self._height = 1

    def show_lattice(
        self, kind: LayerKind, lattice: Marginals, index: int, alternative: Sequence[str]
    ) -> None:
        self.lattice, self._index, self._alternative = lattice, index, alternative
        self._names = [spoken(kind, tag) for tag in lattice.tags]
        self._pointed = None
        self._lay_out()
        self._reveal(index)

    def cell(self, token: int, column: int) -> QRectF:
        top = self._top + token * self._height - self.verticalScrollBar().value()
        return QRectF(self._left + column * self._width, top, self._width, self._height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()
        self._reveal(self._index)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            cell = self._cell_at(QPointF(event.pos()))
            text = f"{self._describe(*cell)}\nClick to ask why not this tag." if cell else ""
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self._point_at(None)
        return super().viewportEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._cell_at(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._choose(self._cell_at(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        steps: dict[int, tuple[int, int]] = {
            key.Key_Up: (-1, 0),
            key.Key_Down: (1, 0),
            key.Key_Left: (0, -1),
            key.Key_Right: (0, 1),
        }
        if self.lattice and event.key() in steps:
            on_path = self._index, self._column_of.get(self.lattice.best[self._index], 0)
            (token, column), (down, across) = self._pointed or on_path, steps[event.key()]
            token = max(0, min(token + down, len(self.lattice.tokens) - 1))
            self._point_at((token, max(0, min(column + across, len(self.columns) - 1))))
            self._reveal(token)
        elif event.key() in (key.Key_Return, key.Key_Enter, key.Key_Space):
            self._choose(self._pointed)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (lattice := self.lattice) is None:
            return
        first = self.verticalScrollBar().value() // self._height
        last = min(first + self.viewport().height() // self._height + 2, len(lattice.tokens))
        with QPainter(self.viewport()) as painter:
            painter.setFont(small_font(self.font()))
            self._paint_heading(painter, lattice)
            painter.setClipRect(self.viewport().rect().adjusted(0, self._top, 0, 0))
            self._paint_cells(painter, lattice, range(first, last))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_paths(painter, lattice, range(max(first - 1, 0), last))
            if self._pointed:
                painter.setPen(QPen(QColor(colours().ink), 1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.cell(*self._pointed).adjusted(0, 0, -1, -1))

    def _paint_heading(self, painter: QPainter, lattice: Marginals) -> None:
        theme = colours()
        for column, tag in enumerate(self.columns):
            pointed = self._pointed is not None and self._pointed[1] == column
            painter.save()
            painter.translate(self._left + column * self._width, self._top - 4)
            painter.rotate(-90)
            area = QRectF(0, -4, self._top - 4, self._width + 7)
            write_name(painter, area, self._names[tag], theme.ink if pointed else theme.muted)
            painter.restore()

    def _paint_cells(self, painter: QPainter, lattice: Marginals, tokens: range) -> None:
        theme, font = colours(), QFont(self.font())
        shades = [mix(theme.surface, theme.accent, 0.8 * n / _SHADES) for n in range(_SHADES + 1)]
        # The square root lets a few percent be seen.
        shown = lattice.marginals[tokens.start : tokens.stop][:, self.columns]
        levels = np.rint(np.sqrt(shown.clip(0, 1)) * _SHADES).astype(int).tolist()
        for token, row in zip(tokens, levels, strict=True):
            word = self.cell(token, 0)
            word.setRect(0, word.top(), self._left - 2, self._height - 1)
            if token == self._index:
                fill(painter, word, theme.selection)
            painter.setFont(font)
            colour = theme.muted if lattice.fixed[token] else theme.ink
            write(painter, word.adjusted(2, 0, -4, 0), lattice.tokens[token], colour, RIGHT)
            for column, level in enumerate(row):
                colour_of_cell = (
                    QColor(theme.edge) if lattice.fixed[token] and level else shades[level]
                )
                painter.fillRect(self.cell(token, column).adjusted(0, 0, -1, -1), colour_of_cell)

    def _paint_paths(self, painter: QPainter, lattice: Marginals, tokens: range) -> None:
        theme = colours()
        paths = (self._alternative, theme.oppose, True), (lattice.best, theme.ink, False)
        for path, colour, dashed in paths:
            points = {
                token: self.cell(token, self._column_of[path[token]]).center() - QPointF(0.5, 0.5)
                for token in tokens
                if path and path[token] in self._column_of
            }
            own = {token for token in points if not dashed or path[token] != lattice.best[token]}
            style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
            painter.setPen(QPen(QColor(colour), 1.25, style))
            for first, second in pairwise(points):
                if second == first + 1 and (first in own or second in own):
                    painter.drawLine(points[first], points[second])
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colour))
            for token in own:
                painter.drawEllipse(points[token], 2.75, 2.75)

    def _lay_out(self) -> None:
        if (lattice := self.lattice) is None:
            return
        size, metrics = self.viewport().size(), self.fontMetrics()
        self._left = max(size.width() // 4, 60)
        fitting = max((size.width() - self._left) // _NARROWEST, 2)
        worth = self._worth(lattice)
        self.columns = sorted(np.argsort(-worth, kind="stable")[:fitting].tolist())
        self._column_of = {lattice.tags[tag]: column for column, tag in enumerate(self.columns)}
        self._width = min((size.width() - self._left) // len(self.columns), _WIDEST)
        self._left = min(size.width() - self._width * len(self.columns), size.width() // 3)
        self._height = metrics.height() + 1
        small = QFontMetrics(small_font(self.font()))
        longest = max(small.horizontalAdvance(self._names[tag]) for tag in self.columns)
        self._top = min(longest, 6 * small.height()) + PAD
        bar = self.verticalScrollBar()
        bar.setRange(0, max(self._top + len(lattice.tokens) * self._height - size.height(), 0))
        bar.setSingleStep(self._height)
        bar.setPageStep(size.height() - self._top)
        self.viewport().update()
        self.columns_changed.emit()

    def _worth(self, lattice: Marginals) -> NDArray[np.floating]:
        """How much each tag deserves a column. What is near the cursor counts for more."""
        near = range(max(self._index - _REACH, 0), min(self._index + _REACH, len(lattice.tokens)))
        worth = (
            lattice.marginals[near.start : near.stop].max(axis=0) + lattice.marginals[self._index]
        )
        on_paths = {
            path[token]: 2 + _REACH - abs(token - self._index)
            for token in sorted(near, key=lambda token: -abs(token - self._index))
            for path in (lattice.best, self._alternative)
            if path
        }
        return np.asarray(worth + [on_paths.get(tag, 0) for tag in lattice.tags])

    def _reveal(self, token: int) -> None:
        """With two neighbours on each side."""
        bar = self.verticalScrollBar()
        lowest = (token + 3) * self._height - bar.pageStep()
        bar.setValue(min(max(bar.value(), lowest), (token - 2) * self._height))

    def _cell_at(self, point: QPointF) -> tuple[int, int] | None:
        token = int((point.y() - self._top + self.verticalScrollBar().value()) // self._height)
        column = int((point.x() - self._left) // self._width)
        if self.lattice is None or point.y() < self._top or token >= len(self.lattice.tokens):
            return None
        return (token, column) if 0 <= column < len(self.columns) else None

    def _describe(self, token: int, column: int) -> str:
        assert self.lattice is not None
        lattice, tag = self.lattice, self.columns[column]
        share = percent(float(lattice.marginals[token, tag]))
        held = " (held to its gold)" if lattice.fixed[token] else ""
        return isolated(f"{quoted(lattice.tokens[token])} as {self._names[tag]}: {share}{held}")

    def _point_at(self, cell: tuple[int, int] | None) -> None:
        if cell != self._pointed:
            self._pointed = cell
            self.setAccessibleDescription(self._describe(*cell) if cell else "")
            shape = Qt.CursorShape
            self.viewport().setCursor(shape.PointingHandCursor if cell else shape.ArrowCursor)
            self.viewport().update()

    def _choose(self, cell: tuple[int, int] | None) -> None:
        if cell and self.lattice:
            self.cell_chosen.emit(cell[0], self.lattice.tags[self.columns[cell[1]]])
