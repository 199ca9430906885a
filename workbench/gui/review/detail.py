"""The whole sentence of one dispute, drawn as the Annotate page draws it."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from workbench.actions.settling import Dispute
from workbench.corpus.records import Annotated
from workbench.corpus.spans import overwrite
from workbench.gui.canvas.view import Canvas
from workbench.gui.widgets.boxes import row
from workbench.gui.workspace import Workspace

_ZOOM = 0.9


class _OneSentence:
    """The rows of a canvas."""

    def __init__(self) -> None:
        self.shown: Annotated | None = None
        self.place = 0
        self.title = ""

    def __len__(self) -> int:
        return int(self.shown is not None)

    def sentence(self, row: int) -> Annotated:
        assert self.shown is not None
        return self.shown

    def number(self, row: int) -> int:
        return self.place

    def heading(self, row: int) -> str:
        return self.title


class _Showcase(Canvas):
    """It scrolls, but its cursor stays on the dispute."""

    def __init__(self, name: str) -> None:
        self.one = _OneSentence()
        super().__init__(self.one)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_tokens(self, sentence: Annotated | None, tokens: range) -> None:
        self.one.shown = sentence
        self.scroll_to(0, 0)
        self.go(0, max(tokens.stop - 1, 0))
        self.go(0, tokens.start, extend=True)

    def mousePressEvent(self, event: object) -> None:
        pass

    def contextMenuEvent(self, event: object) -> None:
        pass


class SentenceDetail(QWidget):
    """On a span layer, where the ends matter, the proposal is drawn beside the gold."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.gold = _Showcase("The sentence with its gold")
        self.proposed = _Showcase("The sentence with the proposed spans")
        self.setLayout(row((self.gold, 1), (self.proposed, 1), gap=0))

    def restyle(self, proposer: str) -> None:
        spans = self._workspace.spans
        self.proposed.setVisible(spans)
        for canvas, title in ((self.gold, "Gold now"), (self.proposed, proposer)):
            canvas.one.shown, canvas.one.title = None, title if spans else ""
            canvas.set_look(_ZOOM, self._workspace.tags, spans)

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
            if tokens and workspace.spans:
                proposed = replace(now, gold=overwrite(now.gold, dispute.start, dispute.proposed))
        self.gold.show_tokens(now, tokens)
        self.proposed.show_tokens(proposed, tokens)
