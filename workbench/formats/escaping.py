"""Making tokens and tags fit a format that reserves some characters, and saying so."""

import re
from collections.abc import Sequence

from workbench.corpus.sentences import Tags
from workbench.corpus.wording import quoted
from workbench.formats.notes import Notes

BREAKS = re.compile(r"[\t\r\n]")
SPACING = re.compile(r"[ \t\r\n\x1a]")
"""U+001A ends a DOS text file."""

_LINE_BREAK = re.compile(r"[ \t]*[\t\r\n][ \t\r\n]*")


def one_line(text: str) -> str:
    return _LINE_BREAK.sub(" ", text)


def fitted(
    cells: Sequence[str], reserved: re.Pattern[str], stand_in: str, notes: Notes
) -> Sequence[str]:
    if not reserved.search("".join(cells)):
        return cells
    name = {" ": "a space", "\u00a0": "a no-break space"}.get(stand_in, quoted(stand_in))
    for cell in filter(reserved.search, cells):
        remark = f"A character that this format keeps for itself was written as {name}"
        notes.add(remark, f"in {quoted(one_line(cell))}")
    return [reserved.sub(stand_in, cell) for cell in cells]


def cell_tokens(
    tokens: Sequence[str], reserved: re.Pattern[str], stand_in: str, notes: Notes
) -> Sequence[str]:
    """Tokens for a table, whose reader takes spaces around a cell for padding."""
    cells = fitted(tokens, reserved, stand_in, notes)
    if " " not in "".join(cells):
        return cells
    trimmed = [cell.strip(" ") or "\u00a0" for cell in cells]
    for cell, left in zip(cells, trimmed, strict=True):
        if cell != left:
            notes.add("The spaces at a token's edge were left out", f"in {quoted(cell)}")
    return trimmed


def fitted_tags(
    tags: Tags, reserved: re.Pattern[str], stand_in: str, notes: Notes
) -> Sequence[str]:
    if "_" in tags:
        notes.add('The tag "_" will be read back as unknown')
    return fitted(["_" if tag is None else tag for tag in tags], reserved, stand_in, notes)
