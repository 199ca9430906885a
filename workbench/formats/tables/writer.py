"""Writing a table with one token a row. One that was imported gets its other columns back."""

import io
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse, islice
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Tags
from workbench.corpus.spans import outermost
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, Item, unused_name
from workbench.formats.escaping import BREAKS, SPACING, Reserved, one_line
from workbench.formats.io.input_file import InputFile
from workbench.formats.nesting import by_level, depth_of, nested, without_inner
from workbench.formats.notes import Notes
from workbench.formats.options import MAIN_LAYER, SEPARATOR_MARKS, ReadOptions
from workbench.formats.schemes import in_scheme, tag_in
from workbench.formats.source_data import SourceData, document_data, kept_column_layers, layer_names
from workbench.formats.tables.column_names import default_name, role_named
from workbench.formats.tables.levels import is_level_name, level_name
from workbench.formats.tables.opening import SAMPLE_ROWS
from workbench.formats.tables.reader import FORMAT, read
from workbench.formats.tables.rows import (
    CSV_MARKS,
    DOCUMENT_START,
    NEW_DOCUMENT,
)
from workbench.formats.tables.saving import chosen_separator, saved, suffix_of, text_lines
from workbench.formats.value_columns import FEATS, column_name, note_unknown_features, updated_cells

_LOOK_AHEAD = 100
_ROLES = ("index", "document", "sentence", "token", "tags", "inner", "kept")


@dataclass(frozen=True, slots=True)
class _Field:
    """A column to be written. A text layer's has the role `kept`, as it had when imported."""

    role: str
    name: str
    layer: LayerSpec | None = None
    level: int = 0
    """Of nested spans. A column of any but the outermost has the role `inner`."""


@dataclass(frozen=True, slots=True)
class _Plan:
    columns: tuple[_Field, ...]
    header: bool
    separator: str
    gaps: bool | None = None
    """Whether an empty row follows each sentence. By default, unless there are sentence ids."""


def write(export: Export) -> Iterator[str | bytes]:
    separator = chosen_separator(export)
    first, items = export.look_ahead(_LOOK_AHEAD)
    if not first and suffix_of(export) != ".xlsx":
        return
    shape = _imported(first[0]) if first and export.options.same_shape else {}
    if shape:
        columns, header = _imported_columns(first, export.layers)
        plan = _Plan(tuple(columns), header, separator, bool(shape.get("gaps", True)))
    else:
        sentences = [item for item in first if isinstance(item, Sentence)]
        depths = {
            layer: max(
                export.depth(layer), *(depth_of(s.tags_on(layer.name)) for s in sentences), 1
            )
            for layer in export.layers
            if not layer.kind.per_token
        }
        plans = [
            _with_levels(plan, depths)
            for plan in _plans(
                first, export.layers, separator, SEPARATOR_MARKS[separator] in CSV_MARKS
            )
        ]
        plan = next((plan for plan in plans[:-1] if _reads_back(plan, first, export)), plans[-1])
    rows = _rows(plan, replace(export, items=items))
    yield from saved(rows, export, separator, bom=shape.get("bom", True))


def _with_levels(plan: _Plan, depths: dict[LayerSpec, int]) -> _Plan:
    """With a column for each level of nested spans that has none, after the layer's last."""
    columns = list(plan.columns)
    for layer, depth in depths.items():
        places = [i for i, column in enumerate(columns) if column.layer == layer]
        name, after = columns[places[0]].name, places[-1] + 1
        columns[after:after] = [
            _Field("inner", level_name(name, level), layer, level)
            for level in range(len(places), depth)
        ]
    return replace(plan, columns=tuple(columns))


