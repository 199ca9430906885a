"""How far training relies on an encoder's vectors, judged from the gold.

In a language that the encoder never saw, its vectors say little, and a model that leans on them
fits their noise. The test is whether a token has the tag of its nearest neighbour among other words
in other sentences, beyond what chance would give (Cohen's kappa).
"""

import numpy as np

from workbench.tagging.arrays import Ints
from workbench.tagging.batch import Batch

_SAMPLE_TOKENS = 1_000
_KAPPAS = 0.45, 0.6
"""For parts of speech, it is under the first in an unseen language, and else over the second."""


def vector_trust(vectors: Ints, known: Ints, batch: Batch) -> float:
    """From 0 to 1. With too little gold to tell, it is 1."""
    tagged = np.flatnonzero(known >= 0)
    sample = tagged[:: -(-len(tagged) // _SAMPLE_TOKENS)]
    tags, words = known[sample], batch.numbers[sample]
    sentences = np.searchsorted(batch.offsets, sample, "right")
    allowed = (words[:, None] != words) & (sentences[:, None] != sentences)
    agreeing = allowed & (tags[:, None] == tags)
    judged = np.flatnonzero(agreeing.any(axis=1))
    if not len(judged) or (chance := agreeing[judged].sum() / allowed[judged].sum()) == 1:
        return 1.0
    # The products are small whole numbers, so they are the same in any order of summing.
    rows = vectors[sample].astype(np.float32)
    similarity = rows[judged] @ rows.T / (np.linalg.norm(rows, axis=1) + 1)
    nearest = np.where(allowed[judged], similarity, -np.inf).argmax(axis=1)
    kappa = (agreeing[judged, nearest].mean() - chance) / (1 - chance)
    return float(np.interp(kappa, _KAPPAS, (0, 1)))
