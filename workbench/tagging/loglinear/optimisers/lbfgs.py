"""Limited-memory BFGS.

scipy's holds the GIL for tenths of a second at this many weights, which would freeze the window.
Here every long operation is one of numpy's, which release it.
"""

from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from workbench.tagging.arrays import Floats
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.loglinear.objective import Objective, inner
from workbench.tagging.loglinear.optimisers.line_search import Point, converged, line_search

_MEMORY = 6
_VECTOR_COUNT = 0.01
"""A dimension of the vectors curves the loss like a feature that this share of tokens have."""
_Change = tuple[Floats, Floats, float]
"""In the weights and in the gradient over one step, and their product."""


def lbfgs(
    objective: Objective, start: Floats, _: ResolvedSettings
) -> Iterator[tuple[Floats, float]]:
    point = Point(start, *objective.loss_and_gradient(start))
    changes: deque[_Change] = deque(maxlen=_MEMORY)
    # Smaller steps for frequent features even out the curvature, which saves most of the passes.
    typical = objective.known_tokens / (len(objective.tags.trained) + 1) ** objective.order
    dense = objective.known_tokens * _VECTOR_COUNT
    scales = 1 / np.sqrt(objective.per_weight(objective.counts, typical, dense) + 10)
    while found := line_search(objective, point, _direction(objective, point, changes, scales)):
        before, point = point, found[0]
        moved = (point.weights - before.weights).astype(np.float32)
        turned = (point.gradient - before.gradient).astype(np.float32)
        # With unknown tags the loss isn't convex, and a step may show no curvature to use.
        if (curvature := inner(moved, turned)) > 1e-30:
            changes.append((moved, turned, curvature))
        yield point.weights, point.loss
        if converged(before.loss, point.loss):
            return
    yield point.weights, point.loss


def _direction(
    objective: Objective, point: Point, changes: Sequence[_Change], scales: Floats
) -> Floats:
    """−H⁻¹ · gradient by the two-loop recursion, starting from a diagonal of `scales`."""
    direction, shares = -point.gradient.astype(np.float32), []
    for moved, turned, curvature in reversed(changes):
        objective.progress.check()
        shares.append(inner(moved, direction) / curvature)
        direction -= shares[-1] * turned
    direction *= scales
    if changes:
        _, turned, curvature = changes[-1]
        direction *= curvature / max(inner(turned * scales, turned), 1e-30)
    else:
        direction /= max(float(abs(direction).max(initial=0)), 1) * 10
    for (moved, turned, curvature), share in zip(changes, reversed(shares), strict=True):
        objective.progress.check()
        direction += (share - inner(turned, direction) / curvature) * moved
    return direction.astype(np.float64)
