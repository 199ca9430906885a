"""The whole sentence of one dispute, drawn as the Annotate page draws it."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from workbench.actions.review.adjudication import Dispute
from workbench.corpus.records import Annotated
from workbench.corpus.spans import overwrite
from workbench.gui.canvas.scroller import Scroller, SentenceRows, Tier
from workbench.gui.interlinear.painting import Marks
from workbench.gui.kinds import view_of
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace

_ZOOM = 0.9


class _OneSentence(SentenceRows):
    """The rows of a canvas."""

    def __init__(self) -> None:
        self.shown: Annotated | None = None
        self.place = 0

    def __len__(self) -> int:
        return int(self.shown is not None)

    def sentence(self, row: int) -> Annotated:
        assert self.shown is not None
        return self.shown

    def number(self, row: int) -> int:
        return self.place

    def heading(self, row: int) -> str:
        return ""


class _FramedSentence(Scroller):
    """One sentence with a frame around some of its tokens. It has no cursor and takes no keys."""

    def __init__(self, name: str) -> None:
        self.one = _OneSentence()
        super().__init__(self.one)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.framed = range(0)

    def show_tokens(self, sentence: Annotated | None, tokens: range) -> None:
        self.one.shown, self.framed = sentence, tokens
        self.setAccessibleDescription(" ".join(sentence.tokens[:500]) if sentence else "")
        self._reveal()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._reveal()

    def marks(self, row: int) -> Marks:
        return Marks(self.one.place, framed=self.framed)

    def _reveal(self) -> None:
        """Scroll only if the frame would be out of sight, and then to the middle."""
        offset, height = 0, self.viewport().height()
        if self.one.shown and self.framed:
            cell = self.layout_of(0).column(self.framed.start)
            offset = int(cell.center().y() - height / 2) if cell.bottom() + 8 > height else 0
        self.scroll_to(0, offset)


class SentenceDetail(QWidget):
    """A dispute's sentence. Where values join tokens, the proposal is drawn beside the gold."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.gold = _FramedSentence("The sentence with its gold")
        self.proposed = _FramedSentence("The sentence with the proposed spans")
        self._proposer = Label(role="muted")
        titles = row(
            (Label("Gold now", "muted"), 1), (self._proposer, 1), margin=(MARGIN, 3), gap=2 * MARGIN
        )
        self._titles = panel(titles)
        self.setLayout(
            column(self._titles, (row((self.gold, 1), (self.proposed, 1), gap=0), 1), gap=0)
        )

    def restyle(self, proposer: str) -> None:
        view = view_of(self._workspace.layer)
        self.proposed.setVisible(not view.kind.per_token)
        self._titles.setVisible(not view.kind.per_token)
        self._proposer.setText(proposer)
        for canvas in (self.gold, self.proposed):
            canvas.one.shown = None
            canvas.set_look(_ZOOM, [Tier(view, self._workspace.tags)])

    def show_dispute(self, dispute: Dispute | None) -> None:
        workspace = self._workspace
        found = workspace.read([dispute.sentence_id]) if dispute else []
        now = found[0] if found else None
        proposed, tokens = None, range(0)
        if dispute and now:
            now = replace(now, suggested=(None,) * len(now.tokens))
            place = (workspace.project.text.outline().index(now.id) or 0) + 1
            self.gold.one.place = self.proposed.one.place = place
            if now.tokens == dispute.tokens:
                tokens = range(dispute.start, dispute.end)
            if tokens and not self.proposed.isHidden():
                proposed = replace(now, gold=overwrite(now.gold, dispute.start, dispute.proposed))
        self.gold.show_tokens(now, tokens)
        self.proposed.show_tokens(proposed, tokens)
