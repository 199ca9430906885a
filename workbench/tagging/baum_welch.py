"""Fitting an HMM to partly tagged and untagged sentences by expectation maximisation.

Each distribution is a mixture of a fixed part, which is a share of the counted model, and a part
that is re-estimated. That is still exact EM, so the likelihood never falls. The fixed part keeps
the smoothing for new words, and keeps each tag near what the gold tags meant by it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import Batch, runs
from workbench.tagging.hmm import Hmm
from workbench.tagging.optimisers.line_search import settled
from workbench.tagging.tagmap import TagMap
from workbench.tagging.threads import cores, in_threads

_FIXED_SHARE = 0.5


def _expectations(
    hmm: Hmm, batch: Batch, known: Ints, tags: TagMap, progress: Progress, counting: bool
) -> tuple[float, Floats, Floats]:
    """−log P(words, known tags) and, if `counting`, the expected emissions and transitions."""
    symbols, offsets = hmm.symbols.of(batch), batch.offsets
    lattice, size = hmm.lattice(tags), len(tags.trained)

    def expect(run: tuple[int, int]) -> tuple[slice, float, Floats, Floats]:
        progress.check()
        part = slice(offsets[run[0]], offsets[run[1]])
        scores = lattice.token_array(int(part.stop - part.start))
        hmm.emit(symbols[part], scores)
        local = offsets[run[0] : run[1] + 1] - part.start
        counts, totals = lattice.forward_backward(scores, known[part], local, counting)
        return part, -float(totals.sum()), counts.tokens[:, 0, :size], counts.chain[:, : size + 1]

    loss, emitted, followed = 0.0, np.zeros_like(hmm.emissions), np.zeros_like(hmm.transitions)
    pieces = list(runs(offsets, lattice.tokens_at_once()))
    for first in range(0, len(pieces), cores()):
        for part, lost, tokens, chain in in_threads(expect, pieces[first : first + cores()]):
            loss += lost
            if counting:
                np.add.at(emitted, symbols[part], tokens)
                followed += chain
    return loss, emitted, followed


def unfitted(
    hmm: Hmm, batch: Batch, known: Ints, tags: TagMap, progress: Progress
) -> Iterator[tuple[Hmm, float]]:
    """Only the given model with its loss."""
    yield hmm, _expectations(hmm, batch, known, tags, progress, False)[0]


def baum_welch(
    hmm: Hmm, batch: Batch, known: Ints, tags: TagMap, progress: Progress
) -> Iterator[tuple[Hmm, float]]:
    """The given model with its loss, and then each better one until they stop improving."""
    symbols = hmm.symbols.of(batch)
    emissions, transitions = np.exp(hmm.emissions), np.exp(hmm.transitions)
    occurring = np.bincount(symbols, minlength=len(emissions))[:, None] > 0
    free_emissions: Floats = emissions * occurring * (1 - _FIXED_SHARE)
    free_transitions: Floats = transitions * (1 - _FIXED_SHARE)
    fixed_emissions, fixed_transitions = emissions - free_emissions, transitions - free_transitions
    before = np.inf
    while True:
        loss, emitted, followed = _expectations(hmm, batch, known, tags, progress, True)
        yield hmm, loss
        if settled(before, loss):
            return
        before = loss
        free_emissions = _maximised(free_emissions, fixed_emissions, emitted, axis=0)
        free_transitions = _maximised(free_transitions, fixed_transitions, followed, axis=1)
        with np.errstate(divide="ignore"):
            hmm = replace(
                hmm,
                emissions=np.log(fixed_emissions + free_emissions),
                transitions=np.log(fixed_transitions + free_transitions),
            )


def _maximised(free: Floats, fixed: Floats, counts: Floats, axis: int) -> Floats:
    """The free part's mass, shared out by the counts that this part is responsible for."""
    own = counts * free / np.maximum(free + fixed, 1e-300)
    total = own.sum(axis, keepdims=True)
    shared = own / np.maximum(total, 1e-200) * free.sum(axis, keepdims=True)
    return np.where(total > 1e-200, shared, free)
