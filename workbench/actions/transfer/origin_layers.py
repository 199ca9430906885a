"""The origins of gold as layers of text, which any format with room for more layers can hold."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TEXT
from workbench.corpus.origins import Origin
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.contents import unused_name
from workbench.formats.options import FORMATS
from workbench.store.project import Project

SUGGESTED = Origin(percent=-1)
"""Stands for the origin of a suggestion that is exported where there is no gold."""


def holds_origins(format: str) -> bool:
    return format in ("conllu", "columns", "jsonl", "vertical")


def has_origins(project: Project) -> bool:
    """Whether they say more than that everything was imported."""
    origins = project.gold.origin_table.by_id().values()
    return any(origin.by_hand or origin.merged for origin in origins)


def with_origin_layers(
    items: Iterable[Document | Sentence], layers: Sequence[LayerSpec], format: str
) -> tuple[Iterator[Document | Sentence], list[LayerSpec]]:
    """The sentences, which must have their origins, and their layers, with one more for each."""
    if not holds_origins(format):
        able = ", ".join(filter(holds_origins, FORMATS))
        raise WorkbenchError(f"The format {format} has no room for origins. These have: {able}.")
    taken = [layer.name for layer in layers]
    names = {name: unused_name(f"{name}_origin", taken) for name in taken}

    def cell(value: str | None, origin: Origin) -> str | None:
        return value and ("suggestion" if origin is SUGGESTED else origin.as_cell())

    def extended(item: Document | Sentence) -> Document | Sentence:
        if isinstance(item, Document):
            return item
        none = (SUGGESTED,) * len(item.tokens)
        added = {
            own: tuple(map(cell, item.tags_on(name), item.origins.get(name, none)))
            for name, own in names.items()
        }
        return replace(item, tags={**item.tags, **added})

    return map(extended, items), [*layers, *(LayerSpec(name, TEXT) for name in names.values())]
