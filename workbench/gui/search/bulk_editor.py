"""Tagging hits. One is tagged at once, as on the canvas; for several the count is shown first."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QObject, QRect, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from workbench.actions.editing import annotate
from workbench.actions.search.hits import Hits, retag_hits
from workbench.corpus.progress import Progress
from workbench.corpus.wording import counted
from workbench.gui.commands import Command
from workbench.gui.keyboard import hotkey_tag, typed_text
from workbench.gui.search.bulk_dialog import NewValue, confirm_edit, pick_value
from workbench.gui.search.hit_list import HitList
from workbench.gui.search.results import SearchResults
from workbench.gui.workspace import Workspace


class BulkEditor(QObject):
    def __init__(self, view: HitList, results: SearchResults, workspace: Workspace) -> None:
        super().__init__(view)
        self._view = view
        self._results = results
        self._workspace = workspace
        view.typed.connect(self._press)

    def commands(self) -> list[Command]:
        command = partial(Command, group="Tag", enabled=self.has_selection, within=self._view)
        return [
            command("Retag the selected hits…", self.choose, "/"),
            Command("Retag all hits…", self.choose_for_all, "Ctrl+R", "Tag", self.has_hits),
            command("Accept the hit's suggestion", self._accept, "Space"),
            command("Clear the selected hits", self._clear, "Del Backspace"),
        ]

    def has_hits(self) -> bool:
        """False while a search runs, since the list is about to be replaced."""
        return bool(self._results.shown) and not self._results.searching

    def has_selection(self) -> bool:
        return self.has_hits() and self._view.selectionModel().hasSelection()

    def choose(self, typed: str = "", under: QWidget | None = None) -> None:
        self._pick(self._selected(), typed, under)

    def choose_for_all(self, under: QWidget | None = None) -> None:
        self._pick(self._results.shown, "", under)

    def _selected(self) -> Hits | None:
        shown = self._results.shown
        return shown.take(self._view.selected()) if shown else None

    def _pick(self, hits: Hits | None, typed: str, under: QWidget | None) -> None:
        workspace, view = self._workspace, self._view
        if not hits or not self.has_hits() or not (layer := workspace.require_layer()):
            return
        if under is None:
            view.scrollTo(view.currentIndex())
            row = view.visualRect(view.currentIndex())
            under, anchor = view.viewport(), row.adjusted(row.width() * 9 // 20, 0, 0, 0)
        else:
            anchor = QRect(under.rect())
        view.setFocus()
        chosen = partial(self._tag, hits)
        counts = self._results.tally.counts() if self._results.tally else Counter[str | None]()
        present = [value for value, _ in counts.most_common()]
        if len(hits) == 1 and (line := view.lines.line(view.row)):
            present = [line.tag(line.tokens.start)]
        picker = pick_value(workspace, layer, under, anchor, typed, present, chosen)
        prompt = picker.field.placeholderText()
        picker.field.setPlaceholderText(f"{prompt} for {counted(len(hits), 'hit')}")
        workspace.layer_changed.connect(picker.dismiss)

    @Slot(object)
    def _press(self, event: QKeyEvent) -> None:
        if not self.has_selection():
            return
        if name := hotkey_tag(event, self._workspace.tags):
            self._tag(self._selected(), name)
        else:
            self.choose(typed_text(event))

    def _clear(self) -> None:
        self._tag(self._selected(), None)

    def _accept(self) -> None:
        workspace, line = self._workspace, self._view.lines.line(self._view.row)
        if line and workspace.layer:
            at = line.sentence, line.tokens.start, line.tokens.stop
            project, layer = workspace.project, workspace.layer
            if workspace.edit(annotate.accept, project, layer, *at, workspace.models):
                self._view.go(self._view.row + 1)

    def _tag(self, hits: Hits | None, new: NewValue) -> None:
        workspace = self._workspace
        if not hits or (layer := workspace.layer) is None:
            return
        if len(hits) > 1:
            confirm_edit(workspace, layer, hits, new)
            return
        work = partial(retag_hits, workspace.project, layer, hits, new, models=workspace.models)
        # More features may follow, so only a whole value moves on to the next hit.
        if workspace.edit(work, Progress()) and isinstance(new, str):
            self._view.go(self._view.row + 1)
