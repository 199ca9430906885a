"""Settling suspects on features and text."""

from tests.gui.checks import cells
from tests.gui.spanish import go, gold, layer_named
from workbench.actions.editing.layers import remove_layer
from workbench.store.opening import open_project


def suspects(user):
    page = user.turn_to("Review")
    user.click_button("Find suspects")
    user.wait()
    return page.panel


def test_a_disputed_bundle_shows_only_what_differs(user):
    go(user, 3, 1, "feats")
    user.type("pl\n")
    panel = suspects(user)
    assert cells(panel.list)[0][2:4] == ["Number=Plur", "Number=Sing"]
    user.type("dual\n")
    assert gold(user, 3, "feats")[1] == "Gender=Masc|Number=Dual"


def test_a_disputed_text_is_typed_over(user):
    go(user, 1, 2, "lemma")
    user.type("brilar\n")
    panel = suspects(user)
    assert cells(panel.list)[0][2:4] == ["brilar", "brillar"]
    assert panel.keep_button.text() == 'Keep "brilar"'
    user.type("3SG\n")
    assert gold(user, 1, "lemma")[2] == "3SG"


def test_a_disputed_lemma_stands_under_its_part_of_speech_while_there_is_one(user):
    go(user, 1, 2, "lemma")
    user.type("brilar\n")
    canvas, workspace = suspects(user).detail.gold, user.workspace
    assert [tier.gold[2] for tier in canvas.layout_of(0).analysis.tiers] == ["VERB", "brilar"]
    workspace.edit(remove_layer, workspace.project, layer_named(user, "upos"))
    user.wait()
    assert [tier.gold[2] for tier in canvas.layout_of(0).analysis.tiers] == ["brilar"]


def test_saved_suspects_come_back_on_a_layer_chosen_while_others_were_read(user, launch):
    for name, typed in ("lemma", "brilar\n"), ("feats", "pl\n"):
        go(user, 1, 2, name)
        user.type(typed)
        suspects(user)
    path = user.workspace.project.path
    user.window.close()
    user = launch(open_project(path))
    user.workspace.choose_layer(layer_named(user, "feats").id)
    page = user.window.view.pages.turn_to("Review")
    page.refresh()
    assert page.suspects.running
    user.workspace.choose_layer(layer_named(user, "lemma").id)
    user.wait()
    assert cells(page.panel.list)[0][2:4] == ["brilar", "brillar"]
