"""The Tagset page: the current layer's tags with their counts, and its other views."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QLineEdit, QMenu, QStackedWidget, QTabBar

from workbench.corpus.features import attribute_of
from workbench.corpus.records import Tag
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import counted
from workbench.gui.commands import Command, CommandButton, fill_menu
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.page import Page
from workbench.gui.tagset.allowed import AllowedPanel
from workbench.gui.tagset.table import TagTable
from workbench.gui.tagset.tag_commands import TagCommands, entry_noun, has_features
from workbench.gui.tagset.values import ValuesPanel
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.chooser import Chooser
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.text import Label, button
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_COUNT = "count tags"
_HINTS = "Enter edit the cell · Ins add · Ctrl+Up, Ctrl+Down move · Ctrl+M merge · Del delete"
_FEATURE_HINTS = "Enter edit the cell · Ins add · Ctrl+M merge · Del delete · Ctrl+Tab other view"


class TagsetPage(Page):
    """A table of tags or features. A features layer has a second tab; a text layer, its values."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table = TagTable()
        self._changed: Tag | None = None
        """The tag that the last edit brought in or altered."""
        self.filter = QLineEdit(placeholderText="Filter")
        self.filter.setAccessibleName("Filter the tags")
        self.filter.setMaximumWidth(200)
        self.summary = Label(role="muted")
        self.empty = EmptyState("tag-multiple-outline")
        self.empty.button.setAutoDefault(True)  # so that Enter presses it
        self._body = QStackedWidget()
        self._body.addWidget(self.table)
        self._body.addWidget(self.empty)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Views of the features")
        self.tabs.addTab("Features")
        self.tabs.addTab("By part of speech")
        self._tab_row = panel(row(self.tabs, None, margin=(MARGIN - 4, 0)), "bar")
        self.allowed, self.values = AllowedPanel(workspace), ValuesPanel(workspace)

        self._edits = TagCommands(workspace, self.table, self.filter, self._shows_tagset)
        self.add = button("Add a tag…", self._edits.add, icon_name="plus")
        self.presets = Chooser("Presets")
        self.presets.show_choice("Presets")
        self.presets.setPopupMode(Chooser.ToolButtonPopupMode.InstantPopup)
        self.presets.setMinimumHeight(self.add.sizeHint().height())
        self.presets.setMenu(QMenu(self.presets))
        self._buttons = [
            *(CommandButton(each) for each in self._edits.arrows),
            *(CommandButton(each, each.title) for each in self._edits.buttons),
        ]
        tools = self.add, self.presets, GAP, (self.filter, 9), self.summary, None
        self._bar = panel(row(*tools, *self._buttons, margin=(MARGIN - 4, 7)), "bar")
        self._tagset = panel(column(self._bar, (row(self._body, GAP, gap=0), 1), gap=0))
        self._views = QStackedWidget()
        for view in (self._tagset, self.allowed, self.values):
            self._views.addWidget(view)
        self.setLayout(column(self._tab_row, (self._views, 1), gap=0))
        self.setFocusProxy(self.table)
        # Tab enters the page at its focus proxy, and would never reach what comes before that.
        controls = self.empty.button, self.table, self.add, self.presets, self.filter
        others = self.allowed.tags, self.allowed.tree, self.allowed.reset, *self.values.controls
        for before, after in pairwise((*controls, *self._buttons, *others, self.tabs)):
            self.setTabOrder(before, after)
        self._connect()

    def commands(self) -> list[Command]:
        in_filter = partial(Command, group="Tagset", within=self.filter)
        return [
            Command("Add a tag…", self._edits.add, "Ins Ctrl+Shift+A", "Tag", self._shows_tagset),
            *self._edits.presets,
            replace(self._edits.menu[0], divided=True),
            *self._edits.menu[1:],
            *self.values.commands,
            Command(
                "The other view of the features",
                self._turn,
                "Ctrl+Tab",
                "Tagset",
                partial(has_features, self.workspace),
            ),
            Command("Edit the cell", None, "Enter", "Tagset"),
            Command("Empty the cell", None, "Backspace", "Tagset"),
            Command("Filter the tags", None, "letters, on a name", "Tagset"),
            in_filter("Go from the filter to the tags", self.setFocus, "Down Return"),
            in_filter("Clear the filter", self._clear_filter, "Esc"),
            in_filter("Show all tags", self._clear_filter, "Esc", within=self.table),
        ]

    def refresh(self) -> None:
        workspace = self.workspace
        self._choose_view()
        self._show_tags()
        if (panel_ := self._other_panel()) is not None:
            panel_.refresh()
            return
        layer, tags = workspace.layer, workspace.tags
        if layer and self.table.rows.counts is None:
            work = partial(workspace.project.gold.counts, layer)
            workspace.start(Task(work, partial(self._take_counts, tags), key=_COUNT))

    def _other_panel(self) -> AllowedPanel | ValuesPanel | None:
        """What stands in the table's place, if anything does."""
        if not view_of(self.workspace.layer).kind.has_tagset:
            return self.values
        return self.allowed if has_features(self.workspace) and self.tabs.currentIndex() else None

    def _shows_tagset(self) -> bool:
        return self._other_panel() is None

    def _choose_view(self) -> None:
        other, features = self._other_panel(), has_features(self.workspace)
        self._tab_row.setVisible(features)
        self.table.show_pairs(features)
        for each in self._buttons[:2]:
            each.setVisible(not features)
        self.add.setText(f"Add a {entry_noun(self.workspace)}…")
        self.set_hints(other.hints if other else _FEATURE_HINTS if features else _HINTS)
        if self._views.currentWidget() is not (other or self._tagset):
            self._views.setCurrentWidget(other or self._tagset)
            self.setFocusProxy(other or self.table)
            self.setFocus()

    def _turn(self) -> None:
        self.tabs.setCurrentIndex(1 - self.tabs.currentIndex())

    def _connect(self) -> None:
        table = self.table
        self.workspace.edited.connect(self._follow_edit)
        self.workspace.undoing.turned.connect(self._show_turn)
        self.workspace.layer_changed.connect(self._clear_table)
        self.workspace.layer_changed.connect(self.allowed.clear)
        self.workspace.layer_changed.connect(self.values.clear)
        self.workspace.layer_changed.connect(self._forget_counts)
        self.tabs.currentChanged.connect(self._forget_counts)
        self.workspace.layer_changed.connect(self.filter.clear)
        self.filter.textChanged.connect(self._show_tags)
        self.presets.menu().aboutToShow.connect(self._fill_presets)
        self._edits.finished.connect(self.setFocus)
        table.typed.connect(self._start_filter)
        table.selectionModel().selectionChanged.connect(self._show_buttons)

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        shown = set(self.table.rows.tags)
        new = [tag for tag in self.workspace.tags if tag not in shown]
        self._changed = new[0] if new and not self.filter.text() else None
        if change.of_gold or self.table.rows.counts is None or not self._shows_tagset():
            self._forget_counts()
        elif change.of_tagsets:
            self.mark_stale()
            self.refresh_if_stale()

    @Slot()
    def _show_turn(self) -> None:
        """Undo or redo has just changed the table, perhaps."""
        if self._changed and self.isVisible():
            self.table.go(self._changed.name)

    @Slot()
    def _clear_table(self) -> None:
        """Or the selection would pass to whichever tag of the next layer has the same slot."""
        self.table.display([])

    @Slot()
    def _forget_counts(self) -> None:
        self.workspace.jobs.cancel(_COUNT)
        self._show_counts(None)
        self.mark_stale()
        self.refresh_if_stale()

    def _take_counts(self, tags: Sequence[Tag], counts: Counter[str]) -> None:
        self._show_counts({tag.slot: counts[tag.name] for tag in tags})

    def _show_counts(self, counts: dict[int, int] | None) -> None:
        self.table.rows.show_counts(counts, f"{view_of(self.workspace.layer).unit}s")

    @Slot()
    def _show_tags(self) -> None:
        workspace, wanted = self.workspace, folded(self.filter.text().strip())
        tags, noun = workspace.tags, entry_noun(self.workspace)
        if has_features(self.workspace):
            tags = tuple(sorted(tags, key=lambda tag: folded(attribute_of(tag.name))))
        shown = [
            (number, tag)
            for number, tag in enumerate(tags, 1)
            if not wanted or wanted in folded(f"{tag.name}\n{tag.description}")
        ]
        focused = self.hasFocus() or self.empty.button.hasFocus()
        self.table.display(shown)
        self.table.verticalHeader().setSectionsMovable(
            not wanted and not has_features(self.workspace)
        )
        part = f"{len(shown):,} of " if wanted else ""
        self.summary.setText(part + counted(len(tags), noun))
        if workspace.layer is None:
            advice = "Tags belong to a layer. Add one, or import tagged text."
            self.empty.say("There is no layer yet", advice, ("Add a layer…", self._edits.add))
        elif not tags:
            advice = "Add them here, start from a preset, or type new names as you annotate."
            self.empty.say(
                f"This layer has no {noun}s yet",
                advice,
                (f"Add the first {noun}…", self._edits.add),
            )
        else:
            self.empty.say(
                f"No {noun} matches the filter", "", (f"Add it as a {noun}…", self._edits.add)
            )
        self._bar.setVisible(workspace.layer is not None)
        self._body.setCurrentWidget(self.table if shown else self.empty)
        self.setFocusProxy(self._other_panel() or (self.table if shown else self.empty.button))
        if focused:
            self.setFocus()
        self._show_buttons()

    @Slot()
    def _show_buttons(self) -> None:
        for each in self._buttons:
            each.refresh()

    @Slot(str)
    def _start_filter(self, text: str) -> None:
        self.filter.setFocus()
        self.filter.setText(text)

    def _clear_filter(self) -> None:
        self.filter.clear()
        self.setFocus()

    @Slot()
    def _fill_presets(self) -> None:
        self.presets.menu().clear()
        fill_menu(self.presets.menu(), [each for each in self._edits.presets if each.enabled()])
