"""An HMM from probabilities that are given, as in a textbook."""

import numpy as np

from workbench.corpus.kinds import TAGS
from workbench.tagging.hmm.scorer import Hmm, Symbols
from workbench.tagging.hmm.tables import START, STOP, Tables
from workbench.tagging.limits import check_emissions, check_lattice
from workbench.tagging.sequence_model import SequenceModel
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap


def hmm_from_tables(tables: Tables) -> SequenceModel:
    """Its settings leave the tables out, since its arrays hold them."""
    tags = TagMap.of([list(tables.emissions)], TAGS)
    size, order = len(tags.trained), tables.order
    words = list(dict.fromkeys(word for row in tables.emissions.values() for word in row))
    check_lattice(order, size, 1, paired=False)
    check_emissions(len(words), size)
    numbers = {**tags.numbers, START: size, STOP: size}
    following = np.zeros((size + 1,) * (order + 1))
    for history, row in zip(tables.histories, tables.transitions.values(), strict=True):
        for tag, probability in row.items():
            following[tuple(numbers[each] for each in (*history, tag))] = probability
    if not any(STOP in row for row in tables.transitions.values()):
        following[..., size] = 1
    emitting, places = np.zeros((len(words), size)), {word: k for k, word in enumerate(words)}
    for tag, row in tables.emissions.items():
        emitting[[places[word] for word in row], numbers[tag]] = list(row.values())
    with np.errstate(divide="ignore"):
        logs = np.log(emitting), np.log(following.reshape(-1, size + 1))
    return SequenceModel(Settings("hmm", order), Hmm(Symbols(words, (), None), *logs), tags)