def _plans(
    first: Sequence[Item], layers: Sequence[LayerSpec], separator: str, spreadsheet: bool
) -> Iterator[_Plan]:
    """Ways to lay the table out: the imported file's, a bare one, and one that names it all."""
    imported, had_header = _imported_columns(first, layers)
    plain = [_Field("token", "token"), *_tag_columns(layers)]
    if spreadsheet:
        several = sum(isinstance(item, Document) for item in first) > 1
        plain[:0] = [_Field("document", "document")] * several + [_Field("sentence", "sentence")]
    main = next((layer for layer in layers if layer.kind is not TEXT), None)
    choices = [(plain, spreadsheet)]
    if imported and (had_header or not spreadsheet or any(c.role == "kept" for c in imported)):
        choices.insert(0, (imported, had_header or spreadsheet))
    for columns, header in choices:
        named = [(i, c) for i, c in enumerate(columns) if c.layer not in (None, main, FEATS)]
        if not header and all(column.name == default_name(i) for i, column in named):
            yield _Plan(tuple(columns), False, separator)
        yield _Plan(tuple(_with_telling_name(c, columns) for c in columns), True, separator)
    # A reader takes the column named "tags" for the main one, so no other may have that name.
    spare = unused_name(MAIN_LAYER, [layer.name for layer in layers])
    last = [replace(c, name=spare) if c.name.casefold() == MAIN_LAYER else c for c in plain]
    last = [replace(c, name=MAIN_LAYER) if c.layer and c.layer == main else c for c in last]
    yield _Plan(tuple(_with_telling_name(c, last) for c in last), True, separator)


def _with_telling_name(column: _Field, columns: Sequence[_Field]) -> _Field:
    """The column with a name that tells a reader what it holds."""
    role = role_named(column.name)
    if column.role == "tags":
        return column if role in (None, "tag") else replace(column, name=f"{column.name} tags")
    if (
        column.role == "inner"
        and column.layer
        and column.name == default_name(columns.index(column))
    ):
        return replace(column, name=level_name(column.layer.name, column.level))
    if column.role != "kept" and column.name == default_name(columns.index(column)):
        return replace(column, name=column.role)
    return column


def _imported(item: Item) -> dict[str, Any]:
    """What the reader recorded of a document's table."""
    if not isinstance(item, Document) or item.source is None or item.source.format != FORMAT:
        return {}
    return document_data(item)


def _tag_columns(layers: Sequence[LayerSpec]) -> list[_Field]:
    """Text, then tags, with the main layer last."""
    tags = [layer for layer in layers if layer.kind is not TEXT]
    texts = [_Field("kept", column_name(layer), layer) for layer in layers if layer.kind is TEXT]
    return texts + [_Field("tags", layer.name, layer) for layer in (*tags[1:], *tags[:1])]


def _imported_columns(
    first: Sequence[Item], layers: Sequence[LayerSpec]
) -> tuple[list[_Field], bool]:
    """The imported table's columns with the layers among them, and whether it had a header."""
    data = _imported(first[0]) if first else {}
    try:
        columns = [_Field(role, str(name)) for role, name in data["columns"] if role in _ROLES]
    except (ValueError, TypeError, KeyError):
        return [], False
    if sum(column.role == "token" for column in columns) != 1:
        return [], False
    matched = kept_column_layers(layers, first, FORMAT)
    columns = [replace(c, layer=matched.get(c.name)) if c.role == "kept" else c for c in columns]
    layers = [layer for layer in layers if layer not in [column.layer for column in columns]]
    header = bool(data.get("header"))
    slots = [i for i, column in enumerate(columns) if column.role == "tags"]
    slots.sort(key=lambda slot: slot == data.get("main"))
    if len(slots) == len(layers):
        tags = [_Field("tags", column_name(layer), layer) for layer in (*layers[1:], *layers[:1])]
    else:
        tags = [column for column in _tag_columns(layers) if column.role == "tags"]
        columns += [column for column in _tag_columns(layers) if column.role == "kept"]
    if len(slots) != len(tags):
        return [c for c in columns if c.role not in ("tags", "inner")] + tags, header
    for slot, column in zip(slots, tags, strict=True):
        same = column is tags[-1] and header
        columns[slot] = replace(column, name=columns[slot].name) if same else column
    outer_of = data["outer"] if isinstance(data.get("outer"), dict) else {}
    for slot, column in enumerate(columns):
        layer = next((columns[i].layer for i in slots if i == outer_of.get(str(slot))), None)
        if column.role == "inner" and layer and not layer.kind.per_token:
            level = sum(other.layer == layer for other in columns)
            columns[slot] = replace(column, layer=layer, level=level)
    return [column for column in columns if column.role != "inner" or column.layer], header


