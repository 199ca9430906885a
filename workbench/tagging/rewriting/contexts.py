"""Contexts: what the model notices about a token, such as its ending or its part of speech.

A context is a string: a letter for its type, then what was seen. Model files hold these strings.
Each token has a row of slots for them, with the most general first.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count, repeat
from typing import TypeVar

import numpy as np

from workbench.corpus.features import pairs_of
from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.tagging.arrays import Ints
from workbench.tagging.features.spelling import shape
from workbench.tagging.inputs import Inputs
from workbench.tagging.rewriting.casing import Casing
from workbench.tagging.rewriting.lexicon import TokenFacts, composed
from workbench.tagging.rewriting.traits import SEPARATOR

ALWAYS = "0"
POS, POS_BEFORE, POS_AFTER = "p", "(", ")"
SHAPE, FIRST_SHAPE = "x", "X"
"""The word's shape, after another word or else. A capital says little after a full stop."""
WORD, ENDING, BEGINNING, WORD_BEFORE, WORD_AFTER = "w", "e", "b", "<", ">"
POS_AND_WORD, POS_AND_ENDING = "W", "E"
LAYER, PAIR = "l", "f"
"""An earlier layer's number, with its value or with one pair of its bundle."""

GENERAL_SLOTS = 3
"""Always, the part of speech and the shape."""
_SHORT, _LONG = (1, 2, 3), (4, 5)
"""The lengths of endings. Beginnings are short."""
_MOST_PAIRS = 16

_Item = TypeVar("_Item", bound=Hashable)
Numbering = Callable[[Iterable[str]], Iterable[int]]
"""Gives each trait or context its number, or −1. The empty string is none, and has −1."""


def distinct(items: Iterable[_Item]) -> tuple[list[_Item], Ints]:
    """The distinct items in the order met, and each item's place among them."""
    number: defaultdict[_Item, int] = defaultdict(count().__next__)
    places = np.fromiter(map(number.__getitem__, items), np.int64)
    return list(number), places


def pos_layer(layers: Sequence[LayerSpec]) -> LayerSpec | None:
    return next((layer for layer in layers if layer.kind is TAGS), None)


def text_layers(layers: Sequence[LayerSpec]) -> list[LayerSpec]:
    return [layer for layer in layers if layer.kind is TEXT]


