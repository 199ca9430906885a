"""The Annotate page."""

from functools import partial

from PySide6.QtCore import QTimer, Slot
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSplitter

from workbench.corpus.records import Place, Split
from workbench.gui.annotate.doubts import go_to_doubt
from workbench.gui.annotate.filter_bar import BLIND, ORDERS, SHOWN, TEXT_ORDER, Filter, FilterBar
from workbench.gui.annotate.going import ask_where
from workbench.gui.annotate.guidelines import GuidelinesPanel
from workbench.gui.annotate.listing import Listing, selected
from workbench.gui.annotate.other_occurrences import OtherOccurrences
from workbench.gui.annotate.repairs import RepairCommands
from workbench.gui.annotate.rows import CorpusRows
from workbench.gui.annotate.sentence_commands import SentenceCommands
from workbench.gui.annotate.tag_editor import ProjectTagEditor
from workbench.gui.canvas.advancing import first_open
from workbench.gui.canvas.editor import Editor
from workbench.gui.commands import Command
from workbench.gui.page import Page
from workbench.gui.widgets.boxes import column
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids
from workbench.store.history import Change
from workbench.store.views import Selection, Show

_REMEMBER_MILLISECONDS = 1000
_GUIDELINES_WIDTH = 300


class AnnotatePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.rows = CorpusRows(workspace)
        self.bar = FilterBar(workspace)
        self.editor = Editor(workspace, self.rows, ProjectTagEditor(workspace), self.bar)
        self.canvas = self.editor.canvas
        self.bar.add(self.editor.switches)
        self.listing = Listing(workspace, self.rows, self.editor, self.bar)
        self._repairs = RepairCommands(workspace, self.canvas)
        self._sentence_commands = SentenceCommands(workspace, self.canvas, self.rows)
        self.guidelines = GuidelinesPanel(workspace, self.canvas)
        beside = QSplitter(childrenCollapsible=False)
        beside.addWidget(self.editor)
        beside.addWidget(self.guidelines)
        beside.setStretchFactor(0, 1)
        beside.setSizes([10 * _GUIDELINES_WIDTH, _GUIDELINES_WIDTH])
        self.setLayout(column(beside))
        self.setFocusProxy(self.editor)
        self._rememberer = QTimer(self, singleShot=True, interval=_REMEMBER_MILLISECONDS)
        self._rememberer.timeout.connect(self._remember_place)
        self._others = OtherOccurrences(workspace, self.canvas)
        self.bar.chosen.connect(self._filter)
        self.canvas.moved.connect(self._moved)
        self.canvas.word_opened.connect(self._repairs.edit_token)
        self.editor.tagging.corrected.connect(self._others.note)
        self.editor.tagging.advancing.ran_out.connect(
            lambda: workspace.notices.say("This is the last sentence listed.")
        )
        workspace.edited.connect(self._follow_edit)
        workspace.tiers_changed.connect(self._restyle)
        workspace.shown_changed.connect(self._follow_layers)
        workspace.layer_changed.connect(self._show_hints)
        workspace.models_changed.connect(self._redraw)
        workspace.suggestions_changed.connect(self._follow_suggestions)
        workspace.suggesting.renewed.connect(self._reorder)
        workspace.suggesting.in_sight = self._in_sight
        self._resume()

    def commands(self) -> list[Command]:
        command = partial(Command, group="Go", enabled=self.editor.tagging.ready)
        doubt = partial(go_to_doubt, self.workspace, self.rows, self.canvas)
        others = command("Other occurrences of the word", self._find_word, "Ctrl+Shift+F")
        repairs, marks = self._repairs.commands(), self._sentence_commands.commands()
        self.editor.menu_commands = [others, *repairs, *marks[:2]]
        return [
            command(
                "Next doubtful token", partial(doubt, 1), "Tab", within=self.canvas, divided=True
            ),
            command("Previous doubtful token", partial(doubt, -1), "Shift+Tab", within=self.canvas),
            others,
            command("Go to a sentence…", partial(ask_where, self.workspace, self), "Ctrl+G"),
            *self.bar.commands(),
            *self.editor.commands(),
            *self.guidelines.commands(),
            *repairs,
            *marks,
        ]

    def narrowed_to(self) -> Ids | None:
        ids = self.rows.ids
        return ids if 0 < len(ids) < len(self.workspace.project.text.outline()) else None

    def go_to(self, place: Place) -> None:
        """Put the cursor there, widening the filter if it hides the sentence."""
        if self.workspace.project.text.outline().index(place.sentence_id or 0) is None:
            return
        if self.rows.row_of(place.sentence_id) is None:
            self._apply(Filter(), place.sentence_id)
        self.canvas.go(self.rows.row_of(place.sentence_id) or 0, place.token)
        self.canvas.mark(place.sentence_id or 0, [(self.canvas.tier, self.canvas.token)])

    def show_blind_check(self) -> None:
        """List its sentences, from the first that is unfinished."""
        left = selected(self.workspace, Selection(Show.UNFINISHED, split=Split.BLIND))
        self.canvas.token = 0
        self._apply(Filter(shown=BLIND), int(left[0]) if len(left) else None)
        self.setFocus()

    def refresh(self) -> None:
        """Edits on other pages may have made more sentences match the filter."""
        if self.listing.filter.shown != Filter().shown:
            self.listing.follow_text()

    def leave(self) -> None:
        self.guidelines.save()
        self._remember_place()

    def _remember_place(self) -> None:
        remember, wanted = self.workspace.preferences.set, self.listing.filter
        remember("document", wanted.document_id or 0)
        remember("shown", wanted.shown)
        remember("order", wanted.order)
        remember("sentence", self._sentence_id() or 0)
        remember("token", self.canvas.token)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._moved()

    def hideEvent(self, event: QHideEvent) -> None:
        self.rows.forget()
        self.workspace.suggesting.hold(None)

    def _resume(self) -> None:
        workspace, recall = self.workspace, self.workspace.preferences.get
        shown, order = recall("shown", ""), recall("order", "")
        wanted = Filter(
            recall("document", 0) or None,
            shown if shown in SHOWN else Filter().shown,
            order if order in ORDERS else TEXT_ORDER,
        )
        at, token = recall("sentence", 0), recall("token", 0)
        if workspace.project.text.outline().index(at) is None:
            unfinished = selected(workspace, Selection(Show.UNFINISHED))
            first = workspace.read(unfinished[:1].tolist())
            at, token = (first[0].id, first_open(first[0])) if first else (0, 0)
        self.editor.restyle()
        self.canvas.token = token
        self._apply(wanted, at)

    def _sentence_id(self) -> int | None:
        return int(self.rows.ids[self.canvas.row]) if self.canvas.row < len(self.rows) else None

    def _in_sight(self) -> list[int]:
        top = self.canvas.top_row
        return [int(id_) for id_ in self.rows.ids[max(top - 4, 0) : top + 32]]

    def _apply(self, wanted: Filter, at: int | None) -> None:
        self.listing.apply(wanted, at)
        self._redraw()

    @Slot(object)
    def _filter(self, wanted: Filter) -> None:
        in_order = wanted.order == TEXT_ORDER
        if not in_order and wanted.order != self.listing.filter.order and not self.workspace.model:
            words = "This order needs a model. Until there is one, the text keeps its own."
            self.workspace.notices.say(words, ("Train", self.workspace.train))
        self._apply(wanted, self._sentence_id() if in_order else None)
        self.setFocus()

    @Slot()
    def _moved(self) -> None:
        if not self.isVisible():
            return
        suggesting, here = self.workspace.suggesting, self._sentence_id()
        if suggesting.held not in (None, here):
            self.rows.forget([suggesting.held])
        suggesting.hold(here)
        self._rememberer.start()

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        self.rows.forget(None if change.of_tagsets else change.sentence_ids)
        if change.of_tagsets or change.of_text:
            self.editor.restyle()
        if not len(self.rows) and change.of_text:
            self._apply(self.listing.filter, None)
        elif change.of_text or ("mark" in change.tables and self.listing.filter.by_marks):
            self.listing.follow_text()
        elif not self.isVisible():
            self.mark_stale()
        self._redraw()

    @Slot()
    def _restyle(self) -> None:
        self.rows.forget()
        self.editor.restyle()

    @Slot()
    def _follow_layers(self) -> None:
        if self.listing.filter.selection.show in (Show.DONE, Show.UNFINISHED):
            self.listing.apply(self.listing.filter, self._sentence_id())
        self._redraw()

    @Slot()
    def _follow_suggestions(self) -> None:
        self.rows.forget(but=self.workspace.suggesting.frozen)
        self.editor.redraw()

    @Slot(bool)
    def _reorder(self, quietly: bool) -> None:
        self.listing.reorder(quietly)

    @Slot()
    def _redraw(self) -> None:
        workspace = self.workspace
        has_text = len(workspace.project.text.outline()) > 0
        self.bar.setVisible(has_text)
        if has_text:
            widen = ("Show all sentences", partial(self._filter, Filter()))
            self.editor.empty.say("No sentence matches this filter", action=widen)
        else:
            self.editor.empty.say(
                "This project has no text yet",
                "Import plain text or a tagged corpus, or drop a file on this window. "
                "To type or paste some, go to Tag text.",
                ("Import…", workspace.navigation.import_files),
            )
        self.editor.redraw()
        self._show_hints()

    @Slot()
    def _show_hints(self) -> None:
        self.set_hints(self.editor.hints() if len(self.rows) else "")

    def _find_word(self) -> None:
        if sentence := self.canvas.sentence:
            self.workspace.navigation.find_word(sentence.tokens[self.canvas.token])
