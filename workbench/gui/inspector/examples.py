"""The gold tokens that the encoder finds most like this one, for the chosen tag and its rival.

They are examples of what the model learned from. They are no part of its computation.
"""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRectF, QTimer, Slot
from PySide6.QtGui import QPainter

from workbench.actions.modelling.questions import Answer, examples_for
from workbench.actions.modelling.similar import Example
from workbench.corpus.wording import quoted
from workbench.gui.inspector.painted_rows import (
    PAD,
    PaintedRow,
    PaintedRows,
    small_font,
    write,
    write_name,
)
from workbench.gui.inspector.wording import isolated, spoken
from workbench.gui.jobs import Task
from workbench.gui.theme import colours
from workbench.gui.widgets.table import paint_context
from workbench.gui.workspace import Workspace

_JOB = "examples"
_EACH = 2  # examples for a tag
_PAUSE_MILLISECONDS = 200
_INDENT = 10


class ExampleList(PaintedRows):
    """They are looked for once the cursor rests. Their room is kept meanwhile, so nothing jumps."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Similar gold tokens")
        self._workspace = workspace
        self._answer: Answer | None = None
        self.examples: list[Example | None] = []
        """For each row under the heading. It is empty until they are found."""
        self._names = ("", "")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._search)
        self.activated.connect(self._go)

    def follow(self, answer: Answer | None) -> None:
        """`None`, or an answer that owes nothing to an encoder, ends the search."""
        if self._answer is not None:
            self._workspace.jobs.cancel(_JOB)
            self._pause.stop()
        elif answer is None or answer.encoder_term is None:
            return
        self._answer, self.examples = answer if answer and answer.encoder_term else None, []
        if self._answer and (explanation := self._answer.explanation):
            kind = self._answer.question.model.layer.kind
            self._names = spoken(kind, explanation.tag), spoken(kind, explanation.against or "")
            self._pause.start()
        self.renew()

    def lay_out(self) -> Sequence[PaintedRow]:
        height, width = self.fontMetrics().height() + 4, self.width() - _INDENT
        rows = [PaintedRow(QRectF(_INDENT, 0, width, height), "Examples: similar gold tokens")]
        for number in range(2 * _EACH):
            area, text, action = QRectF(_INDENT, (number + 1) * height, width, height), "", ""
            if self.examples and (example := self.examples[number]):
                words = quoted(" ".join(example.tokens), 300)
                text = f"{quoted(example.word)} as {self._names[number // _EACH]} in {words}"
                action = "Click to go there."
            elif self.examples and number % _EACH == 0:
                text = "no gold token yet"
            rows.append(PaintedRow(area, isolated(text), action))
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        theme = colours()
        painter.setFont(small_font(self.font()))
        if number == 0:
            write(painter, area, self.rows[0].text, theme.muted)
            return
        side, place = divmod(number - 1, _EACH)
        widths = map(painter.fontMetrics().horizontalAdvance, self._names)
        name = QRectF(
            area.left(), area.top(), min(max(widths), area.width() / 4) + 1, area.height()
        )
        if place == 0:
            write_name(painter, name, self._names[side], theme.oppose if side else theme.favour)
        area.setLeft(name.right() + PAD)
        if self.examples and (example := self.examples[number - 1]):
            painter.save()
            painter.setFont(self.font())
            paint_context(painter, area.toRect(), example.tokens, example.token)
            painter.restore()
        else:
            write(painter, area, self.rows[number].text, theme.faint)

    @Slot()
    def _search(self) -> None:
        project, answer = self._workspace.project, self._answer
        if answer is None:
            return

        def show(found: Mapping[str, Sequence[Example]]) -> None:
            if answer is self._answer:
                padded = ([*examples, *[None] * _EACH][:_EACH] for examples in found.values())
                self.examples = [example for examples in padded for example in examples]
                self.renew()

        task = Task(lambda progress: examples_for(project, answer, _EACH, progress), show, key=_JOB)
        self._workspace.start(task)

    @Slot(int)
    def _go(self, number: int) -> None:
        if example := self.examples[number - 1]:
            self._workspace.navigation.go_to(example.place)
