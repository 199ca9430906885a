"""Saving rows as text or as a workbook. A row that is a string is a comment."""

import re
from collections.abc import Iterator, Sequence

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export
from workbench.formats.notes import Notes
from workbench.formats.options import COLUMN_SEPARATORS, SEPARATOR_MARKS
from workbench.formats.tables.rows import CSV_MARKS, FORMULA, has_quoted_cell, shows_quoting


def suffix_of(export: Export) -> str:
    return export.path.suffix.lower() if export.path else ""


def chosen_separator(export: Export) -> str:
    """A workbook is laid out as CSV is."""
    suffix = suffix_of(export)
    separator = export.options.separator or ("comma" if suffix == ".csv" else "tab")
    if separator not in COLUMN_SEPARATORS:
        choices = ", ".join(COLUMN_SEPARATORS)
        raise WorkbenchError(f"Columns can't be separated by {separator}. Use {choices}.")
    return "comma" if suffix == ".xlsx" else separator


def saved(
    rows: Iterator[Sequence[str]],
    export: Export,
    separator: str,
    *,
    bom: bool = True,
    quote: bool = False,
    sheet: str = "Tokens",
) -> Iterator[str | bytes]:
    if suffix_of(export) == ".xlsx":
        from workbench.formats.tables.workbook import workbook_bytes

        yield workbook_bytes(rows, sheet)
        return
    if suffix_of(export) == ".csv" and bom:
        yield "\ufeff"  # Without it Excel takes the file for a legacy code page.
    yield from text_lines(rows, separator, export.notes, quote=quote)


def text_lines(
    rows: Iterator[Sequence[str]], separator: str, notes: Notes, *, quote: bool = False
) -> Iterator[str]:
    """Unless `quote` asks for it, cells between tabs or spaces are quoted only if they must be."""
    mark = SEPARATOR_MARKS[separator]
    needs_quotes = re.compile(f'["{mark}]')
    is_csv = mark in CSV_MARKS
    quoting = True if is_csv or quote else None
    for row in rows:
        if isinstance(row, str):
            if not is_csv:
                yield row + "\n"
                continue
            row = [row]
        if is_csv and (guarded := next(filter(FORMULA.match, row), None)):
            remark = (
                "A cell that starts with =, +, - or @ got an apostrophe, so that a spreadsheet "
                "won't compute it. Programs such as pandas keep it: give them .tsv or .xlsx"
            )
            notes.add(remark, quoted(guarded))
            row = [f"'{cell}" if FORMULA.match(cell) else cell for cell in row]
        line = mark.join(row)
        if quoting is None and has_quoted_cell(line, mark):
            # A reader goes by the first such row, so this one decides for the file.
            quoting = shows_quoting(line, mark)
        if quoting:
            cells = ('"' + c.replace('"', '""') + '"' if needs_quotes.search(c) else c for c in row)
            line = mark.join(cells)
        yield line + "\n"
