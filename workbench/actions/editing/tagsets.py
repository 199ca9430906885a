"""Changing a layer's tagset. Models follow by the tags' ids, so they stay usable."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from workbench.actions.editing.presets import Preset
from workbench.actions.names import checked_name, same_name
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place, Tag
from workbench.corpus.wording import counted, quoted
from workbench.store.history import Change, Edit
from workbench.store.project import Project
from workbench.tagging.hmm.tables import Tables


def tag_for(project: Project, layer: Layer, typed: str) -> str:
    """The tag of the tagset that this names, or else a name that is fit for a new one.

    Where values aren't tags, the value as a project holds it.
    """
    if not layer.kind.values_are_tags:
        return _checked_value(layer, typed)
    if typed in project.tagsets.codes(layer).ids:
        return typed
    if typed == layer.kind.outside:
        return typed
    name = _new_name(layer, typed)
    return next((t.name for t in project.tagsets.tags(layer) if same_name(t.name, name)), name)


def add_tag(project: Project, layer: Layer, tag: Tag) -> Change:
    tag = _checked(project, layer, tag, None)
    with project.edit(f"Add the tag {tag.name}", Place(layer_id=layer.id)) as edit:
        project.tagsets.add_tags(edit, layer, [tag])
    return edit.change


def add_table_tags(project: Project, layer: Layer, tables: Tables) -> Change:
    """Add the tags of an HMM's tables that are missing."""
    if layer.kind is not TAGS:
        raise WorkbenchError(
            f"Tables give each token a tag, and {quoted(layer.name)} holds {layer.kind.holds}. "
            "Choose a layer of token tags."
        )
    names = dict.fromkeys(tag_for(project, layer, tag) for tag in tables.emissions)
    with project.edit(f"Add the tags of {tables.name}", Place(layer_id=layer.id)) as edit:
        missing = project.tagsets.codes(layer).missing(names)
        project.tagsets.add_tags(edit, layer, [Tag(name) for name in missing])
    return edit.change


def change_tag(
    project: Project, layer: Layer, name: str, new: Tag, progress: Progress | None = None
) -> Change:
    """Set the name, description, colour and hotkey of the tag that is now called `name`.

    Renaming a feature is long work, since the gold spells it out.
    """
    new = _checked(project, layer, new, name)
    title = f"Change the tag {name}" if new.name == name else f"Rename {name} to {new.name}"
    values = {field: getattr(new, field) for field in ("name", "description", "colour", "hotkey")}
    rewrites = new.name != name and not layer.kind.values_are_tags
    with project.edit(title, Place(layer_id=layer.id), long=rewrites) as edit:
        project.tagsets.change_tags(edit, layer, {name: values})
        if rewrites:
            project.gold.relabel(edit, layer, {name: new.name}, progress or Progress())
            project.conflicts.relabel(edit, layer, {name: new.name})
    return edit.change


def order_tags(project: Project, layer: Layer, names: Sequence[str]) -> Change:
    """Put these tags first, in this order. With no model, the keys 1–9 go by it."""
    everything = dict.fromkeys([*names, *(tag.name for tag in project.tagsets.tags(layer))])
    with project.edit("Reorder the tags", Place(layer_id=layer.id)) as edit:
        # A new tag's position is its id, so these stay ahead of any that is added later.
        places = enumerate(everything, -len(everything))
        project.tagsets.change_tags(edit, layer, {name: {"position": n} for n, name in places})
    return edit.change


def add_preset(project: Project, layer: Layer, preset: Preset) -> Change:
    """Add the preset's tags that are missing, and its descriptions where there are none."""
    with project.edit(f"Add the tags of {preset.title}", Place(layer_id=layer.id)) as edit:
        present = project.tagsets.codes(layer).ids
        missing = [Tag(tag.name) for tag in preset.tags if tag.name not in present]
        project.tagsets.add_tags(edit, layer, missing)
        describe_tags(project, edit, layer, preset)
    return edit.change


