"""The user goes on while a model is trained or the text is retagged. Nothing stale is written."""

import threading
from dataclasses import replace
from functools import partial

import pytest

from tests.corpus_builder import contents
from tests.gui.shell.conftest import Held
from tests.gui.small_project import make_project, plain_sentences
from tests.gui.user import PATIENCE_SECONDS, wait_until
from workbench.actions.editing.tagsets import change_tag, delete_tags, merge_tags
from workbench.actions.modelling import retag
from workbench.actions.modelling.models import load_model
from workbench.corpus.progress import Progress
from workbench.store.opening import open_project


def assert_nothing_stale(user):
    """Every suggestion, in the file and on the canvas, is what the model says of today's text."""
    user.wait()
    workspace, rows = user.workspace, user.page.rows
    saved = load_model(workspace.project, workspace.layer)
    assert workspace.model.id == saved.id
    stored = workspace.read(rows.ids.tolist())
    assert stored == retag.with_suggestions(saved, stored)
    assert [rows.sentence(row) for row in range(len(rows))] == stored


def rename_noun(user):
    workspace = user.workspace
    noun = next(tag for tag in workspace.tags if tag.name == "NOUN")
    workspace.edit(change_tag, workspace.project, workspace.layer, "NOUN", replace(noun, name="N"))


def retire(action, *arguments):
    def deed(user):
        workspace = user.workspace
        workspace.long_edit("Tags", partial(action, workspace.project, workspace.layer, *arguments))
        wait_until(lambda: not workspace.saving)

    return deed


def split_first_token(user):
    user.press("Home", "Ctrl+/", "Left", "Space", "Return")
    assert user.page.canvas.sentence.tokens[:2] == ("Th", "e")


def retype_second_token(user):
    user.press("Right", "F2")
    user.type("can\n")
    assert user.page.canvas.sentence.tokens[1] == "can"


EDITS = {
    "edit": lambda user: user.type("verb\n"),
    "undo": lambda user: user.press("Ctrl+Z"),
    "rename a tag": rename_noun,
    "merge a tag": retire(merge_tags, ["AUX"], "VERB"),
    "delete a tag": retire(delete_tags, ["NOUN"]),
    "retype a token": retype_second_token,
    "split a token": split_first_token,
    "delete a sentence": lambda user: user.press("Ctrl+Del"),
}


@pytest.fixture
def held_retagging(monkeypatch):
    """The first batch stands still between being decoded and being written."""
    held, propose, cancel = Held(), retag._propose, Progress.cancel

    def hold(*arguments):
        proposals = propose(*arguments)
        if threading.current_thread() is not threading.main_thread():
            held.reached.set()
            held.released.wait(PATIENCE_SECONDS)
        return proposals

    def let_go(progress):
        cancel(progress)
        if held.reached.is_set():  # Closing a project waits for the jobs that it has cancelled.
            held.released.set()

    monkeypatch.setattr(retag, "_propose", hold)
    monkeypatch.setattr(Progress, "cancel", let_go)
    yield held
    held.released.set()


@pytest.fixture(params=["training", "retagging"])
def job(request, user):
    """A job that is under way, begun just after an edit."""
    held = request.getfixturevalue(f"held_{request.param}")
    user.type("det\n")
    user.press("Left")
    held.start(user)
    return held


@pytest.mark.parametrize("deed", EDITS)
def test_an_edit_stands_and_the_suggestions_follow_it(user, project, job, deed):
    before = contents(project)
    EDITS[deed](user)
    after = contents(project)
    assert after != before
    assert not job.released.is_set()
    job.finish(user)
    assert contents(project) == after
    assert_nothing_stale(user)


def test_a_model_of_one_layer_never_suggests_on_another(user, workspace, project, job):
    user.press("Ctrl+L")
    job.finish(user)
    assert workspace.model is None
    assert project.suggestions.sentences(workspace.layer) == 0
    assert user.page.canvas.sentence.suggested == (None,) * 7
    user.press("Ctrl+L")
    assert_nothing_stale(user)


def test_switching_layer_and_back_loses_no_suggestion(user, job):
    user.press("Ctrl+L", "Ctrl+L")
    job.finish(user)
    assert_nothing_stale(user)


def test_closing_the_project_keeps_every_tag_and_writes_nothing_more(user, project, job):
    layer = user.workspace.layer
    before = contents(project), project.models.on(layer)
    user.press("Ctrl+W")
    assert user.window.welcome.isVisible()
    assert user.notice == ""
    with open_project(project.path) as again:
        assert (contents(again), again.models.on(layer)) == before
        assert again.suggestions.sentences(layer) == 0


def test_removing_the_layer_ends_its_training(user, project, held_training):
    layer = user.workspace.layer
    held_training.start(user)
    user.command("Remove the layer")
    held_training.finish(user)
    assert "removed" in user.notice
    assert project.models.on(layer) == []


def test_keep_learning_learns_what_was_tagged_while_it_trained(user, workspace, held_training):
    held_training.released.clear()
    user.click_button("Keep learning")
    wait_until(held_training.reached.is_set)
    user.type("intj\n")
    held_training.released.set()
    suggesting = workspace.suggesting
    wait_until(lambda: suggesting.newest and "INTJ" in suggesting.newest.model.tags)
    user.wait()
    user.press("Ctrl+Down")
    assert_nothing_stale(user)
    assert len(workspace.project.models.on(workspace.layer)) == 1


def test_keep_learning_on_a_span_layer_waits_for_a_finished_sentence(launch, tmp_path):
    text = {"Raw": plain_sentences("Oslo is cold .\nIt is cold .")}
    user = launch(make_project(tmp_path / "raw.workbench", text))
    user.press("Ctrl+L")
    user.type("loc\n")
    user.click_button("Keep learning")
    user.wait()
    assert "as soon as you have accepted a sentence" in user.notice
    user.press("Return")
    wait_until(lambda: "first model" in user.notice)
    user.wait()
    assert user.workspace.read([2])[0].suggested[1:] == ("O",) * 3
