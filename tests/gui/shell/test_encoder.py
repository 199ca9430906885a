import shutil
import threading

import pytest
from PySide6.QtCore import QPoint

from tests.corpus_builder import fill
from tests.gui.checks import assert_accessible
from tests.gui.user import wait_until
from tests.tiny_encoder import make_encoder
from workbench.actions.modelling import vectors
from workbench.actions.modelling.vectors import vector_cache
from workbench.gui.train_dialog.dialog import TrainDialog
from workbench.store.opening import open_project
from workbench.tagging.encoder import runtime
from workbench.tagging.encoder.installed import remove
from workbench.tagging.encoder.runtime import Encoder


def choose(user, name):
    user.command("Encoder")
    user.wait()
    user.click_button(name)
    user.click(user.dialog.ok)


def encoder_of(user):
    return user.workspace.model.model.needs.encoder


def suggested(user, id_):
    return all(user.workspace.read([id_])[0].suggested)


def can_tag(user):
    user.press("Ctrl+End", "Home")
    id_ = user.page.canvas.sentence.id
    user.type("noun\n")
    return user.workspace.read([id_])[0].gold[0] == "NOUN"


def add_text(user, count):
    project = user.workspace.project
    _, ids = fill(project, [f"word{n} sleeps in Lima ." for n in range(count)])
    project.close()
    return project.path, ids


@pytest.fixture
def held_encoder(monkeypatch):
    """An event that the encoder waits for, with the sentences that it was `given`."""
    go_on, encode = threading.Event(), Encoder.encode
    go_on.given = []
    go_on.set()

    def held(encoder, sentences, progress, *more):
        go_on.given += sentences
        while not go_on.wait(0.005):
            progress.check()
        return encode(encoder, sentences, progress, *more)

    monkeypatch.setattr(Encoder, "encode", held)
    monkeypatch.setattr(vectors, "_TURN_TOKENS", 50)
    monkeypatch.setattr(vectors, "usable_cores", lambda: 2)
    return go_on


@pytest.fixture
def encoded(hub, user):
    """The `user`, once a model with the encoder `small` has retagged the text."""
    choose(user, "Small")
    user.wait()
    assert encoder_of(user) and suggested(user, 16)
    return user


def test_encoders_are_offered_once_and_downloaded_only_when_chosen(hub, trained):
    user, offer = trained, trained.window.view.offer
    user.window.strip.hide()
    assert offer.isVisible()
    assert "Small needs 480 MB to download, then a few seconds." in offer.line.text()
    user.workspace.notices.say("A notice stands above the offer.")
    assert user.window.notices.geometry().bottom() < offer.mapTo(user.window.view, QPoint()).y()
    user.click(offer.choose)
    user.wait()
    assert user.dialog.ok.text() == "Download and train"
    assert "1.1 GB to download" in user.dialog.choice.costs["base"].text()
    assert_accessible(user, user.dialog)
    user.press("Esc")
    user.train()
    user.window.strip.hide()
    assert not offer.isVisible() and not hub.requests and not encoder_of(user)


def test_the_train_dialog_takes_a_folder_and_says_what_is_wrong_with_one(user, tiny_encoder, home):
    dialog = TrainDialog(user.workspace, user.workspace.layer, user.workspace.training.settings)
    dialog.open()
    dialog.encoder.fill(str(home))
    user.wait()
    assert "config.json" in dialog.problem.text() and not dialog.ok.isEnabled()
    dialog.encoder.fill(tiny_encoder)
    user.wait()
    assert (dialog.settings.encoder, dialog.ok.text()) == (tiny_encoder, "Train")


def test_a_download_is_cancelled_and_goes_on_later(hub, trained):
    user, hub.stall_at = trained, 1_000
    choose(user, "Small")
    wait_until(lambda: "Downloading small" in user.window.strip.detail.text())
    wait_until(user.window.strip.isVisible)
    assert can_tag(user)
    user.click_button("Cancel")
    user.wait()
    assert "has stopped" in user.notice and user.workspace.training.settings.encoder is None
    hub.stall_at = None
    user.click_button("Go on")
    user.wait()
    assert encoder_of(user)


