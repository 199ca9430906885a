import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from tests.corpus_builder import ANIMALS, PLACES, contents, fill, seen
from workbench import Tagger
from workbench.actions.editing import annotate, documents, history, layers, repair, tagsets
from workbench.actions.modelling.evaluate import evaluate
from workbench.actions.modelling.explain import explain_token, ranked_tags
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import load_model, up_to_date
from workbench.actions.modelling.pipelines import export_model
from workbench.actions.modelling.retag import retag, with_suggestions
from workbench.actions.modelling.training import train_layer
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress, Stage, Step
from workbench.corpus.records import Split, Tag
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings


def train(project, layer, progress=None, **options):
    return train_layer(project, layer, Settings(), progress or Progress(), **options)


@pytest.fixture
def trained(project):
    """The layer, its model, and the ids of two untagged sentences that have suggestions."""
    layer, ids = fill(project, [*ANIMALS * 3, "the small cat barks", "a dog sleeps"])
    model = train(project, layer)
    retag(project, model, Progress())
    return layer, model, ids[-2:]


def test_training_and_retagging_suggest_tags_and_leave_gold_alone(project):
    layer, ids = fill(project, [*ANIMALS * 3, "the small/VERB cat barks"])
    before = contents(project)
    model = train(project, layer)
    assert retag(project, model, Progress()) == 1
    shown = seen(project, layer, ids[-1])
    assert shown.suggested == ("DET", None, "NOUN", "VERB")
    assert with_suggestions(model, [shown]) == [shown]
    assert contents(project) == before
    assert retag(project, load_model(project, layer), Progress()) == 0


def test_a_correction_decodes_the_sentence_again_and_so_does_its_undo(project, trained):
    layer, model, (id_, _) = trained
    first = seen(project, layer, id_)
    annotate.set_tag(project, layer, first, 1, 2, "NOUN", model)
    corrected = seen(project, layer, id_)
    assert corrected.confidence[2] != first.confidence[2]
    assert with_suggestions(model, [corrected]) == [corrected]
    history.undo(project, model)
    assert seen(project, layer, id_) == first


def test_a_tag_that_the_model_has_never_seen_can_be_set(project, trained):
    layer, model, (id_, _) = trained
    annotate.set_tag(project, layer, seen(project, layer, id_), 1, 2, "SIZE", model)
    shown = seen(project, layer, id_)
    assert shown.shown == ("DET", "SIZE", "NOUN", "VERB")
    assert ranked_tags(project, layer, shown, 1, model)[::4] == ["ADJ", "SIZE"]


def test_a_stored_model_follows_renaming_merging_and_deleting(project, trained, tmp_path):
    layer, _, (id_, _) = trained
    tagsets.change_tag(project, layer, "NOUN", Tag("N"))
    assert seen(project, layer, id_).suggested == ("DET", "ADJ", "N", "VERB")
    tagsets.merge_tags(project, layer, ["ADJ"], "DET", Progress())
    model = load_model(project, layer)
    retag(project, model, Progress())
    assert seen(project, layer, id_).suggested == ("DET", "DET", "N", "VERB")
    why = explain_token(model, seen(project, layer, id_), 1)
    assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-3)
    tagsets.delete_tags(project, layer, ["VERB"], Progress())
    export_model(project, up_to_date(project, model), tmp_path / "m.tagger")
    assert set(Tagger.load(tmp_path / "m.tagger").tags) == {"DET", "N"}
    for _ in range(3):
        history.undo(project)
    assert set(up_to_date(project, model).model.tags) == {"DET", "ADJ", "NOUN", "VERB"}


def test_suggestions_made_before_an_edit_are_not_written(project, trained, monkeypatch):
    layer, _, (repaired, corrected) = trained
    model, write = train(project, layer), project.suggestions.write

    def edit_then_write(*arguments, **options):
        monkeypatch.undo()
        repair.split_token(project, repaired, 1, ["sm", "all"])
        annotate.set_tag(project, layer, seen(project, layer, corrected), 1, 2, "ADJ")
        assert write(*arguments, **options) == []
        return []

    monkeypatch.setattr(project.suggestions, "write", edit_then_write)
    assert retag(project, model, Progress()) == 2
    shown = project.views.annotated(layer, [repaired, corrected])
    assert with_suggestions(model, shown) == shown


def test_sentences_on_screen_are_retagged_first(project):
    layer, ids = fill(project, [*ANIMALS, *["a dog"] * 500])
    batches = []
    retag(
        project, train(project, layer), Progress(), first=lambda: ids[-2:], written=batches.append
    )
    assert batches[0] == ids[-2:]
    assert sorted(id_ for batch in batches for id_ in batch) == ids[len(ANIMALS) :]


def test_automatic_models_replace_each_other_and_a_chosen_model_stays_active(project, trained):
    layer, first, _ = trained
    project.models.choose(layer, first.id)
    second = train(project, layer, automatic=True, previous=first)
    third = train(project, layer, automatic=True, previous=second)
    assert [model.id for model in project.models.on(layer)] == [third.id, first.id]
    assert retag(project, third, Progress()) == 0
    project.models.choose(layer, None)
    assert retag(project, third, Progress()) == 2


