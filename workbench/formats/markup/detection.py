"""Telling XML and inline markup from a vertical file, and from text that only has a `<` in it."""

import re
from collections.abc import Sequence

TAG = re.compile(r"<(/?)([^\W\d][\w.:-]*+)(\s[^<>]*+|/)?>")

_DECLARATION = re.compile(r"(?i)\s*<(?:\?xml\s|!doctype\s)")
_WORD_ELEMENT = re.compile(r"<(?:w|t|wf|tok|token|word)\s")
_UNCLOSED = ("br", "p", "lb", "pb")
"""A tag that stands alone is otherwise taken for a word, as `<unk>` and `<URL>` are."""
_FEWEST_UNCLOSED = 3


def has_markup(sample: str) -> bool:
    tags = [(bool(end), name, rest) for end, name, rest in TAG.findall(sample)]
    opened = {name for is_end, name, _ in tags if not is_end}
    alone = sum("=" in rest or rest.endswith("/") or name in _UNCLOSED for _, name, rest in tags)
    return (
        any(is_end and name in opened for is_end, name, _ in tags)
        or max(alone, len(_WORD_ELEMENT.findall(sample))) >= _FEWEST_UNCLOSED
        or _DECLARATION.match(sample) is not None
    )


def inline_lines(lines: Sequence[str]) -> int:
    """How many have text inside an element, or an element for a word. No row of a table has."""
    stripped = (line.strip() for line in lines if "<" in line)
    return sum(
        "\t" not in line and ("</" in line[1:] or bool(_WORD_ELEMENT.search(line)))
        for line in stripped
    )
