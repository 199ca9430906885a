"""Making the percentages honest, as `loglinear.calibration` does: one factor for all weights."""

from collections import deque

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import runs
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.kernels.analyses import ANY, BundleWeights
from workbench.tagging.morphology.adagrad import adagrad
from workbench.tagging.morphology.analyses import part_of
from workbench.tagging.morphology.examples import BundleExamples
from workbench.tagging.morphology.lattice import CandidateLattice, choose

_FACTORS = (0.35, 0.5, 0.65, 0.85, 1.1)
_MOST_TOKENS = 6_000
_USUAL_ERRORS = 50
"""The usual factor counts for as much as this many errors on the unseen sentences."""
_RUN_TOKENS = 250


def usual_factor(settings: ResolvedSettings) -> float:
    """A margin inflates the weights."""
    return 1 / (1 + 0.14 * settings.margin) if settings.calibrate else 1.0


def calibrated_factor(
    examples: BundleExamples, settings: ResolvedSettings, progress: Progress
) -> float:
    """The factor at which a second model's confidence on unseen sentences is its accuracy."""
    order = np.random.default_rng(settings.seed).permutation(len(examples.offsets) - 1)
    ends, usual = np.cumsum(np.diff(examples.offsets)[order]), usual_factor(settings)
    cut = int(np.searchsorted(ends, min(ends[-1], _MOST_TOKENS) // 4, "right"))
    seen = order[cut : np.searchsorted(ends, _MOST_TOKENS, "right")]
    if not (settings.calibrate and cut and len(seen)):
        return usual
    weights, _ = deque(adagrad(examples, seen, settings, progress), maxlen=1)[0]
    excess, errors = _overconfidence(examples, examples.split(weights), order[:cut], progress)
    found = float(np.interp(0, np.maximum.accumulate(excess), _FACTORS))
    return (errors * found + _USUAL_ERRORS * usual) / (errors + _USUAL_ERRORS)


def _overconfidence(
    examples: BundleExamples, weights: BundleWeights, sentences: Ints, progress: Progress
) -> tuple[Floats, int]:
    """At each factor, the confidence summed less the number right. Also the number of errors."""
    table, (tokens, offsets) = examples.analyses.table, examples.tokens_of(sentences)
    excess, errors = np.zeros(len(_FACTORS)), 0
    for first, last in runs(offsets, _RUN_TOKENS):
        progress.check()
        run = tokens[offsets[first] : offsets[last]]
        gold = part_of(examples.gold, run)
        given = gold._replace(bundle=np.full_like(gold.bundle, ANY))
        chosen = choose(table, weights, examples.observe(run), given)
        local = offsets[first : last + 1] - offsets[first]
        lattice = CandidateLattice.of(chosen, local, table.parts, weights.links)
        best, scored = lattice.best()[0], gold.bundle != ANY
        right = int((table.bundle[best] == gold.bundle).sum())
        errors += int(scored.sum()) - right
        for k, factor in enumerate(_FACTORS):
            sure = lattice.share(lattice.scaled(factor).marginals(), table.bundle, best)
            excess[k] += sure[scored].sum() - right
    return excess, errors
