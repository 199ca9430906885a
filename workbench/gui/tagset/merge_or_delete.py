"""Merging and deleting tags, once the user has seen how much gold that changes."""

from collections.abc import Sequence

from PySide6.QtCore import Slot

from workbench.actions.editing.tagsets import delete_tags, merge_tags
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Tag
from workbench.corpus.wording import counted, quoted
from workbench.gui.kinds import view_of
from workbench.gui.tagset.table import TagTable
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace
from workbench.store.history import Change


class MergeOrDeleteDialog(Dialog):
    """With an `target` the tags are merged into it, and otherwise deleted."""

    def __init__(
        self,
        workspace: Workspace,
        layer: Layer,
        table: TagTable,
        tags: Sequence[Tag],
        target: str | None = None,
    ) -> None:
        self._workspace, self._layer, self._table = workspace, layer, table
        self._tags, self._target = tags, target
        these = quoted(tags[0].name) if len(tags) == 1 else counted(len(tags), "tag")
        self._object = these if target is None else f"{these} into {quoted(target)}"
        self._verb = "Delete" if target is None else "Merge"
        self.effect = Label(wrap=True)
        super().__init__(
            workspace.window,
            f"{self._verb} tags",
            Label(f"{self._verb} {self._object}?", "heading", wrap=True),
            self.effect,
            Label("Models stay usable, and one Undo takes it all back.", "muted", wrap=True),
            verb=self._verb,
            decided=self._merge_or_delete,
        )
        table.rows.dataChanged.connect(self._describe)
        self._describe()

    @Slot()
    def _describe(self) -> None:
        counts, view = self._table.rows.counts, view_of(self._layer)
        self.ok.setEnabled(counts is not None)
        self.ok.setFocus()
        if counts is None:
            self.effect.setText("Counting…")
            return
        count = sum(counts.get(tag.slot, 0) for tag in self._tags)
        gold = counted(count, f"gold {view.unit}")
        if not count:
            self.effect.setText("No gold changes.")
        elif self._target is not None:
            verb = "be tagged" if view.kind.values_are_tags else "have"
            self.effect.setText(f"{gold} will {verb} {quoted(self._target)}.")
        else:
            self.effect.setText(f"{gold} will {view.when_deleted}.")

    def _merge_or_delete(self) -> None:
        workspace, layer, target = self._workspace, self._layer, self._target
        project, names = workspace.project, [tag.name for tag in self._tags]
        words, table = f"{self._verb}d {self._object}.", self._table

        def work(progress: Progress) -> Change:
            if target is None:
                return delete_tags(project, layer, names, progress)
            return merge_tags(project, layer, names, target, progress)

        def done(change: Change) -> None:
            if target is not None:
                table.go(target)
            workspace.undoing.offer(words, change)

        workspace.long_edit(f"{self._verb} {self._object}", work, done)
