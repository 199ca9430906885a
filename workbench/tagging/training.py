"""From tagged sentences to a model."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, islice
from typing import TypeVar

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.corpus.progress import Progress, Step
from workbench.corpus.sentences import Tags
from workbench.tagging.arrays import Ints
from workbench.tagging.batch import Batch
from workbench.tagging.defaults import for_hmm, for_log_linear, needs_classes
from workbench.tagging.features.extraction import Extractor, slots_of
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.held_out import held_out_score
from workbench.tagging.hmm.baum_welch import baum_welch, unfitted
from workbench.tagging.hmm.counting import count_hmm
from workbench.tagging.inputs import Inputs
from workbench.tagging.limits import check_features, check_lattice, default_order
from workbench.tagging.loglinear.calibration import Calibration, calibrate
from workbench.tagging.loglinear.optimisers import OPTIMISERS
from workbench.tagging.loglinear.warm_start import starting_weights
from workbench.tagging.loglinear.weight_selection import build_objective
from workbench.tagging.model import Model
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap
from workbench.tagging.threads import in_background

__all__ = ["Trained", "needs_classes", "train", "warm_up"]

_NEGLIGIBLE_WEIGHT = 0.03
_SENTENCES_AT_ONCE = 1_000
_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Trained:
    model: Model
    steps: tuple[Step, ...]
    seconds: float


@dataclass(frozen=True, slots=True)
class _GoldData:
    sentences: Sequence[Sequence[str]]
    batch: Batch
    known: Ints
    tags: TagMap

    @property
    def longest(self) -> int:
        return int(np.diff(self.batch.offsets).max())

    @property
    def tagged(self) -> int:
        return int((self.known >= 0).sum())


_Record = Callable[[float, Callable[[], Model]], None]
"""Notes a pass: its loss, and a way to get the model as it then is."""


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

    `held_out` is only scored, for `Step.held_out`. If the features need `classes` and none are
    given, they are learned from `inputs`. `warm_start` is where an optimiser other than
    AdaGrad starts, if it fits. A step's loss is per tagged token.
    """
    started = time.perf_counter()
    progress.stage("Reading the gold tags")
    gold = _gather(inputs.sentences, known, kind, bool(settings.baum_welch), progress)
    steps: list[Step] = []

    def record(loss: float, model: Callable[[], Model]) -> None:
        progress.check()
        score = None if held_out is None else held_out_score(model(), *held_out, progress)
        steps.append(Step(len(steps) + 1, loss, time.perf_counter() - started, score))
        progress.report(steps[-1])

    try:
        if settings.model == "hmm":
            model = _train_hmm(gold, settings, progress, record)
        else:
            model = _train_log_linear(gold, settings, progress, record, classes, warm_start)
    except MemoryError:
        raise WorkbenchError(
            'There isn\'t enough free memory to train this model. Raise "Least feature count", '
            "choose a lower order, or close other programs."
        ) from None
    return Trained(model, tuple(steps), time.perf_counter() - started)


def warm_up() -> None:
    """Compile the kernels of the default model, or load them from the cache."""
    sentences = [("a", "b")]
    unclassed = WordClasses((), np.ones((1, 2), np.int16), 0)
    settings = Settings(iterations=1)
    trained = train(Inputs(sentences), sentences, TAGS, settings, Progress(), classes=unclassed)
    trained.model.decode(Inputs(sentences))


def _gather(
    sentences: Sequence[Sequence[str]],
    known: Sequence[Tags],
    kind: LayerKind,
    untagged: bool,
    progress: Progress,
) -> _GoldData:
    if list(map(len, sentences)) != list(map(len, known)):
        raise WorkbenchError("The tags don't match the tokens. Give one, or None, for each token.")
    useful = [k for k, tags in enumerate(known) if tags.count(None) < len(tags)]
    if not useful:
        raise WorkbenchError("There are no gold tags to learn from. Tag a few sentences first.")
    if untagged:
        useful = [k for k, tags in enumerate(known) if tags]
    sentences, known = [sentences[k] for k in useful], [known[k] for k in useful]
    if (longest := max(map(len, sentences))) > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(
            f"A sentence has {longest:,} tokens, and the limit is {MAX_SENTENCE_TOKENS:,}."
        )
    tags = TagMap.of(chain.from_iterable(_in_parts(known, progress)), kind)
    batch = Batch.of(chain.from_iterable(_in_parts(sentences, progress)))
    codes = [tags.encode(part, closed=True) for part in _in_parts(known, progress)]
    return _GoldData(sentences, batch, np.concatenate(codes), tags)


