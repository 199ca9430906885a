"""Reading a table with one token a row: CoNLL, TSV, CSV or a workbook."""

import json
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from workbench.corpus.kinds import FEATURES, TEXT
from workbench.corpus.sentences import Document, Sentence, Source
from workbench.corpus.spans import outermost
from workbench.formats.conllu.reader import read_table
from workbench.formats.conllu.spreadsheet import holds_conllu, was_saved_as_table
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.nesting import by_level, nested
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, layer_values, shows_scheme
from workbench.formats.source_data import Multiword, SourceData
from workbench.formats.tables.alignment import is_aligned_by_tabs, without_padding
from workbench.formats.tables.column_contents import NO_SPACE
from workbench.formats.tables.column_names import default_name
from workbench.formats.tables.grouping import RowGrouper, TableSentence
from workbench.formats.tables.layout import guess_layout
from workbench.formats.tables.levels import level_name
from workbench.formats.tables.markers import find_markers
from workbench.formats.tables.notations import fixed_columns, read_notation
from workbench.formats.tables.opening import SAMPLE_ROWS, RowSource, open_table
from workbench.formats.tables.rows import TableRow
from workbench.formats.tables.sentence_rows import (
    find_sentence_rows,
    read_sentence_rows,
    sentence_row_separator,
)
from workbench.formats.tables.span_rows import find_span_rows, read_span_rows
from workbench.formats.value_columns import FEATS

FORMAT = "columns"


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    if opened := read_notation(file, options):
        return opened
    separator = options.separator or sentence_row_separator(file, options)
    options, rows = open_table(file, replace(options, separator=separator))
    sample = list(islice(rows(True), SAMPLE_ROWS))
    by_text = find_span_rows(file, options, sample)
    by_sentence = find_sentence_rows(file, options, sample)
    # A row may have its spans both ways, and then its list of tokens says more than its text.
    has_both = by_text and by_sentence and {*by_sentence.tags} - {*by_text.tags, by_text.text}
    if by_text and not has_both:
        return read_span_rows(file, options, by_text, rows)
    if by_sentence:
        return read_sentence_rows(file, by_sentence, rows)
    if markers := find_markers(sample, options.separator == "space"):
        rows = partial(markers.applied, rows, file)
        sample = list(islice(rows(True), SAMPLE_ROWS))
    if options.separator == "tab" and is_aligned_by_tabs(sample):
        rows = partial(without_padding, rows, file)
        sample = list(islice(rows(True), SAMPLE_ROWS))
    if width := fixed_columns(sample):
        file.notes.add(
            f"The number of columns varies by sentence. Only the first {width} were read"
        )
        rows = partial(_cut, rows, width)
        sample = list(islice(rows(True), SAMPLE_ROWS))
    if options.token_column is None and holds_conllu(sample) and was_saved_as_table(file):
        return read_table(file, options, rows)
    layout = guess_layout(sample, options, file)
    if options.keep_source_tags:
        layout = replace(layout, tags=layout.tags[-1:], texts=layout.texts if layout.tags else {})
    table = RowGrouper(file, layout, options, sample)
    layers = {} if options.untagged else _layers(table, rows, options.scheme)
    # Inner columns are kept as they are unless their outer one is read as spans.
    spans = [i for i in layout.tags if options.untagged or layers[i].scheme != "none"]
    table.layout = replace(layout, inner={i: layout.inner[i] for i in spans if layout.inner[i]})
    several_spans = sum(layer.scheme != "none" for layer in layers.values()) > 1
    options = replace(
        options,
        nested=bool(options.nested) if several_spans and not table.layout.inner else options.nested,
        header=layout.header is not None,
        split_sentences=bool(options.split_sentences),
        token_column=layout.token + 1,
        tag_column=layout.tags[-1] + 1 if layout.tags else None,
        sentence_column=0 if layout.sentence is None else layout.sentence + 1,
        scheme=next((layer.scheme for layer in layers.values()), options.scheme),
    )
    specs = tuple(layer.spec for layer in layers.values())
    return OpenedFile(options, specs, _items(table, rows(False), layers, options.keep_source_tags))


def _cut(rows: RowSource, width: int, peek: bool) -> Iterator[TableRow]:
    return ((line, cells[:width], text) for line, cells, text in rows(peek))


def _layers(table: RowGrouper, rows: RowSource, scheme: str | None) -> dict[int, FileLayer]:
    """The main one first. The look goes on past the sample while a layer's kind is unclear."""
    layout = table.layout
    samples: dict[int, list[list[str | None]]] = {i: [] for i in layout.tags}
    unclear = set(samples)
    for group in table.groups(rows(True), peek=True) if samples else ():
        early = group.lines[0] <= SAMPLE_ROWS
        if not early and not unclear:
            break
        for column in list(samples if early else unclear):
            if (telling := shows_scheme(tags := group.tags(column))) or early:
                samples[column].append(tags)
            if telling:
                unclear.discard(column)
    layers: dict[int, FileLayer] = {}
    for column in (*layout.tags[-1:], *layout.tags[:-1]):
        name = (layout.header and layout.header[column]) or default_name(column)
        name = unused_name(name, [x.name for x in layers.values()]) if layers else MAIN_LAYER
        chosen = None if layers else scheme
        layer = FileLayer.guessed(name, samples[column], table.file, chosen)
        if column in layout.texts and layer.scheme == "none":
            layer = replace(layer, token_kind=TEXT)
        elif layer.token_kind is FEATURES and name == default_name(column):
            layer = replace(layer, name=unused_name(FEATS.name, [x.name for x in layers.values()]))
        layers[column] = layer
    for column, spec in layout.texts.items():
        name = unused_name(spec.name, [layer.name for layer in layers.values()])
        layers.setdefault(column, FileLayer(name, "none", TEXT))
    return layers


