"""What a layer shows on each token of many sentences, as flat arrays for a search."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.kinds import LayerKind
from workbench.corpus.spans import OUTSIDE
from workbench.store.codes import CERTAIN, Codes
from workbench.store.database import Ids

Mask = NDArray[np.bool_]

UNKNOWN, NO_SPAN = 0, 1
"""The first two entries of `ShownTags.names`."""

_BRACKETS = dict.fromkeys(map(ord, "[]"))


@dataclass(frozen=True, slots=True)
class ShownTags:
    """What a layer shows on each token of a block: gold, or else the suggestion."""

    kind: LayerKind
    names: tuple[str | None, ...]
    """Unknown, outside, and then the tagset or, where values aren't tags, those of the block."""
    tags: Ids
    """Indices of `names`."""
    gold: Mask
    confidence: NDArray[np.float64]
    """1 where there is no suggestion."""
    continues: Mask
    """Whether the token is in the same span as the one before it."""
    inner: tuple["ShownTags", ...] = ()
    """The same for each deeper level of nested spans. A token in no span there is unknown."""

    @property
    def levels(self) -> tuple["ShownTags", ...]:
        return (self, *self.inner)


def shown_sql(name: str) -> tuple[list[str], str]:
    """The columns that `shown_tags` takes and their joins, for the layer whose id is `:name`."""
    g, u = f"g_{name}", f"u_{name}"
    columns = [f"{g}.codes NOTNULL", f"{g}.codes", f"{u}.codes NOTNULL", f"{u}.codes"]
    joins = (
        f"LEFT JOIN gold {g} ON {g}.sentence_id = s.id AND {g}.layer_id = :{name} "
        f"LEFT JOIN suggestion {u} ON {u}.sentence_id = s.id AND {u}.layer_id = :{name} "
        f"AND {g}.done IS NOT 1"
    )
    return [*columns, f"{u}.confidence"], joins


def integers(text: str | None) -> Ids:
    """Numbers, or JSON arrays of them, that SQLite has joined with commas."""
    return np.fromstring((text or "").translate(_BRACKETS), np.int64, sep=",")


def shown_tags(codes: Codes, offsets: Ids, columns: Sequence[str | None]) -> ShownTags:
    """Raises `ValueError` or `TypeError` if the columns are damaged."""
    has_gold, gold_codes, has_suggested, suggested_codes, sureness = columns

    def spread(present: str | None, values: Ids) -> Ids:
        flat = np.zeros(offsets[-1], np.int64)
        flat[np.repeat(integers(present) == 1, np.diff(offsets))] = values
        return flat

    confidence = spread(has_suggested, integers(sureness)) / CERTAIN
    if codes.kind.values_are_tags:
        gold = [spread(has_gold, level) for level in _levels(gold_codes)]
        suggested = [spread(has_suggested, level) for level in _levels(suggested_codes)]
        return _tags(codes, offsets, gold, suggested, confidence)

    numbers: dict[Any, int] = {0: UNKNOWN, None: NO_SPAN}

    def numbered(text: str | None) -> Ids:
        return np.array([numbers.setdefault(x, len(numbers)) for x in _items(text)], np.int64)

    own = spread(has_gold, numbered(gold_codes))
    tags = np.where(own != UNKNOWN, own, spread(has_suggested, numbered(suggested_codes)))
    confidence[(own != UNKNOWN) | (tags == UNKNOWN)] = 1
    names = tuple(name if isinstance(name, str) else None for name in numbers)
    return ShownTags(codes.kind, names, tags, own != UNKNOWN, confidence, np.zeros(len(tags), bool))


def _items(arrays: str | None) -> list[Any]:
    return [item for array in json.loads(f"[{arrays or ''}]") for item in array]


def _levels(arrays: str | None) -> list[Ids]:
    """The codes of each level of spans, with 0 where a token has none so deep."""
    if '"' not in (arrays or ""):
        return [integers(arrays)]
    items = _items(arrays)
    stacks = {at: item.split() for at, item in enumerate(items) if isinstance(item, str)}
    levels = np.zeros((max(map(len, stacks.values())), len(items)), np.int64)
    levels[0] = [0 if isinstance(item, str) else item for item in items]
    for at, stack in stacks.items():
        levels[: len(stack), at] = list(map(int, stack))
    return list(levels)


def _tags(
    codes: Codes,
    offsets: Ids,
    gold_levels: Sequence[Ids],
    suggested_levels: Sequence[Ids],
    sureness: NDArray[np.float64],
) -> ShownTags:
    numbers = {tag.name: number for number, tag in enumerate(codes.tags, NO_SPAN + 1)}
    # The last entry takes any code that is too large, and is unknown like a deleted tag's.
    by_code = np.full(2 * max(codes.names, default=0) + 3, UNKNOWN, np.int64)
    by_code[1] = UNKNOWN if codes.kind.outside is None else NO_SPAN
    for id_, name in codes.names.items():
        by_code[2 * id_ : 2 * id_ + 2] = numbers[name]
    names = (None, None if codes.kind.outside is None else OUTSIDE, *numbers)

    levels: list[ShownTags] = []
    nothing, as_suggested = np.zeros(offsets[-1], np.int64), np.ones(offsets[-1], bool)
    for depth in range(max(len(gold_levels), len(suggested_levels))):
        own, offered = (
            each[depth] if depth < len(each) else nothing
            for each in (gold_levels, suggested_levels)
        )
        gold = by_code.take(own, mode="clip") != UNKNOWN
        # A span is suggested only inside the spans that were suggested with it.
        code = np.where(gold, own, np.where(as_suggested, offered, 0))
        as_suggested &= code == offered
        tags = by_code.take(code, mode="clip")
        if levels:
            tags[(tags == NO_SPAN) | (levels[-1].tags <= NO_SPAN)] = UNKNOWN
            gold &= tags != UNKNOWN
        confidence = np.where(gold | (tags == UNKNOWN), 1.0, sureness)
        continues = (code % 2 == 1) & (tags > NO_SPAN)
        continues[1:] &= (tags[1:] == tags[:-1]) & (gold[1:] == gold[:-1])
        continues[offsets[:-1]] = False
        levels.append(ShownTags(codes.kind, names, tags, gold, confidence, continues))
    return replace(levels[0], inner=tuple(levels[1:]))
