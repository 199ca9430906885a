"""Keeps the canvas's list of sentences in step with the filter, without moving text under the user.

A sentence that stops matching the filter, as a finished one does, stays listed until the filter is
chosen again.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench.actions.review.active_learning import teaching_order
from workbench.corpus.progress import Progress
from workbench.gui.annotate.filter_bar import LEAST_SURE, TEXT_ORDER, Filter, FilterBar
from workbench.gui.annotate.rows import CorpusRows
from workbench.gui.canvas.advancing import first_open
from workbench.gui.canvas.editor import Editor
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids
from workbench.store.views import Selection, Show

_JOB = "order"
_TITLE = "Putting the sentences in order"


def selected(workspace: Workspace, selection: Selection) -> Ids:
    """A sentence is done when it is on every shown layer, and otherwise unfinished."""
    views = workspace.project.views
    if len(workspace.shown) < 2 or selection.show not in (Show.DONE, Show.UNFINISHED):
        return views.ids(workspace.layer, selection)
    ids = views.ids(None, replace(selection, show=Show.ALL))
    on_each = np.array([np.isin(ids, views.ids(layer, selection)) for layer in workspace.shown])
    found: Ids = ids[on_each.all(axis=0) if selection.show is Show.DONE else on_each.any(axis=0)]
    return found


class Listing:
    """Fills the canvas's rows from a `Filter`."""

    def __init__(
        self, workspace: Workspace, rows: CorpusRows, editor: Editor, bar: FilterBar
    ) -> None:
        self._workspace = workspace
        self._rows = rows
        self._editor = editor
        self._bar = bar
        self.filter = Filter()

    def apply(self, wanted: Filter, at: int | None = None) -> None:
        """List afresh. The cursor goes to the sentence `at` if it is listed, or else to the top."""
        workspace = self._workspace
        workspace.jobs.cancel(_JOB)
        outline = workspace.project.text.outline()
        if wanted.document_id is not None and wanted.document_id not in outline.document_ids:
            wanted = replace(wanted, document_id=None)
        self.filter = wanted
        self._show(self._selected(), at)
        self._sort(lambda ids: self._show(ids, at, first=True), _TITLE)

    def reorder(self, quietly: bool) -> None:
        """The model has changed. `quietly` leaves all that the user has seen where it is.

        Otherwise the list starts again, from the sentence that the user is working on.
        """
        if quietly:
            self._sort(self._replace_unseen)
            return
        sentence = self._editor.canvas.sentence
        at = sentence.id if sentence and not sentence.done else None
        self._sort(lambda ids: self._show(ids, at, first=True), _TITLE)

    def follow_text(self) -> None:
        """Sentences have come or gone, or have been flagged or moved between sets."""
        old, outline = self._rows.ids, self._workspace.project.text.outline()
        document_id = self.filter.document_id
        if document_id is not None and document_id not in outline.document_ids:
            self.apply(self.filter)
            return
        selected = self._selected()
        if self.filter.order == TEXT_ORDER:
            ids = outline.ids[np.isin(outline.ids, old) | np.isin(outline.ids, selected)]
        else:
            left, new = old[np.isin(old, outline.ids)], selected[~np.isin(selected, old)]
            # The second half of a split sentence goes after the first; an import goes last.
            at = min(self._editor.canvas.row + 1, len(left)) if len(new) == 1 else len(left)
            ids = np.insert(left, at, new)
        canvas = self._editor.canvas
        cursor, top = (int(old[row]) if len(old) else None for row in (canvas.row, canvas.top_row))
        self._list(ids)
        if (row := self._rows.row_of(top)) is not None:
            canvas.top_row = row
        if (row := self._rows.row_of(cursor)) is not None:
            canvas.row = row
        self._editor.redraw()

    def _selected(self) -> Ids:
        return selected(self._workspace, self.filter.selection)

    def _list(self, ids: Ids) -> None:
        rows, document_id = self._rows, self.filter.document_id
        rows.list(ids, headed=self.filter.order == TEXT_ORDER)
        name = "" if document_id is None else rows.document_name(document_id)
        self._bar.display(self.filter, name, len(ids))

    def _show(self, ids: Ids, at: int | None, *, first: bool = False) -> None:
        canvas = self._editor.canvas
        if first and at is not None:
            ids = ids[np.argsort(ids != at, kind="stable")]
        self._list(ids)
        row = self._rows.row_of(at)
        canvas.top_row = canvas.row = row or 0
        self._editor.redraw()
        canvas.scroll_to(canvas.row, 0)
        sentence = canvas.sentence
        canvas.go(canvas.row, first_open(sentence) if sentence and row is None else canvas.token)

    def _replace_unseen(self, ids: Ids) -> None:
        canvas = self._editor.canvas
        last = max([canvas.row, *(row for row, _, _ in canvas.on_screen())])
        seen = self._rows.ids[: last + 1]
        self._list(np.concatenate([seen, ids[~np.isin(ids, seen)]]))
        self._editor.redraw()

    def _sort(self, then: Callable[[Ids], None], title: str = "") -> None:
        workspace, wanted, canvas = self._workspace, self.filter, self._editor.canvas
        project, layer, model = workspace.project, workspace.layer, workspace.suggesting.newest
        if wanted.order == TEXT_ORDER or layer is None or model is None:
            return
        before, wanted_ids = (canvas.row, canvas.token), self._selected()

        def work(progress: Progress) -> Ids:
            if wanted.order == LEAST_SURE:
                ids = project.views.ids(layer, Selection(least_sure_first=True))
                return ids[np.isin(ids, wanted_ids)]
            return teaching_order(project, model, wanted_ids, progress)

        def done(ids: Ids) -> None:
            listed = project.text.outline().ids
            moved = (canvas.row, canvas.token) != before
            (self._replace_unseen if moved else then)(ids[np.isin(ids, listed)])

        workspace.start(Task(work, done, key=_JOB, title=title))
