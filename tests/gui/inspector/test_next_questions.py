import pytest

from tests.gui.user import wait_until
from workbench.actions.modelling.questions import answer
from workbench.gui.inspector import question_queue
from workbench.gui.inspector.prepared_rows import PreparedRows


@pytest.mark.parametrize("key", ["Space", "Return", "2", "Right"])
def test_the_next_key_finds_its_answer_ready_and_exact(trained, inspector, monkeypatch, key):
    trained.press("Right")
    before, asked = inspector.answer, []
    wait_until(lambda: not inspector.ahead.running)
    monkeypatch.setattr(question_queue, "answer", lambda q: asked.append(q) or answer(q))
    monkeypatch.setattr(inspector.ahead, "start", lambda _: None)
    painted = []
    monkeypatch.setattr(PreparedRows, "_paint_rows", lambda self, *_: painted.append(self))
    trained.press(key)
    shown = inspector.answer
    assert shown.explanation != before.explanation
    inspector.grab()
    assert not asked
    assert not painted
    assert shown.explanation == answer(shown.question).explanation


def test_an_answer_prepared_for_other_gold_is_not_shown(trained, inspector):
    trained.press("Right")
    wait_until(lambda: not inspector.ahead.running)
    trained.press("5")
    shown = inspector.answer
    assert shown.question.sentence.gold[1] is not None
    assert shown.explanation == answer(shown.question).explanation
