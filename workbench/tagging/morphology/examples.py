"""The gold as training takes it, and the choice of which weights a model of features has."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from workbench.corpus.kinds import FEATURES
from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints, starts_of
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.features.extraction import Extractor, FeatureIndex
from workbench.tagging.features.layers import fields_of
from workbench.tagging.features.lists import lists_of
from workbench.tagging.features.slots import Slot
from workbench.tagging.features.vectors import Standardiser
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inference.lattice import padded
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.analyses import ANY, BundleWeights, Given
from workbench.tagging.kernels.token_scores import Observed, TokenWeights, seen_columns
from workbench.tagging.limits import check_features, check_weights
from workbench.tagging.loglinear.scorer import LogLinear
from workbench.tagging.morphology.analyses import Analyses, parts_of_speech, pos_layer
from workbench.tagging.morphology.scorer import BundleScorer, own_rows
from workbench.tagging.training_run import TrainingRun

_TOKENS_AT_ONCE = 10_000
_DEFAULT_DENSE_WEIGHTS = 16_000_000
_OWN_KINDS = ("bias", "word", "lower", "suffix", "lower_suffix", "word_list", "pattern", "value")


def read_gold(run: TrainingRun) -> tuple[Analyses, Given]:
    """The analyses that occur in the gold, and what it says of each token.

    A suggested part of speech only stands in for a bundle that never has a gold one.
    """
    pos, confidence = parts_of_speech(run.inputs, pos_layer(run.inputs.layers))
    bundles = FEATURES.well_formed(list(chain.from_iterable(run.known)))
    run.progress.check()
    seen = Counter(zip(pos, bundles, (confidence >= 1).tolist(), strict=True))
    placed = {bundle for tag, bundle, is_gold in seen if tag and is_gold}
    analyses = Analyses.of(
        (tag, bundle)
        for tag, bundle, is_gold in seen
        if bundle and (is_gold or bundle not in placed)
    )
    run.progress.check()
    return analyses, analyses.given(pos, np.ones(len(pos)), bundles)


@dataclass(frozen=True, eq=False, kw_only=True)
class BundleExamples:
    """The training sentences, and how one flat vector holds the weights for their features."""

    analyses: Analyses
    gold: Given
    offsets: Ints
    observed: Observed
    index: FeatureIndex
    standardiser: Standardiser | None
    all_parts_from: int
    frequent: int
    """How many features occur that often, and so have a weight for every part."""
    shared: tuple[Ints, Ints]
    """The starts and the columns of the sparse rows of the other features."""
    own: tuple[Ints, Ints]

    @property
    def _sizes(self) -> list[int]:
        parts, dimensions = len(self.analyses.part_names), self.observed.vectors.shape[1]
        dense, links = self.frequent * padded(parts), (parts + 1) * padded(parts)
        return [dense, links, parts * dimensions, len(self.shared[1]), len(self.own[1])]

    @property
    def size(self) -> int:
        return sum(self._sizes)

    def split(self, weights: Floats) -> BundleWeights:
        """Views of the flat vector."""
        parts, slots = len(self.analyses.part_names), self.observed.features.shape[1]
        dense, links, vector, sparse, own = np.split(weights, np.cumsum(self._sizes)[:-1])
        dense, links = dense.reshape(-1, padded(parts)), links.reshape(-1, padded(parts))
        vector = vector.reshape(parts, self.observed.vectors.shape[1])
        shared = TokenWeights(dense, sparse, *self.shared, parts, slots, vector)
        return BundleWeights(shared, own_rows(own, *self.own, len(self.analyses.pos)), links)

    def scorer(self, weights: Floats) -> BundleScorer:
        shared, own, links = self.split(weights)
        return BundleScorer(LogLinear(self.index, shared, [links], False, self.standardiser), own)

    def tokens_of(self, sentences: Ints) -> tuple[Ints, Ints]:
        """The tokens of these sentences end to end, and where each sentence starts among them."""
        lengths = np.diff(self.offsets)[sentences]
        offsets = starts_of(lengths)
        shifts = np.repeat(self.offsets[sentences] - offsets[:-1], lengths)
        return shifts + np.arange(offsets[-1]), offsets

    def observe(self, tokens: Ints) -> Observed:
        return Observed(self.observed.features[tokens], self.observed.vectors[tokens])


def build_examples(
    inputs: Inputs,
    analyses: Analyses,
    gold: Given,
    classes: WordClasses | None,
    settings: ResolvedSettings,
    progress: Progress,
) -> BundleExamples:
    """A rare feature has weights only for the parts that it was seen with."""
    pos = pos_layer(inputs.layers)
    others = replace(inputs, layers={k: v for k, v in inputs.layers.items() if k != pos})
    lists = lists_of(settings.features, inputs.lists)
    extractor = Extractor(settings.features, classes, fields_of(others), lists)
    check_features(len(gold.bundle), len(extractor.slots))
    batch, standardiser = extractor.batch(inputs), Standardiser.of(inputs)
    found, examples, counts = extractor.collect(batch, gold.bundle != ANY, progress)
    parts = len(analyses.part_names)
    too_many = np.sort(counts)[: -(_DEFAULT_DENSE_WEIGHTS // parts)]
    all_parts_from = settings.all_tags_from or int(too_many.max(initial=settings.frequent - 1)) + 1
    kept = counts >= settings.min_count
    full = kept & (counts >= all_parts_from)
    chosen = np.concatenate([np.flatnonzero(full), np.flatnonzero(kept & ~full)])
    renumbered = np.full(len(examples) + 1, -1, np.int32)
    renumbered[chosen] = np.arange(len(chosen))
    features = extractor.by_token(batch, renumbered[found], progress)
    examples, counts, frequent = examples[chosen], counts[chosen], int(full.sum())

    usual = _usual_analyses(analyses, gold)
    room = np.minimum(counts * analyses.parts.shape[1], parts)
    room[:frequent] = 0
    columns = np.where(usual[:, None] >= 0, analyses.parts[usual], -1)
    starts, shared = _seen(features, columns, room, progress)
    remembers = np.array([_remembers(slot) for slot in extractor.slots])[examples[:, 0]]
    room = np.minimum(counts, len(analyses.pos)) * remembers
    own = _seen(features, usual[:, None], room, progress)
    check_weights(frequent * parts + len(shared) + len(own[1]), parts, all_parts_from, settings)
    vectors: Ints = np.zeros((len(features), 0), np.int8)
    if standardiser:
        vectors = standardiser.vectors(inputs, progress)
    return BundleExamples(
        analyses=analyses,
        gold=gold,
        offsets=batch.offsets,
        observed=Observed(features, vectors),
        index=FeatureIndex(extractor, batch.words, examples, batch.values),
        standardiser=standardiser,
        all_parts_from=all_parts_from,
        frequent=frequent,
        shared=(starts[frequent:], shared),
        own=own,
    )


def _remembers(slot: Slot) -> bool:
    """Whether its features have weights for whole analyses. For neighbours' these only overfit."""
    return slot.offset == 0 and slot.second is None and slot.first.kind in _OWN_KINDS


