"""Searching the corpus, and sorting, counting and retagging the hits. All of it is long work."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.actions.editing.bulk import tag_ranges
from workbench.actions.modelling.models import LoadedModels
from workbench.actions.search.matching import Matcher, Ranges, split_words, whole_spans
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.progress import Progress
from workbench.corpus.queries import Order, Query
from workbench.corpus.records import Layer, Place
from workbench.corpus.text.folding import folded
from workbench.store.database import Ids
from workbench.store.history import Change
from workbench.store.outline import Outline
from workbench.store.project import Project
from workbench.store.search import SentenceBlock, blocks
from workbench.store.shown_values import UNKNOWN, Mask

MOST_HITS = 250_000
"""More are counted but not listed, so that a search's memory doesn't grow with the corpus."""

_SORTED_WORDS = 3
_SORTED_BYTES = "S32"


@dataclass(frozen=True, slots=True, eq=False)
class Hits:
    """Ranges of tokens. They hold until the text is repaired, whatever happens to its tags."""

    outline: Outline
    """Stands for the text in which they were found."""
    table: NDArray[np.int32]
    """A row for each hit: sentence id, start, end, and for a nested span its depth."""
    unlisted: int = 0

    def __len__(self) -> int:
        return len(self.table)

    def take(self, rows: Ids | Mask) -> "Hits":
        return Hits(self.outline, self.table[rows])


@dataclass(frozen=True, slots=True, eq=False)
class HitTags:
    """What each hit shows on its first token."""

    names: tuple[str | None, ...]
    """`None` is unknown."""
    tags: Ids
    """Indices of `names`."""
    gold: Mask
    confidence: NDArray[np.float64]
    """Of the hit's least sure suggestion; 1 if it has none."""

    def counts(self) -> Counter[str | None]:
        numbers = np.bincount(self.tags, minlength=len(self.names)).tolist()
        return Counter({name: n for name, n in zip(self.names, numbers, strict=True) if n})

    def showing(self, tag: str | None) -> Mask:
        return np.isin(self.tags, [n for n, name in enumerate(self.names) if name == tag])


def find(project: Project, layer: Layer | None, query: Query, progress: Progress) -> Hits:
    """The hits in the order of the corpus. A runaway pattern ends in a `WorkbenchError`."""
    matcher = Matcher(query, layer, project.gold.origin_table.by_id(), progress)
    outline, origins = project.text.outline(), query.origin is not None
    layers = [layer] if layer and (origins or any(t.reads_tags for t in query.terms)) else []
    named = {condition.layer_id for term in query.terms for condition in term.conditions}
    layers += [each for each in project.tagsets.layers() if each.id in named]
    holding, exact = matcher.holding, matcher.needs_exact
    tables, total = [], 0
    for block in blocks(project, layers, progress, holding=holding, exact=exact, origins=origins):
        ranges = matcher.hits(block)
        if (room := MOST_HITS - total) > 0:
            tables.append(hit_table(block, Ranges(*(column[:room] for column in ranges))))
        total += len(ranges.starts)
    hits = Hits(outline, np.concatenate([np.empty((0, 4), np.int32), *tables]))
    return replace(_in_text_order(hits), unlisted=max(total - MOST_HITS, 0))


def hits_at(
    project: Project, layer: Layer | None, places: Sequence[Place], progress: Progress
) -> Hits:
    """The places that exist, each once, in the order given. One in a span becomes that span,
    and of nested spans the outermost.
    """
    given = [(p.sentence_id, p.token, p.token + 1, 0) for p in places if p.sentence_id is not None]
    table = np.array(given, np.int32).reshape(-1, 4)
    hits, exists = Hits(project.text.outline(), table), np.zeros(len(table), bool)
    for block, rows, starts, _ in _located(project, layer, hits, progress):
        exists[rows] = True
        for shown in block.shown.values():
            firsts, ends = whole_spans(shown, np.sort(starts), np.sort(starts) + 1)
            span = firsts.searchsorted(starts, "right") - 1
            table[rows] = hit_table(block, Ranges(firsts[span], ends[span], np.zeros_like(span)))
    rows = np.flatnonzero(exists)
    _, once = np.unique(table[rows, 0].astype(np.int64) << 32 | table[rows, 1], return_index=True)
    return hits.take(rows[np.sort(once)])


