"""Finding features by 64-bit hashes of their text, so that no string is made for any of them.

Hashes are never saved: a model file names a feature by a word that has it.
"""

import numpy as np

from workbench.tagging.arrays import Ints
from workbench.tagging.kernels.compiling import inlined, kernel
from workbench.tagging.kernels.lanes import prefetch

# How a property cuts its text.
WHOLE, PREFIX, SUFFIX, SQUEEZED = range(4)

ABSENT = 0
"""The value of a property that a word doesn't have, such as a suffix longer than itself."""
_AHEAD = 32


@inlined
def _mix(state: int, value: int) -> int:
    state = (state ^ value) * -0x61C8864680B583EB
    return (state ^ ((state >> 32) & 0xFFFFFFFF)) * -0x40A7B892E31B1A47


@kernel
def hash_words(codes: Ints, starts: Ints, cuts: Ints, values: Ints) -> None:
    """values[word + 1, property] = the hash of a part of one of the word's texts.

    `codes` holds the code points of every word's first text, then of every word's second, and so
    on. Each row of `cuts` is a property, its text, how to cut it, and a length.
    """
    words = len(values) - 1
    for word in range(words):
        for c in range(len(cuts)):
            prop, text, cut, length = cuts[c, 0], cuts[c, 1], cuts[c, 2], cuts[c, 3]
            start, end = starts[text * words + word], starts[text * words + word + 1]
            if end - start < length:
                values[word + 1, prop] = ABSENT
                continue
            if cut == PREFIX:
                end = start + length
            elif cut == SUFFIX:
                start = end - length
            state = 0x2545F4914F6CDD1D
            for k in range(start, end):
                if cut != SQUEEZED or k == start or codes[k] != codes[k - 1]:
                    state = _mix(state, codes[k])
            values[word + 1, prop] = state | 1


@inlined
def _key(slot: int, a: int, b: int) -> int:
    """The key of a slot's feature from the values of its properties, or 0 if one is absent."""
    key = a * -0x61C8864680B583EB + b * 0x2545F4914F6CDD1D + slot * -0x40A7B892E31B1A47
    return ((key ^ ((key >> 32) & 0xFFFFFFFF)) | 1 << 62) * ((a != ABSENT) & (b != ABSENT))


@inlined
def _word_at(words: Ints, column: int, at: int, start: int, end: int) -> np.uintp:
    """Word 0 lies beyond the ends of a sentence."""
    # numba checks a signed index for counting from the end, which takes as long as the rest.
    return np.uintp(words[np.uintp(column), np.uintp(at)] if start <= at < end else 0)


@kernel
def example_keys(values: Ints, slots: Ints, examples: Ints, keys: Ints) -> None:
    """The key of each example: a slot and its two words.

    Each row of `slots` is a property, its offset and its column of `Batch.columns`, and then the
    same for a second property, which may be −1.
    """
    for k in range(len(examples)):
        slot, first, second = examples[k, 0], examples[k, 1], examples[k, 2]
        b = values[second, slots[slot, 3]] if slots[slot, 3] >= 0 else 1
        keys[k] = _key(slot, values[first, slots[slot, 0]], b)


@kernel
def batch_keys(
    values: Ints, slots: Ints, singles: Ints, pairs: Ints, words: Ints, offsets: Ints, keys: Ints
) -> None:
    """Each word's keys for the slots of one property, then each token's for the slots of two."""
    for word in range(len(values)):
        for k in range(len(singles)):
            keys[word * len(singles) + k] = _key(singles[k], values[word, slots[singles[k], 0]], 1)
    by_token = keys[len(values) * len(singles) :]
    for s in range(len(offsets) - 1):
        start, end = offsets[s], offsets[s + 1]
        for k in range(len(pairs)):
            slot = pairs[k]
            prop, offset, column = slots[slot, 0], slots[slot, 1], slots[slot, 2]
            other_prop, other_offset, other_column = slots[slot, 3], slots[slot, 4], slots[slot, 5]
            for i in range(start, end):
                a = values[_word_at(words, column, i + offset, start, end), prop]
                b = values[_word_at(words, other_column, i + other_offset, start, end), other_prop]
                by_token[np.uintp(i * len(pairs) + k)] = _key(slot, a, b)


@kernel
def look_up(table: Ints, keys: Ints, start: int, end: int, adding: bool, found: Ints) -> None:
    """found[k] = the number that the table has for keys[k], or −1. `adding` gives a new key k.

    The table is open-addressed, never full, and a power of two long. A key's low bits say where
    to look, and an entry holds the number in their place. An empty entry is 0.
    """
    low = len(table) - 1
    for k in range(start, end):
        # The table is larger than the cache, so the waits for memory are made to overlap.
        prefetch(table, keys[np.uintp(min(k + _AHEAD, end - 1))] & low)
        key = keys[np.uintp(k)]
        place, high = key & low, key & ~low
        entry = table[np.uintp(place)]
        while (entry & ~low != high) & (entry != 0) & (key != 0):
            place = (place + 1) & low
            entry = table[np.uintp(place)]
        if adding and entry == 0 and key != 0:
            table[np.uintp(place)] = entry = high | k
        found[np.uintp(k)] = (entry & low) | -np.int64((entry == 0) | (key == 0))


@kernel
def lay_out(
    slots: Ints,
    singles: Ints,
    pairs: Ints,
    words: Ints,
    offsets: Ints,
    by_word: Ints,
    by_token: Ints,
    features: Ints,
) -> None:
    """features[i − offsets[0], slot], from what was found for the two parts of `batch_keys`."""
    for s in range(len(offsets) - 1):
        start, end = offsets[s], offsets[s + 1]
        for k in range(len(singles)):
            slot = singles[k]
            offset, column = slots[slot, 1], slots[slot, 2]
            for i in range(start, end):
                word = _word_at(words, column, i + offset, start, end)
                features[np.uintp(i - offsets[0]), slot] = by_word[word, k]
        for k in range(len(pairs)):
            slot = pairs[k]
            for i in range(start, end):
                features[i - offsets[0], slot] = by_token[i, k]
