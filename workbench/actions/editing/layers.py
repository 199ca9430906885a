"""Adding, renaming and removing layers."""

from workbench.actions.editing.guidelines import (
    guidelines_of,
    pinned_examples,
    write_examples,
    write_guidelines,
)
from workbench.actions.editing.presets import Preset, preset_for
from workbench.actions.editing.tagsets import describe_tags
from workbench.actions.names import checked_name, same_name
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place
from workbench.corpus.wording import quoted
from workbench.store.history import Change
from workbench.store.project import Project


def add_layer(project: Project, name: str, kind: LayerKind, preset: Preset | None = None) -> Change:
    """The change's place names the new layer."""
    name = _free_name(project, name, None)
    with project.edit(f"Add the layer {quoted(name)}") as edit:
        layer = project.tagsets.add_layer(edit, name, kind)
        project.tagsets.add_tags(edit, layer, preset.tags if preset else ())
        edit.place = Place(layer_id=layer.id)
    return edit.change


def rename_layer(project: Project, layer: Layer, name: str) -> Change:
    name = _free_name(project, name, layer)
    title = f"Rename the layer {quoted(layer.name)} to {quoted(name)}"
    with project.edit(title, Place(layer_id=layer.id)) as edit:
        project.tagsets.change_layer(edit, layer, name=name)
    return edit.change


def remove_layer(project: Project, layer: Layer) -> Change:
    """Undo brings it back with its gold, suggestions and models."""
    with project.edit(f"Remove the layer {quoted(layer.name)}", Place(layer_id=layer.id)) as edit:
        project.tagsets.change_layer(edit, layer, removed=True)
    return edit.change


def convert_layer(project: Project, layer: Layer, kind: LayerKind, progress: Progress) -> Change:
    """Turn a layer of tags into one of features or text, with the same gold. Long work.

    A new layer of the same name takes its place, so undo brings the old one back with its models.
    Its conflicts and guidelines come along. The change's place names the new layer.
    """
    if kind is layer.kind or not (kind.per_token and layer.kind.per_token):
        raise WorkbenchError(
            f"{quoted(layer.name)} holds {layer.kind.holds}, which can't become {kind.holds}."
        )
    with project.edit(f"Turn {quoted(layer.name)} into {kind.holds}", long=True) as edit:
        project.tagsets.change_layer(edit, layer, removed=True)
        new = project.tagsets.add_layer(edit, layer.name, kind)
        for gold in project.gold.scan(layer, progress, edit.title):
            values = {id_: kind.well_formed(gold[id_]) for id_ in gold}
            project.gold.write(edit, new, values, project.gold.origins(layer, list(gold)))
        project.conflicts.rewrite(edit, layer, new, kind.well_formed)
        write_guidelines(project, edit, new, guidelines_of(project, layer))
        write_examples(project, edit, new, pinned_examples(project, layer))
        if preset := preset_for(kind, project.tagsets.codes(new).ids):
            describe_tags(project, edit, new, preset)
        edit.place = Place(layer_id=new.id)
    return edit.change


def _free_name(project: Project, typed: str, owner: Layer | None) -> str:
    name = checked_name(typed, "layer")
    for layer in project.tagsets.layers():
        if same_name(layer.name, name) and (owner is None or layer.id != owner.id):
            raise WorkbenchError(f"There is a layer {quoted(name)} already. Choose another name.")
    return name
