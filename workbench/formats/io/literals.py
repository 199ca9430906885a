"""Finding lists and objects in JSON or in Python source. The source is parsed, and never run."""

import ast
import json
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile, count_line_ends
from workbench.formats.io.json_records import check_text

STRING = (
    r'''(?:[uUrR]?(?:"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?:[^"\\\r\n]++|\\\r?.)*+"|'''
    r"""'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?:[^'\\\r\n]++|\\\r?.)*+'))"""
)
"""A pattern for a string of either language. It needs `re.DOTALL`."""
GAP = r"(?:\s++|#[^\r\n]*+)*+"

_TO_BRACKET = re.compile(rf"""(?:[^"'#()\[\]{{}}]++|{STRING}|#[^\r\n]*+)*+""", re.DOTALL)
_BETWEEN_ITEMS = re.compile(r"(?:[\s,]++|#[^\r\n]*+|null|None)*+")
_NAME = re.compile(r"(\w+)\s*(?::[^=\n]*)?=\s*$")
_CONSTANT = re.compile(
    r"""^(\w++) *+= *+("[^"\\\r\n]{0,100}+"|'[^'\\\r\n]{0,100}+') *+(?=[#\r\n])""", re.MULTILINE
)
_BOUND = re.compile(r"\b(\w++)(?: *+\+?=(?!=)| in )")
_STRING_OR_NAME = re.compile(rf"{STRING}|#[^\r\n]*+|\w++", re.DOTALL)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_LONGEST_PYTHON_ITEM = 1 << 21  # characters. Its syntax tree takes hundreds of times as much.


@dataclass(slots=True)
class _Bracket:
    """One that is open."""

    position: int
    has_items: bool = False
    other: int | None = None
    """Where something in it starts that is no item."""


def literals(text: str, start: re.Pattern[str], file: InputFile) -> Iterator[tuple[int, str, Any]]:
    """Each value whose opening bracket matches `start`, with its line and its variable's name.

    A list that has such items may have no others, so that a damaged one isn't passed over.
    """

    def error(at: int, expected: str, found: str = "") -> Exception:
        found = found or quoted(text[at : at + 80].splitlines()[0])
        return file.error(count_line_ends(text[:at]) + 1, expected, found)

    constants = _constants(text)
    around: list[_Bracket] = []
    item: int | None = None  # How many brackets are around the item that is being read.
    position, line, counted_to, name = 0, 1, 0, ""
    while True:
        at = _end_of(_TO_BRACKET, text, position)
        mark = text[at : at + 1]
        is_item = item is None and mark in _CLOSERS and bool(start.match(text, at))
        if item is None and around and text[(parent := around[-1]).position] == "[":
            stray = _end_of(_BETWEEN_ITEMS, text, position)
            if parent.other is None and (stray < at or (mark in _CLOSERS and not is_item)):
                parent.other = stray
            parent.has_items |= is_item
            if parent.has_items and parent.other is not None:
                raise error(parent.other, "an example like the others in its list")
        if mark in _CLOSERS:
            if not around:
                named = _NAME.search(text[max(at - 100, position) : at])
                name = named[1] if named else ""
            item = len(around) if is_item else item
            around.append(_Bracket(at))
        elif mark in ("'", '"'):
            raise error(at, "a closing quotation mark on the same line")
        elif not around:
            if mark:
                raise error(at, "a bracket to be opened before it is closed")
            return
        elif mark != (closer := _CLOSERS[text[(first := around.pop().position)]]):
            found = quoted(mark) if mark else "the end of the file"
            raise error(first, f"{closer} to close the {text[first]} that is here", found)
        elif len(around) == item:
            line, counted_to = line + count_line_ends(text[counted_to:first]), first
            yield line, name, value_of(text[first : at + 1], line, file, constants)
            item = None
        position = at + 1


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    return found.end() if (found := pattern.match(text, position)) else position


def _constants(text: str) -> dict[str, str]:
    """The source of each string that a script names, as in `LABEL = "ANIMAL"`, and never anew."""
    found = dict(_CONSTANT.findall(text))
    counts = Counter(_BOUND.findall(text) if found else ())
    return {name: source for name, source in found.items() if counts[name] == 1}


def value_of(
    source: str, line: int, file: InputFile, constants: Mapping[str, str] | None = None
) -> Any:
    """Of JSON or a Python literal. `constants` has the source to put in place of some names."""
    file.check_record(line, len(source))
    try:
        value = json.loads(source, strict=False)
    except (ValueError, RecursionError):
        if named := constants:
            source = _STRING_OR_NAME.sub(lambda found: named.get(found[0], found[0]), source)
        value = _python_value(source, line, file)
    if "\\" in source:
        try:
            check_text(value, line, file)
        except RecursionError as error:
            raise file.error(line, "ordinary JSON", "a value too deep to read") from error
    return value


def _python_value(source: str, line: int, file: InputFile) -> Any:
    if len(source) > _LONGEST_PYTHON_ITEM:
        raise file.error(line, "valid JSON, or a shorter example", "a very long one that isn't")
    # Python warns of escapes such as \d, and reads them as they are written.
    risky = re.search(r"\\[^nt'\"\\]", source)
    try:
        if not risky:
            return ast.literal_eval(source)
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(source)
    except SyntaxError as error:
        line += (error.lineno or 1) - 1
        found = quoted((error.text or source).strip())
        raise file.error(line, f"JSON or a Python literal ({error.msg})", found) from error
    except (ValueError, TypeError, RecursionError, MemoryError) as error:
        remedy = "Code isn't run. Let the script save its data with json.dump."
        found = f"names or code in {quoted(' '.join(source[:200].split()))}"
        raise file.error(line, "only strings, numbers and lists", found, remedy) from error