def describe_tags(project: Project, edit: Edit, layer: Layer, preset: Preset) -> None:
    """Tags that meet a preset for the first time also take its colours."""
    tags, known = project.tagsets.tags(layer), {tag.name: tag for tag in preset.tags}
    changes: dict[str, dict[str, object]] = {
        tag.name: {"description": known[tag.name].description}
        for tag in tags
        if tag.name in known and not tag.description
    }
    if changes and not any(tag.description for tag in tags):
        for name, slot in preset.slots([tag.name for tag in tags]).items():
            changes.setdefault(name, {})["slot"] = slot
    project.tagsets.change_tags(edit, layer, changes)


def merge_tags(
    project: Project, layer: Layer, names: Sequence[str], into: str, progress: Progress
) -> Change:
    """Everything tagged with one of `names` gets the tag `into`. Long work."""
    names = [name for name in names if name != into]
    return _remove_tags(
        project, layer, names, into, f"Merge {_listed(names)} into {into}", progress
    )


def delete_tags(project: Project, layer: Layer, names: Sequence[str], progress: Progress) -> Change:
    """Their tokens go back to unknown, or in a finished sentence of a span layer to outside."""
    return _remove_tags(project, layer, names, None, f"Delete {_listed(names)}", progress)


def _remove_tags(
    project: Project,
    layer: Layer,
    names: Sequence[str],
    successor: str | None,
    title: str,
    progress: Progress,
) -> Change:
    with project.edit(title, Place(layer_id=layer.id), long=True) as edit:
        successor_id = None if successor is None else project.tagsets.tag_id(layer, successor)
        project.gold.relabel(edit, layer, dict.fromkeys(names, successor), progress)
        project.conflicts.relabel(edit, layer, dict.fromkeys(names, successor))
        gone: dict[str, object] = {"removed": True, "merged_into": successor_id}
        project.tagsets.change_tags(edit, layer, dict.fromkeys(names, gone))
    return edit.change


def _listed(names: Sequence[str]) -> str:
    return f"the tag {names[0]}" if len(names) == 1 else counted(len(names), "tag")


def _checked_value(layer: Layer, typed: str) -> str:
    if not typed.strip():
        raise WorkbenchError("A value can't be empty. To make it unknown, clear it.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in typed):
        raise WorkbenchError("A value can't hold a tab, a line break or another control character.")
    return layer.kind.well_formed([typed])[0] or typed


def _new_name(layer: Layer, typed: str) -> str:
    name = checked_name(typed, "tag")
    if name == layer.kind.outside:
        raise WorkbenchError(
            f"On a span layer, {name} stands for the tokens outside any span. Choose another name."
        )
    layer.kind.check_tagset([name])
    return name


def _checked(project: Project, layer: Layer, tag: Tag, old_name: str | None) -> Tag:
    others = [other for other in project.tagsets.tags(layer) if other.name != old_name]
    return checked_tag(layer, tag, others, old_name)


def checked_tag(layer: Layer, tag: Tag, others: Sequence[Tag], old_name: str | None = None) -> Tag:
    """The tag as it can be stored beside the others."""
    name = tag.name if tag.name == old_name else _new_name(layer, tag.name)
    hotkey = tag.hotkey.strip()
    if len(hotkey) > 1 or not hotkey.isprintable() or (hotkey and hotkey in "123456789"):
        raise WorkbenchError(
            f"{quoted(hotkey)} can't be a hotkey. Give one letter or sign; "
            "1–9 choose the most likely tags."
        )
    if tag.colour and not re.fullmatch("#[0-9a-fA-F]{6}", tag.colour):
        raise WorkbenchError(f"{quoted(tag.colour)} is not a colour. Give one such as #3366cc.")
    for other in others:
        if name != old_name and same_name(other.name, name):
            raise WorkbenchError(
                f"There is a tag {quoted(name)} already. Choose another name, or merge the two."
            )
        if hotkey and other.hotkey.casefold() == hotkey.casefold():
            raise WorkbenchError(
                f"{quoted(hotkey)} is the hotkey of {other.name} already. Choose another key."
            )
    return replace(tag, name=name, hotkey=hotkey, description=tag.description.strip())
