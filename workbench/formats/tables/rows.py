"""The rows of a table that is saved as text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import counted, quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import SEPARATOR_MARKS

TableRow = tuple[int, list[str], str]
"""The line on which it starts, its cells up to the last that isn't empty, and the line itself."""

MOST_COLUMNS = 1000
"""A line is split no further than this, and what is left of it is one more cell."""
MOST_TITLE_ROWS = 10
CSV_MARKS = ",;|"
COMMENT = re.compile(r"# ?[^\W\d][\w.:-]*(?: id)? =(?: |$)|# [\w.:-]+=|# ?new(?:doc|par)\b *$")
DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]*')
"""Excel's first line."""
FORMULA = re.compile(r"'*[=+\-@]")
"""In CSV an apostrophe goes before such a cell, so that a spreadsheet doesn't compute it."""
DOCUMENT_START = re.compile(r"(?i:'?-+DOC[ _-]?START-*)|DOCSTART-?")

NEW_DOCUMENT = re.compile(r"#\s*(?:newdoc\b(?:[ _]id\s*=(.*)|\s*$)|(?:\w+:)?document_id\s*=(.*))")
"""As in CoNLL-U, or as in HIPE's files."""

_LABEL_STUDIO_ROW = re.compile(r"(\S+) (-X-) (_) ([BI]-.+)")
_SPACES = re.compile("[ \t]+")
_MOST_LINES_IN_A_CELL = 200


@cache
def _cell(mark: str) -> re.Pattern[str]:
    mark = re.escape(mark)
    if mark == r"\ ":
        return re.compile(r'(?:"((?:[^"]|"")*+)"|(?!")([^ \t]*+))(?:([ \t]++)|\Z)')
    return re.compile(rf'(?: *+"((?:[^"]|"")*+)" *+|(?! *")([^{mark}]*+))(?:({mark})|\Z)')


def unquoted(text: str, mark: str) -> list[str] | None:
    """The cells of a line of CSV, or `None` if its quotation marks don't pair up."""
    cells, position = [], 0
    while match := _cell(mark).match(text, position):
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        if match[3] is None:
            return cells
        position = match.end()
        if len(cells) == MOST_COLUMNS:
            return [*cells, text[position:]]
    return None


def has_quoted_cell(line: str, mark: str) -> bool:
    return '"' in line and any(
        c.lstrip(" ").startswith('"') for c in line.split(mark, MOST_COLUMNS)
    )


def too_wide(line: int, file: InputFile) -> WorkbenchError:
    return file.error(line, f"at most {MOST_COLUMNS:,} columns", "more")


def check_columns(file: InputFile, width: int, *chosen: int | None) -> None:
    for what, number in zip(("tokens", "tags", "sentence ids"), chosen, strict=False):
        if number and number > width:
            raise file.error(0, f"{what} in column {number}", f"only {counted(width, 'column')}")


def shows_quoting(line: str, mark: str) -> bool:
    """Whether a program put these quotation marks here: where needed, or around all text."""
    cells, raw = unquoted(line.strip(" "), mark), line.split(mark, MOST_COLUMNS)
    # CoNLL-2003 tags the token " as ", which isn't a quoted space.
    if cells is None or (mark not in CSV_MARKS and raw[:2] == ['"', '"']):
        return False
    bare = [cell for cell in raw if cell and '"' not in cell]
    around_all = len(cells) > 1 and all(cell.isdigit() for cell in bare) and any(cells)
    pattern = '[",;]' if mark == "\t" else '[",; ]'
    needed = [cell for cell in cells if re.search(pattern, cell) and cell not in raw]
    return around_all or bool(needed)


def guess_quoted(lines: Iterable[str], separator: str) -> bool:
    """CSV is quoted unless a lone `"` is a cell. Other tables aren't, unless they show it."""
    mark = SEPARATOR_MARKS[separator]
    is_csv, seen = mark in CSV_MARKS, 0
    for line in lines:
        if not has_quoted_cell(line, mark) or COMMENT.match(line):
            continue
        line = line.rstrip("\r\n")
        if not is_csv and not seen and not shows_quoting(line, mark):
            return False
        # Once a file has shown quoting, a lone mark may end a cell that has several lines.
        shown = seen >= (1 if is_csv else 3)
        if '"' in line.split(mark, MOST_COLUMNS) and unquoted(line, mark) is None and not shown:
            return False
        if (seen := seen + 1) > 200:
            break
    return is_csv or seen > 0


@dataclass(frozen=True, slots=True)
class Dialect:
    """How a line is split into cells."""

    separator: str
    quoted: bool
    width: int = 0
    """The cells in a row, if known. It shows where a separator is itself a token."""

    def cells(self, text: str) -> list[str] | None:
        mark = SEPARATOR_MARKS[self.separator]
        if len(text) > MOST_COLUMNS:  # A spreadsheet may fill a row up with empty cells.
            text = text.rstrip(mark + " \t")
        if self.quoted and '"' in text and not COMMENT.match(text):
            cells = unquoted(text.strip(" \t") if mark == " " else text, mark)
            if cells is None:
                return None
        elif mark == " " and (row := _LABEL_STUDIO_ROW.fullmatch(text)):
            cells = list(row.groups())  # Its labels may hold spaces.
        elif mark == " ":
            cells = _SPACES.split(text.strip(" \t"), MOST_COLUMNS)
        else:
            cells = text.split(mark, MOST_COLUMNS)
        if mark in CSV_MARKS:
            if 0 < self.width < len(cells):
                cells = _with_bare_marks(cells, mark, self.width)
            if "'" in text:
                cells = [c[1:] if c[:1] == "'" and FORMULA.match(c) else c for c in cells]
        if " " in text or (mark != "\t" and "\t" in text):
            cells = [cell.strip(" \t") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def rows(self, lines: Iterable[str], file: InputFile) -> Iterator[TableRow]:
        numbered = enumerate(lines, 1)
        for number, line in numbered:
            text = line.rstrip("\r\n\x1a")
            cells = self.cells(text)
            if cells is None:
                whole = line
                for _, (_, more) in zip(range(_MOST_LINES_IN_A_CELL), numbered, strict=False):
                    whole += more
                    file.check_record(number, len(whole))
                    if '"' in more and (cells := self.cells(whole.rstrip("\r\n"))) is not None:
                        break
            if cells is None:
                remedy = 'If " is a token here, write it as """" or turn quoting off.'
                raise file.error(number, "quotation marks in pairs", quoted(text), remedy)
            if len(cells) > MOST_COLUMNS and not (text.startswith("# ") or COMMENT.match(text)):
                raise too_wide(number, file)
            yield number, cells, text


def _with_bare_marks(cells: Sequence[str], mark: str, width: int) -> list[str]:
    """Reads `,,PUNCT` as a comma and its tag, if that makes the row fit."""
    mended: list[str] = []
    for cell in cells:
        if not cell and mended and not mended[-1]:
            mended[-1] = mark
        else:
            mended.append(cell)
    fits = len(mended) == width and all(mended[-1:]) and (any(cells) or len(cells) == 2 * width)
    return mended if fits else list(cells)
