"""The few best whole tag sequences of a sentence."""

import math
from itertools import islice

import numpy as np

from workbench.tagging.arrays import Ints
from workbench.tagging.inference.decoding import LEAST_LEFT, Decoder
from workbench.tagging.inference.paths import best_paths
from workbench.tagging.inputs import Inputs
from workbench.tagging.tagmap import Known

PATHS_A_SEQUENCE = 20
"""After a merge several paths have the same names. This many are tried for each sequence."""


def best_sequences(
    decoder: Decoder, inputs: Inputs, wanted: int, known: Known | None, closed: bool
) -> list[tuple[tuple[str, ...], float]]:
    tokens = inputs.sentences[0]
    if not tokens or wanted < 1:
        return []
    lattice, tags, offsets = decoder.lattice, decoder.tags, inputs.offsets()
    masks = decoder.masks(offsets, None if known is None else [known], closed)
    scores, trellis = decoder.scores(inputs), lattice.trellis(len(tokens))
    if lattice.viterbi(scores, masks, offsets, trellis)[1][0] == -np.inf:
        raise decoder.impossible(tokens)

    def log_sum(allowed: Ints) -> float:
        return float(lattice.forward_backward(scores, allowed, offsets)[1][0])

    repeats, everything = decoder.repeats(inputs, masks), log_sum(masks)
    ruled_out = sum(math.exp(log_sum(path) - everything) for path in repeats if path[0] >= 0)
    everything += math.log(max(1 - ruled_out, LEAST_LEFT))
    merged = len(tags.names) < int((tags.group >= 0).sum())
    most = (wanted + len(repeats)) * (PATHS_A_SEQUENCE if merged else 1)
    found: dict[tuple[str, ...], float] = {}
    for path, score in islice(best_paths(lattice, scores, trellis, most), most):
        groups = tags.group[path]
        names = tuple(tags.names[k] for k in groups.tolist())
        if names not in found and not (repeats == groups).all(axis=1).any():
            found[names] = math.exp(min(0.0, (log_sum(groups) if merged else score) - everything))
        if len(found) == wanted:
            break
    return list(found.items())
