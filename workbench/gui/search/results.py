"""The hits of the latest search, and the jobs that find, sort and count them.

The list stays as it is while tags change, so that a hit doesn't vanish as it is corrected.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from workbench.actions.search.hits import Hits, HitTags, ordered, tally
from workbench.corpus.progress import Progress
from workbench.corpus.queries import Order
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace

_SEARCH, _COUNT = "search", "count hits"


@dataclass(frozen=True, slots=True)
class TagFilter:
    """Narrows the list to the hits that show one tag. `None` is unknown."""

    tag: str | None


class SearchResults(QObject):
    listed = Signal()
    """`shown` or `problem` is another."""
    counted = Signal()
    """`tally` is another."""

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._unsorted: Hits | None = None
        self.found: Hits | None = None
        self.shown: Hits | None = None
        self.tally: HitTags | None = None
        """Of `found`. It follows a moment after it."""
        self.only: TagFilter | None = None
        self.order = Order.TEXT
        self.problem = ""
        self._latest: tuple[Callable[[Progress], Hits] | None, TagFilter | None] = (None, None)

    @property
    def searching(self) -> bool:
        return self._workspace.jobs.busy(_SEARCH)

    def search(
        self, source: Callable[[Progress], Hits] | None, only: TagFilter | None = None
    ) -> None:
        """`source` runs on a worker. With none, the list is emptied."""
        workspace, order = self._workspace, self.order
        project, layer = workspace.project, workspace.layer
        self._latest = source, only
        for key in (_SEARCH, _COUNT):
            workspace.jobs.cancel(key)
        if source is None:
            self._fail("")
            return

        def work(progress: Progress) -> tuple[Hits, Hits, HitTags | None]:
            unsorted = source(progress)
            hits = ordered(project, layer, unsorted, order, progress)
            return unsorted, hits, tally(project, layer, hits, progress) if only else None

        workspace.start(Task(work, partial(self._take, only), self._fail, key=_SEARCH))

    def sort(self, order: Order) -> None:
        self.order, unsorted = order, self._unsorted
        if self.searching:
            self.search(*self._latest)
        elif unsorted is not None:
            self.search(lambda _: unsorted, self.only)

    def narrow(self, only: TagFilter | None) -> None:
        self.only, self.shown = only, self.found
        if only and self.found is not None and self.tally:
            self.shown = self.found.take(self.tally.showing(only.tag))
        self.listed.emit()

    def recount(self) -> None:
        workspace = self._workspace
        if self.found is not None and not self.searching:
            work = partial(tally, workspace.project, workspace.layer, self.found)
            workspace.start(Task(work, self._take_tally, key=_COUNT))

    def _take(self, only: TagFilter | None, result: tuple[Hits, Hits, HitTags | None]) -> None:
        self._unsorted, self.found, self.tally = result
        self.problem = ""
        self.narrow(only)
        self.counted.emit()
        self.recount()

    def _take_tally(self, counted: HitTags) -> None:
        self.tally = counted
        self.counted.emit()

    def _fail(self, problem: str) -> None:
        self._unsorted = self.found = self.tally = None
        self.problem = problem
        self.narrow(None)
        self.counted.emit()
