"""One sentence's lines of CoNLL-U, taken apart so that cells can change and the rest stay as it is.

A sentence's `Source.data` is its lines exactly as the file had them, with their line ends, its
comments and the blank lines after it. In CoNLL-U Plus each one starts with the `# global.columns`
line. A document's `Source.data` is any of the words `bom` (the file began with a UTF-8 byte-order
mark), `newdoc` (a comment opened the document), `layer:COLUMN` (that column, which isn't UPOS or
XPOS, was made a layer of tags or spans), `read:KEY` (LEMMA, FEATS or Gloss was made a layer),
`spans:KEY:SCHEME:ABSENT` (so was that item of MISC, whose absence means `O` or `_`) and
`name:NAME` (a features or text layer was imported), with spaces between.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.corpus.sentences import Document, Sentence
from workbench.formats.escaping import one_line
from workbench.formats.io.input_file import split_lines
from workbench.formats.source_data import SourceData

CONLLU = "conllu"
COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
GLOBAL_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)")
NEWDOC = re.compile(r"#\s*newdoc\b(?:[ _]id\s*=(.*)|\s*$)")
RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
EMPTY_NODE = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})")
EXTRA = "column_"
"""With its number, the name of a column after the tenth in a file that doesn't name them. Names
from `# global.columns` are in capitals, and so can't be taken for it."""

_ESCAPES = {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n", "|": r"\p", "\\": "\\\\"}
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()}
_ESCAPE = re.compile(r"\\u(?![dD][89a-fA-F]|0000)[0-9A-Fa-f]{4}|\\.")


def is_word_id(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 10


def is_blank(line: str) -> bool:
    return not line.strip(" \t\r\n\x1a")


def is_comment(line: str, columns: Sequence[str]) -> bool:
    """A line that starts with `#` is a word only where words come first and it has every cell."""
    return line[0] == "#" and (columns[0] == "ID" or line.count("\t") != len(columns) - 1)


def with_extra_columns(width: int) -> tuple[str, ...]:
    return (*COLUMNS, *(f"{EXTRA}{number}" for number in range(len(COLUMNS) + 1, width + 1)))


def document_flags(document: Document) -> list[str]:
    source = document.source
    return source.data.split() if source and source.format == CONLLU else ["newdoc"]


def misc_items(misc: str) -> list[str]:
    return [] if misc in ("_", "") else misc.split("|")


def space_after(misc: str) -> str:
    for item in misc.rstrip(" ").split("|"):
        if item == "SpaceAfter=No":
            return ""
        if item.startswith("SpacesAfter="):
            return _ESCAPE.sub(_unescaped, item.partition("=")[2])
    return " "


def _unescaped(escape: re.Match[str]) -> str:
    text = escape[0]
    return chr(int(text[2:], 16)) if len(text) > 2 else _UNESCAPES.get(text, text)


def with_space_after(misc: str, space: str) -> str:
    if space_after(misc) == space:
        return misc
    items = [item for item in misc_items(misc) if not item.startswith(("SpaceAf", "SpacesAf"))]
    if not space:
        items.append("SpaceAfter=No")
    elif space != " ":
        escapes = (_ESCAPES.get(c) or (f"\\u{ord(c):04X}" if c.isspace() else c) for c in space)
        items.append("SpacesAfter=" + "".join(escapes))
    return "|".join(items) or "_"


@dataclass(slots=True)
class ConlluRow:
    """A word, a range or an empty node. Comments among the rows are kept in the `end` above."""

    cells: dict[str, str]
    end: str
    """All that follows the last cell."""

    @property
    def is_word(self) -> bool:
        return is_word_id(self.cells.get("ID", "1"))


@dataclass(slots=True)
class ConlluBlock:
    """The comments and rows of one sentence."""

    columns: tuple[str, ...] = COLUMNS
    comments: list[str] = field(default_factory=list)
    """The lines before the first row, with their ends."""
    rows: list[ConlluRow] = field(default_factory=list)
    closing: str = "\n"
    """What follows the last row's line: blank lines, and at the end of a file perhaps comments."""
    newline: str = "\n"

    @classmethod
    def parse(cls, data: str) -> "ConlluBlock":
        block = cls(closing="")
        for line in split_lines(data):
            text = line.rstrip("\r\n")
            block.newline = line[len(text) :] or block.newline
            if is_blank(line) or is_comment(line, block.columns):
                if block.rows:
                    block.closing += line
                else:
                    block.comments.append(line)
                    if named := GLOBAL_COLUMNS.match(text):
                        block.columns = tuple(named[1].upper().split()) or COLUMNS
                continue
            if block.closing:
                block.rows[-1].end += block.closing
                block.closing = ""
            cells = text.split("\t")
            if len(cells) > len(block.columns) and block.named_columns == COLUMNS:
                width = text.rstrip(" \t\x1a").count("\t") + 1
                block.columns = max(block.columns, with_extra_columns(width), key=len)
            del cells[len(block.columns) :]
            end = line[sum(map(len, cells)) + len(cells) - 1 :]
            block.rows.append(ConlluRow(dict(zip(block.columns, cells, strict=False)), end))
        return block

    @classmethod
    def of(cls, sentence: Sentence) -> "ConlluBlock | None":
        """The lines that a sentence came from, if they were CoNLL-U and still fit it."""
        if sentence.source is None or sentence.source.format != CONLLU:
            return None
        block = cls.parse(sentence.source.data)
        return block if len(block.words) == len(sentence.tokens) else None

    @classmethod
    def new(cls, sentence: Sentence) -> "ConlluBlock":
        """Lines for a sentence that came from another format."""
        block = cls()
        spaces = sentence.spaces or [" "] * len(sentence.tokens)
        for number, (token, space) in enumerate(zip(sentence.tokens, spaces, strict=True), 1):
            misc = with_space_after("_", space)
            block.rows.append(block.new_row(ID=str(number), FORM=one_line(token), MISC=misc))
        kept = SourceData.of(sentence, sentence.source.format if sentence.source else "")
        for start, end, form in reversed(kept.multiwords):
            misc = block.rows[end - 1].cells["MISC"]
            for word in block.rows[start:end]:
                word.cells["MISC"] = "_"
            block.rows.insert(start, block.new_row(ID=f"{start + 1}-{end}", FORM=form, MISC=misc))
        return block

    @property
    def words(self) -> list[ConlluRow]:
        return [row for row in self.rows if row.is_word]

    @property
    def named_columns(self) -> tuple[str, ...]:
        return COLUMNS if self.columns[10:11] == (f"{EXTRA}11",) else self.columns

    def new_row(self, **cells: str) -> ConlluRow:
        return ConlluRow({name: cells.get(name, "_") for name in self.columns}, self.newline)

    def comment(self, key: str) -> str | None:
        """The value of the comment `# key = value`."""
        for line in self.comments:
            name, equals, value = line[1:].partition("=")
            if equals and name.strip() == key:
                return value.strip()
        return None

    def set_comment(self, key: str, value: str) -> None:
        """Change a comment, if it is there."""
        for index, line in enumerate(self.comments):
            name, _, old = line[1:].partition("=")
            if name.strip() == key and old.strip() != value:
                self.comments[index] = f"# {key} = {value}{self.newline}"

    def text(self) -> str:
        lines = ["\t".join(row.cells.values()) + row.end for row in self.rows]
        return "".join([*self.comments, *lines, self.closing])
