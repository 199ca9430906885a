"""The dialog that previews a merge, and then makes it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Slot
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QStackedWidget

from workbench.actions.team.copies import Copy, read_copies
from workbench.actions.team.merge_plan import MergePlan
from workbench.actions.team.merge_report import MergeReport
from workbench.actions.team.merging import Merged, merge, preview_merge
from workbench.corpus.progress import Progress
from workbench.corpus.wording import counted
from workbench.formats.options import ReadOptions
from workbench.gui.garbage import pause_collection, resume_collection
from workbench.gui.jobs import Task
from workbench.gui.person import with_name
from workbench.gui.transfer.file_list import FileList
from workbench.gui.transfer.work_dialog import WorkDialog
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.file_choice import choose_files, dropped_files
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import Label, button
from workbench.gui.workspace import Workspace

_NOTES_HEIGHT = 96


def merge_files(workspace: Workspace, files: Sequence[tuple[Path, ReadOptions]] = ()) -> None:
    """Open the dialog on some projects or files. With none, it asks for them."""

    def show() -> None:
        dialog = MergeDialog(workspace, dict(files))
        dialog.open()
        dialog.add([path for path, _ in files])

    with_name(workspace.window, workspace.project, show)


class MergeDialog(WorkDialog):
    """What is new, the same and in conflict in the chosen files. They are read only once."""

    def __init__(self, workspace: Workspace, options: dict[Path, ReadOptions]) -> None:
        self._options = options
        self._copies: dict[tuple[Path, ...], Sequence[Copy]] = {}
        """For the files that were last previewed."""
        self.plan: MergePlan | None = None
        self.files, self.table = FileList(), Table("What the merge brings")
        self.adding = QCheckBox("Add the sentences that only they have")
        self.adding.setChecked(True)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes")
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        self.outcome = Label(role="muted", wrap=True)
        self.empty = EmptyState(
            "call-merge",
            "Choose the work to merge, or drop it here",
            "Projects that you handed out, copies of this one, or tagged files of the same text. "
            "Their gold fills in what you haven't tagged, and replaces none of yours.",
            ("Choose files…", self._pick),
        )
        self.empty.button.setAutoDefault(True)  # so that Enter presses it
        more = row(button("Add files…", self._pick, "link"), None, self.adding)
        self._stack = QStackedWidget()
        self._stack.addWidget(panel(column(self.empty), "card"))
        self._stack.addWidget(
            panel(column(self.files, more, (self.table, 1), self.notes, self.outcome))
        )
        super().__init__(workspace, "Merge", self._stack)
        self.setAcceptDrops(True)
        self.resize(720, 560)
        self.files.itemChanged.connect(self._preview)
        self.adding.toggled.connect(self._preview)
        self._show(None)
        self.empty.button.setFocus()
        # A plan can be half a million objects, and searching them for cycles stalls the window.
        pause_collection(owner := object())
        self.destroyed.connect(partial(resume_collection, owner))
        self.finished.connect(self._drop_plan)

    def add(self, paths: Sequence[Path]) -> None:
        if paths:
            self._stack.setCurrentIndex(1)
            self.files.add(paths)
            self._preview()

    def start(self) -> None:
        if self.plan is not None:
            project, plans = self.workspace.project, [self.plan]

            def work(progress: Progress) -> Merged:
                return merge(project, plans.pop(), progress)  # The job mustn't keep the plan.

            self.follow(self.workspace.long_edit("Merging", work, self._merged, self.complain))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self.job is None and bool(dropped_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.add(dropped_files(event.mimeData()))

    def _pick(self) -> None:
        choose_files(self, "Projects or files to merge", self.add)

    @Slot()
    def _preview(self) -> None:
        self._show(None)
        if not (paths := tuple(self.files.wanted)):
            return
        project, adding, read = self.workspace.project, self.adding.isChecked(), self._copies
        files = [(path, self._options.get(path, ReadOptions())) for path in paths]

        def work(progress: Progress) -> MergePlan:
            copies = read.get(paths) or read_copies(files, progress, project)
            return preview_merge(project, copies, progress, add_sentences=adding)

        def done(plan: MergePlan) -> None:
            self._copies = {paths: plan.copies}
            self._show(plan)
            self.ok.setFocus()

        self.follow(self.workspace.start(Task(work, done, self.complain, title="Comparing")))

    def _show(self, plan: MergePlan | None) -> None:
        self.plan, report = plan, plan.report if plan else None
        files = report.files if report else ()
        rows = [(file.person, *each) for file in files for each in file.counts.items()]
        columns = [
            Column("From", lambda row: row[0]),
            Column("Layer", lambda row: row[1], 150),
            Column("New", lambda row: f"{row[2].taken:,}", 96, number=True),
            Column("The same", lambda row: f"{row[2].same:,}", 96, number=True),
            Column("In conflict", lambda row: f"{row[2].conflicts:,}", 96, number=True),
        ]
        self.table.fill(columns, rows)
        notes = (f"{file.person}: {' '.join(file.notes)}" for file in files if file.notes)
        self.notes.setPlainText("\n".join(notes))
        self.notes.setVisible(bool(report and report.notes))
        if report:
            self.adding.setVisible(any(file.added or file.left_out for file in files))
        self.outcome.setText(_outcome(report) if report else "")
        self.ok.setEnabled(report is not None)

    @Slot()
    def _drop_plan(self) -> None:
        """Freeing its sentences all at once would stall the window, so a worker frees them."""
        if self.plan is None:
            return
        sentences = [x for copy in (*self.plan.copies, self.plan.ours) for x in copy.sentences]
        self.plan, self._copies = None, {}

        def free(_: Progress) -> None:
            while sentences:
                sentences.pop()

        self.workspace.start(Task(free))

    def _show_working(self, working: bool) -> None:
        super()._show_working(working)
        self.ok.setEnabled(not working and self.plan is not None)

    def _merged(self, merged: Merged) -> None:
        workspace, report = self.workspace, merged.report
        words = report.summary if merged.change.tables else "There was nothing new to merge."
        self.conclude(words, "", ())
        if report.total.conflicts:
            action = "Review the conflicts", workspace.navigation.conflicts_wanted.emit
            workspace.notices.say(words, action, lasting=True)


def _outcome(report: MergeReport) -> str:
    total = report.total
    words = f"{counted(total.taken, 'token gains', 'tokens gain')} gold, and none of yours changes."
    if not total.taken:
        words = "There is no gold for what you haven't tagged, and none of yours changes."
    if total.conflicts:
        words += " The conflicts go to the Review page."
    return f"{words} Undo takes the whole merge back."
