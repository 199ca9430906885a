"""The score on the blind check with its confidence interval, beside the assisted score."""

from functools import partial

from workbench.actions.modelling.blind_check import BlindScores, blind_scores
from workbench.actions.modelling.comparison import HeldOutResults
from workbench.corpus.wording import counted, quoted
from workbench.gui.annotate.blind_check import ask_to_draw
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.scores_view import Figure
from workbench.gui.models.view import ModelView
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.table import percent
from workbench.gui.widgets.text import Label, button
from workbench.gui.workspace import Workspace

_ABOUT = (
    "A blind check is a random sample of your text, tagged with no suggestion in sight and never "
    "trained on. Its score is the one to report. Each interval has the score on all such text "
    "with 95% confidence; four times as many sentences halve its width."
)


class BlindView(ModelView):
    title = "Blind check"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._scores: BlindScores
        self.blind, self.other = Figure(), Figure()
        self.state, self.caveat = Label(wrap=True), Label(role="warning", wrap=True)
        self.go_on = button("Tag its sentences", workspace.navigation.blind_check_wanted.emit)
        self.draw = button("", partial(ask_to_draw, workspace))
        self.errors = button("List the errors", self._list_errors)
        parts = (
            row((self.blind, 1), (self.other, 1)),
            self.state,
            self.caveat,
            row(self.go_on, self.draw, self.errors, None),
            4,
            Label(_ABOUT, "muted", wrap=True),
        )
        contents = panel(column(*parts, None, gap=12))
        self.pending = AsyncPanel(
            workspace, contents, self.draw, self._present, "eye-off-outline", "No blind score"
        )
        self.setLayout(column(self.pending))

    def refresh(self) -> None:
        subject = self.subject
        work = self.with_models(partial(blind_scores, self.workspace.project))
        self.pending.want(subject.identity, (subject.entry.stored.id, subject.edits), work)

    def _present(self, scores: BlindScores, again: bool) -> None:
        self._scores, measure = scores, self.subject.layer.kind.measure
        other = scores.other.evaluation if scores.other else None
        _show(self.blind, f"Blind {measure}", scores.blind)
        _show(
            self.other,
            f"{'Assisted' if other and other.caveat else 'Held-out'} {measure}",
            scores.other,
        )
        self.other.setVisible(other is not None)
        finished = len(scores.blind.sentences) if scores.blind else 0
        state = "No blind check has been drawn."
        if scores.drawn:
            state = (
                f"The blind score is on {finished:,} of {counted(scores.drawn, 'sentence')} drawn."
            )
        self.state.setText(f"{state} The other is on {other.measured_on}." if other else state)
        self.caveat.setText(other.caveat if other else "")
        self.caveat.setVisible(bool(self.caveat.text()))
        self.go_on.setVisible(finished < scores.drawn)
        self.draw.setText("Draw more…" if scores.drawn else "Draw a blind check…")
        self.errors.setVisible(bool(scores.blind and scores.blind.wrong))

    def _list_errors(self) -> None:
        if blind := self._scores.blind:
            title = f"Errors of {quoted(self.subject.name)} on the blind check"
            self.workspace.navigation.show_places(title, [c.place for c in blind.wrong])


def _show(figure: Figure, name: str, results: HeldOutResults | None) -> None:
    if results is None:
        figure.say(name, percent(None), "no sentence is finished yet")
        return
    scores, interval = results.evaluation.scores, results.evaluation.interval or ()
    detail = f"{' to '.join(map(percent, interval))}, on {counted(scores.tokens, 'token')}"
    figure.say(name, percent(scores.headline), detail)
