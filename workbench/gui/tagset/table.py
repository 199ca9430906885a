"""The tagset as a table whose cells are edited in place."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import IntEnum

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QRectF,
    Qt,
    Signal,
    Slot,
)
from PySide6.QtGui import QColor, QFontMetricsF, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from workbench.corpus.features import attribute_of
from workbench.corpus.records import Tag
from workbench.gui.keyboard import typed_text
from workbench.gui.theme import colours, tag_colour
from workbench.gui.widgets.chips import chip_font, chip_width, paint_chip
from workbench.gui.widgets.text import set_role, tooltip

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_NO_PARENT = QModelIndex()


class TagColumn(IntEnum):
    NAME = 0
    DESCRIPTION = 1
    COLOUR = 2
    HOTKEY = 3
    COUNT = 4


_TYPED = (TagColumn.NAME, TagColumn.DESCRIPTION, TagColumn.HOTKEY)
_WIDTHS = {TagColumn.NAME: 190, TagColumn.COLOUR: 80, TagColumn.HOTKEY: 80, TagColumn.COUNT: 210}


class TagModel(QAbstractTableModel):
    change_wanted = Signal(object, object)
    """A tag, and what the user would have it be."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tags: Sequence[Tag] = ()
        self.numbers: Sequence[int] = ()
        """Where each tag stands in the whole tagset, from 1."""
        self.counts: Mapping[int, int] | None = None
        """By slot, which survives renaming. `None` while they are being counted."""
        self.most = 1
        self.unit = "tokens"
        self.pairs = False
        """Whether the rows are features, grouped by attribute."""

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.tags)

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(TagColumn)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() in _TYPED else flags

    def headerData(
        self, section: int, side: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> object:
        across = side == Qt.Orientation.Horizontal
        if role == _Role.TextAlignmentRole:
            left = across and section != TagColumn.COUNT
            edge = Qt.AlignmentFlag.AlignLeft if left else Qt.AlignmentFlag.AlignRight
            return edge | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.ToolTipRole and not (across or self.pairs):
            return "Drag to reorder. With no model, the keys 1–9 give the first nine tags."
        titles = (
            "Feature" if self.pairs else "Tag",
            "Description",
            "Colour",
            "Hotkey",
            f"Gold {self.unit}",
        )
        if role != _Role.DisplayRole or not 0 <= section < len(titles if across else self.tags):
            return None
        return titles[section] if across else str(self.numbers[section])

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | None:
        if not index.isValid() or role not in (
            _Role.DisplayRole,
            _Role.EditRole,
            _Role.ToolTipRole,
        ):
            return None
        tag = self.tags[index.row()]
        count = "…" if self.counts is None else f"{self.counts.get(tag.slot, 0):,}"
        text = (tag.name, tag.description, tag_colour(tag), tag.hotkey, count)[index.column()]
        if role == _Role.ToolTipRole:
            return tooltip(text) if index.column() <= TagColumn.DESCRIPTION else None
        return text

    def setData(self, index: Index, value: str, role: int = _Role.EditRole) -> bool:
        if not index.isValid() or role != _Role.EditRole:
            return False
        tag = self.tags[index.row()]
        new = replace(tag, **{TagColumn(index.column()).name.lower(): value})  # type: ignore[arg-type]
        if new != tag:
            self.change_wanted.emit(tag, new)
        return True

    def show_tags(self, numbered: Sequence[tuple[int, Tag]]) -> None:
        """If the rows are the same tags, a cell that is being edited stays open."""
        numbers, tags = [number for number, _ in numbered], [tag for _, tag in numbered]
        if numbers != self.numbers or [t.slot for t in tags] != [t.slot for t in self.tags]:
            self.beginResetModel()
            self.numbers, self.tags = numbers, tags
            self.endResetModel()
        elif tags != self.tags:
            self.tags = tags
            self.dataChanged.emit(self.index(0, 0), self.index(len(tags) - 1, TagColumn.HOTKEY))

    def show_counts(self, counts: Mapping[int, int] | None, unit: str) -> None:
        self.counts, self.most, self.unit = counts, max([1, *(counts or {}).values()]), unit
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, TagColumn.COUNT, TagColumn.COUNT)
        if self.tags:
            last = self.index(len(self.tags) - 1, TagColumn.COUNT)
            self.dataChanged.emit(self.index(0, TagColumn.COUNT), last)


