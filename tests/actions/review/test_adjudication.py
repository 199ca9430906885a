import pytest

from tests.corpus_builder import contents, fill, written
from workbench.actions.editing.history import undo
from workbench.actions.editing.repair import edit_token
from workbench.actions.editing.tagsets import delete_tags, merge_tags
from workbench.actions.review.adjudication import keep_gold, take_proposal
from workbench.actions.review.disputes import (
    Dispute,
    DisputeStatus,
    dispute_statuses,
    in_todays_names,
)
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress


@pytest.fixture
def case(project):
    layer, (id_, _) = fill(project, ["we/PRON can/NOUN", "is/AUX go/VERB"])
    return layer, Dispute(id_, 1, ("we", "can"), ("NOUN",), ("AUX",))


def standing(project, layer, dispute):
    return dispute_statuses(project, layer, [dispute], Progress())[0]


def test_each_way_to_settle_is_one_undo_step(project, case):
    before = contents(project)
    take_proposal(project, *case)
    assert standing(project, *case) is DisputeStatus.TAKEN
    keep_gold(project, *case)
    assert standing(project, *case) is DisputeStatus.KEPT
    assert written(project, case[0], case[1].sentence_id) == "we/PRON can/NOUN"
    undo(project)
    undo(project)
    assert (standing(project, *case), contents(project)) == (DisputeStatus.OPEN, before)


def test_nothing_is_written_to_a_sentence_that_was_rewritten(project, case):
    edit_token(project, case[1].sentence_id, 1, "cans")
    assert standing(project, *case) is DisputeStatus.GONE
    with pytest.raises(WorkbenchError, match="has changed"):
        take_proposal(project, *case)


def test_a_proposal_follows_a_merge_and_is_void_once_its_tag_is_deleted(project, case):
    layer, dispute = case
    then = project.tagsets.codes(layer)
    merge_tags(project, layer, ["AUX"], "VERB", Progress())
    assert in_todays_names([dispute], then, project.tagsets.codes(layer))[0].proposed == ("VERB",)
    delete_tags(project, layer, ["VERB"], Progress())
    (void,) = in_todays_names([dispute], then, project.tagsets.codes(layer))
    with pytest.raises(WorkbenchError, match="tagset has changed"):
        take_proposal(project, layer, void)


def test_a_finished_sentence_stays_finished_when_a_span_shrinks(project):
    layer, (id_,) = fill(project, ["in/O New/B-LOC York/I-LOC"], "names", SPANS)
    dispute = Dispute(id_, 1, ("in", "New", "York"), ("B-LOC", "I-LOC"), (None, "B-ORG"))
    take_proposal(project, layer, dispute)
    assert written(project, layer, id_) == "in/O New/O York/B-ORG"
    assert standing(project, layer, dispute) is DisputeStatus.TAKEN
