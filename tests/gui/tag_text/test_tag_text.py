import pytest
from PySide6.QtGui import QGuiApplication

from tests.gui.user import wait_until
from workbench.actions.editing.layers import remove_layer
from workbench.gui.tag_text.page import LONGEST_TEXT
from workbench.store.opening import open_project


def write(user, text):
    user.type(text)
    wait_until(lambda: not user.page.reading)


def tags(page, row=0):
    return page.rows.sentence(row).gold


@pytest.fixture
def page(user):
    user.press("Ctrl+2")
    return user.page


def test_text_is_tagged_and_the_word_at_the_caret_explained_as_it_is_typed(trained, page):
    write(trained, "The dog barks. 😀😀😀 We can")
    assert page.rows.sentence(0).suggested[:4] == ("DET", "NOUN", "VERB", "PUNCT")
    inspector = page.editor.inspector
    wait_until(lambda: inspector.answer and inspector.answer.explanation.token == "can")
    trained.press(*["Left"] * 4)
    wait_until(lambda: inspector.answer and inspector.answer.explanation.token == "We")


def test_a_correction_survives_more_typing_on_both_sides(user, page):
    write(user, "old cat")
    user.press("Tab")
    user.type("noun\n")
    page.field.setFocus()
    write(user, " sleeps")
    user.press("Home")
    write(user, "The ")
    assert tags(page) == (None, None, "NOUN", None)


def test_undo_takes_back_the_draft_before_the_project(user, page, workspace):
    user.press("Ctrl+1")
    user.type("det\n")
    user.press("Ctrl+2")
    write(user, "cat")
    user.press("Tab")
    user.type("noun\n")
    user.press("Ctrl+Z")
    assert tags(page) == (None,)
    assert workspace.read([13])[0].gold[0] == "DET"
    user.press("Ctrl+Shift+Z")
    assert tags(page) == ("NOUN",)


def test_only_what_the_user_set_goes_into_the_corpus_as_gold(trained, page, project):
    write(trained, "Omar sings.")
    trained.press("Tab", "Home", "Space")
    trained.type("NEW\n")
    trained.press("Ctrl+L", "Home")
    trained.type("per\n")
    trained.press("Ctrl+Return")
    added = project.text.sentence(17)
    assert added.text == "Omar sings."
    assert added.tags == {"pos": ("PROPN", "NEW", None), "names": ("B-PER", None, None)}
    assert page.field.toPlainText() == ""
    trained.click_button("Show")
    assert trained.page.canvas.sentence.id == 17


def test_the_text_and_its_tags_are_there_after_a_restart(user, page, launch, project):
    write(user, "cat naps")
    user.press("Tab")
    user.type("verb\n")
    user.window.close()
    again = launch(open_project(project.path)).turn_to("Tag text")
    assert again.field.toPlainText() == "cat naps"
    assert tags(again) == (None, "VERB")


def test_the_text_and_its_tags_are_saved_without_leaving_the_page(user, page, project):
    write(user, "cat naps")
    user.press("Tab")
    user.type("verb\n")
    wait_until(lambda: project.recall("typed text", {}).get("gold"))
    assert project.recall("typed text")["text"] == "cat naps"


def test_text_that_can_not_be_saved_is_not_shown_as_saved(user, page, project):
    project.database.sql("PRAGMA query_only = ON")
    write(user, "cat naps")
    wait_until(lambda: "Nothing was saved" in user.notice)
    assert user.window.status.saved.text() != "Saved"


def test_text_can_be_split_by_character(user, page):
    write(user, "我们唱歌")
    page.mode.setFocus()
    user.press("End")
    assert page.rows.sentence(0).tokens == tuple("我们唱歌")


def test_too_much_text_is_sent_to_import(user, page):
    QGuiApplication.clipboard().setText("word " * (LONGEST_TEXT // 4))
    user.press("Ctrl+V")
    wait_until(lambda: "Import it" in page.state.text())
    assert not page.add.isEnabled()


def test_other_layers_can_be_shown_while_the_page_is_hidden(user, page, project):
    write(user, "cat naps")
    user.press("Ctrl+1")
    user.workspace.show_layers([layer.id for layer in project.tagsets.layers()])
    user.press("Ctrl+W")
    assert project.closed


def test_typing_goes_on_while_a_job_removes_the_layer(user, page, project):
    change = remove_layer(project, user.workspace.layer)
    write(user, "cat naps")
    assert tags(page) == (None, None)
    user.workspace.announce(change)


def test_remembered_text_opens_with_several_layers_shown(user, project):
    project.remember("typed text", {"text": "cat naps"})
    user.workspace.show_layers([layer.id for layer in project.tagsets.layers()])
    page = user.turn_to("Tag text")
    assert len(page.canvas.layout_of(0).analysis.tiers) == 2
