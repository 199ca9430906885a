"""A feature set at work: from tokens to the numbers of their features, and back to plain words.

A template gives a slot for each of its offsets and lengths. A token has at most one feature in
each slot, and a feature is named by an example: its slot and the words that the slot looked at.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.folding import folded
from workbench.corpus.progress import Progress
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Ints
from workbench.tagging.batch import Batch, runs
from workbench.tagging.classes import GROUPINGS, WordClasses
from workbench.tagging.featureset import FeatureSet, Template
from workbench.tagging.kernels.features import UNSEEN, Found, Table, find_features, index_examples
from workbench.tagging.views import View, Views

MAX_SLOTS = 1_000
_NOTHING = np.zeros(0, np.int32)
_FINISHED = Found(np.zeros(1, np.int64), np.zeros((0, 3), np.int32), _NOTHING)


@dataclass(frozen=True, slots=True)
class Slot:
    view: View
    offset: int
    second: View | None = None
    second_offset: int = 0
    paired: bool = False


def _slots(template: Template, groupings: int) -> Iterator[Slot]:
    """Model files number slots in this order, so it must never change."""
    kind, paired = template.kind, template.with_previous_tag
    coarse = View("class", 0)
    words = frozenset(map(folded, template.words))
    for offset in template.offsets:
        if kind.endswith("_pair"):
            view = {"word_pair": View("lower"), "shape_pair": View("shape")}.get(kind, coarse)
            yield Slot(view, offset, view, offset + 1, paired)
        elif kind == "word_and_class":
            yield Slot(View("lower"), 0, coarse, offset, paired)
        else:
            numbers = range(groupings) if kind == "class" else template.lengths or (0,)
            for number in numbers:
                view = View(kind, number, template.name, words, template.pattern)
                yield Slot(view, offset, paired=paired)


def slots_of(features: FeatureSet, groupings: int = len(GROUPINGS)) -> tuple[Slot, ...]:
    """Each slot once, with those that are paired with the previous tag last."""
    slots: dict[Slot, None] = {}
    for template in features.templates:
        for slot in _slots(template, groupings) if template.enabled else ():
            slots[slot] = None
            if len(slots) > MAX_SLOTS:
                raise WorkbenchError(
                    f"The feature set gives each token more than {MAX_SLOTS:,} features. "
                    "Narrow its windows, or switch some templates off."
                )
    return tuple(sorted(slots, key=lambda slot: slot.paired))


class Extractor:
    def __init__(self, features: FeatureSet, classes: WordClasses | None) -> None:
        self.slots = slots_of(features, 1 if classes is None else classes.groupings)
        self.plain = sum(not slot.paired for slot in self.slots)
        views = list(dict.fromkeys(v for s in self.slots for v in (s.view, s.second) if v))
        self.views = Views(views, classes)
        rows = [
            (
                views.index(s.view),
                s.offset,
                views.index(s.second) if s.second else -1,
                s.second_offset,
            )
            for s in self.slots
        ]
        self.table = np.array(rows, np.int32)

    def collect(self, batch: Batch, known: Ints, progress: Progress) -> tuple[Ints, Ints, Ints]:
        """The tokens' features [N, S], each feature's example, and its count on tagged tokens."""
        tokens, slots = len(batch.numbers), len(self.slots)
        pairs = sum(slot.second is not None for slot in self.slots)
        room = (len(batch.words) + 1) * (slots - pairs) + tokens * pairs
        found = Found(
            np.zeros(1, np.int64), np.empty((room, 3), np.int32), np.zeros(room, np.int32)
        )
        table, values = _empty_table(room * 2 // 3), self.views.values(batch.words)
        memo = np.full((len(values), slots), UNSEEN, np.int32)
        features = np.empty((tokens, slots), np.int32)
        for first, last in runs(batch.offsets, 2_000_000 // slots):
            progress.stage("Finding features", int(batch.offsets[first]), tokens)
            offsets = batch.offsets[first : last + 1]
            find_features(
                values, self.table, batch.numbers, offsets, table, memo, known, found, features
            )
        return features, found.examples[: found.size[0]], found.counts[: found.size[0]]

    def having(self, batch: Batch, slot: int, first: str | None, second: str | None) -> Ints:
        """The tokens that have the feature of this example."""
        values = self.views.values([*batch.words, first or "", second or ""])
        matching = np.ones(len(batch.numbers), np.bool_)
        for word, row, (view, offset) in zip(
            (first, second), (-2, -1), self.table[slot].reshape(2, 2), strict=True
        ):
            if view >= 0:
                wanted = values[0 if word is None else row, view]
                matching &= values[batch.around(offset), view] == wanted
        return np.flatnonzero(matching)

    def describe(self, number: int, first: str | None, second: str | None) -> str:
        slot = self.slots[number]
        if slot.view.kind == "bias":
            return "how common the tag is"
        text = self._clause(slot.view, slot.offset, first)
        if slot.second is None:
            return text
        if slot.view.kind == slot.second.kind == "lower" and first and second:
            words = quoted(folded(f"{first} {second}"), 60)
            return f"{_place(slot.offset)} and {_place(slot.second_offset)} are {words}"
        return f"{text}, and {self._clause(slot.second, slot.second_offset, second)}"

    def _clause(self, view: View, offset: int, word: str | None) -> str:
        if word is not None:
            return f"{_place(offset)} {self.views.describe(view, word)}"
        if abs(offset) == 1:
            return f"word is {'first' if offset < 0 else 'last'} in the sentence"
        return f"there is no {_place(offset)}"


class FeatureIndex:
    """The features that a model has weights for."""

    def __init__(self, extractor: Extractor, words: Sequence[str], examples: Ints) -> None:
        """`examples` [F, 3] are a slot and two places in `words`, from 1."""
        self.extractor = extractor
        self.words = words
        self.examples = examples

    @cached_property
    def _table(self) -> Table:
        table, values = _empty_table(len(self.examples)), self.extractor.views.values(self.words)
        index_examples(values, self.extractor.table, self.examples, table)
        return table

    def find(self, batch: Batch) -> Ints:
        """[N, S] Each token's features, or −1."""
        slots, values = self.extractor.table, self.extractor.views.values(batch.words)
        memo = np.full((len(values), len(slots)), UNSEEN, np.int32)
        features = np.empty((len(batch.numbers), len(slots)), np.int32)
        find_features(
            values,
            slots,
            batch.numbers,
            batch.offsets,
            self._table,
            memo,
            _NOTHING,
            _FINISHED,
            features,
        )
        return features

    def example(self, feature: int) -> tuple[int, str | None, str | None]:
        slot, *places = self.examples[feature].tolist()
        first, second = (self.words[place - 1] if place else None for place in places)
        return slot, first, second


def _empty_table(entries: int) -> Table:
    size = 1 << (2 * entries + 2).bit_length()
    return Table(np.zeros(size, np.int64), np.full(size, -1, np.int32))


def _place(offset: int) -> str:
    near = {0: "word", -1: "previous word", 1: "next word"}
    return near.get(offset) or f"word {abs(offset)} {'back' if offset < 0 else 'ahead'}"
