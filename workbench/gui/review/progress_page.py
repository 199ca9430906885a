"""The Progress page: what is done, by whom and how, with a plot and a summary for a paper."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QTabBar

from workbench.actions.review.progress_report import (
    LayerProgress,
    ProgressReport,
    Work,
    read_progress,
)
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import DocumentProgress
from workbench.gui.commands import Command, CommandButton
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.line_plot import LinePlot, Series, side_by_side
from workbench.gui.models.pictures import KINDS, save_picture
from workbench.gui.page import Page
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.table import Column, Table, percent
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace

_PLOT_TITLE = "Suggestions corrected as the work went on"
_NO_CURVE = (
    "Once you have tagged with a model's suggestions, the share that you corrected is plotted here."
)


def _work_columns(work: Callable[[Any], Work]) -> list[Column]:
    return [
        Column("Gold tokens", lambda each: f"{work(each).tokens:,}", 110, number=True),
        Column("Suggested", lambda each: f"{work(each).offered:,}", 110, number=True),
        Column("Of those, corrected", lambda each: percent(work(each).corrected), 150, number=True),
    ]


def _done_column(title: str, of: Callable[[Any], DocumentProgress | LayerProgress]) -> Column:
    def share(each: Any) -> float:
        return of(each).done / max(of(each).sentences, 1)

    return Column(title, lambda each: percent(share(each), 0), bar=share)


class ProgressPage(Page):
    hints = "Ctrl+PgDown next table · Ctrl+Shift+C copy the summary · Ctrl+Shift+S save the plot"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._report = ProgressReport([], "")
        self._edits = 0
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Progress by")
        for title in ("By layer", "By document", "By person"):
            self.tabs.addTab(title)
        self.table = Table("Progress")
        self.plot = LinePlot(_PLOT_TITLE, falling=True)
        self.plot.label_axis("bottom", "Suggestions seen")
        self.plot.label_axis("left", "Corrected (%)")
        self._no_curve = Label(_NO_CURVE, "muted", wrap=True)
        self.summary = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.summary.setAccessibleName("Summary")
        self._copy = Command(
            "Copy the summary", self._copy_summary, "Ctrl+Shift+C", "Edit", icon="content-copy"
        )
        self._save = Command(
            "Save the plot…",
            self._ask_where,
            "Ctrl+Shift+S",
            "File",
            self._has_curve,
            icon="image-outline",
        )
        self._save_button = CommandButton(self._save, self._save.title)
        plot = column(
            row(Label(_PLOT_TITLE, "heading"), None, self._save_button),
            (self.plot, 9),
            self._no_curve,
            None,
        )
        summary = column(
            row(Label("For a paper's methods", "heading"), None, CommandButton(self._copy, "Copy")),
            (self.summary, 1),
        )
        lower = row((plot, 3), MARGIN, (summary, 2))
        contents = panel(column(self.tabs, (self.table, 2), GAP, (lower, 3), gap=4))
        self.pending = AsyncPanel(
            workspace, contents, self.table, self._present, "chart-timeline-variant", "No progress"
        )
        self.setLayout(column(Label("Progress", "title"), self.pending, margin=(MARGIN, GAP + 2)))
        self.setFocusProxy(self.pending)
        self.tabs.currentChanged.connect(lambda: self._list(0))
        self.refresh_on(workspace.edited)

    def commands(self) -> list[Command]:
        turn = Command("Next table", self._turn, "Ctrl+PgDown", "Go")
        return [turn, self._copy, self._save]

    def refresh(self) -> None:
        self._edits += 1
        self.pending.want("progress", self._edits, partial(read_progress, self.workspace.project))

    def _present(self, report: ProgressReport, again: bool) -> None:
        self._report = report
        self.summary.setPlainText(report.summary)
        curves = [each for each in report.layers if each.curve]
        lines = [
            Series(e.layer.name, [x for x, _ in e.curve], [100 * y for _, y in e.curve], look)
            for look, e in enumerate(curves)
        ]
        self.plot.draw(lines, named=len(report.layers) > 1)
        if lines:
            self.plot.setXRange(0, max(line.x[-1] for line in lines))
            highest = max(1, *(y for line in lines for y in line.y))
            self.plot.setYRange(0, highest * (1.15 + 0.15 * len(lines)))  # with room for the legend
        self.plot.setVisible(bool(lines))
        self._no_curve.setVisible(not lines)
        self._save_button.refresh()
        self._list(None if again else 0)

    def _list(self, at: int | None) -> None:
        layers = self._report.layers
        rows: list[Any]
        if self.tabs.currentIndex() == 0:
            rows = layers
            columns = [
                Column("Layer", lambda each: each.layer.name, 180),
                Column(
                    "Sentences done", lambda e: f"{e.done:,} / {e.sentences:,}", 150, number=True
                ),
                _done_column("", lambda each: each),
                *_work_columns(lambda each: each.work),
            ]
        elif self.tabs.currentIndex() == 1:
            rows = list(zip(*(each.documents for each in layers), strict=False))
            columns = [
                Column("Document", lambda each: each[0].name or "Untitled", 260),
                Column("Sentences", lambda each: f"{each[0].sentences:,}", 100, number=True),
                *(_done_column(e.layer.name, itemgetter(n)) for n, e in enumerate(layers)),
            ]
        else:
            rows = [
                (name, e.layer.name, work) for e in layers for name, work in e.by_person.items()
            ]
            rows.sort(key=lambda each: each[0].casefold())
            columns = [
                Column("Person", lambda each: each[0] or "No name given"),
                Column("Layer", itemgetter(1), 180),
                *_work_columns(itemgetter(2)),
            ]
        self.table.fill(columns, rows, at)

    def _turn(self) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + 1) % self.tabs.count())

    def _has_curve(self) -> bool:
        return any(each.curve for each in self._report.layers)

    def _copy_summary(self) -> None:
        QGuiApplication.clipboard().setText(self._report.summary)
        self.workspace.notices.say("Copied the summary.")

    def _ask_where(self) -> None:
        suggested = self.workspace.project.path.with_name("Progress.png")
        choose_file(self, "Save the plot", KINDS, self.save_plot, suggested)

    def save_plot(self, path: Path) -> None:
        caption = "The share of suggestions that annotators changed, in the order of their work."
        try:
            save_picture(side_by_side(_PLOT_TITLE, caption, [self.plot]), path)
            self.workspace.notices.say(f"Saved the plot as {path.name}.")
        except WorkbenchError as error:
            self.workspace.notices.complain(str(error))
