"""Preparing an encoder's vectors as features: each dimension gets mean 0 and variance 1."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import runs
from workbench.tagging.container import Container
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.lanes import LANES
from workbench.tagging.kernels.vector_scores import STEPS, standardise

ENCODER_TERM = "meaning in context (encoder)"
"""What explanations call the vectors' share of a score."""

_SAMPLE_TOKENS = 4_000
_USUAL_VARIANCE_TOKENS = 10
"""The median variance counts as this many tokens, since a few say little of a dimension's own."""
_TOKENS_AT_ONCE = 4_000


@dataclass(frozen=True, eq=False)
class Standardiser:
    """The mean and the spread of an encoder's vectors over the training sentences."""

    encoder: EncoderId
    centre: Floats
    scale: Floats
    """`STEPS` over each dimension's standard deviation."""

    @classmethod
    def of(cls, inputs: Inputs) -> "Standardiser | None":
        """`None` if the inputs have no vectors."""
        if inputs.vectors is None or inputs.encoder is None:
            return None
        stride = 1 + int(inputs.offsets()[-1]) // _SAMPLE_TOKENS
        rows = inputs.vectors_of(inputs.encoder)
        sample = np.concatenate([v[k % stride :: stride] for k, v in enumerate(rows)], dtype="f4")
        if not np.isfinite(sample).all():
            raise WorkbenchError(
                f"Some vectors of {inputs.encoder.name} aren't numbers. Clear the cache of "
                "vectors, or choose another encoder."
            )
        variance, worth = sample.var(axis=0), _USUAL_VARIANCE_TOKENS
        variance = (len(sample) * variance + worth * np.median(variance)) / (len(sample) + worth)
        scale = STEPS / np.sqrt(variance + 1e-8)
        return cls(inputs.encoder, sample.mean(axis=0), scale.astype(np.float32))

    @property
    def width(self) -> int:
        """The dimensions, padded for the kernels."""
        return -(-len(self.centre) // LANES) * LANES

    def vectors(self, inputs: Inputs, progress: Progress | None = None) -> Ints:
        """[tokens, width] The inputs' vectors as `kernels.vector_scores` takes them."""
        rows: Sequence[Floats] = inputs.vectors_of(self.encoder)
        offsets = inputs.offsets()
        vectors = np.zeros((offsets[-1], self.width), np.int8)
        for first, last in runs(offsets, _TOKENS_AT_ONCE) if len(vectors) else ():
            if progress is not None:
                progress.check()
            halves = np.ascontiguousarray(np.concatenate(rows[first:last], dtype=np.float16))
            standardise(halves.view(np.uint16), self.centre, self.scale, vectors[offsets[first] :])
        return vectors

    def save(self, container: Container) -> None:
        container.arrays.update(vector_centre=self.centre, vector_scale=self.scale)

    @classmethod
    def load(cls, container: Container, encoder: EncoderId) -> "Standardiser":
        names, shape = ("vector_centre", "vector_scale"), (encoder.dimensions,)
        return cls(encoder, *(container.scores(name, np.float32, shape) for name in names))
