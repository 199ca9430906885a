"""A read-only table over plain values, with bars, tag chips and words in context."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QRectF,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QFontMetrics, QFontMetricsF, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from workbench.gui.theme import colours
from workbench.gui.widgets.chips import chip_font, chip_width, paint_chip
from workbench.gui.widgets.direction import sentence_is_rtl
from workbench.gui.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_ROLE, _ALIGN = Qt.ItemDataRole, Qt.AlignmentFlag


def percent(share: float | None, digits: int = 1) -> str:
    return "–" if share is None else f"{share:.{digits}%}"


@dataclass(frozen=True, slots=True)
class Column:
    """How a table shows one column. Each function takes a row."""

    title: str
    text: Callable[[Any], str]
    width: int = 0
    """In pixels. A column with none takes the room that is left."""
    number: bool = False
    bar: Callable[[Any], float | None] | None = None
    """From 0 to 1. It is drawn after the text."""
    chip: Callable[[Any], str] | None = None
    """The colour in which the text is drawn as a tag."""
    context: Callable[[Any], tuple[Sequence[str], int]] | None = None
    """A sentence, and which of its tokens stands out."""
    shorten: Callable[[Any, QFontMetricsF, float], str] | None = None
    """Gives the text for a width in pixels, where plain cutting might lose what matters."""


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if index.isValid() and role in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            column = self.columns[index.column()]
            text = column.text(self.rows[index.row()])
            return (
                text
                if role == _ROLE.DisplayRole
                else None
                if column.number or column.bar
                else tooltip(text)
            )
        return None

    def headerData(self, section: int, side: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if side != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == _ROLE.TextAlignmentRole:
            return _ALIGN.AlignVCenter | (_ALIGN.AlignRight if column.number else _ALIGN.AlignLeft)
        if role == _ROLE.ToolTipRole:
            return tooltip(column.title)
        return column.title if role == _ROLE.DisplayRole else None


class _Cells(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, theme = index.model(), colours()
        assert isinstance(model, _Rows)
        column, row = model.columns[index.column()], model.rows[index.row()]
        area, text = option.rect.adjusted(8, 0, -8, 0), column.text(row)
        painter.save()
        painter.setClipRect(option.rect)
        if option.state & QStyle.StateFlag.State_Selected:
            focused = option.widget.hasFocus()
            painter.fillRect(option.rect, QColor(theme.selection if focused else theme.hover))
        painter.setPen(QColor(theme.ink))
        if column.context:
            paint_context(painter, area, *column.context(row))
        elif column.chip:
            painter.setFont(chip_font(option.font))
            metrics = QFontMetricsF(painter.font())
            if column.shorten:
                text = column.shorten(row, metrics, area.width() - 8)
            short = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, area.width() - 8)
            chip = QRectF(area.adjusted(0, 4, 0, -4))
            chip.setWidth(min(chip_width(metrics, short), area.width()))
            paint_chip(painter, chip, short or None, column.chip(row))
        elif column.bar:
            _paint_bar(painter, area, text, column.bar(row))
        else:
            if column.shorten:
                text = column.shorten(row, QFontMetricsF(painter.font()), area.width())
            _write(painter, area, text, flush_right=column.number)
        painter.restore()


def _write(
    painter: QPainter, area: QRect, text: str, *, flush_right: bool, cut_start: bool = False
) -> None:
    cut = Qt.TextElideMode.ElideLeft if cut_start else Qt.TextElideMode.ElideRight
    side = _ALIGN.AlignRight if flush_right else _ALIGN.AlignLeft
    flags = int(side | _ALIGN.AlignAbsolute | _ALIGN.AlignVCenter | Qt.TextFlag.TextSingleLine)
    painter.drawText(area, flags, painter.fontMetrics().elidedText(text, cut, area.width()))


def _paint_bar(painter: QPainter, area: QRect, text: str, share: float | None) -> None:
    width = painter.fontMetrics().horizontalAdvance("100.0%") + 2
    _write(painter, QRect(area.topLeft(), QSize(width, area.height())), text, flush_right=True)
    track = QRectF(area.left() + width + 8, area.center().y() - 2, area.width() - width - 20, 6)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, part in ((colours().line, 1), (colours().favour, share or 0)):
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(track.adjusted(0, 0, (part - 1) * track.width(), 0), 3, 3)


def paint_context(painter: QPainter, area: QRect, tokens: Sequence[str], index: int) -> None:
    """A word in its sentence, on one line. The words of several line up, just before the middle."""
    bold = QFont(painter.font())
    bold.setWeight(QFont.Weight.DemiBold)
    start = area.width() * 2 // 5
    width = min(QFontMetrics(bold).horizontalAdvance(tokens[index]) + 2, area.width() - start)
    mirrored = sentence_is_rtl(tokens)
    direction = Qt.LayoutDirection.RightToLeft if mirrored else Qt.LayoutDirection.LeftToRight
    painter.setLayoutDirection(direction)

    def part(left: int, right: int) -> QRect:
        upright = QRect(area.left() + left, area.top(), max(right - left, 0), area.height())
        return QStyle.visualRect(direction, area, upright)

    before, after = " ".join(tokens[max(index - 20, 0) : index]), " ".join(tokens[index + 1 :][:20])
    painter.setPen(QColor(colours().muted))
    _write(painter, part(0, start - 5), before, flush_right=not mirrored, cut_start=True)
    _write(painter, part(start + width + 4, area.width()), after, flush_right=mirrored)
    painter.setPen(QColor(colours().ink))
    painter.setFont(bold)
    _write(painter, part(start, start + width), tokens[index], flush_right=mirrored)


class Table(QTableView):
    opened = Signal(object)
    """A row, on Enter or a double click."""
    moved = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._model = _Rows(self)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.doubleClicked.connect(self.open_current)
        self.selectionModel().currentRowChanged.connect(self.moved)

    @property
    def rows(self) -> Sequence[Any]:
        return self._model.rows

    @property
    def current(self) -> Any:
        index = self.currentIndex()
        return self.rows[index.row()] if index.isValid() else None

    def fill(self, columns: Sequence[Column], rows: Sequence[Any], at: int | None = None) -> None:
        """Put the cursor on row `at`. Without it, the cursor and the scrolling stay as they are."""
        row, scrolled = self.currentIndex().row(), self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.columns, self._model.rows = columns, rows
        self._model.endResetModel()
        header, mode = self.horizontalHeader(), QHeaderView.ResizeMode
        for number, column in enumerate(columns):
            header.setSectionResizeMode(number, mode.Interactive if column.width else mode.Stretch)
            if column.width:
                header.resizeSection(number, column.width)
        self.updateGeometries()
        wanted = min(max(row if at is None else at, 0), len(rows) - 1)
        self.setCurrentIndex(self._model.index(wanted, 0))
        if at is None:
            self.verticalScrollBar().setValue(scrolled)

    def open_current(self) -> None:
        if self.current is not None:
            self.opened.emit(self.current)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_current()
        else:
            super().keyPressEvent(event)
