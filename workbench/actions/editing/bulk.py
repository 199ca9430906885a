"""Tagging many places as one edit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from workbench.actions.editing.annotate import text_changed
from workbench.actions.editing.origins import origins_beside
from workbench.actions.editing.tagsets import tag_for
from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.corpus import span_edits
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import CrossingSpans, Span, with_depths
from workbench.corpus.wording import counted
from workbench.store.database import BATCH, batches
from workbench.store.history import Change
from workbench.store.outline import Outline
from workbench.store.project import Project


def tag_ranges(
    project: Project,
    layer: Layer,
    found_in: Outline,
    ranges: Sequence[Sequence[int]],
    tag: str | ValueChange | None,
    progress: Progress,
    models: LoadedModels = None,
) -> Change:
    """Give one tag to many places, change the value of each, or with `None` clear them.

    Each is a sentence id, a start and an end in the text that `found_in` stands for. A fourth
    number, the depth, tells nested spans with the same ends apart.
    """
    places = counted(len(ranges), "place")
    title = f"Clear {places}" if tag is None else f"Change {places}"
    if isinstance(tag, str):
        tag = tag_for(project, layer, tag)
        title = f"Tag {places} as {layer.kind.spoken_label(tag)}"
    by_sentence = defaultdict(list)
    # Inner spans come first, since removing a span changes the depth of those inside it.
    for id_, start, end, *rest in sorted(ranges, key=lambda each: -sum(each[3:])):
        by_sentence[id_].append((range(start, end), sum(rest)))
    place = Place(ranges[0][0], ranges[0][1], layer.id) if ranges else None
    method = Method.BULK if len(ranges) > 1 else Method.TYPED
    with project.edit(title, place, long=len(by_sentence) > BATCH // 4) as edit:
        if project.text.outline() is not found_in:
            raise WorkbenchError("The text has changed since the search, so nothing was tagged.")
        for number, ids in enumerate(batches(sorted(by_sentence))):
            progress.stage(title, number * BATCH, len(by_sentence))
            gold, origins = {}, {}
            for seen in project.views.annotated(layer, ids):
                values = seen.gold
                try:
                    for tokens, depth in by_sentence[seen.id]:
                        values = _changed(layer, seen, values, tokens, depth, tag)
                except CrossingSpans as error:
                    where = f"In sentence {(found_in.index(seen.id) or 0) + 1:,}"
                    raise WorkbenchError(f"Nothing was tagged. {where}: {error}") from None
                gold[seen.id], origins[seen.id] = values, origins_beside(method, seen, values)
            project.gold.write(edit, layer, gold, origins)
    return redecode(project, models, edit.change)


def _changed(
    layer: Layer,
    seen: Annotated,
    gold: Tags,
    tokens: range,
    depth: int,
    tag: str | ValueChange | None,
) -> Tags:
    kind, start, end = layer.kind, tokens.start, tokens.stop
    if end > len(gold):
        raise text_changed()
    if callable(tag):
        values = [tag(gold[at] or seen.suggested[at]) for at in tokens]
        return kind.with_values(gold, start, kind.well_formed(values))
    if not kind.per_token and (span := _span_at(gold, tokens, depth)):
        if tag is None:
            return span_edits.changed(gold, (), span, None)
        if tag != kind.outside:
            return span_edits.changed(gold, (), span, replace(span, tag=tag))
    if tag is None:
        return gold if depth else kind.cleared(gold, (), start, end)
    if depth and tag != kind.outside:  # It was only suggested, and retypes nothing around it.
        return span_edits.changed(gold, (), None, Span(start, end, tag))
    return kind.tagged(gold, start, end, tag)


def _span_at(gold: Tags, tokens: range, depth: int) -> Span | None:
    wanted = (tokens.start, tokens.stop, depth)
    return next((s for s, inside in with_depths(gold) if (s.start, s.end, inside) == wanted), None)
