"""Telling whether lines of text are a table, and what separates its cells."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from workbench.formats.options import COLUMN_SEPARATORS, SEPARATOR_MARKS
from workbench.formats.schemes import is_span_tag
from workbench.formats.tables.column_names import role_named
from workbench.formats.tables.rows import (
    COMMENT,
    DECLARED_SEPARATOR,
    DOCUMENT_START,
    MOST_TITLE_ROWS,
    Dialect,
    unquoted,
)

# Shares of the rows. None is 1, since real files have titles, comments and damaged rows.
_NEARLY_ALL = 0.9  # where shape is the only evidence
_MOST = 0.8  # where prose could have that shape too, but seldom does
_MAJORITY = 0.7  # where tags are evidence too. Punctuation's tags have no capitals
_NEAR_BEST = 0.8  # of the best separator's share: enough for one that is seldom inside a token
_FEWEST_TO_REPEAT = 6  # cells. In fewer, a repeated value is as likely a word as a tag
_LONGEST_WORD = 20  # characters. A longer line without spaces is likely text in an unspaced script
_WIDEST = {"space": 3, "other": 10}  # columns with no sign of tags. More words are a line of text

_RUNNING_TEXT = re.compile(r".[。！？，、]|\w\w[.!?]$|[\u3040-\u9fff]{5}|[\u0e00-\u0eff]{12}")
_COMMON_TAG = re.compile(
    r"(?i:noun|verb|adj|adv|pron|propn|adp|punct|nnp?s?|dt|jj|prp|vb[dzpgn]?)|DET|AUX|NUM|IN|[ONV]"
)


def _data_lines(lines: Sequence[str]) -> list[str]:
    lines = [line.rstrip("\r\n") for line in lines]
    lines = [x for x in lines if not (x.startswith("# ") and x.count(" ") > 1 and "\t" not in x)]
    return [x for x in lines if _is_filled(x) and not (COMMENT.match(x) or DOCUMENT_START.match(x))]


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


def _without_title(lines: Sequence[str]) -> Sequence[str]:
    """The lines from the header on, if one is near the top."""
    for index, line in enumerate(lines[:MOST_TITLE_ROWS]):
        if any(_is_header(_split(line.strip(), name)) for name in COLUMN_SEPARATORS):
            return lines[index:]
    return lines


def guess_separator(lines: Sequence[str]) -> str:
    """The one that gives the most rows the same number of cells."""
    declared = DECLARED_SEPARATOR.fullmatch(lines[0]) if lines else None
    data = _data_lines(_without_title(lines))
    shares = {}
    for name in COLUMN_SEPARATORS:
        if declared and declared[1] == SEPARATOR_MARKS[name]:
            return name
        widths = _widths(data, name)
        alone = widths.pop(1, 0)
        fitting = len(data) - alone if name == "tab" else max(widths.values(), default=0)
        shares[name] = fitting / max(len(data), 1)
    best = max(shares.values())
    for name in sorted(shares, key=lambda name: name == "space"):
        if data and shares[name] >= 0.5 and _is_header(_split(data[0], name)):
            # The space in a name such as "pos (text)" parts nothing.
            fits = [x for x in ("space", "tab") if len(_split(data[0], x)) == usual_width(data, x)]
            return "tab" if name == "space" and fits == ["tab"] and "\t" in data[0] else name
    if shares["tab"] >= best * _NEAR_BEST:
        return "tab"
    mark = max(("semicolon", "comma", "pipe"), key=shares.__getitem__)
    if shares[mark] >= best * _NEAR_BEST and (best >= 0.5 or _has_tags(lines, mark)):
        # A word and then a tag such as N,sg have a space first, but so has "Sentence 1,word".
        words = [word for line in data if SEPARATOR_MARKS[mark] not in (word := line.split(" ")[0])]
        return "space" if len(set(words)) > 2 and len(words) / len(data) > _NEARLY_ALL else mark
    # Without tags, spaces are more likely inside tokens.
    return "space" if shares["space"] >= _MOST or _has_tags(lines, "space") else "tab"


def first_cells(lines: Sequence[str]) -> list[str]:
    separator = guess_separator(lines)
    return [cell for line in _data_lines(lines) for cell in _split(line, separator)[:1]]


def _has_tags(lines: Sequence[str], separator: str) -> bool:
    """Whether some column of the fullest rows looks like tags and not like words."""
    data = _data_lines(lines)
    width = usual_width(data, separator)
    rows = [row for line in data if len(row := _split(line, separator)) == width > 1]
    if any(map(_is_header, rows[:3])):
        return True
    # Tags in capitals do stand out among the words of a script that has no case.
    all_capitals = all(map(str.isupper, filter(str.isalpha, "".join(data[:50]))))
    blocks = [len(list(run)) for filled, run in groupby(lines, _is_filled) if filled]
    in_sentences = len(blocks) > 1 and sum(blocks) > 1.5 * len(blocks)
    unpadded = separator != "space" and not any(cell[:1] == " " for row in rows for cell in row)
    for index, column in enumerate(zip(*rows, strict=True)):
        cells = [cell.strip() for cell in column if cell.strip()]
        named = [cell for cell in cells if any(map(str.isalpha, cell))]
        if set(cells) == {"_"} or (cells and all(map(is_span_tag, cells)) and len(rows) > 1):
            return True
        if index and width == 2 and _are_class_numbers(cells):
            return True
        if not named or sum(" " in cell for cell in cells) * 5 > len(cells):
            continue
        enough = len(cells) >= _FEWEST_TO_REPEAT
        known = sum(bool(_COMMON_TAG.fullmatch(cell)) for cell in named)
        capitals = sum(
            (cell != "I" and re.split("[,.:|]", cell)[0].isupper()) or is_span_tag(cell)
            for cell in named
        )
        in_capitals = capitals / len(named) >= _MAJORITY and not all_capitals and (index or enough)
        if known * 2 > len(named) and (len(rows) > 1 or (in_capitals and width == 2)):
            return True
        if in_capitals and (known or unpadded or in_sentences or (len(rows) > 2 and width <= 3)):
            return len(rows) > 1 or unpadded
        repeats = enough and len(set(cells)) * 3 <= len(cells) * 2
        ends_sentences = sum(row[-1].endswith((".", "!", "?")) for row in rows) * 2 > len(rows)
        if index and repeats and not ends_sentences and (unpadded or (in_sentences and width <= 4)):
            return True
    return False


def _are_class_numbers(cells: Sequence[str]) -> bool:
    """Tags come again, as the numbers of chapters and pages don't."""
    small = all(cell.isdecimal() and len(cell) <= 3 for cell in cells)
    return small and len(cells) > max(len(set(cells)), 3)


