"""Writing a vertical file. One that was imported gets its markup and other columns back."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import quote

from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.contents import Export, Item
from workbench.formats.escaping import BREAKS, one_line
from workbench.formats.source_data import SourceData, kept_column_layers, layer_names
from workbench.formats.value_columns import (
    column_name,
    note_unknown_features,
    updated_cells,
)
from workbench.formats.vertical.notation import (
    ATTRIBUTES,
    DOCUMENTS,
    FORMAT,
    INLINE,
    MOST_COLUMNS,
    element_of,
)

_T = TypeVar("_T")
_LOOK_AHEAD = 100


@dataclass(frozen=True, slots=True)
class _ColumnPlan:
    """Tokens and tags stay in the columns that the first sentence had them in."""

    token: int
    tag: int
    others: dict[str, LayerSpec | None]
    """The other columns in order, each with its layer. Empty if none has one."""
    names: list[str]
    """Of all columns, if a reader has to be told them."""

    @classmethod
    def of(cls, first: Sequence[Item], layers: Sequence[LayerSpec]) -> "_ColumnPlan":
        sources = [SourceData.of(item, FORMAT) for item in first if isinstance(item, Sentence)]
        fields = sources[0].fields if sources else {}
        token, tag = (
            min(max(fields[key], 0), MOST_COLUMNS) if type(fields.get(key)) is int else usual
            for key, usual in (("token", 0), ("tag", 1))
        )
        tag += tag == token
        matched = kept_column_layers(layers[1:], first, FORMAT)
        kept = (name for source in sources for name in source.columns if name != INLINE)
        others: dict[str, LayerSpec | None] = {
            name: matched.get(name) for name in kept if layers[1:]
        }
        added = {f"new {x.name}": x for x in layers[1:] if x not in matched.values()}
        others |= added
        if not added and not (layers and layers[0].kind is TEXT):
            return cls(token, tag, others, [])
        lines = sources[0].before if sources else []
        declared = next((m[1].split() for m in map(ATTRIBUTES.fullmatch, lines) if m), [])
        named = [quote(column_name(x), safe="()") if x else "" for x in others.values()]
        main = quote(column_name(layers[0]), safe="()") if layers[0].kind is TEXT else "tag"
        names = _in_place(named, {token: "word", tag: main}, "")
        declared += [f"column{number}" for number in range(len(declared) + 1, len(names) + 1)]
        return cls(
            token, tag, others, [new or old for new, old in zip(names, declared, strict=False)]
        )


def _in_place(others: Sequence[_T], placed: dict[int, _T], filler: _T) -> list[_T]:
    """The `placed` items at their indexes, with the others around them."""
    rest = iter(others)
    length = max(len(others) + len(placed), max(placed) + 1)
    return [placed[i] if i in placed else next(rest, filler) for i in range(length)]


def write(export: Export) -> Iterator[str]:
    has_values = not all(layer.kind.values_are_tags for layer in export.layers)
    first, items = export.look_ahead(_LOOK_AHEAD if has_values else 2)
    plan = _ColumnPlan.of(first, export.layers)
    document, is_open, were_read = None, False, False
    if plan.names:
        yield f"<!-- #vrt positional-attributes: {' '.join(plan.names)} -->\n"
    for item in items:
        if isinstance(item, Document):
            document, were_read = item, bool(layer_names(item)) or export.options.same_shape
            continue
        kept = SourceData.of(item, FORMAT)
        # A sentence that was made by joining two has the markup of both.
        opener = next((line for line in kept.before if element_of(line) == "s"), "<s>")
        lines = [line for line in kept.before if element_of(line) != "/s"]
        lines = [line for line in lines if element_of(line) != "s" or line == opener]
        lines = [line for line in lines if not (plan.names and ATTRIBUTES.fullmatch(line))]
        lines = list(dict.fromkeys([*lines, opener]))
        if document is not None:
            opens = not any(element_of(line) in DOCUMENTS for line in lines)
            name = html.escape(one_line(document.name))
            lines[:0] = ["</doc>"] * is_open + [f'<doc id="{name}">'] * opens
            document, is_open = None, opens
        lines += _token_lines(item, kept, plan, export, clear=were_read)
        closers = [element_of(line) for line in kept.after]
        closer = re.sub(r"<([\w:.-]+).*", r"</\1>", opener)
        lines += kept.after if "/s" in closers else [closer, *kept.after]
        is_open = is_open and "/doc" not in closers
        yield "\n".join(lines) + "\n"
    if is_open:
        yield "</doc>\n"


def _token_lines(
    sentence: Sentence, kept: SourceData, plan: _ColumnPlan, export: Export, *, clear: bool
) -> Iterator[str]:
    length, notes = len(sentence.tokens), export.notes
    inline = kept.columns.pop(INLINE, [""] * length)
    tags, unknown = export.main_tags(sentence), ["_"] * length
    others: list[Sequence[str]] = []
    for name, layer in plan.others.items():
        cells = kept.columns.pop(name, unknown)
        if layer:
            values = sentence.tags_on(layer.name)
            cells = updated_cells(layer, cells, values, sentence.tokens, clear=clear)
            if layer.kind is FEATURES:
                note_unknown_features(values, cells, tags, notes)
        others.append(BREAKS.cells(cells, notes))
    placed = {
        plan.token: BREAKS.tokens(sentence.tokens, notes),
        plan.tag: BREAKS.tags(tags, notes, export.layers[0].kind if export.layers else TAGS),
    }
    columns = _in_place([*others, *kept.columns.values()], placed, unknown)
    for index, row in enumerate(zip(*columns, strict=True)):
        if inline[index]:
            yield inline[index]
        yield "\t".join(row).rstrip("\t")
        if sentence.spaces and not sentence.spaces[index]:
            yield "<g/>"
