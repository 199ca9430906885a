"""The inspector's table of terms, which unfolds and has the encoder's examples within it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal, Slot

from workbench.actions.modelling.questions import Answer
from workbench.gui.inspector.painted_rows import PaintedRow, PaintedRows
from workbench.gui.inspector.prepared_rows import PreparedRows
from workbench.gui.inspector.term_table import Reasons, TermLine, TermTable
from workbench.gui.widgets.boxes import settle_layouts

_MORE = 30  # terms that each click on the folded ones adds


class TermBars(PreparedRows[Reasons, TermTable]):
    term_chosen = Signal(object)

    def __init__(self, examples: PaintedRows) -> None:
        """`examples` stands under the encoder's term."""
        super().__init__("Reasons for the tag", TermTable, Reasons())
        self._examples = examples
        examples.setParent(self)
        self.activated.connect(self._choose)

    @property
    def lines(self) -> list[TermLine]:
        return self.table.lines

    def reasons_in(self, answer: Answer) -> Reasons:
        kind, tokens = answer.question.model.layer.kind, answer.question.sentence.tokens
        term = answer.encoder_term
        return Reasons(
            kind, tokens, answer.explanation, term, self._examples.height() if term else 0
        )

    def lay_out(self) -> Sequence[PaintedRow]:
        rows, top = super().lay_out(), self.table.examples_top
        self._examples.setVisible(top is not None)
        if top is not None:
            self._examples.setGeometry(0, top, self.width(), self._examples.height())
        return rows

    @Slot(int)
    def _choose(self, number: int) -> None:
        if term := self.lines[number - 1].term:
            self.term_chosen.emit(term)
        else:
            self.show_contents(replace(self.contents, shown=self.contents.shown + _MORE))
            settle_layouts()
