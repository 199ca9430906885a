"""The objects of a JSON file, one at a time, whether it has one a line or one array of them."""

import json
import re
from collections.abc import Iterator
from typing import Any

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile, count_line_ends

Record = dict[str, Any]

_BETWEEN = re.compile(r"[\s,\ufeff\x1a]*")
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]|\\u0000")
UNFIT = re.compile("[\0\ud800-\udfff]")
"""What an escape can spell, but no text may hold."""
_DECODER = json.JSONDecoder(strict=False)
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)
# An error this near the end of what has been read may only mean that there is more to come.
_LONGEST_LITERAL = 12


def records(file: InputFile, peek: bool = False) -> Iterator[tuple[int, Record]]:
    """Each object, with the line on which it starts."""
    pieces = file.pieces(peek)
    text, position, line = "", 0, 1
    in_array, ended = False, False
    while True:
        # The usual case, an object on the next line, is taken in fewer steps.
        while text.startswith("\n{", position) and (
            parsed := _parse(file, text, position + 1, line + 1, ended)
        ):
            yield line + 1, parsed[0]
            line += count_line_ends(text[position : parsed[1]])
            position = parsed[1]
        start = gap.end() if (gap := _BETWEEN.match(text, position)) else position
        line += count_line_ends(text[position:start])
        position = start
        mark = text[start : start + 1]
        if mark == ("]" if in_array else "["):
            in_array, position = not in_array, start + 1
            continue
        if mark and mark != "{":
            found = quoted(text[start : start + 80].splitlines()[0])
            raise file.error(line, "a JSON object, starting with {", found)
        parsed = _parse(file, text, start, line, ended) if mark else None
        if parsed is not None:
            record, position = parsed
            yield line, record
            line += count_line_ends(text[start:position])
            continue
        if ended:
            if in_array:
                raise file.error(line, "] to close the list", "the end of the file")
            return
        text, position = text[start:], 0
        file.check_record(line, len(text))
        parts, wanted = [text], len(text)
        # Doubling keeps a long record from being parsed again for every piece.
        while wanted >= 0 and (piece := next(pieces, "")):
            parts.append(piece)
            wanted -= len(piece)
        if len(parts) == 1:
            if peek and not file.peek_sees_all:
                return
            ended = True
        text = "".join(parts)


def _parse(
    file: InputFile, text: str, start: int, line: int, ended: bool
) -> tuple[Record, int] | None:
    """The object at `start` and where it ends, or `None` if more text is needed."""
    try:
        record, end = _DECODER.raw_decode(text, start)
        if _ESCAPED_SURROGATE.search(text, start, end):
            check_text(record, line, file)
    except json.JSONDecodeError as error:
        cut_short = error.msg.startswith("Unterminated") or error.pos > len(text) - _LONGEST_LITERAL
        if cut_short and not ended:
            return None
        rest = text[error.pos : error.pos + 80].strip()
        found = quoted(rest.splitlines()[0]) if rest else "the end of the file"
        opens_line = not text[start : error.pos].rpartition("\n")[2]
        line += count_line_ends(
            text[start : error.pos].rstrip() if opens_line else text[start : error.pos]
        )
        raise file.error(
            line, f"valid JSON ({error.msg.removesuffix(' at').lower()})", found
        ) from error
    except (ValueError, RecursionError) as error:
        raise file.error(line, "ordinary JSON", "a value too long or too deep to read") from error
    return record, end


def check_text(value: object, line: int, file: InputFile) -> None:
    if _has_unfit_text(value):
        found = r"a \u escape that is no character, perhaps half of an emoji"
        raise file.error(line, "text", found, "Mend or remove it.")


def _has_unfit_text(value: object) -> bool:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list | tuple):
        return any(map(_has_unfit_text, value))
    return isinstance(value, str) and UNFIT.search(value) is not None


def described(value: object) -> str:
    """A JSON value as an error shows it."""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, dict):
        return (
            f"an object with the keys {quoted(', '.join(map(str, value)), 60)}" if value else "{}"
        )
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    return json.dumps(value, default=repr)[:40]


def json_text(record: Record) -> str:
    """JSON on one line, also for a reader that takes U+2028 for a line end."""
    text = _ENCODER.encode(record)
    for mark in "" if text.isascii() else "\x85\u2028\u2029":
        text = text.replace(mark, f"\\u{ord(mark):04x}")
    return text
