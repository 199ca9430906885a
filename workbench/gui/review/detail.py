"""The whole sentence of one dispute, drawn as the Annotate page draws it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.actions.editing.allowed_features import part_of_speech_layer
from workbench.actions.review.disputes import Dispute
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import overwrite
from workbench.corpus.versions import Version
from workbench.gui.canvas.scroller import Scroller, SentenceRows, Tier
from workbench.gui.interlinear.layout import Analysis
from workbench.gui.interlinear.painting import Marks
from workbench.gui.kinds import view_of
from workbench.gui.review.wording import differing
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import ElidedLabel
from workbench.gui.workspace import Workspace

_ZOOM = 0.9


class _OneSentence(SentenceRows):
    """The rows of a canvas."""

    def __init__(self) -> None:
        self.shown: Annotated | None = None
        self.above: Sequence[Annotated] = ()
        """The same sentence on the tiers above the disputed one."""
        self.place = 0

    def __len__(self) -> int:
        return int(self.shown is not None)

    def sentence(self, row: int) -> Annotated:
        assert self.shown is not None
        return self.shown

    def analysis(self, row: int) -> Analysis:
        return Analysis((*self.above, self.sentence(row)))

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
    """A dispute's sentence. Proposals that have spans or other tokens are drawn beside the gold."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.gold = _FramedSentence("The sentence with its gold")
        self.proposals = [_FramedSentence(f"The sentence as proposal {n} has it") for n in "123"]
        self._proposers = [ElidedLabel(role="muted") for _ in self.proposals]
        self._proposer = ""
        self._above: list[Layer] = []
        labels = ElidedLabel("Gold now", "muted"), *self._proposers
        for label in labels:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._titles = panel(row(*((x, 1) for x in labels), margin=(MARGIN, 3), gap=2 * MARGIN))
        canvases = row(*((canvas, 1) for canvas in (self.gold, *self.proposals)), gap=0)
        self.setLayout(column(self._titles, (canvases, 1), gap=0))

    def restyle(self, proposer: str) -> None:
        """Features and text are judged by the part of speech, so that is shown above them."""
        workspace, layer = self._workspace, self._workspace.layer
        self._proposer, self._above = proposer, []
        if layer and not layer.kind.values_are_tags:
            self._above = list(filter(None, [part_of_speech_layer(workspace.project, layer)]))
        tiers = [
            Tier(view_of(each), workspace.tags_of(each), each.name if each else "")
            for each in (*self._above, layer)
        ]
        for canvas in (self.gold, *self.proposals):
            canvas.one.shown = None
            canvas.set_look(_ZOOM, tiers if canvas is self.gold else tiers[-1:])

    def show_dispute(self, dispute: Dispute) -> None:
        workspace = self._workspace
        now = next(iter(workspace.read([dispute.sentence_id])), None)
        now = now and replace(now, suggested=(None,) * len(now.tokens))
        live = now is not None and now.tokens == dispute.tokens
        place = (workspace.project.text.outline().index(dispute.sentence_id) or 0) + 1
        only = Version(self._proposer, dispute.start, dispute.gold, dispute.proposed)
        choices, kind = dispute.choices or [only], view_of(workspace.layer).kind
        disputed = differing(kind, dispute)
        if kind.per_token and not any(one.words for one in choices):
            choices = []
        self._titles.setVisible(bool(choices))
        for number, (canvas, label) in enumerate(zip(self.proposals, self._proposers, strict=True)):
            version = choices[number] if number < len(choices) else None
            canvas.one.place = place
            for widget in canvas, label:
                widget.setVisible(version is not None)
            if version:
                same = version.theirs, version.words
                people = [x.person for x in dispute.versions if (x.theirs, x.words) == same]
                label.setText(", ".join(people) or version.person)
            if version and now and live:
                theirs = range(version.start, version.start + len(version.theirs))
                framed = theirs if version.words else disputed
                canvas.show_tokens(_as_in(now, version), framed)
            else:
                canvas.show_tokens(None, range(0))
        above = [x for one in self._above for x in workspace.read_layer(one, [dispute.sentence_id])]
        self.gold.one.place, self.gold.one.above = place, above
        now = now if len(above) == len(self._above) else None
        self.gold.show_tokens(now, disputed if live else range(0))


def _as_in(sentence: Annotated, version: Version) -> Annotated:
    start, end = version.start, version.end
    if not version.words:
        return replace(sentence, gold=overwrite(sentence.gold, start, version.theirs))
    tokens = (*sentence.tokens[:start], *version.words, *sentence.tokens[end:])
    gold = (*sentence.gold[:start], *version.theirs, *sentence.gold[end:])
    return Annotated(sentence.id, tokens, gold, (None,) * len(gold), (0.0,) * len(gold))
