"""Finds the next doubtful token, however far away it is."""

import numpy as np

from workbench.corpus.progress import Progress
from workbench.gui.annotate.rows import CorpusRows
from workbench.gui.canvas.cursor import doubts
from workbench.gui.canvas.view import Canvas
from workbench.gui.interlinear.layout import Analysis
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace
from workbench.store.views import Selection, Show

_JOB = "next doubt"


def go_to_doubt(workspace: Workspace, rows: CorpusRows, canvas: Canvas, step: int) -> None:
    """Forwards for a `step` of 1 and backwards for -1, round the end of the list if need be.

    With no model, it goes to the matches of lists, which all have yet to be checked.
    """
    lists = not workspace.models and any(map(workspace.project.lists.on, workspace.shown))
    if canvas.go_to_doubt(step, any_suggestion=lists):
        return
    if not (workspace.models or lists):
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
            if first := next(
                (each for each in sentences if doubts(Analysis((each,)), lists)), None
            ):
                ids, found = ids[: np.flatnonzero(ids == first.id)[0]], first.id
        return found

    def done(found: int | None) -> None:
        if (canvas.row, canvas.token) != start or workspace.shown != layers:
            return
        if (row := rows.row_of(found)) is not None and (
            places := doubts(rows.analysis(row), lists)
        ):
            canvas.go(row, *places[0 if step > 0 else -1])
        else:
            what = "match of a list" if lists else "doubtful token"
            workspace.notices.say(f"No {what} is left in these sentences.")

    workspace.start(Task(work, done, key=_JOB, title="Looking for a doubtful token"))
