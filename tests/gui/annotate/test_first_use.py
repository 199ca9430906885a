"""What a user with no manual needs: the palette, the legend, hints, and Go to."""

from tests.gui.user import wait_until
from workbench.actions.transfer.importing import import_files
from workbench.corpus.progress import Progress
from workbench.formats.options import ReadOptions
from workbench.gui.inspector.advice import advice_without_model
from workbench.store.opening import create_project, open_project


def test_the_type_ahead_says_what_enter_writes_and_shift_enter_keeps_what_was_typed(user, canvas):
    row = canvas.row
    user.type("cocinar\ncocina")
    assert user.picker.footer() == 'Enter writes "cocinar" · Shift+Enter writes "cocina"'
    user.press("Shift+Return")
    user.type("/3SG\n")
    assert canvas.rows.sentence(row).gold[:3] == ("cocinar", "cocina", "3SG")
    assert "/ or letters" in user.page.hints


def test_the_palette_keeps_the_tagsets_order_and_tags_the_cursor(trained, canvas):
    user, strips, row = trained, trained.page.editor.strips, canvas.row
    names = [tag.name for tag in user.workspace.tags]
    user.click_button("Palette")
    for number in (2, 0):
        assert [each.text.split(",")[0] for each in strips.tags.rows] == names
        user.click(strips.tags, strips.tags.rows[number].area.center().toPoint())
    assert canvas.rows.sentence(row).gold[:2] == (names[2], names[0])
    assert user.focus() is canvas


def test_the_legend_comes_with_the_first_model_and_stays_away_once_closed(user):
    legend = user.page.editor.strips.legend
    assert not legend.isVisible()
    user.train()
    strip, offer = user.window.strip, user.window.view.offer
    assert [part.isVisible() for part in (strip, offer, legend)] == [True, False, False]
    user.click_button("Hide")
    assert [part.isVisible() for part in (strip, offer, legend)] == [False, True, False]
    for _ in range(5):
        user.press("Ctrl+B", "Ctrl+B")
    assert [part.isVisible() for part in (strip, offer, legend)] == [False, False, True]
    user.press("Ctrl+L")
    user.train()
    strip.hide()
    assert legend.rows[0].text == "gold (confirmed)"
    assert "the same, for no span" in [row.text for row in legend.rows]
    user.command("Legend")
    user.train()
    strip.hide()
    assert not legend.isVisible()


def test_go_to_takes_a_sent_id_or_a_document(user, canvas, tmp_path):
    path, workspace = tmp_path / "recetas.conllu", user.workspace
    line = "\t".join(["1", "{}", *"________"])
    blocks = [f"# sent_id = ñ-{n}\n{line.format(f'w{n}')}\n\n" for n in (12, 1, 3)]
    path.write_text("".join(blocks), encoding="utf-8")
    workspace.announce(import_files(workspace.project, [(path, ReadOptions())], Progress()).change)
    for typed, word in (("ñ-1", "w1"), ("recet", "w12")):
        user.press("Ctrl+G")
        user.type(f"{typed}\n")
        user.wait()
        assert canvas.sentence.tokens == (word,)


def test_the_canvas_has_the_keys_after_the_inspector_adds_the_first_layer(launch, tmp_path):
    path, project = tmp_path / "story.txt", create_project(tmp_path / "new.workbench", "a window")
    path.write_text("Ana canta.", encoding="utf-8")
    import_files(project, [(path, ReadOptions())], Progress())
    user = launch(project)
    user.page.editor.inspector.empty.button.setFocus()
    user.click(user.page.editor.inspector.empty.button)
    user.click(user.dialog.ok)
    assert user.focus() is user.page.canvas


def test_a_draft_is_kept_when_the_project_closes_during_an_import(user, project):
    def importing(progress):
        with project.edit("Import", long=True):
            started.append(True)
            while True:
                progress.check()

    started = []
    user.press("Ctrl+2")
    user.workspace.long_edit("Importing", importing)
    wait_until(lambda: started)
    user.type("Days of work")
    user.window.close_project()
    with open_project(project.path, "a test") as again:
        assert again.recall("typed text")["text"] == "Days of work"


def test_with_gold_and_no_model_the_advice_is_to_train_and_not_to_tag_more(user):
    _, advice, _ = advice_without_model(user.workspace, user.workspace.layer)
    assert advice.startswith("Train one on the gold so far")
