"""Entities that a vertical file marks by lines around their tokens, such as `<ne type="PER">`."""

import re
from dataclasses import dataclass, field

from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.spans import LEVEL, OUTSIDE
from workbench.formats.io.input_file import InputFile
from workbench.formats.markup import xml_names as names

_ELEMENTS = names.TYPED_ENTITIES | names.NAMED_ENTITIES
_END = re.compile(rf"(?i)</(?:{'|'.join(sorted(_ELEMENTS))})>[ \t]*[\r\n]")
_TYPE = re.compile(rf"""(?i)\s(?:{"|".join(names.TYPE_KEYS)}|class)\s*=\s*["']?([^"'<>]+)""")


def marks_entities(file: InputFile) -> bool:
    return any("</" in piece and _END.search(piece) for piece in file.pieces(peek=True))


@dataclass(slots=True)
class OpenEntities:
    """Those around the next token, from the outside in."""

    elements: list[tuple[str, str]] = field(default_factory=list)
    """Each one's name and tag."""
    started: int = 0
    """How many of them have had a token in this sentence."""

    def see(self, element: str, line: str) -> None:
        """`element` is the line's name in lower case, after a slash if it is an end tag."""
        if element in _ELEMENTS and not line.endswith("/>"):
            typed = _TYPE.search(line) if element in names.TYPED_ENTITIES else None
            tag = (typed and typed[1].strip()) or line[1 : len(element) + 1]
            self.elements.append((element, tag.replace(LEVEL, "/")))
        elif element[0] == "/" and element[1:] in _ELEMENTS:
            opened = [i for i, (name, _) in enumerate(self.elements) if name == element[1:]]
            del self.elements[max(opened, default=len(self.elements)) :]
            self.started = min(self.started, len(self.elements))
        elif element == "/s":  # One that is never closed mustn't cover the rest of the file.
            self.elements, self.started = [], 0

    def next_tag(self, opens_sentence: bool) -> str:
        started, self.started = 0 if opens_sentence else self.started, len(self.elements)
        levels = enumerate(self.elements[:MAX_SPAN_DEPTH])
        return LEVEL.join(f"{'BI'[i < started]}-{tag}" for i, (_, tag) in levels) or OUTSIDE
