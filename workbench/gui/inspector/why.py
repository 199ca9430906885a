"""Why one tag and not another."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QWidget

from workbench.actions.modelling.questions import Answer
from workbench.corpus.explanations import Explanation
from workbench.corpus.features import attribute_of
from workbench.corpus.kinds import TAGS
from workbench.corpus.wording import quoted
from workbench.gui.inspector.painted_rows import PAD, PaintedRows
from workbench.gui.inspector.terms import TermBars
from workbench.gui.inspector.wording import (
    isolated,
    knock_on,
    odds,
    percent,
    refusal,
    sentence_probability,
    spoken,
)
from workbench.gui.kinds import VIEWS
from workbench.gui.theme import down_arrow
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.text import ElidedLabel, Label, TextRole, button, menu_text


class Remark(Label):
    """A wrapped line that takes no room when it has nothing to say, and never widens its panel."""

    def __init__(self, role: TextRole = "muted") -> None:
        super().__init__("", role, wrap=True)
        self.setContentsMargins(PAD, 0, PAD, 0)
        self.setMinimumWidth(1)
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


class WhyView(QWidget):
    against_chosen = Signal(str)

    def __init__(self, colour_of: Callable[[str], str], examples: PaintedRows) -> None:
        super().__init__()
        self._colour_of = colour_of
        self._kind = TAGS
        self.explanation: Explanation | None = None
        self._rivals: Mapping[str, float] = {}
        self.question = ElidedLabel(role="heading")
        self.against = button("", self.choose_against)
        self.against.setIcon(down_arrow())
        self.against.setAccessibleName("The tag to compare with")
        self.against.setLayoutDirection(Qt.LayoutDirection.RightToLeft)  # the arrow goes last
        self.against.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.against.setStyleSheet("padding: 2px 8px;")
        self.terms = TermBars(examples)
        self.problem, self.neighbours, self.odds = Remark("warning"), Remark(""), Remark()
        self.probability, self.within = Remark(), Remark()
        self._asking = row(self.question, margin=(PAD, 0), gap=PAD)
        left = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute
        self._asking.addWidget(self.against, 1, left)
        parts = (
            self.problem,
            self.within,
            self._asking,
            self.neighbours,
            self.terms,
            self.odds,
            self.probability,
        )
        self.setLayout(column(*parts, None, gap=4))

    def show_answer(self, answer: Answer, explanation: Explanation) -> None:
        kind, tokens = answer.question.model.layer.kind, answer.question.sentence.tokens
        self._rivals = answer.rivals
        self._kind, self.explanation = kind, explanation
        tag, against = self._short(explanation.tag), explanation.against
        self.question.setText(f"Why {tag} and not" if against else f"The only choice here is {tag}")
        self.against.setVisible(against is not None)
        self.against.setText(menu_text(self._short(against)) if against else "")
        needed = self.question.sizeHint().width() + self.against.sizeHint().width() + 3 * PAD
        across, down = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
        self._asking.setDirection(down if needed > self.width() else across)
        self._asking.setStretch(1, int(needed <= self.width()))
        self.terms.show_contents(self.terms.reasons_in(answer))
        around = answer.around
        words = quoted(" ".join(tokens[around.start : around.end])) if around else ""
        self.within.say(isolated(f"Inside {around.tag} {words}:") if around else "")
        self.problem.say(refusal(kind, explanation, answer.refused))
        self.neighbours.say(knock_on(kind, tokens, explanation))
        self.odds.say(odds(kind, explanation) if against else "")
        logs = answer.log_probabilities
        self.probability.say(sentence_probability(*logs) if logs else "")

    def choose_against(self) -> None:
        """Open a type-ahead over the other tags, the most probable first."""
        choices = [
            Choice(
                spoken(self._kind, tag),
                partial(self.against_chosen.emit, tag),
                attribute_of(tag) if VIEWS[self._kind].by_attribute else "",
                keys=percent(probability),
                colour=self._colour_of(tag) if self._kind.values_are_tags else "",
            )
            for tag, probability in self._rivals.items()
        ]
        Picker(self.against, "Why not…", partial(matching, choices), self.against.rect())

    def _short(self, tag: str) -> str:
        name, metrics = spoken(self._kind, tag), self.fontMetrics()
        return metrics.elidedText(
            name, Qt.TextElideMode.ElideMiddle, max(self.width() - 120, 6 * metrics.height())
        )
