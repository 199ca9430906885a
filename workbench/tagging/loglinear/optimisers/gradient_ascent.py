"""Plain gradient ascent on the log likelihood, with a line search for the size of each step."""

from collections.abc import Iterator

from workbench.tagging.arrays import Floats
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.optimisers.line_search import Point, converged, line_search


def gradient_ascent(
    objective: Objective, start: Floats, _: ResolvedSettings
) -> Iterator[tuple[Floats, float]]:
    point, step = Point(start, *objective.loss_and_gradient(start)), 1 / objective.known_tokens
    while found := line_search(objective, point, -point.gradient, 1.5 * step):
        before, (point, step) = point.loss, found
        yield point.weights, point.loss
        if converged(before, point.loss):
            return
    yield point.weights, point.loss
