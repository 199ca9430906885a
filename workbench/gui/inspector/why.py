"""Why one tag and not another."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.sentences import Tokens
from workbench.gui.inspector.painted_rows import PAD
from workbench.gui.inspector.terms import TermBars
from workbench.gui.inspector.wording import knock_on, odds, percent, refusal, spoken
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

    def __init__(self, colour_of: Callable[[str], str]) -> None:
        super().__init__()
        self._colour_of = colour_of
        self._kind = TAGS
        self.explanation: Explanation | None = None
        self.question = ElidedLabel(role="heading")
        self.against = button("", self.choose_against, icon_name="chevron-down")
        self.against.setAccessibleName("The tag to compare with")
        self.against.setLayoutDirection(Qt.LayoutDirection.RightToLeft)  # the arrow goes last
        self.against.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.against.setStyleSheet("padding: 2px 8px;")
        self.terms = TermBars()
        self.problem, self.neighbours, self.odds = Remark("warning"), Remark(""), Remark()
        self.probability = Remark()
        asking = row(self.question, self.against, None, margin=(PAD, 0), gap=PAD)
        parts = self.problem, asking, self.neighbours, self.terms, self.odds, self.probability
        self.setLayout(column(*parts, None, gap=4))

    def show_explanation(
        self, kind: LayerKind, tokens: Tokens, explanation: Explanation, refused: str | None
    ) -> None:
        self._kind, self.explanation = kind, explanation
        tag, against = self._short(explanation.tag), explanation.against
        self.question.setText(f"Why {tag} and not" if against else f"Only {tag} is possible here")
        self.against.setVisible(against is not None)
        self.against.setText(menu_text(self._short(against)) if against else "")
        self.terms.show_terms(kind, tokens, explanation)
        self.problem.say(refusal(kind, explanation, refused))
        self.neighbours.say(knock_on(kind, tokens, explanation))
        self.odds.say(odds(kind, explanation) if against else "")

    def choose_against(self) -> None:
        """Open a type-ahead over the other tags, the most probable first."""
        if (explanation := self.explanation) is None:
            return
        choices = [
            Choice(
                spoken(self._kind, tag),
                partial(self.against_chosen.emit, tag),
                keys=percent(probability),
                colour=self._colour_of(tag),
            )
            for tag, probability in explanation.distribution.items()
            if tag != explanation.tag
        ]
        Picker(self.against, "Why not…", partial(matching, choices), self.against.rect())

    def _short(self, tag: str) -> str:
        name, metrics = spoken(self._kind, tag), self.fontMetrics()
        return metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, 6 * metrics.height())
