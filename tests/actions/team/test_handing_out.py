import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.actions.team.steps import handed, lines, merged, tag
from tests.corpus_builder import ANIMALS, PLACES, fill
from tests.safety.projects import store_model
from workbench.actions.editing import documents, history, repair, tagsets
from workbench.actions.team.dealing import deal
from workbench.actions.team.handing_out import (
    Part,
    PartOptions,
    forget_assignment,
    hand_out,
    part_path,
)
from workbench.actions.team.parts import handover_of
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split, Tag


@pytest.fixture
def pos(project):
    fill(project, ANIMALS, document="Animals")
    fill(project, PLACES, "names", SPANS, "Places")
    return project.tagsets.layer()


def test_a_part_has_its_sentences_and_all_that_belongs_to_the_layers(project, pos):
    tagsets.change_tag(project, pos, "NOUN", Tag("NOUN", "A thing", "#123456", "n"))
    with project.edit("Set") as edit:
        project.layer_settings.set(edit, pos, "guidelines", "Tag what you see.")
    documents.set_note(project, 2, "Check")
    documents.set_split(project, [2], Split.BLIND)
    store_model(project, b"weights")
    with handed(project, ids=[1, 3], models=True) as part:
        assert lines(part) == [ANIMALS[1], ANIMALS[3]]
        assert part.tagsets.layers() == project.tagsets.layers()
        assert part.tagsets.tags(pos) == project.tagsets.tags(pos)
        assert part.layer_settings.get(pos, "guidelines", str) == "Tag what you see."
        assert [one.name for one in part.views.documents(None)] == ["Animals"]
        (first,) = part.views.annotated(pos, [2])
        assert (first.note, first.split) == ("Check", Split.BLIND)
        assert part.models.data(part.models.active_id(pos)) == b"weights"
        assert (handover_of(part).person, part.history.next_undo()) == ("Ana", None)
    assert handover_of(project) is None


def test_nothing_that_was_left_out_is_in_the_file(project, pos):
    store_model(project, b"weights")
    with handed(project, ids=[0], gold=False) as part:
        assert lines(part) == ["the dog barks"]
        assert not part.database.sql("SELECT * FROM gold")
    assert not any(
        secret in part.path.read_bytes() for secret in (b"weights", b"Darwin", b"Places")
    )


def test_the_project_knows_what_is_out_until_it_is_finished_and_merged(project, pos):
    def state():
        return [(x.person, x.sentences, x.returned, x.done) for x in project.assignments.all(pos)]

    with handed(project, ids=[6, 7], gold=False) as ana:
        tag(ana, 1, "Darwin/NOUN left/VERB Plymouth/NOUN")
    repair.split_sentence(project, 7, 2)
    assert state() == [("Ana", 3, 0, 0)]
    merged(project, ana)
    assert (state(), sorted(project.assignments.out())) == ([("Ana", 3, 1, 1)], [7, 11])
    history.undo(project)
    assert state() == [("Ana", 3, 0, 0)]
    forget_assignment(project, project.assignments.all(pos)[0])
    assert state() == []


def test_no_file_is_replaced_and_a_failure_leaves_no_part(project, pos, tmp_path):
    ids, first, taken = project.text.outline().ids, tmp_path / "a.workbench", tmp_path / "b.txt"
    taken.write_text("Work")
    with pytest.raises(WorkbenchError, match="already exists"):
        parts = [Part(first, ids, "Ana"), Part(taken, ids, "Ben")]
        hand_out(project, parts, PartOptions(), Progress())
    assert (first.exists(), taken.read_text(), project.assignments.all(pos)) == (False, "Work", [])


def test_a_parts_name_is_free_and_fit_for_any_system(project, tmp_path):
    first = part_path(project, tmp_path, "A/B?")
    assert first == tmp_path / "test-A_B_.workbench"
    assert part_path(project, tmp_path, "a:b*", [first]).name == "test-a_b_-2.workbench"


@pytest.fixture
def long_text(project):
    for number in range(12):
        fill(project, ["w " * (1 + (number * n) % 9) for n in range(20)], document=str(number))
    return project


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(people=st.integers(2, 5), share=st.sampled_from([0, 0.1, 0.5]), whole=st.booleans())
def test_each_sentence_goes_to_one_person_or_to_all(long_text, people, share, whole):
    outline = long_text.text.outline()
    dealt = deal(long_text, outline.ids, people, share, whole_documents=whole)
    holders = np.bincount(np.concatenate(dealt.hands))[outline.ids]
    assert set(holders) <= {1, people}
    assert (holders == people).sum() == dealt.shared
    unit = np.bincount(outline.document_ids, outline.lengths).max() if whole else 9
    assert abs(outline.lengths[holders > 1].sum() - share * outline.lengths.sum()) <= unit
    assert max(dealt.tokens) - min(dealt.tokens) <= 2 * unit
    assert not whole or all(len(hand) % 20 == 0 for hand in dealt.hands)


def test_too_few_sentences_are_refused(project, pos):
    with pytest.raises(WorkbenchError, match="2 documents can't be dealt among 3 people"):
        deal(project, project.text.outline().ids, 3, whole_documents=True)
