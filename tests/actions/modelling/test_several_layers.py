"""Layers that use earlier layers: their order, training, suggestions and exported models."""

import pytest

from tests.analysed_corpus import LAYERS, analysis, on_layers, sentence_id, train_all
from tests.corpus_builder import ANIMALS, contents, fill
from workbench.actions.editing import annotate, history, layers, tagsets
from workbench.actions.editing.values import rename_value
from workbench.actions.modelling import layer_order
from workbench.actions.modelling.comparison import compare, compare_on_unfinished
from workbench.actions.modelling.evaluate import evaluate
from workbench.actions.modelling.learning_curve import learning_curve
from workbench.actions.modelling.models import load_model, load_models
from workbench.actions.modelling.pipelines import export_model, pipeline_at
from workbench.actions.modelling.retag import retag
from workbench.actions.modelling.training import train_layer
from workbench.actions.modelling.training_inputs import input_sources
from workbench.actions.review.active_learning import teaching_order
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec, Tag
from workbench.tagging.settings import Settings

PAST = "Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin"
CAME = ("VERB", "venir", "come.PST.3SG")
WINE = ("NOUN", "Gender=Masc|Number=Sing", "vino", "wine")
WORDS = ("Mi", "hermano", "vino", "con", "una", "botella", "de", "vino", ".")


def names(found):
    return [layer.name for layer in found]


def all_models(project):
    return load_models(project, project.tagsets.layers())


def used_by(project, name):
    return names(layer_order.used_layers(project, project.tagsets.layer(name)))


def test_each_kind_uses_its_usual_layers_and_is_trained_after_them(spanish):
    assert [used_by(spanish, name) for name in LAYERS] == [list(LAYERS[:k]) for k in range(4)]
    backwards = reversed(spanish.tagsets.layers())
    assert names(layer_order.training_order(spanish, backwards)) == list(LAYERS)
    assert [model.stored.name for model in all_models(spanish)] == [
        "CRF 1",
        "Features model 1",
        "Text model 1",
        "Text model 1",
    ]


def test_the_layers_that_one_uses_can_be_chosen_and_undone_but_make_no_circle(spanish):
    upos, feats, lemma, gloss = spanish.tagsets.layers()
    for used, cause in ((gloss, "which uses it"), (upos, "itself")):
        with pytest.raises(WorkbenchError, match=cause):
            layer_order.set_used_layers(spanish, upos, [used])
    layer_order.set_used_layers(spanish, lemma, [])
    layer_order.set_used_layers(spanish, feats, [upos, lemma])
    assert names(layer_order.training_order(spanish, [feats, lemma])) == ["lemma", "feats"]
    history.undo(spanish)
    assert used_by(spanish, "feats") == ["upos"]


def test_turning_the_order_round_never_leaves_models_that_read_each_other(spanish, tmp_path):
    upos, _, lemma, _ = spanish.tagsets.layers()
    layer_order.set_used_layers(spanish, lemma, [])
    layer_order.set_used_layers(spanish, spanish.tagsets.layer("feats"), [])
    layer_order.set_used_layers(spanish, upos, [lemma])
    assert not train_all(spanish, ["upos"])[0].earlier
    _, model = train_all(spanish, ["upos", "lemma"])
    assert names(model.earlier_layers) == ["lemma"]


def test_a_correction_renews_the_later_layers_and_undo_takes_it_all_back(spanish):
    id_, models = sentence_id(spanish, "Mi hermano vino"), all_models(spanish)
    came = (CAME[0], PAST, *CAME[1:])
    assert (analysis(spanish, id_, 2), analysis(spanish, id_, 7)) == (came, WINE)
    upos, seen = next(iter(on_layers(spanish, id_).items()))
    annotate.set_tag(spanish, upos, seen, 7, 8, "VERB", models)
    assert analysis(spanish, id_, 7) == came
    history.undo(spanish, models)
    assert analysis(spanish, id_, 7) == WINE
    assert retag(spanish, models, Progress()) == 0


def test_an_edit_made_without_the_models_leaves_the_later_layers_to_be_retagged(spanish):
    id_ = sentence_id(spanish, "Mi hermano vino")
    upos, seen = next(iter(on_layers(spanish, id_).items()))
    annotate.set_tag(spanish, upos, seen, 2, 3, "NOUN")
    assert retag(spanish, all_models(spanish), Progress()) == 1
    assert analysis(spanish, id_, 2) == WINE


