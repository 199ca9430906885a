"""Making the percentages honest, on tokens that a second model wasn't trained on.

Two numbers are fitted, by likelihood: a factor for all the weights, and a shift for the score of
"none of the candidates". Few tokens say little, so both are drawn towards no change.
"""

from typing import NamedTuple

import numpy as np

from workbench.tagging.arrays import Floats, Ints

_FACTORS = np.geomspace(0.5, 2, 15)
_SHIFTS = np.linspace(-2, 2, 17)
_FACTOR_PRIOR, _SHIFT_PRIOR = 8.0, 1.0
"""The penalties on the square of the factor's log, and on the square of the shift."""


class TextCalibration(NamedTuple):
    factor: float = 1.0
    shift: float = 0.0


def calibration_for(logs: Floats, starts: Ints, gold: Ints) -> TextCalibration:
    """From the candidates' log probabilities, end to end, and each token's right one."""
    firsts = starts[:-1]
    losses = np.empty((len(_FACTORS), len(_SHIFTS)))
    for row, factor in zip(losses, _FACTORS, strict=True):
        powers = np.exp(factor * logs)
        other = powers[firsts]
        powers[firsts] = 0
        sums = np.add.reduceat(powers, firsts) + np.exp(_SHIFTS)[:, None] * other
        right = factor * logs[firsts + gold].sum() + _SHIFTS * (gold == 0).sum()
        row[:] = np.log(sums).sum(axis=1) - right
    losses += _FACTOR_PRIOR * np.log(_FACTORS)[:, None] ** 2 + _SHIFT_PRIOR * _SHIFTS**2
    best = np.unravel_index(losses.argmin(), losses.shape)
    return TextCalibration(float(_FACTORS[best[0]]), float(_SHIFTS[best[1]]))
