"""Fitting an HMM to partly tagged and untagged sentences by expectation maximisation.

Each distribution is a mixture of a fixed part, which is a share of the counted model, and a part
that is re-estimated. That is still exact EM, so the likelihood never falls. The fixed part keeps
the smoothing for new words, and keeps each tag near what the gold tags meant by it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Flags, Floats, Ints, blocks
from workbench.tagging.batch import Batch, runs
from workbench.tagging.hmm.scorer import Hmm
from workbench.tagging.loglinear.optimisers.line_search import converged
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
        counts, totals = lattice.forward_backward(scores, known[part], local, counting, progress)
        return part, -float(totals.sum()), counts.tokens[:, 0, :size], counts.chain[:, : size + 1]

    loss, emitted, followed = 0.0, np.zeros(hmm.emissions.shape), np.zeros(hmm.transitions.shape)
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
    occurring = np.bincount(hmm.symbols.of(batch), minlength=len(hmm.emissions)) > 0
    emissions = _Mixture(hmm.emissions, occurring, 0, progress)
    transitions = _Mixture(hmm.transitions, np.ones(len(hmm.transitions), np.bool_), 1, progress)
    before = np.inf
    while True:
        loss, emitted, followed = _expectations(hmm, batch, known, tags, progress, True)
        yield hmm, loss
        if converged(before, loss):
            return
        before = loss
        hmm = replace(
            hmm, emissions=emissions.maximised(emitted), transitions=transitions.maximised(followed)
        )


class _Mixture:
    """Distributions along `axis` of a table. Only the rows that `may_change` have a free part."""

    def __init__(self, logs: Floats, may_change: Flags, axis: int, progress: Progress) -> None:
        self._axis, self._progress = axis, progress
        self._free, self._fixed = np.empty(logs.shape), np.empty(logs.shape)
        for part in blocks(logs, progress):
            whole = np.exp(logs[part])
            self._free[part] = whole * may_change[part, None] * (1 - _FIXED_SHARE)
            self._fixed[part] = whole - self._free[part]

    def maximised(self, counts: Floats) -> Floats:
        """The new logs, which overwrite `counts`.

        The free part's mass is shared out by the counts that this part is responsible for.
        """
        free, fixed = self._free, self._fixed
        for part in blocks(free, self._progress):
            counts[part] *= free[part] / np.maximum(free[part] + fixed[part], 1e-300)
        total, mass = (
            np.broadcast_to(table.sum(self._axis, keepdims=True), free.shape)
            for table in (counts, free)
        )
        for part in blocks(free, self._progress):
            shared = counts[part] / np.maximum(total[part], 1e-200) * mass[part]
            np.copyto(free[part], shared, where=total[part] > 1e-200)
            with np.errstate(divide="ignore"):
                counts[part] = np.log(fixed[part] + free[part])
        return counts
