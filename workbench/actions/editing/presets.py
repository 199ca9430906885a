"""The tagsets that ship with the program."""

import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

from workbench.corpus.kinds import KINDS, LayerKind
from workbench.corpus.records import Tag
from workbench.corpus.shipped import shipped


@dataclass(frozen=True, slots=True)
class Preset:
    """A tagset that ships with the program."""

    title: str
    kind: LayerKind
    tags: tuple[Tag, ...]

    def slots(self, names: Collection[str]) -> dict[str, int]:
        """For these tags, the `Tag.slot` that gives each its colour in every project."""
        order = dict.fromkeys([*(tag.name for tag in self.tags), *names])
        return {name: slot for slot, name in enumerate(order) if name in names}


@cache
def presets() -> Mapping[str, Preset]:
    """By name, the tagsets for tokens first."""
    found = {}
    for path in (shipped("resources") / "tagsets").glob("*.toml"):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        tags = tuple(Tag(tag["name"], tag["description"]) for tag in data["tags"])
        found[path.stem] = Preset(data["title"], KINDS[data["kind"]], tags)
    order = sorted(found, key=lambda n: (list(KINDS).index(found[n].kind.name), len(found[n].tags)))
    return {name: found[name] for name in order}


def preset_for(kind: LayerKind, names: Collection[str]) -> Preset | None:
    """The preset that these tags evidently come from: it has nine in ten of them.

    Of features half are enough, since their names are telling and a language adds its own.
    """
    share = 0.9 if kind.values_are_tags else 0.5
    for preset in presets().values():
        shared = {tag.name for tag in preset.tags}.intersection(names)
        if preset.kind is kind and len(shared) >= max(3, share * len(names)):
            return preset
    return None
