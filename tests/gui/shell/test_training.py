"""Training from the window, and Keep learning."""

import threading

from tests.gui.checks import pixels
from tests.gui.shell.test_races import assert_nothing_stale
from tests.gui.small_project import TAGGED, make_project, plain_sentences, tagged_sentence
from tests.gui.user import wait_until
from workbench.actions.modelling import retag
from workbench.corpus.records import Place
from workbench.gui.theme import colours
from workbench.tagging.settings import Settings


def test_the_strip_plots_the_loss_while_the_window_stays_usable(user, window, held_training):
    held_training.start(user)
    strip = window.strip
    wait_until(lambda: strip.plot and len(strip.plot.loss.line.getData()[1]) == 3)
    assert strip.title.text() == "Training CRF, pass 3"
    first, _, last = strip.plot.loss.line.getData()[1]
    assert last < first
    assert pixels(strip.plot.loss, colours().accent) > 50
    user.type("det\n")
    assert user.page.canvas.sentence.gold[0] == "DET"
    held_training.finish(user)
    assert "Learned from 12 sentences" in strip.detail.text()
    assert_nothing_stale(user)


def test_cancel_ends_training_with_no_model(user, window, workspace, held_training):
    held_training.start(user)
    wait_until(window.strip.isVisible)
    user.click_button("Cancel")
    user.wait()
    assert workspace.project.models.on(workspace.layer) == []
    assert not window.strip.isVisible()
    assert window.view.tools.buttons["Train"].isEnabled()


def test_settings_are_kept_for_the_next_training(user, workspace):
    workspace.train(Settings(iterations=2))
    user.wait()
    user.train()
    assert workspace.model.stored.name == "CRF 2"
    assert workspace.model.model.settings.iterations == 2


def test_training_waits_for_the_warm_up_which_the_status_line_shows(user, window, monkeypatch):
    go_on = threading.Event()
    monkeypatch.setattr("workbench.tagging.training.warm_up", go_on.wait)
    monkeypatch.setattr("gc.freeze", lambda: None)
    window.warm_up.start()
    try:
        user.press("Ctrl+T")
        wait_until(lambda: "ready" in window.strip.detail.text())
        assert "ready" in window.status.activity.text()
    finally:
        go_on.set()
    user.wait()
    assert user.workspace.model is not None
    wait_until(lambda: window.status.activity.text() == "")


def test_keep_learning_renews_all_but_the_sentence_under_the_cursor(trained, workspace):
    user, canvas = trained, trained.page.canvas
    user.click_button("Keep learning")
    user.wait()
    first = workspace.model
    assert user.window.status.activity.text() == "Learned 12 sentences"
    workspace.navigation.go_to(Place(15, 0))
    drawn, next_one = canvas.rows.sentence(15), canvas.rows.sentence(13)
    user.press("Shift+End")
    user.type("intj\n")
    assert canvas.sentence == drawn
    wait_until(lambda: workspace.suggesting.newest.id != first.id)
    user.wait()
    assert (canvas.sentence, canvas.token, workspace.model.id) == (drawn, 0, first.id)
    assert canvas.rows.sentence(13).confidence != next_one.confidence
    user.press("Space", "Space")
    assert canvas.sentence.gold[:2] == drawn.suggested[:2]
    assert canvas.sentence.suggested[2:] == drawn.suggested[2:]

    user.click_button("Keep learning")
    user.press("Ctrl+Up")
    assert workspace.model.id != first.id
    assert_nothing_stale(user)
    assert [model.automatic for model in workspace.project.models.on(workspace.layer)] == [
        True,
        False,
    ]


def test_sentences_in_sight_are_retagged_first(launch, tmp_path, monkeypatch):
    text = {
        "Tagged": list(map(tagged_sentence, TAGGED.splitlines())),
        "Untagged": plain_sentences("We can sing .\n" * 900),
    }
    user = launch(make_project(tmp_path / "long.workbench", text))
    user.press("Ctrl+End")
    batches, propose = [], retag._propose
    monkeypatch.setattr(retag, "_propose", lambda *a: batches.append(a[1]) or propose(*a))
    user.train()
    assert set(user.page.canvas.visible_ids()) <= {sentence.id for sentence in batches[0]}
    assert len(batches[0]) < 50


def test_a_chosen_model_stays_active(trained, workspace):
    chosen = workspace.model.id
    workspace.project.models.choose(workspace.layer, chosen)
    trained.click_button("Keep learning")
    assert not workspace.training.keeps_learning
    trained.train()
    assert workspace.model.id == chosen
    trained.press("Ctrl+.")
    trained.wait()
    assert workspace.model.stored.name == "CRF 2"
