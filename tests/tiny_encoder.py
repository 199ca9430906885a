"""A tiny encoder with random weights, for tests. It needs no network, and loads in a moment.

Its vectors mean nothing, but they depend on a token's spelling and on its neighbours.
"""

import json
import string

import numpy as np

SPECIAL = ["[PAD]", "[UNK]", "[CLS]", "[SEP]"]
_CHARACTERS = string.ascii_letters + string.digits + string.punctuation
_WORDS = ["the", "The", "dog", "cat", "can", "and", "is", "in", "##ing", "##ed", "##ly"]
VOCABULARY = [*SPECIAL, *_CHARACTERS, *(f"##{c}" for c in _CHARACTERS), *_WORDS]


def random_weights(config, seed=0):
    """By their names in a bare BERT model."""
    random = np.random.default_rng(seed)
    width, inner = config["hidden_size"], config["intermediate_size"]
    weights = {}

    def add(name, *shape, size=1.0, mean=0.0):
        weights[name] = random.normal(mean, size, shape).astype(np.float32)

    def add_norm(name):
        add(f"{name}.LayerNorm.weight", width, size=0.1, mean=1)
        add(f"{name}.LayerNorm.bias", width, size=0.1)

    add("embeddings.word_embeddings.weight", config["vocab_size"], width)
    add("embeddings.position_embeddings.weight", config["max_position_embeddings"], width, size=0.2)
    add("embeddings.token_type_embeddings.weight", 2, width, size=0.2)
    add_norm("embeddings")
    for layer in range(config["num_hidden_layers"]):
        prefix = f"encoder.layer.{layer}"
        shapes = {f"attention.self.{part}": (width, width) for part in ("query", "key", "value")}
        shapes["attention.output.dense"] = width, width
        shapes["intermediate.dense"] = inner, width
        shapes["output.dense"] = width, inner
        for name, shape in shapes.items():
            add(f"{prefix}.{name}.weight", *shape, size=0.7 * shape[1] ** -0.5)
            add(f"{prefix}.{name}.bias", shape[0], size=0.1)
        add_norm(f"{prefix}.attention.output")
        add_norm(f"{prefix}.output")
    return weights


def make_encoder(folder, seed=0, **changes):
    """Writes a BERT model into a folder, which it returns. `changes` go into its config.json."""
    from safetensors.numpy import save_file
    from tokenizers import BertWordPieceTokenizer

    config = {
        "model_type": "bert",
        "hidden_size": 32,
        "intermediate_size": 64,
        "num_attention_heads": 2,
        "num_hidden_layers": 3,
        "max_position_embeddings": 64,
        "vocab_size": len(VOCABULARY),
    } | changes
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.json").write_text(json.dumps(config), encoding="utf-8")
    save_file(random_weights(config, seed), folder / "model.safetensors")
    ids = {subword: number for number, subword in enumerate(VOCABULARY)}
    BertWordPieceTokenizer(ids, lowercase=False).save(str(folder / "tokenizer.json"))
    return folder
