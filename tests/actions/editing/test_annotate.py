import pytest

from tests.corpus_builder import fill, seen, written
from workbench.actions.editing import annotate, bulk, history, repair, tagsets
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Place, Tag
from workbench.corpus.spans import CrossingSpans, Span, to_spans
from workbench.store.opening import open_project


def suggesting(project, layer, id_, *tags):
    plain = seen(project, layer, id_)
    return Annotated(id_, plain.tokens, plain.gold, tags, (0.9,) * len(tags))


def spans(project, *lines):
    layer, ids = fill(project, ["Oslo/B-LOC Ada/B-PER", *lines], "names", SPANS)
    return layer, ids[1]


def test_a_tag_is_in_the_file_as_soon_as_it_is_set_and_undo_survives_a_restart(project):
    layer, (id_,) = fill(project, ["the dog barks"])
    change = annotate.set_tag(project, layer, seen(project, layer, id_), 1, 2, "NOUN")
    assert (change.title, change.place) == ('Tag "dog" as NOUN', Place(id_, 1, layer.id))
    project.close()
    with open_project(project.path) as again:
        assert written(again, layer, id_) == "the dog/NOUN barks"
        assert history.undo(again).place == change.place
        assert written(again, layer, id_) == "the dog barks"
        assert again.tagsets.tags(layer) == ()
        assert again.history.next_redo().title == change.title


def test_setting_the_same_tag_again_is_no_undo_step(project):
    layer, (id_,) = fill(project, ["dogs/NOUN bark"])
    change = annotate.set_tag(project, layer, seen(project, layer, id_), 0, 1, "NOUN")
    assert not change.tables
    assert project.history.next_undo().title == "Fill"


def test_a_typed_tag_finds_the_one_whose_accent_is_encoded_otherwise(project):
    layer, (id_,) = fill(project, ["a/\u00c9 b"])
    annotate.set_tag(project, layer, seen(project, layer, id_), 1, 2, "E\u0301")
    assert [tag.name for tag in project.tagsets.tags(layer)] == ["\u00c9"]


def test_accepting_takes_what_was_on_screen_and_leaves_gold_alone(project):
    layer, (_, id_) = fill(project, ["a/DET b/NOUN c/VERB", "the dog barks"])
    on_screen = suggesting(project, layer, id_, "DET", "VERB", None)
    annotate.set_tag(project, layer, on_screen, 1, 2, "NOUN")
    annotate.accept_sentence(project, layer, on_screen)
    assert written(project, layer, id_) == "the/DET dog/NOUN barks"


def test_a_suggestion_under_a_name_that_has_gone_is_not_accepted(project):
    layer, (_, id_) = fill(project, ["a/N", "dog"])
    on_screen = suggesting(project, layer, id_, "N")
    tagsets.change_tag(project, layer, "N", Tag("NOUN"))
    with pytest.raises(WorkbenchError, match="tagset has changed"):
        annotate.accept(project, layer, on_screen, 0, 1)


def test_a_tag_meant_for_tokens_that_were_since_repaired_is_refused(project):
    layer, (id_,) = fill(project, ["cannot go"])
    on_screen = seen(project, layer, id_)
    repair.split_token(project, id_, 0, ["can", "not"])
    with pytest.raises(WorkbenchError, match="text has changed"):
        annotate.set_tag(project, layer, on_screen, 1, 2, "VERB")


def test_tokens_around_a_span_stay_unknown_until_the_sentence_is_accepted(project):
    layer, id_ = spans(project, "in New York today")
    annotate.set_tag(project, layer, seen(project, layer, id_), 1, 3, "LOC")
    assert written(project, layer, id_) == "in New/B-LOC York/I-LOC today"
    annotate.accept_sentence(project, layer, seen(project, layer, id_))
    assert written(project, layer, id_) == "in/O New/B-LOC York/I-LOC today/O"


def test_a_suggested_span_is_accepted_whole(project):
    layer, id_ = spans(project, "in New York today")
    on_screen = suggesting(project, layer, id_, "O", "B-LOC", "I-LOC", "O")
    annotate.accept(project, layer, on_screen, 2, 3)
    assert written(project, layer, id_) == "in New/B-LOC York/I-LOC today"


@pytest.mark.parametrize(
    ("line", "left"),
    [
        ("in New/B-LOC York/I-LOC", "in New York"),
        ("in/O New/B-LOC York/I-LOC", "in/O New/O York/O"),
    ],
)
def test_removing_a_span_leaves_a_finished_sentence_finished(project, line, left):
    layer, id_ = spans(project, line)
    annotate.clear(project, layer, seen(project, layer, id_), 2, 3)
    assert written(project, layer, id_) == left


def test_a_suggested_span_that_is_turned_down_becomes_outside(project):
    layer, id_ = spans(project, "in May Ada")
    annotate.clear(project, layer, suggesting(project, layer, id_, "O", "B-LOC", "B-PER"), 1, 2)
    assert written(project, layer, id_) == "in May/O Ada"


def test_a_span_that_would_cross_another_is_refused(project):
    layer, id_ = spans(project, "New/B-LOC York/I-LOC Ada")
    with pytest.raises(CrossingSpans, match="cross a span of LOC"):
        annotate.set_tag(project, layer, seen(project, layer, id_), 1, 3, "PER")
    assert written(project, layer, id_) == "New/B-LOC York/I-LOC Ada"


def test_nested_spans_are_stored_counted_renamed_and_outlive_the_span_around_them(project):
    layer, id_ = spans(project, "Bank of Spain opens")
    for start, end, tag in ((2, 3, "LOC"), (0, 3, "ORG")):
        annotate.set_tag(project, layer, seen(project, layer, id_), start, end, tag)
    annotate.change_span(project, layer, seen(project, layer, id_), None, Span(2, 3, "GPE"))
    tagsets.change_tag(project, layer, "GPE", Tag("LAND"))
    inner = [Span(2, 3, "LOC"), Span(2, 3, "LAND")]
    assert to_spans(seen(project, layer, id_).gold) == [Span(0, 3, "ORG"), *inner]
    assert project.gold.counts(layer)["LAND"] == project.gold.counts(layer)["ORG"] == 1
    tagsets.delete_tags(project, layer, ["ORG"], Progress())
    assert to_spans(seen(project, layer, id_).gold) == inner


def test_retagging_many_places_is_one_undo_step(project):
    layer, ids = fill(project, ["can/AUX we can/AUX"] * 900)
    hits = [(id_, start, start + 1) for id_ in ids for start in (0, 2)]
    change = bulk.tag_ranges(project, layer, project.text.outline(), hits, "VERB", Progress())
    assert change.title == "Tag 1,800 places as VERB"
    assert project.gold.counts(layer) == {"VERB": 1800}
    history.undo(project)
    assert project.gold.counts(layer) == {"AUX": 1800}


def test_a_bulk_retag_that_is_cancelled_or_out_of_date_changes_nothing(project):
    layer, ids = fill(project, ["can/AUX we"] * 500)
    hits, before = (
        (project.text.outline(), [(id_, 0, 1) for id_ in ids]),
        project.gold.counts(layer),
    )
    progress = Progress(lambda stage: progress.cancel())
    with pytest.raises(Cancelled):
        bulk.tag_ranges(project, layer, *hits, "VERB", progress)
    repair.split_token(project, ids[-1], 1, ["w", "e"])
    with pytest.raises(WorkbenchError, match="text has changed"):
        bulk.tag_ranges(project, layer, *hits, "N", Progress())
    assert project.gold.counts(layer) == before
    assert [tag.name for tag in project.tagsets.tags(layer)] == ["AUX"]
