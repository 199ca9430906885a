from PySide6.QtWidgets import QLabel

from tests.gui import spanish
from tests.gui.search.test_page import counts, hits, settle
from tests.gui.user import wait_until
from workbench.actions.editing.layers import remove_layer


def add_condition(user, name, value):
    user.press("Ctrl+Shift+G")
    user.type(f"{name}\n{value}\n")
    user.wait()


def confirm(user):
    user.wait()
    said = "\n".join(label.text() for label in user.dialog.findChildren(QLabel))
    user.press("Return")
    user.wait()
    return said


def test_a_search_on_two_layers_edits_a_third(user):
    user.press("Ctrl+F")
    add_condition(user, "upos", "noun")
    add_condition(user, "lemma", "casa")
    settle(user)
    assert hits(user.page) == ["casa/NOUN", "casas/NOUN"] * 2
    user.workspace.choose_layer(spanish.layer_named(user, "feats").id)
    user.wait()
    assert len(counts(user.page)) == 3
    user.press("Ctrl+R")
    user.type("masc\n")
    assert "2 × Fem Sing → Masc Sing" in confirm(user)
    assert user.workspace.read([2])[0].gold[1] == "Gender=Masc|Number=Plur"


def test_a_condition_can_be_of_a_neighbour_and_goes_with_its_layer(user):
    user.press("Ctrl+F", "Ctrl+[")
    add_condition(user, "feats", "plur")
    fields = user.page.form.conditions[0]
    fields.which.setCurrentIndex(0)
    user.page.form.hit.word.setText("mesas")
    settle(user)
    assert (fields.which.currentText(), len(hits(user.page))) == ("of the word before", 2)
    user.workspace.edit(remove_layer, user.workspace.project, fields.layer)
    user.wait()
    assert not fields.relation.isVisible()
    assert len(hits(user.page)) == 3


def test_the_origin_of_gold_is_shown_and_can_be_searched_for(user):
    user.type("det\n")
    user.press("Left")
    user.wait()
    assert user.page.editor.inspector.origin.text() == "Typed, with no suggestion in sight"
    user.press("Ctrl+F", "Ctrl+Shift+G")
    user.type("origin\n")
    user.press("Down")
    settle(user)
    assert hits(user.page) == ["las/DET"]


def test_the_lexicon_corrects_all_occurrences_of_an_analysis_at_once(user):
    user.press("Ctrl+F")
    user.click_button("List all words")
    user.wait()
    table = user.page.table
    user.type("cocin\n")
    assert [each.values[0] for each in table.rows] == ["VERB", "NOUN"]
    user.press("Right", "Right")
    user.type("guisar\n")
    assert 'Tag 2 tokens as "guisar"?' in confirm(user)
    wait_until(lambda: table.rows[0].values[2] == "guisar")
    assert table.currentIndex().column() == 3
    user.press("Return")
    user.wait()
    assert hits(user.page) == ["cocina/guisar"] * 2
    user.press("Ctrl+Z")
    user.wait()
    assert hits(user.page) == ["cocina/cocinar"] * 2


def test_the_lexicon_exports_the_rows_that_it_lists(user, tmp_path):
    user.press("Ctrl+7")
    user.wait()
    user.click(user.page.ambiguous)
    user.page.export_to(tmp_path / "words.tsv")
    user.wait()
    assert (tmp_path / "words.tsv").read_text("utf-8").splitlines()[1:] == [
        "cocina\tVERB\tNumber=Sing|Person=3\tcocinar\t2",
        "cocina\tNOUN\tGender=Fem|Number=Sing\tcocina\t2",
    ]
