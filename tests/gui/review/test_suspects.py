import threading
from functools import partial

import pytest

from tests.gui.checks import assert_accessible, cells, pixels
from tests.gui.inspector.steps import gold
from tests.gui.user import PATIENCE_SECONDS, wait_until
from workbench.actions.editing.annotate import set_tag
from workbench.actions.editing.documents import delete_sentences
from workbench.actions.editing.repair import edit_token
from workbench.actions.editing.tagsets import change_tag, merge_tags
from workbench.corpus.records import Tag
from workbench.gui.review import dispute_model, sources
from workbench.gui.theme import colours
from workbench.store.opening import open_project


@pytest.fixture
def panel(user, page):
    """With the cursor on the first of two suspects."""
    user.press("Space")
    user.wait()
    assert sorted(row[0] for row in cells(page.panel.list)) == ["49", "50"]
    return page.panel


@pytest.fixture
def held(user, page, monkeypatch):
    """A search that has its results, and hands them over once this is set."""
    found, release, real = threading.Event(), threading.Event(), sources.dispute_statuses

    def slow(*arguments):
        result = real(*arguments)
        found.set()
        release.wait(PATIENCE_SECONDS)
        return result

    monkeypatch.setattr(sources, "dispute_statuses", slow)
    user.press("F5")
    wait_until(found.is_set)
    yield release
    release.set()


def settled(panel):
    return {row[0]: row[-1] for row in cells(panel.list)}


def test_one_key_fixes_one_dismisses_and_both_are_undone(user, page, panel, qtmodeltester):
    qtmodeltester.check(panel.list.model())
    first, second = panel.listing.disputes
    assert first.score >= second.score
    assert pixels(panel.detail.gold.viewport(), colours().accent) > 50
    assert_accessible(user, page)
    user.press("Space", "Del")
    assert gold(user, first.sentence_id)[1] == first.proposed[0]
    assert gold(user, second.sentence_id)[1] == second.gold[0]
    assert list(settled(panel).values()) == ["✓ Fixed", "✓ Dismissed"]
    assert page.count.text().endswith("all settled")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert list(settled(panel).values()) == ["", ""]
    assert (panel.dispute, gold(user, first.sentence_id)[1]) == (first, first.gold[0])


def test_a_dismissal_is_remembered_after_a_restart(user, panel, launch, project):
    left = panel.listing.disputes[1].sentence_id
    user.click(panel.keep_button)
    user.window.close()
    again = launch(open_project(project.path))
    page = again.turn_to("Review")
    again.wait()
    again.click_button("Look again")
    again.wait()
    assert list(settled(page.panel)) == [str(left)]


def test_typing_gives_a_third_tag_and_enter_shows_the_token(user, panel):
    first, second = panel.listing.disputes
    user.type("adj\n")
    assert gold(user, first.sentence_id)[1] == "ADJ"
    assert settled(panel)[str(first.sentence_id)] == "✓ Retagged"
    user.type(f"{second.gold[0]}\n")
    assert settled(panel)[str(second.sentence_id)] == "✓ Dismissed"
    user.press("Return")
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (second.sentence_id, 1)


def test_spans_have_their_own_list_and_each_layer_keeps_its_own(user, page, panel):
    workspace = user.workspace
    workspace.choose_layer(workspace.layers[1].id)
    assert not panel.isVisible()
    user.press("F5")
    user.wait()
    assert cells(panel.list)[0][2:4] == ['PER "Ada"', "PER"]
    assert panel.detail.proposals[0].one.shown.gold[:2] == ("B-PER", "I-PER")
    user.press("Space")
    assert gold(user, 51) == ("B-PER", "I-PER", "O", "O", "B-LOC", "O")
    workspace.choose_layer(workspace.layers[0].id)
    assert settled(panel) == {"49": "", "50": ""}


def test_a_suspect_whose_text_has_changed_cannot_be_fixed(user, panel, project):
    first, second = panel.listing.disputes
    user.workspace.edit(edit_token, project, first.sentence_id, 1, "<s>")
    user.workspace.edit(delete_sentences, project, [second.sentence_id])
    before = gold(user, first.sentence_id)
    user.press("Space", "Down", "Space")
    assert list(settled(panel).values()) == ["Out of date", "Out of date"]
    assert gold(user, first.sentence_id) == before
    assert not panel.take_button.isEnabled()


def test_the_list_follows_renamed_and_merged_tags(user, panel, project, monkeypatch):
    monkeypatch.setattr(dispute_model, "_AT_ONCE", 0)
    workspace = user.workspace
    workspace.edit(change_tag, project, workspace.layer, "AUX", Tag("A&amp;"))
    workspace.long_edit("Merge", partial(merge_tags, project, workspace.layer, ["VERB"], "NOUN"))
    user.wait()
    assert settled(panel) == {"49": "Out of date", "50": ""}
    if panel.dispute.sentence_id == 49:
        user.press("Down")
    assert panel.take_button.text() == "Change to A&&amp;"
    user.press("Space")
    user.wait()
    assert (gold(user, 50)[1], settled(panel)["50"]) == ("A&amp;", "✓ Fixed")


def test_an_edit_made_during_the_search_shows_in_its_results(user, page, project, held):
    workspace = user.workspace
    workspace.edit(set_tag, project, workspace.layer, workspace.read([49])[0], 1, 2, "NOUN")
    held.set()
    user.wait()
    assert settled(page.panel) == {"49": "✓ Fixed", "50": ""}


def test_a_rename_during_the_search_starts_it_again(user, page, project, held):
    user.workspace.edit(change_tag, project, user.workspace.layer, "NOUN", Tag("N"))
    held.set()
    user.wait()
    assert sorted(row[2:4] for row in cells(page.panel.list)) == [["N", "AUX"], ["VERB", "N"]]


@pytest.mark.parametrize("how", ["cancel", "layer"])
def test_a_search_that_was_given_up_shows_nothing(user, page, held, how):
    if how == "cancel":
        user.click(page.empty.button)
    else:
        user.workspace.choose_layer(user.workspace.layers[1].id)
    held.set()
    user.wait()
    assert page.panel.listing is None
    assert page.empty.button.text() == "Find suspects"


def test_too_little_gold_says_what_to_do(user, page, project):
    user.workspace.edit(delete_sentences, project, list(range(2, 52)))
    user.press("F5")
    user.wait()
    assert "tag a few more" in page.empty.advice.text()


def test_a_review_goes_on_after_a_restart_in_todays_tag_names(user, panel, monkeypatch):
    first, second = panel.listing.disputes
    project, layer = user.workspace.project, user.workspace.layer
    user.press("Space")
    user.press("Ctrl+W")
    with open_project(project.path, "a test") as closed:
        change_tag(closed, layer, second.gold[0], Tag("RENAMED"))
    monkeypatch.delattr(sources, "find_suspects")
    user.window.opener.open(project.path)
    user.wait()
    again = user.turn_to("Review").panel
    user.wait()
    assert [x.reason for x in again.listing.disputes] == [first.reason, second.reason]
    assert settled(again)[str(first.sentence_id)] == "✓ Fixed"
    assert (again.dispute.sentence_id, again.dispute.gold) == (second.sentence_id, ("RENAMED",))
