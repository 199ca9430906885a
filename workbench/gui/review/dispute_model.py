"""A list of disputes that follows the project: each one's standing is kept up to date."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.review.agreement import Agreement
from workbench.actions.review.disputes import (
    Dispute,
    DisputeStatus,
    dispute_statuses,
    in_todays_names,
)
from workbench.actions.team.agreement import LayerAgreement
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.workspace import Workspace
from workbench.store.codes import Codes
from workbench.store.history import Change

Pair = tuple[str, str]
"""What the gold reads as, and what the proposal does."""

_AT_ONCE = 100  # disputes that are looked at again without a worker


class DisputeModel(QObject):
    """The suspects or disagreements under review, and whether each is settled.

    An index into `disputes` is a stable id. `codes` is the tagset in whose names they were found.
    """

    changed = Signal()
    renamed = Signal()

    def __init__(
        self,
        workspace: Workspace,
        layer: Layer,
        codes: Codes,
        disputes: Sequence[Dispute],
        found: Sequence[DisputeStatus],
        agreement: Agreement | LayerAgreement | None = None,
    ) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.layer = layer
        self.agreement = agreement
        """If colleagues' files were compared."""
        versions = [version for dispute in disputes for version in dispute.versions]
        self.people = sorted({version.person for version in versions}, key=str.casefold)
        """Those whose versions are listed. One colleague's file has proposals, and no versions."""
        self.has_other_tokens = any(version.words for version in versions)
        self.settling = False
        """True while an edit is being made from this list."""
        self.disputes = self._as_found = disputes
        self.standings = list(found)
        self.only: Pair | None = None
        """The kind of dispute that the list is narrowed to."""
        self.row = 0
        self._codes = codes
        self._unread: set[int] = set()
        self._job = f"standings {id(self)}"
        self._by_sentence: dict[int, list[int]] = defaultdict(list)
        for number, dispute in enumerate(disputes):
            self._by_sentence[dispute.sentence_id].append(number)
        self.by_pair: dict[Pair, list[int]] = {}
        self._group()
        workspace.edited.connect(self.follow)

    @property
    def of_people(self) -> bool:
        """Whether the proposals are colleagues' and not a model's."""
        return bool(self.agreement or self.people)

    def listed(self) -> Sequence[int]:
        return self.by_pair[self.only] if self.only else range(len(self.disputes))

    def at(self, sentence_id: int | None, token: int) -> int | None:
        numbers = self._by_sentence.get(sentence_id or 0, ())
        return next((n for n in numbers if self.disputes[n].start == token), None)

    def close(self) -> None:
        self._workspace.edited.disconnect(self.follow)
        self._workspace.jobs.cancel(self._job)
        self.deleteLater()

    @Slot(object)
    def follow(self, change: Change) -> None:
        workspace = self._workspace
        numbers = [n for id_ in change.sentence_ids for n in self._by_sentence.get(id_, ())]
        if change.of_tagsets and any(layer.id == self.layer.id for layer in workspace.layers):
            now = workspace.project.tagsets.codes(self.layer)
            self.disputes = in_todays_names(self._as_found, self._codes, now)
            self._group()
            self.renamed.emit()
            self._unread.update(range(len(self.disputes)))
        if len(numbers) > _AT_ONCE:
            self._unread.update(numbers)
        else:
            self._read_now(numbers)
        if self._unread:
            # Starting again drops what an earlier job may have read before this edit.
            unread = sorted(self._unread)
            work = partial(dispute_statuses, workspace.project, self.layer, self._of(unread))
            workspace.start(Task(work, partial(self._take, unread), key=self._job))

    def _of(self, numbers: Sequence[int]) -> list[Dispute]:
        return [self.disputes[number] for number in numbers]

    def _read_now(self, numbers: Sequence[int]) -> None:
        if not numbers:
            return
        try:
            project = self._workspace.project
            self._take(
                numbers, dispute_statuses(project, self.layer, self._of(numbers), Progress())
            )
        except WorkbenchError as error:
            self._workspace.notices.complain(str(error))

    def _take(self, numbers: Sequence[int], found: Sequence[DisputeStatus]) -> None:
        self._unread.difference_update(numbers)
        for number, standing in zip(numbers, found, strict=True):
            self.standings[number] = standing
        self.changed.emit()

    def _group(self) -> None:
        groups, read = defaultdict(list), cache(view_of(self.layer).disputed)
        for number, dispute in enumerate(self.disputes):
            ours, theirs = dispute.gold, dispute.proposed
            first = read(ours, theirs) if any(ours) else "unknown"
            groups[first, read(theirs, ours) if any(theirs) else "tokens"].append(number)
        self.by_pair = dict(sorted(groups.items(), key=lambda item: -len(item[1])))
        if self.only not in self.by_pair:
            self.only = None
