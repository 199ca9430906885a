"""Editing features by attribute."""

from tests.gui.spanish import cursor, go, gold, layer_named
from workbench.actions.editing.allowed_features import set_allowed


def test_a_value_replaces_its_attributes_and_keeps_the_rest(user):
    go(user, 1, 1, "feats")
    user.type("pl")
    assert (user.picker.choices[0].name, user.picker.choices[0].keys) == (
        "Number=Plur",
        "replaces Sing",
    )
    user.type("\n")
    assert gold(user, 1, "feats")[1] == "Gender=Fem|Number=Plur"
    user.press("Left")
    user.type("-fem 3 sg\n")
    assert gold(user, 1, "feats")[1] == "Number=Sing|Person=3"
    user.press("Left")
    user.type("Class=7\n")
    assert gold(user, 1, "feats")[1] == "Class=7|Number=Sing|Person=3"
    assert user.notice.startswith('"Class=7" is a new feature')
    assert cursor(user) == (1, 2, "feats")


def test_shift_enter_drops_the_features_that_werent_typed(user):
    go(user, 1, 2, "feats")
    user.type("fem pl")
    assert user.picker.footer() == "Enter writes Fem Plur 3 · Shift+Enter only Fem Plur"
    user.press("Shift+Return")
    assert gold(user, 1, "feats")[2] == "Gender=Fem|Number=Plur"


def test_several_values_and_an_owners_features_can_be_typed_in_short(user):
    go(user, 17, 0, "feats")
    user.type("nom,acc Number[psor]=Sing\nsing sing\nplur sing[\n")
    assert gold(user, 17, "feats")[:3] == (
        "Case=Acc,Nom|Number[psor]=Sing",
        "Number=Sing|Number[psor]=Sing",
        "Number=Plur|Number[psor]=Sing",
    )


def test_each_selected_word_keeps_its_other_features(user):
    go(user, 1, 1, "feats")
    user.press("Shift+Right")
    user.type("pl\n")
    assert gold(user, 1, "feats")[1:3] == ("Gender=Fem|Number=Plur", "Number=Plur|Person=3")


def test_what_goes_with_the_part_of_speech_comes_first(user):
    def first(token, typed):
        go(user, 1, token, "feats")
        user.type(typed)
        name = user.picker.choices[0].name
        user.press("Esc")
        return name

    assert first(1, "=") in ("Gender=Fem", "Number=Sing")
    assert first(2, "=") == "Person=3"
    assert first(1, "p") == "Number=Plur"


def test_no_features_is_gold_and_clearing_is_unknown(user):
    go(user, 17, 2, "feats")
    user.type("_\n_\n")
    assert gold(user, 17, "feats") == (None, None, "_", "_")
    go(user, 17, 2, "feats")
    user.press("Del")
    assert gold(user, 17, "feats") == (None, None, None, "_")


def test_a_breach_is_kept_and_flagged_until_it_is_allowed(user):
    workspace, canvas = user.workspace, user.page.canvas
    feats = layer_named(user, "feats")
    workspace.edit(set_allowed, workspace.project, feats, "NOUN", "Tense=Past", False)
    go(user, 1, 1, "feats")
    user.type("past\n")
    assert gold(user, 1, "feats")[1] == "Gender=Fem|Number=Sing|Tense=Past"
    assert canvas.layout_of(0).analysis.warnings == {(1, 1): "Unusual with NOUN: Tense=Past."}
    user.press("Left")
    user.wait()
    user.click_button("Allow")
    user.wait()
    assert not canvas.layout_of(0).analysis.warnings
