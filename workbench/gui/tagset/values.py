"""The values of a layer that has no tagset, with their counts, and renaming one everywhere."""

from collections import Counter
from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QLineEdit, QStackedWidget, QWidget

from workbench.actions.editing.values import rename_value
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.queries import Query, QueryTerm, State
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, CommandButton
from workbench.gui.jobs import Task
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.dialogs import ask_text, confirm
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import Label, set_role
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_COUNT = "count values"
_ORDERS = "Commonest first", "Rarest first", "By name"


class ValuesPanel(QWidget):
    hints = "Enter list its tokens · F2 rename everywhere · Del clear everywhere"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._counts: Counter[str] | None = None
        self._folded: dict[str, str] = {}
        self._renamed_to: str | None = None
        self.table = Table("Values")
        set_role(self.table, "flat")
        self.filter = QLineEdit(placeholderText="Filter")
        self.filter.setAccessibleName("Filter the values")
        self.filter.setMaximumWidth(200)
        self.order = QComboBox()
        self.order.setAccessibleName("Order of the values")
        self.order.addItems(_ORDERS)
        self.summary = Label(role="muted")
        self.empty = EmptyState("format-text")
        self._body = QStackedWidget()
        self._body.addWidget(self.table)
        self._body.addWidget(self.empty)
        command = partial(Command, group="Tag", enabled=self._has_value, within=self.table)
        on_a_value = [
            command("List its tokens", self._list_gold, "Return", icon="magnify", divided=True),
            command("Rename everywhere…", self._ask_name, "F2", icon="pencil-outline"),
            command("Clear everywhere…", self._ask_to_clear, "Del", icon="trash-can-outline"),
        ]
        to_table = Command(
            "Go from the filter to the values",
            self.table.setFocus,
            "Down Return",
            "Tagset",
            within=self.filter,
        )
        self.commands = [*on_a_value, to_table]
        self._buttons = [CommandButton(each, each.title) for each in on_a_value]
        self.controls = self.table, self.filter, self.order, *self._buttons
        tools = (self.filter, 9), self.order, self.summary, None, *self._buttons
        bar = panel(row(*tools, margin=(MARGIN - 4, 7)), "bar")
        self.setLayout(column(bar, (row(GAP, self._body, GAP, gap=0), 1), gap=0))
        self.setFocusProxy(self.table)
        self.filter.textChanged.connect(lambda: self._list(0))
        self.order.currentIndexChanged.connect(lambda: self._list(0))
        self.table.opened.connect(self._list_gold)

    def refresh(self) -> None:
        workspace = self._workspace
        if layer := workspace.layer:
            work = partial(workspace.project.gold.counts, layer)
            workspace.start(Task(work, self._take, key=_COUNT))

    def clear(self) -> None:
        self._workspace.jobs.cancel(_COUNT)
        self._counts = None
        self.filter.clear()
        self._list(0)

    def _take(self, counts: Counter[str]) -> None:
        self._counts, self._folded = counts, {value: folded(value) for value in counts}
        self._list(None)
        if self._renamed_to in self.table.rows:
            self.table.selectRow(self.table.rows.index(self._renamed_to))
        self._renamed_to = None

    def _list(self, at: int | None) -> None:
        counts, wanted = self._counts or Counter(), folded(self.filter.text().strip())
        values = sorted(
            (v for v in counts if wanted in self._folded[v]), key=self._folded.__getitem__
        )
        if (order := self.order.currentText()) != "By name":
            values.sort(key=counts.__getitem__, reverse=order == "Commonest first")
        most = max(counts.values(), default=1)
        columns = [
            Column("Value", str),
            Column("Gold tokens", lambda v: f"{counts[v]:,}", 260, bar=lambda v: counts[v] / most),
        ]
        self.table.fill(columns, values, at)
        part = f"{len(values):,} of " if wanted else ""
        self.summary.setText(part + counted(len(counts), "value"))
        if counts:
            self.empty.say("No value matches the filter")
        else:
            advice = "Any text can be a value. Those that you type as you annotate are listed here."
            self.empty.say("This layer has no values yet", advice)
        self._body.setCurrentWidget(self.table if values or self._counts is None else self.empty)
        for each in self._buttons:
            each.refresh()

    def _has_value(self) -> bool:
        return self.table.current is not None

    @Slot()
    def _list_gold(self) -> None:
        term = QueryTerm(tag=self.table.current, state=State.GOLD)
        self._workspace.navigation.show_query(Query(term))

    def _tokens(self, value: str) -> str:
        return counted((self._counts or Counter())[value], "gold token")

    def _ask_name(self) -> None:
        old = self.table.current

        def rename(typed: str) -> None:
            if not typed.strip():
                raise WorkbenchError("A value can't be empty. To remove it, use Clear everywhere.")
            self._rename(old, typed.strip())

        prompt = (
            f"{quoted(old)} is on {self._tokens(old)}. "
            "Giving it a value that is already in use merges the two."
        )
        ask_text(self, "Rename everywhere", prompt, old, "Rename", rename)

    def _ask_to_clear(self) -> None:
        old = self.table.current
        effect = f"{self._tokens(old)} will go back to unknown. One Undo takes it back."
        clear = partial(self._rename, old, None)
        confirm(self, f"Clear {quoted(old)} everywhere?", effect, "Clear", clear)

    def _rename(self, old: str, new: str | None) -> None:
        workspace, layer, tokens = self._workspace, self._workspace.layer, self._tokens(old)
        if layer is None or new == old:
            return
        did = f"Cleared {quoted(old)}" if new is None else f"Renamed {quoted(old)} to {quoted(new)}"

        def done(change: Change) -> None:
            self._renamed_to = new
            workspace.undoing.offer(f"{did} on {tokens}.", change)

        work = partial(rename_value, workspace.project, layer, old, new)
        workspace.long_edit(f"Changing {quoted(old)}", work, done)