def _items(
    table: RowGrouper, rows: Iterator[TableRow], layers: dict[int, FileLayer], to_give_back: bool
) -> Iterator[tuple[int, Item]]:
    """A document's source lists the columns as `[role, name]`, in the file's order."""
    file, layout = table.file, table.layout
    roles: dict[int | None, str]
    roles = {layout.index: "index", layout.document: "document", layout.sentence: "sentence"}
    roles.update(
        {i: "token" if i == layout.token else "tags" for i in (*layout.tags, layout.token)}
    )
    outer_of = {i: outer for outer, inner in layout.inner.items() for i in inner}
    roles.update(dict.fromkeys(outer_of, "inner"))
    names: list[str] = []
    for i in range(layout.width):
        names.append(unused_name((layout.header and layout.header[i]) or default_name(i), names))
    others = [i for i in range(layout.width) if i not in roles]
    others += [layout.index] if to_give_back and layout.index is not None else []
    columns = [[roles.get(i, "kept"), name] for i, name in enumerate(names)]
    about: dict[str, object] = {"columns": columns, "header": bool(layout.header)}
    if layout.main_stays and layout.tags[-1] != max(layout.tags):
        about["main"] = layout.tags[-1]
    if outer_of:
        about["outer"] = outer_of
    if to_give_back:
        about["gaps"] = table.has_gaps
        about["bom"] = file.is_archive or file.head.startswith(BOM_UTF8) or file.encoding != "utf-8"
    source = Source(FORMAT, json.dumps(about))
    yield 1, Document("", source)
    sentences = longest = 0
    for group in table.groups(rows):
        line = group.lines[0]
        if group.marker:
            marked = Source(FORMAT, json.dumps(about | {"marker": group.marker}))
            yield line, Document(group.document or "", marked)
        elif group.document is not None:
            yield line, Document(group.document, source)
        tokens = tuple([row[layout.token] for row in group.rows])
        file.check_tokens(group.lines, tokens)
        _check_cells(file, group, {layout.token, *layout.tags} & {layout.token, *layers})
        tags = layer_values(
            layers, {i: [row[i] for row in group.rows] for i in layers}, tokens, group.lines, file
        )
        for i in layout.blank:
            if any(group.tags(i)):
                remark = f"Column {i + 1} is mostly empty and wasn't read as tags, but has values"
                file.notes.add(remark, f"in the sentence on line {line}")
        cells = {names[i]: [row[i] for row in group.rows] for i in others}
        for outer, inner in layout.inner.items() if layers else ():
            layer = layers[outer]
            levels = [
                tags[layer.name],
                *(layer.read(group.tags(i), group.lines, file) for i in inner),
            ]
            tags[layer.name] = nested(levels, line, file)
            # A span may be said twice, or stand on another level than it would be written on.
            if outer == layout.tags[-1] and by_level(tags[layer.name], len(levels)) != levels:
                for level, found in enumerate(map(outermost, levels)):
                    cells[level_name(MAIN_LAYER, level)] = [tag or "_" for tag in found]
        kept = SourceData(
            before=group.comments,
            columns=cells,
            fields={"id": group.id} if group.id else {},
            multiwords=[
                Multiword(at, at + count, form)
                for at, count, form in group.ranges
                if 1 < count <= len(tokens) - at
            ],
        )
        yield line, Sentence(tokens, tags, _spaces(group, layout.flags), kept.source(FORMAT))
        sentences, longest = sentences + 1, max(longest, len(tokens))
    if sentences > 5 and longest == 1:
        file.notes.add("Every sentence has one token. There may be an empty row after each")
    elif sentences == 1 and longest > 200:
        file.notes.add(
            f"All {longest:,} tokens are one sentence. Sentence breaks may be missing: "
            "import it again with the option to split sentences"
        )


def _spaces(group: TableSentence, flags: int | None) -> tuple[str, ...] | None:
    if flags is None:
        return None
    spaces = tuple([" " * NO_SPACE.isdisjoint(row[flags].split("|")) for row in group.rows])
    return spaces if "" in spaces else None


def _check_cells(file: InputFile, group: TableSentence, columns: Iterable[int]) -> None:
    """Two stray quotation marks would otherwise swallow the rows between them."""
    for column in columns:
        text = "".join([row[column] for row in group.rows])
        if "\n" in text or "\r" in text:
            for line, row in zip(group.lines, group.rows, strict=True):
                if len(split_lines(row[column])) > 1:
                    remedy = 'If " is a token here, turn quoting off.'
                    raise file.error(line, "a token or tag on one line", "several lines", remedy)
