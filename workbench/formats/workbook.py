"""The rows of an Excel workbook."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from tempfile import TemporaryFile
from typing import Any, BinaryIO

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.wording import quoted
from workbench.formats.column_names import role_named
from workbench.formats.input_file import PIECE_BYTES, InputFile
from workbench.formats.notes import Notes
from workbench.formats.sheet_xml import Book, Cell
from workbench.formats.table_layout import MOST_COLUMNS
from workbench.formats.table_rows import FORMULA, Row

MOST_ROWS = 1_048_576

_FIXED_POINT = re.compile(r"(0+)(?:\.(0+))?(%?)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# What XML can't hold is written as _x000C_, and so is the start of text that looks like that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_EAST_ASIAN_DATES = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")
_SAMPLE_ROWS = 200
_MOST_SHEETS = 50
_MOST_SHARED_BYTES = 1 << 27  # Sheets are streamed, but what they share is held in memory.


def open_sheet(file: InputFile, name: str | None) -> tuple[str, Callable[[bool], Iterator[Row]]]:
    """The sheet's name, and a function that goes through its rows."""
    stream = _seekable(file)
    with _damage_reported(file):
        archive = file.opened.enter_context(zipfile.ZipFile(stream))
        file.check_size(sum(member.file_size for member in archive.infolist()))
        held = (one.file_size for one in archive.infolist() if one.filename.count("/") < 2)
        if sum(held) > _MOST_SHARED_BYTES:
            limit = f"at most {_MOST_SHARED_BYTES >> 20} MB of distinct text and styles"
            raise file.error(0, limit, "more", "Save the sheet as CSV.")
        if not any(member.startswith("xl/workbook.xml") for member in archive.namelist()):
            remedy = "Unpack an archive first, and save a document as .xlsx or as plain text."
            raise file.error(0, "an Excel workbook", "another kind of zip file", remedy)
        book = Book(archive)

    def rows(sheet: str, survey: bool) -> Iterator[Row]:
        with _damage_reported(file):
            yield from _rows(file, book, sheet, Notes() if survey else file.notes)

    names = list(book.sheets)
    if name is not None and name not in names:
        found = ", ".join(map(quoted, names))
        raise file.error(0, f"a sheet named {quoted(name)}", found or "no sheets")
    if name is None:
        shown = [one for one in names if book.sheets[one].visible] or names
        merits = {one: _merit(rows(one, True)) for one in shown[:_MOST_SHEETS]}
        if not merits:
            raise file.error(0, "a sheet of cells", "none")
        name = max(merits, key=merits.__getitem__)
        if others := [quoted(one) for one in merits if one != name and merits[one][1]]:
            file.notes.add(f"The sheet {quoted(name)} was read, and not {', '.join(others)}")
    return name, lambda survey: rows(name, survey)


def _merit(rows: Iterator[Row]) -> tuple[bool, int]:
    """Whether a sheet has a column named as tokens, and how full it is."""
    filled = [cells for _, cells, _ in islice(rows, _SAMPLE_ROWS) if cells]
    named = any(role_named(cell) == "token" for cells in filled[:5] for cell in cells)
    return named and len(filled) > 2, len(filled) + sum(len(cells) > 1 for cells in filled)


def _seekable(file: InputFile) -> BinaryIO:
    if file.seekable:
        return file.stream
    copy = file.opened.enter_context(TemporaryFile())  # noqa: SIM115
    with _damage_reported(file):
        data = file.head
        while data:
            copy.write(data)
            file.check_size(copy.tell())
            data = file.stream.read(PIECE_BYTES)
    return copy


@contextmanager
def _damage_reported(file: InputFile) -> Iterator[None]:
    """The zip and XML parsers raise errors of many kinds."""
    try:
        yield
    except (WorkbenchError, Cancelled, MemoryError):
        raise
    except Exception as error:
        remedy = "Open it in a spreadsheet program and save it again."
        raise file.error(0, "an Excel workbook", "a damaged one", remedy) from error


def _rows(file: InputFile, book: Book, sheet: str, notes: Notes) -> Iterator[Row]:
    number = 0
    for count, (stated, row) in enumerate(book.rows(book.sheets[sheet].member), 1):
        if count % 1000 == 0:
            file.progress.stage(f"Reading {file.name}")
        if stated > number + 1:  # Empty rows aren't stored.
            yield number + 1, [], ""
        number = max(stated, number + 1)
        if number > MOST_ROWS:
            raise file.error(0, f"at most {MOST_ROWS:,} rows in a sheet", "more")
        cells: list[str] = []
        column = 0
        for cell in row:
            letters = cell[0].get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if text := _text(book, cell, number, notes).strip(" \t\r\n"):
                place = min(column, MOST_COLUMNS + 1)  # One too many is enough for a refusal.
                cells += [""] * (place - len(cells))
                cells[place - 1] = text
        file.check_record(number, sum(map(len, cells)))
        yield number, cells, "\t".join(cells)


def _text(book: Book, cell: Cell, row: int, notes: Notes) -> str:
    """A cell as the spreadsheet shows it."""
    about, value, formula = cell
    kind = about.get("t", "n")
    if formula and (kind == "e" or (kind == "n" and not value)):
        return f"={formula}"  # Having no result, it was never a formula, but text.
    if not value:
        return ""
    if kind == "e":
        notes.add("A cell holds a spreadsheet's error", f"{quoted(value)} in row {row}")
    if kind == "b":
        return "FALSE" if value in ("0", "false") else "TRUE"
    if kind not in ("n", "d"):
        text = book.strings[int(value)] if kind == "s" else value
        return _ESCAPE.sub(_unescaped, text) if "_x" in text else text
    code, is_date = _number_format(book.formats.get(about.get("s", "0"), 0))
    moment = from_ISO8601(value) if kind == "d" else None
    if is_date and moment is None:
        with suppress(OverflowError, ValueError):
            epoch = MAC_EPOCH if book.from_1904 else WINDOWS_EPOCH
            moment = from_excel(float(value), epoch, is_timedelta_format(code))
    if moment is None:
        return _number(value, code)
    text = str(moment).removesuffix(" 00:00:00")
    remark = "The spreadsheet made a date or time of a cell, which may not be what was typed"
    notes.add(remark, f"{quoted(text)} in row {row}")
    return text


@lru_cache(100)
def _number_format(stored: str | int) -> tuple[str, bool]:
    """Its code, and whether it shows a date or time."""
    if isinstance(stored, int):
        stored = BUILTIN_FORMATS.get(stored) or _EAST_ASIAN_DATES.get(stored, "General")
    return stored[:255], is_date_format(stored[:255])


def _number(value: str, code: str) -> str:
    number = float(value)
    if (style := _FIXED_POINT.fullmatch(code[:30])) and abs(number) < 1e15:
        whole, decimals, percent = len(style[1]), len(style[2] or ""), style[3]
        digits = whole + decimals + bool(decimals)
        return f"{number * (100 if percent else 1):0{digits}.{decimals}f}{percent}"
    return value if value.isdigit() else f"{number:.15g}"


def _unescaped(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    return escape[0] if code == 0 or 0xD800 <= code <= 0xDFFF else chr(code)


def workbook_bytes(rows: Iterator[Sequence[str]]) -> bytes:
    """A workbook in which every cell is text, so that none is computed or turned into a date."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Tokens")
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
