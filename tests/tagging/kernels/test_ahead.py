import subprocess
import sys

import pytest

from workbench.corpus.errors import Cancelled
from workbench.corpus.progress import Progress
from workbench.tagging.kernels import ahead

# Prints how many functions are compiled by the code in its argument, in a new process.
COUNTING = """
import sys
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    exec(sys.argv[1])
print(len(recorder.buffer))
"""


@pytest.fixture
def started(monkeypatch):
    """The processes that get started."""
    processes, start = [], ahead._started
    monkeypatch.setattr(
        ahead, "_started", lambda part: processes.append(start(part)) or processes[-1]
    )
    return processes


def test_the_processes_compile_all_that_the_default_model_needs_and_only_once(
    tmp_path, monkeypatch, started
):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    for _ in range(2):
        with ahead.compiling_ahead():
            ahead.wait_for_compiling(Progress())
    assert [process.returncode for process in started] == [0, 0]
    training = "from workbench.tagging.training import warm_up; warm_up()"
    assert int(subprocess.check_output([sys.executable, "-c", COUNTING, training])) == 0


def test_waiting_can_be_cancelled_and_leaving_ends_the_processes(tmp_path, monkeypatch, started):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled), ahead.compiling_ahead():
        ahead.wait_for_compiling(progress)
    assert [process.returncode not in (None, 0) for process in started] == [True, True]
    assert not any(ahead.stamp(part).exists() for part in ahead.PARTS)


def test_no_process_is_started_if_the_cache_cannot_be_written(tmp_path, monkeypatch, started):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    with ahead.compiling_ahead():
        ahead.wait_for_compiling(Progress())
    assert not started


def test_a_process_that_cannot_start_is_no_error(tmp_path, monkeypatch, started):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with ahead.compiling_ahead():
        ahead.wait_for_compiling(Progress())
    assert not started
