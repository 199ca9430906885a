import pytest

from tests.corpus_builder import ANIMALS, PLACES, fill, written
from workbench.actions.editing import history, layers, tagsets
from workbench.actions.editing.presets import preset_for, presets
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag


def names(project, layer):
    return [tag.name for tag in project.tagsets.tags(layer)]


def test_renaming_merging_and_deleting_reach_the_corpus_in_one_step_each(project):
    layer, ids = fill(project, ANIMALS)
    tagsets.change_tag(project, layer, "NOUN", Tag("<N>"))
    tagsets.merge_tags(project, layer, ["ADJ"], "DET", Progress())
    tagsets.delete_tags(project, layer, ["VERB"], Progress())
    assert written(project, layer, ids[2]) == "the/DET old/DET cat/<N> eats fish/<N>"
    assert (names(project, layer), project.gold.done(layer)) == (["DET", "<N>"], 0)
    titles = [history.undo(project).title for _ in range(3)]
    assert titles == ["Delete the tag VERB", "Merge the tag ADJ into DET", "Rename NOUN to <N>"]
    assert written(project, layer, ids[2]) == ANIMALS[2]


def test_merged_types_keep_neighbouring_spans_apart(project):
    layer, (id_,) = fill(project, ["Lima/B-CITY Peru/B-LOC"], "names", SPANS)
    tagsets.merge_tags(project, layer, ["CITY"], "LOC", Progress())
    assert written(project, layer, id_) == "Lima/B-LOC Peru/B-LOC"


def test_deleting_a_type_leaves_finished_sentences_finished(project):
    layer, ids = fill(project, PLACES, "names", SPANS)
    tagsets.delete_tags(project, layer, ["PER"], Progress())
    assert written(project, layer, ids[2]) == "Charles/O Darwin/O saw/O Lima/B-LOC"


def test_a_tag_added_after_reordering_comes_last(project):
    layer, _ = fill(project, ANIMALS)
    tagsets.order_tags(project, layer, ["VERB", "ADJ"])
    tagsets.add_tag(project, layer, Tag("ADV"))
    assert names(project, layer) == ["VERB", "ADJ", "DET", "NOUN", "ADV"]


@pytest.mark.parametrize(
    ("tag", "cause"),
    [
        (Tag(" "), "needs a name"),
        (Tag("A\tB"), "control character"),
        (Tag("LOC"), "merge the two"),
        (Tag("O"), "outside any span"),
        (Tag("X", hotkey="3"), "can't be a hotkey"),
        (Tag("X", hotkey="P"), "hotkey of PER"),
        (Tag("X", colour="red"), "not a colour"),
    ],
)
def test_a_tag_that_cant_work_is_refused_with_the_cause(project, tag, cause):
    layer, _ = fill(project, PLACES, "names", SPANS)
    tagsets.change_tag(project, layer, "PER", Tag("PER", hotkey="p"))
    with pytest.raises(WorkbenchError, match=cause):
        tagsets.add_tag(project, layer, tag)


def test_a_preset_fills_gaps_and_keeps_the_users_descriptions(project):
    layer, _ = fill(project, ANIMALS)
    tagsets.change_tag(project, layer, "DET", Tag("DET", "Mine"))
    tagsets.add_preset(project, layer, presets()["universal-pos"])
    described = {tag.name: tag.description for tag in project.tagsets.tags(layer)}
    assert (len(described), described["DET"], all(described.values())) == (17, "Mine", True)


def test_a_tagset_is_recognised_only_by_most_of_its_tags():
    assert preset_for(TAGS, ["NN", "VBZ", "DT"]) == presets()["penn-treebank"]
    assert preset_for(TAGS, ["NN", "ART", "ADJA", "CD", "VVFIN", "TO"]) is None


def test_a_removed_layer_comes_back_with_its_gold_and_frees_its_name_meanwhile(project):
    layer, ids = fill(project, ANIMALS)
    with pytest.raises(WorkbenchError, match="already"):
        layers.add_layer(project, "pos", SPANS)
    layers.remove_layer(project, layer)
    layers.add_layer(project, "pos", SPANS)
    history.undo(project)
    history.undo(project)
    assert project.tagsets.layers() == (layer,)
    assert written(project, layer, ids[0]) == ANIMALS[0]
