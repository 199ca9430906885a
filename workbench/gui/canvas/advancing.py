"""Where the cursor goes after an edit: along the tier, or down the word."""

from PySide6.QtCore import QObject, Signal

from workbench.corpus.records import Annotated
from workbench.gui.canvas.cursor import CursorView
from workbench.gui.preferences import Preferences

_PREFERENCE = "down-the-word"


class Advancing(QObject):
    """Moves a canvas's cursor on. Spans run across words, so on their tier it always goes along."""

    ran_out = Signal()
    """There is no next sentence to go to."""

    def __init__(self, canvas: CursorView) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._preferences = Preferences()

    @property
    def downwards(self) -> bool:
        return self._preferences.get(_PREFERENCE, False)

    def switch(self) -> None:
        self._preferences.set(_PREFERENCE, not self.downwards)

    def past_cell(self, tokens: range) -> None:
        """After an edit of these tokens on the cursor's tier."""
        canvas = self._canvas
        below = [tier for tier in self._tiers(canvas.row) if tier > canvas.tier]
        if below:
            canvas.go(canvas.row, tokens.start, below[0])
        else:
            self.past_words(tokens)

    def past_words(self, tokens: range) -> None:
        canvas, sentence = self._canvas, self._canvas.sentence
        if sentence and tokens.stop < len(sentence.tokens):
            canvas.go(canvas.row, tokens.stop, self._tiers(canvas.row)[0])
        elif sentence and canvas.tiers[canvas.tier].view.waits_for_enter(sentence):
            canvas.go(canvas.row, tokens[-1])
        else:
            self.past_sentence()

    def past_sentence(self) -> None:
        canvas, row = self._canvas, self._canvas.row + 1
        if row < len(canvas.rows):
            tiers = canvas.rows.analysis(row).tiers
            canvas.go(row, *min((first_open(tiers[tier]), tier) for tier in self._tiers(row)))
        else:
            canvas.go(canvas.row, canvas.token)
            self.ran_out.emit()

    def _tiers(self, row: int) -> list[int]:
        """Those that the cursor passes through. It skips any that are finished, unless all are."""
        canvas = self._canvas
        of_words = [n for n, tier in enumerate(canvas.tiers) if tier.view.kind.per_token]
        if len(of_words) < 2 or canvas.tier not in of_words or not self.downwards:
            return [canvas.tier]
        sentences = canvas.rows.analysis(row).tiers
        return [tier for tier in of_words if not sentences[tier].done] or of_words


def first_open(sentence: Annotated) -> int:
    """The first token that isn't gold, or else the very first."""
    return 0 if sentence.done else sentence.gold.index(None)
