from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.small_project import make_project
from tests.gui.user import count_pixels
from workbench.actions.editing.layers import add_layer
from workbench.corpus.kinds import TAGS
from workbench.corpus.records import Tag
from workbench.gui.tagset.table import TagColumn
from workbench.gui.theme import TAG_PALETTE


def turn(user, tag=""):
    """To the page, and by its filter to a tag."""
    page = user.turn_to("Tagset")
    user.wait()
    if tag:
        user.type(f"{tag}:\n" if tag.islower() else f"{tag}\n")
        user.press("Esc")
    return page


def cells(page, column):
    rows = page.table.model()
    return {tag.name: rows.index(n, column).data() for n, tag in enumerate(rows.tags)}


def names(workspace):
    return [tag.name for tag in workspace.tags]


def gold(workspace, sentence_id):
    return workspace.read([sentence_id])[0].gold


def test_gold_is_counted_by_token_or_by_span_and_a_count_leads_to_its_hits(user, qtmodeltester):
    page = turn(user)
    counts = cells(page, TagColumn.COUNT)
    assert (counts["PUNCT"], counts["ADP"], counts["X"]) == ("12", "3", "0")
    qtmodeltester.check(page.table.model())
    user.press("Ctrl+L")
    user.wait()
    assert cells(page, TagColumn.COUNT)["PER"] == "3"
    page.table.go("LOC")
    user.press("End", "Return")
    user.wait()
    assert user.page.summary.text() == "3 hits"


def test_a_tag_is_added_and_a_taken_name_is_refused_in_the_dialog(user, workspace):
    page = turn(user)
    user.press("Ins")
    user.type("NOUN\n")
    assert "There is a tag" in user.dialog.problem.text()
    user.press("Ctrl+A")
    user.type("<s>\t&amp; so on\tq\n")
    user.wait()
    assert page.table.current == workspace.tags[-1] == Tag("<s>", "&amp; so on", "", "q", 17)
    tip = page.table.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;s&gt;" in tip
    assert user.focus() is page.table


def test_cells_are_edited_in_place(user, workspace):
    page = turn(user, "determiner")
    user.press("F2")
    user.type("ART\n")
    user.press("Right")
    user.type("An article\n")
    user.press("Right", "Return", "Down", "Down", "Down", "Return", "Right")
    user.type("d")
    tag = page.table.current
    assert tag == Tag("ART", "An article", TAG_PALETTE[2], "d", tag.slot)
    assert tag in workspace.tags
    assert (gold(workspace, 1)[0], cells(page, TagColumn.COUNT)["ART"]) == ("ART", "8")
    swatch = page.table.visualRect(page.table.currentIndex().siblingAtColumn(TagColumn.COLOUR))
    assert count_pixels(page.table.viewport(), TAG_PALETTE[2], swatch) > 80
    user.press("Down")
    user.type("d")
    assert user.notice.startswith('"d" is the hotkey of ART already')
    user.press("Up", "Backspace")
    assert page.table.current.hotkey == ""


def test_tags_are_reordered_by_key_by_dragging_and_by_count(user, workspace):
    page = turn(user)
    a, b, c, d, *rest = names(workspace)
    user.press("Shift+Down", "Ctrl+Down", "Ctrl+Down")
    assert names(workspace) == [c, d, a, b, *rest]
    assert [tag.name for tag in page.table.selected] == [a, b]
    header = page.table.verticalHeader()
    start, end = (QPoint(20, header.sectionViewportPosition(row) + 8) for row in (3, 0))
    QTest.mousePress(header.viewport(), Qt.MouseButton.LeftButton, pos=start)
    for step in (start - QPoint(0, 30), end):
        QTest.mouseMove(header.viewport(), step)
    QTest.mouseRelease(header.viewport(), Qt.MouseButton.LeftButton, pos=end)
    assert names(workspace) == list(cells(page, TagColumn.NAME)) == [b, c, d, a, *rest]
    assert not header.sectionsMoved() or header.visualIndex(0) == 0
    user.command("Sort by count")
    assert names(workspace)[0] == "PUNCT"


