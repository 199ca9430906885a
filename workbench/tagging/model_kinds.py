"""Which code trains the model of each kind of layer, and which class reads its files.

They are named and not imported, so that each is loaded only when it is used.
"""

from typing import NamedTuple

from workbench.corpus.kinds import LayerKind
from workbench.tagging.settings import Settings


class ModelKind(NamedTuple):
    trainer: str
    """A function from a `TrainingRun` to a `Model`, as `module:name`."""
    model: str
    """The subclass of `Model`."""
    title: str | None = None
    """What users call it, where the settings offer no choice of model."""
    reads_vectors: bool = True
    """Whether it reads an encoder itself, and not only through the layers that it uses."""


_SEQUENCE = ModelKind(
    "workbench.tagging.sequence_training:train_sequence_model",
    "workbench.tagging.sequence_model:SequenceModel",
)

MODEL_KINDS = {
    "token": _SEQUENCE,
    "span": ModelKind(
        "workbench.tagging.nesting.training:train_span_model",
        "workbench.tagging.nesting.model:NestedModel",
    ),
    "features": ModelKind(
        "workbench.tagging.morphology.training:train_features_model",
        "workbench.tagging.morphology.model:FeaturesModel",
        "Features model",
    ),
    "text": ModelKind(
        "workbench.tagging.rewriting.training:train_text_model",
        "workbench.tagging.rewriting.model:TextModel",
        "Text model",
        reads_vectors=False,
    ),
}
"""By `LayerKind.name`."""


def model_title(kind: LayerKind, settings: Settings) -> str:
    """A short title for a layer's model, such as `Trigram MEMM` or `Features model`."""
    return MODEL_KINDS[kind.name].title or settings.describe()
