"""Rows that mark where a table's sentences start or end, and are no tokens."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.tables.header import table_width
from workbench.formats.tables.layout import is_comment
from workbench.formats.tables.opening import RowSource
from workbench.formats.tables.rows import DOCUMENT_START, TableRow

_BREAK = re.compile(r"([-=*#_])\1{2,}|</?(?i:s|eos|bos|utt|sent|sentence)>|[\s\u200b\ufeff]+")
_TAGGED_BREAK = re.compile(r"(###|</?(?i:s|eos|bos)>)[\t ,;]\1\S*|(NA|NaN|nan)(?:[\t,;]\2)+")
"""One that fills the row: as its own tag, or as R and pandas write an empty row."""
_HEADING = re.compile(
    r"<[A-Za-z]\w* \w+=[^<>]+>|<(\w+)>.*</\1>|#+[A-Za-z_:-]*\d\S*|meta\t\d+(?:\t\w+)?"
    r"|(?i:sentence|sent|satz|phrase|frase|oración|предложение)[ #:_-]+\d+[.:]?"
)
_FEWEST = 2  # One such row may be a title, or a token that has lost its tag.


@dataclass(frozen=True, slots=True)
class Markers:
    """How a table's marker rows are known."""

    width: int
    has_texts: bool
    """Whether each sentence stands whole above its tokens."""

    def applied(self, rows: RowSource, file: InputFile, peek: bool) -> Iterator[TableRow]:
        """With an empty row for each marker. One that says more is kept as a comment."""
        at_start = True
        for row in rows(peek):
            line, cells, text = row
            if not _is_data(row):
                at_start = at_start or not cells
                yield row
                continue
            plain = _plain(text)
            is_heading = _is_heading(row, self.width) or (
                self.has_texts and at_start and _is_text(cells)
            )
            if not (is_heading or _is_break(row)):
                at_start = False
                yield row
                continue
            if not peek:
                remark = "A row that marks a sentence's start or end wasn't read as a token"
                file.notes.add(remark, f"{quoted(plain)} on line {line}")
            yield line, [], ""
            if is_heading:
                comment = f"# {' '.join(' '.join(cells).split())}"
                yield line, [comment], comment


def find_markers(sample: Sequence[TableRow], spaced: bool) -> Markers | None:
    """Only where the other rows have tags: in a file that is partly tagged, these may be tokens."""
    rows = [row for row in sample if not row[1] or _is_data(row)]
    blocks = [list(run) for filled, run in groupby(rows, lambda row: bool(row[1])) if filled]
    width = table_width([row[1] for block in blocks for row in block[1:]], spaced)
    if width < 2:
        return None
    texts = sum(_is_text(block[0][1]) and len(block) > 1 for block in blocks)
    has_texts = texts >= _FEWEST and texts * 10 >= len(blocks) * 9
    rows = [row for block in blocks for row in block[has_texts:]]
    others = [row for row in rows if not (_is_break(row) or _is_heading(row, width))]
    if any(len(cells) == 1 for _, cells, _ in others[1:]):
        return None
    return Markers(width, has_texts) if has_texts or len(rows) - len(others) >= _FEWEST else None


def _is_data(row: TableRow) -> bool:
    _, cells, text = row
    return bool(cells) and not (is_comment(cells, text) or DOCUMENT_START.fullmatch(cells[0]))


def _plain(text: str) -> str:
    return text.strip(" \t,;")


def _is_break(row: TableRow) -> bool:
    _, cells, text = row
    return bool(_BREAK.fullmatch(cells[0]) if len(cells) == 1 else _TAGGED_BREAK.fullmatch(text))


def _is_heading(row: TableRow, width: int) -> bool:
    """With spaces between the columns, `Sentence 2:` may be as wide as a token's row."""
    _, cells, text = row
    is_odd = len(cells) != width or text.endswith((":", ">"))
    return is_odd and _HEADING.fullmatch(_plain(text)) is not None


def _is_text(cells: Sequence[str]) -> bool:
    return len(cells) == 1 and " " in cells[0]