class TagTable(QTableView):
    opened = Signal(object, object)
    """A tag and a `TagColumn` that isn't typed in, on Enter or a double click."""
    typed = Signal(str)
    """A character that no cell takes."""
    dragged = Signal(int, int)
    """A row, and where it was dropped."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = TagModel(self)
        self.setModel(self.rows)
        self.setItemDelegate(_CellPainter(self))
        self.setAccessibleName("Tags")
        set_role(self, "flat")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        across, down = self.horizontalHeader(), self.verticalHeader()
        for column, width in _WIDTHS.items():
            across.resizeSection(column, width)
        across.setSectionResizeMode(TagColumn.DESCRIPTION, QHeaderView.ResizeMode.Stretch)
        across.setSectionsClickable(False)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(self.fontMetrics().height() + 14)
        down.setMinimumWidth(44)
        down.sectionMoved.connect(self._drop)
        for header in (across, down):
            header.setHighlightSections(False)
        self.doubleClicked.connect(self.open_cell)

    @property
    def current(self) -> Tag | None:
        index = self.currentIndex()
        return self.rows.tags[index.row()] if index.isValid() else None

    @property
    def selected(self) -> list[Tag]:
        ranges = self.selectionModel().selection().toList()
        rows = {row for each in ranges for row in range(each.top(), each.bottom() + 1)}
        return [self.rows.tags[row] for row in sorted(rows)]

    def display(self, numbered: Sequence[tuple[int, Tag]]) -> None:
        """The cursor and the selection stay with their tags."""
        current, selected, index = self.current, self.selected, self.currentIndex()
        row, column = max(index.row(), 0), max(index.column(), 0)
        scrolled = self.verticalScrollBar().value()
        self.rows.show_tags(numbered)
        if self.currentIndex().isValid() or not numbered:
            return
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        rows = {tag.slot: number for number, tag in enumerate(self.rows.tags)}
        at = rows.get(current.slot if current else -1, min(row, len(rows) - 1))
        self.setCurrentIndex(self.rows.index(at, column))
        selection = QItemSelection()
        for number in [rows[tag.slot] for tag in selected if tag.slot in rows] or [at]:
            selection.select(self.rows.index(number, 0), self.rows.index(number, TagColumn.COUNT))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def show_pairs(self, pairs: bool) -> None:
        """Features have no colours, no hotkeys and no order of their own."""
        self.rows.pairs = pairs
        self.setColumnHidden(TagColumn.COLOUR, pairs)
        self.setColumnHidden(TagColumn.HOTKEY, pairs)

    def go(self, name: str) -> None:
        """Select that tag alone. `setCurrentIndex` would heed a Ctrl or Shift that is held."""
        flag = QItemSelectionModel.SelectionFlag
        for row, tag in enumerate(self.rows.tags):
            if tag.name == name:
                index = self.rows.index(row, TagColumn.NAME)
                self.selectionModel().setCurrentIndex(index, flag.ClearAndSelect | flag.Rows)

    def open_column(self, column: TagColumn) -> None:
        self.setCurrentIndex(self.currentIndex().siblingAtColumn(column))
        self.open_cell()

    @Slot()
    def open_cell(self) -> None:
        index = self.currentIndex()
        if index.column() in _TYPED:
            self.edit(index)
        elif index.isValid():
            self.opened.emit(self.current, TagColumn(index.column()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, text = self.currentIndex(), typed_text(event)
        if self.state() == QTableView.State.EditingState:
            event.accept()  # The editor passes on the Enter that ends it.
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_cell()
        elif event.key() == Qt.Key.Key_Backspace and index.column() > TagColumn.NAME:
            if index.column() != TagColumn.COUNT:
                self.rows.setData(index, "")
        elif not text:
            super().keyPressEvent(event)
        elif index.column() == TagColumn.HOTKEY:
            self.rows.setData(index, text)
        elif index.column() == TagColumn.DESCRIPTION:
            self.edit(index)
            self.indexWidget(index).event(event)
        else:
            self.typed.emit(text)

    @Slot(int, int, int)
    def _drop(self, row: int, before: int, after: int) -> None:
        """The header has moved only what is drawn. That is taken back, and the tagset reordered."""
        if row != after:
            self.verticalHeader().moveSection(after, before)
            self.dragged.emit(row, after)


class _CellPainter(QStyledItemDelegate):
    def __init__(self, table: TagTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, rows, cell = colours(), self._table.rows, QRectF(option.rect)
        tag, column, area = rows.tags[index.row()], index.column(), cell.adjusted(8, 0, -8, 0)
        painter.save()
        painter.setClipRect(cell)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(
                cell, QColor(theme.selection if self._table.hasFocus() else theme.hover)
            )
        painter.fillRect(
            QRectF(cell.left(), cell.bottom() - 1, cell.width(), 1), QColor(theme.line)
        )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(QColor(theme.accent), 1))
            painter.drawRoundedRect(cell.adjusted(0.5, 0.5, -0.5, -1.5), 4, 4)
        painter.setPen(Qt.PenStyle.NoPen)
        if column == TagColumn.NAME and rows.pairs:
            before = rows.tags[index.row() - 1].name if index.row() else ""
            _paint_pair(painter, area, tag.name, attribute_of(before) != attribute_of(tag.name))
        elif column == TagColumn.NAME:
            painter.setFont(chip_font(option.font))
            metrics = QFontMetricsF(painter.font())
            room = area.width() - metrics.height()
            name = metrics.elidedText(tag.name, Qt.TextElideMode.ElideMiddle, room)
            chip = QRectF(
                area.left(), area.top() + 5, chip_width(metrics, name), area.height() - 11
            )
            paint_chip(painter, chip, name, tag_colour(tag))
        elif column == TagColumn.COLOUR:
            painter.setBrush(QColor(tag_colour(tag)))
            painter.drawEllipse(QRectF(area.left() + 2, area.center().y() - 7, 14, 14))
        else:
            text, side = str(index.data()), Qt.AlignmentFlag.AlignLeft
            count = (rows.counts or {}).get(tag.slot, 0)
            if column == TagColumn.COUNT:
                side = Qt.AlignmentFlag.AlignRight
                room = area.width() - option.fontMetrics.horizontalAdvance(f"{rows.most:,}") - 12
                length = count and max(room * count / rows.most, 2)
                painter.setBrush(QColor(theme.edge))
                painter.drawRoundedRect(QRectF(area.left(), area.center().y() - 3, length, 6), 2, 2)
            faint = not text or (column == TagColumn.COUNT and not count)
            painter.setPen(QColor(theme.faint if faint else theme.ink))
            text = option.fontMetrics.elidedText(
                text, Qt.TextElideMode.ElideRight, int(area.width())
            )
            where = side | Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute
            painter.drawText(area, int(where | Qt.TextFlag.TextSingleLine), text or "–")
        painter.restore()


def _paint_pair(painter: QPainter, area: QRectF, pair: str, first: bool) -> None:
    """The attribute stands out on the first of its rows, and is faint on the others."""
    attribute, font = attribute_of(pair), painter.font()
    flags = int(Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine)
    painter.setPen(QColor(colours().accent if first else colours().muted))
    painter.drawText(area, flags, attribute)
    painter.setPen(QColor(colours().ink))
    rest = area.adjusted(QFontMetricsF(font).horizontalAdvance(attribute), 0, 0, 0)
    painter.drawText(rest, flags, pair[len(attribute) :])
