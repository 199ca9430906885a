from dataclasses import replace
from threading import Event

import pytest

from tests.gui.checks import pixels
from tests.gui.inspector.steps import click_row, click_tab, go, gold
from tests.gui.user import PATIENCE_SECONDS, wait_until
from workbench.actions.editing.annotate import set_tag
from workbench.actions.editing.tagsets import change_tag
from workbench.actions.modelling import questions
from workbench.actions.modelling.explain import ranked_tags
from workbench.corpus.records import Tag
from workbench.gui.inspector import question_queue
from workbench.gui.inspector.choices import Subject
from workbench.gui.inspector.distribution import DistributionBars, TagOption, TagOptions
from workbench.gui.theme import colours, mix
from workbench.tagging.nesting.level import Level


def tags(inspector):
    return [option.tag for option in inspector.choices.bars.options]


def test_with_no_model_it_lists_the_tagset_and_offers_to_train(user, inspector):
    assert tags(inspector) == [tag.name for tag in user.workspace.tags[:9]]
    assert inspector.advice.title.text() == "No model yet"
    click_row(user, inspector.choices.bars, 6)
    assert gold(user, 13)[0] == user.workspace.tags[6].name
    user.click(inspector.advice.button)
    user.wait()
    assert inspector.why.isVisible()
    assert not inspector.advice.isVisible()


def test_the_bars_follow_the_cursor_and_are_numbered_as_the_keys_choose(trained, inspector):
    workspace = trained.workspace
    trained.press("Right", "Right")
    assert inspector.choices.word.text() == "can"
    shown, seen = tags(inspector), workspace.read([13])[0]
    assert shown == ranked_tags(workspace.project, workspace.layer, seen, 2, workspace.model)[:9]
    assert inspector.choices.bars.options[0].probability == pytest.approx(
        seen.confidence[2], abs=1e-3
    )
    trained.type("3")
    assert gold(trained, 13)[2] == shown[2]


def test_a_bar_is_as_long_as_its_probability(trained, inspector):
    go(trained, 16, 1)
    first, second = inspector.choices.bars.options[:2]
    painted = [
        pixels(inspector.choices.bars, mix(o.colour, colours().surface, 0.15))
        for o in (first, second)
    ]
    assert painted[1] / painted[0] == pytest.approx(second.probability / first.probability, abs=0.1)
    assert inspector.choices.novelty.isVisible()


def test_a_click_sets_the_tag_and_the_model_then_speaks_without_it(trained, inspector):
    before = [option.probability for option in inspector.choices.bars.options]
    other = tags(inspector)[1]
    click_row(trained, inspector.choices.bars, 1)
    assert gold(trained, 13)[0] == other
    assert inspector.choices.status.text() == f"Gold: {other}. On its own, the model says DET"
    assert [option.probability for option in inspector.choices.bars.options] == pytest.approx(
        before
    )
    assert inspector.choices.bars.options[1].gold
    assert trained.focus() is trained.page.canvas


def test_a_bar_can_be_chosen_from_the_keyboard(trained, inspector):
    second = tags(inspector)[1]
    inspector.choices.bars.setFocus()
    trained.press("Down", "Return")
    assert gold(trained, 13)[0] == second


def test_a_neighbours_gold_and_a_new_name_show_at_once(trained, inspector):
    workspace = trained.workspace
    go(trained, 16, 1)
    before = dict(inspector.answer.explanation.distribution)
    where = workspace.project, workspace.layer
    workspace.edit(set_tag, *where, workspace.read([16])[0], 0, 1, "DET", workspace.model)
    trained.wait()
    assert inspector.answer.explanation.distribution["NOUN"] > before["NOUN"]
    workspace.edit(change_tag, *where, "NOUN", Tag("<b>N&amp;"))
    trained.wait()
    assert "<b>N&amp;" in tags(inspector)
    assert "NOUN" not in tags(inspector)


def test_a_line_appears_while_the_best_sequence_lacks_the_likeliest_tag(
    trained, inspector, monkeypatch
):
    def with_runner_up(level, explain=Level.explain):
        found = explain(level)
        return replace(found, tag=found.against) if found.index == 1 else found

    monkeypatch.setattr(Level, "explain", with_runner_up)
    trained.press("Right")
    assert inspector.note.isVisible()
    assert "though NOUN is more probable" in inspector.note.text()
    trained.press("Right")
    assert not inspector.note.isVisible()