def _reads_back(plan: _Plan, first: Sequence[Item], export: Export) -> bool:
    """Whether a reader that is told nothing finds the tokens and tags where they were put."""
    rows = _rows(plan, replace(export, items=iter(first), notes=Notes()))
    lines = islice(text_lines(rows, plan.separator, Notes()), SAMPLE_ROWS)
    file = InputFile(io.BytesIO("".join(lines).encode(errors="replace")), "utf-8")
    # Levels that were imported without our names for them go back so, and need the option again.
    inner = [column for column in plan.columns if column.role == "inner"]
    unnamed = any(not is_level_name(column.name) for column in inner)
    try:
        contents = read(file, ReadOptions(nested=unnamed or None))
    except WorkbenchError:
        return False
    places = {column.role: number for number, column in enumerate(plan.columns, 1)}
    main = next((layer for layer in export.layers if layer.kind is not TEXT), None)
    for number, column in enumerate(plan.columns, 1):
        if column.role == "tags" and column.layer == main:
            places["tags"] = number
    found, kept = contents.options, sum(column.role == "kept" for column in plan.columns)
    tag_layers = sum(x.kind is not TEXT or x.name == MAIN_LAYER for x in contents.layers)
    return (
        (found.token_column, found.tag_column) == (places["token"], places.get("tags"))
        and found.sentence_column == places.get("sentence", 0)
        and found.header == plan.header
        and not file.head.startswith(BOM_UTF8)  # The first token would lose its U+FEFF.
        and (plan.header or unnamed or not inner)
        and (found.separator == plan.separator or len(plan.columns) == 1)
        and 0 <= tag_layers - sum(column.role == "tags" for column in plan.columns) <= kept
        and not any("title" in note for note in file.notes.as_list())
    )


