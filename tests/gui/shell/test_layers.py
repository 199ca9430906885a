from tests.gui.small_project import make_project, plain_sentences
from workbench.corpus.kinds import SPANS
from workbench.gui.kinds import VIEWS


def test_the_chooser_lists_the_layers_and_switches(user, workspace):
    chooser = user.window.view.tools.layers
    chooser.menu().popup(chooser.pos())
    user.press("Down", "Down", "Return")
    assert chooser.text() == workspace.layer.name == "names"
    assert user.page.canvas.tiers[0].view.kind.name == "span"


def test_a_project_with_no_layer_offers_one_with_a_preset(launch, tmp_path):
    text = {"Raw": plain_sentences("Dogs bark .")}
    user = launch(make_project(tmp_path / "raw.workbench", text, layers=False))
    user.type("n")
    assert user.dialog.windowTitle() == "Add a layer"
    user.press("Return")
    assert (user.workspace.layer.name, len(user.workspace.tags)) == ("pos", 17)
    user.type("noun\n")
    assert user.page.canvas.sentence.gold == ("NOUN", None, None)


def test_a_span_layer_with_its_own_tags_is_added_and_a_taken_name_refused(user, workspace):
    user.command("Add a layer")
    choice = user.dialog.tagset
    choice.setCurrentIndex(choice.findText(VIEWS[SPANS].without_preset))
    user.press("Tab")
    user.type("names\n")
    assert "already" in user.dialog.problem.text()
    user.type(" 2\n")
    assert (workspace.layer.name, workspace.layer.kind, workspace.tags) == ("names 2", SPANS, ())
    user.press("Shift+Right")
    user.type("NP\n")
    assert user.page.canvas.sentence.gold[:3] == ("B-NP", "I-NP", None)


def test_a_layer_is_renamed_removed_and_brought_back_with_its_gold(user, workspace):
    user.command("Rename the layer")
    user.type("word class\n")
    assert user.window.view.tools.layers.text() == "word class"
    user.command("Remove the layer")
    assert workspace.layer.name == "names"
    user.press("Ctrl+Z")
    assert workspace.layer.name == "word class"
    assert workspace.progress == (12, 16)


def test_the_last_layer_can_go(user, workspace):
    user.command("Remove the layer")
    user.command("Remove the layer")
    assert workspace.layer is None
    user.press("Ctrl+Home")
    assert user.page.canvas.sentence.gold == (None,) * 4
    user.press("Ctrl+T")
    assert user.dialog.windowTitle() == "Add a layer"


def test_after_the_inspector_adds_the_first_layer_the_canvas_takes_the_keys(launch, tmp_path):
    text = {"Raw": plain_sentences("Dogs bark .")}
    user = launch(make_project(tmp_path / "raw.workbench", text, layers=False))
    user.click_button("Add a layer…")
    user.press("Return")
    user.type("noun\n")
    assert user.page.canvas.sentence.gold == ("NOUN", None, None)


def test_train_offers_to_finish_the_sentences_in_which_spans_are_marked(launch, tmp_path):
    text = {"Raw": plain_sentences("Ada sang .\nIt rained .")}
    user = launch(make_project(tmp_path / "raw.workbench", text))
    user.press("Ctrl+L")
    user.type("per\n")
    user.press("Ctrl+T")
    user.click_button("Finish and train")
    user.wait()
    assert user.workspace.model is not None
    assert [s.gold for s in user.workspace.read([1, 2])] == [("B-PER", "O", "O"), (None,) * 3]
