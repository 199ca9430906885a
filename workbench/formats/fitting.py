"""Making tokens and tags fit a format that reserves some characters, and saying so."""

import re
from collections.abc import Sequence

from workbench.corpus.sentences import Tags
from workbench.corpus.wording import quoted
from workbench.formats.notes import Notes

EDGES_AND_BREAKS = re.compile(r"[\t\r\n]|\A +| +\Z")
_LINE_BREAK = re.compile(r"[ \t]*[\t\r\n][ \t\r\n]*")


def one_line(text: str) -> str:
    return _LINE_BREAK.sub(" ", text)


def fitted(
    cells: Sequence[str], reserved: re.Pattern[str], stand_in: str, notes: Notes
) -> Sequence[str]:
    if not reserved.search("".join(cells)):
        return cells
    name = "a space" if stand_in == " " else quoted(stand_in)
    for cell in filter(reserved.search, cells):
        remark = f"A character that this format keeps for itself was written as {name}"
        notes.add(remark, f"in {quoted(one_line(cell))}")
    return [reserved.sub(stand_in, cell) for cell in cells]


def fitted_tags(
    tags: Tags, reserved: re.Pattern[str], stand_in: str, notes: Notes, unknown: str = "_"
) -> Sequence[str]:
    if "_" in tags:
        notes.add('The tag "_" will be read back as unknown')
    return fitted([unknown if tag is None else tag for tag in tags], reserved, stand_in, notes)
