"""The layer's models, newest first."""

import time
from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from workbench.actions.modelling.model_facts import ModelFacts
from workbench.corpus.wording import counted
from workbench.gui.models.view import ListedModel
from workbench.gui.theme import colours, mix
from workbench.gui.widgets.chips import chip_font
from workbench.gui.widgets.table import Index
from workbench.gui.widgets.text import set_role, tooltip
from workbench.tagging.encoder.catalogue import short_name

_MINUTES_FROM = 90  # seconds


def duration(seconds: float) -> str:
    if seconds < _MINUTES_FROM:
        return f"{seconds:.2f} s" if seconds < 1 else f"{seconds:.1f} s"
    return f"{seconds / 60:.1f} min"


def when(created: float) -> str:
    try:
        return time.strftime("%d %b %Y, %H:%M", time.localtime(created)).lstrip("0")
    except (OverflowError, OSError, TypeError, ValueError):
        return "an unknown time"


def score_line(facts: ModelFacts) -> str:
    if facts.score is None:
        return "No held-out score"
    return f"{facts.score:.1%} {facts.measure} on {facts.measured_on}"


def _lines(entry: ListedModel) -> tuple[str, str]:
    facts = entry.facts
    if facts.settings is None:
        return "Its details can't be read", ""
    family = [facts.settings.describe()] if entry.kind.values_are_tags else []
    family += [f"+ {short_name(facts.settings.encoder)}"] if facts.settings.encoder else []
    how = (
        " ".join(family).strip("+ "),
        counted(facts.sentences, "sentence"),
        duration(facts.seconds),
    )
    return score_line(facts).partition(":")[0].partition(" (")[0], " · ".join(filter(None, how))


class _Card(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 3 * option.fontMetrics.height() + 22)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, theme = self.parent(), colours()
        assert isinstance(view, ModelList)
        entry = view.entries[index.row()]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(QColor(theme.accent) if view.hasFocus() else Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.selection))
            painter.drawRoundedRect(option.rect.toRectF().adjusted(0.5, 1.5, -0.5, -1.5), 8, 8)
        line = option.rect.adjusted(10, 9, -8, 0)
        line.setHeight(option.fontMetrics.height())
        name, small = QRect(line), chip_font(option.font)
        if entry.active:
            painter.setFont(small)
            badge = QRect(line)
            badge.setLeft(line.right() - painter.fontMetrics().horizontalAdvance("Active") - 12)
            name.setRight(badge.left() - 4)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(mix(theme.good, theme.surface, 0.85))
            painter.drawRoundedRect(badge, 8, 8)
            painter.setPen(QColor(theme.good))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, "Active")
        bold, (score, how) = QFont(option.font), _lines(entry)
        bold.setWeight(QFont.Weight.DemiBold)
        small.setWeight(QFont.Weight.Normal)
        for font, colour, area, text in (
            (bold, theme.ink, name, entry.stored.name),
            (small, theme.ink, line.translated(0, line.height() + 3), score),
            (small, theme.muted, line.translated(0, 2 * line.height() + 3), how),
        ):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            short = painter.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideRight, area.width()
            )
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, short)
        painter.restore()


class ModelList(QListWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Models of this layer")
        set_role(self, "flat")
        self.setItemDelegate(_Card(self))
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.entries: Sequence[ListedModel] = ()
        self.currentRowChanged.connect(self.picked)

    @property
    def entry(self) -> ListedModel | None:
        return self.entries[self.currentRow()] if self.currentRow() >= 0 else None

    def fill(self, entries: Sequence[ListedModel]) -> None:
        """The same model stays selected. One that the user has just trained is selected instead."""
        was, known = self.entry, {entry.stored.id for entry in self.entries}
        scrolled = self.verticalScrollBar().value()

        def claim(entry: ListedModel) -> tuple[bool, ...]:
            return (
                was is not None and entry.stored.id > max(known) and not entry.stored.automatic,
                was is not None and entry.stored.id == was.stored.id,
                was is not None and entry.identity == was.identity,
                entry.active,
            )

        self.blockSignals(True)
        self.clear()
        self.entries = entries
        for number, entry in enumerate(entries):
            self.addItem(entry.stored.name)
            words = f"{entry.stored.name}\n{score_line(entry.facts)}\n{when(entry.stored.created)}"
            self.item(number).setToolTip(tooltip(words))
            spoken = words + ("\nActive" if entry.active else "")
            self.item(number).setData(Qt.ItemDataRole.AccessibleTextRole, spoken)
        if entries:
            self.setCurrentRow(max(range(len(entries)), key=lambda row: claim(entries[row])))
        if was and self.entry and self.entry.identity == was.identity:
            self.verticalScrollBar().setValue(scrolled)
        self.blockSignals(False)
