"""Will more tagging help? Train on ever larger parts of the gold, and see how the score rises."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from workbench.actions.modelling.comparison import ScoreCounts, headline, score_counts
from workbench.actions.modelling.evaluate import predictions
from workbench.actions.modelling.training import TrainingData, gather, word_classes
from workbench.actions.modelling.training_inputs import input_sources
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.wording import counted
from workbench.store.project import Project
from workbench.tagging.model_kinds import model_title
from workbench.tagging.settings import Settings

LEAST_GOLD = 10
ENOUGH_HELD_OUT = 100
"""With fewer held-out sentences, the training gold is cross-validated instead."""
_FOLDS = 5
_ENOUGH_SCORED = 2_000  # sentences, after which the remaining folds add little
_POINTS = 5
_RESAMPLES = 400
_WORTH_IT, _NOTICEABLE = 0.01, 0.002
_TAKEN_OFF = 0.25
_ENOUGH_TO_LEVEL_OFF = 100  # sentences

_Fold = tuple[Sequence[Annotated], Sequence[Annotated]]
"""Sentences to learn from, in a random order, and sentences to score on."""


@dataclass(frozen=True, slots=True)
class Estimate:
    """A value with its 95% interval, from resampling the scored sentences."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class CurvePoint:
    sentences: int
    score: Estimate


@dataclass(frozen=True, slots=True)
class LearningCurve:
    points: tuple[CurvePoint, ...]
    """Each has about twice the gold of the one before."""
    gain: Estimate
    """What one more doubling is expected to add to the score."""
    sentences: int
    """How much gold there is to learn from. Under cross-validation, more than the last point."""
    measure: str
    measured_on: str
    model: str

    @property
    def verdict(self) -> str:
        more = f"another {counted(self.sentences, 'sentence')}"
        adds = f"should add about {self.gain.value * 100:.1f} points of {self.measure}"
        if self.gain.low > 0 and self.gain.value >= _WORTH_IT:
            return f"Yes: tagging {more} {adds}."
        # A curve is also flat before it takes off, as that of rare spans is.
        if self.points[-1].score.value < _TAKEN_OFF:
            return "Too early to say: the model gets little right yet. Tag more, and look again."
        if self.gain.high < _NOTICEABLE and self.sentences >= _ENOUGH_TO_LEVEL_OFF:
            return (
                "Hardly: the curve has levelled off. Reviewing the gold, or tagging text of "
                "another kind, will do more."
            )
        if self.gain.low > 0:
            return f"A little: tagging {more} {adds}."
        return "Too early to say: any rise could be chance. Tag more, and look again."


def learning_curve(
    project: Project, layer: Layer, settings: Settings, progress: Progress
) -> LearningCurve:
    """No model is saved. Baum-Welch is left out, so that only the gold differs between points."""
    from workbench.tagging.training import needs_classes, train

    if settings.tables:
        raise WorkbenchError(
            "An HMM from tables learns nothing from gold, so it has no learning curve. "
            "Train another model first."
        )
    if settings.baum_welch:
        settings = replace(settings, baum_welch=False)
    data = gather(project, layer, progress)
    if len(data.training) < LEAST_GOLD:
        raise WorkbenchError(
            f"A learning curve needs {LEAST_GOLD} tagged sentences to learn from, and this layer "
            f"has {len(data.training)}. Tag a few more."
        )
    classes = None
    if needs_classes(settings):
        classes, _ = word_classes(project, data.split.text, progress)
    folds, title = _folds(data)
    sources = input_sources(project, layer, settings)
    learned, held_out = sources.for_training(layer.kind, data.training, progress), None
    if len(data.held_out) >= ENOUGH_HELD_OUT:
        held_out = sources.for_scoring(data.held_out, progress)
    number = {sentence.id: n for n, sentence in enumerate(data.training)}
    most = min(len(training) for training, _ in folds)
    sizes = [round(most / 2**n) for n in reversed(range(_POINTS)) if most / 2**n >= 2]

    counts, done, name = [], 0, model_title(layer.kind, settings)
    for size in sizes:
        parts = []
        for training, scored in folds:
            progress.stage(
                f"Training on {counted(size, 'sentence')}", done, sum(sizes) * len(folds)
            )
            some, quiet = training[:size], progress.silent()
            inputs, gold = learned.take(number[s.id] for s in some), [s.gold for s in some]
            model = train(inputs, gold, layer.kind, settings, quiet, classes=classes).model
            unseen = held_out or learned.take(number[s.id] for s in scored)
            parts.append(score_counts(layer.kind, scored, predictions(model, unseen, quiet), quiet))
            done, name = done + size, model.title
        counts.append(np.concatenate(parts))

    scores = _resampled(np.stack(counts), progress)
    scored = [sentence for _, part in folds for sentence in part]
    known = sum(len(s.gold) - s.gold.count(None) for s in scored)
    return LearningCurve(
        tuple(CurvePoint(size, _estimate(row)) for size, row in zip(sizes, scores, strict=True)),
        _estimate(next_gain(sizes, scores)),
        len(data.training),
        layer.kind.measure,
        f"{title}: {counted(len(scored), 'sentence')}, {counted(known, 'token')}",
        name,
    )


def next_gain(sizes: Sequence[int], scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """[sizes, curves] scores -> [curves] gains from doubling the last size.

    Error falls as a power of the size: error = a * size^slope. The slope is fitted to the last
    three points only, because real curves bend.
    """
    errors = np.maximum(1 - scores[-3:], 1e-4)
    slope = np.polyfit(np.log(sizes[-3:]), np.log(errors), 1)[0]
    return np.asarray((1 - scores[-1]) * (1 - 2**slope), np.float64)


def _folds(data: TrainingData) -> tuple[list[_Fold], str]:
    order = np.random.default_rng(0).permutation(len(data.training))
    shuffled = [data.training[index] for index in order]
    if len(data.held_out) >= ENOUGH_HELD_OUT:
        return [(shuffled, data.held_out)], data.split.title
    # A fold is a run of neighbouring sentences. Those share names and topics, and dealing them
    # out one by one would flatter the score.
    fold_of = order * _FOLDS // len(order)
    wanted = min(_FOLDS, -(-_ENOUGH_SCORED * _FOLDS // len(order)))
    folds: list[_Fold] = [
        (
            [shuffled[index] for index in np.flatnonzero(fold_of != fold)],
            [shuffled[index] for index in np.flatnonzero(fold_of == fold)],
        )
        for fold in range(wanted)
    ]
    part = "" if wanted == _FOLDS else f"{wanted} of the folds of "
    return folds, f"the training gold, by {part}{_FOLDS}-fold cross-validation"


def _resampled(counts: ScoreCounts, progress: Progress) -> NDArray[np.float64]:
    """[sizes, sentences, 2] -> [sizes, 1 + resamples]: the scores, then those of each resample."""
    random, sentences = np.random.default_rng(0), counts.shape[1]
    columns = [headline(counts.sum(axis=1))]
    for _ in range(_RESAMPLES):
        progress.check()
        times = np.bincount(random.integers(0, sentences, sentences), minlength=sentences)
        columns.append(headline(times @ counts))
    return np.stack(columns, axis=1)


def _estimate(values: NDArray[np.float64]) -> Estimate:
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return Estimate(float(values[0]), float(low), float(high))
