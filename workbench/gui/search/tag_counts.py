"""How many hits show each tag. Choosing a tag narrows the concordance to it."""

from collections import Counter

from PySide6.QtCore import QRectF, QSignalBlocker, QSize, Qt, Signal, Slot
from PySide6.QtGui import QColor, QFontMetricsF, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from workbench.gui.kinds import view_of
from workbench.gui.search.hit_list import Index
from workbench.gui.search.results import TagFilter
from workbench.gui.theme import colours, tag_colour
from workbench.gui.widgets.chips import chip_font, chip_width, paint_chip
from workbench.gui.widgets.text import set_role
from workbench.gui.workspace import Workspace

_MOST_LISTED = 5_000  # A text layer can have as many values as there are hits.


class TagCounts(QListWidget):
    chosen = Signal(object)
    """A `TagFilter`, or `None` for all hits."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.entries: list[tuple[TagFilter | None, int]] = []
        self.colours: dict[str, str] = {}
        self.kind_view = view_of(None)
        self.setAccessibleName("Hits by tag")
        set_role(self, "flat")
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_CountPainter(self))
        self.currentRowChanged.connect(self._choose)

    def display(
        self, total: int, counts: Counter[str | None] | None, only: TagFilter | None
    ) -> None:
        """The tag that the list is narrowed to stays, even once no hit shows it."""
        counts = Counter(counts)
        if only:
            counts.setdefault(only.tag, 0)
        self.entries = [(None, total), *((TagFilter(tag), n) for tag, n in counts.most_common())]
        self.entries[_MOST_LISTED:] = [
            each for each in self.entries[_MOST_LISTED:] if each[0] == only
        ]
        self.colours = {tag.name: tag_colour(tag) for tag in self._workspace.tags}
        self.kind_view = view_of(self._workspace.layer)
        position = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            self.addItems([f"{_title(each)}, {count:,}" for each, count in self.entries])
            self.setCurrentRow([each for each, _ in self.entries].index(only))
        self.verticalScrollBar().setValue(position)

    @Slot(int)
    def _choose(self, row: int) -> None:
        if row >= 0:
            self.chosen.emit(self.entries[row][0])


def _title(only: TagFilter | None) -> str:
    return "All hits" if only is None else only.tag or "Unknown"


class _CountPainter(QStyledItemDelegate):
    def __init__(self, view: TagCounts) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, option.fontMetrics.height() + 14)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, view, area = colours(), self._view, QRectF(option.rect)
        only, count = view.entries[index.row()]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setBrush(QColor(theme.selection if view.hasFocus() else theme.hover))
            painter.drawRoundedRect(area, 6, 6)
        area.adjust(8, 0, -8, 0)
        number = option.fontMetrics.horizontalAdvance(f"{view.entries[0][1]:,}") + 8
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.setPen(QColor(theme.ink))
        painter.drawText(area, middle | Qt.AlignmentFlag.AlignRight, f"{count:,}")
        area.adjust(0, 0, -number, 0)
        if only:
            bar = QRectF(area.right() - 44, area.center().y() - 2, 44, 4)
            painter.fillRect(bar, QColor(theme.line))
            bar.setWidth(count and max(1, 44 * count / view.entries[0][1]))
            painter.fillRect(bar, QColor(theme.accent))
            area.setRight(bar.left() - 6)
        if only and only.tag and not view.kind_view.kind.values_are_tags:
            text, cut = view.kind_view.short_value(only.tag), Qt.TextElideMode.ElideRight
            painter.drawText(
                area, middle, option.fontMetrics.elidedText(text, cut, int(area.width()))
            )
        elif only and only.tag:
            painter.setFont(chip_font(option.font))
            metrics = QFontMetricsF(painter.font())
            room = area.width() - metrics.height()
            name = metrics.elidedText(only.tag, Qt.TextElideMode.ElideRight, room)
            chip = QRectF(
                area.left(), area.top() + 5, chip_width(metrics, name), area.height() - 10
            )
            paint_chip(painter, chip, name, view.colours.get(only.tag) or tag_colour(None))
        else:
            painter.drawText(area, middle, _title(only))
        painter.restore()
