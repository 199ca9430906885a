"""Finds the next doubtful token, however far away it is."""

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.gui.annotate.rows import CorpusRows
from workbench.gui.canvas.view import Canvas
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace
from workbench.store.views import Selection, Show

_JOB = "next doubt"


def go_to_doubt(workspace: Workspace, rows: CorpusRows, canvas: Canvas, step: int) -> None:
    """Forwards for a `step` of 1 and backwards for -1, round the end of the list if need be."""
    if canvas.go_to_doubt(step):
        return
    if workspace.model is None:
        workspace.notices.say(
            "Doubtful tokens show once there is a model.", ("Train", workspace.train)
        )
        return
    project, layer, start = workspace.project, workspace.layer, (canvas.row, canvas.token)
    ahead = np.roll(rows.ids, -canvas.row - 1) if step > 0 else np.roll(rows.ids, -canvas.row)[::-1]

    def work(progress: Progress) -> Annotated | None:
        ids = ahead[np.isin(ahead, project.views.ids(layer, Selection(Show.UNFINISHED)))]
        sentences = project.views.scan(layer, ids, progress, "Reading")
        return next((each for each in sentences if _doubts(each)), None)

    def done(found: Annotated | None) -> None:
        if (canvas.row, canvas.token) != start or workspace.layer != layer:
            return
        if found and (row := rows.row_of(found.id)) is not None:
            canvas.go(row, _doubts(found)[0 if step > 0 else -1])
        else:
            workspace.notices.say("No doubtful token is left in these sentences.")

    workspace.start(Task(work, done, key=_JOB, title="Looking for a doubtful token"))


def _doubts(sentence: Annotated) -> list[int]:
    return list(filter(sentence.doubtful, range(len(sentence.tokens))))
