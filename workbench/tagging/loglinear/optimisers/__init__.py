"""The optimisers. Each takes an objective, starting weights and the settings, and yields the
weights and the loss after every pass until it has converged. The caller limits the passes.

What is yielded may be changed by the next pass.
"""

from collections.abc import Callable, Iterator

from workbench.tagging.arrays import Floats
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.optimisers.adagrad import adagrad
from workbench.tagging.loglinear.optimisers.gradient_ascent import gradient_ascent
from workbench.tagging.loglinear.optimisers.iterative_scaling import iterative_scaling
from workbench.tagging.loglinear.optimisers.lbfgs import lbfgs

Optimiser = Callable[[Objective, Floats, ResolvedSettings], Iterator[tuple[Floats, float]]]

OPTIMISERS: dict[str, Optimiser] = {
    "adagrad": adagrad,
    "lbfgs": lbfgs,
    "gradient": gradient_ascent,
    "gis": iterative_scaling,
}