@dataclass(frozen=True, slots=True)
class Tokens:
    """The tokens of some sentences, end to end, so that each distinct reading is handled once."""

    readings: list[TokenFacts]
    numbers: Ints
    """Each token's place in `readings`."""
    offsets: Ints
    layers: dict[LayerSpec, list[str]]
    """Each token's value on the earlier layers. "" is unknown."""

    @classmethod
    def of(cls, inputs: Inputs, layers: Sequence[LayerSpec]) -> "Tokens":
        values = {
            layer: [value or "" for value in chain.from_iterable(inputs.values_of(layer))]
            for layer in layers
        }
        pos, texts = pos_layer(layers), text_layers(layers)
        features = next((layer for layer in layers if texts and layer.kind is FEATURES), None)
        columns = [repeat("") if layer is None else values[layer] for layer in (pos, features)]
        columns += [values[layer] for layer in texts]
        found, numbers = distinct(
            zip(chain.from_iterable(inputs.sentences), *columns, strict=False)
        )
        readings = [
            TokenFacts(composed(r[0]), r[1], r[2], tuple(map(composed, r[3:]))) for r in found
        ]
        return cls(readings, numbers, inputs.offsets(), values)

    def same_as(self, other: "Tokens") -> bool:
        return (
            (self.readings, self.layers) == (other.readings, other.layers)
            and np.array_equal(self.numbers, other.numbers)
            and np.array_equal(self.offsets, other.offsets)
        )

    def contexts(self, casing: Casing, numbered: Numbering, progress: Progress) -> Ints:
        """[tokens, slots] The numbers of their contexts."""
        words = [casing.lower(reading.word) for reading in self.readings]
        tags, tag_of = distinct([*(reading.pos for reading in self.readings), ""])
        shapes, shape_of = distinct(shape(reading.word) for reading in self.readings)
        # Many words share their short endings and beginnings, which are then numbered once.
        ends, end_of = distinct(word[-3:] for word in words)
        starts, start_of = distinct((word[:3], len(word) > 3) for word in words)
        end_of, start_of = end_of[self.numbers], start_of[self.numbers]
        lengths = np.diff(self.offsets)
        firsts, lasts = self.offsets[:-1][lengths > 0], self.offsets[1:][lengths > 0] - 1
        # One more reading stands for what lies beyond the ends of a sentence.
        before, after = np.roll(self.numbers, 1), np.roll(self.numbers, -1)
        before[firsts] = after[lasts] = len(words)

        def slot(names: Iterable[str], places: Ints = self.numbers) -> Ints:
            progress.check()
            return np.fromiter(numbered(names), np.int32)[places]

        follows_word = np.array([*(word[:1].isalnum() for word in words), False])[before]
        slots = [
            slot([ALWAYS], np.zeros_like(self.numbers)),
            slot([tag and POS + tag for tag in tags], tag_of[self.numbers]),
            slot(
                [kind + own for own in shapes for kind in (FIRST_SHAPE, SHAPE)],
                2 * shape_of[self.numbers] + follows_word,
            ),
            slot([WORD + word for word in words]),
            *(slot([ENDING + e[-n:] if len(e) >= n else "" for e in ends], end_of) for n in _SHORT),
            *(slot([ENDING + w[-n:] if len(w) >= n else "" for w in words]) for n in _LONG),
            *(
                slot(
                    [BEGINNING + s[:n] if len(s) + more > n else "" for s, more in starts], start_of
                )
                for n in _SHORT
            ),
            slot([*(WORD_BEFORE + word for word in words), WORD_BEFORE], before),
            slot([*(WORD_AFTER + word for word in words), WORD_AFTER], after),
        ]
        pos = pos_layer(list(self.layers))
        if pos is not None:
            tagged = zip(self.readings, words, strict=True)
            slots += [
                slot([r.pos and f"{POS_AND_WORD}{r.pos}{SEPARATOR}{word}" for r, word in tagged]),
                slot([tag and POS_BEFORE + tag for tag in tags], tag_of[before]),
                slot([tag and POS_AFTER + tag for tag in tags], tag_of[after]),
            ]
            found, pair_of = np.unique(
                end_of * len(tags) + tag_of[self.numbers], return_inverse=True
            )
            pairs = [(tags[k % len(tags)], ends[k // len(tags)]) for k in found.tolist()]
            for n in _SHORT:
                names = [
                    f"{POS_AND_ENDING}{tag}{SEPARATOR}{end[-n:]}" if tag and len(end) >= n else ""
                    for tag, end in pairs
                ]
                slots.append(slot(names, pair_of))
        columns = [column[:, None] for column in slots]
        for number, (layer, values) in enumerate(self.layers.items()):
            if layer != pos:
                columns.append(_layer_slots(number, layer, values, numbered))
        return np.concatenate(columns, axis=1)


def _layer_slots(number: int, layer: LayerSpec, values: list[str], numbered: Numbering) -> Ints:
    found, places = distinct(values)
    width = 1 + _MOST_PAIRS * (layer.kind is FEATURES)
    rows = np.full((len(found), width), -1, np.int32)
    for row, value in zip(rows, found, strict=True):
        if value:
            pairs = pairs_of(value)[: width - 1] if layer.kind is FEATURES else ()
            names = [f"{LAYER}{number}{SEPARATOR}{composed(value)}"]
            names += [f"{PAIR}{number}{SEPARATOR}{pair}" for pair in pairs]
            row[: len(names)] = list(numbered(names))
    return rows[places]
