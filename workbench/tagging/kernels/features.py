"""Finding features by 64-bit hashes of their text, so that no string is made for any of them.

Hashes are never saved: a model file names a feature by a word that has it.
"""

from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Ints
from workbench.tagging.kernels.compiling import inlined, kernel

# How a view cuts its text.
WHOLE, PREFIX, SUFFIX, SQUEEZED = range(4)

ABSENT = 0
"""The value of a view that a word doesn't have, such as a suffix longer than itself."""
UNSEEN = -2
"""In a memo: not looked up yet."""


class Table(NamedTuple):
    """Open addressing, from key to feature. Its size is a power of two, and it is never full."""

    keys: Ints
    """0 marks an empty place."""
    features: Ints


class Found(NamedTuple):
    """Where new features are noted while a table is being built."""

    size: Ints
    """[1] How many there are so far."""
    examples: Ints
    """[room, 3] The slot, and the words at its two offsets. [0, 3] if the table is finished."""
    counts: Ints


@inlined
def _mix(state: int, value: int) -> int:
    state = (state ^ value) * -0x61C8864680B583EB
    return (state ^ ((state >> 32) & 0xFFFFFFFF)) * -0x40A7B892E31B1A47


@kernel
def hash_views(codes: Ints, starts: Ints, cuts: Ints, values: Ints) -> None:
    """values[word + 1, view] = the hash of a part of one of the word's texts.

    `codes` holds the code points of every word's first text, then of every word's second, and so
    on. Each row of `cuts` is a view, its text, how to cut it, and a length.
    """
    words = len(values) - 1
    for word in range(words):
        for c in range(len(cuts)):
            view, text, cut, length = cuts[c, 0], cuts[c, 1], cuts[c, 2], cuts[c, 3]
            start, end = starts[text * words + word], starts[text * words + word + 1]
            if end - start < length:
                values[word + 1, view] = ABSENT
                continue
            if cut == PREFIX:
                end = start + length
            elif cut == SUFFIX:
                start = end - length
            state = 0x2545F4914F6CDD1D
            for k in range(start, end):
                if cut != SQUEEZED or k == start or codes[k] != codes[k - 1]:
                    state = _mix(state, codes[k])
            values[word + 1, view] = state | 1


@inlined
def _key(values: Ints, slots: Ints, slot: int, first: int, second: int) -> int:
    """The key of a slot's feature for the words at its offsets, or 0 if they have none."""
    a = values[first, slots[slot, 0]]
    b = values[second, slots[slot, 2]] if slots[slot, 2] >= 0 else 1
    return 0 if a == ABSENT or b == ABSENT else _mix(_mix(_mix(1, slot + 2), a), b) | 1


@inlined
def _place(table: Table, key: int) -> int:
    last = len(table.keys) - 1
    place = (key >> 32) & last
    while table.keys[place] != key and table.keys[place] != 0:
        place = (place + 1) & last
    return place


@kernel
def index_examples(values: Ints, slots: Ints, examples: Ints, table: Table) -> None:
    """Make the feature of each example findable."""
    for feature in range(len(examples)):
        key = _key(values, slots, examples[feature, 0], examples[feature, 1], examples[feature, 2])
        if key != 0:
            place = _place(table, key)
            table.keys[place], table.features[place] = key, feature


@kernel
def find_features(
    values: Ints,
    slots: Ints,
    words: Ints,
    offsets: Ints,
    table: Table,
    memo: Ints,
    counted: Ints,
    found: Found,
    features: Ints,
) -> None:
    """features[i, slot] = the token's feature, or −1.

    Each row of `slots` is a view and its offset, then a second view (or −1) and its offset. Word 0
    lies beyond the ends of a sentence. A slot with one view is looked up once a word, and kept in
    `memo` [words, S]. While building, tokens with `counted` ≥ 0 add to their features' counts.
    """
    building = len(found.examples) > 0
    for s in range(len(offsets) - 1):
        start, end = offsets[s], offsets[s + 1]
        for i in range(start, end):
            for slot in range(len(slots)):
                at, single = i + slots[slot, 1], slots[slot, 2] < 0
                first = words[at] if start <= at < end else 0
                feature = memo[first, slot] if single else UNSEEN
                if feature == UNSEEN:
                    at = i + slots[slot, 3]
                    second = words[at] if not single and start <= at < end else 0
                    key, feature = _key(values, slots, slot, first, second), -1
                    if key != 0:
                        place = _place(table, key)
                        if building and table.keys[place] == 0:
                            new = found.size[0]
                            found.size[0] += 1
                            table.keys[place], table.features[place] = key, new
                            found.examples[new, 0] = slot
                            found.examples[new, 1], found.examples[new, 2] = first, second
                        feature = table.features[place]
                    memo[first, slot] = feature
                features[i, slot] = feature
                if building and feature >= 0 and counted[i] >= 0:
                    found.counts[feature] += np.int32(1)
