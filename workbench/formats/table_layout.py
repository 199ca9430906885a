"""Working out from a table's first rows where it starts and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from workbench.corpus.wording import counted, quoted
from workbench.formats.column_names import role_named
from workbench.formats.input_file import InputFile
from workbench.formats.options import ReadOptions
from workbench.formats.schemes import guess_scheme, is_span_tag
from workbench.formats.table_rows import COMMENT, DOCUMENT_START, Row

UNKNOWN = ("", "_")
MOST_COLUMNS = 1000

_FILLERS = {"", "_", "-", "*", "--"}
_MOST_TITLE_ROWS = 10
_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_WHOLE_NUMBER = re.compile(r"([0-9]{1,9})(?:[.,]0+)?")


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
    header, start = _header(rows, options, file)
    body = [
        cells if cells and not DOCUMENT_START.fullmatch(cells[0]) else []
        for line, cells, _ in rows
        if line >= start and cells != header and not (spaced and cells[:1] == ["#"])
    ]
    filled = [cells for cells in body if cells]
    width = max(_width(filled, spaced), len(header or ()))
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
        token = _token_column(columns, roles, free or [0])
    free = [i for i in free if i != token]
    counters = [i for i in free if roles[i] in (None, "index") and _counts_up(columns[i])]
    index = next((i for i in counters if (i < token or roles[i]) and _restarts(columns[i])), None)
    document = next((i for i in free if roles[i] == "document"), None)
    free = [i for i in free if i != document and not (i in counters and (i < token or roles[i]))]
    if options.sentence_column is None:
        blocks = sum(any_cells for any_cells, _ in groupby(body, key=bool))
        sentence = _sentence_column(columns, roles, free, token, blocks)
    tags = _tag_columns(columns, roles, [i for i in free if i != sentence], token, names)
    if main is not None:
        tags = [*(i for i in tags if any(c not in _FILLERS for c in columns[i])), main]
    ragged = sum(len(cells) < width for cells in filled) * 10 > max(len(filled), 20)
    named = tuple(names) if header else None
    return Layout(start, named, width, token, tuple(tags), sentence, document, index, ragged)


def _width(rows: Sequence[list[str]], spaced: bool) -> int:
    """The longest row's length, unless it is so rare that it is more likely a mistake."""
    lengths = Counter(map(len, rows))
    several = [length for length in lengths if length > 1]
    usual = max(several, key=lambda length: (lengths[length], -length), default=1)
    if spaced:
        return usual
    return max([usual, *(n for n in several if lengths[n] >= max(3, len(rows) // 200))])


def _header(
    rows: Sequence[Row], options: ReadOptions, file: InputFile
) -> tuple[list[str] | None, int]:
    """The header if there is one, and the line from which the rows are data."""
    filled = [row for row in rows if row[1]]
    spaced = options.separator == "space"
    width = _width([cells for _, cells, _ in filled], spaced)
    first = 0
    while first < min(_MOST_TITLE_ROWS, len(filled) - 1) and _is_title(
        filled, first, width, spaced
    ):
        first += 1
    named = [i for i, row in enumerate(filled[: first + 4]) if _names_columns(row[1], width)]
    if named and options.header is not False:
        above = [cells for _, cells, _ in filled[first : named[0]]]
        tags = {cells[-1] for _, cells, _ in filled[named[0] :]}
        if not any(cells[-1] in tags or cells[-1].isupper() for cells in above):
            first = named[0]
    for line, _, text in filled[:first]:
        if not text.lstrip('"').startswith("sep="):
            file.notes.add("A title was left out", f"{quoted(text.strip())} on line {line}")
    if not filled:
        return None, 1
    line, cells, text = filled[first]
    below = [cells for _, cells, _ in filled[first + 1 :]]
    is_header = first in named if options.header is None else options.header
    if options.header is None and not is_header and (is_header := _stands_out(cells, below)):
        remark = "The first row is unlike the others, and was read as a title or a header"
        file.notes.add(remark, f"{quoted(' '.join(cells))} on line {line}")
    if is_header:
        # R leaves out the name of the column that numbers the rows.
        numbered = len(cells) == width - 1 and _counts_up([row[0] for row in below])
        return [""] * numbered + cells, line + 1
    return None, filled[first - 1][0] + 1 if first else 1


def _is_title(rows: Sequence[Row], at: int, width: int, spaced: bool) -> bool:
    line, cells, text = rows[at]
    if DOCUMENT_START.fullmatch(cells[0]) or _names_columns(cells, width):
        return False
    if text.lstrip('"').startswith("sep="):
        return True
    below = [cells for _, cells, _ in rows[at + 1 :]]
    tags = {row[-1] for row in below if len(row) == width}
    if spaced and len(cells) > 1:
        return len(cells) != width and cells[-1] not in tags
    if len(cells) > 1 or (width > 1 and cells[0].rpartition(" ")[2] in tags):
        return False
    set_apart = rows[at + 1][0] > line + 1 and width > 1
    full = all(len(row) > 1 or " " in row[0] for row in below)
    return (full and (set_apart or " " in cells[0]) and width > 1) or cells[0].count(" ") > 2


def _names_columns(cells: Sequence[str], width: int) -> bool:
    roles = [role_named(cell) for cell in cells if cell]
    if width == 1 and len(cells) == 1:
        return cells[0].casefold() in ("token", "tokens")
    # A row such as "word NN word" has the name of one column twice.
    known = set(filter(None, roles))
    return "token" in known and len(known) > 1 and len(set(cells) - {""}) == len(roles)


def _stands_out(cells: Sequence[str], below: Sequence[list[str]]) -> bool:
    """Whether a row has a plain word above a column of tags in capitals, or of numbers."""
    if len(below) < 3 or len(cells) < 2 or DOCUMENT_START.fullmatch(cells[0]):
        return False
    odd = False
    for index, cell in enumerate(cells):
        column = {row[index] for row in below if index < len(row)} - _FILLERS
        lettered = {value for value in column if any(map(str.isalpha, value))}
        is_tags = bool(lettered) and all(v.isupper() or is_span_tag(v) for v in lettered)
        if index and is_tags and (cell in column or cell in _FILLERS):
            return False
        if any(map(str.isalpha, cell)) and not is_span_tag(cell):
            spans = index > 0 and len(column) > 1 and all(map(is_span_tag, column))
            numbers = not index and len(column) > 2 and all(map(str.isdigit, column))
            odd |= (index > 0 and is_tags and not cell.isupper()) or spans or numbers
            if index and role_named(cells[0]) == "token" and cell not in column:
                odd |= not cell.isupper() and len(below) >= 3 * len(column)
    return odd


def whole_number(cell: str) -> int | None:
    match = _WHOLE_NUMBER.fullmatch(cell)
    return int(match[1]) if match else None


def _counts_up(column: Sequence[str]) -> bool:
    """Whether it goes 1, 2, 3, perhaps from 0, and perhaps starting again."""
    numbers = [number for cell in column if (number := whole_number(cell)) is not None]
    if not numbers or len(numbers) * 10 < len(column) * 9:
        return False
    steps = sum(b == a + 1 for a, b in pairwise(numbers))
    restarts = sum(b <= min(a, 1) for a, b in pairwise(numbers))
    repeats = sum(a == b for a, b in pairwise(numbers))
    return (steps + restarts) * 10 >= (len(numbers) - 1) * 9 and steps > repeats


def _restarts(column: Sequence[str]) -> bool:
    numbers = [number for cell in column if (number := whole_number(cell)) is not None]
    return any(b < a for a, b in pairwise(numbers)) or (len(numbers) < 100 and numbers[0] <= 1)


def _runs(column: Sequence[str]) -> int:
    """How many stretches of one id the column has, or 0 if it doesn't hold ids."""
    ids = [value for value, _ in groupby(filter(None, column))]
    if not column or not column[0] or len(set(ids)) < len(ids) or len(ids) == len(column):
        return 0
    return len(ids) if all(any(map(str.isdigit, value)) for value in ids) else 0


def _token_column(
    columns: Sequence[list[str]], roles: Sequence[str | None], free: Sequence[int]
) -> int:
    """The first that could be words. One that numbers, groups or tags them can't."""
    if named := [i for i in free if roles[i] == "token"]:
        return min(named, key=lambda i: "".join(columns[i]).count(" ") > len(columns[i]))
    if (
        len(columns) == 2
        and len(free) == 2
        and not _counts_up(columns[0])
        and not _runs(columns[0])
    ):
        return int(_are_tags_of(columns[0], columns[1]))
    likely = [
        i
        for i in free
        if roles[i] is None
        and not set(columns[i]) <= _FILLERS
        and not _runs(columns[i])
        and not all(map(_NUMBER.fullmatch, columns[i]))
        and not _are_ids(columns[i])
        and (len(set(columns[i])) > 1 or len(columns[i]) < 5)
    ]
    if len(likely) > 1 and _are_tags_of(columns[likely[0]], columns[likely[1]]):
        return likely[1]
    return (likely or free)[0]


def _are_ids(column: Sequence[str]) -> bool:
    """Such as `w1`, `w2` or `3-1`, `3-2`."""
    shapes = {re.sub("[0-9]+", "0", cell) for cell in column}
    return len(column) > 2 and len(shapes) == 1 and "0" in shapes.pop()


def _are_tags_of(tags: Sequence[str], words: Sequence[str]) -> bool:
    if guess_scheme([words]) != "none":
        return False
    if len(set(tags)) > 1 and guess_scheme([tags]) != "none":
        return True
    lower = [sum(any(map(str.islower, cell)) for cell in column) for column in (tags, words)]
    return not lower[0] and lower[1] * 2 > len(words) and len(set(tags)) < len(set(words))


def _sentence_column(
    columns: Sequence[list[str]],
    roles: Sequence[str | None],
    free: Sequence[int],
    token: int,
    blocks: int,
) -> int | None:
    if named := [i for i in free if roles[i] == "sentence" and any(columns[i])]:
        return named[0]
    runs = {i: _runs(columns[i]) for i in free if roles[i] in (None, "index")}
    # After the tokens, a lone column of this kind is more likely their tags.
    placed = [i for i in runs if i < token or roles[i] or (len(free) > 1 and runs[i] > 1)]
    best = max(placed, key=runs.__getitem__, default=None)
    # Ids that span several blocks of rows are those of documents.
    return best if best is not None and runs[best] and runs[best] * 2 > blocks else None


def _tag_columns(
    columns: Sequence[list[str]],
    roles: Sequence[str | None],
    free: Sequence[int],
    token: int,
    names: Sequence[str],
) -> list[int]:
    words = columns[token]
    free = [i for i in free if roles[i] in (None, "tag")]
    found = [
        i
        for i in free
        if roles[i] == "tag"
        or (
            _holds_tags(columns[i], words, bool(names[i]))
            and (i > token or names[i] or not _runs(columns[i]))
        )
    ]
    if any(i > token for i in found):
        found = [i for i in found if i > token or names[i]]
    return found or [i for i in free if i > token and set(columns[i]) != {"-"}][-1:]


def _holds_tags(column: Sequence[str], words: Sequence[str], named: bool) -> bool:
    pairs = [(cell, word) for cell, word in zip(column, words, strict=True) if cell not in _FILLERS]
    if not pairs:
        return named and "_" in column
    cells = [cell for cell, _ in pairs]
    if guess_scheme([cells]) != "none":
        return True
    if column.count("-") * 2 > len(column) or all(map(_NUMBER.fullmatch, cells)):
        return False
    lettered = [(cell, word) for cell, word in pairs if any(map(str.isalpha, word))]
    lemmas = sum(c[:3].casefold() == w[:3].casefold() for c, w in lettered) * 2 > len(lettered)
    remarks = sum(" " in cell for cell in cells) * 2 > len(cells)
    varied = len(cells) > 200 and len(set(cells)) * 2 > max(len(set(words)), 400)
    return not (lemmas or remarks or varied)
