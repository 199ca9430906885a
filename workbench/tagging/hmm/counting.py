"""Estimating an HMM by counting. Of a partly tagged sentence, whatever is wholly known counts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Flags, Floats, Ints, blocks, starts_of
from workbench.tagging.batch import Batch
from workbench.tagging.hmm.rare_words import BIKEL, LOOKS, endings
from workbench.tagging.hmm.scorer import Hmm, Symbols
from workbench.tagging.limits import check_emissions
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap

# Nothing is quite impossible, so that any gold tag can be decoded around and explained against.
_LEAST_TRANSITION = 1e-9
_LEAST_COUNT = 0.001

_SHORTER_ENDING = 12.0
"""How many occurrences the tags of the next shorter ending are worth to a longer one."""
_OWN_ENDING = 0.3
"""How many occurrences the tags of its ending are worth to a rare word."""


def count_hmm(
    batch: Batch, known: Ints, tags: TagMap, settings: Settings, progress: Progress
) -> tuple[Hmm, Settings]:
    """The model, and the settings with the interpolation weights that it has."""
    size = len(tags.trained)
    grams = _count_grams(known, batch.offsets, size, settings.order or 1)
    weights = settings.interpolation or deleted_interpolation(grams)
    transitions = _interpolated(grams, weights) + _LEAST_TRANSITION
    transitions.reshape(-1, size + 1, size + 1)[:, :, :size][:, tags.forbidden()] = 0
    progress.check()
    occurrences = np.bincount(batch.numbers, minlength=len(batch.words) + 1)[1:]
    rare = occurrences < (settings.rare_below or 1)
    if settings.rare_words == "bikel":
        frequent = [word for word, is_rare in zip(batch.words, rare, strict=True) if not is_rare]
        symbols = Symbols(frequent, list(BIKEL), "bikel")
        counts = _count_pairs(symbols.of(batch), known, len(symbols), size)
        counts += _LEAST_COUNT * _shares(counts.sum(axis=0) + 1) * size
        others = [word for word, is_rare in zip(batch.words, rare, strict=True) if is_rare]
    else:
        symbols, counts = _with_endings(batch, known, rare, size, progress)
        others = []
    totals = counts.sum(axis=0)
    with np.errstate(divide="ignore"):
        for part in blocks(counts, progress):
            counts[part] = np.log(counts[part] / totals)
        hmm = Hmm(symbols, counts, np.log(_shares(transitions)), others)
    return hmm, replace(settings, interpolation=weights)


def _shares(counts: Floats) -> Floats:
    shares: Floats = counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-300)
    return shares


def _count_pairs(symbols: Ints, known: Ints, rows: int, size: int) -> Floats:
    check_emissions(rows, size)
    pairs = (symbols.astype(np.int64) * size + known)[known >= 0]
    counts = np.zeros((rows, size))
    np.add.at(counts.reshape(-1), pairs, 1)
    return counts


def _count_grams(known: Ints, offsets: Ints, size: int, order: int) -> Sequence[Floats]:
    """For k from `order` down to 0, [(T + 1) ** k, T + 1]: each tag or STOP after k tags."""
    sentences = np.arange(len(offsets) - 1)
    sequence = np.insert(known.astype(np.int64), offsets[1:], size)
    places = np.arange(len(sequence)) - np.repeat(offsets[:-1] + sentences, np.diff(offsets) + 1)
    numbers, whole, grams = sequence, sequence >= 0, []
    for k in range(order + 1):
        if k:
            earlier = np.where(places >= k, np.roll(sequence, k), size)
            numbers, whole = numbers + earlier * (size + 1) ** k, whole & (earlier >= 0)
        counts = np.bincount(numbers[whole], minlength=(size + 1) ** (k + 1))
        grams.append(counts.reshape(-1, size + 1).astype(np.float64))
    return grams[::-1]


def deleted_interpolation(grams: Sequence[Floats]) -> tuple[float, ...]:
    """Each longest n-gram gives its count to the length that best predicts it when left out."""
    histories, tags = np.nonzero(grams[0])
    estimates = [
        (counts[histories % len(counts), tags] - 1)
        / np.maximum(counts.sum(axis=1)[histories % len(counts)] - 1, 1)
        for counts in reversed(grams)
    ]
    votes = np.bincount(np.argmax(estimates, axis=0), grams[0][histories, tags], len(grams)) + 1.0
    return tuple(_shares(votes)[::-1].tolist())


def _interpolated(grams: Sequence[Floats], weights: Sequence[float]) -> Floats:
    """Σ λ · count(history, tag) / count(history). An unseen history defers to the shorter one."""
    total, estimate = np.zeros_like(grams[0]), _shares(grams[-1])
    for counts, weight in zip(reversed(grams), reversed(weights), strict=True):
        shorter = np.tile(estimate, (len(counts) // len(estimate), 1))
        estimate = np.where(counts.any(axis=1, keepdims=True), _shares(counts), shorter)
        total.reshape(-1, *estimate.shape)[:] += weight * estimate
    return total


def _with_endings(
    batch: Batch, known: Ints, rare: Flags, size: int, progress: Progress
) -> tuple[Symbols, Floats]:
    """Counts for every word, and for the endings that stand in for new ones.

    P(tag | ending) comes from the rare words, smoothed towards the next shorter ending. An
    ending's symbol is as frequent as the words seen once that it would have stood in for.
    """
    counts = _count_pairs(batch.numbers - 1, known, len(batch.words), size)
    tagged = np.bincount(batch.numbers[known >= 0] - 1, minlength=len(batch.words))
    sharing = _sharing(batch.words, np.flatnonzero(rare & (tagged > 0)), progress)
    kept = sorted(sharing, key=len)
    check_emissions(len(batch.words) + len(kept), size)
    symbols, rows = Symbols(batch.words, kept, "suffix"), {e: row for row, e in enumerate(kept)}
    overall = _shares(
        _by_tag(known[rare[batch.numbers - 1]], size) + _shares(_by_tag(known, size) + 1)
    )
    by_ending = np.empty((len(kept), size))
    for row, ending in enumerate(kept):
        progress.check()
        shorter = by_ending[rows[ending[0] + ending[2:]]] if ending[1:] else overall
        mixed = counts[sharing[ending]].sum(axis=0) + _SHORTER_ENDING * shorter
        by_ending[row] = mixed / mixed.sum()
    own = np.array([symbols.ending(word) for word in batch.words]) - len(batch.words)
    unseen = np.bincount(own[tagged == 1], minlength=len(kept)) + 0.1
    worth = np.where(rare | (tagged == 0), _OWN_ENDING, _OWN_ENDING / 10)
    smoothed = np.empty((len(symbols), size))
    of_words, of_endings = np.split(smoothed, [len(counts)])
    for part in blocks(counts, progress):
        of_words[part] = counts[part] + worth[part, None] * by_ending[own[part]]
    np.multiply(unseen[:, None], by_ending, out=of_endings)
    return symbols, smoothed


def _by_tag(known: Ints, size: int) -> Floats:
    return np.bincount(known[known >= 0], minlength=size).astype(np.float64)


def _sharing(words: Sequence[str], chosen: Ints, progress: Progress) -> dict[str, Ints]:
    """Each look, and each ending that several of the chosen words have, with those words.

    A list for every ending would set off a full garbage collection, which holds the GIL.
    """
    place: defaultdict[str, int] = defaultdict(count(len(LOOKS)).__next__, zip(LOOKS, count()))
    places, owners = [], []
    for number in chosen.tolist():
        progress.check()
        for ending in endings(words[number]):
            places.append(place[ending])
            owners.append(number)
    found = np.array(places, np.int64)
    grouped = np.array(owners, np.int64)[np.argsort(found, kind="stable")]
    starts = starts_of(np.bincount(found, minlength=len(place))).tolist()
    return {
        ending: grouped[starts[k] : starts[k + 1]]
        for ending, k in place.items()
        if starts[k + 1] - starts[k] > 1 or ending in LOOKS
    }
