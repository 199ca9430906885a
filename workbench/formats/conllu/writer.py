"""Writing CoNLL-U. A sentence that came from it is written as it came, but for what was edited."""

from collections import deque
from collections.abc import Iterator, Sequence

from workbench.corpus.kinds import FEATURES
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Tags
from workbench.corpus.spans import stacked
from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import (
    COLUMNS,
    GLOBAL_COLUMNS,
    NEWDOC,
    ConlluBlock,
    ConlluRow,
    document_flags,
    is_blank,
    misc_items,
)
from workbench.formats.conllu.fields import LAYER_ITEM, WordField
from workbench.formats.conllu.placement import place_layers, read_fields
from workbench.formats.contents import Export, Item
from workbench.formats.escaping import BREAKS, one_line
from workbench.formats.io.input_file import split_lines
from workbench.formats.multiwords import written_text
from workbench.formats.nesting import cell_levels, in_one_cell, without_inner
from workbench.formats.notes import Notes
from workbench.formats.schemes import in_scheme, is_span_tag, tag_in
from workbench.formats.value_columns import note_unknown_features, updated_cells

LOOK_AHEAD = 200
"""The items from which it is seen where the layers came from."""

_NEAR_SENTENCES = 100  # The parts of a split sentence stand together.
_IN_IOB2 = str.maketrans("SUELM", "BBIII")


def write(export: Export) -> Iterator[str]:
    notes, chosen = export.notes, export.options.columns
    named = all(layer.name in ("upos", "xpos") for layer in export.layers)
    first, items = export.look_ahead(2 if named else LOOK_AHEAD)
    fields = place_layers(export.layers, first, chosen)
    _note_placement(fields, first, dict(chosen), notes)
    opening = next((ConlluBlock.of(item) for item in first if isinstance(item, Sentence)), None)
    needed = dict.fromkeys("MISC" if at.in_misc else at.key for at in fields.values())
    columns = opening.named_columns if opening else COLUMNS
    columns += tuple(
        name for name in needed if name not in (opening.columns if opening else COLUMNS)
    )
    document, count, missing_end = None, 0, ""
    were_read = {"UPOS", "XPOS"}
    recent_ids: deque[str] = deque(maxlen=_NEAR_SENTENCES)
    for item in items:
        if isinstance(item, Document):
            document = item
            were_read = {"UPOS", "XPOS", *(at.key for at in read_fields(item))}
            continue
        count += 1
        block = ConlluBlock.of(item) or _new_block(item, count)
        _use_columns(block, columns, count == 1, notes)
        _keep_ids_apart(block, recent_ids)
        if document is not None:
            flags = document_flags(document)
            if count == 1 and "bom" in flags:
                yield "\ufeff"
            if "newdoc" in flags:
                _open_document(block, document.name)
            elif count > 1:
                remark = "A file that had no # newdoc follows the document before it without one"
                notes.add(remark, quoted(document.name))
            document = None
        _fill(block, item, fields, were_read, notes)
        yield missing_end + (text := block.text())
        # The last sentence of a file may have come without the blank line that ends it.
        missing_end = "" if text.endswith(("\n", "\r")) else block.newline
        if not any(map(is_blank, split_lines(block.closing))):
            missing_end += block.newline


def _note_placement(
    fields: dict[LayerSpec, WordField], first: Sequence[Item], chosen: dict[str, str], notes: Notes
) -> None:
    for layer, at in fields.items():
        if not at.in_misc and layer.name.upper() != at.key.upper() and layer.name not in chosen:
            notes.add(f"The layer {quoted(layer.name)} was written in the column {at.key}")
    read = [at for item in first if isinstance(item, Document) for at in read_fields(item)]
    blocks = [ConlluBlock.of(item) for item in first if isinstance(item, Sentence)]
    words = [word for block in blocks if block for word in block.words]
    for at in dict.fromkeys([WordField("UPOS"), WordField("XPOS"), *read]):
        if at not in fields.values() and set(at.cells(words)) - {"", "_"}:
            what = f"{at.key}= in MISC" if at.in_misc else f"The column {at.key}"
            notes.minor(f"{what} is as it was imported, since no layer was written to it")


