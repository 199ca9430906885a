"""One training, as the trainer of any kind of model is given it."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress, Step
from workbench.corpus.sentences import Tags
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.held_out import held_out_score
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.settings import Settings


@dataclass(frozen=True, kw_only=True)
class TrainingRun:
    """What to learn from, and where to report each pass. See `train`."""

    inputs: Inputs
    """The sentences that have some gold, of which there is one at least. Baum-Welch gets all."""
    known: Sequence[Tags]
    kind: LayerKind
    settings: Settings
    progress: Progress
    held_out: tuple[Inputs, Sequence[Tags]] | None = None
    classes: WordClasses | None = None
    warm_start: Model | None = None
    started: float = field(default_factory=time.perf_counter)
    steps: list[Step] = field(default_factory=list)

    def word_classes(self) -> WordClasses:
        """Those that were given, or else new ones learned from the sentences."""
        if self.classes is not None:
            return self.classes
        from workbench.tagging.features.clustering import learn_classes  # It imports scipy.

        return learn_classes(self.inputs.sentences, self.progress)

    def record(self, loss: float, model: Callable[[], Model]) -> None:
        """Report a pass: its loss for each tagged token, and a way to get the model as it is."""
        self.progress.check()
        score = self.held_out and held_out_score(model(), *self.held_out, self.progress)
        seconds = time.perf_counter() - self.started
        self.steps.append(Step(len(self.steps) + 1, loss, seconds, score))
        self.progress.report(self.steps[-1])
