import unicodedata

import numpy as np
import pytest

from tests.tagging.rewriting.languages import (
    CELLS,
    FEATS,
    LEMMA,
    UPOS,
    column,
    corpus,
    fit,
    from_pairs,
    glosser,
    inputs_of,
    lemmatiser,
    suggest,
    word,
)
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import TEXT
from workbench.corpus.progress import Progress, Step
from workbench.corpus.sentences import NO_TAG
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

ALL = (UPOS, FEATS, LEMMA)


def test_new_words_get_their_lemmas_by_prefix_and_suffix_rules():
    rows = corpus(20, seed=1)
    assert lemmatiser().tag(inputs_of(rows)) == column(rows, 3)
    assert lemmatiser().needs == Needs(layers=(UPOS, FEATS))


def test_the_lemma_follows_the_part_of_speech_even_of_a_remembered_word():
    remembered = next(row[3] for rows in corpus(80) for row in rows if row[2] == "Number=Plur")
    for stem in ("gulat", remembered):
        noun, verb = word(stem, CELLS[1]), word(stem, CELLS[2])
        assert lemmatiser().tag(inputs_of([[noun], [verb]])) == [(stem,), (stem + "ar",)]


def test_a_missing_earlier_layer_reads_as_unknown():
    assert suggest(lemmatiser(), "mugulat .") == "gulatar ."


def test_nothing_is_offered_as_the_gloss_of_a_new_lemma():
    decoded = glosser().decode(inputs_of(corpus(1, seed=1), ALL))
    assert decoded.tags(0) == (NO_TAG,) * 4 + (".",)
    assert decoded.best[:4].tolist() == [-1] * 4
    assert decoded.confidence[:4].tolist() == [0] * 4


def test_a_new_form_of_a_known_lemma_is_glossed_with_its_own_labels():
    seen = {row for rows in corpus(80) for row in rows}
    lemmas = {row[3] for row in seen}
    rows = [[row] for rows in corpus(200) for row in rows if row not in seen and row[3] in lemmas]
    assert len(rows) > 50
    assert np.mean(np.array(glosser().tag(inputs_of(rows, ALL))) == column(rows, 4)) > 0.97


def test_neighbours_choose_between_the_glosses_of_a_word():
    model = from_pairs(*["el/the vino/wine", "ella/she vino/came"] * 4)
    assert (suggest(model, "el vino"), suggest(model, "ella vino")) == ("the wine", "she came")


def test_one_sentence_teaches_whether_a_word_is_its_own_value():
    lemmas = from_pairs("The/the cats/cat were/be in a garden .")
    glosses = from_pairs("Los/the gatos/cats duermen/sleep en/in casa/house .")
    assert suggest(lemmas, "were the tree") == "be the tree"
    assert suggest(glosses, "los perros duermen") == f"the {NO_TAG} sleep"


def test_one_token_is_enough_to_train():
    assert suggest(from_pairs("went/go"), "went") == "go"


def test_tokens_without_gold_teach_nothing():
    rows = corpus(80)
    known = [(None, *values[1:3], None, None) for values in column(rows, 3)]
    model, new = fit(inputs_of(rows), known), [sentence[:4] for sentence in corpus(10, seed=1)]
    assert model.tag(inputs_of(new)) == column(new, 3)
    assert not model.knows(".")
    assert model.knows(rows[0][1][0])


def test_turkish_capitals_become_the_right_small_letters():
    model = from_pairs(
        "Irmaklar/ırmak ılık", "İnekler/inek kapılar/kapı", "Evler/ev sıcak", "Atlar/at"
    )
    assert suggest(model, "Işıklar") == "ışık"
    assert suggest(model, "İpler") == "ip"


def test_sharp_s_is_not_double_s():
    model = from_pairs("die Maße/Maß", "die Masse", "die Straßen/Straße", "die Rosen/Rose")
    assert suggest(model, "die Maße die Masse die Größen") == "die Maß die Masse die Größe"


@pytest.mark.parametrize("gold_form", ["NFC", "NFD"])
@pytest.mark.parametrize("text_form", ["NFC", "NFD"])
def test_values_are_spelled_as_the_gold_is_whichever_way_the_words_are(gold_form, text_form):
    gold = unicodedata.normalize(gold_form, "cafés/café thés/thé prés/pré yeux/œil étés/été")
    found = suggest(from_pairs(gold), unicodedata.normalize(text_form, "cafés blés"))
    assert found == unicodedata.normalize(gold_form, "café blé")


def test_any_text_can_be_a_word_or_a_value():
    words = ("học sinh", "10 000", "\x1f", "x" * 10_000, "😀", "\u0301", " ")
    values = ("school pupil", "10000", "3SG\x1fa", "y" * 10_000, "1PL.EXCL", "_", "a\nb")
    model = fit(Inputs([words]), [values])
    assert model.tag(Inputs([(), words, ()])) == [(), values, ()]
    for index in range(len(words)):
        assert model.explain(Inputs([words]), index).tag == values[index]
    assert model.tag(Inputs([])) == []


