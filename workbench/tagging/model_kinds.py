"""Which code trains the model of each kind of layer, and which class reads its files.

They are named and not imported, so that each is loaded only when it is used.
"""

from typing import NamedTuple


class ModelKind(NamedTuple):
    trainer: str
    """A function from a `TrainingRun` to a `Model`, as `module:name`."""
    model: str
    """The subclass of `Model`."""


_SEQUENCE = ModelKind(
    "workbench.tagging.sequence_training:train_sequence_model",
    "workbench.tagging.sequence_model:SequenceModel",
)

MODEL_KINDS = {
    "token": _SEQUENCE,
    "span": _SEQUENCE,
    "text": ModelKind(
        "workbench.tagging.rewriting.training:train_text_model",
        "workbench.tagging.rewriting.model:TextModel",
    ),
}
"""By `LayerKind.name`."""
