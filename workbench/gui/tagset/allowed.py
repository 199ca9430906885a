"""The features that go with each part of speech: learned from the gold, and open to correction."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Slot
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTreeWidget, QTreeWidgetItem

from workbench.actions.editing.allowed_features import (
    AllowedFeatures,
    allowed_features,
    set_allowed,
)
from workbench.corpus.features import attribute_of, value_of
from workbench.corpus.wording import counted
from workbench.gui.commands import Command, Keys
from workbench.gui.jobs import Task
from workbench.gui.theme import MARGIN, colours, tag_colour
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import ElidedLabel, Label, button
from workbench.gui.workspace import Workspace

_COUNT = "count allowed features"
_PAIR = Qt.ItemDataRole.UserRole
_HELP = "A feature that isn't ticked is flagged on such a word, and never refused."


class AllowedPanel(QStackedWidget):
    """The parts of speech, beside a tree of attributes whose values are ticked if allowed."""

    hints = "Tab to the features · Space allow or rule out · Backspace leave it to the gold"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._allowed = AllowedFeatures()
        self._listed: object = None
        self.tags = Table("Parts of speech")
        self.tags.setFixedWidth(250)
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Features of the part of speech")
        self.tree.setHeaderLabels(["Feature", "Gold tokens", "Why"])
        self.tree.headerItem().setTextAlignment(1, Qt.AlignmentFlag.AlignCenter)
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.tree.setColumnWidth(0, 260)
        self.heading = ElidedLabel(role="heading")
        self.reset = button("Leave it to the gold", self._reset, "link")
        right = column(
            row((self.heading, 1), self.reset), (self.tree, 1), Label(_HELP, "muted", wrap=True)
        )
        self.empty = EmptyState("tag-multiple-outline", "Counting…")
        self.addWidget(self.empty)
        self.addWidget(panel(row(self.tags, (right, 1), margin=MARGIN - 4, gap=MARGIN)))
        self.setFocusProxy(self.tags)
        Keys(self, [Command("Leave it to the gold", self._reset, "Backspace", within=self.tree)])
        self.tags.moved.connect(self._list)
        self.tags.opened.connect(lambda: self.tree.setFocus())
        self.tree.itemChanged.connect(self._decide)
        self.tree.currentItemChanged.connect(self._show_reset)

    def refresh(self) -> None:
        workspace = self._workspace
        if layer := workspace.layer:
            work = partial(allowed_features, workspace.project, layer)
            workspace.start(Task(work, self._take, key=_COUNT))

    def clear(self) -> None:
        self._workspace.jobs.cancel(_COUNT)
        self.empty.say("Counting…")
        self.setCurrentIndex(0)

    def _take(self, allowed: AllowedFeatures) -> None:
        self._allowed = allowed
        tags = self._workspace.tags_of(allowed.part_of_speech)
        advice = "Once a layer of tags has them, the features that go with each are listed here."
        self.empty.say("There are no parts of speech yet", advice)
        self.setCurrentIndex(int(bool(tags)))
        columns = [
            Column("Part of speech", lambda tag: tag.name, chip=tag_colour),
            Column("Tokens", lambda tag: f"{allowed.tokens.get(tag.name, 0):,}", 80, number=True),
        ]
        with QSignalBlocker(self.tags):
            self.tags.fill(columns, sorted(tags, key=lambda t: -allowed.tokens.get(t.name, 0)))
        self._list()

    @Slot()
    def _list(self) -> None:
        if self.tags.current is None:
            return
        tag, pairs = self.tags.current.name, [each.name for each in self._workspace.tags]
        self.heading.setText(f"Features that go with {tag}")
        counts = self._allowed.counts.get(tag, Counter())
        with QSignalBlocker(self.tree):
            if self._listed != (tag, pairs):  # Otherwise the cursor and what is open stay.
                self._listed = tag, pairs
                self._plant(pairs, counts)
            for group in map(self.tree.topLevelItem, range(self.tree.topLevelItemCount())):
                if group is not None:
                    self._describe(group, tag, counts)
        self._show_reset()

    def _plant(self, pairs: list[str], counts: Counter[str]) -> None:
        """The attributes that the part of speech has had come first, and are open."""
        self.tree.clear()
        groups: dict[str, QTreeWidgetItem] = {}
        for pair in sorted(pairs, key=lambda pair: -counts[pair]):
            name = attribute_of(pair)
            if name not in groups:
                groups[name] = QTreeWidgetItem(self.tree, [name])
                groups[name].setExpanded(counts[pair] > 0)
            item = QTreeWidgetItem(groups[name], [value_of(pair)])
            item.setData(0, _PAIR, pair)
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignCenter)
        if groups:
            self.tree.setCurrentItem(next(iter(groups.values())))

    def _describe(self, group: QTreeWidgetItem, tag: str, counts: Counter[str]) -> None:
        ticked = 0
        for item in filter(None, map(group.child, range(group.childCount()))):
            pair = item.data(0, _PAIR)
            allows = self._allowed.allows(tag, pair)
            ticked += allows
            item.setCheckState(0, Qt.CheckState.Checked if allows else Qt.CheckState.Unchecked)
            item.setText(1, f"{counts[pair]:,}" if counts[pair] else "–")
            own = (tag, pair) in self._allowed.decided
            item.setText(2, "Your choice" if own else _reason(allows, counts[pair]))
            item.setForeground(2, QColor(colours().accent if own else colours().muted))
        group.setText(2, f"{ticked} of {counted(group.childCount(), 'value')} allowed")
        group.setForeground(2, QColor(colours().muted))

    def _pair(self) -> str | None:
        item = self.tree.currentItem()
        return item.data(0, _PAIR) if item and self.tags.current else None

    @Slot()
    def _show_reset(self) -> None:
        pair = self._pair()
        self.reset.setVisible(
            bool(pair) and (self.tags.current.name, pair) in self._allowed.decided
        )

    @Slot(QTreeWidgetItem)
    def _decide(self, item: QTreeWidgetItem) -> None:
        self.tree.setCurrentItem(item)
        self._set(item.checkState(0) == Qt.CheckState.Checked)

    def _reset(self) -> None:
        self._set(None)

    def _set(self, allowed: bool | None) -> None:
        workspace, layer, pair = self._workspace, self._workspace.layer, self._pair()
        if layer and pair:
            tag = self.tags.current.name
            if not workspace.edit(set_allowed, workspace.project, layer, tag, pair, allowed):
                self._list()


def _reason(allowed: bool, count: int) -> str:
    if allowed:
        return "Seen in the gold" if count else "Too little gold to rule it out"
    return "Seen too seldom" if count else "Never seen"
