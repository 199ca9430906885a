"""What can be done to the tags in the Tagset page's table: adding, changing, moving, merging."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QPoint, QRect, Signal, Slot
from PySide6.QtWidgets import QLineEdit, QMenu

from workbench.actions.editing.presets import Preset, presets
from workbench.actions.editing.tagsets import add_preset, add_tag, change_tag, order_tags
from workbench.actions.names import same_name
from workbench.corpus.queries import Query, QueryTerm, State
from workbench.corpus.records import Tag
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, fill_menu
from workbench.gui.kinds import view_of
from workbench.gui.tagset.dialogs import ask_colour, ask_new_tag
from workbench.gui.tagset.merge_or_delete import MergeOrDeleteDialog
from workbench.gui.tagset.table import TagColumn, TagTable
from workbench.gui.widgets.tag_picker import pick_tag
from workbench.gui.workspace import Workspace


def has_features(workspace: Workspace) -> bool:
    kind = view_of(workspace.layer).kind
    return kind.has_tagset and not kind.values_are_tags


def entry_noun(workspace: Workspace) -> str:
    """What an entry of the current layer's tagset is called."""
    return "feature" if has_features(workspace) else "tag"


class TagCommands(QObject):
    """The commands on a table of tags, and the edits that its cells ask for."""

    finished = Signal()
    """Tags were added, and the table should get the focus."""

    def __init__(
        self,
        workspace: Workspace,
        table: TagTable,
        filter_box: QLineEdit,
        in_sight: Callable[[], bool],
    ) -> None:
        super().__init__(table)
        self.workspace, self.table = workspace, table
        self._filter, self._in_sight = filter_box, in_sight
        command = partial(Command, group="Tag", enabled=self._has_selection, within=self.table)
        moving = partial(command, enabled=self._may_move)
        up = moving("Move up", partial(self._step, -1), "Ctrl+Up", icon="arrow-up", divided=True)
        down = moving("Move down", partial(self._step, 1), "Ctrl+Down", icon="arrow-down")
        rename = command("Rename", partial(self._open, TagColumn.NAME), "F2", icon="pencil-outline")
        merge = command("Merge into…", self._merge, "Ctrl+M", icon="call-merge", divided=True)
        delete = command("Delete…", self._merge_or_delete, "Del", icon="trash-can-outline")
        self.menu = [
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
        self.presets = [
            Command(
                f"Add the tags of {preset.title}",
                partial(self._add_preset, preset),
                group="Tag",
                enabled=partial(self._suits, preset),
            )
            for preset in presets().values()
        ]
        self.arrows, self.buttons = (up, down), (rename, merge, delete)
        table.rows.change_wanted.connect(self._change)
        table.opened.connect(self._open_other)
        table.dragged.connect(lambda row, to: self._move([table.rows.tags[row]], to))
        table.customContextMenuRequested.connect(self._open_menu)

    def add(self) -> None:
        workspace = self.workspace
        if (layer := workspace.require_layer()) is None:
            return

        def save(tag: Tag) -> None:
            workspace.announce(add_tag(workspace.project, layer, tag))
            self._filter.clear()
            self.finished.emit()
            self.table.go(workspace.tags[-1].name)

        typed = "" if self.table.rows.tags else self._filter.text()
        ask_new_tag(workspace.window, typed, save, pair=has_features(self.workspace))

    def _has_selection(self) -> bool:
        return self._in_sight() and self.table.selectionModel().hasSelection()

    def _has_tags_selected(self) -> bool:
        return self._has_selection() and view_of(self.workspace.layer).kind.values_are_tags

    def _may_move(self) -> bool:
        return self._has_tags_selected() and not self._filter.text().strip()

    def _suits(self, preset: Preset) -> bool:
        return self.workspace.layer is not None and self.workspace.layer.kind is preset.kind

    def _count_of(self, tag: Tag) -> int:
        return (self.table.rows.counts or {}).get(tag.slot, 0)

    def _add_preset(self, preset: Preset) -> None:
        workspace, before = self.workspace, len(self.workspace.tags)
        if workspace.layer and workspace.edit(
            add_preset, workspace.project, workspace.layer, preset
        ):
            added = len(workspace.tags) - before
            noun = entry_noun(workspace)
            new = f"Added {counted(added, noun)}" if added else f"The layer has all the {noun}s"
            workspace.notices.say(f"{new} of {preset.title}.")
            self.finished.emit()

    def _open(self, column: TagColumn) -> None:
        self.table.setFocus()
        self.table.open_column(column)

    @Slot(object, object)
    def _open_other(self, tag: Tag, column: TagColumn) -> None:
        if column is TagColumn.COUNT:
            self.workspace.navigation.show_query(Query(QueryTerm(tag=tag.name, state=State.GOLD)))
        else:
            at = self.table.viewport().mapToGlobal(self._cell().bottomLeft())
            ask_colour(
                self.table, at, tag, lambda colour: self._change(tag, replace(tag, colour=colour))
            )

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
        elif new.name != tag.name and has_features(
            self.workspace
        ):  # Every bundle with it is respelt.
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
        menu = QMenu(self.table)
        menu.aboutToHide.connect(menu.deleteLater)
        fill_menu(menu, self.menu)
        menu.popup(self.table.viewport().mapToGlobal(point))
