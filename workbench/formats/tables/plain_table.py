"""Writing rows that aren't a corpus, such as a lexicon, as CSV, TSV or a workbook."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from workbench.corpus.files import replacing
from workbench.formats.contents import Export
from workbench.formats.escaping import one_line
from workbench.formats.notes import Notes
from workbench.formats.options import WriteOptions
from workbench.formats.tables.saving import chosen_separator, saved


def write_table(path: Path, rows: Iterator[Sequence[str]], sheet: str) -> list[str]:
    """The file's extension chooses its kind. Returns notes on what had to be changed."""
    export = Export(iter(()), (), WriteOptions(), Notes(), path)
    cells = (list(map(one_line, row)) for row in rows)
    with replacing(path) as stream:
        for part in saved(cells, export, chosen_separator(export), quote=True, sheet=sheet):
            stream.write(part.encode() if isinstance(part, str) else part)
    return export.notes.as_list()
