"""How far to go in a direction, and when to stop going."""

from typing import NamedTuple

from workbench.tagging.arrays import Floats
from workbench.tagging.loglinear.objective import Objective, inner

_TOLERANCE = 1e-9


class Point(NamedTuple):
    weights: Floats
    loss: float
    gradient: Floats


def line_search(
    objective: Objective, start: Point, direction: Floats, step: float = 1.0
) -> tuple[Point, float] | None:
    """The first of step, step / 2, … that lowers the loss enough (Armijo's rule), if any does."""
    slope = inner(start.gradient, direction)
    for _ in range(40 if slope < 0 else 0):
        weights = direction * step
        weights += start.weights
        point = Point(weights, *objective.loss_and_gradient(weights))
        if point.loss <= start.loss + 1e-4 * step * slope:
            return point, step
        step /= 2
    return None


def converged(before: float, after: float) -> bool:
    return abs(before - after) <= _TOLERANCE * max(abs(after), 1)
