"""The dialog that shows what has been handed out, and to whom."""

from PySide6.QtCore import QDateTime, QLocale, Slot

from workbench.actions.team.handing_out import forget_assignment
from workbench.corpus.wording import counted, quoted
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import Label, button, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.team.assignments import Assignment

_FORGET_HELP = "Its sentences can then be handed out again. Its file can still be merged."


class AssignmentsDialog(Dialog):
    """A row for each part. A sentence is back once that person's finished copy has been merged."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.table, self.total = Table("Who has what"), Label(role="muted", wrap=True)
        self.forget = button("Forget this part", self._forget, "link")
        self.forget.setToolTip(tooltip(_FORGET_HELP))
        footer = row((self.total, 1), self.forget)
        super().__init__(workspace.window, "Who has what", (self.table, 1), footer)
        self.resize(760, 360)
        self._fill()

    @Slot()
    def _fill(self) -> None:
        project, layer = self._workspace.project, self._workspace.layer
        rows = project.assignments.all(layer)
        columns = [
            Column("Person", lambda one: one.person, 120),
            Column("File", lambda one: one.file),
            Column("Handed out", _day, 100),
            Column("Sentences", lambda one: f"{one.sentences:,}", 84, number=True),
            Column("Still out", lambda one: f"{one.sentences - one.returned:,}", 76, number=True),
        ]
        if layer:
            title = f"Done on {quoted(layer.name, 12)[1:-1]}"
            columns.append(Column(title, lambda one: f"{one.done:,}", 130, number=True))
        self.table.fill(columns, rows)
        self.forget.setVisible(bool(rows))
        if out := len(set(project.assignments.out().tolist())):
            self.total.setText(f"{counted(out, 'sentence is', 'sentences are')} still out.")
        else:
            advice = "Nothing has been handed out. File > Hand out deals sentences among people."
            self.total.setText("Everything is back." if rows else advice)

    def _forget(self) -> None:
        if self.table.current is not None:
            self._workspace.edit(forget_assignment, self._workspace.project, self.table.current)
            self._fill()


def _day(assignment: Assignment) -> str:
    day = QDateTime.fromSecsSinceEpoch(int(assignment.created)).date()
    return QLocale().toString(day, "d MMM yyyy")
