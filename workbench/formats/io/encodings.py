"""Telling which encoding a file is in."""

import codecs
import os
import re

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']((?!(?i:utf))[\w-]{1,40})""")
_SPACING = re.compile("[ \t\r\n]")


def named_encoding(name: str) -> str:
    """Python's own name for an encoding that the user named."""
    try:
        "a".encode(name)
        return codecs.lookup(name).name.removesuffix("-sig")
    except (LookupError, ValueError) as error:
        raise WorkbenchError(
            f"There is no encoding {quoted(name)}. Try utf-8, utf-16, cp1252 or gb18030."
        ) from error


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or that the zero bytes of UTF-16 do."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return None
    start = head[:8192]
    readings = {name: start.decode(name, "ignore") for name in ("utf-16-le", "utf-16-be")}

    def ascii_characters(name: str) -> int:
        return sum(map(str.isascii, readings[name]))

    best = max(readings, key=ascii_characters)
    text = readings[best]
    # A stray zero in other text makes a character or two, but not most of the spacing.
    spacing = len(_SPACING.findall(text))
    whole = spacing * 4 >= len(_SPACING.findall(start.decode("latin-1"))) or text.isascii()
    return best if whole and (spacing or text.isascii()) and "\0" not in text else None


def declared_encoding(head: bytes) -> str | None:
    """The code page that an XML file names. An editor may have saved it as UTF-8 since."""
    try:
        found = _DECLARATION.match(head)
        named = named_encoding(found[1].decode()) if found else None
    except WorkbenchError:
        return None
    return "cp1252" if named in ("iso8859-1", "ascii") else named


def guess_encoding(data: bytes) -> str | None:
    """UTF-8 if the bytes are that, even with damage, and else the likeliest code page."""
    text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(data)
    wrong = len(text) - len(text.encode("utf-8", "ignore").decode())
    right = len(text) - len(text.encode("ascii", "ignore")) - wrong
    if data.isascii() or b"\0" in data or (right and right >= 2 * wrong):
        return "utf-8"
    from workbench.formats.io.code_pages import likeliest_code_page

    return likeliest_code_page(data)


def as_typed(name: str) -> str:
    """A file's name or a command's argument, also if its bytes aren't in the locale's encoding."""
    if not any("\ud800" <= character <= "\udfff" for character in name):
        return name
    data = os.fsencode(name)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