def test_a_span_layer_speaks_of_types(user, inspector):
    user.workspace.choose_layer(user.workspace.layers[1].id)
    user.train()
    go(user, 14, 6)
    assert tags(inspector)[0] == "LOC"
    assert sum(option.probability for option in inspector.choices.bars.options) == pytest.approx(
        1, 1e-3
    )
    assert inspector.why.question.text() == "Why LOC and not"
    click_row(user, inspector.choices.bars, tags(inspector).index("O"))
    assert gold(user, 14)[6] == "O"
    assert inspector.choices.status.text().startswith("Gold: outside.")


def test_slow_questions_go_to_a_worker_and_only_the_last_is_shown(trained, inspector, monkeypatch):
    monkeypatch.setattr(questions, "_QUICK_EDGES", 0)
    seen = trained.workspace.read([13])[0]
    for index in (1, 2, 3):
        inspector.show_token(Subject(trained.workspace.layer, seen, index))
    assert (inspector.answer, len(trained.workspace.jobs.running)) == (None, 1)
    inspector.choices.bars.activated.emit(0)  # The bars are still those of another token.
    assert gold(trained, 13) == seen.gold
    trained.wait()
    assert inspector.answer.explanation.token == "see"


def test_it_explains_text_that_is_not_in_the_project(trained):
    page = trained.turn_to("Tag text")
    inspector = page.editor.inspector
    assert inspector.empty.title.text() == "No token chosen"
    trained.type("We can")
    wait_until(lambda: inspector.choices.word.text() == "can")
    assert tags(inspector)[0] == "AUX"


def test_every_control_has_a_name_and_is_reached_by_key(trained, inspector):
    for view, last in enumerate((inspector.why.terms, inspector.lattice, inspector.sequences)):
        click_tab(trained, inspector.tabs, view)
        trained.page.canvas.setFocus()
        trained.press("F6")
        reached = []
        while inspector.isAncestorOf(trained.focus()):
            reached.append(trained.focus())
            trained.press("Tab")
        assert (*reached[:2], reached[-1]) == (inspector.choices.bars, inspector.tabs, last)
        assert all(widget.accessibleName() for widget in reached)
    assert inspector.choices.bars.accessibleDescription().startswith("1 DET, ")


def test_the_view_can_be_turned_while_a_slow_answer_is_awaited(trained, inspector, monkeypatch):
    monkeypatch.setattr(questions, "_QUICK_EDGES", 0)
    answer, release = questions.answer, Event()
    monkeypatch.setattr(
        question_queue, "answer", lambda asked: release.wait(PATIENCE_SECONDS) and answer(asked)
    )
    trained.press("Right", "Ctrl+Shift+R")
    release.set()
    trained.wait()
    assert inspector.lattice.isVisible()


def test_it_says_when_the_first_model_is_on_its_way(user, inspector, monkeypatch):
    release = Event()
    monkeypatch.setattr(user.workspace.warm_up, "wait", lambda _: release.wait(PATIENCE_SECONDS))
    user.press("Ctrl+T")
    title, offers = inspector.advice.title.text(), inspector.advice.button.isVisible()
    release.set()
    assert (title, offers) == ("Training…", False)
    user.wait()


def test_it_says_when_the_first_model_waits_for_the_next_sentence(user, inspector):
    user.workspace.training.keeps_learning = True
    user.press("Ctrl+Home")
    user.type("pron\n")
    wait_until(lambda: inspector.advice.title.text() == "The first model is ready")
    user.press("Ctrl+Down")
    wait_until(inspector.why.isVisible)


def test_long_names_that_differ_only_at_the_end_look_different(qapp):
    def picture(ending):
        name = f"Common noun that names a concrete thing which is {ending}"
        bars = DistributionBars()
        bars.resize(340, 30)
        bars.show_contents(TagOptions([TagOption(name, name, "#0072b2", "", 0.5, False)]))
        return bars.grab().toImage()

    assert picture("counted") != picture("weighed")
