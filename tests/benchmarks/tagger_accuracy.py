"""The rows of the tagger benchmark that count right and wrong tags."""

import random
from functools import partial
from itertools import chain

import numpy as np
from seqeval.metrics import f1_score

from tests.benchmarks import crfsuite_peer
from tests.benchmarks.tagged_corpora import TASKS, has_spans, spaced, task
from tests.benchmarks.tagger_runs import (
    DEFAULT,
    Row,
    crfsuite,
    fit,
    fit_crfsuite,
    inputs_of,
    nltk_perceptron,
    nltk_tags,
    nltk_tnt,
    ours,
)
from workbench.corpus import scores
from workbench.corpus.kinds import SPANS
from workbench.corpus.spans import outermost
from workbench.tagging.features.templates import presets
from workbench.tagging.settings import Settings

UPOS, NESTED = "EWT UPOS", "Danish nested entities"


def right(gold, tags):
    return np.array(list(map(str.__eq__, chain(*gold), chain(*tags))))


def tags_of(model, sentences):
    return model.tag(inputs_of(sentences, model.needs.encoder))


def score(name, tag):
    """Accuracy or span F1 on dev, in percent, of a function from sentences to their tags."""
    sentences, gold = task(name)[1]
    tags = tag(sentences)
    if has_spans(name):
        return 100 * f1_score(list(map(list, gold)), list(map(list, tags)))
    return 100 * right(gold, tags).mean()


def on_dev(name, trained):
    return score(name, partial(tags_of, trained.model))


def title(name):
    return f"{name} {'F1' if has_spans(name) else 'accuracy'}"


def best_crfsuite(name, taggers):
    best = max(score(name, partial(crfsuite_peer.tag, tagger)) for tagger in taggers)
    return f"CRFsuite {best:.2f}"


def accuracy():
    for name in [name for name in TASKS if not has_spans(name)]:
        # CRFsuite's L-BFGS alone would take several minutes over the 49 tags of XPOS.
        trainers = ("pa",) if name == "EWT XPOS" else crfsuite_peer.TRAINERS
        peer = best_crfsuite(name, [crfsuite(name, trainer)[0] for trainer in trainers])
        yield Row(title(name), f"{on_dev(name, ours(name)):.2f}", peer)


def spans():
    """With the default costs, with costs for each token, and with none."""
    choices = DEFAULT, Settings(margin=2, miss_cost=2), Settings(margin=0, miss_cost=0)
    for name in [name for name in TASKS if has_spans(name) and name != NESTED]:
        peer = best_crfsuite(name, [crfsuite(name, each)[0] for each in crfsuite_peer.TRAINERS])
        found = " / ".join(f"{on_dev(name, ours(name, each)):.2f}" for each in choices)
        yield Row(f"{title(name)}: default / costs by token / no costs", found, peer)


def over_all_levels(settings):
    """On DaN+, the scores of the nested model and of one that learns the outermost spans alone."""
    (sentences, gold), dev = task(NESTED)
    for known in (gold, list(map(outermost, gold))):
        tags = tags_of(fit(NESTED, (sentences, known), settings).model, dev[0])
        yield scores.score(SPANS, zip(*dev, tags, strict=True))


def nested():
    deep, flat = over_all_levels(DEFAULT)
    found, peer = f"{100 * deep.headline:.2f}", f"The flat model {100 * flat.headline:.2f}"
    yield Row("Danish entities F1, over all levels", found, peer)
    counts = f"{deep.inner.right} right of {deep.inner.predicted}, with {deep.inner.gold} to find"
    yield Row("Inner spans alone", f"{100 * deep.inner.f1:.2f}: {counts}")


def few_sentences():
    for count in (50, 200):
        data = spaced(task(UPOS)[0], count)
        peer = best_crfsuite(UPOS, [fit_crfsuite(data, name) for name in crfsuite_peer.TRAINERS])
        measure = f"EWT UPOS from {count} sentences, the rest untagged"
        yield Row(measure, f"{on_dev(UPOS, fit(UPOS, data)):.2f}", peer)


