import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from tests.gui.checks import assert_accessible, name_file
from tests.gui.small_project import make_project, plain_sentences
from tests.gui.user import wait_until
from workbench.store.opening import open_project

NOTES = "Give folic acid daily .\nStop the Aspirin ."


@pytest.fixture
def project(tmp_path):
    text = {"Notes": plain_sentences(NOTES)}
    with make_project(tmp_path / "notes.workbench", text, layers=False) as made:
        yield made


@pytest.fixture
def drugs(tmp_path):
    (tmp_path / "drug.txt").write_text("Folic Acid\naspirin\nzinc\n")
    return tmp_path / "drug.txt"


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    user.wait()


def test_a_list_is_added_from_the_palette_and_its_matches_accepted_by_key(user, drugs):
    user.command("Add a list")
    name_file(user, drugs)
    user.wait()
    assert user.dialog.summary.text() == "3 entries, of which 2 are in the text, in 2 places."
    assert_accessible(user, user.dialog)
    user.type("MED\n")
    user.wait()
    assert user.page.canvas.sentence.suggested == (None, "B-MED", "I-MED", None, None)
    user.press("Return")
    assert user.workspace.read([1])[0].gold == ("O", "B-MED", "I-MED", "O", "O")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.workspace.layer is None


def test_a_dropped_list_is_added_listed_and_removed(user, drugs):
    drop(user, drugs)
    user.press("Return")
    user.wait()
    user.command("Lists of this layer")
    user.wait()
    assert [match.tag for match in user.dialog.matches.rows] == ["DRUG", "DRUG"]
    user.press("Return")
    assert user.page.title.text() == 'Matches of the list "drug"'
    user.wait()
    user.command("Lists of this layer")
    user.click_button("Remove")
    user.wait()
    assert user.workspace.read([2])[0].suggested == (None,) * 4
    user.press("Ctrl+Z")
    user.wait()
    assert user.workspace.read([2])[0].suggested == (None, None, "B-DRUG", None)


def test_a_dropped_list_can_be_imported_as_text_instead(user, drugs):
    drop(user, drugs)
    user.click_button("Import it as text instead…")
    user.wait()
    assert user.dialog.windowTitle().startswith("Import")


def test_a_list_that_cannot_be_read_says_why(user, drugs):
    drugs.write_text("\n")
    user.command("Add a list")
    name_file(user, drugs)
    user.wait()
    assert "is empty" in user.dialog.summary.text() and not user.dialog.ok.isEnabled()


def test_tab_goes_to_each_match_and_the_inspector_names_its_list(user, drugs):
    drop(user, drugs)
    user.press("Return")
    user.wait()
    canvas, listed = user.page.canvas, user.page.editor.inspector.choices.listed
    user.press("Ctrl+Home", "Tab", "Tab")
    assert (canvas.row, canvas.token) == (1, 2)
    user.wait()
    assert listed.text().endswith('is suggested by the list "drug"')


def test_tag_text_suggests_the_matches_with_no_model_also_after_a_restart(user, launch, drugs):
    drop(user, drugs)
    user.press("Return")
    user.wait()
    path = user.workspace.project.path
    page = user.turn_to("Tag text")
    page.field.setPlainText("Take zinc and folic acid")
    wait_until(lambda: len(page.rows))
    matches = (None, "B-DRUG", None, "B-DRUG", "I-DRUG")
    assert page.rows.sentence(0).suggested == matches
    user.window.close()
    user = launch(open_project(path))
    page = user.turn_to("Tag text")
    user.wait()
    assert page.rows.sentence(0).suggested == matches
