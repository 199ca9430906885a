import threading

from PySide6.QtCore import QObject

from tests.gui.user import flush, wait_until
from workbench.gui.idle import IdleWork
from workbench.gui.jobs import Jobs, Task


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


def test_work_waits_until_the_jobs_have_ended(qapp):
    jobs, done, finish = Jobs(), [], threading.Event()
    work = IdleWork(jobs)
    jobs.start(Task(lambda _: finish.wait(), ended=lambda: done.append("job")))
    work.start(steps(done, "a"))
    for _ in range(20):
        flush()
    finish.set()
    wait_until(lambda: not work.running)
    assert done == ["job", "a"]
