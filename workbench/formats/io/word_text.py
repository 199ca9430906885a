"""The text of a Word document, which is then read as any text file is."""

import codecs
from collections.abc import Iterable, Iterator

from workbench.corpus.text.tokenise import WRAPPED_LINE
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.xml_events import Start, XmlEvents

WORD_BODY = "word/document.xml"

_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Deleted and moved text, the second copy of a text box, tab stops, and reading aids over Japanese.
_NOT_TEXT = ("del", "moveFrom", "Fallback", "pPr", "rt")
_LEFT_OUT = {
    "footnoteReference": "Footnotes were left out",
    "endnoteReference": "Endnotes were left out",
    "commentReference": "Comments were left out",
    "highlight": "Highlighting wasn't read as tags",
}


def word_text(file: InputFile, body: Iterable[bytes]) -> Iterator[str]:
    """A line for each paragraph, and for each row of a table, with tabs between its cells."""
    events = XmlEvents(codecs.iterdecode(body, "utf-8-sig", "replace"), file)
    parts: list[str] = []
    cells: list[str] = []
    depth = 0  # In tables.
    for event in events:
        if isinstance(event, str):
            continue
        if isinstance(event, Start):
            if event.name == "t":
                parts.append(events.element(event).text or "")
            elif event.name in _NOT_TEXT:
                events.skip()
            elif event.name in _CHARACTERS:
                parts.append(_CHARACTERS[event.name])
            elif event.name in _LEFT_OUT:
                file.notes.add(_LEFT_OUT[event.name])
            depth += event.name == "tc"
        elif event.name == "p" and depth:
            parts.append(" ")
        elif event.name == "p":
            line, parts = "".join(parts), []
            # Without a blank line, a long paragraph would pass for a line that only wraps.
            is_prose = len(line) >= WRAPPED_LINE and "\t" not in line and line[0] != "#"
            yield line + "\n" * (1 + is_prose)
        elif event.name == "tc" and not (depth := depth - 1):
            cells.append(" ".join("".join(parts).split()))
            parts = []
        elif event.name == "tr" and not depth:
            yield "\t".join(cells) + "\n"
            cells = []