def test_a_known_value_is_kept_even_if_it_is_new():
    rows = corpus(1, seed=1)
    decoded = lemmatiser().decode(inputs_of(rows), [("new", *[None] * 4)], marginals=True)
    assert decoded.tags(0) == ("new", *column(rows, 3)[0][1:])
    assert decoded.confidence[0] == 1
    assert decoded.marginals.sum(axis=1) == pytest.approx(1)
    assert decoded.marginals[range(5), decoded.best] == pytest.approx(decoded.confidence)
    with pytest.raises(WorkbenchError, match="don't match"):
        lemmatiser().decode(inputs_of(rows), [("new",)])


def test_a_sentence_is_tagged_the_same_alone_as_among_others(monkeypatch):
    monkeypatch.setattr("workbench.tagging.rewriting.model._PIECE_TOKENS", 12)
    inputs = inputs_of(corpus(9, seed=2))
    alone = [lemmatiser().decode(inputs.take([k])).confidence for k in range(9)]
    assert lemmatiser().decode(inputs).confidence.tolist() == np.concatenate(alone).tolist()


def test_percentages_allow_for_values_that_are_no_candidate():
    def with_irregulars(rows):
        """The lemmas of about three words in ten can't be guessed."""
        return [
            tuple(
                f"#{int.from_bytes(w.encode())}" if int.from_bytes(w.encode()) % 97 < 29 else lemma
                for w, _, _, lemma, _ in own
            )
            for own in rows
        ]

    rows, new = ([own[:4] for own in corpus(400, seed, stems=5_000)] for seed in (0, 1))
    decoded = fit(inputs_of(rows), with_irregulars(rows)).decode(inputs_of(new))
    right = np.array(decoded.all_tags()) == np.array(with_irregulars(new))
    assert 0.6 < right.mean() < 0.8
    assert decoded.confidence.mean() == pytest.approx(right.mean(), abs=0.04)


def test_renaming_takes_whole_values_also_those_that_rules_make():
    model = from_pairs("cats/cat dogs/dog hats/hat catalogs/catalog went/go")
    renamed = model.renamed({"cat": "feline", "rat": "rodent", "go": None})
    assert suggest(renamed, "cats catalogs rats") == "feline catalog rodent"
    assert "go" not in renamed.explain(Inputs([["went"]]), 0).distribution
    assert renamed.tags == ("catalog", "dog", "feline", "hat")
    assert suggest(renamed.renamed({"feline": "dog", "dog": "feline"}), "cats dogs") == "dog feline"


def test_the_seed_decides_the_model():
    rows = corpus(20)
    files = [fit(inputs_of(rows), column(rows, 3), seed=seed) for seed in (1, 1, 2)]
    assert files[0].to_bytes() == files[1].to_bytes()
    assert (
        files[0].ranker.weights.entries()[1].tolist()
        != files[2].ranker.weights.entries()[1].tolist()
    )


def test_each_pass_is_reported_with_its_held_out_score():
    rows, new = corpus(40), corpus(5, seed=1)
    held_out = inputs_of(new), column(new, 3)
    settings = Settings(iterations=3)
    steps = train(
        inputs_of(rows), column(rows, 3), TEXT, settings, Progress(), held_out=held_out
    ).steps
    assert [step.number for step in steps] == [1, 2, 3]
    assert steps[0].loss > steps[1].loss > steps[2].loss > 0
    assert steps[-1].held_out == 1


def test_cancel_stops_training_and_tagging():
    rows = corpus(20)
    progress = Progress(lambda update: isinstance(update, Step) and progress.cancel())
    with pytest.raises(Cancelled):
        train(inputs_of(rows), column(rows, 3), TEXT, Settings(iterations=100), progress)
    with pytest.raises(Cancelled):
        lemmatiser().decode(inputs_of(rows), progress=progress)


@pytest.mark.parametrize(
    ("settings", "title"), [({"model": "hmm"}, "Model"), ({"l2": 1.0}, "L2 penalty")]
)
def test_settings_of_other_models_are_refused(settings, title):
    with pytest.raises(
        WorkbenchError, match=f"{title} isn't a setting.*Passes, Calibrate and Seed"
    ):
        from_pairs("a", **settings)


def test_a_model_can_be_trained_again_with_its_own_settings():
    rows = corpus(80)
    again = train(inputs_of(rows), column(rows, 3), TEXT, lemmatiser().settings, Progress())
    assert again.model.to_bytes() == lemmatiser().to_bytes()


def test_a_sentence_that_is_decoded_again_follows_its_changed_earlier_layers():
    noun, verb = word("gulat", CELLS[1]), word("gulat", CELLS[2])
    turns = [[noun], [noun], [verb], [noun, verb], [noun, verb, noun], [noun]]
    together = lemmatiser().tag(inputs_of(turns))
    assert [lemmatiser().tag(inputs_of([each]))[0] for each in turns] == together
    assert together[1] != together[2]
