"""Working out from a table's first rows where it starts and what each column holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from workbench.corpus.wording import counted
from workbench.formats.column_names import role_named
from workbench.formats.input_file import InputFile
from workbench.formats.options import ReadOptions
from workbench.formats.table_columns import (
    FILLERS,
    counts_up,
    restarts,
    sentence_column,
    tag_columns,
    token_column,
)
from workbench.formats.table_header import find_header, table_width
from workbench.formats.table_rows import COMMENT, DOCUMENT_START, Row

UNKNOWN = ("", "_")
MOST_COLUMNS = 1000


@dataclass(frozen=True, slots=True)
class Layout:
    """Columns are counted from 0."""

    start: int
    """The first line after the title and the header."""
    header: tuple[str, ...] | None
    width: int
    token: int
    tags: tuple[int, ...]
    """The main one last."""
    sentence: int | None
    document: int | None
    index: int | None
    """The column that numbers the tokens of each sentence."""
    ragged: bool
    """Whether rows often stop short."""


def is_comment(cells: Sequence[str], text: str) -> bool:
    """Whether a row is a comment, whatever the table's layout."""
    if not cells or not cells[0].startswith("#"):
        return False
    return bool(COMMENT.match(text)) or (len(cells) == 1 and " " in cells[0])


def guess_layout(rows: Sequence[Row], options: ReadOptions, file: InputFile) -> Layout:
    spaced = options.separator == "space"
    rows = [row for row in rows if not is_comment(*row[1:])]
    header, start = find_header(rows, options, file)
    body = [
        cells if cells and not DOCUMENT_START.fullmatch(cells[0]) else []
        for line, cells, _ in rows
        if line >= start and cells != header and not (spaced and cells[:1] == ["#"])
    ]
    filled = [cells for cells in body if cells]
    width = max(table_width(filled, spaced), len(header or ()))
    if width > MOST_COLUMNS:
        raise file.error(start, f"at most {MOST_COLUMNS:,} columns", f"{width:,}")
    names = [*(header or ()), *[""] * width][:width]
    roles = [role_named(name) for name in names]
    columns = [[cells[i] if i < len(cells) else "" for cells in filled] for i in range(width)]
    chosen = (options.token_column, options.tag_column, options.sentence_column)
    for what, number in zip(("tokens", "tags", "sentence ids"), chosen, strict=True):
        if number and number > width and filled:
            raise file.error(0, f"{what} in column {number}", f"only {counted(width, 'column')}")
    token, main, sentence = (number - 1 if number else None for number in chosen)
    if token is not None and token == main:
        raise file.error(0, "tokens and tags in different columns", f"column {token + 1} for both")
    if main is None and options.layer:
        wanted = options.layer.casefold()
        main = next((i for i in range(width) if names[i].casefold() == wanted and i != token), None)
    free = [i for i in range(width) if i not in (token, main, sentence)]
    if token is None:
        token = token_column(columns, roles, free or [0])
    free = [i for i in free if i != token]
    counters = [i for i in free if roles[i] in (None, "index") and counts_up(columns[i])]
    index = next((i for i in counters if (i < token or roles[i]) and restarts(columns[i])), None)
    document = next((i for i in free if roles[i] == "document"), None)
    free = [i for i in free if i != document and not (i in counters and (i < token or roles[i]))]
    if options.sentence_column is None:
        blocks = sum(any_cells for any_cells, _ in groupby(body, key=bool))
        sentence = sentence_column(columns, roles, free, token, blocks)
    tags = tag_columns(columns, roles, [i for i in free if i != sentence], token, names)
    if main is not None:
        tags = [*(i for i in tags if any(c not in FILLERS for c in columns[i])), main]
    ragged = sum(len(cells) < width for cells in filled) * 10 > max(len(filled), 20)
    named = tuple(names) if header else None
    return Layout(start, named, width, token, tuple(tags), sentence, document, index, ragged)