def _keep_ids_apart(block: ConlluBlock, recent: deque[str]) -> None:
    """Two splits of sentence `a`, each before its fourth token, both make one called `a-4`."""
    if (name := block.comment("sent_id")) is None:
        return
    stem, _, place = name.rpartition("-")
    if place.isdigit() and name in recent and stem in recent:
        while name in recent:
            name += "b"
        block.set_comment("sent_id", name)
    recent.append(name)


def _new_block(sentence: Sentence, number: int) -> ConlluBlock:
    block = ConlluBlock.new(sentence)
    block.comments = [f"# sent_id = {number}\n", f"# text = {one_line(written_text(sentence))}\n"]
    return block


def _use_columns(block: ConlluBlock, columns: tuple[str, ...], first: bool, notes: Notes) -> None:
    """One file has one set of columns, and names them once."""
    if block.named_columns != columns or (not first and columns != COLUMNS):
        block.comments = [line for line in block.comments if not GLOBAL_COLUMNS.match(line)]
    if block.named_columns == columns:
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
    fields: dict[LayerSpec, WordField],
    were_read: set[str],
    notes: Notes,
) -> None:
    """Of a field that wasn't read as a layer, the file's own value stays where ours is unknown."""
    words = block.words
    for word, token in zip(words, BREAKS.cells(sentence.tokens, notes), strict=True):
        word.cells["FORM"] = token
    _drop_own_items(words, {at.key for at in fields.values()})
    has_tree = words[0].cells.get("HEAD", "_") != "_"
    for layer, at in sorted(fields.items(), key=lambda pair: pair[0].kind is FEATURES):
        values, cells = sentence.tags_on(layer.name), at.cells(words)
        if has_tree and at.key == "UPOS" and None in values and any(values):
            notes.minor("Some words of a tree have no UPOS. A valid treebank needs them tagged")
        new: Sequence[str]
        if at.is_own:
            new = [value or "" for value in values]
            new = new if layer.kind.per_token else list(map(in_one_cell, new))
        elif not layer.kind.values_are_tags:
            new = updated_cells(layer, cells, values, sentence.tokens, clear=at.key in were_read)
            new = BREAKS.cells(new, notes)
            if layer.kind is FEATURES:
                note_unknown_features(values, new, WordField("UPOS").cells(words), notes)
        elif layer.kind.per_token or _spans_in(cells, layer) != values:
            if not layer.kind.per_token:
                reason = f"{at.key} holds only the outermost, unlike MISC"
                values = without_inner(values, layer.name, reason, notes)
            new = BREAKS.tags(in_scheme(values, layer, at.scheme), notes)
            if at.key not in were_read:
                new = [
                    tag if value else cell
                    for tag, value, cell in zip(new, values, cells, strict=True)
                ]
            cells = [cell or "_" for cell in cells]
        else:
            continue  # A file that has * for unknown, or a stray I-, keeps them until spans change.
        for word, old, cell in zip(words, cells, new, strict=True):
            if old != cell:
                at.put(word, cell if at.is_own and cell else tag_in(cell))


def _spans_in(cells: Sequence[str], layer: LayerSpec) -> Tags:
    levels = [
        [tag[0].translate(_IN_IOB2) + tag[1:] if tag and is_span_tag(tag) else None for tag in tags]
        for tags in cell_levels(cells)
    ]
    return layer.kind.well_formed(stacked(levels) if levels[1:] else levels[0])


def _drop_own_items(words: Sequence[ConlluRow], written: set[str]) -> None:
    """Those of layers that aren't exported, and may have been deleted."""
    for word in words:
        if ":" in (misc := word.cells.get("MISC", "")):
            old = misc_items(misc)
            items = [
                x for x in old if x.partition("=")[0] in written or not LAYER_ITEM.fullmatch(x)
            ]
            if items != old:
                word.cells["MISC"] = "|".join(items) or "_"
