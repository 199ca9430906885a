"""The tokens on which two models disagree, and whether either is really the better."""

from functools import partial

from PySide6.QtWidgets import QComboBox

from workbench.actions.modelling.comparison import (
    CHANCE,
    Comparison,
    compare,
    compare_on_unfinished,
)
from workbench.corpus.wording import counted, quoted
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.case_list import CaseList
from workbench.gui.models.scores_view import Figure
from workbench.gui.models.view import ListedModel, ModelView
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.table import percent
from workbench.gui.widgets.text import ElidedLabel, Label
from workbench.gui.workspace import Workspace

_LEAST_P = 0.001  # Smaller values are finer than the resampling can tell.


def verdict(comparison: Comparison, names: tuple[str, str]) -> str:
    if not comparison.disagreements:
        return "The two models give every token the same tag."
    if comparison.evaluations is None:
        return "Where they differ, at least one is wrong: these tokens are worth tagging."
    first, second = (each.scores.headline or 0 for each in comparison.evaluations)
    if first == second:
        return "They score the same, with different errors."
    lead = f"{quoted(names[second > first])} is ahead by {100 * abs(first - second):.2f} points"
    chance = f"p < {_LEAST_P}" if comparison.chance < _LEAST_P else f"p = {comparison.chance:.2g}"
    judgement = "is more than chance" if comparison.chance < CHANCE else "could be chance"
    return f"{lead}, which {judgement} ({chance})."


class CompareView(ModelView):
    title = "Compare"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._others: list[ListedModel] = []
        self._rival: ListedModel | None = None
        self._names = ("", "")
        self.other, self.text = QComboBox(), QComboBox()
        self.other.setAccessibleName("The model to compare with")
        self.other.setFixedWidth(240)
        self.text.setAccessibleName("The text to compare on")
        self.text.addItems(["held-out gold", "text with no gold"])
        self.other.activated.connect(self._pick)
        self.text.currentIndexChanged.connect(self.refresh)
        self.verdict, self.measured_on = (
            Label(role="heading", wrap=True),
            Label("", "muted", wrap=True),
        )
        self.figures = Figure(), Figure()
        self._cards = panel(row(*((figure, 1) for figure in self.figures)))
        self.cases = CaseList(
            self, "Tokens on which the models disagree", ElidedLabel(role="heading")
        )
        words = column(self.verdict, self.measured_on, gap=2)
        contents = panel(column(words, self._cards, (self.cases, 1)))
        self.pending = AsyncPanel(
            workspace, contents, self.cases.table, self._present, "compare", "Nothing to compare on"
        )
        self._controls = panel(row(Label("Compare with"), self.other, Label("on"), self.text, None))
        self.setLayout(column(self._controls, 2, (self.pending, 1)))

    def refresh(self) -> None:
        subject, workspace = self.subject, self.workspace
        others = self._others = [entry for entry in subject.entries if entry is not subject.entry]
        self._controls.setVisible(bool(others))
        if not others:
            advice = "Train another, with other settings or more gold, to see where they disagree."
            self.pending.say("There is only one model", advice, ("Train…", self._train))
            return
        names = [entry.stored.name for entry in others]
        if names != [self.other.itemText(index) for index in range(self.other.count())]:
            self.other.clear()
            self.other.addItems(names)
        wanted = self._rival and self._rival.identity
        index = next((n for n, entry in enumerate(others) if entry.identity == wanted), 0)
        self.other.setCurrentIndex(index)
        rival = self._rival = others[index]
        self._names = subject.name, rival.stored.name
        on_gold = self.text.currentIndex() == 0
        switch = ("Compare on text with no gold", partial(self.text.setCurrentIndex, 1))
        self.pending.remedy = switch if on_gold else None
        work = partial(compare if on_gold else compare_on_unfinished, workspace.project)
        self.pending.want(
            (subject.identity, rival.identity, on_gold),
            (subject.entry.stored.id, rival.stored.id, self._names, subject.edits),
            self.with_models(work, subject.entry, rival),
        )

    def _train(self) -> None:
        self.train_with(self.workspace.training.settings)

    def _pick(self, index: int) -> None:
        self._rival = self._others[index]
        self.refresh()

    def _present(self, comparison: Comparison, again: bool) -> None:
        cases, evaluations = comparison.disagreements, comparison.evaluations
        self.verdict.setText(verdict(comparison, self._names))
        self.measured_on.setText(f"Measured on {comparison.measured_on}.")
        self._cards.setVisible(evaluations is not None)
        for which, evaluation in enumerate(evaluations or ()):
            scores = evaluation.scores
            right = (
                f"right on {comparison.right(which):,} of the {counted(len(cases), 'disagreement')}"
            )
            value = percent(scores.headline, 2)
            self.figures[which].say(self._names[which], value, f"{scores.measure} · {right}")
        columns = "Gold" if evaluations else "", *self._names
        self.cases.heading.setText(f"They disagree on {counted(len(cases), 'token')}")
        title = f"Where {' and '.join(map(quoted, self._names))} disagree"
        self.cases.fill(title, cases, columns, None if again else 0)
