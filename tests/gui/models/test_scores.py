"""Scores, confusions and comparisons. The expected values are counted from `DEV` by hand."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from tests.gui.checks import cells, pixels
from workbench.actions.editing.documents import set_split
from workbench.corpus.records import Split
from workbench.gui.theme import colours, mix


def figures(view):
    return {each.name.text(): each.value.text() for each in view.figures if each.isVisible()}


def test_scores_are_given_by_kind_of_word_and_by_tag(user, page, show, listed, qtmodeltester):
    view = show("Scores")
    assert "the dev set: 4 sentences, 21 tokens" in view.measured_on.text()
    assert figures(view) == {
        "Accuracy": "85.71%",
        "Known words": "90.00%",
        "Unknown words": "0.00%",
    }
    rows = {row[0]: row[1:] for row in cells(view.table)}
    assert rows["VERB"] == ["5", "3", "100.0%", "60.0%", "75.0%"]
    assert rows["&amp;"] == ["1", "0", "–", "0.0%", "0.0%"]
    assert pixels(view.table, colours().favour) > 1000
    qtmodeltester.check(view.table.model())

    view.table.setFocus()
    user.press("Return")
    assert listed == [[(17, 1), (18, 4)]]
    view.order.setFocus()
    user.press("End")
    assert [row[0] for row in cells(view.table)] == sorted(rows)


def test_a_span_layer_is_scored_by_entity_and_never_shows_prefixes(user, page, show, workspace):
    workspace.choose_layer(workspace.layers[1].id)
    view = show("Scores")
    assert figures(view)["Recall"] == "50.00%"
    assert cells(view.table)[0] == ["PER", "2", "1", "100.0%", "50.0%", "66.7%"]
    assert show("Confusions").commonest.currentText() == "PER taken for LOC: 1 token"
    names = ["outside", "LOC", "rest of LOC", "PER", "rest of PER"]
    assert [row[0] for row in cells(show("Features").tags)] == names
    assert cells(show("Transitions").map)[0][4] == "rest of PER after outside: not possible"


def test_a_cell_of_the_confusion_matrix_opens_its_tokens(user, page, show, listed, qtmodeltester):
    view = show("Confusions")
    assert view.matrix.current == ("VERB", "NOUN")
    assert cells(view.cases.table) == [["The [dog] barks ."], ["They can see the [dog] ."]]
    assert pixels(view.matrix, mix(colours().window, colours().oppose, 0.85)) > 300
    qtmodeltester.check(view.matrix.model())

    row = view.matrix.grid.rows.index("DET")
    user.click(
        view.matrix.viewport(), view.matrix.visualRect(view.matrix.model().index(row, row)).center()
    )
    assert cells(view.cases.table)[2] == ["[The] <s> is open ."]
    user.press("Return")
    assert listed == [[(17, 0), (18, 3), (20, 0)]]
    user.type("&")
    assert view.matrix.current == ("&amp;", "DET")
    tip = view.matrix.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    assert "&amp;amp; taken for DET" in tip

    user.press("Tab", "Home", "Tab", "Tab", "Down", "Return")
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (18, 4)


def test_two_models_are_compared_on_gold_and_on_other_text(user, page, show, workspace):
    view = show("Compare")
    assert view.other.currentText() == "Counted"
    assert "the dev set" in view.measured_on.text()
    assert [figure.name.text() for figure in view.figures] == ["Weighed", "Counted"]

    # A model that knows only two of the sentences disagrees about plenty.
    workspace.edit(set_split, workspace.project, range(3, 13), Split.TEST)
    user.train()
    assert view.verdict.text().startswith('"Counted" is ahead by')
    rows = cells(view.cases.table)
    assert ["[They] can see the dog .", "PRON"] in [row[:2] for row in rows]
    assert all(row[2] != row[3] for row in rows)

    view.text.setFocus()
    user.press("Down")
    user.wait()
    assert "no gold, in 4 unfinished sentences" in view.measured_on.text()
    table = view.cases.table
    wanted, middle = table.rows[0].place, table.visualRect(table.model().index(0, 0)).center()
    user.click(table.viewport(), middle)
    QTest.mouseDClick(table.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (
        wanted.sentence_id,
        wanted.token,
    )


def test_with_nothing_held_out_each_view_offers_another_way(user, page, show, workspace):
    show("Scores")
    workspace.edit(set_split, workspace.project, range(17, 21), None)
    user.wait()
    assert "No gold is held out" in page.view.pending.empty.advice.text()
    user.click_button("Estimate by cross-validation")
    user.wait()
    assert page.view.title == "Learning curve" and page.view.pending.ready
    show("Compare")
    user.click_button("Compare on text with no gold")
    user.wait()
    assert page.view.pending.ready


def test_open_in_search_lists_the_tokens_under_their_title(user, show):
    show("Confusions")
    user.click_button("Open in Search")
    user.wait()
    assert user.page.accessibleName() == "Search"
    labels = [label.text() for label in user.page.findChildren(QLabel) if label.isVisible()]
    assert any("VERB taken for NOUN: 2 tokens" in text for text in labels)
