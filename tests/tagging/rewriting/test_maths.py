"""The probabilities, the reasons and the gradient, against sums written out in full."""

import math
from itertools import product

import numpy as np
import pytest

from tests.tagging.rewriting.languages import (
    CELLS,
    FEATS,
    LEMMA,
    UPOS,
    column,
    corpus,
    from_pairs,
    glosser,
    inputs_of,
    lemmatiser,
    word,
)
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import NO_TAG
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.ranking import Learning
from workbench.tagging.rewriting import traits
from workbench.tagging.rewriting.contexts import GENERAL_SLOTS, Tokens
from workbench.tagging.rewriting.rules import Rewritings
from workbench.tagging.rewriting.training import examples_of
from workbench.tagging.rewriting.weights import Weights, key_of
from workbench.tagging.settings import Settings
from workbench.tagging.training_run import TrainingRun


def enumerated(model, inputs, index):
    """Each name's probability, adding up every weight of every candidate one at a time."""
    ranker = model.ranker
    weights = dict(zip(*(array.tolist() for array in ranker.weights.entries()), strict=True))
    tokens = Tokens.of(inputs, ranker.layers)
    slots = tokens.contexts(ranker.lexicon.casing, ranker.contexts.numbered, Progress())[index]
    reading, lexicon = tokens.readings[tokens.numbers[index]], ranker.lexicon
    lexicon.propose(reading, None, proposed := Rewritings([], []))
    candidates = {"": {traits.NONE}}
    for value, own in zip(*proposed, strict=True):
        looks = traits.LOOK + value[-2:], traits.LOOK + value[-3:]
        known = lexicon.familiarity(value, reading) if value in lexicon.met else ()
        labels = lexicon.label_trait(value, reading, None)
        candidates.setdefault(value, set()).update(own, looks, known, [labels])
    powers = {}
    for value, own in candidates.items():
        score = sum(
            weights.get(ranker.traits.numbers[trait] * 2**32 + context, 0)
            for trait in own
            if trait in ranker.traits.numbers
            for context in slots[: None if trait[0] in traits.SPECIFIC else GENERAL_SLOTS].tolist()
            if context >= 0
        )
        name = model.naming.name(value) or NO_TAG
        powers[name] = powers.get(name, 0) + math.exp(score)
    return {name: power / sum(powers.values()) for name, power in powers.items()}


def check_every_explanation(model, inputs):
    decoded = model.decode(inputs)
    for index, tag in enumerate(decoded.tags(0)):
        expected = enumerated(model, inputs, index)
        for against in expected.keys() - {tag}:
            why = model.explain(inputs, index, against)
            assert (why.tag, why.against, why.alternative[index]) == (tag, against, against)
            assert why.margin == pytest.approx(math.log(expected[tag] / expected[against]))
            assert sum(term.value for term in why.terms) == pytest.approx(why.margin)
        del expected[NO_TAG]
        distribution = model.explain(inputs, index).distribution
        assert distribution == pytest.approx(expected)
        assert list(distribution.values()) == sorted(distribution.values(), reverse=True)
        assert decoded.confidence[index] == pytest.approx(expected.get(tag, 0))


@pytest.mark.parametrize("seed", [0, 1])
def test_terms_add_up_to_the_enumerated_margin(seed):
    rows = corpus(1, seed)
    check_every_explanation(lemmatiser(), inputs_of(rows))
    check_every_explanation(glosser(), inputs_of(rows, (UPOS, FEATS, LEMMA)))


def test_a_value_that_several_rules_give_has_the_reasons_of_them_all():
    model, inputs = from_pairs("seyn/sein beyn/bein Keyn/kein haus"), Inputs([["Meyn", "deyn"]])
    check_every_explanation(model, inputs)
    why = model.explain(inputs, 1, "deyn")
    assert why.tag == "dein"
    assert {
        'rule: change "yn" to "in" at the end of the word',
        'rule: change "y" to "i" inside the word',
    } <= {term.feature for term in why.terms}


def test_terms_still_add_up_after_values_are_merged_and_deleted():
    inputs = inputs_of([[word("gulat", CELLS[1])]])
    before = lemmatiser().explain(inputs, 0).distribution
    merged = lemmatiser().renamed({"gulatar": "gulat", "gulaten": None})
    check_every_explanation(merged, inputs)
    after = merged.explain(inputs, 0).distribution
    assert after["gulat"] == pytest.approx(before["gulat"] + before["gulatar"])


