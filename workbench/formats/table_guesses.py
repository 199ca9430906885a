"""Telling whether lines of text are a table, and what separates its cells."""

import re
from collections import Counter
from collections.abc import Sequence

from workbench.formats.column_names import role_named
from workbench.formats.options import COLUMN_SEPARATORS, SEPARATOR_MARKS
from workbench.formats.table_rows import COMMENT, DOCUMENT_START, Dialect, unquoted

DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]*')
_RUNNING_TEXT = re.compile(r".[。！？，、]|\w\w[.!?]$")
_UNIVERSAL = re.compile(r"(?i)noun|verb|adj|adv|det|pron|propn|adp|punct|nn|nns|dt|jj|vb[dzpgn]?|o")


def _data_lines(lines: Sequence[str]) -> list[str]:
    lines = [line.rstrip("\r\n") for line in lines]
    return [
        line
        for line in lines
        if line.strip(" \t,;")
        and not (COMMENT.match(line) or DOCUMENT_START.match(line))
        and not (line.startswith("# ") and line.count(" ") > 1 and "\t" not in line)
    ]


def _split(line: str, separator: str) -> list[str]:
    mark = SEPARATOR_MARKS[separator]
    if mark == " ":
        return Dialect(separator, quoted=False).cells(line) or []
    if mark == "\t":
        return line.rstrip(" ").split(mark) if line[:1] != "\t" or "\t" in line.strip() else [line]
    return unquoted(line, mark) or line.split(mark)


def _widths(lines: Sequence[str], separator: str) -> Counter[int]:
    return Counter(len(_split(line, separator)) for line in lines)


def usual_width(lines: Sequence[str], separator: str) -> int:
    """The cells in most rows that have a separator, counting empty ones."""
    widths = _widths(_data_lines(lines), separator)
    del widths[1]
    return max(widths, key=lambda width: (widths[width], -width), default=1)


def guess_separator(lines: Sequence[str]) -> str:
    """The one that gives the most rows the same number of cells."""
    declared = DECLARED_SEPARATOR.fullmatch(lines[0]) if lines else None
    data = _data_lines(lines)
    shares = {}
    for name in sorted(COLUMN_SEPARATORS, key=lambda name: name == "space"):
        if declared and declared[1] == SEPARATOR_MARKS[name]:
            return name
        widths = _widths(data, name)
        alone = widths.pop(1, 0)
        fitting = len(data) - alone if name == "tab" else max(widths.values(), default=0)
        shares[name] = fitting / max(len(data), 1)
    best = max(shares.values())
    # Cells that are padded have spaces too, so a space is the last choice.
    name = next(name for name, share in shares.items() if share >= best * 0.8)
    if name in ("tab", "space") or best >= 0.5:
        if name == "comma" and shares["semicolon"] > shares["comma"]:
            return "semicolon"
        if name != "space" or best >= 0.5 or _has_tags(data, name):
            return name
    return "space" if shares["space"] and _has_tags(data, "space") else "tab"


def _has_tags(lines: Sequence[str], separator: str) -> bool:
    """Whether some column of the fullest rows looks like tags and not like words."""
    width = usual_width(lines, separator)
    rows = [row for line in lines if len(row := _split(line, separator)) == width > 1]
    if any(role_named(cell) == "token" for row in rows[:3] for cell in row) and any(
        role_named(cell) == "tag" for row in rows[:3] for cell in row
    ):
        return True
    shouted = not any(any(map(str.islower, line)) for line in lines[:50])
    for index, column in enumerate(zip(*rows, strict=True)):
        cells = [cell.strip() for cell in column if cell.strip()]
        named = [cell for cell in cells if any(map(str.isalpha, cell))]
        if not cells or sum(" " in cell for cell in cells) * 5 > len(cells):
            continue
        capitals = sum(cell.isupper() or cell[:2] in ("B-", "I-") for cell in named)
        known = sum(bool(_UNIVERSAL.fullmatch(cell)) for cell in named)
        if named and not shouted and capitals * 10 >= len(named) * 7 and (index or len(cells) > 5):
            return True
        few = len(cells) >= 8 and len(set(cells)) * 2 <= len(cells)
        if (index and few) or known * 2 > len(cells) or set(cells) == {"_"}:
            return True
    return False


def looks_like_table(lines: Sequence[str]) -> bool:
    data = _data_lines(lines)
    if not data:
        return False
    if any(DOCUMENT_START.match(line) for line in lines):
        return True
    separator = guess_separator(lines)
    widths = _widths(data, separator)
    alone = widths.pop(1, 0)
    if separator == "tab" and alone * 2 <= len(data):
        cells = [cell for line in data for cell in line.split("\t")]
        return sum(cell.strip().count(" ") > 3 for cell in cells) * 2 < len(data)
    fitting = max(widths.values(), default=0)
    words = [line for line in data if len(_split(line, separator)) == 1 and " " not in line.strip()]
    if fitting and (fitting + len(words)) * 10 >= len(data) * 7 and _has_tags(data, separator):
        return True
    # One token a line.
    short = sum(len(word) <= 20 and not _RUNNING_TEXT.search(word) for word in words)
    return len(data) >= 3 and short * 10 >= len(data) * 9
