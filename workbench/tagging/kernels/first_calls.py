"""The processes of `ahead`: each calls some kernels with no data, which puts them in the cache.

The arrays have the types that the default model gives them, and a test checks that they still do.
A real training would reach the kernels only one after another.
"""

import gc
import os
import sys
from typing import Any

import numpy as np
from numpy import float32, float64, int32, int64

from workbench.tagging.kernels import features
from workbench.tagging.kernels.adagrad import AdaGradState, adagrad_steps
from workbench.tagging.kernels.ahead import stamp
from workbench.tagging.kernels.forward_backward import EXACT, Counts, forward_backward
from workbench.tagging.kernels.gradient import Examples, Scratch
from workbench.tagging.kernels.token_scores import Observed, TokenWeights, seen_columns
from workbench.tagging.kernels.trellis import Chain, Trellis
from workbench.tagging.kernels.viterbi import viterbi


def _empty(kind: type) -> list[Any]:
    """By their number of dimensions."""
    return [np.zeros((0,) * dimensions, kind) for dimensions in range(4)]


_F32, _F64, _I32, _I64, _FLAGS = map(_empty, (float32, float64, int32, int64, bool))
_CHAIN = Chain(_F64[2], _F64[2], _I32[1], _I32[1], _I32[1], _I32[1], _FLAGS[1], False)
_COUNTS = Counts(_F64[3], _F64[2], _FLAGS[1])
_TRELLIS = Trellis(
    first=_I64[1],
    history=_I32[1],
    forward=_F64[1],
    backward=_F64[1],
    share=_F64[1],
    scale=_F64[1],
    factors=_F64[3],
    table=_F64[2],
    rows=_I32[1],
    used=_FLAGS[1],
    cancelled=_FLAGS[1],
)


def training() -> None:
    rows = TokenWeights(_F32[2], _F32[1], _I64[1], _I32[1], 0, 0)
    state = AdaGradState(
        rows, rows, _F32[2], _F32[2], _F64[1], 0.0, 0.0, _I64[1], 0.0, _I64[1], 0.0, EXACT, 0.0
    )
    examples = Examples(Observed(_I32[2]), _I32[1], _I64[1], 0, _F64[2])
    scratch = Scratch(_TRELLIS, _COUNTS, _F64[3], _I32[1], _I32[2], _I32[2], _F64[1], _I64[1])
    adagrad_steps(state, _CHAIN, examples, _I64[1], 0, scratch)


def tagging() -> None:
    # This comes first, because `training` then finds `forward` and `backward` in the cache.
    forward_backward(_CHAIN, _F64[3], _I32[1], _I64[1], _TRELLIS, _COUNTS, _F64[1])
    viterbi(_CHAIN, _F64[3], _I32[1], _I64[1], 0.0, False, _TRELLIS, _I32[1], _F64[1])
    features.hash_words(_I32[1], _I64[1], _I32[2], _I64[2])
    features.example_keys(_I64[2], _I32[2], _I32[2], _I64[1])
    features.batch_keys(_I64[2], _I32[2], _I64[1], _I64[1], _I32[2], _I64[1], _I64[1])
    features.look_up(_I64[1], _I64[1], 0, 0, False, _I32[1])
    features.lay_out(_I32[2], _I64[1], _I64[1], _I32[2], _I64[1], _I32[2], _I32[2], _I32[2])
    seen_columns(_I32[2], _I32[1], _I32[1], 0, _I64[1], _I32[1], _I32[1])


if __name__ == "__main__":
    gc.disable()
    # numba would import it, which is slow, only to see whether it can compile matrix products.
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]
    {"training": training, "tagging": tagging}[sys.argv[1]]()
    stamp(sys.argv[1]).touch()
    os._exit(0)  # The window is waiting, and freeing numba's objects takes a while.
