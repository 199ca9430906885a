"""Held-out scores: overall, on known and unknown words, and by tag or attribute."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QFrame

from workbench.actions.modelling.comparison import Case, HeldOutResults, held_out_results
from workbench.corpus.scores import LabelCounts, Scores, TokenCounts
from workbench.corpus.sentences import NO_TAG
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
_FROM_BARE_WORDS = " The layers that it uses were tagged by their own models, where they have one."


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
    total = scores.headline_counts
    if scores.kind.per_token:
        wrong = f"{total.gold - total.right:,} of {counted(total.gold, 'token')} wrong"
        name = (
            "Whole bundle"
            if scores.kind.has_tagset and not scores.kind.values_are_tags
            else "Accuracy"
        )
        return [(name, percent(scores.accuracy, 2), wrong), *words]
    return [
        ("F1", percent(total.f1, 2), f"{counted(total.right, 'span')} right"),
        ("Precision", percent(total.precision, 2), f"of {total.predicted:,} predicted"),
        ("Recall", percent(total.recall, 2), f"of {total.gold:,} in the gold"),
        *(_levels(scores) or words),
    ]


def _levels(scores: Scores) -> list[tuple[str, str, str]]:
    """Where spans nest, these say more than the accuracy by token."""
    inner = scores.inner
    if inner is None or not (inner.gold or inner.predicted):
        return []
    return [
        ("Inner spans", percent(inner.f1, 2), f"F1 on {counted(inner.gold, 'span')}"),
        ("Unknown words", percent(scores.unknown_words.accuracy, 2), "accuracy by token"),
    ]


class ScoresView(HeldOutView):
    title = "Scores"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._results: HeldOutResults
        self.measured_on = Label(role="muted", wrap=True)
        self.caveat = Label(role="warning", wrap=True)
        self.figures = [Figure() for _ in range(5)]
        self.order = QComboBox()
        self.order.setAccessibleName("Order of the tags")
        self.order.addItems(list(_ORDERS))
        self.order.currentIndexChanged.connect(lambda: self._list(0))
        self.table = Table("Scores by tag")
        self.table.opened.connect(self._open_errors)
        self._heading = Label(role="heading")
        self.rows_by = QComboBox()
        self.rows_by.setAccessibleName("What the scores are listed by")
        self.rows_by.addItems(["By attribute", "By feature"])
        self.rows_by.currentIndexChanged.connect(lambda: self._list(0))
        self._errors: Callable[[Any], list[Case]]
        hint = ElidedLabel("Enter or a double click lists the errors", "muted")
        cards = row(*((figure, 1) for figure in self.figures))
        heading = row(self._heading, self.rows_by, (hint, 1), self.order)
        contents = panel(column(self.measured_on, self.caveat, cards, 2, heading, (self.table, 1)))
        self.pending = AsyncPanel(
            workspace, contents, self.table, self._present, "bullseye-arrow", "No scores"
        )
        self.setLayout(column(self.pending))

    def _present(self, results: HeldOutResults, again: bool) -> None:
        self._results = results
        self.measured_on.setText(
            f"Measured on {results.evaluation.measured_on}. "
            "A word is unknown if the model didn't meet it in training."
            + (_FROM_BARE_WORDS if self.subject.entry.stored.inputs else "")
        )
        self.caveat.setText(results.evaluation.caveat)
        self.caveat.setVisible(bool(results.evaluation.caveat))
        figures = _figures(results.evaluation.scores)
        for number, figure in enumerate(self.figures):
            figure.setVisible(number < len(figures))
            if number < len(figures):
                figure.say(*figures[number])
        self._list(None if again else 0)

    def _list(self, at: int | None) -> None:
        scores = self._results.evaluation.scores
        kind, has_attributes = (
            scores.kind,
            scores.kind.has_tagset and not scores.kind.values_are_tags,
        )
        by_attribute = has_attributes and self.rows_by.currentIndex() == 0
        self.rows_by.setVisible(has_attributes)
        self._heading.setVisible(not has_attributes)
        self.order.setVisible(kind.has_tagset and not by_attribute)
        if by_attribute:
            self._list_attributes(scores, at)
        elif kind.has_tagset:
            self._list_labels(scores, at)
        else:
            self._list_mistakes(scores, at)

    def _list_attributes(self, scores: Scores, at: int | None) -> None:
        """Each is scored on the tokens where the gold or the model has it."""
        columns = [
            Column("Attribute", lambda row: row[0], 220),
            Column("Tokens", lambda row: f"{row[1].tokens:,}", 90, number=True),
            Column("Wrong", lambda row: f"{row[1].tokens - row[1].right:,}", 90, number=True),
            Column(
                "Accuracy where either has it",
                lambda row: percent(row[1].accuracy),
                bar=lambda row: row[1].accuracy,
            ),
        ]
        self.table.fill(columns, [(n, s.counts) for n, s in scores.by_attribute().items()], at)

        def differs(attribute: str, case: Case) -> bool:
            both = (scores.kind.attributes(b or "") for b in (case.gold, case.predicted[0]))
            return len({values.get(attribute) for values in both}) > 1

        self._errors = lambda name: [case for case in self._results.wrong if differs(name, case)]

    def _list_mistakes(self, scores: Scores, at: int | None) -> None:
        """A text layer has too many values to score each."""
        self._heading.setText("Commonest errors")
        mistakes = Counter({pair: n for pair, n in scores.confusion.items() if pair[0] != pair[1]})
        columns = [
            Column("Gold", lambda row: row[0][0]),
            Column("The model's value", lambda row: "(none)" if row[0][1] == NO_TAG else row[0][1]),
            Column("Tokens", lambda row: f"{row[1]:,}", 90, number=True),
        ]
        self.table.fill(columns, mistakes.most_common(), at)
        self._errors = lambda pair: self._results.confused(*pair)

    def _list_labels(self, scores: Scores, at: int | None) -> None:
        colour, self._errors = self.tag_colours(), self._results.errors
        chip = (lambda row: colour(row[0])) if scores.kind.values_are_tags else None
        noun = scores.kind.label_title
        self._heading.setText(f"By {noun.lower()}")

        def share(title: str) -> Column:
            def value(row: _Row) -> float | None:
                return getattr(row[1], title.lower())  # type: ignore[no-any-return]

            return Column(title, lambda row: percent(value(row)), bar=value)

        columns = [
            Column(noun, lambda row: row[0], 170, chip=chip),
            Column("Gold", lambda row: f"{row[1].gold:,}", 70, number=True),
            Column("Predicted", lambda row: f"{row[1].predicted:,}", 90, number=True),
            *map(share, ("Precision", "Recall", "F1")),
        ]
        rows = sorted(scores.by_tag.items(), key=_ORDERS[self.order.currentText()])
        self.table.fill(columns, rows, at)

    def _open_errors(self, row: tuple[Any, ...]) -> None:
        places = [case.place for case in self._errors(row[0])]
        name = row[0] if isinstance(row[0], str) else row[0][0]
        if places:
            title = f"Held-out errors of {quoted(self.subject.name)} on {name}"
            self.workspace.navigation.show_places(title, places)
        else:
            self.workspace.notices.say(f"The model makes no error on {quoted(name)} here.")
