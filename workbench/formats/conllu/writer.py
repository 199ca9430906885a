"""Writing CoNLL-U. A sentence that came from it is written as it came, but for what was edited."""

from collections.abc import Iterator, Sequence

from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import (
    COLUMNS,
    CONLLU,
    GLOBAL_COLUMNS,
    LAYER_ITEM,
    NEWDOC,
    ConlluBlock,
    is_blank,
    item_key,
    item_value,
    misc_items,
)
from workbench.formats.contents import Export
from workbench.formats.escaping import BREAKS, one_line
from workbench.formats.io.input_file import split_lines
from workbench.formats.notes import Notes
from workbench.formats.schemes import is_span_tag

_LOOK_AHEAD = 200


def write(export: Export) -> Iterator[str]:
    named = all(layer.name in ("upos", "xpos") for layer in export.layers)
    first, items = export.look_ahead(2 if named else _LOOK_AHEAD)
    sample = [(item, ConlluBlock.of(item)) for item in first if isinstance(item, Sentence)]
    declared = sample[0][1].columns if sample and sample[0][1] else COLUMNS
    marks = [mark for item in first if isinstance(item, Document) for mark in _document_flags(item)]
    chosen = {mark.removeprefix("layer:") for mark in marks} - {"ID", "FORM", "MISC"}
    free = ["UPOS", "XPOS", *(name for name in declared if name in chosen)]
    in_columns = _layer_columns(export.layers, free, sample, export.notes)
    in_misc = [layer for layer in export.layers if layer not in in_columns.values()]
    needed = [*in_columns, *(["MISC"] if in_misc else [])]
    columns = (*declared, *(name for name in needed if name not in declared))
    document, count, missing_end = None, 0, ""
    for item in items:
        if isinstance(item, Document):
            document = item
            continue
        count += 1
        block = ConlluBlock.of(item) or _new_block(item, count)
        _use_columns(block, columns, count == 1, export.notes)
        if document is not None:
            marks = _document_flags(document)
            if count == 1 and "bom" in marks:
                yield "\ufeff"
            if "newdoc" in marks:
                _open_document(block, document.name)
            elif count > 1:
                remark = "A file that had no # newdoc follows the document before it without one"
                export.notes.add(remark, quoted(document.name))
            document = None
        _fill(block, item, in_columns, in_misc, export.notes)
        yield missing_end + (text := block.text())
        # The last sentence of a file may have come without the blank line that ends it.
        missing_end = "" if text.endswith(("\n", "\r")) else block.newline
        if not any(map(is_blank, split_lines(block.closing))):
            missing_end += block.newline


def _document_flags(document: Document) -> list[str]:
    source = document.source
    return source.data.split() if source and source.format == CONLLU else ["newdoc"]


def _layer_columns(
    layers: Sequence[LayerSpec],
    free: Sequence[str],
    sample: Sequence[tuple[Sentence, ConlluBlock | None]],
    notes: Notes,
) -> dict[str, LayerSpec]:
    """The layers that have a column: by name, else by having come from it, else the first."""
    in_columns = {name: layer for layer in layers[::-1] if (name := layer.name.upper()) in free}
    rest = [layer for layer in layers if layer not in in_columns.values()]
    for name in free:
        shares = {layer: _share_from(layer, name, sample) for layer in rest}
        if name not in in_columns and shares and max(shares.values()) > 0.5:
            in_columns[name] = max(shares, key=shares.__getitem__)
            rest.remove(in_columns[name])
    imported = any(block for _, block in sample)
    rest = [x for x in rest if x.kind.per_token and (x == layers[0] or not imported)]
    rest = [x for x in rest if not any(f"{item_key(x)}=" in b.text() for _, b in sample if b)]
    if "UPOS" not in in_columns and rest:
        in_columns["UPOS"] = rest[0]
    for name, layer in in_columns.items():
        if layer.name.upper() != name:
            notes.add(f"The layer {quoted(layer.name)} was written in the column {name}")
    for name in free:
        cells = (word.cells.get(name, "_") for _, b in sample if b for word in b.words)
        if name not in in_columns and any(cell != "_" for cell in cells):
            notes.minor(
                f"The column {name} is as it was imported, since no layer was written to it"
            )
    return in_columns


def _share_from(
    layer: LayerSpec, column: str, sample: Sequence[tuple[Sentence, ConlluBlock | None]]
) -> float:
    same = [
        word.cells.get(column) == tag
        for sentence, block in sample
        if block
        for word, tag in zip(block.words, sentence.tags_on(layer.name), strict=True)
        if tag
    ]
    return sum(same) / len(same) if same else 0


def _new_block(sentence: Sentence, number: int) -> ConlluBlock:
    block = ConlluBlock.new(sentence)
    block.comments = [f"# sent_id = {number}\n", f"# text = {one_line(sentence.text)}\n"]
    return block


def _use_columns(block: ConlluBlock, columns: tuple[str, ...], first: bool, notes: Notes) -> None:
    """One file has one set of columns, and names them once."""
    if block.columns != columns or (not first and columns != COLUMNS):
        block.comments = [line for line in block.comments if not GLOBAL_COLUMNS.match(line)]
    if block.columns == columns:
        return
    for name in block.columns:
        if name not in columns:
            notes.add(f"The column {name} was left out, as the first sentence doesn't have it")
    if first:
        block.comments.insert(0, f"# global.columns = {' '.join(columns)}{block.newline}")
    if "ID" not in columns:
        block.rows = block.words
    for number, row in enumerate(block.rows, 1):
        cells = {"ID": str(number), **row.cells}
        row.cells = {name: cells.get(name, "_") for name in columns}
    block.columns = columns


def _open_document(block: ConlluBlock, name: str) -> None:
    if not any(map(NEWDOC.match, block.comments)):
        after = bool(block.comments and GLOBAL_COLUMNS.match(block.comments[0]))
        block.comments.insert(after, f"# newdoc id = {one_line(name)}{block.newline}")


def _fill(
    block: ConlluBlock,
    sentence: Sentence,
    in_columns: dict[str, LayerSpec],
    in_misc: Sequence[LayerSpec],
    notes: Notes,
) -> None:
    words = block.words
    for word, token in zip(words, BREAKS.cells(sentence.tokens, notes), strict=True):
        word.cells["FORM"] = token
    for name, layer in in_columns.items():
        gold = sentence.tags_on(layer.name)
        if not layer.kind.per_token:
            # A file that has * for unknown, or a stray I-, keeps them until the spans change.
            cells = [word.cells.get(name, "_") for word in words]
            if (
                layer.kind.well_formed([cell if is_span_tag(cell) else None for cell in cells])
                == gold
            ):
                continue
        tags = BREAKS.tags(gold, notes)
        for word, tag in zip(words, tags, strict=True):
            if (word.cells.get(name, "").strip(" ") or "_") != tag:
                word.cells[name] = tag
    layers = [(item_key(layer), sentence.tags_on(layer.name)) for layer in in_misc]
    for index, word in enumerate(words):
        misc = word.cells.get("MISC", "")
        if layers or "Tag:" in misc or "Span:" in misc:
            new = [
                f"{key}={item_value(value)}" for key, values in layers if (value := values[index])
            ]
            old = misc_items(misc)
            items = [item for item in old if item in new or not LAYER_ITEM.fullmatch(item)]
            items += [item for item in new if item not in old]
            if items != old:
                word.cells["MISC"] = "|".join(items) or "_"
