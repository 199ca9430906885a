import pytest

from tests.corpus_builder import ANIMALS, PLACES, fill
from workbench.actions.editing.history import undo
from workbench.actions.review.adjudication import keep_gold
from workbench.actions.review.suspects import find_suspects, suspect_data
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress

WRONG = "the/DET dog/VERB barks/VERB"


def test_a_wrong_tag_comes_first_with_its_remedy_and_nothing_is_saved(project):
    layer, ids = fill(project, [*ANIMALS * 4, WRONG])
    found = find_suspects(project, layer, Progress())
    first = found[0]
    assert (first.sentence_id, first.words, first.proposed) == (ids[-1], ("dog",), ("NOUN",))
    assert "between the same words it is NOUN 4 times and VERB never" in first.reason
    assert [s.score for s in found] == sorted((s.score for s in found), reverse=True)
    assert project.models.on(layer) == []
    assert project.history.next_undo().title == "Fill"


def test_the_model_finds_an_error_whose_context_occurs_once(project):
    layer, ids = fill(project, [*ANIMALS * 4, "a/DET old/ADJ dog/DET sleeps/VERB"])
    first = find_suspects(project, layer, Progress())[0]
    assert (first.sentence_id, first.start, first.proposed) == (ids[-1], 2, ("NOUN",))
    assert "Elsewhere" not in first.reason


def test_identical_contexts_find_what_no_model_saw(project):
    # Every fifth sentence is in one fold, so its model learns from none of these.
    odd = ["the/DET old/VERB sleeps/VERB"] * 4 + ["the/DET old/ADJ sleeps/VERB"]
    layer, ids = fill(project, [line for each in odd for line in (each, *ANIMALS[:4])])
    found = [s for s in find_suspects(project, layer, Progress()) if s.words == ("old",)]
    assert [(s.sentence_id, s.proposed) for s in found] == [(ids[20], ("VERB",))]


def test_consistent_gold_has_no_suspects_and_unknown_tokens_are_never_listed(project):
    layer, _ = fill(project, [*ANIMALS * 6, "the dog/NOUN barks", "no gold"])
    assert find_suspects(project, layer, Progress()) == []


def test_a_dismissal_holds_until_it_is_undone(project):
    layer, _ = fill(project, [*ANIMALS * 4, WRONG])
    first = find_suspects(project, layer, Progress())[0]
    keep_gold(project, layer, first)
    assert first not in find_suspects(project, layer, Progress())
    undo(project)
    assert find_suspects(project, layer, Progress())[0] == first


def test_a_span_with_a_wrong_end_is_one_suspect(project):
    lines = [*PLACES * 6, "Rain/O fell/O on/O New/B-LOC York/O"]
    layer, _ = fill(project, lines, "names", SPANS)
    (suspect,) = find_suspects(project, layer, Progress())
    assert (suspect.words, suspect.proposed) == (("New", "York"), ("B-LOC", "I-LOC"))
    data = suspect_data(project, suspect)
    assert data == {**data, "sentence": 25, "token": 5, "gold": "O", "suggested": "I-LOC"}


@pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)
def test_two_sentences_with_one_tag_are_enough(project, kind):
    layer, _ = fill(project, ["a/O", "b/O c"], kind=kind)
    assert find_suspects(project, layer, Progress()) == []


def test_one_sentence_is_refused(project):
    layer, _ = fill(project, [ANIMALS[0], "no gold"])
    with pytest.raises(WorkbenchError, match="has 1 tagged sentence"):
        find_suspects(project, layer, Progress())


def test_it_can_be_cancelled_between_folds(project):
    layer, _ = fill(project, ANIMALS * 2)
    progress = Progress(lambda stage: stage.title == "Checking the gold" and progress.cancel())
    with pytest.raises(Cancelled):
        find_suspects(project, layer, progress)
