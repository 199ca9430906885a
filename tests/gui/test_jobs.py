"""Workers give way to a key."""

from tests.gui.user import wait_until
from workbench.gui import jobs


def test_workers_wait_until_the_inspector_has_followed_a_key(user, trained, monkeypatch):
    inspector, explained = user.page.editor.inspector, []
    later = jobs._after_turns

    def release(turns, then):
        def note():
            explained.append(inspector.answer.question.index)
            then()

        later(turns, note if turns == jobs._KEY_TURNS else then)

    monkeypatch.setattr(jobs, "_after_turns", release)
    user.press("Right")
    wait_until(lambda: explained)
    assert explained == [1]
    assert jobs._Key.answered.is_set()
