import pytest

from tests.corpus_builder import ANIMALS, fill
from workbench.actions.editing.documents import set_split
from workbench.actions.modelling.training import train_layer
from workbench.actions.review.active_learning import teaching_order
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.tagging.settings import Settings

KNOWN = "the dog barks"


@pytest.fixture
def model(project):
    layer, _ = fill(project, ANIMALS * 5)
    return train_layer(project, layer, Settings(), Progress())


def ordered(project, model, lines):
    _, ids = fill(project, lines)
    return [lines[ids.index(id_)] for id_ in teaching_order(project, model, ids, Progress())]


def test_what_the_model_doubts_comes_before_what_it_knows(project, model):
    assert ordered(project, model, [KNOWN, "we ran home"]) == ["we ran home", KNOWN]


def test_length_alone_earns_nothing(project, model):
    long = " ".join([*[KNOWN] * 20, "they swam far away"])
    assert ordered(project, model, [long, "we ran home"])[0] == "we ran home"


def test_near_duplicates_wait_for_everything_else_that_is_new(project, model):
    copies = [f"we ran home on day {n}" for n in range(4)]
    order = ordered(project, model, [*copies, "they swam far", "they swam away"])
    assert order[0] in copies
    assert order[1].startswith("they swam")
    assert set(order[-2:]) < set(copies)


def test_junk_comes_after_language(project, model):
    junk = ["#$% =-= @@ ::/ 0x3", "xq7z kkw9j zzvb qqp"]
    order = ordered(project, model, [*junk, "we ran home", "we swam home", "they ran", "they swam"])
    assert set(order[:2]).isdisjoint(junk)


def test_words_whose_vowels_are_marks_are_not_junk(project, model):
    order = ordered(project, model, ["#$% =-= @@", "@@ #$% =-=", "मैं में हूँ", "हूँ मैं में"])
    assert set(order[0].split()) == {"मैं", "में", "हूँ"}


def test_held_out_and_then_finished_sentences_come_last_and_none_is_lost(project, model):
    _, (held, done, known, partly) = fill(project, ["we ran", "odd/ADJ", KNOWN, "the/DET wug ran"])
    set_split(project, [held], Split.DEV)
    order = teaching_order(project, model, [done, held, known, partly, 999], Progress())
    assert order.tolist() == [partly, known, held, 999, done]
    assert teaching_order(project, model, [], Progress()).tolist() == []
