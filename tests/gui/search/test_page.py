import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from tests.gui.small_project import make_project, plain_sentences
from tests.gui.user import count_pixels, wait_until
from workbench.actions.editing.repair import split_sentence
from workbench.actions.editing.tagsets import change_tag
from workbench.corpus.records import Place, Tag
from workbench.gui.theme import colours


def search(user, typed):
    user.press("Ctrl+F")
    user.type(f"{typed}\n")
    user.wait()
    return user.page


def settle(user):
    """Enter in the word's field skips the pause after typing."""
    user.click(user.page.form.hit.word)
    user.press("Return")
    user.wait()


def lines(page):
    model = page.hits.model()
    return [model.index(row).data() for row in range(model.rowCount())]


def hits(page):
    return [line[line.index("[") + 1 : line.index("]")] for line in lines(page)]


def counts(page):
    return [page.counts.item(row).text() for row in range(page.counts.count())]


def said(user):
    return "\n".join(label.text() for label in user.dialog.findChildren(QLabel))


def test_hits_come_while_typing_and_enter_twice_goes_to_one(user, qtmodeltester):
    user.press("Ctrl+F")
    page = user.page
    assert page.empty.isVisible()
    user.type("DOG")
    wait_until(lambda: len(counts(page)) == 2)
    assert lines(page) == ["1: The [dog/NOUN] barks .", "5: They can see the [dog/NOUN] ."]
    assert page.summary.text() == "2 hits"
    qtmodeltester.check(page.hits.model())
    user.press("Return", "End", "Return")
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (5, 4)
    user.press("Ctrl+F", "Down")
    assert (user.focus(), page.hits.row) == (page.hits, 1)
    user.press("Home")
    first = page.hits.visualRect(page.hits.currentIndex()).center()
    user.click(page.hits.viewport(), first)
    QTest.mouseDClick(page.hits.viewport(), Qt.MouseButton.LeftButton, pos=first)
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (1, 1)


def test_the_key_for_a_tag_goes_to_the_word_that_has_the_focus(user):
    user.press("Ctrl+F", "Ctrl+[", "Ctrl+G")
    user.type("adp\n")
    settle(user)
    assert hits(user.page) == ["Paris/PROPN", "Lima/PROPN", "Lima/PROPN"]


def test_any_word_after_a_tag_is_asked_for_by_keyboard_alone(user):
    user.press("Ctrl+F", "Ctrl+[", "Tab")
    user.type("adp\n")
    user.press("Ctrl+F", "Return")
    user.wait()
    page = user.page
    assert hits(page) == ["Paris/PROPN", "Lima/PROPN", "Lima/PROPN"]
    user.press("Ctrl+[")
    user.type("sleeps\n")
    user.wait()
    assert lines(page) == ["8: The old cat sleeps in [Lima/PROPN] ."]
    user.press("Ctrl+F", "Shift+Tab", "Shift+Tab", "Space")
    settle(user)
    assert hits(page) == ["./PUNCT", "in/ADP"]


def test_case_patterns_and_a_message_for_a_bad_one(user):
    page = search(user, "the")
    assert len(lines(page)) == 9
    user.press("Ctrl+M")
    settle(user)
    assert len(lines(page)) == 4
    user.press("Ctrl+F", "Shift+Tab", "End")
    search(user, "^s.*s$")
    assert hits(page) == ["sleeps/VERB", "sleeps/VERB", "sings/VERB"]
    search(user, "(s")
    assert page.empty.isVisible()
    assert '"(s" isn\'t a regular expression' in page.empty.advice.text()
    assert not page.retag_all.isEnabled()


def test_one_hit_is_tagged_at_once_and_stays_in_the_list(user):
    user.workspace.navigation.find_word("bird")
    user.wait()
    page = user.page
    user.type("verb\n")
    assert (hits(page), page.hits.row) == (["bird/VERB", "bird"], 1)
    user.press("Up", "Del")
    assert hits(page) == ["bird", "bird"]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert hits(page) == ["bird/NOUN", "bird"]


def test_retagging_all_shows_the_count_first_and_is_one_undo_step(user):
    page = search(user, "can")
    before = hits(page)
    user.press("Ctrl+R")
    user.type("aux\n")
    user.wait()
    assert "Tag 7 hits as AUX?" in said(user)
    effect = (
        "2 have another gold tag, which will be replaced.\n2 have no gold tag yet.\n3 have this"
    )
    assert effect in said(user)
    user.press("Esc")
    assert hits(page) == before
    user.click_button("Retag all 7…")
    user.type("aux\n\n")
    user.wait()
    assert hits(page) == ["can/AUX"] * 7
    assert (user.notice, counts(page)) == ("Tagged 7 hits as AUX.", ["All hits, 7", "AUX, 7"])
    user.press("Ctrl+Z")
    assert hits(page) == before


