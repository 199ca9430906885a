"""Gold that a model or a colleague disputes, and the two ways to settle it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from workbench.actions.models import ProjectModel
from workbench.actions.retag import redecode
from workbench.corpus import gold_edits
from workbench.corpus.agreement import reading
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import LayerKind, Tags, Tokens
from workbench.corpus.spans import overwrite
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


class Standing(Enum):
    OPEN = auto()
    TAKEN = auto()
    """The gold is now what was proposed."""
    KEPT = auto()
    """A person stands by the gold."""
    CHANGED = auto()
    """The gold is now something else."""
    GONE = auto()
    """The sentence has been rewritten or deleted."""


def standing(dispute: Dispute, now: Annotated | None, dismissals: Dismissals) -> Standing:
    """It is read from the project, so it follows undo and edits made anywhere else."""
    if now is None or now.tokens != dispute.tokens:
        return Standing.GONE
    gold = now.gold[dispute.start : dispute.end]
    if gold == dispute.gold:
        return Standing.KEPT if dispute.dismissed(dismissals) else Standing.OPEN
    pairs = zip(gold, dispute.proposed, strict=True)
    return Standing.TAKEN if all(new in (None, tag) for tag, new in pairs) else Standing.CHANGED


def in_todays_names(disputes: Sequence[Dispute], then: Codes, now: Codes) -> list[Dispute]:
    """With the tags that have been renamed or merged since. Any other keeps its name."""
    names = {old: now.names.get(id_, old) for old, id_ in then.ids.items()}
    prefixes = ("B-", "I-") if now.kind is LayerKind.SPAN else ("",)
    forms: dict[str | None, str | None] = {
        prefix + old: prefix + new
        for old, new in names.items()
        if old != new
        for prefix in prefixes
    }
    if not forms:
        return list(disputes)

    def today(tags: Tags) -> Tags:
        return tuple(forms.get(tag, tag) for tag in tags)

    return [replace(d, gold=today(d.gold), proposed=today(d.proposed)) for d in disputes]


def take_proposal(
    project: Project, layer: Layer, dispute: Dispute, model: ProjectModel | None = None
) -> Change:
    """Make the proposed tags gold. One that is new joins the tagset."""
    title = f"Change {_words(dispute)} to {reading(layer.kind, dispute.proposed)}"
    with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
        gold = _gold_now(project, layer, dispute)
        project.gold.write(edit, layer, {dispute.sentence_id: with_proposal(layer, gold, dispute)})
    return redecode(project, model, edit.change)


def keep_gold(
    project: Project, layer: Layer, dispute: Dispute, model: ProjectModel | None = None
) -> Change:
    """Stand by the disputed gold, putting it back if it has been changed. It is suspected no more."""
    title = f"Keep {_words(dispute)} as {reading(layer.kind, dispute.gold)}"
    with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
        gold = _gold_now(project, layer, dispute)
        kept = with_proposal(layer, gold, replace(dispute, proposed=dispute.gold))
        project.gold.write(edit, layer, {dispute.sentence_id: kept})
        for index in range(dispute.start, dispute.end):
            if tag := kept[index]:
                place = Place(dispute.sentence_id, index)
                project.gold.dismiss(edit, layer, place, dispute.tokens[index], tag)
    return redecode(project, model, edit.change) if edit.change.of_gold else edit.change


def with_proposal(layer: Layer, gold: Tags, dispute: Dispute) -> Tags:
    if layer.kind is LayerKind.TOKEN:
        return (*gold[: dispute.start], *dispute.proposed, *gold[dispute.end :])
    result = overwrite(gold, dispute.start, dispute.proposed)
    return result if None in gold else gold_edits.finished(layer.kind, result, result)


def _gold_now(project: Project, layer: Layer, dispute: Dispute) -> Tags:
    now = project.views.annotated(layer, [dispute.sentence_id])
    if not now or now[0].tokens != dispute.tokens:
        raise WorkbenchError("The sentence has changed since it was listed, so nothing was tagged.")
    return now[0].gold


def _words(dispute: Dispute) -> str:
    return quoted(" ".join(dispute.words), 30)
