"""How quickly the window answers, on EWT and on ten times EWT.

    python -m tests.benchmarks.window [TIMES ...]
    python -m tests.benchmarks.window keys [base]

The project holds the training set with its tags and the dev set without, each TIMES over. Four
layers are timed on 1,000 Armenian sentences, also with `base`, which is downloaded. `keys` times
only the keys with a model, and leaves out the encoder unless it is named.

Every part runs in a process of its own, in a 1280 x 720 window, offscreen unless QT_QPA_PLATFORM
says otherwise. A key's time runs from when it was due until its edit is on the disk and the canvas
and the inspector are painted. A stall is the longest wait of a timer that asks to run every 2 ms.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from itertools import cycle
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.benchmarks.tagged_corpora import read
from tests.gui.user import User, flush
from workbench.actions.search.hits import retag_hits
from workbench.actions.transfer.importing import import_files
from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.queries import Query, QueryTerm
from workbench.corpus.records import Place
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.options import ReadOptions
from workbench.gui.app import SWITCH_SECONDS
from workbench.gui.shell.main_window import MainWindow
from workbench.gui.shell.pages import PAGES
from workbench.store.opening import create_project

ROWS = {
    "open": "Open a project, until the canvas is painted",
    "launch": "The same from the start of the process",
    "memory": "Memory after opening and scrolling through, MB",
    "move": "Arrow key, 95th percentile",
    "by hand": "Tagging with no model, 95th percentile",
    "accept": "Space, 1–9 and Enter with a model, 95th percentile",
    "accept text": "The same, until only the text is painted",
    "training": "Those keys while a model trains, 95th percentile",
    "import stall": "Longest stall in import",
    "training stall": "Longest stall in training",
    "retagging stall": "Longest stall in retagging",
    "search stall": "Longest stall in search and in retagging its hits",
    "search": 'Search for "can"',
    "hits": "Retag 10,000 hits",
}
KEY_GAP_SECONDS = 0.04
TAGGING = ("Space", "Space", "2", "Space", "Right", "Space", "Return")


# A correction of the part of speech, each layer accepted in turn, then a word and a sentence.
INTERLINEAR = ("2", "Space", *("Alt+Down", "Space") * 3, "Alt+Down", "Shift+Space", "Shift+Return")


def corpus(part):
    return Path(os.environ["WORKBENCH_CORPORA"]) / f"en_ewt-ud-{part}.conllu"


def run_until(condition):
    """In a real event loop, which sleeps as the program's own does."""
    loop, timer = QEventLoop(), QTimer(timerType=Qt.TimerType.PreciseTimer, interval=2)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()


def pause(seconds):
    """Returns the time at which it should have ended."""
    due = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() >= due)
    return due


def settle(user):
    run_until(lambda: not (user.window.jobs.running or user.workspace.jobs.running))


@contextmanager
def stalls(results, name):
    beats = [time.perf_counter()]
    timer = QTimer(timerType=Qt.TimerType.PreciseTimer, interval=2)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()
    yield
    timer.stop()
    results[name] = 1000 * np.diff([*beats, time.perf_counter()]).max()


@contextmanager
def timed(results, name):
    started = time.perf_counter()
    yield
    results[name] = 1000 * (time.perf_counter() - started)


def key_times(user, keys, going, *, text_only=False):
    """Press the keys in turn for as long as `going` says, given how many have been pressed.

    The text is painted first. With `text_only`, the time leaves out the inspector, which follows.
    """
    times, canvas = [], user.page.canvas
    for name in cycle(keys):
        due = pause(KEY_GAP_SECONDS)
        if not going(len(times)):
            return times
        key = QKeySequence(name)[0]
        QTest.keyClick(canvas, key.key(), key.keyboardModifiers())
        QApplication.sendPostedEvents()
        painted = time.perf_counter()
        flush()
        flush()
        times.append(1000 * ((painted if text_only else time.perf_counter()) - due))


def p95(user, keys, count=200, *, text_only=False):
    times = key_times(user, keys, lambda pressed: pressed < count, text_only=text_only)
    return np.percentile(times, 95)


