"""Adjudication: gold that a model or a colleague disputes, and the ways to settle it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from workbench.actions.editing.annotate import set_tag
from workbench.actions.editing.origins import own_origin
from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.wording import quoted
from workbench.store.codes import Codes
from workbench.store.history import Change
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

    @property
    def end(self) -> int:
        return self.start + len(self.gold)

    @property
    def words(self) -> Tokens:
        return self.tokens[self.start : self.end]

    def dismissed(self, dismissals: Dismissals) -> bool:
        places = enumerate(zip(self.words, self.gold, strict=True), self.start)
        return all(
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
    return [_status(dispute, now.get(dispute.sentence_id), dismissals) for dispute in disputes]


def in_todays_names(disputes: Sequence[Dispute], then: Codes, now: Codes) -> list[Dispute]:
    """After tags were renamed, merged or deleted. One that `then` lacked keeps its name."""
    names = {old: now.names.get(id_) for old, id_ in then.ids.items()}
    forms = now.kind.renaming({old: new for old, new in names.items() if new != old})

    def today(dispute: Dispute) -> Dispute:
        tags = dispute.gold, dispute.proposed
        gold, proposed = (now.kind.relabelled(each, forms) for each in tags)
        if (gold, proposed) == tags:
            return dispute
        deleted = any(forms.get(tag, "") is None for tag in (*dispute.gold, *dispute.proposed))
        if deleted or gold == proposed:
            return replace(dispute, void=True)
        return replace(dispute, gold=gold, proposed=proposed)

    return list(map(today, disputes))


def take_proposal(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels = None
) -> Change:
    """Make the proposed tags gold. One that is new joins the tagset."""
    title = f"Change {_words(dispute)} to {layer.kind.describe(dispute.proposed)}"
    with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
        gold = _gold_now(project, layer, dispute)
        project.gold.write(
            edit,
            layer,
            {dispute.sentence_id: layer.kind.with_values(gold, dispute.start, dispute.proposed)},
            own_origin(Method.TYPED),
        )
    return redecode(project, models, edit.change)


def keep_gold(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels = None
) -> Change:
    """Stand by the disputed gold, putting it back if need be. It is suspected no more."""
    title = f"Keep {_words(dispute)} as {layer.kind.describe(dispute.gold)}"
    with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
        gold = _gold_now(project, layer, dispute)
        kept = layer.kind.with_values(gold, dispute.start, dispute.gold)
        project.gold.write(edit, layer, {dispute.sentence_id: kept}, own_origin(Method.TYPED))
        for index in range(dispute.start, dispute.end):
            if tag := kept[index]:
                place = Place(dispute.sentence_id, index)
                project.gold.dismiss(edit, layer, place, dispute.tokens[index], tag)
    return redecode(project, models, edit.change) if edit.change.of_gold else edit.change


def settle_as(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels, label: str
) -> Change:
    """Give the disputed tokens a label of the user's choice, which may be the one they had."""
    if layer.kind.describe(dispute.gold, dispute.words) == label:
        return keep_gold(project, layer, dispute, models)
    seen = Annotated(dispute.sentence_id, dispute.tokens, (), (), ())
    return set_tag(project, layer, seen, dispute.start, dispute.end, label, models)


def _status(dispute: Dispute, now: Annotated | None, dismissals: Dismissals) -> DisputeStatus:
    if dispute.void or now is None or now.tokens != dispute.tokens:
        return DisputeStatus.GONE
    gold = now.gold[dispute.start : dispute.end]
    if gold == dispute.gold:
        return DisputeStatus.KEPT if dispute.dismissed(dismissals) else DisputeStatus.OPEN
    pairs = zip(gold, dispute.proposed, strict=True)
    return (
        DisputeStatus.TAKEN
        if all(new in (None, tag) for tag, new in pairs)
        else DisputeStatus.CHANGED
    )


def _gold_now(project: Project, layer: Layer, dispute: Dispute) -> Tags:
    if dispute.void:
        raise WorkbenchError("The tagset has changed since this was listed, so nothing was tagged.")
    now = project.views.annotated(layer, [dispute.sentence_id])
    if not now or now[0].tokens != dispute.tokens:
        raise WorkbenchError("The sentence has changed since it was listed, so nothing was tagged.")
    return now[0].gold


def _words(dispute: Dispute) -> str:
    return quoted(" ".join(dispute.words), 30)
