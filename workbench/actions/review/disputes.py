"""Gold that a model or a colleague disputes, and how far each dispute is settled."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.versions import Version
from workbench.store.codes import Codes
from workbench.store.project import Project

Dismissals = Collection[tuple[int, int, str, str | None]]


@dataclass(frozen=True, slots=True)
class Dispute:
    """Some tokens of a sentence as they stood when they were disputed, and the tags proposed."""

    sentence_id: int
    start: int
    tokens: Tokens
    """The whole sentence."""
    gold: Tags
    proposed: Tags
    score: float | None = None
    """From 0 to 1: how strongly a model suspects the gold."""
    reason: str = ""
    void: bool = False
    """One of its tags has been deleted, or the two have been merged."""
    versions: tuple[Version, ...] = ()
    """What each person has there, if they are several or their work was merged."""
    stored: bool = False
    """Whether it is a merge's conflict, which the project keeps."""

    @classmethod
    def among(
        cls, sentence_id: int, tokens: Tokens, versions: Sequence[Version], *, stored: bool = False
    ) -> "Dispute":
        """The versions cover the same tokens. What most of those who differ have is proposed."""
        best = _commonest_first(versions)[0]
        proposed = (None,) * len(best.ours) if best.words else best.theirs
        values = best.start, tokens, best.ours, proposed
        return cls(sentence_id, *values, versions=tuple(versions), stored=stored)

    @property
    def choices(self) -> list[Version]:
        """One of each version that differs from the gold, the commonest first."""
        return _commonest_first(self.versions)

    @property
    def end(self) -> int:
        return self.start + len(self.gold)

    @property
    def words(self) -> Tokens:
        return self.tokens[self.start : self.end]

    def meets(self, version: Version) -> bool:
        return version.start < self.end and self.start < version.end

    def dismissed(self, dismissals: Dismissals) -> bool:
        places = enumerate(zip(self.words, self.gold, strict=True), self.start)
        return any(self.gold) and all(
            (self.sentence_id, i, word, tag) in dismissals for i, (word, tag) in places if tag
        )


class DisputeStatus(Enum):
    OPEN = auto()
    TAKEN = auto()
    """The gold is now what was proposed."""
    KEPT = auto()
    """A person stands by the gold."""
    CHANGED = auto()
    """The gold is now something else."""
    GONE = auto()
    """The sentence has been rewritten or deleted, or the dispute is void."""


def dispute_statuses(
    project: Project, layer: Layer, disputes: Sequence[Dispute], progress: Progress
) -> list[DisputeStatus]:
    """They are read from the project, so they follow undo and edits made anywhere else."""
    ids = sorted({dispute.sentence_id for dispute in disputes})
    now = {s.id: s for s in project.views.scan(layer, ids, progress, "Reading the gold")}
    dismissals = project.gold.dismissals(layer)
    stored = project.conflicts.read(layer, ids if any(x.stored for x in disputes) else [])
    return [
        _status(layer, one, now.get(one.sentence_id), dismissals, stored.get(one.sentence_id, ()))
        for one in disputes
    ]


def in_todays_names(disputes: Sequence[Dispute], then: Codes, now: Codes) -> list[Dispute]:
    """After tags were renamed, merged or deleted. One that `then` lacked keeps its name."""
    names = {old: now.names.get(id_) for old, id_ in then.ids.items()}
    forms = now.kind.renaming({old: new for old, new in names.items() if new != old})

    def today(dispute: Dispute) -> Dispute:
        tags = dispute.gold, dispute.proposed
        gold, proposed = (now.kind.relabelled(each, forms) for each in tags)
        if versions := dispute.versions:
            theirs = (now.kind.relabelled(one.theirs, forms) for one in versions)
            each = zip(versions, theirs, strict=True)
            dispute = replace(
                dispute, versions=tuple(replace(x, ours=gold, theirs=y) for x, y in each)
            )
        if (gold, proposed) == tags:
            return dispute
        deleted = any(forms.get(tag, "") is None for tag in (*dispute.gold, *dispute.proposed))
        if deleted or gold == proposed:
            return replace(dispute, void=True)
        return replace(dispute, gold=gold, proposed=proposed)

    return list(map(today, disputes))


def _commonest_first(versions: Sequence[Version]) -> list[Version]:
    differing = [one for one in versions if one.differs]
    first = {(one.theirs, one.words): one for one in reversed(differing)}
    votes = Counter((one.theirs, one.words) for one in differing)
    return [first[values] for values, _ in votes.most_common()]


def _status(
    layer: Layer,
    dispute: Dispute,
    now: Annotated | None,
    dismissals: Dismissals,
    stored: Sequence[Version],
) -> DisputeStatus:
    if dispute.void or now is None or now.tokens != dispute.tokens:
        return DisputeStatus.GONE
    here = (one for one in stored if dispute.meets(one))
    if dispute.stored and any(one.is_open(layer.kind, now.gold) for one in here):
        return DisputeStatus.OPEN
    gold = now.gold[dispute.start : dispute.end]
    if gold == dispute.gold:
        kept = dispute.stored or dispute.dismissed(dismissals)
        return DisputeStatus.KEPT if kept else DisputeStatus.OPEN
    offered = [one.theirs for one in dispute.choices if not one.words] or [dispute.proposed]
    for values in offered:
        if all(new in (None, tag) for tag, new in zip(gold, values, strict=True)):
            return DisputeStatus.TAKEN
    return DisputeStatus.CHANGED
