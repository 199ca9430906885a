"""Tokens in their context, with the tags that gold and models give them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.actions.modelling.comparison import Case
from workbench.gui.kinds import VIEWS
from workbench.gui.models.view import ModelView
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import Label, button

_CONTEXT = 30  # tokens on each side, for a screen reader or the clipboard


class CaseList(QWidget):
    """A list of tokens. Enter shows one on Annotate, and the button lists them all on Search."""

    def __init__(self, view: ModelView, name: str, heading: Label) -> None:
        super().__init__()
        self._view = view
        self._title = ""
        self.heading = heading
        self.table = Table(name)
        self.table.opened.connect(lambda case: view.workspace.navigation.go_to(case.place))
        self.search = button("Open in Search", self.open_all, "link")
        self.setLayout(column(row((self.heading, 1), self.search), (self.table, 1), gap=4))

    def fill(
        self, title: str, cases: Sequence[Case], columns: Sequence[str] = (), at: int | None = 0
    ) -> None:
        """`title` is for Search. `columns` names the gold, then each model; "" leaves one out."""
        kind, colour = self._view.subject.layer.kind, self._view.tag_colours()

        def text(which: int, case: Case) -> str:
            tag = (case.gold, *case.predicted)[which]
            return VIEWS[kind].value_name(tag) if tag else ""

        def chip(which: int, case: Case) -> str:
            tag = (case.gold, *case.predicted)[which]
            return colour(kind.label(tag) if tag else "")

        shown = [
            Column(
                "Token in its sentence", _in_context, context=lambda c: (c.sentence.tokens, c.token)
            )
        ]
        shown += [
            Column(name, partial(text, which), 140, chip=partial(chip, which))
            if kind.values_are_tags
            else Column(name, partial(text, which), VIEWS[kind].column_width)
            for which, name in enumerate(columns)
            if name
        ]
        self._title = title
        self.search.setEnabled(bool(cases))
        self.table.horizontalHeader().setVisible(bool(columns))
        self.table.fill(shown, cases, at)

    def open_all(self) -> None:
        if self.table.rows:
            self._view.workspace.navigation.show_places(
                self._title, [case.place for case in self.table.rows]
            )


def _in_context(case: Case) -> str:
    tokens, index = case.sentence.tokens, case.token
    before, after = tokens[max(index - _CONTEXT, 0) : index], tokens[index + 1 :][:_CONTEXT]
    return " ".join([*before, f"[{tokens[index]}]", *after])
