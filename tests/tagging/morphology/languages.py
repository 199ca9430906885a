"""Made-up corpora for the model of features layers."""

import random
from functools import cache

from tests.tagging.rewriting.languages import UPOS, column, made_up
from workbench.corpus.kinds import FEATURES
from workbench.corpus.progress import Progress
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

NUMBERS = {"Sing": "", "Plur": "em"}
CASES = {"Nom": "", "Dat": "zu"}


def corpus(sentences, seed=0):
    """Rows of word, part of speech and features. A verb shows its number only by its subject's.

    `run` is a singular noun as often as a verb.
    """
    generator = random.Random(seed)
    rows = []
    for _ in range(sentences):
        number, case = generator.choice(list(NUMBERS)), generator.choice(list(CASES))
        noun = CASES[case] + made_up(generator) + NUMBERS[number]
        last = generator.choice([("NOUN", "Case=Nom|Number=Sing"), ("VERB", "VerbForm=Inf")])
        rows.append(
            [
                (noun, "NOUN", f"Case={case}|Number={number}"),
                (generator.choice(["vev", "hyb"]), "VERB", f"Number={number}"),
                (",", "PUNCT", "_"),
                ("run", *last),
            ]
        )
    return rows


def inputs_of(rows):
    return Inputs(column(rows, 0), {UPOS: column(rows, 1)})


def fit(inputs, known, **settings):
    return train(inputs, known, FEATURES, Settings(**settings), Progress()).model


@cache
def analyser(sentences=80, **settings):
    rows = corpus(sentences)
    return fit(inputs_of(rows), column(rows, 2), **settings)
