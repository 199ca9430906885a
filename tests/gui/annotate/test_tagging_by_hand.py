"""Tagging with no model."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtWidgets import QApplication

from workbench.actions.editing.tagsets import change_tag
from workbench.corpus.records import Tag


def test_a_project_opens_on_the_first_token_that_is_not_gold(user, canvas):
    assert user.focus() is canvas
    assert (canvas.sentence.id, canvas.token) == (13, 0)
    assert user.window.status.count.text() == "12 / 16 done"


def test_letters_find_a_tag_by_name_or_description_and_enter_advances(user, canvas, gold):
    user.type("det\nnoun\nauxili\n")
    assert gold(13) == "DET NOUN AUX _ _ _ _"
    assert canvas.token == 3
    assert user.focus() is canvas


def test_escape_closes_the_type_ahead_and_changes_nothing(user, canvas, gold):
    user.type("det")
    user.press("Escape")
    assert user.picker is None
    assert user.focus() is canvas
    assert gold(13) == "_ _ _ _ _ _ _"


def test_a_new_name_offers_to_add_the_tag(user, gold):
    user.type("<b>&amp;")
    assert [choice.name for choice in user.picker.choices] == ['Add the tag "<b>&amp;"']
    user.press("Return")
    assert gold(13).startswith("<b>&amp; _")
    assert user.workspace.tags[-1].name == "<b>&amp;"
    assert user.notice == '"<b>&amp;" is a new tag, and has been added to the tagset.'


def test_digits_take_the_tagset_in_its_order(user, gold):
    user.type("31٢")
    names = [tag.name for tag in user.workspace.tags]
    assert gold(13).split()[:4] == [names[2], names[0], names[1], "_"]


def test_a_selection_is_tagged_as_one_edit(user, canvas, gold):
    user.press("Right", "Shift+Right", "Shift+Right")
    user.type("verb\n")
    assert gold(13) == "_ VERB VERB VERB _ _ _"
    assert canvas.token == 4
    user.press("Ctrl+Z")
    assert gold(13) == "_ _ _ _ _ _ _"


def test_delete_goes_back_to_unknown(user, gold):
    user.press("Ctrl+Home", "Right", "Del")
    assert gold(1) == "DET _ VERB PUNCT"


def test_the_last_token_leads_to_the_next_sentence(user, canvas):
    user.press("End")
    user.type("punct\n")
    assert (canvas.sentence.id, canvas.token) == (14, 0)


def test_a_click_on_a_chip_lets_the_mouse_choose(user, canvas, gold):
    cell = canvas.area_of(canvas.row, 1)
    user.click(canvas.viewport(), cell.adjusted(0, cell.height() - 10, 0, 0).center())
    name = user.picker.choices[2].name
    user.click(user.picker, user.picker.area_of(2).center())
    assert gold(13).split()[:2] == ["_", name]


@pytest.fixture
def noun_on_n(workspace):
    noun = next(tag for tag in workspace.tags if tag.name == "NOUN")
    changed = replace(noun, hotkey="n")
    workspace.edit(change_tag, workspace.project, workspace.layer, "NOUN", changed)


def test_a_hotkey_sets_its_tag_at_once(user, gold, noun_on_n):
    user.type("nN")
    assert gold(13) == "NOUN NOUN _ _ _ _ _"
    user.type("/num\n")
    assert gold(13) == "NOUN NOUN NUM _ _ _ _"


@pytest.mark.parametrize(("platform", "scan_code"), [("linux", 57), ("win32", 49), ("darwin", 0)])
def test_a_hotkey_works_under_a_russian_layout(
    canvas, gold, noun_on_n, monkeypatch, platform, scan_code
):
    monkeypatch.setattr("workbench.corpus.system.WINDOWS", platform == "win32")
    monkeypatch.setattr("workbench.corpus.system.MACOS", platform == "darwin")
    none = Qt.KeyboardModifier.NoModifier
    key = ord("N" if platform == "win32" else "Т")
    event = QKeyEvent(QEvent.Type.KeyPress, key, none, scan_code, 45, 0, "т")
    QApplication.sendEvent(canvas, event)
    assert gold(13).startswith("NOUN _")


def test_shortcuts_work_with_no_latin_layout_installed(user, canvas, gold, monkeypatch):
    monkeypatch.setattr("workbench.corpus.system.WINDOWS", False)
    monkeypatch.setattr("workbench.corpus.system.MACOS", False)
    user.type("det\n")
    control = Qt.KeyboardModifier.ControlModifier
    QApplication.sendEvent(canvas, QKeyEvent(QEvent.Type.KeyPress, ord("Я"), control, 52, 0, 0))
    assert gold(13).startswith("_ _")


def test_the_type_ahead_ignores_accents_and_a_layout_that_was_left_on(user, gold):
    user.type("état\nсущ\neta\nсу\nмуки\nωερ\n")
    assert gold(13) == "état сущ état сущ VERB VERB _"


def test_an_input_method_types_into_the_type_ahead(user, gold):
    user.press("/")
    composed = QInputMethodEvent()
    composed.setCommitString("名詞")
    for event in (QInputMethodEvent("めいし", []), composed):
        QApplication.sendEvent(user.focus(), event)
    user.press("Return")
    assert gold(13).startswith("名詞 _")


def test_a_key_held_too_long_neither_accepts_nor_deletes_more_sentences(user, canvas):
    held = Qt.KeyboardModifier
    for key, modifier in (
        (Qt.Key.Key_Return, held.NoModifier),
        (Qt.Key.Key_Delete, held.ControlModifier),
    ):
        for repeat in (False, True, True):
            QApplication.sendEvent(
                canvas, QKeyEvent(QEvent.Type.KeyPress, key, modifier, "", repeat)
            )
    assert list(canvas.rows.ids[12:]) == [13, 15, 16]


def test_the_type_ahead_finds_one_of_a_thousand_tags(user, workspace, gold):
    with workspace.project.edit("Many tags") as edit:
        tags = [Tag(f"T{number}", f"case {number:04}") for number in range(1000)]
        workspace.project.tagsets.add_tags(edit, workspace.layer, tags)
    workspace.announce(edit.change)
    user.type("case 0987\nt12\n")
    assert gold(13).startswith("T987 T12 _")
