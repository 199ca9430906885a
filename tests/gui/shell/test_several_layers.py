import pytest
from PySide6.QtCore import QPoint

from tests.actions.transfer.test_kept_layers import import_untagged
from tests.gui import spanish
from tests.gui.checks import assert_accessible, cells
from tests.gui.spanish import go, gold, layer_named, show
from tests.gui.user import wait_until
from workbench.actions.editing.allowed_features import allowed_features
from workbench.actions.modelling.layer_order import used_layers
from workbench.corpus.kinds import TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.gui.models.scores_view import ScoresView
from workbench.gui.train_dialog.dialog import TrainDialog
from workbench.store.opening import create_project, open_project
from workbench.tagging.settings import Settings


@pytest.fixture
def project(tmp_path):
    with spanish.make_project(tmp_path / "casas.workbench") as made:
        yield made


def shown(user):
    return [layer.name for layer in user.workspace.shown]


def model_ids(user):
    return {x.name: user.workspace.project.models.active_id(x) for x in user.workspace.layers}


def test_layers_are_ticked_ordered_and_remembered(user, launch, project):
    assert shown(user) == ["upos", "feats", "lemma"]
    user.click(user.window.view.tools.shown.ticks[layer_named(user, "names")], QPoint(8, 8))
    user.press("Ctrl+Shift+Y", "Ctrl+Down", "Up", "Space")
    rows = user.dialog.list
    first, second = (rows.visualItemRect(rows.item(row)) for row in (0, 1))
    assert not first.intersects(second)
    user.press("End", "Ctrl+Up", "Return")
    assert shown(user) == ["upos", "names", "lemma"]
    user.window.close()
    assert shown(launch(open_project(project.path))) == ["upos", "names", "lemma"]


def test_train_covers_the_shown_layers_each_after_those_that_it_uses(user):
    show(user, "lemma", "feats", "upos")
    user.train()
    assert model_ids(user) == {"upos": 1, "feats": 2, "lemma": 3, "names": None}
    assert all(all(each.suggested) for each in user.workspace.read_layers([17])[17].values())


def test_keep_learning_retrains_the_layer_that_was_edited(user):
    user.click_button("Keep learning")
    wait_until(lambda: len(user.workspace.models) == 3)
    user.wait()
    before = model_ids(user)
    go(user, 17, 0, "lemma")
    user.press("Return")
    wait_until(lambda: model_ids(user)["lemma"] != before["lemma"])
    assert model_ids(user)["upos"] == before["upos"]


def test_the_train_dialog_has_a_kinds_own_settings_and_its_earlier_layers(user, project):
    feats, names = layer_named(user, "feats"), layer_named(user, "names")
    dialog = TrainDialog(user.workspace, feats, Settings())
    dialog.open()
    assert dialog.options.controls["model"].isHidden()
    dialog.tabs.setCurrentWidget(dialog.earlier)
    dialog.earlier.list.setFocus()
    user.press("End", "Space")
    assert dialog.earlier.save()
    assert used_layers(project, feats) == [layer_named(user, "upos"), names]


def test_scores_and_confusions_go_by_attribute(user, project):
    with project.edit("Hold out") as edit:
        project.text.mark(edit, [1, 2], split=Split.DEV)
    user.train()
    go(user, 1, 0, "feats")
    page = user.turn_to("Models")
    user.press("Ctrl+Tab")
    user.wait()
    tokens = {row[0]: row[1] for row in cells(page.findChild(ScoresView).table)}
    assert tokens == {"Number": "6", "Gender": "4", "Person": "2"}


@pytest.mark.parametrize("name", ["feats", "lemma"])
def test_every_view_of_a_model_opens_for_the_kind(user, project, name):
    with project.edit("Hold out") as edit:
        project.text.mark(edit, [1, 2], split=Split.DEV)
    user.train()
    go(user, 1, 0, name)
    page, seen = user.turn_to("Models"), set()
    while page.tabs.currentIndex() not in seen:
        seen.add(page.tabs.currentIndex())
        user.press("Ctrl+Tab")
        user.wait()
    assert len(seen) >= 5 and not user.notice


def test_an_allowed_value_is_ruled_out_and_left_to_the_gold_again(user, project):
    go(user, 1, 0, "feats")
    page = user.turn_to("Tagset")
    user.press("Ctrl+Tab")
    user.wait()
    assert_accessible(user, page)
    page.allowed.tree.setFocus()
    user.press("Down", "Space")
    user.wait()
    decided = allowed_features(project, user.workspace.layer, Progress()).decided
    assert list(decided) == [("NOUN", "Number=Sing")]
    user.press("Backspace")
    assert not allowed_features(project, user.workspace.layer, Progress()).decided


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("lemma", "casa", "hogar", "hogar"),
        ("feats", "Gender=Fem", "Gender=F", "Gender=F|Number=Sing"),
    ],
)
def test_a_value_is_renamed_everywhere_in_one_undo_step(user, name, old, new, expected):
    before = gold(user, 9, name)
    go(user, 1, 0, name)
    page = user.turn_to("Tagset")
    user.wait()
    assert_accessible(user, page)
    (page.values if name == "lemma" else page).filter.setText(old)
    user.press("F2", "Ctrl+A")
    user.type(f"{new}\n")
    user.wait()
    assert gold(user, 1, name)[1] == gold(user, 9, name)[1] == expected
    user.press("Ctrl+Z")
    user.wait()
    assert gold(user, 9, name) == before


def test_a_layer_changes_its_kind_and_keeps_its_gold_and_its_row(user):
    user.command("Change the kind of layer")
    user.press("Return")
    user.wait()
    assert (user.workspace.layer.kind, shown(user)) == (TEXT, ["upos", "feats", "lemma"])
    assert gold(user, 1, "upos") == ("DET", "NOUN", "VERB", "PUNCT")
    user.press("Ctrl+Z")
    user.wait()
    assert (user.workspace.layer.kind, shown(user)) == (TAGS, ["upos", "feats", "lemma"])


def test_layers_are_made_from_what_an_import_kept(launch, tmp_path):
    project = create_project(tmp_path / "old.workbench")
    import_untagged(project, "conllu")
    user = launch(project)
    user.command("Make layers from the imported files")
    user.wait()
    assert "lemma" in shown(user) and gold(user, 1, "lemma") == ("dog", "bark")


def test_the_export_dialog_puts_a_layer_in_the_column_that_is_chosen(user, tmp_path):
    user.press("Ctrl+E")
    dialog = user.dialog
    dialog.file.setFocus()
    user.press("Ctrl+A")
    user.type("out.conllu")
    user.wait()
    box = dialog.columns.boxes[layer_named(user, "upos")]
    assert box.currentText() == "UPOS"
    box.setFocus()
    user.press("Down")
    user.wait()
    user.click(dialog.ok)
    user.wait()
    written = (tmp_path / "out.conllu").read_text(encoding="utf-8")
    assert "2\tcasa\tcasa\t_\tNOUN\tGender=Fem|Number=Sing" in written
