"""The conflicts that merges have left, as disputes for Review."""

from collections.abc import Collection, Iterator, Sequence

from workbench.actions.review.disputes import Dispute
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.versions import Version, overlapping, widened
from workbench.store.project import Project


def list_conflicts(
    project: Project, layer: Layer, progress: Progress, also_in: Collection[int] = ()
) -> list[Dispute]:
    """The open ones in the order of the text, and the settled ones of the sentences `also_in`."""
    stored = project.conflicts.read(layer)
    ids = [id_ for id_ in project.text.outline().ids.tolist() if id_ in stored]
    return [
        dispute
        for seen in project.views.scan(layer, ids, progress, "Reading the conflicts")
        for dispute in _disputes(layer, seen, stored[seen.id], seen.id in also_in)
    ]


def count_conflicts(project: Project, progress: Progress) -> dict[Layer, int]:
    """How many are open, for each layer that has any."""
    counts = {x: len(list_conflicts(project, x, progress)) for x in project.conflicts.layers()}
    return {layer: count for layer, count in counts.items() if count}


def _disputes(
    layer: Layer, seen: Annotated, versions: Sequence[Version], settled_too: bool
) -> Iterator[Dispute]:
    kind, tokens = layer.kind, seen.tokens
    versions = [one for one in versions if one.end <= len(tokens) and any(one.theirs)]
    ranges = [range(one.start, one.end) for one in versions if one.differs]
    for part in overlapping(kind, ranges, [seen.gold]):
        here = [one for one in versions if part.start <= one.start and one.end <= part.stop]
        is_open = any(one.is_open(kind, seen.gold) for one in here)
        if not (is_open or settled_too):
            continue
        gold = list(seen.gold)
        for one in () if is_open else here:
            gold[one.start : one.end] = one.ours
        people = dict.fromkeys(one.person for one in here)
        shown = [
            version
            for person in people
            for version in widened([x for x in here if x.person == person], part, tokens, gold)
        ]
        if any(one.differs for one in shown):
            yield Dispute.among(seen.id, tokens, shown, stored=True)