def megabytes():
    """Resident memory, where the system says it."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else ()
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmRSS")), None)


def warm_up(user):
    user.window.warm_up.start([page.module for page in PAGES])
    run_until(lambda: not user.window.warm_up.activity)
    pause(1)


def importing(user, path, times):
    results = {}
    user.window.show_project(create_project(path))
    warm_up(user)
    workspace = user.workspace
    files = [(corpus("train"), ReadOptions())] * times
    files += [(corpus("dev"), ReadOptions(untagged=True))] * times
    with stalls(results, "import stall"):
        workspace.long_edit("Importing", partial(import_files, workspace.project, files))
        settle(user)
    return results


def working(user, path, times):
    results, window = {}, user.window
    with timed(results, "open"):
        window.opener.open(path)
        run_until(lambda: window.view)
        flush()
    results["launch"] = 1000 * (time.time() - float(os.environ["STARTED"]))
    workspace, canvas = user.workspace, user.page.canvas
    first = 12_544 * times + 1
    for row in np.linspace(0, len(canvas.rows) - 1, 300, dtype=int).tolist():
        canvas.go(row)
        flush()
    results["memory"] = megabytes()
    warm_up(user)
    workspace.navigation.go_to(Place(first))
    results["by hand"] = p95(user, "1234")

    workspace.train()
    with stalls(results, "training stall"):
        run_until(lambda: not workspace.training.running)
    with stalls(results, "retagging stall"):
        settle(user)
    results["move"] = p95(user, ("Right", "Right", "Right", "Down"))
    results["accept"] = p95(user, TAGGING)
    results["accept text"] = p95(user, TAGGING, text_only=True)
    during = []
    while len(during) < 150:  # One training on EWT is too short for a percentile.
        workspace.train()
        during += key_times(user, TAGGING, lambda _: workspace.training.running)
        settle(user)
    results["training"] = np.percentile(during, 95)

    search = user.turn_to("Search")
    with stalls(results, "search stall"):
        with timed(results, "search"):
            workspace.navigation.find_word("can")
            run_until(lambda: search.results.found)
            flush()
        settle(user)
        search.show_query(Query(QueryTerm(tag="NOUN")))
        settle(user)
        hits = search.results.found.take(np.arange(10_000))
        work = partial(retag_hits, workspace.project, workspace.layer, hits, "X")
        with timed(results, "hits"):
            workspace.long_edit("Retagging", work)
            run_until(lambda: not workspace.saving)
            flush()
        settle(user)
    return results


def accepting(user, path, _):
    """The keys of `working` alone, in the project that `importing` made."""
    user.window.opener.open(path)
    run_until(lambda: user.window.view)
    warm_up(user)
    user.workspace.train()
    settle(user)
    user.workspace.navigation.go_to(Place(12_545))
    return {"accept": p95(user, TAGGING)}


def learning(user, path, _):
    """Keep learning on 1,000 gold sentences, with the rest of the training set untagged."""
    tokens, tags = read(corpus("train").name, 1, 3)
    order = np.random.default_rng(0).permutation(len(tokens)).tolist()
    project = create_project(path)
    with project.edit("Fill") as edit:
        layer = project.tagsets.add_layer(edit, "upos", TAGS)
        document = project.text.add_document(edit, Document("EWT"))
        ids = project.text.append(edit, [(document, Sentence(tokens[at])) for at in order])
        gold = [(id_, tags[at]) for id_, at in zip(ids, order, strict=True)]
        project.gold.write(edit, layer, dict(gold[:1000]))
    user.window.show_project(project)
    warm_up(user)
    workspace, canvas = user.workspace, user.page.canvas
    workspace.training.keep_learning(True)
    settle(user)

    def add(more):
        with project.edit("Tag") as edit:
            project.gold.write(edit, layer, dict(more))
        return edit.change

    times = []
    for start in range(1000, 1100, 20):
        pause(5)
        workspace.navigation.go_to(Place(ids[start + 20]))
        row, started = canvas.row + 1, time.perf_counter()
        before = canvas.rows.sentence(row)
        workspace.edit(add, gold[start : start + 20])
        run_until(lambda row=row, before=before: canvas.rows.sentence(row) != before)
        flush()
        times.append(1000 * (time.perf_counter() - started))
        settle(user)
    return {"median": np.median(times), "worst": max(times)}


def armenian_project(path, gold=1000, untagged=200):
    """Its fourth layer is the transliteration, which is text, as a gloss is."""
    kinds = {"upos": TAGS, "feats": FEATURES, "lemma": TEXT, "translit": TEXT}
    tokens, *columns = (read("hy_bsut-ud-train.conllu", 1, n)[1] for n in (1, 3, 5, 2, 9))
    columns[-1] = [
        tuple(("_", *re.findall(r"\bTranslit=([^|]+)", misc))[-1] for misc in each)
        for each in columns[-1]
    ]
    sentences = [
        Sentence(words, dict(zip(kinds, values, strict=True)) if number < gold else {})
        for number, (words, *values) in enumerate(zip(tokens, *columns, strict=True))
    ]
    project = create_project(path)
    with project.edit("Fill") as edit:
        for name, kind in kinds.items():
            project.tagsets.add_layer(edit, name, kind)
        document = project.text.add_document(edit, Document("Armenian"))
        project.text.append(edit, [(document, each) for each in sentences[: gold + untagged]])
    return project


def interlinear(user, path, rounds):
    """Four layers shown, each with a model: with no encoder, and in a second round `base`."""
    user.window.show_project(armenian_project(path))
    warm_up(user)
    workspace, results = user.workspace, {}
    workspace.show_layers([layer.id for layer in workspace.layers])
    for encoder, first in ((None, 1001), ("base", 1101))[:rounds]:
        workspace.training.use_encoder(encoder)
        settle(user)
        if len(workspace.models) < 4 or bool(encoder) != bool(
            workspace.models[0].model.needs.encoder
        ):
            sys.exit(f"Training failed: {user.notice}")
        workspace.navigation.go_to(Place(first, 0, workspace.layers[0].id))
        results[encoder or "none"] = p95(user, INTERLINEAR, 400)
    return results


PARTS = {part.__name__: part for part in (importing, working, accepting, learning, interlinear)}


def run_part(name, path, times):
    app = QApplication([])
    sys.setswitchinterval(SWITCH_SECONDS)
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1280, 720)
    window.show()
    app.processEvents()
    results = PARTS[name](User(window), Path(path), int(times))
    window.close()
    print(json.dumps(results))


def measured(name, path, times):
    settings = {"WORKBENCH_HOME": str(path.parent), "STARTED": str(time.time())}
    environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, **settings}
    command = [sys.executable, "-m", __spec__.name, name, str(path), str(times)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode or "Traceback" in done.stderr:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def main(sizes):
    with tempfile.TemporaryDirectory() as folder:
        columns = []
        for times in sizes:
            path = Path(folder) / f"ewt-{times}.workbench"
            columns.append(measured("importing", path, times) | measured("working", path, times))
        again = measured("learning", Path(folder) / "learning.workbench", 1)
        layers = measured("interlinear", Path(folder) / "armenian.workbench", 2)
    names = ["EWT" if times == 1 else f"{times} × EWT" for times in sizes]
    print(f"| In ms | {' | '.join(names)} |\n|---|{'--:|' * len(sizes)}")
    for key, title in ROWS.items():
        cells = ("" if column[key] is None else f"{column[key]:,.0f}" for column in columns)
        print(f"| {title} | {' | '.join(cells)} |")
    print("\n| Keep learning, in ms | Median of 5 | Worst |\n|---|--:|--:|")
    title = "20 more sentences on 1,000, until the visible suggestions change"
    print(f"| {title} | {again['median']:,.0f} | {again['worst']:,.0f} |")
    print_layers(layers)


def keys_alone(*, with_encoder):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ewt.workbench"
        measured("importing", path, 1)
        accept = measured("accepting", path, 1)["accept"]
        print(f"| In ms | EWT |\n|---|--:|\n| {ROWS['accept']} | {accept:,.0f} |")
        print_layers(measured("interlinear", Path(folder) / "armenian.workbench", 1 + with_encoder))


def print_layers(layers):
    print("\n| Armenian, in ms | No encoder | With `base` |\n|---|--:|--:|")
    title = "A key with four layers shown, 95th percentile"
    cells = (f"{layers[name]:,.0f}" if name in layers else "" for name in ("none", "base"))
    print(f"| {title} | {' | '.join(cells)} |")


if __name__ == "__main__":
    if sys.argv[1:2] and sys.argv[1] in PARTS:
        run_part(*sys.argv[1:])
    elif sys.argv[1:2] == ["keys"]:
        keys_alone(with_encoder="base" in sys.argv[2:])
    else:
        main([int(times) for times in sys.argv[1:]] or [1, 10])
