"""The rows of an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell

from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.notes import Notes
from workbench.formats.tables.column_names import role_named
from workbench.formats.tables.rows import FORMULA, MOST_COLUMNS, TableRow, too_wide

MOST_ROWS = 1_048_576

_FIXED_POINT = re.compile(r"(#,##)?(0+)(?:\.(0+))?(%?)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# What XML can't hold is written as _x000C_, and so is the start of text that looks like that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SAMPLE_ROWS = 200
_MOST_SHEETS = 50
_MOST_SHARED_BYTES = 1 << 27  # Sheets are streamed, but what they share is held in memory.


def open_sheet(
    file: InputFile, name: str | None
) -> tuple[str, Callable[[bool], Iterator[TableRow]]]:
    """The sheet's name, and a function that goes through its rows."""
    stream = file.stream
    with _damage_reported(file), zipfile.ZipFile(stream) as archive:
        file.check_size(sum(member.file_size for member in archive.infolist()))
        held = (one.file_size for one in archive.infolist() if one.filename.count("/") < 2)
        if sum(held) > _MOST_SHARED_BYTES:
            limit = f"at most {_MOST_SHARED_BYTES >> 20} MB of distinct text and styles"
            raise file.error(0, limit, "more", "Save the sheet as CSV.")
        if not any(member.startswith("xl/workbook.xml") for member in archive.namelist()):
            remedy = "Save it as .xlsx, .docx or plain text."
            raise file.error(0, "a Word or Excel file", "another kind of document", remedy)

    @cache
    def book(computed: bool) -> Any:
        with _damage_reported(file):
            opened = openpyxl.load_workbook(stream, True, data_only=computed, keep_links=False)
        file.opened.callback(opened.close)
        return opened

    def rows(sheet: str, peek: bool) -> Iterator[TableRow]:
        return _rows(file, lambda computed: book(computed)[sheet], peek)

    names = [sheet.title for sheet in book(False).worksheets]
    if name is not None and name not in names:
        found = ", ".join(map(quoted, names))
        raise file.error(0, f"a sheet named {quoted(name)}", found or "no sheets")
    if name is None:
        shown = [one for one in names if book(False)[one].sheet_state == "visible"] or names
        merits = {one: _sheet_rank(rows(one, True)) for one in shown[:_MOST_SHEETS]}
        if not merits:
            raise file.error(0, "a sheet of cells", "none")
        name = max(merits, key=merits.__getitem__)
        if others := [quoted(one) for one in merits if one != name and merits[one][1]]:
            file.notes.add(f"The sheet {quoted(name)} was read, and not {', '.join(others)}")
    return name, lambda peek: rows(name, peek)


def _sheet_rank(rows: Iterator[TableRow]) -> tuple[bool, int]:
    """Whether a sheet has a column named as tokens, and how full it is."""
    filled = [cells for _, cells, _ in islice(rows, _SAMPLE_ROWS) if cells]
    named = any(role_named(cell) == "token" for cells in filled[:5] for cell in cells)
    return named and len(filled) > 2, len(filled) + sum(len(cells) > 1 for cells in filled)


@contextmanager
def _damage_reported(file: InputFile) -> Iterator[None]:
    """openpyxl raises whatever its parsers do, and warns of features that don't matter here."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (WorkbenchError, Cancelled):
        raise
    except Exception as error:
        remedy = "Open it in a spreadsheet program and save it again."
        raise file.error(0, "an Excel workbook", "a damaged one", remedy) from error


def _cells(file: InputFile, sheet: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    sheet.reset_dimensions()  # Some programs state a size that cuts rows off.
    rows = enumerate(sheet.iter_rows(), 1)
    while True:
        with _damage_reported(file):
            batch = list(islice(rows, _SAMPLE_ROWS))
        if not batch:
            return
        if batch[-1][0] > MOST_ROWS:
            raise file.error(0, f"at most {MOST_ROWS:,} rows in a sheet", "more")
        yield from batch


def _rows(file: InputFile, sheet: Callable[[bool], Any], peek: bool) -> Iterator[TableRow]:
    notes = Notes() if peek else file.notes
    computed = None
    for number, row in _cells(file, sheet(False)):
        if number % 1000 == 0:
            file.progress.stage(f"Reading {file.name}")
        if any(cell.data_type == "f" for cell in row):
            # A cell that has no result was never a formula, but text that starts with =.
            computed = computed or _cells(file, sheet(True))
            results = next((cells for at, cells in computed if at == number), row)
            pairs = zip(row, results, strict=False)
            row = [one if _has_no_result(result) else result for one, result in pairs]
        cells = [_text(cell, number, notes).strip(" \t\r\n") for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise too_wide(number, file)
        yield number, cells, "\t".join(cells)


def _has_no_result(cell: Any) -> bool:
    return bool(cell.data_type == "e" or (cell.value is None and cell.data_type == "n"))


def _text(cell: Any, row: int, notes: Notes) -> str:
    """A cell as the spreadsheet shows it."""
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        notes.add("A cell holds a spreadsheet's error", f"{quoted(str(value))} in row {row}")
    if isinstance(value, str):
        if value[:1] == "'" and FORMULA.match(value) and not _is_marked_as_text(cell):
            remark = "An apostrophe before =, +, - or @ was taken off, as it is in CSV"
            notes.add(remark, f"{quoted(value)} in row {row}")
            value = value[1:]
        return _ESCAPE.sub(_unescaped, value) if "_x" in value else value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(cell, row, notes)
    text = str(value).removesuffix(" 00:00:00")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        remark = "The spreadsheet made a date or time of a cell, which may not be what was typed"
        notes.add(remark, f"{quoted(text)} in row {row}")
    return text


def _is_marked_as_text(cell: Any) -> bool:
    with suppress(IndexError):
        return bool(cell.style_array.quotePrefix)
    return False


def _number(cell: Any, row: int, notes: Notes) -> str:
    value, shown_as = cell.value, "General"
    with suppress(IndexError):  # In a damaged workbook the cell's style may be missing.
        shown_as = str(cell.number_format)[:30]
    if (style := _FIXED_POINT.fullmatch(shown_as)) and abs(value) < 1e15:
        commas, whole, decimals, percent = style.groups("")
        digits = len(whole) + len(decimals) + bool(decimals)
        shape = f"0{digits}{',' * bool(commas)}.{len(decimals)}f"
        return format(value * (100 if percent else 1), shape) + percent
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if shown_as.casefold() not in ("general", "@"):
        remark = "A number was read without its format, such as a currency sign"
        notes.add(remark, f"{quoted(text)} in row {row}")
    return text


def _unescaped(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    return escape[0] if code == 0 or 0xD800 <= code <= 0xDFFF else chr(code)


def workbook_bytes(rows: Iterator[Sequence[str]], title: str) -> bytes:
    """A workbook in which every cell is text, so that none is computed or turned into a date."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    saved = io.BytesIO()
    try:
        for number, row in enumerate(rows, 1):
            if number > MOST_ROWS:
                raise WorkbenchError(
                    f"A sheet holds at most {MOST_ROWS:,} rows. Export fewer sentences, or as CSV."
                )
            sheet.append([_text_cell(sheet, text) for text in ([row] if type(row) is str else row)])
    finally:
        book.save(saved)  # Nothing else removes openpyxl's temporary file.
    return saved.getvalue()


def _text_cell(sheet: Any, text: str) -> Any:
    if text.isalpha() or not text:
        return text or None
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda mark: f"_x{ord(mark[0]):04X}_", text))
    cell.data_type = "s"
    if FORMULA.match(text):
        cell.quotePrefix = True  # It stays text when it is edited.
    return cell
