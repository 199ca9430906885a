from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.corpus_builder import fill, seen, written
from workbench.actions.editing.annotate import set_tag
from workbench.corpus.errors import WorkbenchError


def test_during_a_long_edit_other_threads_read_and_their_edits_are_refused(project):
    layer, (id_,) = fill(project, ["a b"])
    with ThreadPoolExecutor(1) as other, project.edit("Import", long=True):
        shown = other.submit(seen, project, layer, id_).result(10)
        with pytest.raises(WorkbenchError, match="still running: Import"):
            other.submit(set_tag, project, layer, shown, 0, 1, "X").result(10)
    assert written(project, layer, id_) == "a b"


def test_edits_from_several_threads_are_all_kept(project):
    layer, (id_,) = fill(project, [" ".join("w" * 40)])
    shown = seen(project, layer, id_)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda n: set_tag(project, layer, shown, n, n + 1, f"T{n}"), range(40)))
    assert seen(project, layer, id_).gold == tuple(f"T{n}" for n in range(40))
