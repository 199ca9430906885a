"""Where disputes come from: cross-validation, or a colleague. Each keeps a list for each layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.review.adjudication import Dispute, DisputeStatus, dispute_statuses
from workbench.actions.review.agreement import Agreement, compare_with
from workbench.actions.review.suspects import find_suspects
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.gui.jobs import Task
from workbench.gui.review.dispute_model import DisputeModel
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_Search = Callable[[Layer, Progress], tuple[Sequence[Dispute], Agreement | None]]


@dataclass(frozen=True, slots=True)
class _Found:
    disputes: Sequence[Dispute]
    standings: Sequence[DisputeStatus]
    agreement: Agreement | None


class DisputeSource(QObject):
    """Finds disputes on the chosen layer, one search at a time."""

    changed = Signal()

    def __init__(self, workspace: Workspace, title: str) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.title = title
        self.problem = ""
        """Why the last search failed."""
        self._listings: dict[int, DisputeModel] = {}
        self._again: Callable[[], object] = tuple
        self._layer: Layer | None = None
        self._meanwhile: list[Change] = []
        workspace.edited.connect(self._follow_edit)
        workspace.layer_changed.connect(self._follow_layer)

    @property
    def listing(self) -> DisputeModel | None:
        layer = self._workspace.layer
        return self._listings.get(layer.id) if layer else None

    @property
    def running(self) -> bool:
        return self._workspace.jobs.busy(self.title)

    def cancel(self) -> None:
        self._workspace.jobs.cancel(self.title)
        self.changed.emit()

    def _start(self, search: _Search, succeeded: Callable[[], object] = tuple) -> None:
        workspace = self._workspace
        if (layer := workspace.require_layer()) is None:
            return
        project = workspace.project
        codes = project.tagsets.codes(layer)

        def work(progress: Progress) -> _Found:
            disputes, agreement = search(layer, progress)
            return _Found(disputes, dispute_statuses(project, layer, disputes, progress), agreement)

        def done(found: _Found) -> None:
            if old := self._listings.get(layer.id):
                old.close()
            listing = DisputeModel(
                workspace, layer, codes, found.disputes, found.standings, found.agreement
            )
            self._listings[layer.id] = listing
            for change in self._meanwhile:
                listing.follow(change)
            succeeded()

        self._again = partial(self._start, search, succeeded)
        self._meanwhile, self.problem, self._layer = [], "", layer
        ended = self.changed.emit
        workspace.start(Task(work, done, self._fail, ended=ended, key=self.title, title=self.title))
        self.changed.emit()

    def _fail(self, message: str) -> None:
        if self.listing:
            self._workspace.notices.complain(message)
        else:
            self.problem = message

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        if not self.running:
            return
        if change.of_tagsets:
            # The search may have read some of the gold under one name and some under another.
            self._again()
        else:
            self._meanwhile.append(change)

    @Slot()
    def _follow_layer(self) -> None:
        """The cursor moves between shown layers all the time, and a search goes on meanwhile."""
        self.problem = ""
        if self.running and self._layer not in self._workspace.shown:
            self.cancel()


class Suspects(DisputeSource):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Finding suspects")

    def find(self) -> None:
        project, warm_up = self._workspace.project, self._workspace.warm_up

        def search(layer: Layer, progress: Progress) -> tuple[Sequence[Dispute], None]:
            warm_up.wait(progress)
            return find_suspects(project, layer, progress), None

        self._start(search)


class Colleague(DisputeSource):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Comparing the two annotators")

    @property
    def last_path(self) -> Path | None:
        """The file that this project was last compared with."""
        name = self._workspace.preferences.get("colleague", "")
        return Path(name) if name else None

    def compare(self, path: Path) -> None:
        project = self._workspace.project

        def search(layer: Layer, progress: Progress) -> tuple[Sequence[Dispute], Agreement]:
            agreement = compare_with(project, layer, path, progress)
            return agreement.disputes, agreement

        self._start(search, lambda: self._workspace.preferences.set("colleague", str(path)))
