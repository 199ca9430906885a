"""Dealing sentences among several people, with a share that all of them get."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import counted
from workbench.store.database import Ids
from workbench.store.project import Project


@dataclass(frozen=True, slots=True)
class Deal:
    """Who gets which sentences."""

    hands: Sequence[Ids]
    """For each person, their own sentences and the shared ones, in the order of the corpus."""
    tokens: Sequence[int]
    shared: int
    """How many sentences everybody gets."""


def deal(
    project: Project, ids: Ids, people: int, share: float = 0, *, whole_documents: bool = False
) -> Deal:
    """Each gets about as many tokens, and everybody a random `share` of all the tokens besides.

    A person's own sentences are one stretch of the text, unless documents are kept whole.
    """
    outline = project.text.outline()
    chosen = np.isin(outline.ids, ids)
    ids, lengths = outline.ids[chosen], outline.lengths[chosen]
    if not len(ids):
        raise WorkbenchError("There are no sentences to hand out.")
    _, units = np.unique(
        outline.document_ids[chosen] if whole_documents else outline.positions[chosen],
        return_inverse=True,
    )
    sizes = np.bincount(units, lengths)
    is_shared = _sample(sizes, share if people > 1 else 0)
    owners = np.full(len(sizes), -1)
    owners[~is_shared] = (_greedily if whole_documents else _in_runs)(sizes[~is_shared], people)
    hands = [(is_shared | (owners == person))[units] for person in range(people)]
    if not all(hand.any() for hand in hands):
        what = counted(len(sizes), "document" if whole_documents else "sentence")
        raise WorkbenchError(f"{what} can't be dealt among {people} people.")
    tokens = [int(lengths[hand].sum()) for hand in hands]
    return Deal([ids[hand] for hand in hands], tokens, int(is_shared[units].sum()))


def _sample(sizes: np.ndarray, share: float) -> np.ndarray:
    """Seeded, so that the preview is what is handed out."""
    chosen = np.zeros(len(sizes), bool)
    if share > 0:
        order = random.Random(0).sample(range(len(sizes)), len(sizes))
        middles = np.cumsum(sizes[order]) - sizes[order] / 2
        chosen[order[: max(1, int(np.searchsorted(middles, share * sizes.sum())))]] = True
    return chosen


def _in_runs(sizes: np.ndarray, people: int) -> np.ndarray:
    middles = np.cumsum(sizes) - sizes / 2
    owners = (middles * people / max(sizes.sum(), 1)).astype(int)
    if len(np.unique(owners)) < min(people, len(sizes)):  # one sentence outweighs a whole share
        return np.arange(len(sizes)) * min(people, len(sizes)) // len(sizes)
    return np.asarray(owners)


def _greedily(sizes: np.ndarray, people: int) -> np.ndarray:
    """The largest first, each to whoever has least."""
    owners, loads = np.zeros(len(sizes), int), np.zeros(people)
    for unit in np.argsort(-sizes, kind="stable"):
        owners[unit] = loads.argmin()
        loads[owners[unit]] += sizes[unit]
    return owners