def _usual_analyses(analyses: Analyses, gold: Given) -> Ints:
    """Each token's gold analysis, or −1. With no part of speech, the commonest of its bundle."""
    found = analyses.find(gold.pos, gold.bundle)
    rarest_first = np.argsort(np.bincount(found + 1, minlength=len(analyses.pos) + 1)[1:])
    commonest = np.full(len(analyses.names) + 1, -1, np.int32)
    for analysis in rarest_first.tolist():
        commonest[analyses.table.bundle[analysis]] = analysis
    return np.where(found >= 0, found, commonest[gold.bundle])


def _seen(features: Ints, columns: Ints, room: Ints, progress: Progress) -> tuple[Ints, Ints]:
    """Sparse rows of the `columns` [N, k] of the tokens that have each feature with `room`."""
    starts, sizes = starts_of(room), np.zeros(len(room), np.int32)
    seen = np.full(starts[-1], -1, np.int32)
    for start in range(0, len(features), _TOKENS_AT_ONCE):
        some = slice(start, start + _TOKENS_AT_ONCE)
        for column in np.ascontiguousarray(columns[some].T, np.int32):
            progress.check()
            seen_columns(features[some], column, column, features.shape[1], starts, sizes, seen)
    return starts_of(sizes), seen[seen >= 0]
