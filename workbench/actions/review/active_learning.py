"""Active learning: which sentences would teach a model the most, for the work of checking them.

A token's value is the model's uncertainty about it, weighted by the uncertainty about its word in
the whole text. A sentence's value is the sum over its words, divided by its cost. Sentences are
taken greedily, and each lowers the value of its words elsewhere, so near-duplicates come last.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import regex
from numpy.typing import NDArray

from workbench.actions.modelling.held_out import split_data
from workbench.actions.modelling.inputs import inputs_for, with_shown
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.batching import by_tokens
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tags
from workbench.corpus.text.folding import folded
from workbench.store.database import Ids
from workbench.store.project import Project
from workbench.store.views import Selection, Show
from workbench.tagging.inputs import Inputs

if TYPE_CHECKING:
    from workbench.tagging.model import Model

_TITLE = "Finding what would teach the most"
_OVERHEAD = 4  # what turning to a sentence costs, in tokens
_REPEATED_WORD = 0.5  # what is left of a word's value each time that it is taken
_REPEATED_PAIR = 0.05  # the same, where it also follows the same word
_PLAIN_ENOUGH = 0.6  # a sentence with a smaller share of plain words is marked down as junk
_GREEDY = 2_000  # sentences. The model will have changed long before the user is through them.
_DIGITS = regex.compile(r"\d+")
_LETTER = regex.compile(r"[\p{L}\p{M}]")  # Many scripts write their vowels as marks.

_Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class _Pool:
    """Flat arrays over tokens. Sentence i is tokens `offsets[i]` up to `offsets[i + 1]`."""

    offsets: Ids
    words: Ids
    uncertainty: _Floats
    lettered: NDArray[np.bool_]
    """For each word: whether it is mostly letters."""


def teaching_order(
    project: Project, model: ProjectModel, ids: Sequence[int] | Ids, progress: Progress
) -> Ids:
    """The same sentences, best first. Held-out ones teach nothing, and finished ones come last."""
    wanted = np.asarray(ids, np.int64)
    done = np.isin(wanted, project.views.ids(model.layer, Selection(Show.DONE)))
    useful = ~done & np.isin(wanted, split_data(project, model.layer).text)
    read: list[int] = []

    def batches() -> Iterable[tuple[Inputs, list[Tags]]]:
        sentences = project.views.scan(model.layer, wanted[useful], progress, _TITLE)
        for batch in by_tokens(sentences, lambda sentence: len(sentence.tokens)):
            read.extend(sentence.id for sentence in batch)
            inputs = inputs_for(model, with_shown(project, model, batch), progress)
            yield inputs, [sentence.gold for sentence in batch]

    order = rank_by_teaching(model.model, batches(), progress)
    first = np.array(read, np.int64)[order]
    return np.concatenate([first, wanted[~done & ~np.isin(wanted, first)], wanted[done]])


def rank_by_teaching(
    model: Model, batches: Iterable[tuple[Inputs, list[Tags]]], progress: Progress
) -> Ids:
    """The places of the sentences, best first. They come in batches, with their gold."""
    pool = _read(model, batches, progress)
    lengths = np.diff(pool.offsets)
    if not len(lengths):
        return np.empty(0, np.int64)
    starts, counts = pool.offsets[:-1], np.bincount(pool.words)
    owners = np.repeat(np.arange(len(lengths)), lengths)
    # A word that is repeated within a sentence teaches only once.
    _, pairs, repeats = np.unique(
        owners * len(counts) + pool.words, return_inverse=True, return_counts=True
    )
    weights = np.sqrt(0.5 + np.bincount(pool.words, pool.uncertainty))
    value = pool.uncertainty * weights[pool.words] / repeats[pairs]
    # Junk is what a model uncertainty most. It has few letters, or words that occur nowhere else.
    plain = pool.lettered[pool.words] & (counts[pool.words] > repeats[pairs])
    plainness = (np.add.reduceat(plain.astype(np.float64), starts) + 0.1) / lengths
    value *= (np.minimum(plainness / _PLAIN_ENOUGH, 1) / (lengths + _OVERHEAD))[owners]
    return _greedy(pool, value, progress)


def _read(model: Model, batches: Iterable[tuple[Inputs, list[Tags]]], progress: Progress) -> _Pool:
    numbers: dict[str, int] = {}
    words: dict[str, int] = {}
    lengths, flat, uncertainty = [0], [np.empty(0, np.int64)], [np.empty(0)]
    for inputs, gold in batches:
        tokens = inputs.sentences
        decoded = model.decode(inputs, gold, closed=True, progress=progress, lenient=True)
        unknown = np.array([tag is None for tags in gold for tag in tags])
        uncertainty.append((1 - decoded.confidence).clip(0, 1) * unknown)
        running = [token for sentence in tokens for token in sentence]
        for token in dict.fromkeys(running):
            if token not in numbers:
                numbers[token] = words.setdefault(_DIGITS.sub("0", folded(token)), len(words))
        flat.append(np.fromiter(map(numbers.__getitem__, running), np.int64))
        lengths += map(len, tokens)
    lettered = np.array([2 * len(_LETTER.findall(word)) >= len(word) for word in words], bool)
    return _Pool(np.cumsum(lengths), np.concatenate(flat), np.concatenate(uncertainty), lettered)


def _greedy(pool: _Pool, value: _Floats, progress: Progress) -> Ids:
    """A sentence's value can only fall, so only the one on top of the heap needs renewing."""
    ends, words = pool.offsets.tolist(), pool.words
    before = np.roll(words, 1) + 1
    before[pool.offsets[:-1]] = 0
    contexts = np.unique(before * len(pool.lettered) + words, return_inverse=True)[1]
    word_left, context_left = np.ones(len(pool.lettered)), np.ones(len(contexts))

    def gains() -> _Floats:
        left = value * word_left[words] * context_left[contexts]
        return np.asarray(np.add.reduceat(left, pool.offsets[:-1]), np.float64)

    heap = list(zip((-gains()).tolist(), range(len(ends) - 1), strict=True))
    heapq.heapify(heap)
    taken: list[int] = []
    while heap and len(taken) < _GREEDY:
        progress.check()
        _, number = heapq.heappop(heap)
        part = slice(ends[number], ends[number + 1])
        gain = float(value[part] @ (word_left[words[part]] * context_left[contexts[part]]))
        if heap and (-gain, number) > heap[0]:
            heapq.heappush(heap, (-gain, number))
            continue
        taken.append(number)
        word_left[words[part]] *= _REPEATED_WORD
        context_left[contexts[part]] *= _REPEATED_PAIR
    rest = np.argsort(-gains(), kind="stable")
    return np.concatenate([np.array(taken, np.int64), rest[~np.isin(rest, taken)]])