def tally(project: Project, layer: Layer | None, hits: Hits, progress: Progress) -> HitTags:
    numbers: dict[str | None, int] = {None: UNKNOWN}
    tags, gold = np.full(len(hits), UNKNOWN), np.zeros(len(hits), bool)
    confidence = np.ones(len(hits))
    for block, rows, starts, ends in _located(project, layer, hits, progress):
        for depth, shown in (
            pair for own in block.shown.values() for pair in enumerate(own.levels)
        ):
            # An inner span that has gone leaves its hit with what the tokens show around it.
            here = (hits.table[rows, 3] >= depth) & ((shown.tags[starts] != UNKNOWN) | (depth == 0))
            at, first = rows[here], starts[here]
            # By name, because the tagset can change between two blocks.
            renumbered = np.array([numbers.setdefault(name, len(numbers)) for name in shown.names])
            tags[at], gold[at] = renumbered[shown.tags[first]], shown.gold[first]
            edges = np.column_stack([first, ends[here]]).ravel()
            confidence[at] = np.minimum.reduceat(np.append(shown.confidence, 1), edges)[::2]
    return HitTags(tuple(numbers), tags, gold, confidence)


def ordered(
    project: Project, layer: Layer | None, hits: Hits, order: Order, progress: Progress
) -> Hits:
    """Hits that the order can't tell apart stay as they were, and so do all under `Order.TEXT`."""
    keys: NDArray[Any]
    if order is Order.TEXT:
        return hits
    if order is Order.TAG:
        counted = tally(project, layer, hits, progress)
        tags = counted.tags
        if layer and not layer.kind.values_are_tags:  # They have no order but the alphabet's.
            names = np.array([folded(name or "") for name in counted.names], object)
            tags = np.argsort(np.argsort(names, kind="stable"))[tags]
        keys = np.where(counted.tags == UNKNOWN, np.iinfo(tags.dtype).max, tags)
    elif order is Order.LEAST_SURE:
        keys = tally(project, layer, hits, progress).confidence
    else:
        keys = np.zeros(len(hits), _SORTED_BYTES)
        for block, rows, starts, ends in _located(project, None, hits, progress):
            keys[rows] = _sort_keys(block, starts, ends, order)
    return replace(hits, table=hits.table[np.argsort(keys, kind="stable")])


def retag_hits(
    project: Project,
    layer: Layer,
    hits: Hits,
    tag: str | ValueChange | None,
    progress: Progress,
    models: LoadedModels = None,
) -> Change:
    """Give the hits one gold tag, or with `None` clear them, as one undo step."""
    return tag_ranges(project, layer, hits.outline, hits.table.tolist(), tag, progress, models)


def hit_table(block: SentenceBlock, ranges: Ranges) -> NDArray[np.int32]:
    """Ranges of a block as rows of `Hits.table`."""
    starts, ends, depths = ranges
    sentences = block.offsets.searchsorted(starts, "right") - 1
    first = block.offsets[sentences]
    return np.column_stack([block.ids[sentences], starts - first, ends - first, depths]).astype(
        np.int32
    )


def _in_text_order(hits: Hits) -> Hits:
    """Leaves out sentences that an import, still running, has added since the outline was made."""
    ids = hits.outline.ids
    position = np.full(max(ids.max(initial=0), hits.table[:, 0].max(initial=0)) + 1, -1)
    position[ids] = np.arange(len(ids))
    positions = position[hits.table[:, 0]]
    order = np.argsort(positions, kind="stable")
    return hits.take(order[positions[order] >= 0])


def _located(
    project: Project, layer: Layer | None, hits: Hits, progress: Progress
) -> Iterator[tuple[SentenceBlock, Ids, Ids, Ids]]:
    """Each block that has hits, with their rows, and their starts and ends in the block."""
    by_id = np.lexsort((hits.table[:, 1], hits.table[:, 0]))
    ids = hits.table[by_id, 0].astype(np.int64)
    for block in blocks(project, [layer] if layer else [], progress, ids=ids):
        rows = by_id[ids.searchsorted(block.ids.min()) : ids.searchsorted(block.ids.max(), "right")]
        id_, start, end, _ = hits.table[rows].T
        order = np.argsort(block.ids)
        sentences = order[block.ids.searchsorted(id_, sorter=order)]
        first, last = block.offsets[sentences], block.offsets[sentences + 1]
        keep = (block.ids[sentences] == id_) & (start >= 0) & (first + end <= last)
        yield block, rows[keep], (first + start)[keep], (first + end)[keep]


def _sort_keys(block: SentenceBlock, starts: Ids, ends: Ids, order: Order) -> list[bytes]:
    words = split_words(block.folded)
    sentences = block.offsets.searchsorted(starts, "right")
    if order is Order.BEFORE:
        starts, ends = np.maximum(starts - _SORTED_WORDS, block.offsets[sentences - 1]), starts
    elif order is Order.AFTER:
        starts, ends = ends, np.minimum(ends + _SORTED_WORDS, block.offsets[sentences])
    step = -1 if order is Order.BEFORE else 1
    pairs = zip(starts.tolist(), ends.tolist(), strict=True)
    return ["\1".join(words[start:end][::step]).encode() for start, end in pairs]