def _in_parts(sentences: Sequence[_T], progress: Progress) -> Iterator[Sequence[_T]]:
    for start in range(0, len(sentences), _SENTENCES_AT_ONCE):
        progress.check()
        yield sentences[start : start + _SENTENCES_AT_ONCE]


def _train_hmm(gold: _GoldData, settings: Settings, progress: Progress, record: _Record) -> Model:
    size = len(gold.tags.trained)
    settings = for_hmm(settings, default_order(size, gold.longest))
    check_lattice(settings.order or 1, size, gold.longest, paired=False)
    passes = (settings.iterations or 0) + 1 if settings.baum_welch else 1
    progress.stage(f"Training {settings.describe()}", 0, passes)
    counted, settings = count_hmm(gold.batch, gold.known, gold.tags, settings, progress)
    fitting = baum_welch if settings.baum_welch else unfitted
    fitted = fitting(counted, gold.batch, gold.known, gold.tags, progress)
    for hmm, loss in _staged(fitted, passes, settings, progress):
        record(loss / len(gold.known), partial(Model, settings, hmm, gold.tags))
    return Model(settings, hmm, gold.tags)


def _train_log_linear(
    gold: _GoldData,
    settings: Settings,
    progress: Progress,
    record: _Record,
    classes: WordClasses | None,
    warm_start: Model | None,
) -> Model:
    size = len(gold.tags.trained)
    order = default_order(size, gold.longest)
    resolved = for_log_linear(settings, gold.tags.kind, gold.tagged, size, order)
    check_lattice(resolved.order, size, gold.longest, resolved.features.uses_previous_tag)
    check_features(len(gold.known), len(slots_of(resolved.features)))
    if not needs_classes(settings):
        classes = None
    elif classes is None:
        from workbench.tagging.features.clustering import learn_classes  # It imports scipy.

        classes = learn_classes(gold.sentences, progress)
    extractor = Extractor(resolved.features, classes)
    objective, all_tags_from = build_objective(
        gold.batch, gold.known, gold.tags, extractor, resolved, progress
    )
    settings = resolved.settings(all_tags_from)
    # AdaGrad's few passes are its regularisation, and wouldn't undo what corrected gold had taught.
    stochastic = resolved.optimizer == "adagrad"
    weights = starting_weights(objective, None if stochastic else warm_start)
    pruned = stochastic and not resolved.l2

    def calibrating(own: Progress) -> Calibration | None:
        return calibrate(objective, resolved, own) if resolved.calibrate else None

    def current() -> Model:
        return Model(settings, objective.scorer(weights), gold.tags)

    with in_background(calibrating, progress) as calibrated:

        @cache
        def finished() -> Model:
            calibration = calibrated()
            rough = calibration.rough_factor(resolved) if calibration else 1.0
            scorer = objective.scorer(weights * rough)
            progress.check()
            if pruned:
                scorer = scorer.without_weights_under(_NEGLIGIBLE_WEIGHT)
            if calibration and resolved.model == "crf":
                progress.check()
                scorer = scorer.scaled(calibration.crf_factor(resolved, gold.tags.kind) / rough)
            return Model(settings, scorer, gold.tags)

        # The last step has the score of the model that is kept.
        passes = OPTIMISERS[resolved.optimizer](objective, weights, resolved)
        left = resolved.iterations
        for weights, loss in _staged(passes, resolved.iterations, settings, progress):  # noqa: B007
            left -= 1
            record(loss / gold.tagged, current if left else finished)
        if left and (pruned or resolved.calibrate):
            record(loss / gold.tagged, finished)
        return finished()


def _staged(
    passes: Iterator[_T], most: int, settings: Settings, progress: Progress
) -> Iterator[_T]:
    title = f"Training {settings.describe()}"
    progress.stage(title, 0, most)
    for done, result in enumerate(islice(passes, most), 1):
        yield result
        progress.stage(title, done, most)