def corrected(model, tokens, gold):
    """How many tags are corrected from left to right, decoding again after each."""
    count, done, inputs = 0, 0, inputs_of([tokens], model.needs.encoder)
    while True:
        tags = model.tag(inputs, [gold[:done] + (None,) * (len(gold) - done)])[0]
        wrong = [i for i in range(done, len(gold)) if tags[i] != gold[i]]
        if not wrong:
            return count
        count, done = count + 1, wrong[0] + 1


def per_hundred(name, errors):
    """The first 1,000 sentences in order, training again after each 50. The first 50 are free.

    `errors` counts them in some tagged sentences, given those that came before.
    """
    data = [part[:1000] for part in task(name)[0]]
    total = sum(
        errors([part[:done] for part in data], *(part[done : done + 50] for part in data))
        for done in range(50, 1000, 50)
    )
    return 100 * total / sum(map(len, data[0][50:]))


def our_corrections(name, settings=DEFAULT):
    def errors(seen, sentences, gold):
        return sum(map(partial(corrected, fit(name, seen, settings).model), sentences, gold))

    return per_hundred(name, errors)


def corrections():
    def errors(seen, sentences, gold):
        return (~right(gold, crfsuite_peer.tag(fit_crfsuite(seen, "lbfgs"), sentences))).sum()

    for name in (UPOS, "Wolof UPOS"):
        peer = f"CRFsuite {per_hundred(name, errors):.2f}"
        yield Row(f"Corrections per 100 tokens, {name}", f"{our_corrections(name):.2f}", peer)


def lost_with_half_hidden(data, settings=DEFAULT):
    chance = random.Random(0)
    half = [tuple(tag if chance.random() < 0.5 else None for tag in tags) for tags in data[1]]
    whole, part = (on_dev(UPOS, fit(UPOS, (data[0], gold), settings)) for gold in (data[1], half))
    return whole - part


def other_models():
    def shown(settings):
        return f"{on_dev(UPOS, ours(UPOS, settings)):.2f}"

    peer = f"NLTK TnT {score(UPOS, partial(nltk_tags, nltk_tnt())):.2f}"
    yield Row("EWT UPOS, trigram HMM", shown(Settings("hmm")), peer)
    bikel = Settings("hmm", rare_words="bikel")
    yield Row("EWT UPOS, trigram HMM with Bikel's classes", shown(bikel))
    peer = f"NLTK perceptron {score(UPOS, partial(nltk_tags, nltk_perceptron())):.2f}"
    yield Row("EWT UPOS, trigram MEMM", shown(Settings("memm")), peer)
    classic = Settings("memm", features=presets()["ratnaparkhi"])
    yield Row("EWT UPOS, trigram MEMM with Ratnaparkhi's features", shown(classic))
    lost = lost_with_half_hidden(task(UPOS)[0])
    yield Row("EWT UPOS, points lost with half of the tags hidden", f"{lost:.2f}")


def calibration_error(model, sentences, gold):
    """The expected calibration error of the suggestions' confidence, over 15 equal bins."""
    decoded = model.decode(inputs_of(sentences, model.needs.encoder))
    bins = np.minimum(decoded.confidence * 15, 14).astype(int)
    gaps = np.bincount(bins, right(gold, decoded.all_tags()) - decoded.confidence)
    return abs(gaps).sum() / len(bins)


def calibration_errors(name, counts, settings=DEFAULT):
    data, dev = task(name)
    models = [fit(name, spaced(data, count), settings).model for count in counts]
    return " / ".join(f"{calibration_error(model, *dev):.3f}" for model in models)


def calibration():
    data, dev = task(UPOS)
    yield Row("Calibration error, EWT UPOS", f"{calibration_error(ours(UPOS).model, *dev):.3f}")
    yield Row("Calibration error, from 200 sentences", calibration_errors(UPOS, [200]))
    for name in (UPOS, "Wolof UPOS", "WNUT-17"):
        errors = calibration_errors(name, (5, 20, 50, 100))
        yield Row(f"Calibration error, {name} from 5 / 20 / 50 / 100 sentences", errors)
    same = fit(UPOS, data).model.to_bytes() == ours(UPOS).model.to_bytes()
    yield Row("The same seed gives the same model file", "yes" if same else "no")
