"""Tables with a sentence a row: its words and its tags are lists, or have spaces between them."""

import ast
import json
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.escaping import one_line
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.io.json_records import UNFIT
from workbench.formats.numbered_tags import name_of, names_needed
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, is_span_tag, layer_values, tag_in
from workbench.formats.source_data import SourceData
from workbench.formats.tables.column_names import default_name, is_usual_tag, role_named
from workbench.formats.tables.opening import RowSource
from workbench.formats.tables.packed_cells import Unpacking, unpackings
from workbench.formats.tables.rows import Dialect, TableRow, check_columns, guess_quoted
from workbench.formats.tables.span_rows import find_span_rows
from workbench.formats.value_columns import text_layer_named

_SAMPLE_ROWS = 200
_MOST_COLUMNS = 50
_MOST = 0.6  # of the rows have a tag for each word. The others are then reported as faults
_ITEM = re.compile(r"""[\s,]*+('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|[^\s,'"\[\]{}()]++)""")
_LIST_START = re.compile(r"""^\[['"]|^\S{1,9}\[(['"])\S+\1, \1""")
_UNKNOWN = ("None", "null", "nan", "-100", "-1")


@dataclass(frozen=True, slots=True)
class SentenceTable:
    """The layout of such a table. Columns are counted from 0."""

    options: ReadOptions
    start: int
    """The first line after the header."""
    names: list[str]
    token: int
    tags: list[int]
    """The main one first."""
    unpack: Unpacking = list


def sentence_row_separator(file: InputFile, options: ReadOptions) -> str | None:
    """Lists and sentences are full of commas and spaces, so each separator is tried in turn."""
    lines = [] if file.is_archive else split_lines(file.sample)[:_SAMPLE_ROWS]
    for separator in ("tab", "comma", "semicolon"):
        if options.separator in (None, separator):
            is_quoted = guess_quoted(lines, separator) if options.quoted is None else options.quoted
            dialect, sample = Dialect(separator, is_quoted), list[TableRow]()
            with suppress(WorkbenchError):  # If the fault is real, a reader will come to it.
                sample.extend(dialect.rows(lines, file))
            if find_span_rows(file, options, sample) or find_sentence_rows(file, options, sample):
                return separator
    return None


def find_sentence_rows(
    file: InputFile, options: ReadOptions, sample: Sequence[TableRow]
) -> SentenceTable | None:
    filled = [row for row in sample[:_SAMPLE_ROWS] if row[1] and row[2][:2] != "# "]
    sample = [row for row in filled if len(row[1]) > 1]
    if len(sample) * 2 < len(filled):  # The separator is only in a few of another table's tokens.
        return None
    ways: list[Unpacking] = [*unpackings([cells for _, cells, _ in sample]), list]
    for unpack in ways:
        if table := _layout(
            file, options, [(at, unpack(cells), text) for at, cells, text in sample]
        ):
            return replace(table, unpack=unpack)
    return None


def _layout(
    file: InputFile, options: ReadOptions, sample: Sequence[TableRow]
) -> SentenceTable | None:
    first = sample[0][1] if sample else []
    has_header = options.header
    if has_header is None:
        has_header = not _holds_data(first)
    body = [cells for _, cells, _ in sample[has_header:]]
    width = min(max(map(len, body), default=0), _MOST_COLUMNS)
    names = [*(first if has_header else ()), *[""] * width][:width]
    columns = [[cells[i] if i < len(cells) else "" for cells in body] for i in range(width)]
    several = [
        i
        for i in range(width)
        if sum(len(_tags_in(c)) > 1 or c[:1] == "[" for c in columns[i]) * 2 >= len(body)
    ]
    tagged = [
        i
        for i in several
        if _are_tags([t for c in columns[i] for t in _tags_in(c)], 1)
        or role_named(names[i]) == "tag"
        or text_layer_named(names[i])
    ]
    words = [i for i in several if i not in tagged or role_named(names[i]) == "token"]
    words.sort(key=lambda i: _listed(columns[i][0]) is None)
    for token in (
        [i for i in several if i + 1 == options.token_column] if options.token_column else words
    ):
        lengths = [len(_words_in(cell)) for cell in columns[token]]
        is_list = _listed(columns[token][0]) is not None
        tags = []
        for i in several:
            fits = sum(len(_tags_in(c)) == n for c, n in zip(columns[i], lengths, strict=True))
            listed = is_list and _listed(columns[i][0]) is not None
            alike = fits == len(body) > 1 and _repeat_as_tags(columns[i], columns[token])
            if i != token and (i in tagged or listed or alike) and fits >= len(body) * _MOST:
                tags.append(i)
        # A table of tokens may have a column of short lists, such as their roles.
        untagged = is_list and len(several) == 1 and (width == 1 or sum(lengths) > len(lengths))
        if (tags and sum(lengths) > len(lengths)) or untagged:
            check_columns(file, width, None, options.tag_column)
            wanted = (options.layer or MAIN_LAYER).casefold()
            tags = [i for i in reversed(tags) if not text_layer_named(names[i])] + [
                i for i in tags if text_layer_named(names[i])
            ]
            tags.sort(key=lambda i: (i + 1 != options.tag_column, names[i].casefold() != wanted))
            if options.tag_column and tags[:1] != [options.tag_column - 1]:
                raise file.error(0, f"a tag for each word in column {options.tag_column}", "others")
            start = sample[has_header][0]
            return SentenceTable(replace(options, header=has_header), start, names, token, tags)
    return None


