"""Tagging hits. One is tagged at once, as on the canvas; for several the count is shown first."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QRect, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from workbench.actions.editing import annotate
from workbench.actions.search.hits import Hits, HitTags, retag_hits, tally
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted
from workbench.gui.commands import Command
from workbench.gui.jobs import Task
from workbench.gui.keyboard import hotkey_tag, typed_text
from workbench.gui.kinds import view_of
from workbench.gui.search.hit_list import HitList
from workbench.gui.search.results import SearchResults
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.picker import pick_tag
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_SURVEY = "survey hits"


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
        if not hits or not self.has_hits() or not workspace.require_layer():
            return
        tags = view_of(workspace.layer).choices(workspace.tags)
        if under is None:
            view.scrollTo(view.currentIndex())
            row = view.visualRect(view.currentIndex())
            under, anchor = view.viewport(), row.adjusted(row.width() * 9 // 20, 0, 0, 0)
        else:
            anchor = QRect(under.rect())
        view.setFocus()
        chosen = partial(self._tag, hits)
        picker = pick_tag(under, tags, chosen, anchor=anchor, typed=typed, allow_new=True)
        picker.field.setPlaceholderText(f"Type a tag for {counted(len(hits), 'hit')}")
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
            if workspace.edit(annotate.accept, project, layer, *at, workspace.model):
                self._view.go(self._view.row + 1)

    def _tag(self, hits: Hits | None, tag: str | None) -> None:
        workspace = self._workspace
        if not hits or (layer := workspace.layer) is None:
            return
        work = partial(retag_hits, workspace.project, layer, hits, tag, models=workspace.model)
        if len(hits) > 1:
            self._confirm(layer, hits, tag, work)
        elif workspace.edit(work, Progress()) and tag is not None:
            self._view.go(self._view.row + 1)

    def _confirm(
        self, layer: Layer, hits: Hits, tag: str | None, work: Callable[[Progress], Change]
    ) -> None:
        workspace, these = self._workspace, counted(len(hits), "hit")
        name = tag and view_of(layer).long_label(tag)
        deed = f"Clear {these}" if tag is None else f"Tag {these} as {name}"

        def done(change: Change) -> None:
            if not change.tables:
                workspace.notices.say("Nothing needed changing.")
            else:
                words = f"Cleared {these}." if tag is None else f"Tagged {these} as {name}."
                workspace.undoing.offer(words, change)

        effect = Label("Counting the gold tags that this changes…", wrap=True)
        notes = view_of(layer).bulk_warning
        dialog = Dialog(
            workspace.window,
            "Clear hits" if tag is None else "Retag hits",
            Label(f"{deed}?", "heading", wrap=True),
            effect,
            Label(f"{notes}One Undo takes it all back.", "muted", wrap=True),
            verb=f"Clear {these}" if tag is None else f"Tag {these}",
            decided=lambda: workspace.long_edit(deed, work, done),
        )
        survey = partial(tally, workspace.project, layer, hits)
        workspace.start(Task(survey, lambda t: effect.setText(_effect(t, tag)), key=_SURVEY))
        dialog.finished.connect(lambda: workspace.jobs.cancel(_SURVEY))
        dialog.open()


def _effect(now: HitTags, tag: str | None) -> str:
    gold = int(now.gold.sum())
    if tag is None:
        return f"This removes {counted(gold, 'gold tag')}."
    same = int((now.gold & now.showing(tag)).sum())
    parts = (
        (gold - same, "another gold tag, which will be replaced"),
        (len(now.gold) - gold, "no gold tag yet"),
        (same, "this gold tag already"),
    )
    return "\n".join(f"{n:,} {'has' if n == 1 else 'have'} {words}." for n, words in parts if n)
