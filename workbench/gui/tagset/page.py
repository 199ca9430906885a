"""The Tagset page: the current layer's tags, with what can be done to them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPoint, QRect, Slot
from PySide6.QtWidgets import QLineEdit, QMenu, QStackedWidget, QTabBar

from workbench.actions.editing.presets import Preset, presets
from workbench.actions.editing.tagsets import add_preset, add_tag, change_tag, order_tags
from workbench.actions.names import same_name
from workbench.corpus.features import attribute_of
from workbench.corpus.kinds import LayerKind
from workbench.corpus.queries import Query, QueryTerm, State
from workbench.corpus.records import Tag
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, CommandButton, fill_menu
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.page import Page
from workbench.gui.tagset.allowed import AllowedPanel
from workbench.gui.tagset.dialogs import ask_colour, ask_new_tag
from workbench.gui.tagset.merge_or_delete import MergeOrDeleteDialog
from workbench.gui.tagset.table import TagColumn, TagTable
from workbench.gui.tagset.values import ValuesPanel
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.chooser import Chooser
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.tag_picker import pick_tag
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

        command = partial(Command, group="Tag", enabled=self._has_selection, within=self.table)
        moving = partial(command, enabled=self._may_move)
        up = moving("Move up", partial(self._step, -1), "Ctrl+Up", icon="arrow-up", divided=True)
        down = moving("Move down", partial(self._step, 1), "Ctrl+Down", icon="arrow-down")
        rename = command("Rename", partial(self._open, TagColumn.NAME), "F2", icon="pencil-outline")
        merge = command("Merge into…", self._merge, "Ctrl+M", icon="call-merge", divided=True)
        delete = command("Delete…", self._merge_or_delete, "Del", icon="trash-can-outline")
        self._menu_commands = [
            rename,
            command("Describe", partial(self._open, TagColumn.DESCRIPTION)),
            command(
                "Choose a colour…",
                partial(self._open, TagColumn.COLOUR),
                enabled=self._has_tags_selected,
            ),
            command(
                "Give a hotkey",
                partial(self._open, TagColumn.HOTKEY),
                enabled=self._has_tags_selected,
            ),
            command("List its gold", partial(self._open, TagColumn.COUNT)),
            up,
            down,
            moving("Sort by name", partial(self._sort, lambda tag: folded(tag.name))),
            moving("Sort by count", partial(self._sort, lambda tag: -self._count_of(tag))),
            merge,
            delete,
        ]
        self._presets = [
            Command(
                f"Add the tags of {preset.title}",
                partial(self._add_preset, preset),
                group="Tag",
                enabled=partial(self._suits, preset),
            )
            for preset in presets().values()
        ]
        self.add = button("Add a tag…", self._add, icon_name="plus")
        self.presets = Chooser("Presets")
        self.presets.show_choice("Presets")
        self.presets.setPopupMode(Chooser.ToolButtonPopupMode.InstantPopup)
        self.presets.setMinimumHeight(self.add.sizeHint().height())
        self.presets.setMenu(QMenu(self.presets))
        self._buttons = [
            *(CommandButton(each) for each in (up, down)),
            *(CommandButton(each, each.title) for each in (rename, merge, delete)),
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
            Command("Add a tag…", self._add, "Ins Ctrl+Shift+A", "Tag", self._shows_tagset),
            *self._presets,
            replace(self._menu_commands[0], divided=True),
            *self._menu_commands[1:],
            *self.values.commands,
            Command(
                "The other view of the features",
                self._turn,
                "Ctrl+Tab",
                "Tagset",
                self._has_features,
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

    def _kind(self) -> LayerKind:
        return view_of(self.workspace.layer).kind

    def _has_features(self) -> bool:
        return self._kind().has_tagset and not self._kind().values_are_tags

    def _other_panel(self) -> AllowedPanel | ValuesPanel | None:
        """What stands in the table's place, if anything does."""
        if not self._kind().has_tagset:
            return self.values
        return self.allowed if self._has_features() and self.tabs.currentIndex() else None

    def _shows_tagset(self) -> bool:
        return self._other_panel() is None

    def _choose_view(self) -> None:
        other, features = self._other_panel(), self._has_features()
        self._tab_row.setVisible(features)
        self.table.show_pairs(features)
        for each in self._buttons[:2]:
            each.setVisible(not features)
        self.add.setText(f"Add a {self._noun()}…")
        self.set_hints(other.hints if other else _FEATURE_HINTS if features else _HINTS)
        if self._views.currentWidget() is not (other or self._tagset):
            self._views.setCurrentWidget(other or self._tagset)
            self.setFocusProxy(other or self.table)
            self.setFocus()

    def _noun(self) -> str:
        return "feature" if self._has_features() else "tag"

    def _turn(self) -> None:
        self.tabs.setCurrentIndex(1 - self.tabs.currentIndex())

    def _connect(self) -> None:
        table = self.table
        self.workspace.edited.connect(self._follow_edit)
        self.workspace.undoing.turned.connect(self._show_turn)
        self.workspace.layer_changed.connect(self.allowed.clear)
        self.workspace.layer_changed.connect(self.values.clear)
        self.workspace.layer_changed.connect(self._forget_counts)
        self.tabs.currentChanged.connect(self._forget_counts)
        self.workspace.layer_changed.connect(self.filter.clear)
        self.filter.textChanged.connect(self._show_tags)
        self.presets.menu().aboutToShow.connect(self._fill_presets)
        table.rows.change_wanted.connect(self._change)
        table.opened.connect(self._open_other)
        table.typed.connect(self._start_filter)
        table.dragged.connect(lambda row, to: self._move([table.rows.tags[row]], to))
        table.customContextMenuRequested.connect(self._open_menu)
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
    def _forget_counts(self) -> None:
        self.workspace.jobs.cancel(_COUNT)
        self._show_counts(None)
        self.mark_stale()
        self.refresh_if_stale()

    def _take_counts(self, tags: Sequence[Tag], counts: Counter[str]) -> None:
        self._show_counts({tag.slot: counts[tag.name] for tag in tags})

    def _show_counts(self, counts: dict[int, int] | None) -> None:
        self.table.rows.show_counts(counts, f"{view_of(self.workspace.layer).unit}s")

    def _count_of(self, tag: Tag) -> int:
        return (self.table.rows.counts or {}).get(tag.slot, 0)

    @Slot()
    def _show_tags(self) -> None:
        workspace, wanted = self.workspace, folded(self.filter.text().strip())
        tags, noun = workspace.tags, self._noun()
        if self._has_features():
            tags = tuple(sorted(tags, key=lambda tag: folded(attribute_of(tag.name))))
        shown = [
            (number, tag)
            for number, tag in enumerate(tags, 1)
            if not wanted or wanted in folded(f"{tag.name}\n{tag.description}")
        ]
        focused = self.hasFocus() or self.empty.button.hasFocus()
        self.table.display(shown)
        self.table.verticalHeader().setSectionsMovable(not wanted and not self._has_features())
        part = f"{len(shown):,} of " if wanted else ""
        self.summary.setText(part + counted(len(tags), noun))
        if workspace.layer is None:
            advice = "Tags belong to a layer. Add one, or import tagged text."
            self.empty.say("There is no layer yet", advice, ("Add a layer…", self._add))
        elif not tags:
            advice = "Add them here, start from a preset, or type new names as you annotate."
            self.empty.say(
                f"This layer has no {noun}s yet", advice, (f"Add the first {noun}…", self._add)
            )
        else:
            self.empty.say(f"No {noun} matches the filter", "", (f"Add it as a {noun}…", self._add))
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

    def _has_selection(self) -> bool:
        return self._shows_tagset() and self.table.selectionModel().hasSelection()

    def _has_tags_selected(self) -> bool:
        return self._has_selection() and self._kind().values_are_tags

    def _may_move(self) -> bool:
        return self._has_tags_selected() and not self.filter.text().strip()

    def _suits(self, preset: Preset) -> bool:
        return self.workspace.layer is not None and self.workspace.layer.kind is preset.kind

    @Slot(str)
    def _start_filter(self, text: str) -> None:
        self.filter.setFocus()
        self.filter.setText(text)

    def _clear_filter(self) -> None:
        self.filter.clear()
        self.setFocus()

    def _add(self) -> None:
        workspace = self.workspace
        if (layer := workspace.require_layer()) is None:
            return

        def add(tag: Tag) -> None:
            workspace.announce(add_tag(workspace.project, layer, tag))
            self._clear_filter()
            self.table.go(workspace.tags[-1].name)

        typed = "" if self.table.rows.tags else self.filter.text()
        ask_new_tag(workspace.window, typed, add, pair=self._has_features())

    def _add_preset(self, preset: Preset) -> None:
        workspace, before = self.workspace, len(self.workspace.tags)
        if workspace.layer and workspace.edit(
            add_preset, workspace.project, workspace.layer, preset
        ):
            added = len(workspace.tags) - before
            noun = self._noun()
            new = f"Added {counted(added, noun)}" if added else f"The layer has all the {noun}s"
            workspace.notices.say(f"{new} of {preset.title}.")
            self.setFocus()

    @Slot()
    def _fill_presets(self) -> None:
        self.presets.menu().clear()
        fill_menu(self.presets.menu(), [each for each in self._presets if each.enabled()])

    def _open(self, column: TagColumn) -> None:
        self.table.setFocus()
        self.table.open_column(column)

    @Slot(object, object)
    def _open_other(self, tag: Tag, column: TagColumn) -> None:
        if column is TagColumn.COUNT:
            self.workspace.navigation.show_query(Query(QueryTerm(tag=tag.name, state=State.GOLD)))
        else:
            at = self.table.viewport().mapToGlobal(self._cell().bottomLeft())
            ask_colour(self, at, tag, lambda colour: self._change(tag, replace(tag, colour=colour)))

    @Slot(object, object)
    def _change(self, tag: Tag, new: Tag) -> None:
        """Giving a tag another's name is an offer to merge them."""
        workspace = self.workspace
        if (layer := workspace.layer) is None:
            return
        others = [other.name for other in workspace.tags if other.slot != tag.slot]
        namesakes = [name for name in others if same_name(name, new.name.strip())]
        if namesakes and new.name != tag.name:
            MergeOrDeleteDialog(workspace, layer, self.table, [tag], namesakes[0]).open()
        elif new.name != tag.name and self._has_features():  # Every bundle with it is respelt.
            work = partial(change_tag, workspace.project, layer, tag.name, new)
            workspace.long_edit(f"Renaming {quoted(tag.name)}", work)
        else:
            workspace.edit(change_tag, workspace.project, layer, tag.name, new)

    def _step(self, step: int) -> None:
        selected = self.table.selected
        self._move(selected, max(self.table.rows.tags.index(selected[0]) + step, 0))

    def _move(self, tags: Sequence[Tag], to: int) -> None:
        moved = set(tags)
        rest = [tag for tag in self.workspace.tags if tag not in moved]
        self._order([*rest[:to], *tags, *rest[to:]])

    def _sort(self, key: Callable[[Tag], str | int]) -> None:
        self._order(sorted(self.workspace.tags, key=key))

    def _order(self, tags: Sequence[Tag]) -> None:
        workspace = self.workspace
        if workspace.layer and tuple(tags) != workspace.tags:
            workspace.edit(order_tags, workspace.project, workspace.layer, [t.name for t in tags])

    def _merge(self) -> None:
        """The target may be one of the selected tags, unless there is only one."""
        selected = self.table.selected
        first = selected if len(selected) > 1 else []
        tags = [*first, *(tag for tag in self.workspace.tags if tag not in selected)]
        self.table.setFocus()
        picker = pick_tag(self.table.viewport(), tags, self._merge_or_delete, anchor=self._cell())
        picker.field.setPlaceholderText("Type the tag to merge into")
        self.workspace.layer_changed.connect(picker.dismiss)

    def _merge_or_delete(self, target: str | None = None) -> None:
        tags = [tag for tag in self.table.selected if tag.name != target]
        if self.workspace.layer and tags:
            MergeOrDeleteDialog(
                self.workspace, self.workspace.layer, self.table, tags, target
            ).open()

    def _cell(self) -> QRect:
        self.table.scrollTo(self.table.currentIndex())
        return self.table.visualRect(self.table.currentIndex())

    @Slot(QPoint)
    def _open_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        fill_menu(menu, self._menu_commands)
        menu.popup(self.table.viewport().mapToGlobal(point))
