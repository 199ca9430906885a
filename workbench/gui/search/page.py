"""The Search page: a query or a given list of places above, and the hits below."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QTimer, Slot
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QStackedWidget

from workbench.actions.search.hits import find, hits_at
from workbench.corpus.queries import Order, Query, QueryTerm
from workbench.corpus.records import Place
from workbench.corpus.wording import counted
from workbench.gui.commands import Command, CommandButton, fill_menu
from workbench.gui.kinds import view_of
from workbench.gui.page import Page
from workbench.gui.search.bulk_editor import BulkEditor
from workbench.gui.search.hit_list import HitList
from workbench.gui.search.line_painter import LinePainter
from workbench.gui.search.query_form import QueryForm
from workbench.gui.search.results import SearchResults
from workbench.gui.search.tag_counts import TagCounts
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.text import ElidedLabel, Label, button, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids
from workbench.store.history import Change

_PAUSE_MILLISECONDS = 120
_MOST_COPIED = 1_000
_HINTS = "Enter go to the hit · type a tag to retag · Space accept · Ctrl+R retag all"
_FORM_HINTS = "Enter go to the hits · Ctrl+G search for a tag · Ctrl+[, Ctrl+] a word before, after"


class SearchPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.results = SearchResults(workspace, self)
        self.form = QueryForm(workspace)
        self._places: Sequence[Place] | None = None
        self._asked: Query | None = None
        self._outdated = self._enter_list = False
        self._row = 0
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._again = Command(
            "Search again", self._search_again, "F5", "Search", self._has_source, icon="refresh"
        )

        self.title = ElidedLabel(role="heading")
        back = button("Back to search", self._leave_places, "link", "magnify")
        self._heading = panel(row((self.title, 1), back, margin=(MARGIN, 6)))
        self.summary = ElidedLabel(role="muted")
        self.order, self.tags_around = QComboBox(), QCheckBox("Tags around")
        self.order.setAccessibleName("Order")
        self.order.addItems(list(Order))
        self.tags_around.setToolTip(tooltip("Show the tags of the words around each hit"))
        self._again_button = CommandButton(self._again)
        self.retag_selected = button("", lambda: self.retagging.choose("", self.retag_selected))
        self.retag_all = button("", lambda: self.retagging.choose_for_all(self.retag_all))
        ticks = self.form.match_case, 4, self.tags_around, 4
        tools = self.order, self._again_button, self.retag_selected, self.retag_all
        tool_row = row((self.summary, 1), *ticks, *tools, margin=(MARGIN, GAP))

        self.hits = HitList(workspace)
        self._painter = LinePainter(self.hits, workspace)
        self.hits.setItemDelegate(self._painter)
        self.retagging = BulkEditor(self.hits, self.results, workspace)
        self.counts = TagCounts(workspace)
        self._counts_title = Label("", "heading")
        side = panel(column(row(GAP, self._counts_title), self.counts, margin=(GAP, 12)), "panel")
        side.setFixedWidth(230)
        self._listing = panel(row((self.hits, 1), side, gap=0))
        self.empty = EmptyState("text-search")
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self._listing)
        top = panel(column(self.form, self._heading, tool_row, gap=0), "bar")
        self.setLayout(column(top, (self._body, 1), gap=0))
        self._connect()
        self.tags_around.setChecked(workspace.preferences.get("tags-around", False))
        self._set_places(None)
        self._show_hits()

    def find_word(self, word: str) -> None:
        """List a word's occurrences, ready for the keys that retag."""
        self.show_query(Query(QueryTerm(word)))

    def show_query(self, query: Query) -> None:
        self._set_places(None)
        self.form.display(query)
        self._search(enter_list=True)

    def show_places(self, title: str, places: Sequence[Place]) -> None:
        """List these tokens in this order, on their layer if they name one."""
        self.workspace.choose_layer(places[0].layer_id if places else None)
        self.title.setText(title)
        self.title.setToolTip(tooltip(title))
        self._set_places(list(places))
        self._search(enter_list=True)

    def commands(self) -> list[Command]:
        in_list = partial(Command, enabled=self.retagging.has_selection, within=self.hits)
        self._menu_commands = [
            in_list("Go to the hit", self._go_to_hit, "Return", "Go"),
            *self.retagging.commands(),
            in_list("Copy the selected lines", self._copy, "Ctrl+C", "Edit", divided=True),
        ]
        return [
            *self._menu_commands,
            *self.form.commands(),
            self._again,
            Command("Show the hits", self._enter, "Down", "Search", within=self.form.hit.word),
            Command("Back to the search", self._leave_places, "Esc", "Search", within=self.hits),
            Command("Select hits", None, "Shift+arrows, Ctrl+A", "Search"),
            Command("Retag the selected hits", None, "letters, or a hotkey", "Search"),
        ]

    def narrowed_to(self) -> Ids | None:
        hits = self.results.shown
        return np.unique(hits.table[:, 0]).astype(np.int64) if hits else None

    def refresh(self) -> None:
        self._painter.follow_tagset()
        self._counts_title.setText(f"By {view_of(self.workspace.layer).noun}")
        # With no hits there is no place in the list to lose.
        if self._outdated or (not self.results.found and not self.results.problem):
            self._search_again()
        else:
            self.hits.redraw()
            self.results.recount()

    def _connect(self) -> None:
        workspace, results = self.workspace, self.results
        self.refresh_on(workspace.suggestions_changed)
        workspace.edited.connect(self._follow_edit)
        workspace.layer_changed.connect(self._follow_layer)
        workspace.shown_changed.connect(self._catch_up)
        self.form.changed.connect(self._pause.start)
        self.form.entered.connect(self._enter)
        for line in self.form.lines:
            line.word.focused.connect(partial(self.set_hints, _FORM_HINTS))
        self.hits.focused.connect(self._hint_at_list)
        self._pause.timeout.connect(self._search_if_changed)
        self.order.currentTextChanged.connect(self._sort)
        self.tags_around.toggled.connect(self._show_tags_around)
        results.listed.connect(self._show_hits)
        results.counted.connect(self._show_counts)
        self.counts.chosen.connect(results.narrow)
        self.counts.activated.connect(lambda: self.hits.setFocus())
        self.hits.doubleClicked.connect(self._go_to_hit)
        self.hits.customContextMenuRequested.connect(self._open_menu)
        self.hits.selectionModel().selectionChanged.connect(self._show_buttons)

    def _has_source(self) -> bool:
        return self._places is not None or not self.form.query.blank

    def _set_places(self, places: Sequence[Place] | None) -> None:
        self._places = places
        self.form.setVisible(places is None)
        self.form.match_case.setVisible(places is None)
        self._heading.setVisible(places is not None)
        self.order.setItemText(0, Order.TEXT if places is None else "As given")
        self.setFocusProxy(self.form.hit.word if places is None else self.hits)
        self.set_hints(_FORM_HINTS if places is None else f"{_HINTS} · Esc back to search")

    @Slot()
    def _hint_at_list(self) -> None:
        if self._places is None:
            self.set_hints(_HINTS)

    def _leave_places(self) -> None:
        if self._places is not None:
            self._set_places(None)
            self._search()
        self.setFocus()

    def _search(self, *, enter_list: bool = False, again: bool = False) -> None:
        project, layer, query = self.workspace.project, self.workspace.layer, self.form.query
        self._pause.stop()
        self._asked, self._outdated, self._enter_list = query, False, enter_list
        self._row = max(self.hits.row, 0) if again else 0
        only = self.results.only if again else None
        if self._places is not None:
            self.results.search(partial(hits_at, project, layer, self._places), only)
        else:
            self.results.search(None if query.blank else partial(find, project, layer, query), only)
        self._show_buttons()

    def _search_again(self) -> None:
        self._search(enter_list=self._enter_list, again=True)

    @Slot()
    def _search_if_changed(self) -> None:
        if self._places is None and self.form.query != self._asked:
            self._search()

    @Slot()
    def _enter(self) -> None:
        self._search_if_changed()
        self._enter_list = self.results.searching
        if self.retagging.has_hits():
            self.hits.setFocus()

    @Slot()
    def _sort(self) -> None:
        self.results.sort(list(Order)[self.order.currentIndex()])
        self._show_buttons()

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        if change.of_tagsets:
            self.form.follow_tagsets()
            self._outdated |= self._places is None and self.form.query != self._asked
        if change.of_text:
            self._outdated = True
            if self._places is not None:
                # Their tokens may have moved, and nothing says where to.
                self._places = [p for p in self._places if p.sentence_id not in change.sentence_ids]
        self._catch_up()

    @Slot()
    def _follow_layer(self) -> None:
        self.form.forget_tags()
        self.results.only = None
        self._outdated = True
        self._catch_up()

    def _catch_up(self) -> None:
        self.hits.redraw()
        self.mark_stale()
        self.refresh_if_stale()

    @Slot(bool)
    def _show_tags_around(self, shown: bool) -> None:
        self._painter.tags_around = shown
        self.workspace.preferences.set("tags-around", shown)
        self.hits.viewport().update()

    @Slot()
    def _show_hits(self) -> None:
        results, had_focus = self.results, self.hits.hasFocus()
        self.hits.lines.list(results.shown)
        self._body.setCurrentWidget(self._listing if results.found else self.empty)
        if results.found:
            self.hits.go(self._row)
            self.hits.scrollTo(self.hits.currentIndex())
            # The user may have gone on to a type-ahead while the search ran.
            if self._enter_list and self.isVisible() and self._holds_focus():
                self.hits.setFocus()
        else:
            self._say_why_empty()
            if had_focus or (self._enter_list and self._places is not None):
                (self if self._places is None else self.empty.button).setFocus()
        self._row, self._enter_list = 0, False
        self._show_buttons()

    def _holds_focus(self) -> bool:
        focus = self.window().focusWidget()
        return focus is None or focus is self or self.isAncestorOf(focus)

    def _say_why_empty(self) -> None:
        say = self.empty.say
        if not self.workspace.progress[1]:
            say(
                "There is no text to search yet",
                "",
                ("Import…", self.workspace.navigation.import_files),
            )
        elif self.results.problem:
            say("This search can't be made", self.results.problem)
        elif self._places is not None:
            say("There are no tokens to list", "", ("Back to search", self._leave_places))
        elif self.form.query.blank:
            say(
                "Find words and tags",
                "Type a word, or choose a tag or a state. To find any word after a certain tag, "
                "leave the word empty and add a word before.",
                ("List all words", partial(self.workspace.navigation.show_page, "Lexicon")),
            )
        else:
            say(
                "No hits",
                "Try “contains”, or fewer conditions. A word that is split into tokens is found "
                "with a space between them, as in: do n't",
            )

    @Slot()
    def _show_counts(self) -> None:
        results = self.results
        if results.found is not None:
            counts = results.tally.counts() if results.tally else None
            self.counts.display(len(results.found), counts, results.only)

    @Slot()
    def _show_buttons(self) -> None:
        results, selected = self.results, len(self.hits.selected())
        shown, found = len(results.shown or ()), results.found
        if results.searching:
            words = "Searching…"
        elif found is None:
            words = ""
        elif results.only:
            words = f"{shown:,} of {counted(len(found), 'hit')}"
        elif found.unlisted:
            words = f"The first {shown:,} of {shown + found.unlisted:,} hits"
        else:
            words = counted(shown, "hit")
        self.summary.setText(words)
        self.retag_selected.setText(f"Retag {selected:,} selected…" if shown else "Retag selected…")
        self.retag_all.setText(f"Retag all {shown:,}…" if shown > 1 else "Retag all…")
        self.retag_selected.setEnabled(self.retagging.has_selection())
        self.retag_all.setEnabled(self.retagging.has_hits())
        self._again_button.refresh()

    @Slot()
    def _go_to_hit(self) -> None:
        if line := self.hits.lines.line(self.hits.row):
            self.workspace.navigation.go_to(Place(line.sentence.id, line.tokens.start))

    def _copy(self) -> None:
        rows = self.hits.selected()
        lines = filter(None, map(self.hits.lines.line, rows[:_MOST_COPIED].tolist()))
        QGuiApplication.clipboard().setText("\n".join(line.text for line in lines))
        if len(rows) > _MOST_COPIED:
            self.workspace.notices.say(f"Copied the first {_MOST_COPIED:,} lines.")

    @Slot(QPoint)
    def _open_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        fill_menu(menu, self._menu_commands)
        menu.popup(self.hits.viewport().mapToGlobal(point))
