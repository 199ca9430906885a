"""Settling suspects on features and text."""

from tests.gui.checks import cells
from tests.gui.spanish import go, gold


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
