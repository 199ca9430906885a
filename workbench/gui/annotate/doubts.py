"""Finds the next doubtful token, however far away it is."""

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.gui.annotate.rows import CorpusRows
from workbench.gui.canvas.cursor import doubts
from workbench.gui.canvas.view import Canvas
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace
from workbench.store.views import Selection, Show

_JOB = "next doubt"


def go_to_doubt(workspace: Workspace, rows: CorpusRows, canvas: Canvas, step: int) -> None:
    """Forwards for a `step` of 1 and backwards for -1, round the end of the list if need be."""
    if canvas.go_to_doubt(step):
        return
    if not workspace.models:
        workspace.notices.say(
            "Doubtful tokens show once there is a model.", ("Train", workspace.train)
        )
        return
    project, layers, start = workspace.project, workspace.shown, (canvas.row, canvas.token)
    ahead = np.roll(rows.ids, -canvas.row - 1) if step > 0 else np.roll(rows.ids, -canvas.row)[::-1]

    def work(progress: Progress) -> int | None:
        """The first sentence ahead that has a doubt on any layer."""
        ids, found = ahead, None
        for layer in layers:
            unfinished = ids[np.isin(ids, project.views.ids(layer, Selection(Show.UNFINISHED)))]
            sentences = project.views.scan(layer, unfinished, progress, "Reading")
            if first := next(filter(_has_doubt, sentences), None):
                ids, found = ids[: np.flatnonzero(ids == first.id)[0]], first.id
        return found

    def done(found: int | None) -> None:
        if (canvas.row, canvas.token) != start or workspace.shown != layers:
            return
        if (row := rows.row_of(found)) is not None and (places := doubts(rows.analysis(row))):
            canvas.go(row, *places[0 if step > 0 else -1])
        else:
            workspace.notices.say("No doubtful token is left in these sentences.")

    workspace.start(Task(work, done, key=_JOB, title="Looking for a doubtful token"))


def _has_doubt(sentence: Annotated) -> bool:
    return any(map(sentence.doubtful, range(len(sentence.tokens))))
