"""A tagset goes to a file and into another project, by the commands of the Layer menu."""

from tests.gui.checks import name_file
from tests.gui.small_project import make_project, plain_sentences
from workbench.actions.editing.guidelines import guidelines_of, set_guidelines


def choose_from_menu(user, title):
    (menu,) = [x.menu() for x in user.window.menuBar().actions() if x.text() == "&Layer"]
    menu.popup(user.window.pos())
    (action,) = [action for action in menu.actions() if action.text() == title]
    user.click(menu, menu.actionGeometry(action).center())


def test_an_exported_tagset_starts_another_project_and_is_one_undo_step(user, launch, tmp_path):
    workspace, path = user.workspace, tmp_path / "ours.toml"
    workspace.edit(set_guidelines, workspace.project, workspace.layer, "Tag **by use**.")
    tags = [(tag.name, tag.description, tag.hotkey) for tag in workspace.tags]
    choose_from_menu(user, "Export the tagset…")
    name_file(user, path)
    assert user.notice == "Saved the tagset and its guidelines as ours.toml."
    user.window.close()

    text = {"Notes": plain_sentences("It rains .")}
    user = launch(make_project(tmp_path / "other.workbench", text, layers=False))
    choose_from_menu(user, "Import a tagset…")
    name_file(user, path)
    user.wait()
    workspace = user.workspace
    assert [(tag.name, tag.description, tag.hotkey) for tag in workspace.tags] == tags
    assert guidelines_of(workspace.project, workspace.layer) == "Tag **by use**."
    user.type("pron\n")
    assert workspace.read([1])[0].gold[0] == "PRON"
    user.press("Ctrl+Z", "Ctrl+Z")
    assert workspace.layer is None


def test_a_file_that_is_no_tagset_is_refused_by_name(user, tmp_path):
    (tmp_path / "notes.toml").write_text("tags = [")
    before = user.workspace.tags
    choose_from_menu(user, "Import a tagset…")
    name_file(user, tmp_path / "notes.toml")
    user.wait()
    assert "notes.toml" in user.notice
    assert user.workspace.tags == before
