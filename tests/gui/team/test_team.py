import gc
import weakref
from functools import partial

import pytest

from tests.actions.team.steps import handed, lines, merged, tag
from tests.gui.checks import assert_accessible, cells, name_file
from tests.gui.user import wait_until
from workbench.actions.editing import repair
from workbench.actions.editing.origins import set_own_name
from workbench.corpus.people import current_person
from workbench.store.opening import open_project, read_project


@pytest.fixture
def named():
    set_own_name(None, "Lee")


@pytest.fixture
def returned(project):
    """Three people's parts. All have tagged sentence 15, and differ from us in the first two."""
    paths = []
    for person, dog, can in ("Ana", "NOUN", "AUX"), ("Ben", "VERB", "NOUN"), ("Cai", "ADJ", "AUX"):
        with handed(project, person, gold=False) as part:
            tag(part, 0, f"The/DET dog/{dog} barks/VERB ./PUNCT")
            tag(part, 14, f"We/PRON can/{can} sing/VERB ./PUNCT")
            paths.append(part.path)
    return paths


def test_someone_who_works_alone_sees_no_conflicts_tab(user):
    tabs = user.turn_to("Review").tabs
    assert [tabs.isTabVisible(n) for n in range(3)] == [True, True, False]


def test_handing_out_asks_for_a_name_deals_and_shows_what_is_out(user, project, tmp_path):
    user.command("Hand out")
    user.type("Lee\n")
    dialog = user.dialog
    assert not dialog.ok.isEnabled()
    user.type("Ana, ana")
    assert "named twice" in dialog.outcome.text()
    user.press("Backspace", "Backspace", "Backspace")
    user.type("<b>Ben")
    assert_accessible(user, dialog)
    dealt = cells(dialog.table)
    assert sum(int(row[1]) for row in dealt) == 5  # four unfinished, of which both get one
    user.click_button("Hand out")
    user.wait()
    assert user.notice.startswith("Wrote 2 projects")
    for person, sentences, _, file in dealt:
        with read_project(tmp_path / file) as part:
            assert len(part.text.outline()) == int(sentences), person
    user.command("Who has what")
    assert [row[0] for row in cells(user.dialog.table)] == ["<b>Ben", "Ana"]
    user.click_button("Forget this part")
    assert [row[0] for row in cells(user.dialog.table)] == ["Ana"]


def test_the_sentences_of_a_search_can_be_handed_out(named, user):
    user.workspace.navigation.find_word("Lima")
    user.wait()
    user.command("Hand out")
    user.type("Ana")
    assert user.dialog.sentences.currentText() == "The 2 sentences listed on the Search page"
    assert cells(user.dialog.table)[0][:2] == ["Ana", "2"]


def test_whoever_opens_a_part_is_offered_the_name_on_it(launch, project):
    user = launch(handed(project))
    user.press("Return")
    assert current_person().name == "Ana"


def test_a_merge_is_previewed_and_leads_to_its_conflicts(named, returned, user, project):
    user.command("Merge…")
    user.click_button("Choose files…")
    name_file(user, returned[0])
    user.wait()
    user.dialog.add(returned[1:])
    user.wait()
    assert [row for row in cells(user.dialog.table) if row[1] == "pos"] == [
        ["Ana", "pos", "4", "4", "0"],
        ["Ben", "pos", "0", "6", "2"],
        ["Cai", "pos", "0", "7", "1"],
    ]
    assert lines(project)[14] == "We can sing ."
    assert user.focus() is user.dialog.ok
    assert_accessible(user, user.dialog)
    user.click_button("Merge")
    user.wait()
    assert user.notice == "Took the gold of 4 tokens. 3 tokens are in conflict."
    user.click_button("Review the conflicts")
    user.wait()
    assert [row[2:6] for row in cells(user.page.panel.list)] == [
        ["NOUN", "NOUN", "VERB", "ADJ"],
        ["AUX", "AUX", "NOUN", "AUX"],
    ]
    assert_accessible(user, user.page)
    user.press("Ctrl+Z")
    user.wait()
    assert (lines(project)[14], user.page.tabs.isTabVisible(2)) == ("We can sing .", False)


