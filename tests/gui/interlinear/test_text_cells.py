"""Typing lemmas and glosses in place."""

import pytest
from PySide6.QtCore import Qt

from tests.gui.spanish import cursor, go, gold
from tests.gui.user import compose


@pytest.fixture
def user(user):
    go(user, 18, 1, "lemma")
    return user


def test_enter_keeps_what_was_typed_and_tab_completes_from_the_words_values(user):
    user.type("coci")
    assert {choice.name for choice in user.picker.choices} == {"cocina", "cocinar"}
    user.type("\n")
    assert gold(user, 18, "lemma")[1] == "coci"
    user.press("Left")
    user.type("nar")
    user.press("Tab")
    assert user.picker.field.text() == "cocinar"
    user.press("Up")
    assert user.picker.field.text() == "nar"
    user.press("Down", "Return")
    user.type("1PL.EXCL go/come\n")
    assert gold(user, 18, "lemma") == (None, "cocinar", "1PL.EXCL go/come", None)
    assert cursor(user) == (18, 3, "lemma")


def test_slash_edits_the_present_value_and_emptying_it_clears_it(user):
    go(user, 1, 2, "lemma")
    user.press("/", "End")
    user.type("se\n")
    assert gold(user, 1, "lemma")[2] == "brillarse"
    user.press("Left", "/", "Backspace", "Return")
    assert gold(user, 1, "lemma")[2] is None


def test_typed_text_is_kept_when_the_user_turns_away_and_dropped_by_escape(user):
    canvas = user.page.canvas
    user.type("oops")
    user.press("Esc")
    user.press("Right")
    user.type("cantar")
    user.click(canvas.viewport(), canvas.layout_of(16).word(0).center().toPoint())
    assert gold(user, 18, "lemma") == (None, None, "cantar", None)
    go(user, 18, 0, "lemma")
    user.type("el")
    user.press("Ctrl+L")
    assert (gold(user, 18, "lemma")[0], gold(user, 18, "names")[0]) == ("el", None)
    assert user.picker is None


def test_an_input_method_or_a_dead_key_starts_the_text(user):
    canvas, enabled = user.page.canvas, Qt.WidgetAttribute.WA_InputMethodEnabled
    assert canvas.testAttribute(enabled)
    before = canvas.grab().toImage()
    compose(user, "chu")
    assert user.picker is None and canvas.grab().toImage() != before
    compose(user, "", "厨")
    compose(user, "", "房")
    user.press("Return")
    compose(user, "", "é")
    user.type("l\n")
    assert gold(user, 18, "lemma") == (None, "厨房", "él", None)
    user.press("Alt+Down")
    assert not canvas.testAttribute(enabled)


def test_korean_syllables_are_composed_on_the_canvas_until_the_word_ends(user):
    compose(user, "붕")
    compose(user, "어", "부")
    assert user.picker is None
    compose(user, "", "엌")
    user.press("Return")
    assert gold(user, 18, "lemma")[1] == "부엌"
