"""Mending the text, in sentence 6: Ada Byron lives in Paris ."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from workbench.corpus.records import Place
from workbench.formats.multiwords import multiword_tokens


@pytest.fixture(autouse=True)
def on_lives(workspace):
    workspace.navigation.go_to(Place(6, 2))


def words(canvas):
    return " ".join(canvas.sentence.tokens)


def names(project, id_):
    return project.text.sentence(id_).tags["names"]


def test_a_token_is_edited_with_an_input_method_and_keeps_its_tags(user, canvas, gold):
    user.press("F2")
    composed = QInputMethodEvent()
    composed.setCommitString("住む")
    QApplication.sendEvent(user.focus(), composed)
    user.press("Return")
    assert words(canvas) == "Ada Byron 住む in Paris ."
    assert gold(6) == "PROPN PROPN VERB ADP PROPN PUNCT"
    assert user.focus() is canvas


def test_a_double_click_on_a_word_edits_it(user, canvas):
    word = canvas.area_of(canvas.row, 4).topLeft() + QPoint(20, 10)
    QTest.mouseDClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=word)
    assert user.focus().text() == "Paris"


def test_a_token_is_split_where_a_space_is_typed(user, canvas, project):
    user.press("Ctrl+/", "Return")
    assert "Type a space" in user.dialog.problem.text()
    user.press("Left", "Space", "Return")
    assert words(canvas) == "Ada Byron live s in Paris ."
    assert canvas.sentence.gold[4:] == ("ADP", "PROPN", "PUNCT")
    assert names(project, 6)[5] == "B-LOC"


def test_selected_tokens_are_merged(user, canvas, project):
    user.press("Home", "Shift+Right", "Ctrl+M")
    assert len(canvas.sentence.tokens) == 5
    assert list(canvas.selection) == [0]
    assert names(project, 6) == ("B-PER", "O", "O", "B-LOC", "O")


def test_a_sentence_is_split_and_joined_again(user, canvas, gold):
    user.press("Ctrl+Return")
    assert (words(canvas), canvas.row, canvas.token) == ("lives in Paris .", 6, 0)
    assert gold(6) == "PROPN PROPN"
    user.press("Left", "Ctrl+J")
    assert gold(6) == "PROPN PROPN VERB ADP PROPN PUNCT"
    assert len(canvas.rows) == 16


def test_a_repair_that_is_refused_says_why(user, canvas):
    user.press("Ctrl+End", "Ctrl+J")
    assert "ends its document" in user.notice
    assert len(canvas.rows) == 16


def test_a_deleted_sentence_comes_back_from_the_notice(user, canvas):
    user.press("Ctrl+Del")
    assert (canvas.sentence.id, len(canvas.rows)) == (7, 15)
    user.click(user.window.notices.button)
    assert words(canvas) == "Ada Byron lives in Paris ."


def test_the_offer_to_undo_ends_with_the_next_edit(user):
    user.press("Ctrl+Del", "Del")
    assert user.notice == ""


def test_the_context_menu_has_the_repairs(user, canvas):
    at = canvas.area_of(canvas.row, 0).center()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, canvas.mapToGlobal(at))
    QApplication.sendEvent(canvas.viewport(), event)
    menu = user.focus()
    merge = next(action for action in menu.actions() if action.text().startswith("Merge"))
    user.click(menu, menu.actionGeometry(merge).center())
    assert canvas.sentence.tokens[1] == "lives"


def test_parts_that_do_not_spell_a_token_leave_the_text_as_it_was_written(user):
    user.press("Ctrl+/", "Ctrl+A")
    user.type("de el\n")
    after = user.workspace.project.text.sentences([6], ())[6]
    assert after.tokens[2:4] == ("de", "el")
    assert multiword_tokens(after) == [(2, 4, "lives")]