def _rows(plan: _Plan, export: Export) -> Iterator[Sequence[str]]:
    """A comment is a string, and an empty row ends a sentence."""
    roles = {column.role for column in plan.columns}
    reserved = SPACING if plan.separator == "space" else BREAKS
    notes, scheme = export.notes, export.options.scheme
    gaps = "sentence" not in roles if plan.gaps is None else plan.gaps
    first_tags = next((layer.name for layer in export.layers if layer.kind is TAGS), "")
    depths = {c.layer: c.level + 1 for c in plan.columns if c.layer and not c.layer.kind.per_token}
    if plan.header:
        names = [reserved.replaced(column.name) for column in plan.columns]
        if export.options.same_shape:
            names = ["" if name == default_name(i) else name for i, name in enumerate(names)]
        yield names
    document, opens, last_id, count = "", False, "", 0
    marker: list[str] = []
    were_read = False
    for item in export.items:
        if isinstance(item, Document):
            name = one_line(item.name).strip() or "document"
            document, opens = f"{name} (2)" if name == document else name, count > 0
            marker, were_read = (
                _marker(item, plan),
                bool(layer_names(item)) or export.options.same_shape,
            )
            continue
        count += 1
        kept = SourceData.of(item, FORMAT)
        if marker:
            yield from (marker, [])
        elif opens and "document" not in roles and not any(map(NEW_DOCUMENT.match, kept.before)):
            notes.minor("Documents are marked with -DOCSTART-, without their names")
            by_role = {"token": "-DOCSTART-", "tags": "O", "inner": "O"}
            yield [by_role.get(column.role, "_") for column in plan.columns]
            yield []
        opens, marker = False, []
        # Above numbered rows a comment may have tabs, as GermEval's sources do.
        tabbed = plan.separator == "tab" and plan.columns[0].role == "index"
        for comment in kept.before:
            yield "\t".join(map(one_line, comment.split("\t"))) if tabbed else one_line(comment)
        # The halves of a sentence that was split have one id.
        id_ = str(kept.fields.get("id") or count)
        same = {"document": document, "sentence": f"{id_}-{count}" if id_ == last_id else id_}
        last_id = id_
        columns: list[Sequence[str]] = []
        levels = {
            layer: _levels(item, layer, depth, kept, export) for layer, depth in depths.items()
        }
        for column in plan.columns:
            if column.layer:
                tags = item.tags_on(column.layer.name)
                if column.layer in levels:
                    tags = in_scheme(levels[column.layer][column.level], column.layer, scheme)
                if column.role == "kept" and (old := kept.columns.pop(column.name, None)):
                    old = updated_cells(column.layer, old, tags, item.tokens, clear=were_read)
                    tags = (
                        tuple(cell or None for cell in old)
                        if plan.separator == "space"
                        else tuple(old)
                    )
                columns.append(reserved.tags(tags, notes, column.layer.kind))
                if column.layer.kind is FEATURES:
                    note_unknown_features(tags, columns[-1], item.tags_on(first_tags), notes)
            elif column.role == "index":
                numbers = [str(number) for number in range(1, len(item.tokens) + 1)]
                columns.append(kept.columns.pop(column.name, numbers))
            elif column.role == "token":
                columns.append(_tokens(item.tokens, reserved, notes))
            else:
                cells = [same.get(column.role, "")] * len(item.tokens)
                cells = kept.columns.pop(column.name, cells)
                empty = "_" if plan.separator == "space" else ""
                columns.append([reserved.replaced(cell) or empty for cell in cells])
        for name in filterfalse(is_level_name, kept.columns):
            notes.add(f"The imported column {quoted(name)} was left out")
        yield from zip(*columns, strict=True)
        if gaps:
            yield []


def _levels(
    sentence: Sentence, layer: LayerSpec, depth: int, kept: SourceData, export: Export
) -> list[Tags]:
    """The tags of each column of a span layer: as imported, if they still say the same."""
    reason = "the table has no column for them"
    values = without_inner(sentence.tags_on(layer.name), layer.name, reason, export.notes, depth)
    if depth == 1:
        return [outermost(values)]
    names = (level_name(MAIN_LAYER, level) for level in range(depth))
    imported = [tuple(map(tag_in, kept.columns[name])) for name in names if name in kept.columns]
    if len(imported) == depth and nested(imported, 0, InputFile(io.BytesIO())) == values:
        return imported
    return by_level(values, depth)


def _marker(document: Document, plan: _Plan) -> list[str]:
    """The -DOCSTART- row that opened it in an imported table, if the columns are still those."""
    cells = _imported(document).get("marker")
    roles = [column.role for column in plan.columns]
    if not isinstance(cells, list) or len(cells) != len(roles) or "document" in roles:
        return []
    cells = [SPACING.pattern.sub("_", str(cell)) or "_" for cell in cells]
    return cells if DOCUMENT_START.fullmatch(cells[roles.index("token")]) else []


def _tokens(tokens: Sequence[str], reserved: Reserved, notes: Notes) -> list[str]:
    """A word joiner, which has no width, keeps a token from being read as something else."""
    cells = list(reserved.tokens(tokens, notes))
    for index, cell in enumerate(cells):
        if cell[0] in "-'D#" and (
            DOCUMENT_START.fullmatch(cell) or (cell[0] == "#" and " " in cell)
        ):
            notes.add("A token got a word joiner (U+2060), to stay a token", quoted(cell))
            cells[index] = f"\u2060{cell}"
    return cells
