"""Setting, accepting and clearing gold tags.

Tokens run from `start` up to but not including `end`. On a span layer a tag is a type such as
`PER`, or `OUTSIDE`. `seen` is the sentence as the user saw it: what they accept is what was on
screen, whatever a model has suggested since. With `models`, the rest of the sentence is
decoded again around the new gold, on its own layer and on those that read it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from workbench.actions.editing.origins import origins_beside
from workbench.actions.editing.tagsets import tag_for
from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode_within
from workbench.corpus import span_edits
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.origins import Method
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import Span
from workbench.corpus.wording import quoted
from workbench.store.history import Change
from workbench.store.project import Project


def set_tag(
    project: Project,
    layer: Layer,
    seen: Annotated,
    start: int,
    end: int,
    tag: str,
    models: LoadedModels = None,
) -> Change:
    """Tag each token, or make them one span. A new tag joins the tagset."""
    tag = tag_for(project, layer, tag)
    title = f"Tag {quoted_words(seen, start, end)} as {layer.kind.spoken_label(tag)}"

    def changed(layer: Layer, gold: Tags) -> Tags:
        return layer.kind.tagged(gold, start, end, tag)

    return _edit(project, {layer: seen}, title, start, changed, Method.TYPED, models)


def change_span(
    project: Project,
    layer: Layer,
    seen: Annotated,
    old: Span | None,
    new: Span | None,
    models: LoadedModels = None,
) -> Change:
    """Add, retype, resize or remove one gold or suggested span. Raises `CrossingSpans`."""
    new = new and replace(new, tag=tag_for(project, layer, new.tag))
    span = new or old
    if span is None:
        raise ValueError("there is no span to change")
    words = quoted_words(seen, span.start, span.end)
    title = f"Tag {words} as {span.tag}" if new else f"Remove {span.tag} from {words}"
    offered = _still_offered(project, {layer: seen})[layer]

    def changed(layer: Layer, gold: Tags) -> Tags:
        return span_edits.changed(gold, offered, old, new)

    return _edit(project, {layer: seen}, title, span.start, changed, Method.TYPED, models)


def set_values(
    project: Project,
    layer: Layer,
    seen: Annotated,
    start: int,
    values: Sequence[str],
    models: LoadedModels = None,
) -> Change:
    """Give each token from `start` on a value of its own, as when several gain one feature."""
    checked = [tag_for(project, layer, value) for value in values]

    def changed(layer: Layer, gold: Tags) -> Tags:
        return layer.kind.with_values(gold, start, checked)

    title = f"Tag {quoted_words(seen, start, start + len(values))}"
    return _edit(project, {layer: seen}, title, start, changed, Method.TYPED, models)


def accept(
    project: Project,
    layer: Layer,
    seen: Annotated,
    start: int,
    end: int,
    models: LoadedModels = None,
) -> Change:
    """Make these tokens' suggestions gold. A suggested span is taken whole."""
    return accept_on_layers(project, {layer: seen}, start, end, models)


def accept_on_layers(
    project: Project,
    seen: Mapping[Layer, Annotated],
    start: int,
    end: int,
    models: LoadedModels = None,
) -> Change:
    """The same on several layers, as one edit. Undo leads to the first of them."""
    sentence, offered = next(iter(seen.values())), _still_offered(project, seen)

    def changed(layer: Layer, gold: Tags) -> Tags:
        return layer.kind.accepted(gold, offered[layer], start, end)

    title = f"Accept {quoted_words(sentence, start, end)}"
    return _edit(project, seen, title, start, changed, Method.ACCEPTED, models)


def accept_sentence(
    project: Project, layer: Layer, seen: Annotated, cursor: int = 0, models: LoadedModels = None
) -> Change:
    """Accept every suggestion. On a span layer, the tokens that have none become outside."""
    return accept_sentence_on_layers(project, {layer: seen}, cursor, models)


def accept_sentence_on_layers(
    project: Project, seen: Mapping[Layer, Annotated], cursor: int = 0, models: LoadedModels = None
) -> Change:
    sentence, offered = next(iter(seen.values())), _still_offered(project, seen)
    title = f"Accept sentence {(project.text.outline().index(sentence.id) or 0) + 1:,}"

    def changed(layer: Layer, gold: Tags) -> Tags:
        return layer.kind.finished(gold, offered[layer])

    return _edit(project, seen, title, cursor, changed, Method.ACCEPTED_SENTENCE, models)


def clear(
    project: Project,
    layer: Layer,
    seen: Annotated,
    start: int,
    end: int,
    models: LoadedModels = None,
) -> Change:
    """Back to unknown. On a span layer, remove the span, or turn down a suggested one."""

    def changed(layer: Layer, gold: Tags) -> Tags:
        return layer.kind.cleared(gold, seen.suggested, start, end)

    title = f"Clear {quoted_words(seen, start, end)}"
    return _edit(project, {layer: seen}, title, start, changed, Method.TYPED, models)


def _edit(
    project: Project,
    seen: Mapping[Layer, Annotated],
    title: str,
    token: int,
    changed: Callable[[Layer, Tags], Tags],
    method: Method,
    models: LoadedModels,
) -> Change:
    first, sentence = next(iter(seen.items()))
    id_, tokens = sentence.id, sentence.tokens
    with project.edit(title, Place(id_, token, first.id)) as edit:
        if project.text.tokens([id_]).get(id_) != tokens:
            raise text_changed()
        for layer in seen:
            gold = changed(layer, project.gold.read(layer, [id_]).get(id_, (None,) * len(tokens)))
            origins = origins_beside(method, seen[layer], gold)
            project.gold.write(edit, layer, {id_: gold}, {id_: origins})
        if edit.change.of_gold:
            redecode_within(project, models, id_, edit.change.layer_ids)
    return edit.change


def _still_offered(project: Project, seen: Mapping[Layer, Annotated]) -> dict[Layer, Tags]:
    for layer, sentence in seen.items():
        if project.tagsets.codes(layer).missing(sentence.suggested):
            raise WorkbenchError("The tagset has changed, so nothing was accepted. Try again.")
    return {layer: sentence.suggested for layer, sentence in seen.items()}


def text_changed() -> WorkbenchError:
    return WorkbenchError("The text has changed since it was shown, so nothing was tagged.")


def quoted_words(seen: Annotated, start: int, end: int) -> str:
    if not 0 <= start < end <= len(seen.tokens):
        raise IndexError(f"tokens {start} to {end} of {len(seen.tokens)}")
    return quoted(" ".join(seen.tokens[start:end]), 30)
