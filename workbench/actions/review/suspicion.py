"""How strongly a gold value is suspected, from 0 to 1."""

import numpy as np
from numpy.typing import NDArray

from workbench.store.database import Ids

MODEL_VOTES = 2
"""The model counts as much as this many tokens that ought to agree."""
LEAST_SCORE = 0.1
_RARE_WORD_DISCOUNT = 0.4  # on a word that occurs once, where the model is the likelier to be wrong

_Floats = NDArray[np.float64]


def suspicion(gold: _Floats, other: _Floats, occurrences: Ids) -> _Floats:
    """From the probabilities of the gold tag and its rival, and how often the word occurs.

    The ratio alone would rank the model's wild guesses first, and the difference alone couldn't
    tell an unlikely gold tag from an absurd one.
    """
    ratio = gold / np.maximum(np.maximum(other, gold), 1e-12)
    trust = 1 - _RARE_WORD_DISCOUNT / occurrences
    return np.asarray(trust * np.sqrt(other) * (1 - ratio**0.3), np.float64)


def times(number: int) -> str:
    return {0: "never", 1: "once"}.get(number, f"{number:,} times")
