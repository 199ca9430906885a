"""The matches of a layer's lists as suggestions, for as long as no model has learned from them."""

import json
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import Span
from workbench.corpus.text.phrases import PhraseList, PhraseMatch, longest_first
from workbench.store.codes import CERTAIN
from workbench.store.database import BATCH, batches
from workbench.store.project import Project
from workbench.store.suggestions import NO_MODEL, Proposal


def with_matches(kind: LayerKind, lists: Sequence[PhraseList], proposal: Proposal) -> Proposal:
    """With the lists' matches in place of what was proposed there."""
    tags, sure = list(proposal.tags), list(proposal.confidence)
    for span, _ in open_matches(lists, proposal.seen):
        start, end, forms = span.start, span.end, kind.values_of(span.tag)
        values = [forms[0], *[forms[-1]] * (end - start - 1)]
        if any(tags[start:end]):  # The rest of a span that it cuts into goes too.
            tags = list(kind.with_values(tuple(tags), start, values))
        tags[start:end], sure[start:end] = values, [CERTAIN] * len(values)
    return replace(proposal, tags=tags, confidence=sure)


def open_matches(lists: Sequence[PhraseList], seen: Annotated) -> list[tuple[Span, str]]:
    """Those that touch no gold, each with its list's name. The longest wins, then the oldest."""
    named: list[tuple[str, str]] = []
    matches = []
    for one in () if seen.blind else lists:
        for start, end, group in one.find(seen.tokens):
            if not any(seen.gold[start:end]):
                matches.append(PhraseMatch(start, end, len(named)))
                named.append((one.tags[group] or "", one.name))
    return [
        (Span(start, end, named[k][0]), named[k][1]) for start, end, k in longest_first(matches)
    ]


def suggesting_list(
    project: Project, layer: Layer, model: ProjectModel | None, seen: Annotated, token: int
) -> tuple[str, str] | None:
    """The name of the list that a token's suggestion comes from, and its tag. It is quick."""
    lists = model.new_lists if model else ()
    if suggested_by_lists_alone(project, layer) and project.lists.are_loaded(layer):
        lists = project.lists.load_all(layer)
    matches = open_matches(lists, seen)
    return next(((name, s.tag) for s, name in matches if s.start <= token < s.end), None)


def suggested_by_lists_alone(project: Project, layer: Layer) -> bool:
    return bool(project.lists.on(layer)) and project.models.active_id(layer) is None


def with_list_suggestions(project: Project, layer: Layer, seen: Annotated) -> Annotated:
    """With the matches of the lists, if they are loaded and there is no model. Nothing is saved."""
    if not (suggested_by_lists_alone(project, layer) and project.lists.are_loaded(layer)):
        return seen
    found = with_matches(layer.kind, project.lists.load_all(layer), _nothing_for(seen))
    tags = layer.kind.suggestions(seen.gold, found.tags)
    return replace(seen, suggested=tags, confidence=tuple(float(bool(tag)) for tag in tags))


def load_lists(project: Project, progress: Progress) -> bool:
    """Load those of the layers with no model, and say if any had to be. Long work."""
    layers = (x for x in project.tagsets.layers() if suggested_by_lists_alone(project, x))
    missing = [layer for layer in layers if not project.lists.are_loaded(layer)]
    for layer in missing:
        progress.check()
        project.lists.load_all(layer)
    return bool(missing)


def lists_basis(project: Project, layer: Layer) -> int:
    """Changes when the suggestions of a layer with no model would."""
    ids = project.tagsets.codes(layer).ids
    lists = [
        [one.checksum, [ids.get(t or "") for t in one.tags]] for one in project.lists.on(layer)
    ]
    return zlib.crc32(json.dumps(lists).encode()) + 1


def retag_from_lists(
    project: Project,
    layer: Layer,
    progress: Progress,
    first: Callable[[], Sequence[int]] = tuple,
    written: Callable[[list[int]], None] | None = None,
) -> int:
    """On a layer with no model, give every unfinished sentence its matches. Long work.

    The arguments and the result are as for `retag`.
    """
    if not suggested_by_lists_alone(project, layer):
        return 0
    project.lists.load_all(layer)  # also if nothing is stale, since edits don't wait for that
    stale, count = project.views.stale(layer, lists_basis(project, layer)).tolist(), 0
    ahead = set(first())
    stale.sort(key=lambda id_: id_ not in ahead)
    for number, ids in enumerate(batches(stale)):
        progress.stage("Matching the lists", number * BATCH, len(stale))
        saved = _save(project, layer, ids, wait=True)
        count += len(saved)
        if written and saved:
            written(saved)
    return count


def match_again(project: Project, layer: Layer, sentence_id: int) -> None:
    """The same for one sentence within its edit, unless a list would have to be loaded first."""
    if suggested_by_lists_alone(project, layer) and project.lists.are_loaded(layer):
        _save(project, layer, [sentence_id], wait=False)


def _nothing_for(seen: Annotated) -> Proposal:
    return Proposal(seen, (None,) * len(seen.gold), (0,) * len(seen.gold))


def _save(project: Project, layer: Layer, ids: Sequence[int], *, wait: bool) -> list[int]:
    codes, basis = project.tagsets.codes(layer), lists_basis(project, layer)
    lists = project.lists.load_all(layer)
    proposals = [
        with_matches(layer.kind, lists, _nothing_for(s))
        for s in project.views.annotated(layer, ids)
        if lists and not (s.done or s.blind)
    ]
    return project.suggestions.write(
        layer, proposals, model_id=NO_MODEL, basis=basis, codes=codes, wait=wait
    )
