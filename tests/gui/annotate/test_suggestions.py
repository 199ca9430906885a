"""Tagging beside a model."""

from dataclasses import replace

import pytest

from tests.gui.user import wait_until
from workbench.actions.modelling.explain import ranked_tags
from workbench.actions.modelling.retag import with_suggestions
from workbench.corpus.records import Place

pytestmark = pytest.mark.usefixtures("trained")


def test_space_accepts_one_suggestion_and_enter_the_rest(user, canvas, gold):
    shown = canvas.sentence.suggested
    assert gold(13) == "_ _ _ _ _ _ _"
    user.press("Space")
    assert gold(13) == f"{shown[0]} _ _ _ _ _ _"
    user.press("Return")
    assert gold(13) == " ".join(shown)
    assert (canvas.sentence.id, canvas.token) == (14, 0)
    wait_until(lambda: user.window.status.count.text() == "13 / 16 done")


def test_a_digit_takes_the_tag_that_the_inspector_numbers_so(user, canvas, workspace, gold):
    user.press("Right", "Right")
    inspector = user.page.editor.inspector
    wait_until(lambda: inspector.answer and inspector.answer.explanation.token == "can")
    second = list(inspector.answer.explanation.distribution)[1]
    user.type("2")
    assert gold(13).split()[2] == second


def test_the_type_ahead_lists_likely_tags_first(user, canvas, workspace):
    user.type("/")
    likely = ranked_tags(workspace.project, workspace.layer, canvas.sentence, 0, workspace.model)
    assert [choice.name for choice in user.picker.choices] == likely


def test_a_correction_decodes_the_rest_again_and_marks_what_changed(user, canvas, workspace):
    workspace.navigation.go_to(Place(16, 0))
    before = canvas.sentence

    def changes(index, tag):
        gold = tuple(tag if at == index else None for at in range(5))
        (after,) = with_suggestions(workspace.model, [replace(before, gold=gold)])
        return [
            at for at in range(5) if at != index and after.suggested[at] != before.suggested[at]
        ]

    trials = [(index, tag) for index in range(4) for tag in workspace.model.model.tags]
    index, tag = next(trial for trial in trials if changes(*trial))
    user.press(*["Right"] * index)
    user.type(f"{tag}\n")
    assert canvas.marked == (16, [(0, token) for token in changes(index, tag)])


def test_a_correction_offers_the_other_occurrences(user):
    user.press("Right", "Right")
    user.type("intj\n")
    wait_until(lambda: user.notice)
    assert user.notice == '"can" isn\'t tagged INTJ in 6 other places.'
    user.press("Ctrl+.")
    assert user.window.view.pages.title == "Search"
    user.wait()
    assert len(user.page.results.found) == 7


def test_only_the_places_that_differ_are_counted_on_a_span_layer(user, workspace):
    user.press("Ctrl+L")
    workspace.navigation.go_to(Place(8, 5))
    user.type("org\n")
    wait_until(lambda: user.notice)
    assert user.notice.endswith("in 1 other place.")
    user.press("Ctrl+L")
    assert user.notice == ""


def test_tab_visits_each_doubtful_token_and_goes_round(user, canvas, workspace):
    sentences = workspace.read([13, 14, 15, 16])
    doubts = [(s.id, at) for s in sentences for at in range(len(s.tokens)) if s.doubtful(at)]
    assert len(doubts) > 1
    user.press("Ctrl+Home")
    for expected in [*doubts, doubts[0]]:
        user.press("Tab")
        user.wait()
        assert (canvas.sentence.id, canvas.token) == expected
    user.press("Shift+Tab")
    user.wait()
    assert (canvas.sentence.id, canvas.token) == doubts[-1]


def test_tab_says_when_no_doubt_is_left(user):
    user.press(*["Return"] * 4, "Tab")
    user.wait()
    assert "No doubtful token" in user.notice


def test_least_sure_comes_first_and_enter_follows_that_order(user, canvas, workspace):
    sentences = sorted(workspace.read([13, 14, 15, 16]), key=lambda each: min(each.confidence))
    user.command("Order: least sure")
    user.wait()
    for expected in sentences:
        assert canvas.sentence.id == expected.id
        user.press("Return")


def test_most_to_teach_lists_the_unfinished_sentences_first(user):
    user.command("Order: most to teach")
    user.wait()
    ids = user.page.rows.ids.tolist()
    assert sorted(ids[:4]) == [13, 14, 15, 16]
    assert sorted(ids) == list(range(1, 17))


def test_a_cleared_token_and_a_repaired_sentence_get_suggestions(user, canvas):
    user.press("Ctrl+Home", "Del")
    assert canvas.sentence.suggested[0] == "DET"
    user.press("Ctrl+End", "Home", "Ctrl+M")
    assert None not in canvas.sentence.suggested
