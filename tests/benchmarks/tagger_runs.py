"""Trained models that several rows of the benchmark share, each trained once and timed."""

import random
import tempfile
import time
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from nltk.tag import PerceptronTagger, tnt

from tests.benchmarks import crfsuite_peer
from tests.benchmarks.tagged_corpora import has_spans, task
from workbench.actions.modelling.vectors import vectors_for
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress
from workbench.tagging.encoder.download import fetch
from workbench.tagging.features.clustering import learn_classes
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

DEFAULT = Settings()
_FOLDER = tempfile.TemporaryDirectory()
_FILES = count()


class Row(NamedTuple):
    measure: str
    ours: str
    peer: str = ""


def timed(work, runs=1):
    """The result, and the least wall time of the runs."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return result, min(times)


def kind_of(name):
    return SPANS if has_spans(name) else TAGS


@cache
def classes_of(name):
    return learn_classes(task(name)[0][0], Progress())


def inputs_of(sentences, encoder=None):
    """An encoder is downloaded if need be, and its vectors are kept in the user's cache."""
    if encoder is None:
        return Inputs(sentences)
    if isinstance(encoder, str):
        encoder = fetch(encoder, Progress())
    return Inputs(sentences, vectors=vectors_for(encoder, sentences, Progress()), encoder=encoder)


def fit(name, data, settings=DEFAULT):
    """Train on some of a task's sentences, with the classes of all of them."""
    inputs = inputs_of(data[0], settings.encoder)
    return train(inputs, data[1], kind_of(name), settings, Progress(), classes=classes_of(name))


@cache
def ours(name, settings=DEFAULT):
    return fit(name, task(name)[0], settings)


def fit_crfsuite(data, algorithm):
    return crfsuite_peer.train(*data, Path(_FOLDER.name, str(next(_FILES))), algorithm)


@cache
def crfsuite(name, algorithm):
    """The tagger, and the seconds from tokens in memory to it."""
    return timed(lambda: fit_crfsuite(task(name)[0], algorithm))


def _pairs(name):
    return [list(zip(*sentence, strict=True)) for sentence in zip(*task(name)[0], strict=True)]


@cache
def nltk_perceptron():
    random.seed(0)
    tagger = PerceptronTagger(load=False)
    tagger.train(_pairs("EWT UPOS"))
    return tagger


@cache
def nltk_tnt():
    tagger = tnt.TnT()
    tagger.train(_pairs("EWT UPOS"))
    return tagger


def nltk_tags(tagger, sentences):
    return [[tag for _, tag in tagger.tag(list(tokens))] for tokens in sentences]
