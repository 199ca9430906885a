"""From tagged sentences to a model."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from pkgutil import resolve_name

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.corpus.progress import Progress, Step
from workbench.corpus.sentences import Tags
from workbench.tagging.defaults import needs_classes
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.model_kinds import MODEL_KINDS
from workbench.tagging.settings import Settings
from workbench.tagging.training_run import TrainingRun

__all__ = ["Trained", "needs_classes", "train", "warm_up"]


@dataclass(frozen=True, slots=True)
class Trained:
    model: Model
    steps: tuple[Step, ...]
    seconds: float


def train(
    inputs: Inputs,
    known: Sequence[Tags],
    kind: LayerKind,
    settings: Settings,
    progress: Progress,
    *,
    held_out: tuple[Inputs, Sequence[Tags]] | None = None,
    classes: WordClasses | None = None,
    warm_start: Model | None = None,
) -> Trained:
    """Learn from the known tags, summing over the unknown ones.

    The model learns from all that `inputs` hold, and says so in its `needs`; an HMM reads only the
    tokens. `held_out` is only scored, for `Step.held_out`. If the features need `classes` and none
    are given, they are learned from `inputs`. `warm_start` is where an optimiser other than AdaGrad
    starts, if it fits. A step's loss is per tagged token.
    """
    started = time.perf_counter()
    progress.stage("Reading the gold tags")
    useful = _useful_sentences(inputs, known, untagged=bool(settings.baum_welch))
    run = TrainingRun(
        inputs=inputs.take(useful),
        known=[known[k] for k in useful],
        kind=kind,
        settings=settings,
        progress=progress,
        held_out=held_out,
        classes=classes,
        warm_start=warm_start,
        started=started,
    )
    try:
        model = resolve_name(MODEL_KINDS[kind.name].trainer)(run)
    except MemoryError:
        raise WorkbenchError(
            'There isn\'t enough free memory to train this model. Raise "Least feature count", '
            "choose a lower order, or close other programs."
        ) from None
    return Trained(model, tuple(run.steps), time.perf_counter() - started)


def warm_up() -> None:
    """Compile the kernels of the default model, or load them from the cache."""
    sentences = [("a", "b")]
    unclassed = WordClasses((), np.ones((1, 2), np.int16), 0)
    settings = Settings(iterations=1)
    trained = train(Inputs(sentences), sentences, TAGS, settings, Progress(), classes=unclassed)
    trained.model.decode(Inputs(sentences))


def _useful_sentences(inputs: Inputs, known: Sequence[Tags], untagged: bool) -> list[int]:
    if list(map(len, inputs.sentences)) != list(map(len, known)):
        raise WorkbenchError("The tags don't match the tokens. Give one, or None, for each token.")
    useful = [k for k, tags in enumerate(known) if tags.count(None) < len(tags)]
    if not useful:
        raise WorkbenchError("There are no gold tags to learn from. Tag a few sentences first.")
    if untagged:
        useful = [k for k, tags in enumerate(known) if tags]
    if (longest := max(len(known[k]) for k in useful)) > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(
            f"A sentence has {longest:,} tokens, and the limit is {MAX_SENTENCE_TOKENS:,}."
        )
    return useful
