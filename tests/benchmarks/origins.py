"""What recording the origin of gold adds to a project's size and to a key.

    python -m tests.benchmarks.origins

EWT's dev set is imported with no tags, as bare tokens, which is the smallest that a project can be.
A model suggests its tags. In each sentence one word is typed, one accepted, and then the rest. The
peer is the same work with every origin left unknown, which takes no room.
"""

import shutil
import statistics
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

from tests.benchmarks.projects import corpus, workbench
from workbench.actions.editing import annotate
from workbench.corpus.origins import UNKNOWN_ORIGIN
from workbench.store.opening import open_project
from workbench.store.views import Selection, Show

SENTENCES = 2_000


def tag_all(path):
    """Returns the median seconds of an edit, and the file's size with and without its history."""
    seconds = []
    with open_project(path) as project:
        layer = project.tagsets.layer()
        for id_ in project.views.ids(layer, Selection(Show.UNFINISHED)).tolist()[:SENTENCES]:
            length = project.text.outline().length(id_)
            for action, *details in (
                (annotate.set_tag, 0, 1, "X"),
                (annotate.accept, length - 1, length),
                (annotate.accept_sentence,),
            ):
                (seen,) = project.views.annotated(layer, [id_])
                start = time.perf_counter()
                action(project, layer, seen, *details)
                seconds.append(time.perf_counter() - start)
        project.database.sql("DELETE FROM model_part")
        sizes = [size_of(project)]
        project.history.forget()
        return statistics.median(seconds), *sizes, size_of(project)


def size_of(project):
    project.database.sql("VACUUM")
    return project.path.stat().st_size


def main():
    with tempfile.TemporaryDirectory() as name:
        source, path, table = (
            Path(name, file) for file in ("a.workbench", "b.workbench", "a.jsonl")
        )
        workbench("import", source, corpus("dev"))
        workbench("export", source, "--layer", "upos", "-o", table)
        lines = table.read_text("utf-8").splitlines(keepends=True)
        Path(name, "few.jsonl").write_text("".join(lines[::20]), "utf-8")
        workbench("import", path, Path(name, "few.jsonl"))
        workbench("import", path, table, "--untagged")
        workbench("train", path)
        workbench("retag", path)
        unknown = patch.object(annotate, "origins_beside", lambda *given: UNKNOWN_ORIGIN)
        results = []
        for number, context in enumerate((nullcontext(), unknown)):
            with context:
                results.append(tag_all(Path(shutil.copy(path, Path(name, f"{number}.workbench")))))
    print("| Measure | With origins | Without | Ratio |\n|---|--:|--:|--:|")
    titles = (
        "An edit, median, ms",
        "The project without its model, kB",
        "The same without its history, kB",
    )
    for title, ours, peer, unit in zip(titles, *results, (1e3, 1e-3, 1e-3), strict=True):
        print(f"| {title} | {ours * unit:,.4g} | {peer * unit:,.4g} | {ours / peer:.2f}× |")


if __name__ == "__main__":
    main()