def test_reasons_name_the_layer_and_find_the_tokens_that_share_them():
    inputs = inputs_of([[word("gulat", CELLS[1]), word("gulat", CELLS[2]), word("sot", CELLS[3])]])
    why = lemmatiser().explain(inputs, 1, "gulat", known=("a", "b", None))
    assert why.best == ("a", "gulatar", "sotar")
    terms = {term.feature: term for term in why.terms}
    assert terms["upos is VERB"].value > 0
    assert lemmatiser().matches(terms["upos is VERB"].key, inputs) == [(0, 1), (0, 2)]
    assert lemmatiser().matches(terms["feats has Tense=Past"].key, inputs) == [(0, 1)]
    rule = terms['rule: change "en" to "ar" at the end of the word']
    assert lemmatiser().matches(rule.key, inputs) == [(0, 0), (0, 1)]
    with pytest.raises(WorkbenchError, match="another model"):
        lemmatiser().matches("[3, null, null]", inputs)


def test_what_cannot_be_explained_is_refused():
    inputs = inputs_of(corpus(1))
    with pytest.raises(WorkbenchError, match='doesn\'t consider "zebra"'):
        lemmatiser().explain(inputs, 0, "zebra")
    with pytest.raises(WorkbenchError, match="no token at index 5"):
        lemmatiser().explain(inputs, 5)


def test_the_strongest_reasons_for_a_value_are_its_words_and_their_contexts():
    model = from_pairs(*["el/the vino/wine", "ella/she vino/came", "yo/I vine/came"] * 3)
    found = model.strongest("came", 30)
    assert {'word is "vine"', 'previous word is "ella"'} <= {text for text, _, _ in found}
    assert 'previous word is "el"' not in {text for text, _, _ in found}
    assert [weight for _, weight, _ in found] == sorted((w for _, w, _ in found), reverse=True)
    with pytest.raises(WorkbenchError, match='no value "went"'):
        model.strongest("went", 3)


def test_the_best_sequences_are_those_of_enumeration():
    inputs = inputs_of([[word("gulat", cell) for cell in CELLS]])
    options = [list(own.items()) for own in lemmatiser().candidates(inputs)]
    options[2] = [("given", 1.0)]
    every = [(tuple(v for v, _ in own), math.prod(p for _, p in own)) for own in product(*options)]
    expected = sorted(every, key=lambda entry: -entry[1])[:5]
    found = lemmatiser().best_sequences(inputs, 5, (None, None, "given", None))
    assert dict(found) == pytest.approx(dict(expected))


@pytest.fixture(scope="module")
def examples():
    rows = corpus(12, stems=10)
    inputs, known = inputs_of(rows), column(rows, 3)
    return examples_of(
        TrainingRun(inputs=inputs, known=known, kind=TEXT, settings=Settings(), progress=Progress())
    )


@pytest.mark.parametrize("token", [0, 7, 13])
def test_a_step_follows_the_gradient_of_finite_differences(examples, token):
    choices, tokens = examples.choices, np.array([token])
    first, end = choices.starts[choices.candidates[choices.lists[token] :][:2]]
    slots = choices.contexts[token]
    keys = np.unique(key_of(choices.traits[first:end, None], slots[slots >= 0]))
    start = np.random.default_rng(token).integers(-64, 64, len(keys)) / 512

    def loss(values):
        logs, _ = Weights.of(keys, values).log_probabilities(choices, tokens, Progress())
        return -logs[examples.gold[token]]

    # With so large a sum of squares, AdaGrad's step is the gradient itself.
    weights = Weights.of(keys, start, room=1_000)
    weights.table.squares[:] = 1e12
    learning = Learning(examples.gold, np.full(len(slots), 1e6), 0.0)
    assert weights.learn(choices, tokens, learning, Progress()) == pytest.approx(loss(start))
    nudges = np.eye(len(keys)) / 1024
    slopes = [(loss(start + nudge) - loss(start - nudge)) * 512 for nudge in nudges]
    assert np.abs(slopes).max() > 0.01
    assert start - weights.at(keys) == pytest.approx(slopes, abs=1e-5)


def test_the_table_grows_without_changing_what_is_learned(examples):
    learning = Learning(examples.gold, np.full(examples.choices.contexts.shape[1], 0.1), 0.0)
    small, large = (Weights.of(np.array([0]), np.zeros(1), room) for room in (1, 50_000))
    for weights in (small, large):
        weights.learn(examples.choices, np.arange(len(examples.gold)), learning, Progress())
    assert len(small.entries()[0]) > 1_000
    assert all(map(np.array_equal, small.entries(), large.entries()))
