"""A feature set at work: from tokens to the numbers of their features, and back to plain words.

A template gives a slot for each of its offsets and lengths. A token has at most one feature in
each slot, and a feature is named by an example: its slot and the words that the slot looked at.
Earlier layers and lists add slots of their own, which look at values as others look at words.
"""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Flags, Ints
from workbench.tagging.batch import Batch, runs
from workbench.tagging.features.layers import LayerField, with_fields
from workbench.tagging.features.lists import ListField, with_lists
from workbench.tagging.features.slots import slots_of
from workbench.tagging.features.templates import FeatureSet
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.features.word_properties import WordProperties, WordProperty
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.features import batch_keys, example_keys, lay_out, look_up

_KEYS_AT_ONCE = 2_000_000


class Extractor:
    """Finds the features of a feature set in sentences, and describes them."""

    def __init__(
        self,
        features: FeatureSet,
        classes: WordClasses | None,
        fields: Sequence[LayerField] = (),
        lists: Sequence[ListField] = (),
    ) -> None:
        self.fields, self.lists = tuple(fields), tuple(lists)
        self.slots = slots_of(features, 1 if classes is None else classes.groupings, fields, lists)
        self.unpaired = sum(not slot.paired for slot in self.slots)
        properties = list(dict.fromkeys(v for s in self.slots for v in (s.first, s.second) if v))
        self.properties = WordProperties(properties, classes)
        place = {prop: k for k, prop in enumerate([None, *properties], -1)}
        rows = [
            (place[s.first], s.offset, s.column, place[s.second], s.second_offset, s.second_column)
            for s in self.slots
        ]
        self.table = np.array(rows, np.int32)
        self._singles = np.flatnonzero(self.table[:, 3] < 0)
        self._pairs = np.flatnonzero(self.table[:, 3] >= 0)

    def batch(self, inputs: Inputs, words: Batch | None = None) -> Batch:
        """The inputs' words, and the values that the slots read, as the other methods take them."""
        batch = with_fields(words or Batch.of(inputs.sentences), inputs, self.fields)
        return with_lists(batch, inputs.sentences, self.lists)

    def keys(self, batch: Batch) -> Ints:
        """Each word's keys for slots of one property, then each token's for slots of two."""
        values, singles, pairs = self.properties.values(batch.texts), self._singles, self._pairs
        keys = np.empty(len(values) * len(singles) + len(batch.numbers) * len(pairs), np.int64)
        batch_keys(values, self.table, singles, pairs, batch.columns, batch.offsets, keys)
        return keys

    def _parts(self, batch: Batch, flat: Ints) -> tuple[Ints, Ints]:
        """An array like `keys`, as a table by word and a table by token."""
        words, singles = len(batch.words) + len(batch.values) + 1, len(self._singles)
        by_token = flat[words * singles :].reshape(len(batch.numbers), len(self._pairs))
        return flat[: words * singles].reshape(words, singles), by_token

    def lay_out(self, batch: Batch, found: Ints, first: int, last: int, features: Ints) -> None:
        """Fill [n, S] with these sentences' entries, by token and slot, of an array like `keys`."""
        text, parts = (batch.columns, batch.offsets[first : last + 1]), self._parts(batch, found)
        lay_out(self.table, self._singles, self._pairs, *text, *parts, features)

    def by_token(self, batch: Batch, found: Ints, progress: Progress) -> Ints:
        """The same for every sentence."""
        features = np.empty((len(batch.numbers), len(self.slots)), np.int32)
        for first, last in runs(batch.offsets, _KEYS_AT_ONCE // len(self.slots)):
            progress.check()
            self.lay_out(batch, found, first, last, features[batch.offsets[first] :])
        return features

    def collect(self, batch: Batch, tagged: Flags, progress: Progress) -> tuple[Ints, Ints, Ints]:
        """Number the batch's features. Returns an array like `keys` of the numbers, or of −1;
        each feature's example; and how many of the tagged tokens have it."""
        keys = self.keys(batch)
        table, found = _empty_table(len(keys) * 2 // 3), np.empty(len(keys), np.int32)
        for start in range(0, len(keys), _KEYS_AT_ONCE):
            progress.stage("Finding features", start, len(keys))
            look_up(table, keys, start, min(start + _KEYS_AT_ONCE, len(keys)), True, found)
        del table, keys
        firsts = np.flatnonzero(found == np.arange(len(found), dtype=np.int32))
        numbers = np.full(len(found) + 1, -1, np.int32)
        numbers[firsts] = np.arange(len(firsts))
        found = numbers[found]
        by_word, by_token = self._parts(batch, found)
        around, counts = cache(batch.around), np.zeros(len(firsts) + 1, np.int64)

        @cache
        def seen(offset: int, column: int) -> Ints:
            return np.bincount(around(offset, column)[tagged], minlength=len(by_word))

        examples = np.zeros((len(firsts), 3), np.int32)
        new_by_word, new_by_token = self._parts(batch, numbers[:-1])
        for k, slot in enumerate(self._singles):
            progress.check()
            np.add.at(counts, by_word[:, k], seen(*self.table[slot, 1:3].tolist()))
            at = np.flatnonzero(new_by_word[:, k] >= 0)
            examples[new_by_word[at, k], 0], examples[new_by_word[at, k], 1] = slot, at
        for k, slot in enumerate(self._pairs):
            progress.check()
            np.add.at(counts, by_token[:, k][tagged], 1)
            at = np.flatnonzero(new_by_token[:, k] >= 0)
            first, second = (
                around(*row[1:])[at] for row in self.table[slot].reshape(2, 3).tolist()
            )
            examples[new_by_token[at, k]] = np.stack([np.full_like(first, slot), first, second], 1)
        return found, examples, counts[:-1]

    def tokens_with(self, batch: Batch, slot: int, first: str | None, second: str | None) -> Ints:
        """The tokens that have the feature of this example."""
        values = self.properties.values([*batch.texts, first or "", second or ""])
        matching = np.ones(len(batch.numbers), np.bool_)
        for word, row, (prop, offset, column) in zip(
            (first, second), (-2, -1), self.table[slot].reshape(2, 3), strict=True
        ):
            if prop >= 0:
                wanted = values[0 if word is None else row, prop]
                matching &= values[batch.around(offset, column), prop] == wanted
        return np.flatnonzero(matching)

    def example_at(self, batch: Batch, number: int, token: int) -> tuple[str | None, str | None]:
        """What a slot looks at from a token of a lone sentence: one or two words or values."""
        words, found = len(batch.words), []
        for prop, offset, column in self.table[number].reshape(2, 3).tolist():
            within = prop >= 0 and 0 <= token + offset < len(batch.numbers)
            k = int(batch.columns[column, token + offset]) - 1 if within else -1
            found.append(
                None if k < 0 else batch.words[k] if k < words else batch.values[k - words]
            )
        return found[0], found[1]

    def describe(self, number: int, first: str | None, second: str | None) -> str:
        slot = self.slots[number]
        if slot.first.kind == "bias":
            return "how common the tag is"
        text = self._clause(slot.first, slot.offset, slot.column, first)
        if slot.second is None:
            return text
        if slot.first.kind == slot.second.kind == "lower" and first and second:
            words = quoted(folded(f"{first} {second}"), 60)
            return f"{_place(slot.offset)} and {_place(slot.second_offset)} are {words}"
        other = self._clause(slot.second, slot.second_offset, slot.second_column, second)
        return f"{text}, and {other}"

    def _clause(self, prop: WordProperty, offset: int, column: int, word: str | None) -> str:
        if word is not None and column > len(self.fields):
            return f"{_place(offset)} {self.lists[column - len(self.fields) - 1].describe(word)}"
        if word is not None and column:
            value = self.fields[column - 1].describe(word)
            return f"{_place(offset)}'s {value}" if offset else value
        if word is not None:
            return f"{_place(offset)} {self.properties.describe(prop, word)}"
        if abs(offset) == 1:
            return f"word is {'first' if offset < 0 else 'last'} in the sentence"
        return f"there is no {_place(offset)}"


class FeatureIndex:
    """The features that a model has weights for."""

    def __init__(
        self, extractor: Extractor, words: Sequence[str], examples: Ints, values: Sequence[str] = ()
    ) -> None:
        """`examples` [F, 3] are a slot and two places, from 1, in `words` and then `values`."""
        self.extractor = extractor
        self.words = words
        self.examples = examples
        self.values = values

    @cached_property
    def _texts(self) -> list[str]:
        return [*self.words, *self.values]

    def _keys(self) -> Ints:
        values = self.extractor.properties.values(self._texts)
        keys = np.empty(len(self.examples), np.int64)
        example_keys(values, self.extractor.table, self.examples, keys)
        return keys

    @cached_property
    def _table(self) -> Ints:
        table = _empty_table(len(self.examples))
        _look_up(table, self._keys(), adding=True)
        return table

    def find(self, batch: Batch) -> Ints:
        """For each of the batch's keys, its feature or −1."""
        return _look_up(self._table, self.extractor.keys(batch))

    def locate(self, other: "FeatureIndex") -> Ints:
        """This index's number for each feature of another that has the same slots, or −1."""
        return _look_up(self._table, other._keys())

    def example(self, feature: int) -> tuple[int, str | None, str | None]:
        slot, *places = self.examples[feature].tolist()
        first, second = (self._texts[place - 1] if place else None for place in places)
        return slot, first, second


def _look_up(table: Ints, keys: Ints, adding: bool = False) -> Ints:
    found = np.empty(len(keys), np.int32)
    look_up(table, keys, 0, len(keys), adding, found)
    return found


def _empty_table(entries: int) -> Ints:
    return np.zeros(1 << (2 * entries + 2).bit_length(), np.int64)


def _place(offset: int) -> str:
    near = {0: "word", -1: "previous word", 1: "next word"}
    return near.get(offset) or f"word {abs(offset)} {'back' if offset < 0 else 'ahead'}"
