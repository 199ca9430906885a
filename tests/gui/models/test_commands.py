"""The list of models, and what can be done to one."""

from tests.gui.checks import assert_accessible, name_file
from workbench import Tagger
from workbench.gui.models.page import VIEWS


def names(page):
    return [(entry.stored.name, entry.active) for entry in page.list.entries]


def test_a_chosen_model_is_active_until_the_user_goes_back_to_the_newest(user, page, workspace):
    assert names(page) == [("Weighed", True), ("Counted", False)]
    user.press("Down", "Return")
    user.wait()
    assert workspace.model.stored.name == "Counted"
    user.train()
    assert names(page) == [("CRF 3", False), ("Weighed", False), ("Counted", True)]
    assert page.name.text() == "CRF 3"
    user.click(page.newest)
    user.wait()
    assert workspace.model.stored.name == "CRF 3"
    assert not page.newest.isVisible()


def test_a_model_is_renamed_as_typed_and_exported(user, page, workspace, tmp_path):
    user.press("Down", "F2")
    user.type(" \n")
    assert "needs a name" in user.dialog.problem.text()
    user.type("<s>/&amp;\n")
    user.wait()
    assert page.name.text() == "<s>/&amp;" == workspace.project.models.on(workspace.layer)[1].name

    user.click(page.buttons["Export"])
    name_file(user, tmp_path / "mine")
    user.wait()
    assert list(Tagger.load(tmp_path / "mine.tagger").tag(["A", "dog"])) == ["DET", "NOUN"]
    assert "mine.tagger" in user.notice


def test_deleting_asks_first_and_the_empty_page_offers_to_train(user, page, workspace):
    user.press("Del", "Esc")
    assert len(names(page)) == 2
    user.press("Del", "Return")
    user.wait()
    assert names(page) == [("Counted", True)] and workspace.model.stored.name == "Counted"
    user.press("Del", "Return")
    user.wait()
    assert page.empty.isVisible() and "no model yet" in page.empty.title.text()
    user.press("Ctrl+Shift+S", "Ctrl+Tab", "Space")
    user.wait()
    assert names(page) == [("CRF 1", True)]
    assert user.focus() is page.list


def test_a_damaged_model_says_so_in_every_view_and_can_be_deleted(user, project, page, show):
    id_ = page.list.entries[1].stored.id
    with project.database.transaction():
        project.database.sql("UPDATE model_part SET data = x'00' WHERE model_id = ?", (id_,))
        project.database.sql("UPDATE model SET facts = '[', created = 1e300 WHERE id = ?", (id_,))
    user.workspace.choose_layer(user.workspace.layers[1].id)
    user.workspace.choose_layer(user.workspace.layers[0].id)
    user.wait()
    user.press("Down")
    assert "damaged" in page.view.facts["Settings"].text()
    for title in ("Scores", "Confusions", "Compare", "Features", "Transitions"):
        view = show(title)
        assert '"Counted" can\'t be used' in view.pending.empty.advice.text()
        assert view.pending.empty.isVisible() and view.picture() is None
    user.click(page.buttons["Delete"])
    user.press("Return")
    user.wait()
    assert page.view.pending.ready


def test_keys_reach_every_view_and_every_control_has_a_name(user, page):
    for kind in VIEWS:
        user.wait()
        assert isinstance(page.view, kind) and page.view.isVisible()
        assert_accessible(user, page)
        user.press("Ctrl+Tab")
    assert page.view.title == "Training"
