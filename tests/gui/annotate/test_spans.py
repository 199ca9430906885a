import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from workbench.corpus.spans import LEVEL
from workbench.gui.canvas.palette import TagPalette


@pytest.fixture(autouse=True)
def on_names(user):
    """In sentence 14: Ada Byron opened the door in Paris ."""
    user.press("Ctrl+L", "Ctrl+Down")
    assert user.workspace.layer.name == "names"


def test_a_selection_and_a_tag_make_a_span_and_enter_makes_the_rest_outside(user, canvas, gold):
    user.press("Shift+Right")
    user.type("per\n")
    assert gold(14) == "B-PER I-PER _ _ _ _ _ _"
    assert canvas.token == 2
    user.press("Return")
    assert gold(14) == "B-PER I-PER O O O O O O"
    assert canvas.sentence.id == 15


def drag(canvas, *tokens):
    start, end = (canvas.area_of(canvas.row, token).center() for token in tokens)
    view, left = canvas.viewport(), Qt.MouseButton.LeftButton
    QTest.mousePress(view, left, pos=start)
    QTest.mouseMove(view, end)
    QTest.mouseRelease(view, left, pos=end)


def test_after_a_drag_a_digit_tags_at_once_and_delete_clears(user, canvas, gold):
    drag(canvas, 0, 1)
    user.type("1")
    assert (gold(14), user.picker) == ("B-PER I-PER _ _ _ _ _ _", None)
    drag(canvas, 0, 1)
    user.press("Del")
    assert (gold(14), user.focus()) == ("_ _ _ _ _ _ _ _", canvas)
    drag(canvas, 0, 1)
    user.type("g1")
    assert user.picker.field.text() == "g1"


def test_a_drag_snaps_to_tokens_and_asks_for_the_tag(user, canvas, gold):
    drag(canvas, 4, 3)
    assert not any(choice.name.startswith(("B-", "I-")) for choice in user.picker.choices)
    user.type("loc\n")
    assert gold(14) == "_ _ _ B-LOC I-LOC _ _ _"


def test_a_tag_inside_a_span_changes_all_of_it_unless_one_token_is_selected(user, gold):
    user.press("Shift+Right")
    user.type("per\n")
    user.press("Left")
    user.type("org\n")
    assert gold(14).startswith("B-ORG I-ORG _")
    user.press("Home", "Shift+Right", "Shift+Left")
    user.type("per\n")
    assert gold(14).startswith(f"B-ORG{LEVEL}B-PER I-ORG _")


def test_marking_a_name_moves_no_text(user, canvas):
    before = canvas.area_of(canvas.row, 7)
    user.press("Shift+Right")
    user.type("per\n")
    assert canvas.area_of(canvas.row, 7) == before


def test_delete_removes_the_whole_span(user, gold):
    user.press("Shift+Right")
    user.type("per\n")
    user.press("Left", "Del")
    assert gold(14) == "_ _ _ _ _ _ _ _"


def test_a_span_at_the_end_waits_for_enter(user, canvas):
    user.press("End")
    user.type("loc\n")
    assert (canvas.sentence.id, canvas.token) == (14, 7)


def test_space_takes_a_suggested_span_whole_and_delete_turns_one_down(user, canvas, gold):
    user.train()
    assert canvas.sentence.suggested[:2] == ("B-PER", "I-PER")
    user.press("Space")
    assert gold(14) == "B-PER I-PER _ _ _ _ _ _"
    assert canvas.token == 2
    assert canvas.sentence.suggested[6] == "B-LOC"
    user.press("End", "Left", "Del")
    assert gold(14) == "B-PER I-PER _ _ _ _ O _"


def test_the_palette_and_the_type_ahead_say_outside(user):
    user.press("Ctrl+Shift+P")
    assert user.page.findChild(TagPalette).rows[-1].text.startswith("outside")
    user.type("outside")
    assert [choice.name for choice in user.picker.choices] == ["outside"]
    user.press("Escape")