def test_a_download_that_closing_cut_short_is_offered_again(hub, user, launch, project):
    hub.stall_at = 1_000
    choose(user, "Small")
    wait_until(lambda: hub.requests)
    user.press("Ctrl+W")
    assert "wasn't finished" in launch(open_project(project.path)).notice


@pytest.mark.parametrize("fault", ["status", "corrupts"])
def test_a_failed_download_leaves_the_old_model_and_can_be_tried_again(hub, trained, fault):
    user, model = trained, trained.workspace.model
    setattr(hub, fault, 403)
    choose(user, "Small")
    user.wait()
    assert "Your tags and models are as they were" in user.notice
    assert user.workspace.model is model
    setattr(hub, fault, None)
    user.click_button("Try again")
    user.wait()
    assert encoder_of(user)


def test_no_key_waits_and_what_is_in_sight_is_suggested_first(held_encoder, encoded, launch):
    path, ids = add_text(encoded, 300)
    encoded.window.close()
    held_encoder.clear()
    held_encoder.given.clear()
    user = launch()
    user.window.show_project(open_project(path))
    wait_until(lambda: held_encoder.given)
    assert can_tag(user) and not suggested(user, ids[-2])
    wait_until(lambda: user.window.status.activity.text().startswith("Encoding"))
    held_encoder.set()
    user.wait()
    order = [tokens[0] for tokens in held_encoder.given]
    assert order.index("word298") < order.index("word150")
    assert len(order) == len(set(order)) == 300
    assert all(suggested(user, id_) for id_ in ids[:-1])


def test_a_repaired_sentence_is_encoded_again(encoded):
    encoded.press("Ctrl+End", "Home", "F2")
    encoded.type("Zarp\n")
    encoded.wait()
    assert encoded.page.canvas.sentence.tokens[0] == "Zarp" and suggested(encoded, 16)


def test_a_missing_encoder_leaves_annotation_going_and_is_downloaded_again(encoded, launch):
    path, ids = add_text(encoded, 3)
    encoded.window.close()
    remove("small")
    runtime._loaded.clear()  # as on the next launch
    user = launch(open_project(path))
    assert "You can go on tagging" in user.notice and can_tag(user)
    user.click_button("Download it")
    user.wait()
    assert suggested(user, ids[0])


def test_a_layer_whose_encoder_is_gone_can_be_trained_without(user, tmp_path):
    folder = make_encoder(tmp_path / "own", seed=5)
    user.workspace.training.use_encoder(str(folder))
    user.wait()
    shutil.rmtree(folder)
    user.press("Ctrl+T")
    user.wait()
    assert user.window.notices.notice.error and can_tag(user)
    choose(user, "None")
    user.wait()
    assert not encoder_of(user) and suggested(user, 15)


def test_the_cache_is_seen_cleared_and_limited(encoded):
    user = encoded
    user.command("Encoder")
    user.wait()
    assert vector_cache().size() and "holds 0 kB" not in user.dialog.cache_size.text()
    user.click_button("Clear")
    user.wait()
    assert "holds 0 kB" in user.dialog.cache_size.text()
    user.dialog.limit.setValue(0.5)
    user.click_button("Set limit")
    user.wait()
    assert vector_cache().limit() == 500_000_000


def test_what_a_small_cache_has_no_room_for_is_suggested_when_in_sight(encoded, launch):
    path, ids = add_text(encoded, 2_000)
    encoded.window.close()
    vector_cache().set_limit(300_000)
    user = launch(open_project(path))
    assert "has no room" in user.notice and not suggested(user, ids[-1])
    user.press("Ctrl+End")
    wait_until(lambda: suggested(user, ids[-1]))


def test_a_damaged_cache_is_reported_and_filled_again(encoded, launch):
    path, ids = add_text(encoded, 3)
    encoded.window.close()
    vector_cache().clear()
    vector_cache().path.write_bytes(b"not a database" * 999)
    user = launch(open_project(path))
    assert "was damaged" in user.notice and suggested(user, ids[0])


def test_a_cache_that_cannot_be_written_does_not_stop_suggestions(hub, user):
    vector_cache().path.mkdir(parents=True)
    choose(user, "Small")
    user.wait()
    assert encoder_of(user) and suggested(user, 16) and "can't be saved" in user.notice
