"""The shape of a BERT, RoBERTa or XLM-R model, as its `config.json` gives it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import read_text
from workbench.tagging.encoder.identity import MAX_DIMENSIONS, EncoderUnavailable

CONFIG = "config.json"

# CamemBERT is RoBERTa under another name.
_MODEL_TYPES = ("bert", "roberta", "xlm-roberta", "camembert")
_ACTIVATIONS = {
    "gelu": "Gelu",
    "gelu_new": "FastGelu",
    "gelu_fast": "FastGelu",
    "gelu_pytorch_tanh": "FastGelu",
    "relu": "Relu",
}
# Attention costs the square of the length, and few models were trained on more.
_LONGEST_INPUT = 512
_SHORTEST_INPUT = 8


@dataclass(frozen=True, slots=True)
class Architecture:
    layers: int
    dimensions: int
    heads: int
    inner_dimensions: int
    """The width of each layer's feed-forward network."""
    activation: str
    """The name of an onnxruntime operator."""
    epsilon: float
    """What LayerNorm adds to the variance."""
    first_position: int
    """0 for BERT. RoBERTa's positions start after the id of its padding token."""
    longest_input: int
    """In subwords, with the two that mark the start and the end."""

    def multiplications(self, layers: int) -> int:
        """For one subword to pass through so many layers."""
        return layers * self.dimensions * (4 * self.dimensions + 2 * self.inner_dimensions)


def read_architecture(folder: Path, name: str) -> Architecture:
    """Refuses a model that can't be run exactly as it was trained. `name` is for messages."""
    config = read_json(folder / CONFIG)

    def refusal(reason: str) -> EncoderUnavailable:
        return EncoderUnavailable(
            f"{name} can't be used as an encoder: {reason}. Choose a BERT, RoBERTa or XLM-R model."
        )

    def size(key: str, most: int, least: int = 1, default: int | None = None) -> int:
        value = default if config.get(key) is None else config[key]
        if type(value) is not int or not least <= value <= most:
            raise refusal(f"its {key} is {value!r:.40}, and must be from {least} to {most:,}")
        return value

    # The oldest BERT files don't give a type.
    model_type = config.get("model_type", "bert" if "type_vocab_size" in config else None)
    if model_type not in _MODEL_TYPES:
        raise refusal(f"its model_type is {model_type!r:.40}")
    if config.get("auto_map"):
        raise refusal("it needs code of its own, and no code from a model is ever run")
    if (positions := config.get("position_embedding_type") or "absolute") != "absolute":
        raise refusal(f"its position_embedding_type is {positions!r:.40}")
    if config.get("is_decoder"):
        raise refusal("it is a decoder")
    if (activation := str(config.get("hidden_act", "gelu"))) not in _ACTIVATIONS:
        raise refusal(f"its hidden_act is {activation!r:.40}")
    epsilon = config.get("layer_norm_eps", 1e-12)
    if type(epsilon) is not float or not 0 < epsilon < 1:
        raise refusal(f"its layer_norm_eps is {epsilon!r:.40}")
    dimensions = size("hidden_size", MAX_DIMENSIONS)
    heads = size("num_attention_heads", dimensions)
    if dimensions % heads:
        raise refusal(f"its {dimensions} dimensions can't be shared among {heads} heads")
    first = 0 if model_type == "bert" else size("pad_token_id", 2**20, 0, default=1) + 1
    positions = size("max_position_embeddings", 2**20, first + _SHORTEST_INPUT, default=512)
    return Architecture(
        layers=size("num_hidden_layers", 96),
        dimensions=dimensions,
        heads=heads,
        inner_dimensions=size("intermediate_size", 8 * MAX_DIMENSIONS),
        activation=_ACTIVATIONS[activation],
        epsilon=epsilon,
        first_position=first,
        longest_input=min(positions - first, _LONGEST_INPUT),
    )


def read_json(path: Path) -> dict[str, Any]:
    """One of a model's small files of settings."""
    try:
        data = json.loads(read_text(path))
    except WorkbenchError as error:
        raise EncoderUnavailable(str(error)) from None
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise EncoderUnavailable(f"{path} is damaged: it isn't a JSON object. Get a new copy.")
    return data