def test_word_classes_are_learned_once_and_the_same_seed_gives_the_same_model(project, trained):
    layer, first, _ = trained
    reports = []
    second = train(project, layer, Progress(reports.append))
    assert "Reading the text" not in [r.title for r in reports if isinstance(r, Stage)]
    assert project.models.data(second.id) == project.models.data(first.id)
    assert facts_of(second.stored).steps == tuple(r for r in reports if isinstance(r, Step))


def test_held_out_sentences_are_scored_and_never_learned_from(project):
    layer, ids = fill(project, [*ANIMALS * 3, "the/DET zebra/RARE barks/VERB"])
    documents.set_split(project, ids[-1:], Split.DEV)
    model = train(project, layer)
    assert not model.model.knows("zebra")
    facts = facts_of(model.stored)
    assert (facts.score, facts.measured_on) == (2 / 3, "the dev set: 1 sentence, 3 tokens")
    assert evaluate(project, model, Progress()).scores.accuracy == 2 / 3


def test_a_model_is_not_scored_on_sentences_that_it_learned_from(project):
    layer, ids = fill(project, ANIMALS)
    model = train(project, layer)
    documents.set_split(project, ids[:2], Split.DEV)
    with pytest.raises(WorkbenchError, match="would flatter it"):
        evaluate(project, model, Progress())


def test_a_span_layer_offers_types_and_frees_the_whole_span_to_explain_it(project):
    layer, ids = fill(project, PLACES * 4, "names", SPANS)
    model, shown = train(project, layer), seen(project, layer, ids[0])
    assert ranked_tags(project, layer, shown, 3, model)[0] == "LOC"
    assert explain_token(model, shown, 3, "O").alternative[3] == "O"


@pytest.mark.parametrize("lines", [["a/X b/X", "c"], ["a/X b/Y", "c"], ["a/X b", "c"]])
def test_one_tag_or_one_sentence_is_enough_to_train(project, lines):
    layer, ids = fill(project, lines)
    retag(project, train(project, layer), Progress())
    assert seen(project, layer, ids[1]).suggested[0] in ("X", "Y")


def test_no_gold_says_what_to_do(project):
    layer, ids = fill(project, ["no tags", "here"])
    with pytest.raises(WorkbenchError, match="Tag a few sentences"):
        train(project, layer)
    annotate.set_tag(project, layer, seen(project, layer, ids[0]), 0, 1, "X")
    documents.set_split(project, ids, Split.DEV)
    with pytest.raises(WorkbenchError, match="in the dev or test set"):
        train(project, layer)


def test_spans_are_not_learned_until_something_is_known_to_be_outside(project):
    layer, ids = fill(project, ["Rain fell on Oslo/B-LOC", "Rain fell"], "names", SPANS)
    with pytest.raises(WorkbenchError, match="nothing outside them"):
        train(project, layer)
    annotate.accept_sentence(project, layer, seen(project, layer, ids[0]))
    retag(project, train(project, layer), Progress())
    assert seen(project, layer, ids[1]).suggested == ("O", "O")


def test_chunks_that_cover_their_sentences_are_learned(project):
    layer, _ = fill(project, ["the/B-NP dog/I-NP ran/B-VP"], "chunks", SPANS)
    assert train(project, layer).model.tag(Inputs([("the", "dog", "ran")])) == [
        ("B-NP", "I-NP", "B-VP")
    ]


def test_training_waits_for_a_long_edit_and_learns_nothing_from_one_that_is_cancelled(project):
    layer, ids = fill(project, ANIMALS)
    reported = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        with suppress(Cancelled), project.edit("Retag", long=True) as edit:
            project.gold.write(edit, layer, {ids[0]: ("NEW", "NEW", "NEW")})
            waits_or_trains = Progress(
                lambda update: (isinstance(update, Step) or not update.total) and reported.set()
            )
            training = pool.submit(train, project, layer, waits_or_trains)
            assert reported.wait(240)
            raise Cancelled
        assert "NEW" not in training.result().as_trained.tags


def test_training_that_is_cancelled_or_loses_its_layer_saves_nothing(project):
    layer, _ = fill(project, ANIMALS)
    progress = Progress(lambda update: isinstance(update, Step) and progress.cancel())
    with pytest.raises(Cancelled):
        train(project, layer, progress)

    def remove(update):
        if isinstance(update, Step) and project.tagsets.layers():
            layers.remove_layer(project, layer)

    with pytest.raises(WorkbenchError, match="has been removed"):
        train(project, layer, Progress(remove))
    assert not project.database.sql("SELECT id FROM model")


def test_a_damaged_model_means_train_again(project, trained):
    layer, _, _ = trained
    project.database.sql("UPDATE model_part SET data = substr(data, 1, 500)")
    project.models.in_use.clear()
    with pytest.raises(WorkbenchError, match="train again"):
        load_model(project, layer)
    assert retag(project, train(project, layer), Progress()) == 2
