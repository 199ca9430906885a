"""Merging two copies of EWT, as a command and in the window.

    python -m tests.benchmarks.merging

Both copies hold the training set on all its layers. Ours has the gold of every other sentence.
Theirs has all of it, with one tag in twenty changed on the first layer and 200 tokens split.
The peer is the import of the same file.
"""

import os
import random
import shutil
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.projects import corpus, workbench
from workbench.actions.editing import repair
from workbench.actions.editing.origins import set_own_name
from workbench.store.opening import open_project


def make_copies(folder):
    """Returns the seconds of the import, too."""
    ours, theirs, chance = folder / "ours.workbench", folder / "theirs.workbench", random.Random(0)
    seconds, _ = workbench("import", ours, corpus("train"))
    with open_project(shutil.copy(ours, theirs)) as project:
        layer, outline = project.tagsets.layer(), project.text.outline()
        names = [tag.name for tag in project.tagsets.tags(layer)]
        gold = {
            seen.id: tuple(chance.choice(names) if chance.random() < 0.05 else x for x in seen.gold)
            for seen in project.views.annotated(layer, outline.ids)
        }
        with project.edit("Retag") as edit:
            project.gold.write(edit, layer, gold)
        project.database.sql("PRAGMA synchronous = OFF")
        for id_ in chance.sample(outline.ids.tolist(), 200):
            repair.split_token(project, id_, 0, [project.text.tokens([id_])[id_][0], "x"])
    with open_project(ours) as project, project.edit("Clear") as edit:
        cleared = {id_: (None,) * outline.length(id_) for id_ in outline.ids.tolist()[::2]}
        for layer in project.tagsets.layers():
            project.gold.write(edit, layer, cleared)
    return ours, theirs, seconds


def in_the_window(path, theirs):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication

    from tests.benchmarks.window import settle, stalls
    from tests.gui.user import User
    from workbench.gui.app import SWITCH_SECONDS
    from workbench.gui.shell.main_window import MainWindow

    _application, window, rows = QApplication([]), MainWindow(), {}
    sys.setswitchinterval(SWITCH_SECONDS)
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1280, 720)
    window.show_project(open_project(path, "a window"))
    window.show()
    user = User(window)
    settle(user)
    set_own_name(None, "Lee")
    user.command("Merge…")
    for name, step in (
        ("preview", lambda: user.dialog.add([theirs])),
        ("merge", lambda: user.dialog.start()),
        ("listing of conflicts", user.workspace.navigation.conflicts_wanted.emit),
    ):
        started = time.perf_counter()
        with stalls(rows, f"Longest stall in the {name}, ms"):
            step()
            settle(user)
        rows[f"The {name} in the window, s"] = time.perf_counter() - started
    window.close()
    return rows


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["WORKBENCH_HOME"] = str(folder / "home")
        ours, theirs, importing = make_copies(folder)
        rows = {"`import` of the file, s": importing}
        for title, other in ("a project", theirs), ("the file", corpus("train")):
            path = shutil.copy(ours, folder / f"{title}.workbench")
            seconds, megabytes = workbench("merge", path, other)
            rows[f"`merge` of {title}, s"] = seconds
            rows[f"`merge` of {title}, as a ratio to the import"] = seconds / importing
            rows[f"`merge` of {title}, peak MB"] = megabytes
        rows |= in_the_window(ours, theirs)
    print("| Measure | EWT |\n|---|---:|")
    for row, value in rows.items():
        print(f"| {row} | {value:,.1f} |")


if __name__ == "__main__":
    main()
