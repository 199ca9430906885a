"""Tables with a text a row, and its spans by their offsets: in one cell, or a row for each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from workbench.corpus.wording import quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.io.input_file import MAX_WHOLE_BYTES, InputFile
from workbench.formats.io.json_records import Record, described
from workbench.formats.io.literals import value_of
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.json_spans import parse
from workbench.formats.standoff.passages import Passage
from workbench.formats.standoff.records import read_with_offsets
from workbench.formats.tables.column_contents import are_known_tags, whole_number
from workbench.formats.tables.column_names import default_name, role_named
from workbench.formats.tables.opening import RowSource
from workbench.formats.tables.rows import TableRow, check_columns

_Row = tuple[int, list[str]]
"""Its line and its cells."""

_MOST_COLUMNS = 50
_SPANS = re.compile(
    r"""(?:\{["']entities["']: ?)?\[\s*(?:[(\[]\d+, ?\d+, ?["']"""
    r"""|\{[^{}]{0,500}?["'](?:start\w*|begin)["']: ?\d)"""
)
_TEXT_NAME = re.compile(r"(?i)(?<!con)text|sentence|content|utterance")
_EDGES = (r"(?i)(?:\w+[_ ])?(?:start|begin)(?:[_ ]?\w+)?", r"(?i)(?:\w+[_ ])?end(?:[_ ]\w+)?")


@dataclass(frozen=True, slots=True)
class SpanRows:
    """The layout of such a table. Columns are counted from 0."""

    start: int
    """The first line after the header."""
    names: list[str]
    text: int
    tags: list[int]
    """Those with lists of spans, or the one with the tag of a row's span."""
    edges: list[int]
    """Where a row is one span, the columns of its start and its end."""


def find_span_rows(
    file: InputFile, options: ReadOptions, sample: Sequence[TableRow]
) -> SpanRows | None:
    rows = [row for row in sample if len(row[1]) > 1]
    if not rows or not (_may_have_edges(rows[0][1]) or any("[" in "".join(row[1]) for row in rows)):
        return None
    has_header = options.header
    if has_header is None:
        has_header = not any(_SPANS.match(cell) or cell == "[]" for cell in rows[0][1])
    body = [cells for _, cells, _ in rows[has_header:]]
    width = min(max(len(cells) for _, cells, _ in rows), _MOST_COLUMNS)
    names = [*(rows[0][1] if has_header else ()), *[""] * width][:width]
    columns = [[cells[i] if i < len(cells) else "" for cells in body] for i in range(width)]
    tags = [i for i in range(width) if any(map(_SPANS.match, columns[i]))]
    edges = [] if tags else _edge_columns(names, columns)
    if edges:
        # A table of tokens may have their offsets and their sentence too.
        tags = [i for i in range(width) if role_named(names[i]) == "tag"][-1:]
        tags = [i for i in tags if not are_known_tags(columns[i])]
    others = [i for i in range(width) if i not in (*tags, *edges)]
    others = [i for i in others if not edges or _TEXT_NAME.search(names[i])]
    if not (tags and others):
        return None
    text = max(
        others,
        key=lambda i: (
            not all(cell.startswith(("['", '["')) for cell in columns[i]),
            "".join(columns[i]).count(" "),
            role_named(names[i]) in ("token", "sentence"),
            len("".join(columns[i])),
        ),
    )
    if options.token_column and not edges:
        check_columns(file, width, options.token_column)
        text = options.token_column - 1
    if edges and (options.token_column or not _lie_in(*(columns[i] for i in (text, *edges)))):
        return None
    tags = [i for i in tags if i + 1 == options.tag_column] or tags
    names = [name or default_name(i) for i, name in enumerate(names)]
    return SpanRows(rows[0][0] + has_header, names, text, tags, edges)


def _may_have_edges(header: Sequence[str]) -> bool:
    return any(re.fullmatch(_EDGES[0], name[:50]) for name in header)


def _edge_columns(names: Sequence[str], columns: Sequence[list[str]]) -> list[int]:
    numbers = [
        i for i, cells in enumerate(columns) if any(whole_number(x) is not None for x in cells)
    ]
    found = [[i for i in numbers if re.fullmatch(edge, names[i][:50])] for edge in _EDGES]
    return [each[0] for each in found] if all(found) else []


def _lie_in(texts: Sequence[str], starts: Sequence[str], ends: Sequence[str]) -> bool:
    """Whether the offsets are within their texts, and don't cover them as those of tokens do."""
    rows = [
        (text, start, end)
        for text, start, end in zip(
            texts, map(whole_number, starts), map(whole_number, ends), strict=True
        )
        if start is not None and end is not None
    ]
    covered = sum(end - start + 1 for _, start, end in set(rows))
    inside = sum(end <= len(text) + 1 for text, _, end in rows)
    whole = sum(map(len, {text for text, _, _ in rows}))
    return inside * 10 > len(rows) * 9 and covered * 10 < whole * 9


def read_span_rows(
    file: InputFile, options: ReadOptions, table: SpanRows, rows: RowSource
) -> OpenedFile:
    """Each text is read as a record of JSON Lines would be."""
    names = table.names
    as_record = replace(options, text_key=names[table.text], tag_key=names[table.tags[-1]])

    def scan(peek: bool) -> Iterator[Passage]:
        body = (
            (line, cells + [""] * (len(names) - len(cells)))
            for line, cells, _ in rows(peek)
            if cells and line >= table.start
        )
        for group in _by_text(body, table.text, file) if table.edges else ([row] for row in body):
            record = _record(table, group, file)
            yield replace(parse(file, as_record, group[0][0], record), fields={})

    filled = replace(options, token_column=None if table.edges else table.text + 1)
    return read_with_offsets(file, filled, scan)


def _by_text(rows: Iterable[_Row], column: int, file: InputFile) -> Iterable[list[_Row]]:
    """A text's rows may lie apart, as in a sheet that was sorted by tag."""
    groups: dict[str, list[_Row]] = {}
    size = 0
    for line, cells in rows:
        if (size := size + sum(map(len, cells))) > MAX_WHOLE_BYTES:
            limit = f"at most {MAX_WHOLE_BYTES >> 20} MB in a table with a row for each span"
            raise file.error(line, limit, "more", "Split it into smaller files.")
        groups.setdefault(cells[column], []).append((line, cells))
    return groups.values()


def _record(table: SpanRows, rows: Sequence[_Row], file: InputFile) -> Record:
    line, first = rows[0]
    record: Record = {table.names[table.text]: first[table.text]}
    if table.edges:
        spans = []
        for line, cells in rows:
            start, end, tag = (cells[i] for i in (*table.edges, *table.tags))
            spans += [[whole_number(start), whole_number(end), tag]] if start or end else []
            if (start or end) and None in spans[-1]:
                raise file.error(line, "two whole numbers as offsets", quoted(f"{start} {end}"))
        return record | {table.names[table.tags[0]]: spans}
    for column in table.tags:
        if cell := first[column]:
            if cell[0] not in "[{":
                raise file.error(line, 'a list of spans such as [[0, 5, "PER"]]', quoted(cell))
            value = value_of(cell, line, file)
            listed = value.get("entities") if isinstance(value, dict) else value
            if not isinstance(listed, list) or any(isinstance(span, str) for span in listed):
                raise file.error(line, 'a list of spans such as [[0, 5, "PER"]]', described(value))
            record[table.names[column]] = [list(x) if type(x) is tuple else x for x in listed]
    return record
