"""The Lexicon page: each word with its analyses on the shown layers, to correct or export."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QStackedWidget, QTableView

from workbench.actions.search.hits import Hits
from workbench.actions.search.lexicon import (
    Lexicon,
    LexiconEntry,
    export_lexicon,
    filtered,
    read_lexicon,
)
from workbench.corpus.records import Layer, Place
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, CommandButton
from workbench.gui.jobs import Task
from workbench.gui.keyboard import typed_text
from workbench.gui.kinds import view_of
from workbench.gui.page import Page
from workbench.gui.search.bulk_dialog import NewValue, confirm_edit, pick_value
from workbench.gui.theme import GAP, MARGIN, tag_colour
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role, tooltip
from workbench.gui.workspace import Workspace

_JOB = "lexicon"
_PAUSE_MILLISECONDS = 120
_TABLES = "CSV (*.csv);;Excel (*.xlsx);;Tab-separated (*.tsv)"


class _AnalysisTable(Table):
    """A table whose cursor is on one cell, where typing starts a correction."""

    typed = Signal(str)

    def __init__(self) -> None:
        super().__init__("Lexicon")
        set_role(self, "flat")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if text := typed_text(event):
            self.typed.emit(text)
        else:
            super().keyPressEvent(event)


class LexiconPage(Page):
    hints = "Type on a value to correct it everywhere · Enter list its occurrences · Esc search"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._lexicon: Lexicon | None = None
        self.filter = QLineEdit(placeholderText="The start of a word, or a value")
        self.filter.setAccessibleName("Filter the lexicon")
        self.filter.setClearButtonEnabled(True)
        self.ambiguous, self.suggestions = (
            QCheckBox("Only ambiguous"),
            QCheckBox("With suggestions"),
        )
        self.ambiguous.setToolTip(tooltip("Only the words that have two values on some layer"))
        self.suggestions.setToolTip(tooltip("Count what the models suggest, as well as the gold"))
        self.summary = ElidedLabel(role="muted")
        self.table, self.empty = _AnalysisTable(), EmptyState("book-alphabet")
        here = partial(Command, group="Search", enabled=self._has_rows)
        self._correct = here(
            "Correct everywhere…", self._choose, "/ F2", within=self.table, icon="pencil-outline"
        )
        self._export = here("Export the lexicon…", self._ask_where, icon="tray-arrow-up")
        self._buttons = [
            CommandButton(self._correct, self._correct.title),
            CommandButton(self._export, "Export…"),
        ]
        back = button("Back to search", self._leave, "link", "magnify")
        title = row(Label("Lexicon", "heading"), 12, (self.summary, 1), back)
        tools = row((self.filter, 1), 4, self.ambiguous, 4, self.suggestions, 12, *self._buttons)
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self.table)
        top = panel(column(title, tools, margin=(MARGIN, GAP)), "bar")
        self.setLayout(column(top, (self._body, 1), gap=0))
        self.setFocusProxy(self.filter)

        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(partial(self._list, 0))
        self.filter.textChanged.connect(self._pause.start)
        self.filter.returnPressed.connect(self._enter)
        self.ambiguous.toggled.connect(lambda: self._list(0))
        self.table.opened.connect(self._show_occurrences)
        self.table.typed.connect(self._choose)
        self.refresh_on(workspace.edited, workspace.shown_changed, self.suggestions.toggled)
        workspace.suggestions_changed.connect(self._follow_suggestions)
        self._list()

    def commands(self) -> list[Command]:
        here = partial(Command, group="Search", enabled=self._has_rows, within=self.table)
        return [
            here("List the occurrences", self.table.open_current, "Return"),
            self._correct,
            here("Clear this value everywhere…", partial(self._change, None), "Del Backspace"),
            self._export,
            here("Go to the lexicon's table", self._enter, "Down", within=self.filter),
            here("Leave the lexicon", self._leave, "Esc", enabled=self.isVisible, within=None),
        ]

    def refresh(self) -> None:
        workspace, suggestions = self.workspace, self.suggestions.isChecked()
        work = partial(read_lexicon, workspace.project, workspace.shown, suggestions=suggestions)
        workspace.start(Task(work, self._take, key=_JOB))

    @Slot()
    def _follow_suggestions(self) -> None:
        if self.suggestions.isChecked():
            self.mark_stale()

    def _take(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._list()

    def _list(self, at: int | None = None) -> None:
        self._pause.stop()
        lexicon, cell = self._lexicon, self.table.currentIndex().column()
        found = lexicon.analyses if lexicon else []
        rows = filtered(found, self.filter.text(), ambiguous=self.ambiguous.isChecked())
        self.table.fill(self._columns(lexicon.layers if lexicon else ()), rows, at)
        scrolled = self.table.verticalScrollBar().value()
        self.table.setCurrentIndex(self.table.currentIndex().siblingAtColumn(max(cell, 1)))
        self.table.verticalScrollBar().setValue(scrolled)
        self._body.setCurrentWidget(self.table if rows else self.empty)
        analyses = f"{len(rows):,} {'analysis' if len(rows) == 1 else 'analyses'}"
        tokens = counted(sum(each.count for each in rows), "token")
        self.summary.setText(f"{analyses} of {tokens}" if rows else "")
        if lexicon is None:
            self.empty.say("Reading the lexicon…", "")
        elif found:
            self.empty.say("No word fits", "Try fewer letters, or untick Only ambiguous.")
        else:
            self.empty.say(
                "No words to list yet",
                "The lexicon lists each tagged word with its tags, features and text on the "
                "shown layers. Spans aren't listed.",
            )
        for each in self._buttons:
            each.refresh()

    def _columns(self, layers: Sequence[Layer]) -> list[Column]:
        def of_layer(at: int, layer: Layer) -> Column:
            view, tags = view_of(layer), {tag.name: tag for tag in self.workspace.tags_of(layer)}

            def text(each: LexiconEntry) -> str:
                return view.short_value(value) if (value := each.values[at]) else ""

            def colour(each: LexiconEntry) -> str:
                return tag_colour(tags.get(each.values[at] or ""))

            chip = colour if layer.kind.values_are_tags else None
            return Column(layer.name, text, view.column_width + 8, chip=chip)

        return [
            Column("Word", lambda each: each.word, 160),
            *(of_layer(at, layer) for at, layer in enumerate(layers)),
            Column("Count", lambda each: f"{each.count:,}", 80, number=True),
            Column("", lambda _: ""),
        ]

    def _has_rows(self) -> bool:
        return bool(self.table.rows)

    def _cell(self) -> tuple[Layer, int, LexiconEntry, Hits] | None:
        """The layer under the cursor or nearest to it, with its number, and the row's tokens."""
        lexicon, analysis = self._lexicon, self.table.current
        if lexicon is None or analysis is None:
            return None
        at = max(0, min(self.table.currentIndex().column() - 1, len(lexicon.layers) - 1))
        return lexicon.layers[at], at, analysis, lexicon.occurrences(analysis)

    @Slot(str)
    def _choose(self, typed: str = "") -> None:
        if (cell := self._cell()) is None:
            return
        layer, at, analysis, hits = cell
        self.table.setFocus()
        anchor = self.table.visualRect(self.table.currentIndex().siblingAtColumn(at + 1))
        chosen = partial(confirm_edit, self.workspace, layer, hits, noun="token")
        present = [analysis.values[at]]
        pick_value(self.workspace, layer, self.table.viewport(), anchor, typed, present, chosen)

    def _change(self, new: NewValue) -> None:
        if cell := self._cell():
            confirm_edit(self.workspace, cell[0], cell[3], new, "token")

    @Slot()
    def _show_occurrences(self) -> None:
        if cell := self._cell():
            layer, _, analysis, hits = cell
            places = [Place(id_, token, layer.id) for id_, token in hits.table[:, :2].tolist()]
            title = f"{quoted(analysis.word)} with this analysis"
            self.workspace.navigation.show_places(title, places)

    @Slot()
    def _enter(self) -> None:
        if self._pause.isActive():
            self._list(0)
        if self._has_rows():
            self.table.setFocus()

    def _leave(self) -> None:
        self.workspace.navigation.show_page("Search")

    def _ask_where(self) -> None:
        project = self.workspace.project.path
        suggested = project.with_name(f"{project.stem} lexicon.csv")
        choose_file(self, "Export the lexicon", _TABLES, self.export_to, suggested)

    def export_to(self, path: Path) -> None:
        """Write the rows that are listed."""
        layers, rows = self._lexicon.layers if self._lexicon else (), self.table.rows

        def done(notes: list[str]) -> None:
            written = f"Wrote {counted(len(rows), 'row')} to {path.name}."
            self.workspace.notices.say(" ".join([written, *notes]))

        work = Task(lambda _: export_lexicon(path, layers, rows), done, title="Exporting")
        self.workspace.start(work)
