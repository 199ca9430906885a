"""Finding which of another copy's layers and tags are which of ours."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from workbench.actions.names import same_name
from workbench.actions.team.copies import CopiedLayer, Copy
from workbench.actions.team.parts import Handover
from workbench.actions.transfer.file_reading import check_kind
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.wording import quoted
from workbench.formats.contents import unused_name


@dataclass(slots=True)
class Translated:
    """Another copy in the names of our layers and tags."""

    copy: Copy
    new_layers: list[str]
    notes: list[str]


def in_our_names(ours: Copy, theirs: Copy, progress: Progress) -> Translated:
    """A layer of theirs that we lack is added to `ours`, with no tags. `theirs` isn't changed."""
    handover = theirs.handover if theirs.handover and theirs.handover.parent == ours.key else None
    sentences = [replace(one, tags={}, origins={}, given={}) for one in theirs.sentences]
    result = Translated(replace(theirs, layers=[], sentences=sentences), [], [*theirs.notes])
    pairs = _paired(ours, theirs, handover)
    for layer in theirs.layers:
        progress.check()
        mine = pairs.get(layer.name)
        if mine is None:
            is_theirs = theirs.key and not (handover and layer.id in handover.layers)
            if not (is_theirs or any(layer.name in one.tags for one in theirs.sentences)):
                continue
            name = unused_name(layer.name, [each.name for each in ours.layers])
            ours.layers.append(mine := CopiedLayer(name, layer.kind, {}))
            result.new_layers.append(name)
        if mine.name != layer.name:
            names = f"{quoted(layer.name)} in {theirs.file} is {quoted(mine.name)}"
            result.notes.append(f"The layer {names} here.")
        names_here = _tag_names(mine, layer, handover)
        result.notes += [
            f"The tag {old} in {theirs.file} is {new} here." for old, new in names_here.items()
        ]
        renaming = mine.kind.renaming(names_here)
        for old, new in zip(theirs.sentences, sentences, strict=True):
            if (values := old.tags.get(layer.name)) is None:
                continue
            if mine.kind is not layer.kind:
                values = check_kind(old.text, LayerSpec(layer.name, layer.kind), mine.kind, "")
            new.tags[mine.name] = mine.kind.relabelled(values, renaming) if renaming else values
            if layer.name in old.origins:
                new.origins[mine.name] = old.origins[layer.name]
            if handover and mine.id == layer.id and (given := old.given.get(layer.name)):
                new.given[mine.name] = mine.kind.relabelled(given, renaming) if renaming else given
        # A tag that we have deleted since comes back only if they used it.
        handed = [layer.tag_names.get(id_) for id_ in handover.tags] if handover else []
        known = {*names_here, *handed}
        tags = {name: tag for name, tag in layer.tags.items() if name not in known}
        tags = tags if mine.kind is layer.kind else {}
        result.copy.layers.append(CopiedLayer(mine.name, mine.kind, tags))
    return result


def _paired(ours: Copy, theirs: Copy, handover: Handover | None) -> dict[str, CopiedLayer]:
    """Our layer for each of theirs: by its id in a part, else by its name, else by its tags."""
    pairs: dict[str, CopiedLayer] = {}

    def handed_out(mine: CopiedLayer, other: CopiedLayer) -> bool:
        return bool(handover and other.id in handover.layers and mine.id == other.id)

    def named_alike(mine: CopiedLayer, other: CopiedLayer) -> bool:
        return same_name(mine.name, other.name) and _can_hold(mine, other, theirs)

    def numbered(mine: CopiedLayer, other: CopiedLayer) -> bool:
        taken = [each.name for each in ours.layers if each.kind is not other.kind]
        return mine.kind is other.kind and mine.name == unused_name(other.name, taken)

    def tagged_alike(mine: CopiedLayer, other: CopiedLayer) -> bool:
        # A file's layers have no names of their own, and a plain copy's may have been renamed.
        could_be = not theirs.key or (not handover and mine.id == other.id)
        return could_be and mine.kind is other.kind and _mostly_in(other.tags, mine.tags)

    for rule in handed_out, named_alike, numbered, tagged_alike:
        for other in theirs.layers:
            free = [x for x in ours.layers if all(x is not taken for taken in pairs.values())]
            if other.name not in pairs and (fitting := [x for x in free if rule(x, other)]):
                shared = [len(x.tags.keys() & other.tags.keys()) for x in fitting]
                pairs[other.name] = fitting[shared.index(max(shared))]
    return pairs


def _mostly_in(names: Collection[str], others: Collection[str]) -> bool:
    return 2 * sum(name in others for name in names) > len(names)


def _can_hold(mine: CopiedLayer, other: CopiedLayer, theirs: Copy) -> bool:
    try:
        for one in theirs.sentences if mine.kind is not other.kind else ():
            check_kind(one.text, LayerSpec(other.name, other.kind), mine.kind, theirs.file)
    except WorkbenchError:
        return False
    return True


def _tag_names(mine: CopiedLayer, other: CopiedLayer, handover: Handover | None) -> dict[str, str]:
    """Our name for each of their tags that has another here: one of us has renamed it."""
    names = {}
    if handover and mine.id == other.id:
        for id_, name in other.tag_names.items():
            # One that they merged into another is no longer what it was.
            merged = name != handover.tags.get(id_) and [*other.tag_names.values()].count(name) > 1
            if id_ in handover.tags and id_ in mine.tag_names and not merged:
                names[name] = mine.tag_names[id_]
    for name in other.tags.keys() - mine.tags.keys() - names.keys():
        if not name.isascii():
            names[name] = next((ours for ours in mine.tags if same_name(ours, name)), name)
    return {old: new for old, new in names.items() if old != new}
