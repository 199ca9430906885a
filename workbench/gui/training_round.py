"""One press of Train, and the words in which its progress and its results are told."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.training_choices import title_of
from workbench.actions.modelling.training_inputs import OutOfFold
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.layer_state import LayerState
from workbench.tagging.settings import Settings


@dataclass(frozen=True, slots=True)
class TrainingRound:
    """The layers to train in turn, each with its settings, and the models made so far."""

    layers: Sequence[tuple[LayerState, Settings]]
    without_gold: Sequence[Layer] = ()
    """Shown layers that are left out."""
    models: list[ProjectModel] = field(default_factory=list)
    out_of_fold: OutOfFold = field(default_factory=dict)

    def title(self, *, several: bool) -> str:
        """Of the next layer's job. It names the layer if `several` are shown."""
        state, settings = self.layers[len(self.models)]
        if not several:
            return f"Training {title_of(state.layer.kind, settings)}"
        place = f" ({len(self.models) + 1} of {len(self.layers)})" if len(self.layers) > 1 else ""
        return f"Training {quoted(state.layer.name)}{place}"

    def summary(self, last: ProjectModel) -> str:
        models = [*self.models, last]
        words = _summary(last) if len(models) == 1 else " · ".join(map(_in_brief, models)) + "."
        if self.without_gold:
            names = ", ".join(quoted(layer.name) for layer in self.without_gold)
            words += f" There is no gold to learn from yet on {names}."
        return words


def model_line(model: ProjectModel) -> str:
    """How far Keep learning has come on a layer, for the status line."""
    facts = facts_of(model.stored)
    if facts.settings and facts.settings.tables:
        return ""
    if facts.score is not None:
        return f"Held-out {facts.measure} {facts.score:.1%}"
    return f"Learned {counted(facts.sentences, 'sentence')}"


def _in_brief(model: ProjectModel) -> str:
    facts = facts_of(model.stored)
    if facts.score is not None:
        return f"{model.layer.name}: held-out {facts.measure} {facts.score:.1%}"
    return f"{model.layer.name}: learned from {counted(facts.sentences, 'sentence')}"


def _summary(model: ProjectModel) -> str:
    facts = facts_of(model.stored)
    words = f"Learned from {counted(facts.sentences, 'sentence')} in {facts.seconds:.1f} s."
    if facts.settings and facts.settings.tables:
        words = f"Made an HMM from {quoted(facts.settings.tables.name)}."
    if facts.score is None:
        return words
    return f"{words} Its {facts.measure} is {facts.score:.1%} on {facts.measured_on}."
