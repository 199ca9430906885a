"""Work that is overtaken: by the user, or by Keep learning."""

import threading

import pytest

from tests.gui.user import flush, wait_until
from workbench.actions.editing.annotate import set_tag
from workbench.gui.models import scores_view


@pytest.fixture
def gate(monkeypatch):
    """While it is clear, scoring waits after it has read everything."""
    gate, score = threading.Event(), scores_view.held_out_results

    def held_up(project, model, progress):
        results = score(project, model, progress)
        while not gate.wait(0.002):
            progress.check()
        return results

    monkeypatch.setattr(scores_view, "held_out_results", held_up)
    return gate


def correct(workspace, sentence_id, token, tag):
    (sentence,) = workspace.read([sentence_id])
    project, layer = workspace.project, workspace.layer
    assert workspace.edit(set_tag, project, layer, sentence, token, token + 1, tag)
    flush()


def test_slow_work_can_be_cancelled_and_started_again(user, page, gate):
    user.press("Ctrl+Tab")
    wait_until(page.view.pending.cancel.isVisible)
    user.click_button("Cancel")
    user.wait()
    assert not page.view.pending.ready
    gate.set()
    user.click_button("Start again")
    user.wait()
    assert page.view.pending.ready


def test_overtaken_work_is_never_what_stays_on_show(user, page, gate, workspace):
    user.press("Ctrl+Tab")
    view = page.view
    workspace.choose_layer(workspace.layers[1].id)
    flush()
    user.turn_to("Annotate")
    user.wait()
    gate.set()
    user.turn_to("Models")
    user.wait()
    assert view.figures[0].name.text() == "F1"

    gate.clear()
    correct(workspace, 19, 4, "ORG")
    correct(workspace, 19, 4, "LOC")
    gate.set()
    user.wait()
    assert [row[0] for row in view.table.rows] == ["LOC", "PER"]

    gate.clear()
    correct(workspace, 19, 4, "PER")
    assert view.pending.busy
    user.window.close()
    assert not workspace.jobs.running


def test_the_page_stays_still_while_keep_learning_replaces_its_model(user, page, show, workspace):
    user.press("Ctrl+Shift+L")
    user.wait()
    assert page.name.text() == "Weighed"
    user.press("Up")
    view, first = show("Confusions"), page.list.entry.stored
    view.matrix.setFocus()
    user.press("Down", "Left")
    cell, turns = view.matrix.current, []
    view.pending.currentChanged.connect(turns.append)

    user.press("Ctrl+Shift+L")
    correct(workspace, 17, 1, "NOUN")
    user.press("Ctrl+Shift+L")
    user.wait()
    assert first.automatic and page.list.entry.stored.id > first.id
    assert view.commonest.itemText(0).endswith(": 1 token")
    assert (turns, view.matrix.current, user.focus()) == ([], cell, view.matrix)

    page.list.setFocus()
    user.press("F2")
    workspace.training.keep_learning(True)
    user.wait()
    user.type("Kept\n")
    user.wait()
    assert page.name.text() == "Kept" and not page.list.entry.stored.automatic
