"""Which sentences are learned from, and which are kept back for scoring."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.records import Layer, Split
from workbench.store.database import Ids
from workbench.store.project import Project
from workbench.store.views import Selection, Show

ENOUGH_GOLD = 250
"""With fewer tagged sentences, every one is worth more in training than in a noisy score."""
ONE_IN = 20


@dataclass(frozen=True, slots=True)
class DataSplit:
    """A layer's sentences, by whether models learn from them or are scored on them."""

    training: Ids
    """The sentences with gold that may be learned from."""
    text: Ids
    """Those and the untagged ones that may be learned from."""
    held_out: Ids
    """The sentences with gold on which models are scored."""
    title: str
    """What `held_out` is, such as `the dev set`."""


def split_data(project: Project, layer: Layer) -> DataSplit:
    """Dev, test and blind sentences are never trained on. Scores are on dev, or else on test.

    If neither has gold, one in twenty of the tagged sentences that are in no set is held out.
    Which ones depends on a sentence's id alone, so a sentence that is held out stays so.
    """
    with project.database.lock:
        everything = project.text.outline().ids
        tagged = project.views.ids(layer, Selection(Show.TAGGED))
        named = {split: project.views.ids(layer, Selection(split=split)) for split in Split}
    kept_back = np.concatenate([named[Split.DEV], named[Split.TEST], named[Split.BLIND]])
    for split in (Split.DEV, Split.TEST):
        held_out, title = tagged[np.isin(tagged, named[split])], f"the {split.value} set"
        if len(held_out):
            break
    else:
        free = _without(tagged, np.concatenate(list(named.values())))
        held_out = free[_drawn(free) & (len(free) >= ENOUGH_GOLD)]
        title = f"a held-out share (1 sentence in {ONE_IN})"
        kept_back = np.concatenate([kept_back, held_out])
    return DataSplit(_without(tagged, kept_back), _without(everything, kept_back), held_out, title)


def _drawn(ids: Ids) -> NDArray[np.bool_]:
    # Multiples of the golden ratio spread evenly over any run of ids, with no period.
    return (ids.astype(np.uint64) * np.uint64(0x9E3779B9)) % np.uint64(2**32) < 2**32 // ONE_IN


def _without(ids: Ids, others: Ids) -> Ids:
    return ids[~np.isin(ids, others)]
