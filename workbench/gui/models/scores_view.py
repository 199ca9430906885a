"""Held-out scores: overall, on known and unknown words, and by tag."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QFrame

from workbench.actions.modelling.comparison import HeldOutResults, held_out_results
from workbench.corpus.scores import LabelCounts, Scores, TokenCounts
from workbench.corpus.wording import counted, quoted
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.view import ModelView
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.table import Column, Table, percent
from workbench.gui.widgets.text import ElidedLabel, Label, set_role
from workbench.gui.workspace import Workspace

_Row = tuple[str, LabelCounts]
_ORDERS = {
    "Commonest first": lambda row: -row[1].gold,
    "Most errors first": lambda row: 2 * row[1].right - row[1].gold - row[1].predicted,
    "Lowest F1 first": lambda row: row[1].f1 or 0,
    "By name": lambda row: row[0].casefold(),
}


class HeldOutView(ModelView):
    """Shows a model's `HeldOutResults` on today's held-out gold."""

    pending: AsyncPanel

    def refresh(self) -> None:
        subject = self.subject
        work = self.with_models(partial(held_out_results, self.workspace.project))
        self.pending.want(subject.identity, (subject.entry.stored.id, subject.edits), work)


class Figure(QFrame):
    """One number, under its name and above what it counts."""

    def __init__(self) -> None:
        super().__init__()
        set_role(self, "card")
        self.name, self.detail = ElidedLabel(), ElidedLabel(role="muted")
        self.value = Label(role="title")
        self.setLayout(column(self.name, self.value, self.detail, margin=(12, 8), gap=0))

    def say(self, name: str, value: str, detail: str) -> None:
        self.name.setText(name)
        self.value.setText(value)
        self.detail.setText(detail)
        self.setAccessibleName(f"{name}: {value}, {detail}")


def _figures(scores: Scores) -> list[tuple[str, str, str]]:
    def of_words(name: str, tally: TokenCounts) -> tuple[str, str, str]:
        return name, percent(tally.accuracy, 2), f"accuracy on {counted(tally.tokens, 'token')}"

    words = (
        of_words("Known words", scores.known_words),
        of_words("Unknown words", scores.unknown_words),
    )
    total = scores.overall
    if scores.kind.per_token:
        wrong = f"{total.gold - total.right:,} of {counted(total.gold, 'token')} wrong"
        return [("Accuracy", percent(scores.accuracy, 2), wrong), *words]
    return [
        ("F1", percent(total.f1, 2), f"{counted(total.right, 'span')} right"),
        ("Precision", percent(total.precision, 2), f"of {total.predicted:,} predicted"),
        ("Recall", percent(total.recall, 2), f"of {total.gold:,} in the gold"),
        *words,
    ]


class ScoresView(HeldOutView):
    title = "Scores"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._results: HeldOutResults
        self.measured_on = Label(role="muted", wrap=True)
        self.figures = [Figure() for _ in range(5)]
        self.order = QComboBox()
        self.order.setAccessibleName("Order of the tags")
        self.order.addItems(list(_ORDERS))
        self.order.currentIndexChanged.connect(lambda: self._list(0))
        self.table = Table("Scores by tag")
        self.table.opened.connect(self._open_errors)
        self._heading = Label(role="heading")
        hint = ElidedLabel("Enter or a double click lists the errors", "muted")
        cards = row(*((figure, 1) for figure in self.figures))
        heading = row(self._heading, (hint, 1), self.order)
        contents = panel(column(self.measured_on, cards, 2, heading, (self.table, 1)))
        self.pending = AsyncPanel(
            workspace, contents, self.table, self._present, "bullseye-arrow", "No scores"
        )
        self.setLayout(column(self.pending))

    def _present(self, results: HeldOutResults, again: bool) -> None:
        self._results = results
        self.measured_on.setText(
            f"Measured on {results.evaluation.measured_on}. "
            "A word is unknown if the model didn't meet it in training."
        )
        figures = _figures(results.evaluation.scores)
        for number, figure in enumerate(self.figures):
            figure.setVisible(number < len(figures))
            if number < len(figures):
                figure.say(*figures[number])
        self._list(None if again else 0)

    def _list(self, at: int | None) -> None:
        scores, colour = self._results.evaluation.scores, self.tag_colours()
        noun = scores.kind.label_title
        self._heading.setText(f"By {noun.lower()}")

        def share(title: str) -> Column:
            def value(row: _Row) -> float | None:
                return getattr(row[1], title.lower())  # type: ignore[no-any-return]

            return Column(title, lambda row: percent(value(row)), bar=value)

        columns = [
            Column(noun, lambda row: row[0], 170, chip=lambda row: colour(row[0])),
            Column("Gold", lambda row: f"{row[1].gold:,}", 70, number=True),
            Column("Predicted", lambda row: f"{row[1].predicted:,}", 90, number=True),
            *map(share, ("Precision", "Recall", "F1")),
        ]
        rows = sorted(scores.by_tag.items(), key=_ORDERS[self.order.currentText()])
        self.table.fill(columns, rows, at)

    def _open_errors(self, row: _Row) -> None:
        places = [case.place for case in self._results.errors(row[0])]
        if places:
            title = f"Held-out errors of {quoted(self.subject.name)} on {row[0]}"
            self.workspace.navigation.show_places(title, places)
        else:
            self.workspace.notices.say(f"The model makes no error on {quoted(row[0])} here.")
