"""Finding the title and the header that may stand above a table's rows."""

import re
from collections import Counter
from collections.abc import Sequence

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import ReadOptions
from workbench.formats.schemes import is_span_tag
from workbench.formats.tables.column_contents import FILLERS, counts_up
from workbench.formats.tables.column_names import is_usual_tag, role_named
from workbench.formats.tables.rows import (
    DECLARED_SEPARATOR,
    DOCUMENT_START,
    MOST_TITLE_ROWS,
    TableRow,
)
from workbench.formats.value_columns import text_layer_named

_RULE = re.compile(r":?[-=]{3,}:?|")


def table_width(rows: Sequence[list[str]], spaced: bool) -> int:
    """The longest row's length, unless it is so rare that it is more likely a mistake."""
    lengths = Counter(map(len, rows))
    several = [length for length in lengths if length > 1]
    usual = max(several, key=lambda length: (lengths[length], -length), default=1)
    if spaced:
        return usual
    return max([usual, *(n for n in several if lengths[n] >= max(3, len(rows) // 200))])


def find_header(
    rows: Sequence[TableRow], options: ReadOptions, file: InputFile
) -> tuple[list[str] | None, int]:
    """The header if there is one, and the line from which the rows are data."""
    filled = [row for row in rows if row[1]]
    spaced = options.separator == "space"
    width = table_width([cells for _, cells, _ in filled], spaced)
    first, most = 0, min(MOST_TITLE_ROWS, len(filled) - 1)
    while first < most and _is_title(filled, first, width, spaced):
        first += 1
    named = [i for i, row in enumerate(filled[: first + 4]) if _names_columns(row[1], width)]
    if named and options.header is not False:
        above = [cells for _, cells, _ in filled[first : named[0]]]
        tags = {cells[-1] for _, cells, _ in filled[named[0] :]}
        if not any(cells[-1] in tags or cells[-1].isupper() for cells in above):
            first = named[0]
    for line, _, text in filled[:first]:
        if not DECLARED_SEPARATOR.fullmatch(text):
            file.notes.add("A title was left out", f"{quoted(text.strip())} on line {line}")
    if not filled:
        return None, 1
    line, cells, text = filled[first]
    below = [cells for _, cells, _ in filled[first + 1 :]]
    is_header = first in named if options.header is None else options.header
    if options.header is None and not is_header and (is_header := _stands_out(cells, below)):
        remark = "The first row is unlike the others, and was read as a title or a header"
        if "token" not in map(role_named, cells) or len(cells) < 3:
            file.notes.add(remark, f"{quoted(' '.join(cells))} on line {line}")
    if is_header:
        if below and sum(map(bool, below[0])) > 1 and all(map(_RULE.fullmatch, below[0])):
            line = filled[first + 1][0]  # It underlines the header, as in Markdown.
        # R leaves out the name of the column that numbers the rows.
        numbered = len(cells) == width - 1 and counts_up([row[0] for row in below])
        return [""] * numbered + cells, line + 1
    return None, filled[first - 1][0] + 1 if first else 1


def _is_title(rows: Sequence[TableRow], at: int, width: int, spaced: bool) -> bool:
    line, cells, text = rows[at]
    if DOCUMENT_START.fullmatch(cells[0]) or _names_columns(cells, width):
        return False
    if DECLARED_SEPARATOR.fullmatch(text):
        return True
    below = [cells for _, cells, _ in rows[at + 1 :]]
    tags = {row[-1] for row in below if len(row) == width}
    if spaced and len(cells) > 1:
        return (
            len(cells) != width and cells[-1] not in tags and not any(map(is_span_tag, cells[1:]))
        )
    if len(cells) > 1 or (width > 1 and cells[0].rpartition(" ")[2] in tags):
        return False
    set_apart = rows[at + 1][0] > line + 1 and width > 1
    full = all(len(row) > 1 or " " in row[0] for row in below)
    # If the lone cell were an untagged first token, a word in lower case would likely follow.
    before_start = len(below) >= 3 and not below[0][0][:1].islower() and cells[0][:1].isalnum()
    file_name = len(below) >= 3 and "_" in cells[0][3:-1] and cells[0][0].isalpha()
    stands_alone = set_apart or " " in cells[0] or before_start or file_name
    return (full and stands_alone and width > 1) or cells[0].count(" ") > 2


def _names_columns(cells: Sequence[str], width: int) -> bool:
    roles = ["other" if text_layer_named(cell) else role_named(cell) for cell in cells if cell]
    if width == 1 and len(cells) == 1:
        return cells[0].casefold() in ("token", "tokens")
    # A row such as "word NN word" has the name of one column twice.
    known = set(filter(None, roles))
    telling = len(known) > 1 and ("token" in known or {"sentence", "tag"} <= known)
    # As in "word N" or "form I", a short tag in capitals can spell the name of a column.
    has_tag = any(len(cell) == 1 and cell.isupper() for cell in cells[1:])
    return telling and len(set(cells) - {""}) == len(roles) and not has_tag


def _is_column_name(cell: str, column: set[str], rows: int) -> bool:
    """Whether it is a name above tags that are numbers, or are in lower case."""
    if not column or rows <= len(column) or len(cell) < 3 or cell in column:
        return False
    in_lower_case = cell.istitle() and "".join(column).islower()
    return in_lower_case or all(map(str.isdigit, column)) or role_named(cell) == "tag"


def _stands_out(cells: Sequence[str], below: Sequence[list[str]]) -> bool:
    """Whether a row has a plain word above a column of tags in capitals, or of numbers."""
    if not below or len(cells) < 2 or DOCUMENT_START.fullmatch(cells[0]):
        return False
    # Two rows are too few to go by, unless their tags are well known.
    if len(below) < 3 and not any(is_usual_tag(row[-1]) for row in below):
        return False
    odd = False
    for index, cell in enumerate(cells):
        column = {row[index] for row in below if index < len(row)} - FILLERS
        lettered = {value for value in column if any(map(str.isalpha, value))}
        is_tags = bool(lettered) and all(v.isupper() or is_span_tag(v) for v in lettered)
        if index and is_tags and (cell in column or cell in FILLERS):
            return False
        if any(map(str.isalpha, cell)) and not is_span_tag(cell):
            spans = index > 0 and len(column) > 1 and all(map(is_span_tag, column))
            numbers = not index and len(column) > 2 and all(map(str.isdigit, column))
            odd |= (index > 0 and is_tags and not cell.isupper()) or spans or numbers
            odd |= index > 0 and _is_column_name(cell, column, len(below))
            if index and role_named(cells[0]) == "token" and cell not in column:
                odd |= not cell.isupper() and len(below) >= 3 * len(column)
    return odd
