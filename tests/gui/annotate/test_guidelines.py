from PySide6.QtCore import QUrl
from PySide6.QtGui import QColor, QImage

from tests.gui.user import count_pixels
from workbench.actions.editing.guidelines import guidelines_of, set_guidelines
from workbench.corpus.records import Place
from workbench.store.opening import read_project


def test_guidelines_are_written_beside_the_canvas_and_undone_like_any_edit(user, workspace):
    user.press("F3")
    panel = user.page.guidelines
    user.click_button("Write them")
    user.type("Tag **all** nouns")
    user.press("Esc")
    assert (panel.view.toPlainText(), user.page.canvas.hasFocus()) == ("Tag all nouns", True)
    user.press("Ctrl+Z")
    assert panel.empty.isVisible()
    user.press("F3")
    assert not panel.isVisible()


def test_what_is_being_typed_is_saved_when_the_project_closes(user, workspace):
    user.press("F3")
    user.click_button("Write them")
    user.type("Unfinished")
    path, layer = workspace.project.path, workspace.layer
    user.window.close_project()
    with read_project(path) as project:
        assert guidelines_of(project, layer) == "Unfinished"


def test_guidelines_load_nothing_and_show_markup_as_text(user, workspace, tmp_path):
    picture = QImage(80, 80, QImage.Format.Format_RGB32)
    picture.fill(QColor("#ff00ff"))
    picture.save(str(tmp_path / "a.png"))
    address = (tmp_path / "a.png").as_uri()
    text = f'\U0001f9ea ![a tree]({address}) <img src="a.png"> see [UD](go:0) <b>x</b>'
    workspace.edit(set_guidelines, workspace.project, workspace.layer, text)
    user.press("F3")
    view = user.page.guidelines.view
    assert view.toPlainText() == '\U0001f9ea [a tree] <img src="a.png"> see UD (go:0) <b>x</b>'
    assert "href" not in view.toHtml()
    assert not count_pixels(view, "#ff00ff")


def test_a_gold_word_is_pinned_to_its_tag_and_leads_back_to_its_place(user, workspace):
    user.press("Shift+F3")
    assert "Only gold" in user.notice
    workspace.navigation.go_to(Place(2, 1))
    sentence = user.page.canvas.sentence
    user.press("Shift+F3", "Ctrl+End")
    view = user.page.guidelines.view
    assert view.toPlainText().startswith(sentence.gold[1])
    assert " ".join(sentence.tokens) in view.toPlainText()
    view.anchorClicked.emit(QUrl("go:0"))
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (2, 1)
    view.anchorClicked.emit(QUrl("unpin:0"))
    assert not view.isVisible()
