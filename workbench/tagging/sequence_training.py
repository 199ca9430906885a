"""Training an HMM, a MEMM or a CRF."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, islice
from typing import TypeVar

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Ints
from workbench.tagging.batch import Batch
from workbench.tagging.defaults import for_hmm, for_log_linear, needs_classes
from workbench.tagging.features.extraction import Extractor
from workbench.tagging.features.layers import fields_of, partly_unknown
from workbench.tagging.features.lists import lists_of
from workbench.tagging.features.slots import slots_of
from workbench.tagging.hmm.baum_welch import baum_welch, unfitted
from workbench.tagging.hmm.counting import count_hmm
from workbench.tagging.limits import check_features, check_lattice, default_order
from workbench.tagging.loglinear.calibration import Calibration, calibrate
from workbench.tagging.loglinear.optimisers import OPTIMISERS
from workbench.tagging.loglinear.warm_start import starting_weights
from workbench.tagging.loglinear.weight_selection import build_objective
from workbench.tagging.model import Model
from workbench.tagging.sequence_model import SequenceModel
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap
from workbench.tagging.threads import in_background
from workbench.tagging.training_run import TrainingRun

_NEGLIGIBLE_WEIGHT = 0.03
_UNKNOWN_LAYERS = 0.4
_SENTENCES_AT_ONCE = 1_000
_T = TypeVar("_T")
_Record = Callable[[float, Callable[[], SequenceModel]], None]


@dataclass(frozen=True, slots=True)
class _GoldData:
    batch: Batch
    known: Ints
    tags: TagMap

    @property
    def longest(self) -> int:
        return int(np.diff(self.batch.offsets).max())

    @property
    def tagged(self) -> int:
        return int((self.known >= 0).sum())


def train_sequence_model(
    run: TrainingRun,
    tags: TagMap | None = None,
    scored_as: Callable[[SequenceModel], Model] = lambda model: model,
) -> SequenceModel:
    """`tags` are by default those of the gold. `scored_as` makes what is scored after a pass."""
    progress = run.progress
    if run.inputs.vectors is not None:
        run.settings.check_takes_vectors()
    tags = tags or TagMap.of(chain.from_iterable(_in_parts(run.known, progress)), run.kind)
    batch = Batch.of(chain.from_iterable(_in_parts(run.inputs.sentences, progress)))
    codes = [tags.encode(part, closed=True) for part in _in_parts(run.known, progress)]
    gold = _GoldData(batch, np.concatenate(codes), tags)

    def record(loss: float, model: Callable[[], SequenceModel]) -> None:
        run.record(loss, lambda: scored_as(model()))

    return (_train_hmm if run.settings.model == "hmm" else _train_log_linear)(run, gold, record)


def _in_parts(sentences: Sequence[_T], progress: Progress) -> Iterator[Sequence[_T]]:
    for start in range(0, len(sentences), _SENTENCES_AT_ONCE):
        progress.check()
        yield sentences[start : start + _SENTENCES_AT_ONCE]


def _train_hmm(run: TrainingRun, gold: _GoldData, record: _Record) -> SequenceModel:
    settings, progress = run.settings, run.progress
    size = len(gold.tags.trained)
    settings = for_hmm(settings, default_order(size, gold.longest))
    check_lattice(settings.order or 1, size, gold.longest, paired=False)
    passes = (settings.iterations or 0) + 1 if settings.baum_welch else 1
    progress.stage(f"Training {settings.describe()}", 0, passes)
    counted, settings = count_hmm(gold.batch, gold.known, gold.tags, settings, progress)
    fitting = baum_welch if settings.baum_welch else unfitted
    fitted = fitting(counted, gold.batch, gold.known, gold.tags, progress)
    for hmm, loss in _staged(fitted, passes, settings, progress):
        record(loss / len(gold.known), partial(SequenceModel, settings, hmm, gold.tags))
    return SequenceModel(settings, hmm, gold.tags)


def _train_log_linear(run: TrainingRun, gold: _GoldData, record: _Record) -> SequenceModel:
    settings, progress = run.settings, run.progress
    size = len(gold.tags.trained)
    order = default_order(size, gold.longest)
    encoded = run.inputs.vectors is not None
    resolved = for_log_linear(settings, gold.tags.kind, gold.tagged, size, order, encoded)
    check_lattice(resolved.order, size, gold.longest, resolved.features.uses_previous_tag)
    inputs, fields = run.inputs, fields_of(run.inputs)
    if resolved.optimizer != "adagrad":  # It hides layers anew in each pass.
        inputs = partly_unknown(inputs, _UNKNOWN_LAYERS, resolved.seed)
    lists = lists_of(resolved.features, inputs.lists)
    check_features(len(gold.known), len(slots_of(resolved.features, fields=fields, lists=lists)))
    classes = run.word_classes() if needs_classes(settings) else None
    extractor = Extractor(resolved.features, classes, fields, lists)
    objective, all_tags_from = build_objective(
        inputs, gold.batch, gold.known, gold.tags, extractor, resolved, progress
    )
    settings = resolved.settings(all_tags_from, settings.encoder)
    # AdaGrad's few passes are its regularisation, and wouldn't undo what corrected gold had taught.
    stochastic = resolved.optimizer == "adagrad"
    weights = starting_weights(objective, None if stochastic else run.warm_start)
    pruned = stochastic and not resolved.l2

    def calibrating(own: Progress) -> Calibration | None:
        return calibrate(objective, resolved, own) if resolved.calibrate else None

    def current() -> SequenceModel:
        return SequenceModel(settings, objective.scorer(weights), gold.tags)

    with in_background(calibrating, progress) as calibrated:

        @cache
        def finished() -> SequenceModel:
            calibration = calibrated()
            rough = calibration.rough_factor(resolved) if calibration else 1.0
            scorer = objective.scorer(weights * rough)
            progress.check()
            if pruned:
                scorer = scorer.without_weights_under(_NEGLIGIBLE_WEIGHT)
            if calibration and resolved.model == "crf":
                progress.check()
                scorer = scorer.scaled(calibration.crf_factor(resolved, gold.tags.kind) / rough)
            return SequenceModel(settings, scorer, gold.tags)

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
