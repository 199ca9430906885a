"""The XML inside an Excel workbook. Reading it here is several times faster than with openpyxl."""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat
from zipfile import ZipFile

from workbench.formats.input_file import MAX_RECORD_CHARACTERS

Cell = tuple[dict[str, str], str, str]
"""Its attributes, its value as it is stored, and its formula."""

_PIECE_BYTES = 1 << 15
_MOST_CELLS = 16_384


@dataclass(frozen=True, slots=True)
class Sheet:
    member: str
    visible: bool


class Book:
    """What the sheets of a workbook share. A damaged one raises whatever its parsers do."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        members: dict[str, tuple[str, str]] = {}
        for _, link in self._elements("xl/_rels/workbook.xml.rels", "Relationship"):
            member = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
            members[link["Id"]] = link["Type"].rpartition("/")[2], member
        self.sheets: dict[str, Sheet] = {}
        self.from_1904 = False
        for name, about in self._elements("xl/workbook.xml", "sheet", "workbookPr"):
            if name == "workbookPr":
                self.from_1904 |= about.get("date1904") in ("1", "true")
                continue
            kind, member = next((members[v] for k, v in about.items() if ":id" in k), ("", ""))
            if kind == "worksheet":
                visible = about.get("state", "visible") == "visible"
                self.sheets[about["name"]] = Sheet(member, visible)
        present = set(archive.namelist())
        parts = {kind: member for kind, member in members.values() if member in present}
        self.strings: list[str] = []
        if "sharedStrings" in parts:
            self.strings = [cells[0][1] for _, cells in self.rows(parts["sharedStrings"])]
        self.formats = self._formats(parts["styles"]) if "styles" in parts else {}
        """For each style, a number format: its code, or its id if it is built in."""

    def _formats(self, member: str) -> dict[str, str | int]:
        codes: dict[str, str] = {}
        formats: dict[str, str | int] = {}
        group = ""
        groups = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")
        for name, about in self._elements(member, "numFmt", "xf", *groups):
            id_ = about.get("numFmtId", "0")
            if name in groups:
                group = name
            elif group == "numFmts":
                codes[id_] = about.get("formatCode", "")
            elif group == "cellXfs":
                formats[str(len(formats))] = codes.get(id_, int(id_))
        return formats

    def _elements(self, member: str, *names: str) -> Iterator[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda name, about: found.append((_local(name), about))
        for _ in self._feed(parser, member):
            yield from (element for element in found if element[0] in names)
            found.clear()

    def rows(self, member: str) -> Iterator[tuple[int, list[Cell]]]:
        """Each stored row with its number, or 0 if it has none. A shared string is such a row."""
        parser = expat.ParserCreate()
        collector = _Collector(parser)
        for _ in self._feed(parser, member):
            yield from collector.take()

    def _feed(self, parser: expat.XMLParserType, member: str) -> Iterator[None]:
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.buffer_text = True
        fed = 0
        with self._archive.open(member) as stream:
            while data := stream.read(_PIECE_BYTES):
                parser.Parse(data, False)
                if (fed := fed + len(data)) - parser.CurrentByteIndex > MAX_RECORD_CHARACTERS:
                    raise ValueError("a tag has no end")
                yield
        parser.Parse(b"", True)
        yield


def _refuse_doctype(*_: object) -> None:
    """No spreadsheet writes one, and its entities could fill the memory."""
    raise ValueError("a document type is declared")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Collector:
    """Gathers rows of cells from a parser's events."""

    def __init__(self, parser: expat.XMLParserType) -> None:
        self._rows: list[tuple[int, list[Cell]]] = []
        self._cells: list[Cell] = []
        self._about: dict[str, str] = {}
        self._number = self._size = 0
        self._value = self._formula = self._inside = ""
        self._phonetic = False
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text

    def take(self) -> list[tuple[int, list[Cell]]]:
        """The rows that have ended since the last time."""
        if self._size > MAX_RECORD_CHARACTERS or len(self._cells) > _MOST_CELLS:
            raise ValueError("a row is longer than a spreadsheet allows")
        rows, self._rows = self._rows, []
        return rows

    def _start(self, name: str, about: dict[str, str]) -> None:
        self._inside = name = _local(name) if ":" in name else name
        if name in ("c", "si"):
            self._about, self._value, self._formula = about, "", ""
        elif name == "row":
            self._number = int(about.get("r", 0))
        elif name == "rPh":  # Japanese Excel stores how a word was typed beside it.
            self._phonetic = True

    def _text(self, text: str) -> None:
        if self._inside in ("v", "t") and not self._phonetic:
            self._value += text
        elif self._inside == "f":
            self._formula += text
        self._size += len(text)

    def _end(self, name: str) -> None:
        self._inside, name = "", _local(name) if ":" in name else name
        if name in ("c", "si"):
            self._cells.append((self._about, self._value, self._formula))
        if name in ("row", "si"):
            self._rows.append((self._number, self._cells))
            self._cells, self._size = [], 0
        elif name == "rPh":
            self._phonetic = False
