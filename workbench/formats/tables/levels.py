"""Tables with a column for each level of nested spans, such as those of DaN+ and GermEval."""

import re
from collections.abc import Sequence

from workbench.formats.schemes import guess_scheme
from workbench.formats.tables.column_contents import FILLERS

_CHUNKS = {"NP", "VP", "PP", "NC", "VC"}
_OUR_NAME = re.compile(r".*\s\(level\s[1-9]\)")
_INNER_NAME = re.compile(r"(?i)nest|inner|embedded|level")


def level_name(name: str, level: int) -> str:
    """The header of a layer's column for a level. The outermost is 0."""
    return f"{name} (level {level + 1})"


def is_level_name(name: str) -> bool:
    return _OUR_NAME.fullmatch(name) is not None


def are_chunks(column: Sequence[str]) -> bool:
    """Entities lie within noun phrases, and are another layer all the same."""
    return not _CHUNKS.isdisjoint(cell[2:] for cell in column)


def inner_columns(
    columns: Sequence[list[str]],
    names: Sequence[str],
    free: Sequence[int],
    main: int | None,
    nested: bool | None,
) -> tuple[int | None, dict[int, int]]:
    """The main column if that is settled, and for each column of inner spans that of the outermost.

    Unless `nested` asks for it, only a name that `level_name` gave makes a column an inner one.
    """
    outer_of: dict[int, int] = {}
    if nested:
        spans = [
            i
            for i in free
            if guess_scheme([list(set(columns[i]) - FILLERS)]) != "none"
            and not are_chunks(columns[i])
        ]
        outer = next(iter(spans), None) if main is None else main
        if outer is not None and (later := [i for i in spans if i > outer]):
            named = [i for i in later if _INNER_NAME.search(names[i])]
            ours = all(is_level_name(names[i]) for i in named)
            main, outer_of = outer, dict.fromkeys(later if ours else named, outer)
    for i in free if nested is not False else ():
        if is_level_name(names[i]) and i - 1 in (*free, main):
            outer_of.setdefault(i, outer_of.get(i - 1, i - 1))
    return main, outer_of
