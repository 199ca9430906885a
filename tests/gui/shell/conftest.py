import threading

import pytest

from tests.gui.user import wait_until
from workbench.corpus.progress import Progress, Step


class Held:
    """Real work that Train starts, which stands still at some point until it is let go."""

    def __init__(self):
        self.reached, self.released = threading.Event(), threading.Event()

    def start(self, user):
        self.reached.clear()
        self.released.clear()
        user.press("Ctrl+T")
        wait_until(self.reached.is_set)

    def finish(self, user):
        self.released.set()
        user.wait()


@pytest.fixture
def held_training(monkeypatch):
    """It stands still after its third pass."""
    held, report = Held(), Progress.report
    held.released.set()

    def hold(progress, update):
        report(progress, update)
        if isinstance(update, Step) and update.number == 3:
            held.reached.set()
            while not held.released.wait(0.005):
                progress.check()

    monkeypatch.setattr(Progress, "report", hold)
    return held
