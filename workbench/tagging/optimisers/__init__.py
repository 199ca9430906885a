"""The optimisers. Each takes an objective, starting weights and the settings, and yields the
weights and the loss after every pass until it has converged. The caller limits the passes.

What is yielded may be changed by the next pass.
"""

from collections.abc import Callable, Iterator

from workbench.tagging.arrays import Floats
from workbench.tagging.defaults import Filled
from workbench.tagging.objective import Objective
from workbench.tagging.optimisers.adagrad import adagrad
from workbench.tagging.optimisers.gradient_ascent import gradient_ascent
from workbench.tagging.optimisers.iterative_scaling import iterative_scaling
from workbench.tagging.optimisers.lbfgs import lbfgs

Optimiser = Callable[[Objective, Floats, Filled], Iterator[tuple[Floats, float]]]

OPTIMISERS: dict[str, Optimiser] = {
    "adagrad": adagrad,
    "lbfgs": lbfgs,
    "gradient": gradient_ascent,
    "gis": iterative_scaling,
}
