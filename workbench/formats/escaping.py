"""Replacing the characters that a format reserves in tokens and tags, with a note."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.sentences import Tags
from workbench.corpus.wording import quoted
from workbench.formats.notes import Notes

_LINE_BREAK = re.compile(r"[ \t]*[\t\r\n][ \t\r\n]*")


def one_line(text: str) -> str:
    return _LINE_BREAK.sub(" ", text)


@dataclass(frozen=True, slots=True)
class Reserved:
    """The characters that a cell can't hold, and what is written for them."""

    pattern: re.Pattern[str]
    stand_in: str

    def replaced(self, text: str) -> str:
        return self.pattern.sub(self.stand_in, text)

    def cells(self, cells: Sequence[str], notes: Notes) -> Sequence[str]:
        if not self.pattern.search("".join(cells)):
            return cells
        name = {" ": "a space", "\u00a0": "a no-break space"}.get(self.stand_in)
        remark = "A character that this format keeps for itself was written as"
        for cell in filter(self.pattern.search, cells):
            notes.add(f"{remark} {name or quoted(self.stand_in)}", f"in {quoted(one_line(cell))}")
        return list(map(self.replaced, cells))

    def tokens(self, tokens: Sequence[str], notes: Notes) -> Sequence[str]:
        """For a table, whose reader takes spaces around a cell for padding."""
        cells = self.cells(tokens, notes)
        for cell in cells:
            if cell != cell.strip(" "):
                notes.add("The spaces at a token's edge were left out", f"in {quoted(cell)}")
        return [cell.strip(" ") or "\u00a0" for cell in cells]

    def tags(self, tags: Tags, notes: Notes, kind: LayerKind = TAGS) -> Sequence[str]:
        if "_" in tags and kind.values_are_tags:
            notes.add('The tag "_" will be read back as unknown')
        return self.cells(["_" if tag is None else tag for tag in tags], notes)


BREAKS = Reserved(re.compile(r"[\t\r\n]"), " ")
SPACING = Reserved(re.compile(r"[ \t\r\n\x1a]"), "\u00a0")  # U+001A ends a DOS text file.