def test_conflicts_wait_across_a_restart_and_their_buttons_stay_put(returned, launch, project):
    merged(project, *returned)
    project.close()
    user = launch(again := open_project(project.path))
    panel = user.turn_to("Review").panel
    user.wait()
    buttons = [panel.take_button, panel.keep_button, *panel.versions.buttons.values()]
    # Nested layouts take a few turns of the event loop to make room for the second row.
    wait_until(lambda: all(each.height() == each.sizeHint().height() for each in buttons))
    places = [each.mapTo(panel, each.rect().center()) for each in buttons]
    user.click_button("Cai: ADJ")
    user.wait()
    assert [each.mapTo(panel, each.rect().center()) for each in buttons] == places
    user.press("Del")
    assert [row[-1] for row in cells(panel.list)] == ["✓ Took theirs", "✓ Kept yours"]
    user.press("Ctrl+Z")
    user.wait()
    user.press("Alt+2")
    assert (lines(again)[0].split()[1], lines(again)[14].split()[1]) == ("dog/ADJ", "can/NOUN")
    user.press("F5")
    user.wait()
    assert user.page.empty.title.text() == 'No conflict is left on "pos"'


def test_taking_a_version_with_other_tokens_repairs_ours(launch, project):
    with handed(project) as ana:
        repair.merge_tokens(ana, 6, 0, 2)
        repair.edit_token(ana, 6, 0, "AdaByron")
        tag(ana, 5, "AdaByron/PROPN lives/NOUN in/ADP Paris/PROPN ./PUNCT")
    merged(project, ana)
    user = launch(project)
    panel = user.turn_to("Review").panel
    user.wait()
    assert panel.detail.proposals[0].one.shown.tokens[0] == "AdaByron"
    for _ in range(2):
        user.press("Space")
        user.wait()
    assert lines(project)[5] == "AdaByron/PROPN lives/NOUN in/ADP Paris/PROPN ./PUNCT"


def test_several_colleagues_are_compared_by_layer_pair_and_tag(returned, user):
    page = user.turn_to("Review")
    page.tabs.setCurrentIndex(1)
    page.colleague.compare(returned)
    user.wait()
    assert page.panel.summary.figures[1].text() == "75.0%"
    assert [row[2:6] for row in cells(page.panel.list)][1] == ["unknown", "AUX", "NOUN", "AUX"]
    user.click_button("By layer, pair and tag…")
    user.wait()
    assert cells(user.dialog.layers)[0][2] == page.panel.summary.figures[0].text()
    assert (len(cells(user.dialog.pairs)), cells(user.dialog.tags)[-1][1]) == (6, "1.000")


@pytest.mark.parametrize(("choice", "sentences"), [("Merge…", 16), ("Import it again", 17)])
def test_importing_text_that_is_there_offers_to_merge(
    named, user, project, tmp_path, choice, sentences
):
    path = tmp_path / "more.txt"
    path.write_text("We/PRON can/AUX sing/VERB ./PUNCT")
    user.workspace.navigation.import_files([path])
    for step in user.wait, partial(user.click_button, "Import"), user.wait:
        step()
    assert len(project.text.outline()) == 16
    user.click_button(choice)
    user.wait()
    if choice == "Merge…":
        user.click_button("Merge")
        user.wait()
        assert lines(project)[14] == "We/PRON can/AUX sing/VERB ./PUNCT"
    assert len(project.text.outline()) == sentences


def test_half_can_be_handed_to_one_person(named, user, project):
    user.command("Hand out")
    user.type("Ben")
    dialog = user.dialog
    dialog.sentences.setCurrentText("All sentences")
    assert [row[:2] for row in cells(dialog.table)] == [["Ben", "16"]]
    user.click_button("Keep an equal share for myself")
    dialog.share.setValue(0)
    user.click_button("Hand out")
    user.wait()
    out = sorted(project.assignments.out())
    assert 7 <= len(out) <= 9
    assert out == list(range(17 - len(out), 17))


@pytest.mark.parametrize("button", ["Merge", "Cancel"])
def test_a_plan_is_freed_with_no_search_for_cycles(named, returned, user, button):
    user.command("Merge…")
    user.dialog.add(returned)
    user.wait()
    plan = weakref.ref(user.dialog.plan)
    assert not gc.isenabled()
    user.click_button(button)
    user.wait()
    assert plan() is None
    wait_until(gc.isenabled)
