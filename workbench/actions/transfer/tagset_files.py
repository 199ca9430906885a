"""A layer's tagset as a TOML file of its own, with its guidelines and examples."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from workbench.actions.editing import guidelines
from workbench.actions.editing.guidelines import PinnedExample
from workbench.actions.editing.tagsets import checked_tag, tag_for
from workbench.actions.names import checked_name
from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import read_text, replacing
from workbench.corpus.kinds import KINDS, LayerKind
from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.records import Layer, Place, Tag
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import unused_name
from workbench.store.history import Change, Edit
from workbench.store.project import Project

_TAG_KEYS = ("name", "description", "colour", "hotkey")
_EXAMPLE_KEYS = ("tag", "before", "words", "after")


@dataclass(frozen=True, slots=True)
class TagsetFile:
    """What such a file holds."""

    title: str
    kind: LayerKind
    tags: list[Tag]
    guidelines: str
    examples: list[PinnedExample]


@dataclass(frozen=True, slots=True)
class ImportedTagset:
    """The change's place names the layer."""

    change: Change
    summary: str


def export_tagset(
    project: Project, layer: Layer, path: Path, colour_of: Callable[[Tag], str] = lambda t: t.colour
) -> None:
    """`colour_of` gives a tag's colour as it is drawn."""

    def entry(tag: Tag) -> dict[str, str]:
        colour = colour_of(tag) if layer.kind.values_are_tags else ""
        values = tag.name, tag.description, colour, tag.hotkey
        return {key: value for key, value in zip(_TAG_KEYS, values, strict=True) if value}

    examples = guidelines.pinned_examples(project, layer)
    data = {
        "title": layer.name,
        "kind": layer.kind.name,
        "guidelines": guidelines.guidelines_of(project, layer),
        "tags": list(map(entry, project.tagsets.tags(layer))),
        "examples": [dict(zip(_EXAMPLE_KEYS, each.wording, strict=True)) for each in examples],
    }
    refuse_projects([path])
    with replacing(path) as stream:
        tomli_w.dump({key: data[key] for key in data if data[key]}, stream, multiline_strings=True)


def read_tagset(path: Path) -> TagsetFile:
    def refused(cause: str) -> WorkbenchError:
        return WorkbenchError(f"{path.name} isn't a tagset file: {cause}.")

    def texts(table: Any, keys: tuple[str, ...], where: str) -> list[str]:
        if not isinstance(table, dict):
            raise refused(f"{where} isn't a table")
        for key, value in table.items():
            if key not in keys:
                raise refused(f"{where} has {quoted(key)}, which isn't one of {', '.join(keys)}")
            if not isinstance(value, str):
                raise refused(f"the {key} of {where} must be text in quotation marks")
        return [table.get(key, "") for key in keys]

    def tables(key: str, keys: tuple[str, ...]) -> list[list[str]]:
        listed = data.pop(key, [])
        if not isinstance(listed, list) or len(listed) > MAX_LAYER_TAGS:
            raise refused(f"its {key} must be a list of at most {MAX_LAYER_TAGS:,}")
        return [texts(each, keys, f"entry {n} of its {key}") for n, each in enumerate(listed, 1)]

    try:
        data = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise refused(f"it isn't TOML. {error}") from None
    tags, examples = tables("tags", _TAG_KEYS), tables("examples", _EXAMPLE_KEYS)
    title, kind, text = texts(data, ("title", "kind", "guidelines"), "the file")
    if kind not in KINDS:
        raise refused(f"its kind must be one of {', '.join(KINDS)}")
    return TagsetFile(
        title or path.stem,
        KINDS[kind],
        [Tag(name, about, colour, hotkey) for name, about, colour, hotkey in tags],
        text,
        [PinnedExample(tag, before, words, after) for tag, before, words, after in examples],
    )


def import_tagset(project: Project, layer: Layer | None, path: Path) -> ImportedTagset:
    """Into the layer, or into a new one if that is of another kind. No tag or gold is removed."""
    file = read_tagset(path)
    with project.edit(f"Import the tagset {quoted(file.title)}") as edit:
        if layer is None or layer.kind is not file.kind:
            taken = [each.name for each in project.tagsets.layers()]
            name = unused_name(checked_name(file.title, "layer"), taken)
            layer = project.tagsets.add_layer(edit, name, file.kind)
        edit.place, before = Place(layer_id=layer.id), len(project.tagsets.tags(layer))
        try:
            notes = _take_tags(project, edit, layer, file.tags)
        except WorkbenchError as error:
            raise WorkbenchError(f"{path.name}: {error}") from None
        ours = guidelines.guidelines_of(project, layer)
        if file.guidelines.strip() not in ours:
            both = filter(None, (ours, file.guidelines))
            guidelines.write_guidelines(project, edit, layer, "\n\n---\n\n".join(both))
            notes += ["Its guidelines were added after yours."] * bool(ours)
        examples = [*guidelines.pinned_examples(project, layer), *file.examples]
        guidelines.write_examples(project, edit, layer, examples)
        new = len(project.tagsets.tags(layer)) - before
    summary = (
        f"Read {counted(len(file.tags), 'tag')} into {quoted(layer.name)}, {new:,} of them new."
    )
    return ImportedTagset(edit.change, " ".join([summary, *notes]))


def _take_tags(project: Project, edit: Edit, layer: Layer, tags: list[Tag]) -> list[str]:
    """What the file gives replaces what a tag has, and its order comes first. Returns notes."""
    tagsets, layer_kind = project.tagsets, layer.kind
    layer_kind.check_tagset([tag.name for tag in tags])
    wanted: dict[str, Tag] = {}
    for tag in tags:
        name = tag_for(project, layer, tag.name) if layer_kind.values_are_tags else tag.name
        checked = checked_tag(layer, replace(tag, name=name), list(wanted.values()))
        wanted[checked.name] = checked
    keys = {tag.hotkey.casefold(): name for name, tag in wanted.items() if tag.hotkey}
    losers = [
        t.name for t in tagsets.tags(layer) if keys.get(t.hotkey.casefold(), t.name) != t.name
    ]
    tagsets.change_tags(edit, layer, {name: {"hotkey": ""} for name in losers})
    present = tagsets.codes(layer).ids
    tagsets.add_tags(edit, layer, [Tag(name) for name in wanted if name not in present])
    order = dict.fromkeys([*wanted, *tagsets.codes(layer).ids])
    changes: dict[str, dict[str, object]] = {}
    for position, name in enumerate(order, -len(order)):
        given = {key: getattr(wanted.get(name), key, "") for key in _TAG_KEYS[1:]}
        changes[name] = {key: given[key] for key in given if given[key]} | {"position": position}
    tagsets.change_tags(edit, layer, changes)
    left = [name for name in losers if not (name in wanted and wanted[name].hotkey)]
    return [f"Other tags took the hotkeys of {', '.join(left)}."] if left else []
