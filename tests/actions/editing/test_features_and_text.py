"""Editing what only layers of features and of text have."""

import pytest

from tests.analysed_corpus import analysis, sentence_id
from tests.corpus_builder import contents, fill, seen, written
from workbench.actions.editing import annotate, guidelines, history, tagsets
from workbench.actions.editing.allowed_features import allowed_features, set_allowed
from workbench.actions.editing.layers import add_layer, convert_layer
from workbench.actions.editing.values import rename_value, values_of_word
from workbench.actions.modelling.models import load_models
from workbench.actions.modelling.retag import retag
from workbench.corpus import limits
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag


def test_a_word_s_values_come_commonest_first_whatever_its_capitals(project):
    layer, _ = fill(project, ["Saw/see saw/saw", "saw/see sawn/saw saw"], "lemma", TEXT)
    assert values_of_word(project, layer, "SAW") == ["see", "saw"]
    assert values_of_word(project, layer, "seen") == []


@pytest.mark.parametrize(("new", "expected"), [("be", "is/be be/be"), (None, "is be/be")])
def test_a_value_is_renamed_or_cleared_everywhere_as_one_edit(project, new, expected):
    layer, ids = fill(project, ["is/bee be/be", "was/bee"], "lemma", TEXT)
    before = contents(project)
    rename_value(project, layer, "bee", new, Progress())
    assert written(project, layer, ids[0]) == expected
    assert seen(project, layer, ids[1]).gold == (new,)
    history.undo(project)
    assert contents(project) == before


def test_suggestions_follow_a_renamed_value_without_training(spanish):
    lemma, id_ = spanish.tagsets.layer("lemma"), sentence_id(spanish, "Mi hermano vino")
    rename_value(spanish, lemma, "venir", "x", Progress())
    rename_value(spanish, lemma, "x", "venir(se)", Progress())
    retag(spanish, load_models(spanish, spanish.tagsets.layers()), Progress())
    assert analysis(spanish, id_, 2)[2:] == ("venir(se)", "come.PST.3SG")


def test_the_features_of_a_part_of_speech_are_learned_from_the_gold(spanish):
    allowed = allowed_features(spanish, spanish.tagsets.layer("feats"), Progress())
    assert allowed.usual("NOUN")[0] == "Number=Sing"
    assert allowed.breaches("NOUN", "Number=Plur|Tense=Past") == ["Tense=Past"]
    # Too few tokens have these parts of speech to rule anything out.
    assert allowed.breaches("NUM", "Tense=Past") == allowed.breaches(None, "Tense=Past") == []


def test_the_user_s_decisions_on_features_outlive_renames_and_refuse_no_edit(spanish):
    upos, feats, *_ = spanish.tagsets.layers()
    set_allowed(spanish, feats, "NOUN", "Tense=Past", True)
    set_allowed(spanish, feats, "NOUN", "Number=Plur", False)
    tagsets.change_tag(spanish, upos, "NOUN", Tag("N"))
    bundle, id_ = "Number=Plur|Tense=Past", sentence_id(spanish, "Mi abuela vive")
    annotate.set_tag(spanish, feats, seen(spanish, feats, id_), 1, 2, bundle)
    assert seen(spanish, feats, id_).gold[1] == bundle
    assert allowed_features(spanish, feats, Progress()).breaches("N", bundle) == ["Number=Plur"]
    set_allowed(spanish, feats, "N", "Number=Plur", None)
    assert allowed_features(spanish, feats, Progress()).breaches("N", bundle) == []


@pytest.mark.parametrize(
    ("kind", "value"), [(FEATURES, "Case=Nom|Number=Plur"), (TEXT, "Number=Plur|Case=Nom")]
)
def test_a_layer_of_tags_is_turned_into_another_kind_and_back_by_undo(project, kind, value):
    layer, (id_,) = fill(project, ["dogs/Number=Plur|Case=Nom bark now"])
    annotate.set_tag(project, layer, seen(project, layer, id_), 1, 2, "Tense=Pres")
    before, origins = contents(project), project.gold.origins(layer, [id_])
    convert_layer(project, layer, kind, Progress())
    (new,) = project.tagsets.layers()
    assert (new.name, new.kind) == ("pos", kind)
    assert seen(project, new, id_).gold == (value, "Tense=Pres", None)
    assert project.gold.origins(new, [id_]) == origins
    history.undo(project)
    assert contents(project) == before


@pytest.mark.parametrize(("kind", "cause"), [(SPANS, "can't become"), (FEATURES, "200 attributes")])
def test_tags_that_cannot_be_converted_are_left_as_they_are(project, kind, cause):
    layer, _ = fill(project, [f"word/T{number}" for number in range(201)])
    before = contents(project)
    with pytest.raises(WorkbenchError, match=cause):
        convert_layer(project, layer, kind, Progress())
    assert contents(project) == before


@pytest.mark.parametrize(
    ("kind", "value", "cause"),
    [
        (TEXT, "x" * (limits.MAX_VALUE_CHARACTERS + 1), "10,000 characters"),
        (TEXT, " ", "can't be empty"),
        (FEATURES, "|".join(f"A{n}=x" for n in range(201)), "at most 200 attributes"),
    ],
    ids=["long", "empty", "attributes"],
)
def test_a_value_past_a_limit_is_refused_with_the_cause(project, kind, value, cause):
    layer, (id_,) = fill(project, ["dogs"], kind=kind)
    before = contents(project)
    with pytest.raises(WorkbenchError, match=cause):
        annotate.set_tag(project, layer, seen(project, layer, id_), 0, 1, value)
    assert contents(project) == before


def test_too_many_layers_are_refused(project):
    with project.edit("Add layers") as edit:
        for number in range(limits.MAX_LAYERS):
            project.tagsets.add_layer(edit, f"layer {number}", TEXT)
    with pytest.raises(WorkbenchError, match="at most 200 layers"):
        add_layer(project, "one more", TAGS)


def test_a_converted_layer_keeps_its_guidelines_and_examples(project):
    layer, (id_,) = fill(project, ["dogs/dog"])
    guidelines.set_guidelines(project, layer, "Use the singular.")
    (example,) = guidelines.examples_at(layer, seen(project, layer, id_), 0)
    guidelines.pin(project, layer, example)
    convert_layer(project, layer, TEXT, Progress())
    new = project.tagsets.layer(layer.name)
    assert guidelines.guidelines_of(project, new) == "Use the singular."
    assert guidelines.pinned_examples(project, new) == [example]
