"""Where disputes come from: cross-validation, colleagues or merges. Each has a list a layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.review.agreement import Agreement, compare_with
from workbench.actions.review.disputes import Dispute, DisputeStatus, dispute_statuses
from workbench.actions.review.saved_suspects import save_suspects, saved_suspects
from workbench.actions.review.suspects import find_suspects
from workbench.actions.team.agreement import LayerAgreement, agreement_with
from workbench.actions.team.conflicts import count_conflicts, list_conflicts
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.gui.jobs import Task
from workbench.gui.review.agreement_dialog import AgreementDialog
from workbench.gui.review.dispute_model import DisputeModel
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_Measured = Agreement | LayerAgreement | None
_Search = Callable[[Layer, Progress], tuple[Sequence[Dispute], _Measured]]


@dataclass(frozen=True, slots=True)
class _Found:
    disputes: Sequence[Dispute]
    standings: Sequence[DisputeStatus]
    agreement: _Measured


class DisputeSource(QObject):
    """Finds disputes on the chosen layer, one search at a time."""

    changed = Signal()
    quiet = False
    """Whether it works with no progress bar, and keeps the user's place in the list."""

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
            if old and self.quiet:
                listing.only = old.only if old.only in listing.by_pair else None
                listing.row = old.row if old.only == listing.only else 0
            self._listings[layer.id] = listing
            for change in self._meanwhile:
                listing.follow(change)
            succeeded()

        self._again = partial(self._start, search, succeeded)
        self._meanwhile, self.problem, self._layer = [], "", layer
        ended, title = self.changed.emit, "" if self.quiet else self.title
        workspace.start(Task(work, done, self._fail, ended=ended, key=self.title, title=title))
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
        self._recalled: set[int] = set()
        self.changed.connect(self.recall)  # The layer may have changed during a search.

    @Slot()
    def recall(self) -> None:
        """List those that were found before the project was closed, from the first left open."""
        workspace, layer = self._workspace, self._workspace.layer
        if layer is None or layer.id in self._recalled or self.listing or self.running:
            return
        self._recalled.add(layer.id)
        if suspects := saved_suspects(workspace.project, layer):
            self._start(lambda *_: (suspects, None), partial(self._resume, layer))

    def _resume(self, layer: Layer) -> None:
        listing = self._listings[layer.id]
        if DisputeStatus.OPEN in listing.standings:
            listing.row = listing.standings.index(DisputeStatus.OPEN)

    def find(self) -> None:
        project, warm_up = self._workspace.project, self._workspace.warm_up

        def search(layer: Layer, progress: Progress) -> tuple[Sequence[Dispute], None]:
            warm_up.wait(progress)
            codes = project.tagsets.codes(layer)
            suspects = find_suspects(project, layer, progress)
            progress.check()
            save_suspects(project, layer, codes, suspects)
            return suspects, None

        self._start(search)


class Colleagues(DisputeSource):
    """The disagreements with one colleague's file, or among several."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Comparing the annotators")

    @property
    def last_paths(self) -> list[Path]:
        """The files that this project was last compared with."""
        names = self._workspace.preferences.get("colleague", "").split("\n")
        return [Path(name) for name in names if name]

    def compare(self, paths: Sequence[Path]) -> None:
        project, names = self._workspace.project, "\n".join(map(str, paths))

        def search(layer: Layer, progress: Progress) -> tuple[Sequence[Dispute], _Measured]:
            if len(paths) == 1:
                agreement = compare_with(project, layer, paths[0], progress)
                return agreement.disputes, agreement
            among = agreement_with(project, paths, progress).on(layer.name)
            return [dispute for dispute in among.disputes if dispute.sentence_id], among

        self._start(search, lambda: self._workspace.preferences.set("colleague", names))

    def show_details(self) -> None:
        workspace, title = self._workspace, "Measuring agreement"
        work = partial(agreement_with, workspace.project, self.last_paths)
        workspace.start(
            Task(work, lambda team: AgreementDialog(workspace, team).open(), key=title, title=title)
        )


class MergeConflicts(DisputeSource):
    """The conflicts that merges have left in the project. A settled one stays listed till F5."""

    quiet = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Reading the conflicts")
        self.counts: dict[Layer, int] = {}
        """How many were open on each layer, when last read."""
        self._fresh: Layer | None = None
        workspace.edited.connect(self._outdate)

    def load(self, *, afresh: bool = False) -> None:
        """Unless the current layer's list is up to date."""
        project, current = self._workspace.project, self._workspace.layer
        if current is None or (current == self._fresh and not afresh):
            return
        self._fresh, counts = current, dict[Layer, int]()
        listed = self.listing.disputes if self.listing and not afresh else ()
        also_in = {dispute.sentence_id for dispute in listed}

        def search(layer: Layer, progress: Progress) -> tuple[Sequence[Dispute], None]:
            project.database.wait_for_edit(progress)
            counts.update(count_conflicts(project, progress))
            return list_conflicts(project, layer, progress, also_in), None

        self._start(search, partial(setattr, self, "counts", counts))

    @Slot(object)
    def _outdate(self, change: Change) -> None:
        if change.of_text or not (self.listing and self.listing.settling):
            self._fresh = None
