"""The rows of the tagger benchmark that count right and wrong tags."""

import random
from itertools import chain

import numpy as np
from seqeval.metrics import f1_score

from tests.benchmarks import crfsuite_peer
from tests.benchmarks.tagged_corpora import spaced, task
from tests.benchmarks.tagger_runs import (
    Row,
    at_least,
    at_most,
    crfsuite,
    fit,
    fit_crfsuite,
    nltk_perceptron,
    nltk_tags,
    nltk_tnt,
    ours,
)
from workbench.tagging.features.templates import presets
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings

UPOS = "EWT UPOS"


def right(gold, tags):
    return np.array(list(map(str.__eq__, chain(*gold), chain(*tags))))


def score(name, tag):
    """Accuracy or entity F1 on dev, in percent, of a function from sentences to their tags."""
    sentences, gold = task(name)[1]
    tags = tag(sentences)
    if name == "WNUT-17":
        return 100 * f1_score(list(map(list, gold)), list(map(list, tags)))
    return 100 * right(gold, tags).mean()


def best_crfsuite(name, taggers):
    best = max(score(name, lambda s, t=tagger: crfsuite_peer.tag(t, s)) for tagger in taggers)
    return f"CRFsuite {best:.2f}"


def accuracy():
    for name, target in ((UPOS, 95.4), ("EWT XPOS", 94.9), ("Wolof UPOS", 93.2), ("WNUT-17", 28)):
        # CRFsuite's L-BFGS alone would take several minutes over the 49 tags of XPOS.
        trainers = ("pa",) if name == "EWT XPOS" else crfsuite_peer.TRAINERS
        peer = best_crfsuite(name, [crfsuite(name, trainer)[0] for trainer in trainers])
        measure = f"{name} {'entity F1' if name == 'WNUT-17' else 'accuracy'}"
        yield at_least(measure, score(name, ours(name).model.tag), target, peer)


def few_sentences():
    for count, target in ((50, 81), (200, 88)):
        data = spaced(task(UPOS)[0], count)
        peer = best_crfsuite(UPOS, [fit_crfsuite(data, name) for name in crfsuite_peer.TRAINERS])
        measure = f"EWT UPOS from {count} sentences, the rest untagged"
        yield at_least(measure, score(UPOS, fit(UPOS, data).model.tag), target, peer)


def corrected(model, tokens, gold):
    """How many tags are corrected from left to right, decoding again after each."""
    count, done = 0, 0
    while True:
        tags = model.tag(Inputs([tokens]), [gold[:done] + (None,) * (len(gold) - done)])[0]
        wrong = [i for i in range(done, len(gold)) if tags[i] != gold[i]]
        if not wrong:
            return count
        count, done = count + 1, wrong[0] + 1


def corrections():
    """The first 1,000 sentences in order, training again after each 50. The first 50 are free."""
    for name in (UPOS, "Wolof UPOS"):
        sentences, gold = (part[:1000] for part in task(name)[0])
        mine = theirs = 0
        for done in range(50, 1000, 50):
            seen, batch = (sentences[:done], gold[:done]), slice(done, done + 50)
            model, peer = fit(name, seen).model, fit_crfsuite(seen, "lbfgs")
            mine += sum(map(corrected, [model] * 50, sentences[batch], gold[batch]))
            theirs += (~right(gold[batch], crfsuite_peer.tag(peer, sentences[batch]))).sum()
        hundreds = sum(map(len, sentences[50:])) / 100
        measure, peer = f"Corrections per 100 tokens, {name}", f"CRFsuite {theirs / hundreds:.2f}"
        row = at_most(measure, mine / hundreds, 7.8, peer)
        yield row if name == UPOS else row._replace(target="", met=None)


def other_models():
    def ours_on_dev(settings):
        return score(UPOS, ours(UPOS, settings).model.tag)

    peer = f"NLTK TnT {score(UPOS, lambda s: nltk_tags(nltk_tnt(), s)):.2f}"
    yield at_least("EWT UPOS, trigram HMM", ours_on_dev(Settings("hmm")), 92.6, peer)
    bikel = ours_on_dev(Settings("hmm", rare_words="bikel"))
    yield Row("EWT UPOS, trigram HMM with Bikel's classes", f"{bikel:.2f}")
    peer = f"NLTK perceptron {score(UPOS, lambda s: nltk_tags(nltk_perceptron(), s)):.2f}"
    yield at_least("EWT UPOS, trigram MEMM", ours_on_dev(Settings("memm")), 94.6, peer)
    classic = ours_on_dev(Settings("memm", features=presets()["ratnaparkhi"]))
    yield at_least("EWT UPOS, trigram MEMM with Ratnaparkhi's features", classic, 94.3)
    sentences, gold = task(UPOS)[0]
    chance = random.Random(0)
    half = [tuple(tag if chance.random() < 0.5 else None for tag in tags) for tags in gold]
    lost = score(UPOS, ours(UPOS).model.tag) - score(UPOS, fit(UPOS, (sentences, half)).model.tag)
    yield at_most("EWT UPOS, points lost with half of the tags hidden", lost, 1.2)


def calibration_error(model, sentences, gold):
    """The expected calibration error of the suggestions' confidence, over 15 equal bins."""
    decoded = model.decode(Inputs(sentences))
    bins = np.minimum(decoded.confidence * 15, 14).astype(int)
    gaps = np.bincount(bins, right(gold, decoded.all_tags()) - decoded.confidence)
    return abs(gaps).sum() / len(bins)


def calibration():
    data, dev = task(UPOS)
    yield at_most("Calibration error, EWT UPOS", calibration_error(ours(UPOS).model, *dev), 0.02)
    error = calibration_error(fit(UPOS, spaced(data, 200)).model, *dev)
    yield at_most("Calibration error, from 200 sentences", error, 0.05)
    for name in (UPOS, "Wolof UPOS", "WNUT-17"):
        models = [fit(name, spaced(task(name)[0], count)).model for count in (5, 20, 50, 100)]
        errors = " / ".join(f"{calibration_error(model, *task(name)[1]):.3f}" for model in models)
        yield Row(f"Calibration error, {name} from 5 / 20 / 50 / 100 sentences", errors)
    same = fit(UPOS, data).model.to_bytes() == ours(UPOS).model.to_bytes()
    yield Row("The same seed gives the same model file", "yes" if same else "no", "", "yes", same)
