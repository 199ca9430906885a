from dataclasses import replace

import numpy as np
import pytest

from tests.tagging.lattices import ENCODER
from tests.tagging.morphology.languages import analyser, corpus, fit, inputs_of
from tests.tagging.rewriting.languages import UPOS, column
from workbench.corpus.errors import WorkbenchError
from workbench.tagging.inputs import Inputs
from workbench.tagging.morphology import analyses

NEW = corpus(30, seed=1)
WORDS = ("zukarotem", "vev", ",", "run")
NEW_NOUN = "Case=Dat|Number=Plur"


def given(*pos, sure=1.0):
    return Inputs([WORDS], {UPOS: [pos]}, confidence={UPOS: [[sure] * 4]})


NOUN_LAST, VERB_LAST = given(None, None, None, "NOUN"), given(None, None, None, "VERB")


def test_new_words_get_features_from_their_affixes_and_by_agreement():
    assert analyser().tag(inputs_of(NEW)) == column(NEW, 2)


def test_the_part_of_speech_decides_between_a_word_s_bundles():
    assert analyser().tag(NOUN_LAST)[0][3] == "Case=Nom|Number=Sing"
    assert analyser().tag(VERB_LAST)[0][3] == "VerbForm=Inf"


def test_a_doubtful_part_of_speech_can_be_overruled_and_a_gold_one_cannot():
    assert analyser().tag(given("PUNCT", None, None, None, sure=0.6))[0][0] == NEW_NOUN
    assert analyser().tag(given("PUNCT", None, None, None))[0][0] == "_"


@pytest.mark.parametrize("layers", [{}, {UPOS: [("NEW",) * 4]}])
def test_it_manages_without_parts_of_speech_or_with_strange_ones(layers):
    assert analyser().tag(Inputs([WORDS], layers))[0][:3] == (NEW_NOUN, "Number=Plur", "_")


def test_it_learns_without_a_layer_of_parts_of_speech_and_from_partial_gold():
    rows = corpus(120)
    known = [
        tuple(v if (n + i) % 3 else None for i, v in enumerate(s))
        for n, s in enumerate(column(rows, 2))
    ]
    model = fit(Inputs(column(rows, 0)), known)
    assert not model.needs
    assert model.tag(Inputs([WORDS]))[0][:3] == (NEW_NOUN, "Number=Plur", "_")


def test_a_rare_bundle_gains_from_the_pairs_that_it_shares_with_common_ones():
    rows = [row for row in corpus(150) if row[0][2] != NEW_NOUN]
    rows.append([("vyvyx", "NOUN", NEW_NOUN), ("vev", "VERB", "Number=Plur"), *rows[0][2:]])
    model = fit(inputs_of(rows), column(rows, 2))
    # The one word that had the bundle shares no affix with these.
    inputs = Inputs([(word, *WORDS[1:]) for word in ("zukarotem", "karotem", "zukarot")])
    both, *one = model.decode(inputs, marginals=True).marginals[::4, model.tags.index(NEW_NOUN)]
    assert both > 2 * max(one)


def test_gold_is_kept_and_its_neighbour_agrees_with_it():
    inputs = Inputs([("xx", *WORDS[1:])])
    for number in ("Sing", "Plur"):
        known = (None, f"Number={number}", None, None)
        assert analyser().tag(inputs, [known])[0][1] == known[1]
        assert (
            analyser().attributes(inputs, 0, known)["Number"][number]
            > (analyser().attributes(inputs, 0)["Number"][number])
        )


def test_vectors_tell_what_spelling_cannot():
    def told(rows):
        vectors = np.random.default_rng(len(rows)).normal(0, 1, (len(rows), 4, ENCODER.dimensions))
        vectors[:, 3, 0] += [8 * (row[3][1] == "NOUN") for row in rows]
        return Inputs(column(rows, 0), {}, list(vectors.astype(np.float16)), ENCODER)

    rows = corpus(150)
    model = fit(told(rows), column(rows, 2))
    assert model.needs.encoder == ENCODER
    assert model.tag(told(NEW)) == column(NEW, 2)


def test_why_plural_and_not_singular_names_the_ending():
    why = analyser().explain_attribute(NOUN_LAST, 0, "Number", "Sing")
    assert (why.tag, why.against, why.alternative[0]) == ("Plur", "Sing", "Case=Dat|Number=Sing")
    ending = next(term for term in why.terms if term.index == 0 and "em" in term.feature)
    assert ending.value > 0
    assert (0, 0) in analyser().matches(ending.key, NOUN_LAST)
    assert any("em" in text for text, _, _ in analyser().strongest("Number=Plur", 10))


@pytest.mark.parametrize(
    ("index", "attribute", "against", "cause"),
    [
        (0, "Mood", None, "has Case, Number, VerbForm"),
        (0, "Number", "Dual", "no value .Dual. of Number"),
        (3, "Case", "Dat", "never saw that with VERB"),
        (4, "Case", None, "no token at index 4"),
    ],
)
def test_a_question_with_no_answer_is_refused_with_the_cause(index, attribute, against, cause):
    with pytest.raises(WorkbenchError, match=cause):
        analyser().explain_attribute(VERB_LAST, index, attribute, against)


def test_pairs_can_be_renamed_merged_and_deleted():
    model = analyser().renamed(
        {"Case=Dat": "Case=Nom", "Number=Plur": "Number=Pl", "VerbForm=Inf": None}
    )
    decoded = model.decode(VERB_LAST, marginals=True)
    assert decoded.tags(0) == ("Case=Nom|Number=Pl", "Number=Pl", "_", "_")
    assert decoded.marginals.sum(axis=1) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("bundle", ["_", "Case=Nom"])
def test_one_token_is_enough_to_train_on(bundle):
    model = fit(Inputs([("a",)]), [(bundle,)])
    assert model.tag(Inputs([("b", "c"), ()])) == [(bundle, bundle), ()]
    assert model.explain(Inputs([("b",)]), 0).against is None


def test_the_same_seed_gives_the_same_file():
    rows = corpus(80)
    assert fit(inputs_of(rows), column(rows, 2)).to_bytes() == analyser().to_bytes()


def test_a_sentence_s_features_do_not_depend_on_its_batch():
    together = analyser().decode(inputs_of(NEW))
    alone = analyser().decode(inputs_of(NEW[7:8]))
    assert together.confidence[28:32] == pytest.approx(alone.confidence)


@pytest.mark.parametrize(
    ("settings", "cause"), [({"model": "hmm"}, "not by the HMM"), ({"l2": 1.0}, "isn't a setting")]
)
def test_other_models_settings_are_refused(settings, cause):
    with pytest.raises(WorkbenchError, match=cause):
        analyser(**settings)


def test_too_many_bundles_are_refused(monkeypatch):
    monkeypatch.setattr(analyses, "MAX_ANALYSES", 7)
    with pytest.raises(WorkbenchError, match=r"8 different bundles.*at most 7"):
        fit(inputs_of(NEW), column(NEW, 2))


def test_confidences_must_match_the_tokens():
    with pytest.raises(WorkbenchError, match="don't match"):
        analyser().tag(replace(NOUN_LAST, confidence={UPOS: [[1.0]]}))
