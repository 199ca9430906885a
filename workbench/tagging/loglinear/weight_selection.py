"""Choosing which weights a CRF or a MEMM has, and so setting up its objective."""

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Ints, starts_of
from workbench.tagging.batch import Batch
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.features.extraction import Extractor, FeatureIndex
from workbench.tagging.features.vectors import Standardiser
from workbench.tagging.inference.lattice import padded
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.gradient import Examples
from workbench.tagging.kernels.token_scores import Observed, seen_columns
from workbench.tagging.limits import check_weights
from workbench.tagging.loglinear.costs import token_costs
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.vector_trust import vector_trust
from workbench.tagging.tagmap import TagMap

_CELLS_AT_ONCE = 1_000_000
_DEFAULT_DENSE_WEIGHTS = 16_000_000


def build_objective(
    inputs: Inputs,
    batch: Batch,
    known: Ints,
    tags: TagMap,
    extractor: Extractor,
    settings: ResolvedSettings,
    progress: Progress,
) -> tuple[Objective, int]:
    """The objective, and the count from which its features have a weight for every tag."""
    batch, standardiser = extractor.batch(inputs, batch), Standardiser.of(inputs)
    found, examples, counts = extractor.collect(batch, known >= 0, progress)
    count, width = len(tags.trained), padded(len(tags.trained))
    paired = examples[:, 0] >= extractor.unpaired
    widths = np.where(paired, (count + 1) * count, count)
    all_tags_from = settings.all_tags_from or _affordable(counts, widths, settings.frequent)
    kept = counts >= settings.min_count
    full = kept & (counts >= all_tags_from)
    room = np.where(full | ~kept, 0, np.minimum(counts, widths))
    vector = count * standardiser.width if standardiser else 0
    check_weights(int(widths[full].sum() + room.sum()) + vector, count, all_tags_from, settings)
    rare = np.append(np.where(room, np.arange(len(room)), -1), -1).astype(np.int32)
    features = extractor.by_token(batch, rare[found], progress)
    sizes, seen = _seen(features, known, batch.offsets, extractor.unpaired, room, count, progress)
    del features

    # Frequent rows lie together, so that they stay in the cache.
    dense = np.flatnonzero(full & ~paired)
    dense = dense[np.argsort(-np.minimum(counts[dense], 30_000).astype(np.int16), kind="stable")]
    sparse, wide = np.flatnonzero(sizes), np.flatnonzero(full & paired)
    chosen = np.concatenate([dense, sparse, wide])
    renumbered = np.full(len(examples) + 1, -1, np.int32)
    renumbered[chosen] = np.arange(len(chosen))
    features = extractor.by_token(batch, renumbered[found], progress)

    starts = starts_of(np.concatenate([sizes[sparse], widths[wide]]))
    if len(wide):
        every_pair = np.add.outer(np.arange(count + 1) * width, np.arange(count)).astype(np.int32)
        seen = np.concatenate([seen, np.tile(every_pair.reshape(-1), len(wide))])
    vectors: Ints = np.zeros((len(known), 0), np.int8)
    trust = 0.0
    if standardiser:
        vectors = standardiser.vectors(inputs, progress)
        # Most tokens are outside spans, so their neighbours' tags say little.
        trust = vector_trust(vectors, known, batch) if tags.kind.per_token else 1.0
    observed, outside = Observed(features, vectors), tags.numbers.get(tags.kind.outside, -1)
    objective = Objective(
        index=FeatureIndex(extractor, batch.words, examples[chosen], batch.values),
        standardiser=standardiser,
        vector_trust=trust,
        examples=Examples(
            observed, known, batch.offsets, outside, token_costs(known, tags, settings)
        ),
        sentences=np.arange(len(batch.offsets) - 1),
        tags=tags,
        counts=counts[chosen],
        frequent=len(dense),
        starts=starts,
        columns=seen,
        order=settings.order,
        local=settings.model == "memm",
        l2=settings.l2,
        progress=progress,
    )
    return objective, all_tags_from


def _affordable(counts: Ints, widths: Ints, least: int) -> int:
    """A count from `least` up, at which the full rows stay of moderate size with any tagset."""
    while widths[counts >= least].sum() > _DEFAULT_DENSE_WEIGHTS:
        least += (least + 1) // 2
    return least


def _seen(
    features: Ints,
    known: Ints,
    offsets: Ints,
    unpaired: int,
    room: Ints,
    tags: int,
    progress: Progress,
) -> tuple[Ints, Ints]:
    """How many columns each feature with `room` was seen with, and those columns end to end."""
    previous = np.roll(known, 1)
    previous[offsets[:-1]] = tags
    pairs = np.where((known >= 0) & (previous >= 0), previous * padded(tags) + known, -1)
    starts, sizes = starts_of(room), np.zeros(len(room), np.int32)
    columns = np.full(starts[-1], -1, np.int32)
    step = _CELLS_AT_ONCE // features.shape[1]
    for start in range(0, len(features), step):
        progress.check()
        part = slice(start, start + step)
        seen_columns(features[part], known[part], pairs[part], unpaired, starts, sizes, columns)
    return sizes, columns[columns >= 0]
