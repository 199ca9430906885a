from PySide6.QtCore import QObject

from tests.gui.user import wait_until
from workbench.gui.idle import IdleWork


def steps(done, names):
    for name in names:
        done.append(name)
        yield


def test_work_waits_for_more_urgent_work_and_a_new_start_replaces_it(qapp):
    parent, done = QObject(), []
    urgent, later = IdleWork(parent), IdleWork(parent)
    later.after = urgent
    later.start(steps(done, "xy"))
    later.start(steps(done, "cd"))
    urgent.start(steps(done, "ab"))
    assert not done
    wait_until(lambda: not later.running)
    assert done == list("abcd")
