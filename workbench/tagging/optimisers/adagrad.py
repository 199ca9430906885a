"""AdaGrad with dropout, averaged over its later passes."""

from collections.abc import Iterator

import numpy as np

from workbench.tagging.arrays import Floats
from workbench.tagging.defaults import Filled
from workbench.tagging.kernels.adagrad import Descent, descend
from workbench.tagging.objective import Objective

RATE = 0.2
CHAIN_RATE = 0.1
START = 2.0
BEAM = 1e-4
NEGLIGIBLE = 0.01


def pace(slot):
    return 1.0


def hide(slot):
    return 1.0


def adagrad(objective: Objective, start: Floats, filled: Filled) -> Iterator[tuple[Floats, float]]:
    random = np.random.default_rng(filled.seed)
    weights, squares = start.astype(np.float32), np.full(objective.size, START, np.float32)
    (rows, tables), (row_squares, table_squares) = map(objective.split, (weights, squares))
    none = rows.dense[:0]
    descent = Descent(
        rows,
        row_squares,
        tables[0] if tables else none,
        table_squares[0] if tables else none,
        np.array([RATE * pace(slot) for slot in objective.index.extractor.slots]),
        CHAIN_RATE,
        np.array([filled.dropout * 65_536 * hide(s) for s in objective.index.extractor.slots], np.int32),
        1.0,
        BEAM,
        NEGLIGIBLE,
    )
    average = weights.copy()
    for number in range(1, filled.iterations + 1):
        lattice, loss = objective.lattice(weights), 0.0
        bench, seed = objective.bench(lattice), int(random.integers(2**31))
        for run in objective.in_runs(random.permutation(objective.sentences), lattice):
            loss += descend(descent, lattice.chain, objective.examples, run, seed, bench)
        if objective.l2:
            weights /= 1 + RATE * objective.l2 / np.sqrt(squares)
        average += (weights - average) * (3 / (number + 2))
        yield average, loss + objective.penalty(weights)
