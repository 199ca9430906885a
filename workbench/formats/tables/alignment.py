"""Tables typed by hand, in which as many tabs as it takes make the columns line up."""

from collections.abc import Iterator, Sequence

from workbench.formats.io.input_file import InputFile
from workbench.formats.tables.layout import is_comment
from workbench.formats.tables.opening import RowSource
from workbench.formats.tables.rows import TableRow


def is_aligned_by_tabs(sample: Sequence[TableRow]) -> bool:
    """Whether the rows have the same number of values, but not of tabs, and no tab at an edge."""
    rows = [(cells, text) for _, cells, text in sample if cells and not is_comment(cells, text)]
    if len({len(cells) for cells, _ in rows}) < 2 or any(t != t.strip("\t") for _, t in rows):
        return False
    values = [[cell for cell in cells if cell] for cells, _ in rows]
    if len(set(map(len, values))) > 1:
        return False
    # Were they two sparse columns, no tag would stand now in the one and now in the other.
    places = {(len(cells), cells[-1]) for cells, _ in rows}
    return len(places) > len({tag for _, tag in places})


def without_padding(rows: RowSource, file: InputFile, peek: bool) -> Iterator[TableRow]:
    for line, cells, text in rows(peek):
        if "" in cells and not is_comment(cells, text):
            cells = [cell for cell in cells if cell]
            text = "\t".join(cells)
            if not peek:
                file.notes.on_line(line, "Several tabs in a row were read as one")
        yield line, cells, text
