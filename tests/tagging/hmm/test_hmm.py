import math
from itertools import pairwise, product

import numpy as np
import pytest

from tests.tagging.lattices import corpus, fit, generated, path_scores
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.tagging.hmm.rare_words import BIKEL, bikel_class
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.tagger import Tagger

TRANSITIONS = {
    "*": {"noun": 0.8, "verb": 0.1},
    "noun": {"noun": 0.0001, "verb": 0.65, "STOP": 0.5},
    "verb": {"noun": 0.77, "verb": 0.0001, "STOP": 0.5},
}
EMISSIONS = {"noun": {"bears": 0.02, "fish": 0.08}, "verb": {"bears": 0.02, "fish": 0.07}}


def test_bears_fish():
    tagger, tokens = Tagger.from_tables(TRANSITIONS, EMISSIONS), ["bears", "fish"]
    joint = {tags: tagger.log_probability(tokens, tags) for tags in product(tagger.tags, repeat=2)}
    assert tagger.tag(tokens) == ["noun", "verb"]
    assert math.exp(joint["noun", "verb"]) == pytest.approx(0.000364)
    assert tagger.log_probability(tokens) == pytest.approx(np.logaddexp.reduce([*joint.values()]))
    terms = {term.feature: term.value for term in tagger.explain(tokens, 0).terms}
    assert terms["tag starts the sentence"] == pytest.approx(math.log(0.8 / 0.1))
    assert terms['word is "fish" (emission)'] == pytest.approx(math.log(0.07 / 0.08))


def test_what_the_tables_leave_out_is_impossible():
    tagger = Tagger.from_tables(TRANSITIONS, EMISSIONS)
    assert (
        tagger.log_probability(["wolves"]) == tagger.log_probability(["fish"], ["x"]) == -math.inf
    )
    with pytest.raises(WorkbenchError, match='"wolves fish" probability 0'):
        tagger.tag(["wolves", "fish"])


def test_trigram_tables_without_stop():
    transitions = {("*", "*"): {"A": 1}, ("*", "A"): {"A": 0.4, "B": 0.6}}
    tagger = Tagger.from_tables(transitions, {"A": {"x": 0.5}, "B": {"x": 0.25}})
    assert tagger.tag(["x", "x"]) == ["A", "A"]
    assert math.exp(tagger.log_probability(["x", "x"])) == pytest.approx(0.5 * (0.2 + 0.15))
    assert tagger.explain(["x", "x"], 0).against is None


@pytest.mark.parametrize(
    ("transitions", "emissions", "cause"),
    [
        ({}, EMISSIONS, "table of tables"),
        (TRANSITIONS, {"noun": 0.5}, "table of tables"),
        ({"*": {"noun": 2}}, EMISSIONS, "from 0 to 1"),
        ({"*": {"noun": math.nan}}, EMISSIONS, "from 0 to 1"),
        ({"*": {"adjective": 1}}, EMISSIONS, "has no emissions"),
        ({"*": {"noun": 1}, ("*", "noun"): {"verb": 1}}, EMISSIONS, "pairs of tags"),
    ],
)
def test_faulty_tables_are_refused(transitions, emissions, cause):
    with pytest.raises(WorkbenchError, match=cause):
        Tagger.from_tables(transitions, emissions)


@pytest.mark.parametrize("family", ["bigram hmm", "trigram hmm"])
@pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)
def test_a_trained_hmm_is_a_distribution_and_the_forward_algorithm_sums_it(family, kind):
    model, tokens = generated(family, 0, kind), ("a", "new", "Da")
    assert np.exp(model.scorer.emissions).sum(axis=0) == pytest.approx(1)
    assert np.exp(model.scorer.transitions).sum(axis=1) == pytest.approx(1)
    expected = np.logaddexp.reduce(list(path_scores(model, tokens).values()))
    assert model.log_probability(Inputs([tokens])) == pytest.approx(expected)


def test_interpolation_by_hand():
    data = [("x", "y", "y"), ("x", "y")], [("A", "B", "B"), ("A", "B")]
    model = fit(data, Settings("hmm", interpolation=(0.6, 0.3, 0.1))).model
    b_after_a_b = math.exp(model.scorer.transitions[0 * 3 + 1, 1])
    assert b_after_a_b == pytest.approx(0.6 * 1 / 2 + 0.3 * 1 / 3 + 0.1 * 3 / 7)


def test_deleted_interpolation_trusts_the_context_that_predicts():
    sentences = [("x",) * 8] * 10
    weights = fit(
        (sentences, [tuple("AABBAABB")] * 10), Settings("hmm")
    ).model.settings.interpolation
    assert sum(weights) == pytest.approx(1) and weights[0] > 0.6


def test_each_of_the_fourteen_classes():
    words = "47 2026 RX7-b 10-12 3/4 1,500.50 2.5 70312 NATO J. Often Lisbon tree ?"
    assert [bikel_class(word, word == "Often") for word in words.split()] == list(BIKEL)


def test_new_words_are_guessed_from_their_endings_or_their_class(english):
    tokens = ("Zed", "is", "jumping", "on", "the", "mat", ".")
    by_ending = fit(english, Settings("hmm")).model.explain(Inputs([tokens]), 2)
    assert by_ending.tag == "VERB"
    assert 'new word: ends with "ing" (emission)' in [term.feature for term in by_ending.terms]
    for rare_below, expected in ((5, "rare word: in small letters"), (2, 'word is "is"')):
        model = fit(english, Settings("hmm", rare_words="bikel", rare_below=rare_below)).model
        assert f"{expected} (emission)" in [
            term.feature for term in model.explain(Inputs([tokens]), 1).terms
        ]
        assert model.knows("mat") and not model.knows("Zed")


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)
@pytest.mark.parametrize("rare_words", ["suffix", "bikel"])
def test_baum_welch_never_lowers_the_likelihood(order, kind, rare_words):
    data = corpus(1, kind, size=30, hidden=0.7)
    settings = Settings("hmm", order, rare_words=rare_words, baum_welch=True, iterations=15)
    trained = fit(data, settings, kind)
    losses = [step.loss for step in trained.steps]
    assert all(b <= a + 1e-12 for a, b in pairwise(losses)) and losses[-1] < losses[0] - 0.01
    assert np.exp(trained.model.scorer.emissions).sum(axis=0) == pytest.approx(1)
    if kind is TAGS:
        alone = [Inputs([tokens]) for tokens in data[0]]
        likelihood = sum(map(trained.model.log_probability, alone, data[1]))
        assert losses[-1] == pytest.approx(-likelihood / sum(map(len, data[0])))


def test_baum_welch_learns_a_word_from_untagged_sentences(english):
    untagged = [("The", "zorp", "is", "empty", ".")] * 5
    data = english[0] + untagged, english[1] + [(None,) * 5] * 5
    before, after = (fit(data, Settings("hmm", baum_welch=on)).model for on in (False, True))
    assert after.knows("zorp") and not before.knows("zorp")
    assert 'word is "zorp"' in [text for text, _, _ in after.strongest("NOUN", 2)]
