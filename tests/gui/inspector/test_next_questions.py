import pytest

from tests.gui.user import wait_until
from workbench.actions.modelling.questions import answer
from workbench.gui.inspector import question_queue


@pytest.mark.parametrize("key", ["Space", "Return", "2", "Right"])
def test_the_next_key_finds_its_answer_ready_and_exact(trained, inspector, monkeypatch, key):
    trained.press("Right")
    queue, before, asked = inspector._questions, inspector.answer, []
    wait_until(lambda: not queue._expected)
    monkeypatch.setattr(question_queue, "answer", lambda q: asked.append(q) or answer(q))
    monkeypatch.setattr(queue, "expect", lambda _: None)
    trained.press(key)
    shown = inspector.answer
    assert shown.explanation != before.explanation
    assert not asked
    assert shown.explanation == answer(shown.question).explanation


def test_an_answer_prepared_for_other_gold_is_not_shown(trained, inspector):
    trained.press("Right")
    wait_until(lambda: not inspector._questions._expected)
    trained.press("5")
    shown = inspector.answer
    assert shown.question.sentence.gold[1] is not None
    assert shown.explanation == answer(shown.question).explanation
