import pytest

from tests.gui.small_project import make_project
from workbench.actions.editing.documents import delete_sentences
from workbench.actions.editing.repair import edit_token
from workbench.actions.review.disputes import Dispute
from workbench.actions.review.saved_suspects import save_suspects, saved_suspects


@pytest.fixture
def project(tmp_path):
    with make_project(tmp_path / "small.workbench") as made:
        yield made


def test_suspects_of_changed_and_deleted_sentences_are_dropped(project):
    layer, tokens = project.tagsets.layers()[0], project.text.tokens([1, 2, 3])
    found = [Dispute(id_, 0, tokens[id_], ("DET",), ("NOUN",), 0.5, "why") for id_ in tokens]
    save_suspects(project, layer, project.tagsets.codes(layer), found)
    assert saved_suspects(project, layer) == found
    edit_token(project, 1, 1, "other")
    delete_sentences(project, [2])
    assert saved_suspects(project, layer) == found[2:]


@pytest.mark.parametrize("damaged", [7, {"tags": []}, {"tags": {}, "suspects": [[1], "x"]}])
def test_a_damaged_list_is_empty(project, damaged):
    layer = project.tagsets.layers()[0]
    project.remember(f"suspects {layer.id}", damaged)
    assert saved_suspects(project, layer) == []
