"""A sentence's paths through the lattice, from the best down."""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.inference.lattice import Lattice
from workbench.tagging.kernels.trellis import Trellis


def best_paths(
    lattice: Lattice, scores: Floats, trellis: Trellis, most: int
) -> Iterator[tuple[Ints, float]]:
    """Paths from the best down, out of Viterbi's whole trellis.

    Any path leaves a better one at some token, coming from the end, and from there follows the
    backpointers. Each path that is yielded queues the ways of leaving it, by what they lose.
    """
    chain, length, base = lattice.chain, len(scores), lattice.tags + 1

    def arrivals(i: int, successor: int) -> tuple[Ints, Floats]:
        """The best few histories before token i that lead to `successor`, with their scores."""
        entries = slice(trellis.first[i], trellis.first[i + 1])
        histories, values = trellis.history[entries], trellis.forward[entries]
        row, tag = divmod(successor, base) if i < length else (0, lattice.tags)
        values = values + chain.scores[histories, tag]
        if i < length:
            values += scores[i, chain.context[histories], tag]
            values[chain.row[histories] != row] = -np.inf
        order = np.argsort(-values, kind="stable")[:most]
        order = order[values[order] > -np.inf]
        return histories[order], values[order]

    serial = count()
    queue = [
        (-float(value), next(serial), length, int(history), np.zeros(length, np.int32))
        for history, value in zip(*arrivals(length, 0), strict=True)
    ]
    while queue:
        cost, _, start, history, parent = heapq.heappop(queue)
        path = parent.copy()
        for i in range(start, 0, -1):
            path[i - 1] = history % base
            histories, values = arrivals(i - 1, history)
            for other, value in zip(histories[1:].tolist(), values[1:].tolist(), strict=True):
                heapq.heappush(queue, (cost + values[0] - value, next(serial), i - 1, other, path))
            history = int(histories[0])
        yield path, -cost
