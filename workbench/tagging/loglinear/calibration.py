"""Making the percentages honest: one factor for all the weights, found on unseen sentences.

A second model is trained in the same way on part of the sentences. The factor is the one at which
its mean confidence on the others equals its accuracy there. It changes no tag of a CRF. Few
sentences say little, so the factor is drawn towards the one that is usual for the settings.
"""

from collections import deque
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints, starts_of
from workbench.tagging.batch import runs
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.kernels.token_scores import Observed, score_tokens
from workbench.tagging.kernels.trellis import FREE
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.optimisers import OPTIMISERS

_FACTORS = (0.35, 0.5, 0.65, 0.85, 1.1)
_USUAL_MISS_COST = 2.0
_MOST_TOKENS = 50_000
_MOST_UNSEEN = 8_000
_MOST_TRANSITIONS = 1_000_000_000


@dataclass(frozen=True, slots=True)
class Calibration:
    """The factor that suits the unseen sentences, and the errors there that it rests on."""

    found: float = 1.0
    errors: float = 0.0

    def rough_factor(self, settings: ResolvedSettings) -> float:
        """For all that can change a tag: which weights are negligible, and a MEMM's scale."""
        return self._drawn_to(1 / (1 + 0.25 * settings.margin), 20)

    def crf_factor(self, settings: ResolvedSettings, kind: LayerKind) -> float:
        """For a CRF's percentages. A margin and a cost of missed spans both inflate weights."""
        miss_cost = _USUAL_MISS_COST if settings.miss_cost is None else settings.miss_cost
        miss_cost = miss_cost if kind.outside else 0
        return self._drawn_to(1 / (1 + 0.14 * settings.margin + 0.25 * miss_cost), 50)

    def _drawn_to(self, usual: float, worth: int) -> float:
        """The usual factor counts for as much as `worth` errors."""
        return (self.errors * self.found + worth * usual) / (self.errors + worth)


def calibrate(objective: Objective, settings: ResolvedSettings, progress: Progress) -> Calibration:
    order = np.random.default_rng(settings.seed).permutation(objective.sentences)
    ends = np.cumsum(np.diff(objective.examples.offsets)[order])
    # With very many tags a token is slow to score, so fewer are looked at.
    affordable = _MOST_TRANSITIONS // (len(objective.tags.trained) + 1) ** (objective.order + 1)
    cut = int(np.searchsorted(ends, min(ends[-1] // 5, _MOST_UNSEEN, affordable), "right"))
    seen = order[cut : np.searchsorted(ends, _MOST_TOKENS, "right")]
    if not cut or not len(seen):
        return Calibration()
    part = replace(objective, sentences=seen, progress=progress)
    passes = OPTIMISERS[settings.optimizer](part, np.zeros(part.size), settings)
    weights, _ = deque(islice(passes, settings.iterations), maxlen=1)[0]
    excess, errors = _overconfidence(part, weights, order[:cut])
    return Calibration(float(np.interp(0, np.maximum.accumulate(excess), _FACTORS)), errors)


def _overconfidence(objective: Objective, weights: Floats, sentences: Ints) -> tuple[Floats, float]:
    """At each factor, the confidence summed less the number right. Also the number of errors."""
    examples = objective.examples
    tokens = np.concatenate([np.arange(*examples.offsets[s : s + 2]) for s in sentences])
    offsets = starts_of(np.diff(examples.offsets)[sentences])
    rows, tables = objective.split(weights)
    lists = np.empty((2, objective.slots + 1), np.int32)
    excess, errors = np.zeros(len(_FACTORS)), 0
    for k, factor in enumerate(_FACTORS):
        lattice = objective.lattice([table * factor for table in tables])
        for first, last in runs(offsets, lattice.tokens_at_once()):
            objective.progress.check()
            some = tokens[offsets[first] : offsets[last]]
            scores, known = lattice.token_array(len(some)), examples.known[some]
            score_tokens(
                rows, Observed(*(array[some] for array in examples.observed)), lists, scores
            )
            free, local = np.full_like(known, FREE), offsets[first : last + 1] - offsets[first]
            counts, _ = lattice.forward_backward(
                scores * factor, free, local, progress=objective.progress
            )
            marginals, known = counts.tokens.sum(axis=1)[known >= 0], known[known >= 0]
            right = int((marginals.argmax(axis=1) == known).sum())
            excess[k] += marginals.max(axis=1).sum() - right
            errors += len(known) - right
    return excess, errors / len(_FACTORS)
