"""The learning curve, and its answer to "will more tagging help?"."""

import math
from functools import partial

from workbench.actions.modelling.learning_curve import LearningCurve, learning_curve
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.line_plot import LinePlot, Series, side_by_side
from workbench.gui.models.pictures import Picture
from workbench.gui.models.view import ModelView
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import Label, button
from workbench.gui.workspace import Workspace
from workbench.tagging.settings import Settings

_QUESTION = "Will more tagging help?"


class CurveView(ModelView):
    """The learning curve of the layer, not of one model. It is measured only when asked for."""

    title = "Learning curve"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._asked = 0
        self._edits = 0
        self.verdict, self.caption = Label(role="heading", wrap=True), Label("", "muted", wrap=True)
        self.outdated = Label("The project has changed since this was measured.", "warning")
        self.again, self.save = button("Measure again", self.measure), self.save_button()
        self.plot = LinePlot("Learning curve")
        self.plot.label_axis("bottom", "Tagged sentences learned from")
        words = column(Label(_QUESTION, "muted"), self.verdict, self.outdated, gap=2)
        top = row((words, 1), self.again, self.save)
        contents = panel(column(top, (self.plot, 1), self.caption))
        self.pending = AsyncPanel(
            workspace, contents, self.again, self._present, "trending-up", "No learning curve"
        )
        self.pending.outlives_view = True
        self.pending.remedy = ("Try again", self.measure)
        self.setLayout(column(self.pending))
        workspace.layer_changed.connect(self._invite)
        self._invite()

    def refresh(self) -> None:
        self.outdated.setVisible(self.subject.edits != self._edits)

    def measure(self) -> None:
        self._asked, self._edits = self._asked + 1, self.subject.edits
        work = partial(self._work, self.subject.layer, self.workspace.training.settings)
        self.pending.want(self._asked, None, work)
        self.refresh()

    def picture(self) -> Picture | None:
        title = f"{_QUESTION} {self.verdict.text()}"
        return side_by_side(title, self.caption.text(), [self.plot]) if self.pending.ready else None

    def _invite(self) -> None:
        advice = (
            "To find out, models are trained on ever larger parts of your gold and scored on "
            "sentences that they haven't seen. Nothing needs to be held out, and no model is kept."
        )
        self.pending.say(_QUESTION, advice, ("Measure", self.measure))

    def _work(self, layer: Layer, settings: Settings, progress: Progress) -> LearningCurve:
        self.workspace.warm_up.wait(progress)
        return learning_curve(self.workspace.project, layer, settings, progress)

    def _present(self, curve: LearningCurve, again: bool) -> None:
        self.verdict.setText(curve.verdict)
        self.caption.setText(
            f"{curve.model}, with the settings of Train. Measured on {curve.measured_on}. "
            "The band is a 95% interval."
        )
        sizes = [point.sentences for point in curve.points]
        scores = [point.score for point in curve.points]
        x, y = [math.log2(size) for size in sizes], [100 * score.value for score in scores]
        band = [100 * score.low for score in scores], [100 * score.high for score in scores]
        lines = [Series("Measured", x, y, band=band, labels=[f"{value:.1f}" for value in y])]
        if curve.gain.low > 0:
            ahead = [y[-1], y[-1] + 100 * curve.gain.value]
            labels = ["", f"{ahead[-1]:.1f}"]
            lines.append(Series("Expected", [x[-1], x[-1] + 1], ahead, 1, labels=labels))
            sizes.append(2 * sizes[-1])
        self.plot.draw(lines, named=len(lines) > 1)
        ticks = [(math.log2(size), f"{size:,}") for size in sizes]
        self.plot.getPlotItem().getAxis("bottom").setTicks([ticks])
        self.plot.label_axis("left", f"{curve.measure[0].upper()}{curve.measure[1:]} (%)")
