"""CoNLL-U that a spreadsheet has saved: as a workbook, as CSV, or with tabs and quoted cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile

from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import COLUMNS, EMPTY_NODE, RANGE, is_word_id
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.notes import Notes
from workbench.formats.options import SEPARATOR_MARKS
from workbench.formats.tables.column_contents import counts_up
from workbench.formats.tables.rows import DECLARED_SEPARATOR, TableRow, guess_quoted

_DECIMAL = re.compile(r"[0-9]{1,9}[.,]0+|[0-9](?:[.,][0-9]{1,15})?[Ee]\+?0?[0-4]")
_UNIVERSAL_TAG = re.compile(
    "AD[JPV]|AUX|[CS]?CONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SYM|VERB|X|_"
)
_PADDED = re.compile(r"\t{9}[\r\n]")
_CSV_WORD = re.compile(r'^"?1(?:[.,]0+)?(?:E\+0+)?"?([,;])(?:.*?\1){8}', re.MULTILINE)
_NUMBER_FORMAT = re.compile(
    r"\t[0-9](?:[.,][0-9]+)?E\+0[0-4]\t[^\t]*\t[^\t]*\t[^\t\r\n]*\r?$", re.MULTILINE
)


def is_row(cells: Sequence[str]) -> bool:
    """Whether the cells are those of a word, a range or an empty node."""
    return (
        len(cells) == len(COLUMNS)
        and bool(is_word_id(id_ := cells[0]) or RANGE.fullmatch(id_) or EMPTY_NODE.fullmatch(id_))
        and (cells[6].strip() == "_" or cells[6].strip().isdigit())
    )


def is_wide_row(cells: Sequence[str]) -> bool:
    """Whether it is a row with more columns. Those of CoNLL-2009 have a head in the ninth."""
    first = cells[: len(COLUMNS)]
    return is_row(first) and bool(_UNIVERSAL_TAG.fullmatch(cells[3])) and not cells[8].isdigit()


def spaced_cells(line: str) -> list[str]:
    """The cells of a row that has spaces for tabs. Where it has runs of them, one is in a word."""
    wide_apart = re.split(" {2,}", line.strip(" "))
    return wide_apart if len(wide_apart) == len(COLUMNS) else re.split(" +", line.strip(" "))


def was_saved_as_table(file: InputFile) -> bool:
    """A spreadsheet fills comments and blank lines up with empty cells."""
    if file.is_archive or _CSV_WORD.search(file.sample.replace("\r", "\n")):
        return True
    if "E+0" in file.sample and _NUMBER_FORMAT.search(file.sample):  # A HEAD such as 3E+00.
        return True
    return bool(_PADDED.search(file.sample)) and guess_quoted(split_lines(file.sample), "tab")


def holds_conllu(sample: Sequence[TableRow]) -> bool:
    """A table whose header has other names is a table of its own, though it has ten columns."""
    rows = [cells for _, cells, _ in sample[:500] if cells and not cells[0].startswith("#")]
    rows = list(dropwhile(lambda cells: len(cells) == 1 or _is_header(cells), rows))
    words = [
        cells[0] for cells in map(_without_points, rows) if is_row(cells) and is_word_id(cells[0])
    ]
    return len(words) * 2 > len(rows) and rows[0][0][:1].isdigit() and counts_up(words)


def conllu_lines(
    rows: Iterable[TableRow], separator: str | None, notes: Notes
) -> Iterator[tuple[int, str]]:
    """The lines that the rows were made from, each with its row's number."""
    mark = SEPARATOR_MARKS[separator or "tab"]
    in_words = started = False
    for number, cells, text in rows:
        cells = _without_points(cells)
        first = cells[0] if cells else ""
        if first[:1].isalpha() and (_is_header(cells) or DECLARED_SEPARATOR.fullmatch(text)):
            continue
        started = started or len(cells) > 1
        if not started and first[:1] not in "#":
            notes.add("A title was left out", f"{quoted(first)} on line {number}")
            continue
        is_comment = first.startswith("#")
        if in_words and (is_comment or first == "1" or first.startswith(("1-", "0."))):
            yield number, "\n"  # Empty rows are often dropped.
            in_words = False
        in_words = bool(cells) and (in_words or is_word_id(first))
        if cells and not is_comment:
            cells = [cell or "_" * (i > 1) for i, cell in enumerate(cells)]
            if separator is None or text.count(mark) >= len(COLUMNS) - 1:
                cells += ["_"] * (len(COLUMNS) - len(cells))
        line = (mark if is_comment else "\t").join(cells)
        yield number, line.replace("\r", " ").replace("\n", " ") + "\n"


def _without_points(cells: Sequence[str]) -> list[str]:
    """A data frame may write the ID and the HEAD as `3.0`, and a spreadsheet as `3E+00`."""
    mended = list(cells)
    for index in (0, 6):
        if index < len(cells) and _DECIMAL.fullmatch(cells[index]):
            mended[index] = f"{float(cells[index].replace(',', '.')):.10g}"
    return mended


def _is_header(cells: Sequence[str]) -> bool:
    return tuple(cell.upper().removesuffix("TAG") for cell in cells) == COLUMNS
