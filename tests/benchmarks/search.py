"""How quickly the Search and Tagset pages answer, on EWT and on ten times EWT.

    python -m tests.benchmarks.search [TIMES ...]

Each size runs in a process of its own, in a 1280 x 720 window. A search's time is the median of
three, from the query until its hits are painted. Timers and stalls are as in `window`.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtWidgets import QApplication

from tests.benchmarks.window import corpus, megabytes, run_until, settle, stalls, timed, warm_up
from tests.gui.user import User, flush
from workbench.actions.transfer.importing import import_files
from workbench.corpus.progress import Progress
from workbench.corpus.queries import Match, Order, Query, QueryTerm
from workbench.corpus.records import Tag
from workbench.formats.options import ReadOptions
from workbench.gui.app import SWITCH_SECONDS
from workbench.gui.shell.main_window import MainWindow
from workbench.store.opening import create_project, open_project

QUERIES = {
    "A rare word, `zebra`": Query(QueryTerm("zebra")),
    "A common word, `can`": Query(QueryTerm("can")),
    "The commonest word, `the`": Query(QueryTerm("the")),
    "`US`, matching case": Query(QueryTerm("US"), match_case=True),
    "The pattern `^un.*ed$`": Query(QueryTerm("^un.*ed$", Match.PATTERN)),
    "Any word after a DET": Query(before=(QueryTerm(tag="DET"),)),
}


def search_time(user, query):
    took = {}
    with timed(took, "ms"):
        user.page.show_query(query)
        run_until(lambda: not user.page.results.searching)
        flush()
    settle(user)
    return took["ms"]


def key_time(user, *keys):
    took = {}
    for number, key in enumerate(keys):
        with timed(took, number):
            user.press(key)
    return max(took.values())


def searching(user, results):
    page = user.turn_to("Search")
    for title, query in QUERIES.items():
        results[title] = median(search_time(user, query) for _ in range(3))
        if query.hit.word == "can":
            results["Memory after searching for `can`, MB"] = megabytes()
    with timed(results, "Sort those hits by the words after"):
        page.order.setCurrentText(Order.AFTER)
        run_until(lambda: not page.results.searching)
    settle(user)
    keys = "Ctrl+A", "End", *["PgUp"] * 20
    results["Slowest of Select all, End and 20 pages up"] = key_time(user, *keys)
    results["Memory after all the searches, MB"] = megabytes()

    first = QItemSelection(page.hits.lines.index(0), page.hits.lines.index(9_999))
    page.hits.selectionModel().select(first, QItemSelectionModel.SelectionFlag.ClearAndSelect)
    user.type("sym\n")
    settle(user)
    assert user.dialog.ok.text() == "Tag 10,000 hits"
    with timed(results, "Retag 10,000 hits from all over the corpus"):
        user.press("Return")
        run_until(lambda: not user.workspace.saving)
        flush()
    settle(user)


def tagset(user, results):
    workspace = user.workspace
    with workspace.project.edit("Add tags") as edit:
        tags = [Tag(f"T{number}", f"Tag number {number}") for number in range(1000)]
        workspace.project.tagsets.add_tags(edit, workspace.layer, tags)
    workspace.announce(edit.change)
    with stalls(results, "Longest stall on the Tagset page with 1,000 tags"):
        with timed(results, "Open the Tagset page, until its tags are counted"):
            user.turn_to("Tagset")
            settle(user)
        results["Slowest of moving a tag five times"] = key_time(user, *["Ctrl+Down"] * 5)
        user.type("t99")
        settle(user)


def run(path):
    app = QApplication([])
    sys.setswitchinterval(SWITCH_SECONDS)
    window = MainWindow()
    window.resize(1280, 720)
    window.show_project(open_project(path))
    window.show()
    app.processEvents()
    user, results = User(window), {}
    user.focus()
    warm_up(user)
    with stalls(results, "Longest stall on the Search page"):
        searching(user, results)
    tagset(user, results)
    window.close()
    print(json.dumps(results))


def measured(folder, times):
    path = folder / f"ewt-{times}.workbench"
    with create_project(path) as project:
        import_files(project, [(corpus("train"), ReadOptions())] * times, Progress())
    environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "WORKBENCH_HOME": str(folder)}
    command = [sys.executable, "-m", __spec__.name, str(path)]
    return json.loads(subprocess.check_output(command, env=environment))


def main(sizes):
    with tempfile.TemporaryDirectory() as folder:
        columns = [measured(Path(folder), times) for times in sizes]
    names = ["EWT" if times == 1 else f"{times} × EWT" for times in sizes]
    print(f"| In ms | {' | '.join(names)} |\n|---|{'--:|' * len(sizes)}")
    for title in columns[0]:
        print(f"| {title} | {' | '.join(f'{column[title] or 0:,.0f}' for column in columns)} |")


if __name__ == "__main__":
    if sys.argv[1:2] and sys.argv[1].endswith(".workbench"):
        run(Path(sys.argv[1]))
    else:
        main([int(times) for times in sys.argv[1:]] or [1, 10])
