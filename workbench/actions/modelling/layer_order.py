"""Which other layers a layer's models learn from, and the order that this puts layers in."""

from collections.abc import Iterable, Mapping, Sequence

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Layer, Place
from workbench.corpus.wording import quoted
from workbench.store.history import Change
from workbench.store.project import Project

_SETTING = "uses"

_Uses = Mapping[int, Sequence[int]]
"""For a layer's id, the ids of the layers that it uses."""


def used_layers(project: Project, layer: Layer) -> list[Layer]:
    """The layers that its next model will read: the user's choice, or else its kind's."""
    return _layers(project, _uses(project).get(layer.id, ()))


def usable_layers(project: Project, layer: Layer) -> list[Layer]:
    """Those that it may use: all but itself and the ones that use it."""
    uses = _uses(project)
    return [
        other
        for other in project.tagsets.layers()
        if layer.id not in dependency_order(uses, [other.id])
    ]


def set_used_layers(project: Project, layer: Layer, used: Sequence[Layer] | None) -> Change:
    """It takes effect when the layer is next trained. `None` goes back to its kind's choice."""
    usable = [other.id for other in usable_layers(project, layer)]
    for other in used or ():
        if other.id not in usable:
            cause = "itself" if other.id == layer.id else f"{quoted(other.name)}, which uses it"
            raise WorkbenchError(f"The layer {quoted(layer.name)} can't use {cause}.")
    ids = None if used is None else sorted({other.id for other in used})
    title = f"Choose the layers that {quoted(layer.name)} uses"
    with project.edit(title, Place(layer_id=layer.id)) as edit:
        project.layer_settings.set(edit, layer, _SETTING, ids)
    return edit.change


def training_order(project: Project, layers: Iterable[Layer]) -> list[Layer]:
    """The same layers, each after those that it uses."""
    wanted = [layer.id for layer in layers]
    return _layers(
        project, [id_ for id_ in dependency_order(_uses(project), wanted) if id_ in wanted]
    )


def with_earlier_layers(project: Project, layers: Iterable[Layer]) -> list[Layer]:
    """These layers and all that their active models read, each after those that it reads."""
    reads = {layer.id: project.models.active_inputs(layer) for layer in project.tagsets.layers()}
    return _layers(project, dependency_order(reads, [layer.id for layer in layers]))


def _uses(project: Project) -> _Uses:
    layers, uses = project.tagsets.layers(), dict[int, list[int]]()
    chosen = {layer.id: project.layer_settings.get(layer, _SETTING, list) for layer in layers}
    first = {layer.kind.name: layer.id for layer in reversed(layers)}
    # The user's choices come first, so that a kind's own never closes a circle with them.
    for layer in sorted(layers, key=lambda layer: chosen[layer.id] is None):
        usual = [first[name] for name in layer.kind.learns_from if name in first]
        wanted = usual if (ids := chosen[layer.id]) is None else ids
        present = [other.id for other in layers if other.id in wanted]
        uses[layer.id] = [id_ for id_ in present if layer.id not in dependency_order(uses, [id_])]
    return uses


def dependency_order(uses: _Uses, ids: Iterable[int]) -> list[int]:
    """The ids with all that they use, however indirectly, each after those that it uses."""
    seen: set[int] = set()
    order: list[int] = []

    def visit(id_: int) -> None:
        if id_ not in seen:
            seen.add(id_)
            for used in uses.get(id_, ()):
                visit(used)
            order.append(id_)

    for id_ in ids:
        visit(id_)
    return order


def _layers(project: Project, ids: Iterable[int]) -> list[Layer]:
    by_id = {layer.id: layer for layer in project.tagsets.layers()}
    return [by_id[id_] for id_ in ids if id_ in by_id]
