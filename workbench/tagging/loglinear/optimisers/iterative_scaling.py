"""Generalised iterative scaling, for the MEMM.

With at most C features active at once, each weight moves by the δ that solves

    expected · exp(C δ) + l2 · (w + δ) = observed

which is log(observed / expected) / C when there is no penalty. No step can raise the loss. Where
tags are unknown the observed counts are themselves expectations, which makes this a form of EM.
"""

from collections.abc import Iterator

import numpy as np

from workbench.tagging.arrays import Floats, blocks
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.optimisers.line_search import converged


def iterative_scaling(
    objective: Objective, start: Floats, _: ResolvedSettings
) -> Iterator[tuple[Floats, float]]:
    examples, l2, weights = objective.examples, objective.l2, start.copy()
    active = max(1, int((examples.observed.features >= 0).sum(axis=1).max()) + objective.order)
    loss, expected = objective.expected_counts(weights, observed=0.0)
    loss, observed = loss + objective.penalty(weights), None
    while True:
        if observed is None or objective.known_tokens < len(examples.known):
            observed = expected - objective.expected_counts(weights, observed=1.0)[1]
        for part in blocks(weights, objective.progress):
            step = np.zeros_like(weights[part])
            for _newton in range(4):
                grown = expected[part] * np.exp(active * step)
                excess = grown + l2 * (weights[part] + step) - observed[part]
                step -= np.clip(excess / (active * grown + l2 + 1e-12), -1 / active, 1 / active)
            weights[part] += step
        before, (loss, expected) = loss, objective.expected_counts(weights, observed=0.0)
        loss += objective.penalty(weights)
        yield weights, loss
        if converged(before, loss):
            return
