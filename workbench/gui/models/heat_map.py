"""A tags-by-tags table of shaded cells. Only those in sight are drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from workbench.gui.models.pictures import Picture
from workbench.gui.theme import colours, mix
from workbench.gui.widgets.table import ROOT, Index
from workbench.gui.widgets.text import set_role, tooltip

MOST_IN_A_PICTURE = 80
_SMALLEST, _LARGEST = QSize(26, 20), QSize(60, 44)
_LONGEST_LABEL = 110
_ROLE, _ALIGN = Qt.ItemDataRole, Qt.AlignmentFlag


@dataclass(frozen=True, slots=True)
class Cell:
    text: str
    shade: float
    """From -1, fully in the colour that opposes, to 1, fully in the one that favours."""
    description: str


@dataclass(frozen=True, slots=True)
class Grid:
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    cell: Callable[[int, int], Cell] = lambda row, column: Cell("", 0, "")


def _paint_cell(painter: QPainter, area: QRect, cell: Cell) -> None:
    theme = colours()
    full = theme.favour if cell.shade > 0 else theme.oppose
    fill = mix(theme.window, full, min(abs(cell.shade), 1) * 0.85)
    painter.fillRect(area.adjusted(0, 0, -1, -1), fill)
    font = QFont(painter.font())
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() * (0.75 if area.width() < 36 else 0.88))
    painter.setFont(small)
    painter.setPen(QColor("#11151a" if fill.lightness() > 118 else "#f4f6f9"))
    painter.drawText(area.adjusted(0, 0, -1, -1), _ALIGN.AlignCenter, cell.text)
    painter.setFont(font)


def _paint_label(painter: QPainter, area: QRect, text: str, *, top: bool, upright: bool) -> None:
    painter.save()
    align = _ALIGN.AlignCenter if top else _ALIGN.AlignRight | _ALIGN.AlignVCenter
    if not upright:
        painter.translate(area.left(), area.bottom())
        painter.rotate(-90)
        area, align = QRect(5, 0, area.height() - 5, area.width()), _ALIGN.AlignVCenter
    elif not top:
        area = area.adjusted(0, 0, -6, 0)
    short = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, area.width())
    painter.drawText(area, align, short)
    painter.restore()


class _GridModel(QAbstractTableModel):
    grid = Grid()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.columns)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if index.isValid() and role in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            words = self.grid.cell(index.row(), index.column()).description
            return words if role == _ROLE.DisplayRole else tooltip(words)
        return None

    def headerData(self, section: int, side: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        names = self.grid.columns if side == Qt.Orientation.Horizontal else self.grid.rows
        if 0 <= section < len(names) and role in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            return names[section] if role == _ROLE.DisplayRole else tooltip(names[section])
        return None


class _Painter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view = self.parent()
        assert isinstance(view, HeatMap)
        painter.save()
        _paint_cell(painter, option.rect, view.grid.cell(index.row(), index.column()))
        if index == view.currentIndex():
            pen = QPen(QColor(colours().accent if view.hasFocus() else colours().ink), 2)
            pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
            painter.setPen(pen)
            painter.drawRect(option.rect.adjusted(1, 1, -2, -2))
        painter.restore()


class _Labels(QHeaderView):
    def __init__(self, side: Qt.Orientation, view: "HeatMap") -> None:
        super().__init__(side, view)
        self._view = view
        self.upright = True
        self.thickness = 0
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(8)

    def sizeHint(self) -> QSize:
        return QSize(self.thickness, self.thickness)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        top, at = self.orientation() == Qt.Orientation.Horizontal, self._view.currentIndex()
        current = section == (at.column() if top else at.row())
        painter.setPen(QColor(colours().accent if current else colours().muted))
        names = self._view.grid.columns if top else self._view.grid.rows
        _paint_label(painter, rect, names[section], top=top, upright=self.upright)


class HeatMap(QTableView):
    moved = Signal()
    opened = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        set_role(self, "flat")
        self._cells = _GridModel(self)
        self._top = _Labels(Qt.Orientation.Horizontal, self)
        self._side = _Labels(Qt.Orientation.Vertical, self)
        self.setHorizontalHeader(self._top)
        self.setVerticalHeader(self._side)
        self.setModel(self._cells)
        self.setItemDelegate(_Painter(self))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.doubleClicked.connect(self.opened)
        self.selectionModel().currentChanged.connect(self._moved)

    @property
    def grid(self) -> Grid:
        return self._cells.grid

    @property
    def current(self) -> tuple[str, str] | None:
        """The names of the cursor's row and column."""
        at = self.currentIndex()
        return (self.grid.rows[at.row()], self.grid.columns[at.column()]) if at.isValid() else None

    def fill(self, grid: Grid, first: tuple[int, int], *, keep: bool) -> None:
        """With `keep`, the cursor stays on its cell if it can. Otherwise it goes to `first`."""
        was, bars = self.current, (self.horizontalScrollBar(), self.verticalScrollBar())
        scrolled = [bar.value() for bar in bars]
        self._cells.beginResetModel()
        self._cells.grid = grid
        self._cells.endResetModel()
        self._fit()
        if keep and was and was[0] in grid.rows and was[1] in grid.columns:
            self.go(grid.rows.index(was[0]), grid.columns.index(was[1]))
            for bar, value in zip(bars, scrolled, strict=True):
                bar.setValue(value)
        else:
            self.go(*first)

    def go(self, row: int, column: int) -> None:
        self.setCurrentIndex(self._cells.index(row, column))

    def picture(self, title: str, caption: str) -> Picture:
        grid, side = self.grid, self._side.thickness
        rows, columns = grid.rows[:MOST_IN_A_PICTURE], grid.columns[:MOST_IN_A_PICTURE]
        width = max(self._top.defaultSectionSize(), 38)
        height, top = max(self._side.defaultSectionSize(), 28), self._top.thickness
        upright = self._top.upright
        if len(rows) < len(grid.rows):
            caption += (
                f" Only the first {len(rows)} of {len(grid.rows):,} rows and columns are shown."
            )

        def paint(painter: QPainter) -> None:
            painter.setPen(QColor(colours().muted))
            for number, name in enumerate(columns):
                area = QRect(side + number * width, 0, width, top)
                _paint_label(painter, area, name, top=True, upright=upright)
            for row, name in enumerate(rows):
                y = top + row * height
                painter.setPen(QColor(colours().muted))
                _paint_label(painter, QRect(0, y, side, height), name, top=False, upright=True)
                for column in range(len(columns)):
                    area = QRect(side + column * width, y, width, height)
                    _paint_cell(painter, area, grid.cell(row, column))

        size = QSize(side + len(columns) * width, top + len(rows) * height)
        return Picture(title, caption, size, paint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit()
        elif event.text().strip() and event.text().isprintable():
            self._seek(event.text().casefold())
        else:
            super().keyPressEvent(event)

    def _seek(self, letter: str) -> None:
        """Go to the next row whose name starts with it."""
        rows, at = self.grid.rows, self.currentIndex()
        for row in (*range(at.row() + 1, len(rows)), *range(at.row())):
            if rows[row].casefold().startswith(letter):
                self.setCurrentIndex(at.siblingAtRow(row))
                return

    def _moved(self) -> None:
        self._top.viewport().update()
        self._side.viewport().update()
        self.moved.emit()

    def _fit(self) -> None:
        """Cells fill the room, within limits. Column names stand upright if they fit that way."""
        grid, metrics = self.grid, self.fontMetrics()
        if not grid.rows:
            return
        longest = sorted([*grid.rows, *grid.columns], key=len)[-40:]
        label = min(max(map(metrics.horizontalAdvance, longest)), _LONGEST_LABEL) + 10
        width = (self.width() - label - 14) // len(grid.columns)
        width = min(max(width, _SMALLEST.width()), _LARGEST.width())
        self._top.upright = label - 4 <= width
        self._side.thickness = label
        self._top.thickness = metrics.height() + 8 if self._top.upright else label
        height = (self.height() - self._top.thickness - 14) // len(grid.rows)
        self._top.setDefaultSectionSize(width)
        self._side.setDefaultSectionSize(min(max(height, _SMALLEST.height()), _LARGEST.height()))
        self.updateGeometries()