def test_a_word_or_a_sentence_is_accepted_on_every_layer_as_one_edit(spanish):
    id_, before = sentence_id(spanish, "Mi hermano vino"), contents(spanish)
    annotate.accept_on_layers(spanish, on_layers(spanish, id_), 7, 8, all_models(spanish))
    assert [seen.gold for seen in on_layers(spanish, id_).values()] == [
        (*[None] * 7, value, None) for value in WINE
    ]
    annotate.accept_sentence_on_layers(spanish, on_layers(spanish, id_), 0, all_models(spanish))
    assert all(seen.done for seen in on_layers(spanish, id_).values())
    history.undo(spanish)
    history.undo(spanish)
    assert contents(spanish) == before


def test_a_text_model_learns_from_gold_with_its_gaps_filled_by_suggestions(spanish):
    upos, _, lemma, _ = spanish.tagsets.layers()
    id_ = sentence_id(spanish, "Mi hermano vino")
    annotate.set_tag(spanish, upos, on_layers(spanish, id_)[upos], 0, 1, "X")
    sources = input_sources(spanish, lemma, Settings())
    inputs = sources.for_training(TEXT, [on_layers(spanish, id_)[lemma]], Progress())
    assert inputs.layers[LayerSpec("upos", TAGS)][0][:3] == ("X", "NOUN", "VERB")


def test_a_layer_of_tags_learns_from_suggestions_of_models_that_never_saw_the_sentence(project):
    pos, ids = fill(project, [*ANIMALS * 3, "the/DET yak/RARE sleeps/VERB"])
    train_layer(project, pos, Settings(), Progress())
    layers.add_layer(project, "names", SPANS)
    later = project.tagsets.layer("names")
    layer_order.set_used_layers(project, later, [pos])
    sentences = project.views.annotated(later, ids)
    inputs = input_sources(project, later, Settings()).for_training(SPANS, sentences, Progress())
    assert inputs.layers[LayerSpec("pos", TAGS)][-1][1] in ("NOUN", "ADJ", "VERB", "DET")


def test_scores_are_from_the_bare_words_whatever_the_earlier_gold_says(spanish):
    upos, feats, *_ = spanish.tagsets.layers()
    before = evaluate(spanish, load_model(spanish, feats), Progress()).scores
    id_ = sentence_id(spanish, "Mi abuelo bebe")
    annotate.set_tag(spanish, upos, on_layers(spanish, id_)[upos], 0, 6, "ADP")
    assert evaluate(spanish, load_model(spanish, feats), Progress()).scores == before
    assert before.accuracy > 0.9


def test_an_exported_model_carries_the_earlier_ones_through_their_renames(spanish, tmp_path):
    upos, feats, lemma, gloss = spanish.tagsets.layers()
    tagsets.change_tag(spanish, upos, "VERB", Tag("V"))
    tagsets.change_tag(spanish, feats, "Tense=Past", Tag("Tense=Pret"), Progress())
    rename_value(spanish, lemma, "venir", "VENIR", Progress())
    layers.rename_layer(spanish, upos, "class")
    assert export_model(spanish, load_model(spanish, gloss), tmp_path / "g.tagger") == []
    found = pipeline_at(tmp_path / "g.tagger", None).run([WORDS])
    assert {name: values[0][2] for name, values in found.items()} == {
        "class": "V",
        "feats": PAST.replace("Past", "Pret"),
        "lemma": "VENIR",
        "gloss": "come.PST.3SG",
    }
    assert list(pipeline_at(tmp_path / "g.tagger", "feats").run([WORDS])) == ["class", "feats"]


def test_a_model_goes_on_without_an_earlier_layer_that_was_removed(spanish, tmp_path):
    upos, *_, gloss = spanish.tagsets.layers()
    layers.remove_layer(spanish, upos)
    assert retag(spanish, all_models(spanish), Progress()) == 40
    notes = export_model(spanish, load_model(spanish, gloss), tmp_path / "g.tagger")
    assert '"upos", which has no model' in notes[0]
    assert pipeline_at(tmp_path / "g.tagger", None).run([WORDS])["gloss"][0][1] == "brother"


@pytest.mark.parametrize("kind", [FEATURES, TEXT], ids=repr)
def test_models_of_the_new_kinds_are_compared_curved_and_asked_what_to_tag(spanish, kind):
    layer = next(layer for layer in spanish.tagsets.layers() if layer.kind is kind)
    first = load_model(spanish, layer)
    second = train_layer(spanish, layer, Settings(iterations=1), Progress())
    assert 0 < compare(spanish, first, second, Progress()).chance <= 1
    assert not compare_on_unfinished(spanish, first, first, Progress()).disagreements
    curve = learning_curve(spanish, layer, Settings(iterations=2), Progress())
    assert curve.points[0].score.value < curve.points[-1].score.value
    ids = [sentence_id(spanish, start) for start in ("El sobre está", "Los pescadores pintaron")]
    assert list(teaching_order(spanish, first, ids, Progress())) == ids[::-1]