def test_merging_shows_the_count_first_and_is_one_undo_step(user, workspace):
    page = turn(user, "auxiliary or copula")
    user.press("Ctrl+M")
    user.type("verb\n")
    assert user.dialog.effect.text() == '5 gold tokens will be tagged "VERB".'
    user.press("Return")
    user.wait()
    assert "AUX" not in names(workspace)
    assert (gold(workspace, 4)[1], cells(page, TagColumn.COUNT)["VERB"]) == ("VERB", "15")
    user.press("Ctrl+Z")
    user.wait()
    assert (gold(workspace, 4)[1], cells(page, TagColumn.COUNT)["AUX"]) == ("AUX", "5")


def test_renaming_to_another_tags_name_offers_to_merge(user, workspace):
    turn(user, "determiner")
    user.press("Return")
    user.type("PRON\n")
    assert user.dialog.effect.text() == '8 gold tokens will be tagged "PRON".'
    user.press("Esc")
    assert gold(workspace, 1)[0] == "DET"


def test_deleting_several_tags_shows_the_count_first(user, workspace):
    page = turn(user)
    page.table.go("ADJ")
    user.press("Shift+Down")
    assert [tag.name for tag in page.table.selected] == ["ADJ", "AUX"]
    user.click_button("Delete…")
    assert user.dialog.effect.text() == "9 gold tokens will go back to unknown."
    user.press("Return")
    user.wait()
    assert gold(workspace, 8) == ("DET", None, "NOUN", "VERB", "ADP", "PROPN", "PUNCT")
    assert user.notice == "Deleted 2 tags."
    assert page.table.selected == [page.table.current]


def test_an_empty_layer_is_filled_from_a_preset_of_its_kind(user, workspace):
    change = workspace.edit(add_layer, workspace.project, "new", TAGS)
    workspace.choose_layer(change.place.layer_id)
    page = turn(user)
    assert page.empty.isVisible()
    assert not any("ntit" in c.title for c in page.commands() if c.enabled())
    user.command("Add the tags of Penn")
    assert {"NN", "VBZ"} < set(cells(page, TagColumn.NAME))
    assert user.focus() is page.table


def test_a_filter_finds_one_tag_in_a_thousand_or_offers_to_add_it(user, workspace):
    project = workspace.project
    with project.edit("Many") as edit:
        project.tagsets.add_tags(edit, workspace.layer, [Tag(f"T{n}") for n in range(1000)])
    workspace.announce(edit.change)
    page = turn(user)
    user.type("t765")
    assert (list(cells(page, TagColumn.NAME)), page.summary.text()) == (["T765"], "1 of 1,017 tags")
    user.type("x\n")
    user.press("Return", "Return")
    assert page.table.current.name == "t765x"
    assert page.table.viewport().rect().intersects(page.table.visualRect(page.table.currentIndex()))


def test_with_no_layer_the_page_offers_one(launch, tmp_path):
    with make_project(tmp_path / "bare.workbench", {}, layers=False) as project:
        user = launch(project)
        page = turn(user)
        user.click_button("Add a layer…")
        user.press("Return")
        user.wait()
        assert "NOUN" in cells(page, TagColumn.NAME)
        user.window.close_project()


def test_the_cursor_follows_a_merge_to_its_heir_and_an_undo_to_what_came_back(user):
    page = turn(user, "auxiliary or copula")
    user.press("Ctrl+M")
    user.type("verb\n\n")
    user.wait()
    assert [tag.name for tag in page.table.selected] == ["VERB"]
    user.press("Ctrl+Z")
    user.wait()
    assert [tag.name for tag in page.table.selected] == ["AUX"]


def test_another_layers_table_starts_at_its_top(user):
    page = user.turn_to("Tagset")
    user.press("Down", "Ctrl+L")
    user.wait()
    assert user.workspace.layer.name == "names"
    assert page.table.selected == [user.workspace.tags[0]]


def test_the_palette_can_be_opened_and_closed_while_a_cell_is_edited(user):
    page = user.turn_to("Tagset")
    user.press("F2", "Ctrl+K", "Esc")
    assert user.picker is None
    assert page.isAncestorOf(user.focus())