def test_a_hotkey_retags_only_the_selected_hits_and_they_can_be_copied(user, workspace):
    workspace.edit(change_tag, workspace.project, workspace.layer, "X", Tag("X", hotkey="q"))
    page = search(user, "cat")
    user.press("Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text() == "\n".join(lines(page)[:2])
    assert page.retag_selected.text() == "Retag 2 selected…"
    user.type("q\n")
    user.wait()
    assert hits(page) == ["cat/X", "cat/X", "cat"]
    user.press("Ctrl+A", "Del")
    user.wait()
    assert "This removes 2 gold tags." in said(user)
    user.press("Return")
    user.wait()
    assert hits(page) == ["cat"] * 3


def test_the_list_is_narrowed_to_a_tag_and_sorted(user):
    page = search(user, "can")
    assert counts(page) == ["All hits, 7", "AUX, 3", "Unknown, 2", "NOUN, 2"]
    user.press("Tab", "Down", "Return")
    assert (hits(page), page.summary.text()) == (["can/AUX"] * 3, "3 of 7 hits")
    assert user.focus() is page.hits
    page.order.setFocus()
    user.press("Down", "Down", "Down", "Down")
    user.wait()
    assert [line.split()[-2] for line in lines(page)] == ["dog", "sing", "swim"]
    assert page.retag_all.text() == "Retag all 3…"


def test_suggestions_are_found_by_state_and_accepted(trained):
    trained.press("Ctrl+F")
    trained.type("cat")
    trained.press("Tab", "Tab", "Down", "Down")
    settle(trained)
    assert hits(trained.page) == ["cat/NOUN?"]
    trained.press("Space")
    assert hits(trained.page) == ["cat/NOUN"]
    trained.press("F5")
    trained.wait()
    assert trained.page.empty.title.text() == "No hits"


def test_on_a_span_layer_a_phrase_becomes_a_span_and_a_type_finds_whole_ones(user):
    page = search(user, "ada byron")
    user.press("Ctrl+L")
    user.wait()
    assert hits(page) == ["Ada Byron/PER", "Ada Byron/PER", "Ada Byron"]
    user.press("End")
    user.type("org\n")
    assert user.workspace.read([14])[0].gold[:3] == ("B-ORG", "I-ORG", None)
    user.press("Ctrl+Shift+Backspace", "Ctrl+G")
    user.type("per\n")
    settle(user)
    assert hits(page) == ["Ada Byron/PER", "Omar/PER", "Ada Byron/PER"]
    user.press("Ctrl+L")
    user.wait()
    assert page.form.hit.tag.currentText() == "Any tag"


def test_the_search_follows_a_repair_and_a_renamed_tag(user, workspace):
    user.press("Ctrl+F", "Ctrl+G")
    user.type("adp\n")
    settle(user)
    workspace.edit(split_sentence, workspace.project, 6, 2)
    workspace.edit(change_tag, workspace.project, workspace.layer, "ADP", Tag("PREP"))
    user.wait()
    assert lines(user.page)[0] == "7: lives [in/PREP] Paris ."
    assert user.page.form.hit.tag.currentText() == "PREP"


def test_given_places_are_listed_on_their_layer_and_those_in_repaired_text_leave(user, workspace):
    names = workspace.layers[1].id
    workspace.navigation.show_places("Gold <b>PER</b>", [Place(11, 3, names), Place(9, 0, names)])
    user.wait()
    page = user.page
    assert (page.title.text(), page.form.isVisible()) == ("Gold <b>PER</b>", False)
    assert hits(page) == ["Ada Byron/PER", "Omar/PER"]
    workspace.edit(split_sentence, workspace.project, 11, 1)
    user.wait()
    user.type("loc\n")
    assert hits(page) == ["Omar/LOC"]
    user.press("Esc")
    assert user.focus() is page.form.hit.word


@pytest.mark.parametrize(
    ("text", "rtl"), [("x <s> &amp; and more", False), ("في <s> بيت كبير جدا", True)]
)
def test_markup_shows_as_typed_and_text_runs_in_its_own_direction(launch, tmp_path, text, rtl):
    documents = {"a": plain_sentences(text)}
    with make_project(tmp_path / "other.workbench", documents) as project:
        user = launch(project)
        page = search(user, "<s>")
        assert lines(page) == [f"1: {text.replace('<s>', '[<s>]')}"]
        assert "&lt;s&gt;" in page.hits.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
        # The longer context follows the hit, so it covers more of the selection on that side.
        row = page.hits.visualRect(page.hits.currentIndex()).adjusted(80, 0, 0, 0)
        half = QPoint(row.width() // 2, 0)
        left = row.adjusted(0, 0, -half.x(), 0)
        bare = [
            count_pixels(page.hits.viewport(), colours().selection, side)
            for side in (left, left.translated(half))
        ]
        assert (bare[0] < bare[1]) is rtl
        user.window.close_project()


def test_every_control_has_a_name(user):
    page = search(user, "can")
    user.press("Ctrl+[", "Ctrl+]")
    for widget in page.findChildren(QWidget):
        if widget.isVisible() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            assert widget.accessibleName() or widget.text(), widget


def test_the_status_line_gives_the_keys_of_the_field_or_of_the_hits(user):
    user.press("Ctrl+F")
    assert "Ctrl+G" in user.window.status.hints.text()
    page = search(user, "Omar")
    assert "Ctrl+R" in user.window.status.hints.text()
    assert page.retag_all.text() == "Retag all…"
    user.press("Esc")
    assert "Ctrl+G" in user.window.status.hints.text()
