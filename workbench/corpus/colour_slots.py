"""Which of the window's colours each tag gets. A tagset that ships has the same in any project."""

import tomllib
from collections.abc import Collection, Sequence
from functools import cache
from itertools import count

from workbench.corpus.records import Tag
from workbench.corpus.shipped import shipped


def slots_for(names: Sequence[str], present: Collection[Tag]) -> list[int]:
    """For tags that join those `present`. No two tags share a slot."""
    every = {*names, *(tag.name for tag in present)}
    usual = max(_shipped_slots(), key=lambda slots: len(every & slots.keys()))
    taken = {tag.slot for tag in present}
    slots = {name: usual[name] for name in names if name in usual and usual[name] not in taken}
    taken.update(slots.values())
    free = (slot for slot in count() if slot not in taken)
    return [slots[name] if name in slots else next(free) for name in names]


@cache
def _shipped_slots() -> list[dict[str, int]]:
    """Each tag's place in each shipped tagset, the shortest tagset first."""
    paths = sorted((shipped("resources") / "tagsets").glob("*.toml"))
    tagsets = (tomllib.loads(path.read_text(encoding="utf-8"))["tags"] for path in paths)
    return sorted(({tag["name"]: n for n, tag in enumerate(tags)} for tags in tagsets), key=len)
