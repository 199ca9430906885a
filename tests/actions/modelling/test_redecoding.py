"""The suggestions that are renewed together with one key's edit."""

import pytest

from tests.corpus_builder import ANIMALS, fill, seen, written
from workbench.actions.editing import annotate, history
from workbench.actions.modelling import retag
from workbench.actions.modelling.training import train_layer
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.tagging.settings import Settings


@pytest.fixture
def tag_first_word(project):
    layer, ids = fill(project, [*ANIMALS, "the dog barks"])
    model = train_layer(project, layer, Settings("hmm"), Progress())

    def tag():
        annotate.set_tag(project, layer, seen(project, layer, ids[-1]), 0, 1, "DET", model)
        return seen(project, layer, ids[-1])

    tag.written = lambda: written(project, layer, ids[-1])
    return tag


def refuse(*_, **__):
    raise WorkbenchError("No.")


def test_a_tag_and_the_suggestions_around_it_are_one_commit(project, tag_first_word):
    statements = []
    project.database.raw.set_trace_callback(statements.append)
    assert tag_first_word().shown == ("DET", "NOUN", "VERB")
    assert statements.count("COMMIT") == 1


def test_a_model_that_fails_does_not_stop_the_tag(tag_first_word, monkeypatch):
    monkeypatch.setattr(retag, "_propose", refuse)
    assert tag_first_word().shown == ("DET", None, None)


def test_a_failed_write_of_suggestions_is_never_shown_as_saved(
    project, tag_first_word, monkeypatch
):
    monkeypatch.setattr(project.suggestions, "write", refuse)
    with pytest.raises(WorkbenchError):
        tag_first_word()
    assert tag_first_word.written() == "the dog barks"
    assert project.history.next_undo().title == "Fill"


def test_a_change_counts_the_sentences_that_it_finishes_or_reopens(project):
    layer, (id_,) = fill(project, ["a/X b"])

    def set_tag(tag):
        return annotate.set_tag(project, layer, seen(project, layer, id_), 1, 2, tag)

    changes = [set_tag("X"), set_tag("Y"), history.undo(project), history.undo(project)]
    assert [change.finished[layer.id] for change in changes] == [1, 0, 0, -1]