def _is_header(cells: Sequence[str]) -> bool:
    roles = [role_named(cell) for cell in cells[:100] if cell]
    return "token" in roles and "tag" in roles and roles.count(None) * 2 <= len(roles)


def _is_filled(line: str) -> bool:
    return bool(line.strip(" \t\r\n,;|"))


def could_be_table(lines: Sequence[str]) -> bool:
    """Whether lines in which no tag stands out still have a table's shape, and no full stops."""
    data = _data_lines(lines)
    if len(data) < 2 or any(_RUNNING_TEXT.search(line[-3:]) for line in data):
        return False
    for separator in COLUMN_SEPARATORS:
        (width, rows), *_ = _widths(data, separator).most_common()
        unpadded = separator == "space" or all(line.count(" ") < width for line in data)
        widest = _WIDEST.get(separator, _WIDEST["other"])
        if 1 < width <= widest and unpadded and rows / len(data) >= _NEARLY_ALL:
            return True
    return False


def looks_like_table(lines: Sequence[str]) -> bool:
    lines = _without_title(lines)
    data = _data_lines(lines)
    if any(DOCUMENT_START.match(line) for line in lines):
        return True
    if not data:
        return False
    separator = guess_separator(lines)
    widths = _widths(data, separator)
    alone = widths.pop(1, 0)
    if separator == "tab" and alone * 2 <= len(data):
        cells = [cell for line in data for cell in line.split("\t")]
        return sum(cell.strip().count(" ") > 3 for cell in cells) * 2 < len(data)
    fitting = max(widths.values(), default=0)
    words = [line for line in data if len(_split(line, separator)) == 1 and " " not in line.strip()]
    if fitting and (fitting + len(words)) / len(data) >= _MAJORITY and _has_tags(lines, separator):
        return True
    # One token a line.
    short = sum(len(word) <= _LONGEST_WORD and not _RUNNING_TEXT.search(word) for word in words)
    filled = [bool(line.strip()) for line in lines]
    enough = len(data) + sum(line.strip() in (",", ";") for line in lines) >= 3
    wordlike = len(words) / len(data) >= _NEARLY_ALL and short / len(data) >= _MOST
    return wordlike and (enough or filled == [True, True, False])