def _holds_data(row: Sequence[str]) -> bool:
    """Whether the first row is a sentence and its tags, and so no header."""
    if any(map(_listed, row)):
        return True
    cells = [cell for cell in row if not role_named(cell)]
    long = [count for cell in cells if (count := len(_words_in(cell))) > 2]
    return len(set(long)) < len(long) or any(
        _are_tags(_tags_in(cell), 2) or is_usual_tag(cell) or cell == OUTSIDE for cell in cells
    )


def _are_tags(items: Sequence[str], fewest: int) -> bool:
    """Whether they are span tags, numbers or mostly in capitals, as the words of a text aren't."""
    lettered = [item for item in items if any(map(str.isalnum, item))]
    like_tags = sum(
        item.isupper() or item.isdecimal() or is_span_tag(item) or is_usual_tag(item.upper())
        for item in lettered
    )
    return len(lettered) >= fewest and like_tags >= len(lettered) * 0.9


def _repeat_as_tags(cells: Sequence[str], sentences: Sequence[str]) -> bool:
    """Tags in lower case are known by coming again far more often than their words do."""
    tags, words = (" ".join(column).split() for column in (cells, sentences))
    return len(tags) >= 3 * len(cells) and len(set(tags)) * 3 <= len(set(words)) * 2


def _listed(cell: str) -> list[str] | None:
    """The items of a list as Python, JSON or NumPy writes it. NumPy leaves out the commas."""
    if not (cell[:1] + cell[-1:] == "[]" or (cell[:2] in ("('", '("') and cell[-1] == ")")):
        return None
    items, position, inside = [], 0, cell[1:-1].rstrip(" ,\r\n")
    while position < len(inside):
        if not (item := _ITEM.match(inside, position)) or (text := _text_of(item[1])) is None:
            return None
        items.append(text)
        position = item.end()
    return items


def _text_of(item: str) -> str | None:
    if item[0] not in "'\"":
        return (
            "" if item in _UNKNOWN else item if item.isdecimal() or _are_tags([item], 1) else None
        )
    if "\\" not in item:
        return item[1:-1]
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return None if UNFIT.search(text := str(parse(item))) else text
    return None


def _words_in(cell: str) -> list[str]:
    listed = _listed(cell)
    return [word for word in re.split("[ \t\r\n]+", cell) if word] if listed is None else listed


def _tags_in(cell: str) -> list[str]:
    """Tags may also have commas between them."""
    tags = _words_in(cell)
    if cell[:1] != "[" and "," in cell and all(map(is_span_tag, parts := re.split(", *", cell))):
        return parts
    return tags


def read_sentence_rows(file: InputFile, table: SentenceTable, rows: RowSource) -> OpenedFile:
    options = table.options

    def unpacked(peek: bool) -> Iterator[TableRow]:
        return ((line, cells and table.unpack(cells), text) for line, cells, text in rows(peek))

    sample = [row for row in islice(unpacked(True), _SAMPLE_ROWS) if row[0] >= table.start]
    layers: dict[int, FileLayer] = {}
    for column in () if options.untagged else table.tags:
        name = table.names[column] or default_name(column)
        cells = [_tags_in(cells[column]) for _, cells, _ in sample if column < len(cells)]
        if all(tag.isdecimal() or not tag for tags in cells for tag in tags):
            if layers:
                file.notes.add(f"{quoted(name)} has numbers for tags, and wasn't made a layer")
                continue
            if options.tag_names is None:
                raise names_needed(file, table.start, name)
            cells = [[name] for name in options.tag_names]
        if layers or text_layer_named(name):
            name = unused_name(name, [layer.name for layer in layers.values()])
        else:
            name = MAIN_LAYER
        tags = [list(map(tag_in, tags)) for tags in cells]
        layers[column] = FileLayer.guessed(name, tags, file, None if layers else options.scheme)
    main = table.tags[0] + 1 if table.tags else None
    options = replace(options, token_column=table.token + 1, tag_column=main, sentence_column=0)
    specs = tuple(layer.spec for layer in layers.values())
    return OpenedFile(options, specs, _items(file, table, unpacked(False), layers))


def _items(
    file: InputFile, table: SentenceTable, rows: Iterator[TableRow], layers: dict[int, FileLayer]
) -> Iterator[tuple[int, Item]]:
    """The other cells of a row are kept as comments."""
    names = table.options.tag_names
    for line, cells, text in rows:
        if line < table.start or not cells:
            if line < table.start and len(cells) == 1:
                file.notes.add("A title was left out", f"{quoted(text.strip())} on line {line}")
            continue
        cells = cells + [""] * (len(table.names) - len(cells))
        words = cells[table.token]
        if _LIST_START.search(words) and _listed(words) is None:
            raise file.error(line, "a list of words", quoted(words), "It may have been cut short.")
        if not (tokens := _words_in(words)):
            file.notes.on_line(line, "A row with no words was left out")
            continue
        file.check_tokens(lines := [line] * len(tokens), tokens)
        columns = {i: _tags_in(cells[i]) or [""] * len(tokens) for i in layers}
        for i, tags in columns.items():
            if len(tags) != len(tokens):
                expected = f"{counted(len(tokens), 'tag')} in column {i + 1}, one for each word"
                raise file.error(line, expected, str(len(tags)))
            if names and i == table.tags[0]:
                columns[i] = [_named(tag, names, line, file) for tag in tags]
        comments = [
            one_line(f"# {(i < len(table.names) and table.names[i]) or default_name(i)} = {cell}")
            for i, cell in enumerate(cells)
            if cell and i != table.token and i not in table.tags
        ]
        gold = layer_values(layers, columns, tokens, lines, file)
        yield line, Sentence(tuple(tokens), gold, None, SourceData(comments).source("columns"))


def _named(tag: str, names: Sequence[str], line: int, file: InputFile) -> str:
    if not tag.isdecimal():
        return tag
    return name_of(int(tag[:20]), names, line, file)
