"""Further layers, for spans that would cross those of their own layer.

They are named as an import names them, so an export to a format that allows crossing spans puts
the layers together again.
"""

from collections.abc import Callable
from itertools import count

from workbench.actions.names import checked_name, same_name
from workbench.corpus.records import Layer, LayerSpec, Place
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import Span, to_spans
from workbench.corpus.wording import quoted
from workbench.formats.standoff.layering import further_name, is_further
from workbench.store.history import Change
from workbench.store.project import Project


def further_layer_for(
    project: Project, layer: Layer, span: Span, gold_on: Callable[[Layer], Tags]
) -> Layer | None:
    """A layer of the same family on which the span crosses none. `gold_on` gives its sentence."""
    first = _first_of_family(project, layer)
    family = (each for each in project.tagsets.layers() if each == first or _follows(each, first))
    return next((e for e in family if not any(map(span.crosses, to_spans(gold_on(e))))), None)


def add_further_layer(project: Project, layer: Layer) -> Change:
    """With the same tagset. The change's place names it."""
    first, taken = _first_of_family(project, layer), project.tagsets.layers()
    names = (further_name(first.name, number) for number in count(1))
    free = next(name for name in names if not any(same_name(name, each.name) for each in taken))
    name = checked_name(free, "layer")
    with project.edit(f"Add the layer {quoted(name)}") as edit:
        further = project.tagsets.add_layer(edit, name, layer.kind)
        project.tagsets.add_tags(edit, further, project.tagsets.tags(layer))
        edit.place = Place(layer_id=further.id)
    return edit.change


def _first_of_family(project: Project, layer: Layer) -> Layer:
    return next((each for each in project.tagsets.layers() if _follows(layer, each)), layer)


def _follows(layer: Layer, first: Layer) -> bool:
    return is_further(LayerSpec(layer.name, layer.kind), [LayerSpec(first.name, first.kind)])
