"""The first launch on a computer: until a sample has suggestions, and quitting in the middle.

    python -m tests.benchmarks.first_launch [RUNS] [SAMPLE]

The real command runs with no settings, offscreen unless QT_QPA_PLATFORM says otherwise. As soon as
the window is up, the sample is opened and Train is pressed.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

QUIT_AFTER_SECONDS = 2


def user(window, sample):
    """Yields what to wait for. With no sample, it only waits a moment. Then it quits."""
    if sample:
        window.opener.open_sample(sample)
        yield lambda: window.view
        workspace = window.workspace
        workspace.train()
        yield lambda: workspace.model and not workspace.jobs.running
    else:
        due = time.time() + QUIT_AFTER_SECONDS
        yield lambda: time.time() > due
    print(time.time(), flush=True)
    window.close()


def run_window(sample):
    """The command, with `user` at the window. Nothing is imported sooner than it would be."""
    from workbench.cli.main import main
    from workbench.tagging.kernels import ahead

    compiling_ahead = ahead.compiling_ahead

    @contextmanager
    def with_user():
        with compiling_ahead():
            from PySide6.QtCore import QTimer
            from PySide6.QtWidgets import QApplication

            from workbench.gui.shell.main_window import MainWindow

            app, steps, ready = QApplication([]), None, lambda: True

            def act():
                nonlocal steps, ready
                windows = [w for w in app.topLevelWidgets() if isinstance(w, MainWindow)]
                if windows and windows[0].warm_up._modules and ready():
                    steps = steps or user(windows[0], sample)
                    ready = next(steps, lambda: False)

            QTimer(app, interval=20, timeout=act).start()
            yield

    ahead.compiling_ahead = with_user
    main([])


def timed(cache, *arguments):
    """Seconds from the start until the user quits, from then until the end, and of processor."""
    with tempfile.TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "WORKBENCH_HOME": home}
        started, used = time.time(), sum(os.times()[2:4])
        printed = subprocess.check_output(
            [sys.executable, "-m", *arguments], env=environment | {"NUMBA_CACHE_DIR": str(cache)}
        )
        ended = time.time()
    quitting = float(printed or ended)
    return quitting - started, ended - quitting, sum(os.times()[2:4]) - used


def measure(folder, sample):
    window = (__spec__.name, "window")
    (folder / "file").touch()
    first = timed(folder / "empty", *window, sample)
    installing = timed(folder / "installed", "workbench.actions.modelling.warm_up")
    installed = timed(folder / "installed", *window, sample)
    quitting, uncached = (timed(folder / name, *window, "") for name in ("quit", "file"))
    return {
        "Until the sample's suggestions, with no kernels compiled": first[0],
        "The same in processor time, over all processes": first[2],
        "Compiling for every kind of model, as the start scripts do": installing[0],
        "Until the sample's suggestions, after that": installed[0],
        "From quitting during the compiling until the process ends": quitting[1],
        "The same if the cache can't be written": uncached[1],
    }


def main(runs=3, sample="english-pos"):
    results = []
    for _ in range(int(runs)):
        with tempfile.TemporaryDirectory() as folder:
            results.append(measure(Path(folder), sample))
    print(f"| First launch, median of {runs} | Seconds |\n|---|--:|")
    for row in results[0]:
        print(f"| {row} | {median(result[row] for result in results):.1f} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["window"]:
        run_window(sys.argv[2])
    else:
        main(*sys.argv[1:])
