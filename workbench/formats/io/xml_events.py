"""XML as a stream of starts, ends and text. No entity is expanded, and nothing is fetched."""

import re
from collections.abc import Iterable, Iterator
from html.entities import html5
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile, count_line_ends

_DEEPEST = 200
_WRAPPER = "fragment"
_PROLOG = re.compile(r"\s*<\?xml\s[^>]*>")
_DOCTYPE = re.compile(r"<!DOCTYPE\s")
_VERBATIM = {"<!--": "-->", "<![CDATA[": "]]>"}
_TO_MEND = re.compile(
    r"<!--|<!\[CDATA\[|&(?!#\d+;|#x[\da-fA-F]+;|(?:amp|lt|gt|quot|apos);)(?P<entity>\w{1,40};)?"
    r"|<(?![!?]|/?[^\W\d][\w.:-]*+(?:\s[^<>]*+|/)?>|[^\W\d][\w.:-]*+\s++[\w.:-]++\s*=)"
    r"|(?P<tag><\w++(?:\s++\w++=\"[^\"<>&]*+\")*+\s++\w++=[\w.-][^<>&]*+>)|[\f\x1a]"
)
_BARE_VALUE = re.compile(r"""("[^"]*"|'[^']*')|=((?:[^\s"'<>/]|/(?!>))+)""")
_REMEDY = 'Mend it, or choose the format "text" to read the markup as words.'


class Start(NamedTuple):
    """A start tag. Its name and those of its attributes come without their prefixes."""

    name: str
    attributes: dict[str, str]
    line: int


class End(NamedTuple):
    name: str


Event = Start | End | str


class XmlEvents:
    """Reads a document, or text with tags in it that has no root element.

    What SGML and taggers write is accepted too: a bare `&` or `<`, a value without quotation
    marks, and HTML's names for characters.
    """

    def __init__(self, pieces: Iterable[str], file: InputFile) -> None:
        self._file = file
        self._waiting: list[Event] = []
        self._open: list[Start] = []
        self._closer = ""  # Of the comment or CDATA section that the text so far ends in.
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._waiting.append
        parser.EntityDeclHandler = self._refuse_entity
        parser.specified_attributes = True  # A default from a DTD would be copied to every element.
        self._events = self._parse(iter(pieces))

    def __iter__(self) -> Iterator[Event]:
        return self._events

    def element(self, start: Start) -> Element:
        """The whole of the element that has just started."""
        builder, events = TreeBuilder(), 0
        builder.start(start.name, start.attributes)
        depth = 1
        for event in self._events:
            if isinstance(event, str):
                builder.data(event)
            elif isinstance(event, Start):
                depth += 1
                builder.start(event.name, event.attributes)
                # Held in memory, an element takes about as much as this many characters.
                self._file.check_record(start.line, (events := events + 1) * 50)
            elif depth := depth - 1:
                builder.end(event.name)
            else:
                break
        return builder.end(start.name)

    def skip(self) -> bool:
        """Pass over the element that has just started. Returns whether it held anything."""
        depth, held = 1, False
        for event in self._events:
            depth += isinstance(event, Start) - isinstance(event, End)
            if not depth:
                break
            held = held or not (isinstance(event, str) and event.isspace())
        return held

    def _parse(self, pieces: Iterator[str]) -> Iterator[Event]:
        text = next(pieces, "")
        if prolog := _PROLOG.match(text):
            text = "\n" * count_line_ends(prolog[0]) + text[prolog.end() :]
        wrapped = not _DOCTYPE.search(text)
        if wrapped:
            self._parser.Parse(f"<{_WRAPPER}>")
        line, unanswered = 1, 0
        for piece in pieces:
            # A tag or an entity is mended whole, so the one that may be cut short has to wait.
            cut = text.rfind(">") + 1 or max(text.rfind("\n", 0, -200), 0)
            self._feed(text[:cut], line)
            unanswered = 0 if self._waiting else unanswered + len(piece)
            self._file.check_record(line, unanswered)
            line += count_line_ends(text[:cut])
            text = text[cut:] + piece
            yield from self._waiting
            self._waiting.clear()
        self._feed(text, line)
        if len(self._open) > wrapped:
            last = self._open[-1]
            raise self._file.error(last.line, f"</{last.name}>", "the end of the file", _REMEDY)
        self._feed(f"</{_WRAPPER}>" * wrapped, line, final=True)
        yield from self._waiting

    def _feed(self, text: str, line: int, final: bool = False) -> None:
        try:
            self._parser.Parse(self._mended(text), final)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause == expat.errors.XML_ERROR_TAG_MISMATCH:
                last = self._open[-1]
                expected = f"</{last.name}> for the element that starts on line {last.line}"
                expected = "a start tag" if last.name == _WRAPPER else expected
                raise self._file.error(error.lineno, expected, "an end tag", _REMEDY) from error
            lines = text.splitlines()[max(error.lineno - line, 0) :] or [""]
            found = quoted(lines[0][max(error.offset - 30, 0) :].strip(), 60)
            raise self._file.error(error.lineno, f"XML ({cause})", found, _REMEDY) from error

    def _mended(self, text: str) -> str:
        parts, position = [], 0
        while True:
            if self._closer:
                end = text.find(self._closer, position)
                if end < 0:
                    break
                parts.append(text[position:end])
                position, self._closer = end, ""
            if not (found := _TO_MEND.search(text, position)):
                break
            new = {"&": "&amp;", "<": "&lt;", "\f": " ", "\x1a": ""}.get(found[0], found[0])
            if found["tag"]:
                new = _BARE_VALUE.sub(lambda value: value[1] or f'="{value[2]}"', new)
            elif found["entity"] in html5:
                new = "".join(f"&#{ord(character)};" for character in html5[found["entity"]])
            elif found["entity"]:
                remark = "An entity that has no standard meaning was left as it is written"
                self._file.notes.add(remark, quoted(found[0]))
                new = f"&amp;{found['entity']}"
            parts += text[position : found.start()], new
            position, self._closer = found.end(), _VERBATIM.get(found[0], "")
        return "".join([*parts, text[position:]])

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if ":" in "".join(attributes):
            attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        start = Start(name.rpartition(":")[2], attributes, self._parser.CurrentLineNumber)
        self._open.append(start)
        self._waiting.append(start)
        if len(self._open) > _DEEPEST:
            limit = f"elements nested at most {_DEEPEST} deep"
            raise self._file.error(start.line, limit, "deeper ones", "End tags may be missing.")

    def _end(self, name: str) -> None:
        self._waiting.append(End(self._open.pop().name))

    def _refuse_entity(self, name: str, *details: object) -> None:
        remedy = "Entities aren't expanded. Save it with them written out, as xmllint --noent does."
        line = self._parser.CurrentLineNumber
        raise self._file.error(line, "XML that declares no entities", quoted(name), remedy)
