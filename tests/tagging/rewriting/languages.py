"""Small made-up corpora for the model of text layers."""

import random
from functools import cache

from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

UPOS, FEATS, LEMMA = LayerSpec("upos", TAGS), LayerSpec("feats", FEATURES), LayerSpec("lemma", TEXT)

# The ending "en" makes a plural noun or a past verb, so only the part of speech tells the lemma.
CELLS = [
    ("NOUN", "Number=Sing", "{}", "{}", "{}"),
    ("NOUN", "Number=Plur", "{}en", "{}", "{}.PL"),
    ("VERB", "Tense=Past", "{}en", "{}ar", "{}.PST"),
    ("VERB", "Tense=Pres", "mu{}", "{}ar", "{}.PRS"),
]


def made_up(generator, letters=("ptkslrgd", "aiou")):
    return "".join(generator.choice(letters[k % 2]) for k in range(5))


def word(stem, cell, meaning="?"):
    pos, feats, form, lemma, gloss = cell
    return form.format(stem), pos, feats, lemma.format(stem), gloss.format(meaning)


def corpus(sentences, seed=0, stems=150):
    """Sentences of rows: the word, its part of speech, features, lemma and gloss."""
    generator = random.Random(seed)
    meanings = {made_up(generator): made_up(generator, ("bcfhvw", "ey")) for _ in range(stems)}
    lexicon = list(meanings.items())

    def any_word():
        stem, meaning = generator.choice(lexicon)
        return word(stem, generator.choice(CELLS), meaning)

    return [
        [any_word() for _ in range(4)] + [(".", "PUNCT", "_", ".", ".")] for _ in range(sentences)
    ]


def column(rows, number):
    return [tuple(row[number] for row in sentence) for sentence in rows]


def inputs_of(rows, layers=(UPOS, FEATS)):
    numbers = {UPOS: 1, FEATS: 2, LEMMA: 3}
    return Inputs(column(rows, 0), {layer: column(rows, numbers[layer]) for layer in layers})


def fit(inputs, known, **settings):
    return train(inputs, known, TEXT, Settings(**settings), Progress()).model


@cache
def lemmatiser():
    rows = corpus(80)
    return fit(inputs_of(rows), column(rows, 3))


@cache
def glosser():
    rows = corpus(80)
    return fit(inputs_of(rows, (UPOS, FEATS, LEMMA)), column(rows, 4))


def from_pairs(*sentences, **settings):
    """A model from sentences such as `cats/cat sleep`. A word alone is its own value."""
    pairs = [[(item.split("/") * 2)[:2] for item in text.split()] for text in sentences]
    return fit(Inputs(column(pairs, 0)), column(pairs, 1), **settings)


def suggest(model, text):
    return " ".join(model.tag(Inputs([text.split()]))[0])
