"""Libraries that are slow to import stay out of the commands that don't need them."""

import subprocess
import sys

import pytest


def imported(code, *arguments):
    script = f"import atexit, sys; atexit.register(lambda: print(*sys.modules)); {code}"
    command = [sys.executable, "-c", script, *arguments]
    printed = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    return set(printed.splitlines()[-1].split())


def test_tagging_with_a_model_file_needs_no_database_and_no_compiler(workbench, animals):
    assert workbench("export-model", animals, "-o", "a.tagger").code == 0
    assert workbench("tag", "a.tagger", "new.txt").code == 0  # This fills the kernels' cache.
    modules = imported("from workbench.cli.main import main; main()", "tag", "a.tagger", "new.txt")
    assert "workbench.tagging.kernels.viterbi" in modules
    assert not modules & {"sqlalchemy", "scipy.linalg", "numba.np.linalg"}


@pytest.mark.parametrize(
    ("module", "slow"),
    [
        ("workbench.cli.main", {"numpy", "sqlalchemy", "PySide6"}),
        ("workbench.tagging.kernels.ahead", {"numpy", "numba"}),
        ("workbench.gui.app", {"numba", "scipy", "onnxruntime", "workbench.formats.detection"}),
    ],
)
def test_starting_leaves_slow_imports_for_later(module, slow):
    modules = imported(f"import {module}")
    assert module in modules
    assert not modules & slow
