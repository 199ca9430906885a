"""Reading a list of phrases (a gazetteer) from a file in any encoding, or from a workbook."""

from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_LIST_BYTES
from workbench.corpus.list_entries import ListEntries, NumberedRow, entries_of, rows_of
from workbench.corpus.progress import Progress
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.io.unpacking import open_file

_LIST_SUFFIXES = (".txt", ".csv", ".tsv", ".lst", ".list", "")
_SAMPLE_LINES = 300
_PHRASE_WORDS = 5
_NEARLY_ALL = 0.9


def read_list(path: Path, progress: Progress, encoding: str | None = None) -> ListEntries:
    with closing(open_file(path, encoding, progress)) as file:
        _check_size(file, file.size)
        entries = entries_of(file.name, _rows(file), progress)
        return replace(entries, notes=[*file.notes.as_list(), *entries.notes])


def looks_like_list(path: Path) -> bool:
    """Whether a file's lines are short and distinct, as no text and no table of tokens has them."""
    if path.suffix.lower() in _LIST_SUFFIXES and path.is_file():
        with suppress(WorkbenchError), closing(InputFile(path)) as file:
            lines = split_lines(file.sample.strip())[:_SAMPLE_LINES]
            rows = [cells for _, cells in rows_of(lines, file.suffix)]
            short = {
                cells[0]
                for cells in rows
                if len(cells) <= 2
                and 0 < len(cells[0].split()) <= _PHRASE_WORDS
                and cells[0].rstrip()[-1] not in ".,!?。！？}>"
                and cells[-1].strip() != "O"
            }
            return len(rows) > 1 and len(short) > _NEARLY_ALL * len(rows)
    return False


def _rows(file: InputFile) -> Iterator[NumberedRow]:
    if not file.is_archive:
        return rows_of(_lines(file), file.suffix)
    from workbench.formats.tables.workbook import open_sheet

    return ((number, cells) for number, cells, _ in open_sheet(file, None)[1](False))


def _lines(file: InputFile) -> Iterator[str]:
    size = 0
    for line in file.lines():
        _check_size(file, size := size + len(line))  # A pipe has no size beforehand.
        yield line


def _check_size(file: InputFile, size: int) -> None:
    if size > MAX_LIST_BYTES:
        raise WorkbenchError(
            f"{file.name} is over {MAX_LIST_BYTES >> 20} MB, which is the limit for a list. "
            "Split it into several."
        )
