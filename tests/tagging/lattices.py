"""Small generated models, and their paths enumerated one by one."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.spans import well_formed
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.features.templates import FeatureSet, Template
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

WORDS = ("a", "b", "cb", "Da")
PLAIN = FeatureSet("plain", (Template("bias"), Template("word", offsets=(-1, 0, 1))))
PAIRED = FeatureSet("paired", (*PLAIN.templates, Template("word", with_previous_tag=True)))
FAMILIES = {
    "crf": Settings("crf", features=PLAIN),
    "paired crf": Settings("crf", features=PAIRED),
    **{f"memm {order}": Settings("memm", order, PLAIN) for order in (0, 1, 2, 3)},
    **{f"paired memm {order}": Settings("memm", order, PAIRED) for order in (1, 2)},
    "bigram hmm": Settings("hmm", 1),
    "trigram hmm": Settings("hmm", 2, rare_words="bikel"),
}
ENCODER = EncoderId("random", "0", "none", 11)
UPOS, FEATS, LEMMA = LayerSpec("upos", TAGS), LayerSpec("feats", FEATURES), LayerSpec("lemma", TEXT)


def rich_inputs(sentences, seed=0):
    """With random vectors, and random values on three earlier layers."""
    random = np.random.default_rng(seed)
    choices = {
        UPOS: ["NOUN", "VERB", None],
        FEATS: ["_", "Number=Plur", "Case=Nom|Number=Sing", None],
        LEMMA: ["a", "be", None],
    }
    layers = {
        layer: [tuple(random.choice(values, len(tokens)).tolist()) for tokens in sentences]
        for layer, values in choices.items()
    }
    vectors = [random.normal(3, 2, (len(tokens), 11)).astype(np.float16) for tokens in sentences]
    return Inputs(sentences, layers, vectors, ENCODER)


def corpus(seed, kind=TAGS, size=12, hidden=0.0):
    """Random sentences and tags."""
    random = np.random.default_rng(seed)
    names = ["O", "B-X", "I-X", "B-Y", "I-Y"] if kind is SPANS else ["A", "B", "C"]
    sentences, known = [], []
    for length in random.integers(1, 6, size):
        sentences.append(tuple(random.choice(WORDS, length).tolist()))
        tags = [
            None if random.random() < hidden else str(random.choice(names)) for _ in range(length)
        ]
        known.append(well_formed(tags) if kind is SPANS else tuple(tags))
    return sentences, known


def fit(data, settings=None, kind=TAGS, **more):
    inputs = data[0] if isinstance(data[0], Inputs) else Inputs(data[0])
    return train(inputs, data[1], kind, settings or Settings(), Progress(), **more)


def with_tags(count):
    """Random sentences that use this many tags."""
    sentences, _ = corpus(count, size=3 * count)
    random = np.random.default_rng(count)
    return sentences, [
        (f"T{n % count}", *(f"T{k}" for k in random.integers(count, size=len(tokens) - 1)))
        for n, tokens in enumerate(sentences)
    ]


def generated(family, seed, kind=TAGS, data=None, spread=1):
    """A model of the family whose weights, unless it is an HMM, are random."""
    settings, data = FAMILIES[family], data or corpus(seed, kind)
    if settings.model == "hmm":
        return fit(data, settings, kind).model
    settings = replace(settings, optimizer="gradient", iterations=1, all_tags_from=4)
    model, random = fit(data, settings, kind).model, np.random.default_rng(seed)
    rows, tags = model.scorer.rows, len(model.tags)
    rows.dense[:, :tags] = random.normal(0, 1.5 * spread, (len(rows.dense), tags))
    rows.sparse[:] = random.normal(0, 1.5 * spread, len(rows.sparse))
    rows.vector[:] = random.normal(0, spread, rows.vector.shape)
    for table in model.scorer.tables:
        columns = tags + (settings.model == "crf")
        table[:, :columns] = random.normal(0, spread, (len(table), columns))
    return model


def path_scores(model, tokens):
    """The log score of every valid sequence of the trained tags, straight from the weights."""
    names, scorer = model.tag_map.trained, model.scorer
    inputs = tokens if isinstance(tokens, Inputs) else Inputs([tokens])
    tokens = inputs.sentences[0]
    edge, observed = len(names), list(scorer.observations(inputs, range(len(tokens))))

    def valid(before, tag):
        if model.kind is TAGS or not names[tag].startswith("I-"):
            return True
        return before != edge and names[before][2:] == names[tag][2:]

    def transition(history, tag):
        total = 0.0
        for table in scorer.tables:
            order = round(math.log(len(table), edge + 1))
            total += float(table[np.ravel_multi_index(history[-order:], (edge + 1,) * order), tag])
        return total

    def local(i, history, tag):
        rows = [w if w.ndim == 1 else w[history[-1]] for _, _, w in observed[i]]
        return transition(history, tag) + sum(float(row[tag]) for row in rows)

    paths = {(edge,) * 3: 0.0}
    for i in range(len(tokens)):
        longer = {}
        for path, so_far in paths.items():
            scores = {tag: local(i, path, tag) for tag in range(edge) if valid(path[-1], tag)}
            normalised = model.settings.model == "memm" and model.settings.order
            z = np.logaddexp.reduce(list(scores.values())) if normalised else 0.0
            longer.update({(*path, tag): so_far + score - z for tag, score in scores.items()})
        paths = longer
    return {tuple(names[t] for t in p[3:]): s + transition(p, edge) for p, s in paths.items()}


def agreeing(scores, known):
    def agrees(path):
        return all(gold in (None, tag) for gold, tag in zip(known, path, strict=True))

    return {path: score for path, score in scores.items() if agrees(path)}


def probabilities(scores):
    everything = np.logaddexp.reduce(list(scores.values()))
    return {path: math.exp(score - everything) for path, score in scores.items()}


def marginals(scores, names):
    table = np.zeros((len(next(iter(scores))), len(names)))
    for (path, probability), i in product(probabilities(scores).items(), range(len(table))):
        table[i, names.index(path[i])] += probability
    return table
