"""Opening a table, whether it is saved as text or as a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.options import COLUMN_SEPARATORS, ReadOptions
from workbench.formats.tables.detection import guess_separator, usual_width
from workbench.formats.tables.rows import Dialect, TableRow, guess_quoted

SAMPLE_ROWS = 5000

RowSource = Callable[[bool], Iterator[TableRow]]
"""Goes through the table from its start: as a peek, or to read it."""


def open_table(file: InputFile, options: ReadOptions) -> tuple[ReadOptions, RowSource]:
    """The options with the sheet, or the separator and the quoting, filled in."""
    if file.is_archive:
        from workbench.formats.tables.workbook import open_sheet

        sheet, rows = open_sheet(file, options.sheet)
        return replace(options, sheet=sheet, separator=None, quoted=None), rows
    lines = split_lines(file.sample)[:SAMPLE_ROWS]
    separator = options.separator or ""
    if separator not in COLUMN_SEPARATORS:
        separator = guess_separator(lines)
    is_quoted = options.quoted
    if is_quoted is None:
        is_quoted = guess_quoted(file.lines(peek=True), separator)
    dialect = Dialect(separator, is_quoted, usual_width(lines, separator))
    options = replace(options, separator=separator, quoted=is_quoted)
    return options, lambda peek: dialect.rows(file.lines(peek), file)
