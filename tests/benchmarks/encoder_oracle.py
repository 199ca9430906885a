"""Our vectors against those of transformers on PyTorch, for each family of models.

    pip install torch transformers
    python -m tests.benchmarks.encoder_oracle [NAME...]

It downloads each model, and tries it also as a folder that transformers has saved. Errors are in
standard deviations of a dimension. Unquantised, all that is left is the rounding to 16 bits.
"""

import sys
import tempfile
from dataclasses import replace

import numpy as np
import torch
from transformers import AutoModel, AutoTokenizer

from tests.benchmarks.tagged_corpora import task
from workbench.corpus.progress import Progress
from workbench.tagging.encoder.download import fetch
from workbench.tagging.encoder.recipe import Recipe
from workbench.tagging.encoder.runtime import Encoder

NAMES = (
    "base",
    "small",
    "FacebookAI/roberta-base",
    "google-bert/bert-base-uncased",
    "google-bert/bert-base-multilingual-cased",
    "dslim/bert-base-NER",
)
TASKS = ("EWT UPOS", "Armenian UPOS", "Chinese UPOS", "Arabic UPOS", "Vietnamese UPOS", "WNUT-17")
_LARGEST_ROUNDING = 0.02


@torch.inference_mode()
def their_vectors(model, tokeniser, recipe, tokens):
    encoded = tokeniser(list(tokens), is_split_into_words=True, return_tensors="pt")
    layers = model(**encoded, output_hidden_states=True).hidden_states
    states = torch.stack(layers[recipe.first : recipe.last + 1]).mean(0)[0].numpy()
    owners = np.array([-1 if word is None else word for word in encoded.word_ids()])
    return [states[owners == k].mean(0) for k in range(len(tokens))]


def errors(identity, sentences, expected):
    found = np.concatenate(Encoder(identity, Progress()).encode(sentences), dtype=np.float32)
    return np.abs(found - expected) / expected.std(0)


def check(name):
    identity = fetch(name, Progress())
    recipe = Recipe.parse(identity.recipe)
    model = AutoModel.from_pretrained(identity.name, revision=identity.revision).eval()
    spaced = {"add_prefix_space": True} if model.config.model_type == "roberta" else {}
    tokeniser = AutoTokenizer.from_pretrained(identity.name, **spaced)

    def is_comparable(tokens):
        """Tokens with no subwords or very many, and long sentences, are ours to decide."""
        counts = [len(tokeniser.tokenize(token)) for token in tokens]
        return min(counts) > 0 and max(counts) < 40 and sum(counts) < 200

    sentences = [
        s for each in TASKS for s in list(filter(is_comparable, task(each)[1][0][:40]))[:3]
    ]
    expected = np.array([v for s in sentences for v in their_vectors(model, tokeniser, recipe, s)])
    exact = str(replace(recipe, quantised=False))
    from_hub = errors(replace(identity, recipe=exact), sentences, expected).max()
    quantised = np.sqrt((errors(identity, sentences, expected) ** 2).mean())
    with tempfile.TemporaryDirectory() as folder:
        model.save_pretrained(folder, max_shard_size="300MB")
        tokeniser.save_pretrained(folder)
        saved = replace(fetch(folder, Progress()), recipe=exact)
        from_folder = errors(saved, sentences, expected).max()
    figures = f"{len(expected)} | {from_hub:.4f} | {from_folder:.4f} | {quantised:.2f}"
    print(f"| {identity.name} | {figures} |", flush=True)
    return max(from_hub, from_folder) < _LARGEST_ROUNDING


if __name__ == "__main__":
    print("| Model | Tokens | Largest error, unquantised | From a folder | RMS error, 8-bit |")
    print("|---|--:|--:|--:|--:|")
    results = [check(name) for name in sys.argv[1:] or NAMES]
    sys.exit(0 if all(results) else "Some unquantised vectors differ from those of transformers.")
