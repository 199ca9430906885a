from tests.gui.small_project import make_project
from workbench.actions.editing.layers import add_layer, rename_layer
from workbench.corpus.kinds import TEXT


def test_a_glossed_story_is_exported_as_conllu_unless_another_format_is_chosen(launch, tmp_path):
    with make_project(tmp_path / "story.workbench") as project:
        add_layer(project, "gloss", TEXT)
        user = launch(project)
        user.press("Ctrl+E")
        user.wait()
        assert user.dialog.format.currentText() == "CoNLL-U"
        assert user.dialog.file.text().endswith("story-export.conllu")
        user.press("Esc", "Ctrl+W")


def test_a_column_that_the_dialog_showed_needs_no_note_afterwards(user, tmp_path):
    user.workspace.edit(rename_layer, user.workspace.project, user.workspace.layer, "pos")
    user.press("Ctrl+E")
    user.wait()
    user.press("Return")
    user.wait()
    assert user.dialog is None
    assert "\tcasa\tcasa\tNOUN\t" in (tmp_path / "spanish-export.conllu").read_text("utf-8")
