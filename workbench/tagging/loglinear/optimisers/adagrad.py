"""AdaGrad, a sentence at a time, with the weights averaged over the later passes."""

from collections.abc import Iterator

import numpy as np

from workbench.tagging.arrays import Floats
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.features.enclosing import ENCLOSING
from workbench.tagging.features.slots import Slot
from workbench.tagging.kernels.adagrad import AdaGradState, adagrad_steps
from workbench.tagging.kernels.forward_backward import EXACT, Beam
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.optimisers.line_search import converged

_RATES = (0.14, 0.06), (0.2, 0.1), (0.06, 0.15)
"""Of the features, the transitions and the vectors: with no trust in vectors, and with full trust.

Beside good vectors, quick features would fit the gold first, and they generalise less well.
"""
_SPAN_RATE = 0.1
"""Of the features, with costs by span. Quicker ones learn the words of long spans by heart."""
_LAYER_RATE = 1.0
_LAYER_DROPOUT = 0.4
_FIRST_SQUARE = 0.1
"""Where the sums of squared gradients start, so that a small first gradient is a small step."""

# These save half of the time, and nearly all of it with a large tagset. They would shift a
# penalised optimum, so a penalty turns them off.
_BEAM = 1e-3
_BEAM_CELLS = 5_000
_NEGLIGIBLE = 0.03


def adagrad(
    objective: Objective, start: Floats, settings: ResolvedSettings
) -> Iterator[tuple[Floats, float]]:
    random, slots = np.random.default_rng(settings.seed), objective.index.extractor.slots
    weights, squares = start.astype(np.float32), np.full(objective.size, _FIRST_SQUARE, np.float32)
    (rows, tables), (row_squares, table_squares) = map(objective.split, (weights, squares))
    read = [field.layer for field in objective.index.extractor.fields]
    layers = [0, *(0 if layer in ENCLOSING else 1 + read.index(layer) for layer in read)]
    layers += [0] * len(objective.index.extractor.lists)  # A list is never hidden.
    trust = objective.vector_trust
    rate, chain_rate, vector_rate = (low + trust * (high - low) for low, high in _RATES)
    if settings.margin_by_span:
        rate = min(rate, _SPAN_RATE)
    state = AdaGradState(
        rows=rows,
        squares=row_squares,
        chain=tables[0] if tables else rows.dense[:0],
        chain_squares=table_squares[0] if tables else rows.dense[:0],
        rates=np.array([rate * relative_rate(slot) for slot in slots]),
        chain_rate=chain_rate,
        vector_rate=vector_rate,
        droppable=np.flatnonzero([slot.first.kind == "class" for slot in slots]),
        dropout=settings.dropout,
        layers=np.array([layers[slot.column] for slot in slots]),
        layer_dropout=_LAYER_DROPOUT,
        beam=EXACT if objective.l2 else Beam(_BEAM, max(8, _BEAM_CELLS // rows.tags)),
        negligible=0.0 if objective.l2 else _NEGLIGIBLE,
    )
    average, before = weights.copy(), np.inf
    for number in range(1, settings.iterations + 1):
        lattice, loss = objective.lattice(tables), 0.0
        scratch, seed = objective.scratch(lattice), int(random.integers(2**31))
        for run in objective.in_runs(random.permutation(objective.sentences), lattice):
            loss += adagrad_steps(state, lattice.chain, objective.examples, run, seed, scratch)
        if objective.l2:
            # The penalty is one more term of the sum, and takes its own step once a pass.
            rates = state.rates[objective.index.examples[:, 0]]
            for_vectors = vector_rate * objective.vector_penalty
            shrinking = objective.l2 * objective.per_weight(rates, chain_rate, for_vectors)
            weights /= 1 + shrinking / np.sqrt(squares)
            loss += objective.penalty(weights)
        share = 3 / (number + 2)
        average *= (1 - share) / share
        average += weights
        average *= share
        yield average, loss
        if converged(before, loss):
            return
        before = loss


def relative_rate(slot: Slot) -> float:
    """A word's own spelling is trusted sooner than its classes or its distant neighbours."""
    kind = slot.first.kind
    if slot.column and kind != "listed":
        return _LAYER_RATE
    if kind == "class":
        return 0.6
    if slot.second is not None:
        return 1.0 if kind == "shape" else 1.4
    if kind == "listed":
        return 1.0 if slot.offset else 2.0
    if slot.offset:
        return 1.0 if abs(slot.offset) == 1 and not slot.first.number else 0.7
    if kind.endswith(("prefix", "suffix")):
        return 1.3 if kind.endswith("prefix") else 1.7
    return 2.0 if kind in ("word", "lower", "word_list", "pattern") else 1.0
