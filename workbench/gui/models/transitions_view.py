"""Which tags a model expects after which."""

import numpy as np

from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.gui.inspector.wording import signed
from workbench.gui.kinds import VIEWS
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.features_view import in_order
from workbench.gui.models.heat_map import Cell, Grid, HeatMap
from workbench.gui.models.pictures import Picture
from workbench.gui.models.view import ModelView
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import ElidedLabel, Label
from workbench.gui.workspace import Workspace


def _transitions(model: ProjectModel, progress: Progress) -> tuple[Grid, str]:
    """The grid and its caption."""
    settings, kind = model.model.settings, model.layer.kind
    if settings.order == 0:
        raise WorkbenchError("A model of order 0 tags each token by itself, whatever came before.")
    tags, counts = in_order(model), settings.model == "hmm"
    number = {tag: index for index, tag in enumerate(model.model.tags)}
    order = [number[tag] for tag in tags]
    scores = model.model.transitions()[np.ix_(order, order)]
    allowed = np.ones(scores.shape, bool)
    for index, tag in enumerate(tags):
        if kind.continues(tag):
            allowed[:, index] = [kind.label(before) == kind.label(tag) for before in tags]
    # Adding a constant to every score would change nothing, so zero has no meaning of its own.
    leaning = scores - np.median(scores[allowed] if allowed.any() else scores)
    strongest = float(abs(leaning[allowed]).max(initial=0)) or 1.0
    names = [VIEWS[kind].value_name(tag) for tag in tags]

    def cell(before: int, after: int) -> Cell:
        pair, score = f"{names[after]} after {names[before]}", float(scores[before, after])
        if not allowed[before, after]:
            return Cell("", 0, f"{pair}: not possible")
        text = f"{round(score, 1) + 0:.{int(score > -9.95)}f}".replace("-", "−")
        detail = f"{'log probability' if counts else 'weight'} {signed(score)}"
        return Cell(text, leaning[before, after] / strongest, f"{pair}: {detail}")

    words = [
        f"The {'log probability' if counts else 'weight'} of the column's tag after the row's. "
        "Blue is above the median, and orange below."
    ]
    if (settings.order or 1) > 1:
        words.append("It is averaged over the tags before those.")
    if settings.features and settings.features.uses_previous_tag:
        words.append("Features that are paired with the previous tag add to it.")
    if not allowed.all():
        words.append("A blank pair isn't possible.")
    return Grid(names, names, cell), " ".join(words)


class TransitionsView(ModelView):
    title = "Transitions"

    @staticmethod
    def suits(kind: LayerKind) -> bool:
        return kind.values_are_tags

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.caption, self.reading = Label("", "muted", wrap=True), ElidedLabel()
        self.save = self.save_button()
        self.map = HeatMap("Transitions")
        contents = panel(column(row((self.caption, 1), self.save), (self.map, 1), self.reading))
        self.pending = AsyncPanel(
            workspace, contents, self.map, self._present, "grid", "No transitions"
        )
        self.setLayout(column(self.pending))
        self.map.moved.connect(lambda: self.reading.setText(self.map.currentIndex().data() or ""))

    def refresh(self) -> None:
        subject = self.subject
        version = subject.entry.stored.id, subject.tagset_edits
        self.pending.want(subject.identity, version, self.with_models(_transitions))

    def picture(self) -> Picture | None:
        title = f"Transitions of {self.subject.name}"
        return self.map.picture(title, self.caption.text()) if self.pending.ready else None

    def _present(self, result: tuple[Grid, str], again: bool) -> None:
        grid, caption = result
        self.caption.setText(caption)
        self.map.fill(grid, (0, 0), keep=again)
