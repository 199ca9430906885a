"""Finding which cells of an interlinear line stand under which word.

Toolbox lines them up by bytes, and people by what they see. Some files aren't lined up at all.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from workbench.formats.interlinear.morphemes import BOUNDARIES

_CELL = re.compile(r"[^ \t]+")
_TAB_STOP = 8


class GlossTier(NamedTuple):
    """One line of an interlinear text."""

    marker: str
    text: str
    line: int

    @property
    def cells(self) -> list[str]:
        return _CELL.findall(self.text)


def _seen_width(text: str) -> int:
    return sum(not unicodedata.combining(character) for character in text)


_WIDTHS: tuple[Callable[[str], int], ...] = (lambda text: len(text.encode()), len, _seen_width)


def owners(words: GlossTier, tier: GlossTier, morphemes: GlossTier | None) -> list[int] | None:
    """For each cell of `tier`, the index of its word. `None` if that can't be told."""
    forms, cells = words.cells, tier.cells
    if morphemes and morphemes is not tier and len(morphemes.cells) == len(cells):
        return owners(words, morphemes, None)
    columns, under = words.text.split("\t"), tier.text.split("\t")
    if len(forms) > 1 and columns == forms and 1 < len(under) <= len(columns):
        return [index for index, part in enumerate(under) for _ in _CELL.findall(part)]
    spoken = [index for index, form in enumerate(forms) if any(map(str.isalnum, form))]
    groups = _by_boundaries(cells)
    for indexes in (range(len(forms)), spoken):
        if groups and groups[-1] + 1 == len(indexes):
            return [indexes[group] for group in groups]
    for width in _WIDTHS:
        for with_marker in (False, True):
            starts, own = _starts(words, width, with_marker), _starts(tier, width, with_marker)
            below = _starts(morphemes, width, with_marker) if morphemes else own
            # Cells may be missing, or a word may have several. But none stands half under a word.
            fits = set(own) <= {*starts, *below} and bool(starts) and own[0] >= starts[0]
            found = [bisect_right(starts, start) - 1 for start in own]
            fits = fits and {starts[index] for index in found} <= set(below)
            if fits and _end_in_time(tier, found, own, starts, width):
                return found
    return list(range(len(cells))) if len(cells) == len(forms) else None


def _end_in_time(
    tier: GlossTier,
    found: Sequence[int],
    own: Sequence[int],
    starts: Sequence[int],
    width: Callable[[str], int],
) -> bool:
    """Whether every cell ends before the next word starts."""
    return all(
        index + 1 == len(starts) or start + width(cell) < starts[index + 1]
        for cell, index, start in zip(tier.cells, found, own, strict=True)
    )


def _by_boundaries(cells: Sequence[str]) -> list[int]:
    """The number of each cell's group: `un-`, `do` and `-ing` are one."""
    groups: list[int] = []
    for before, cell in zip(["", *cells], cells, strict=False):
        goes_on = before and (before[-1] in BOUNDARIES or cell[0] in BOUNDARIES)
        groups.append(groups[-1] + (not goes_on) if groups else 0)
    return groups


def _starts(tier: GlossTier, width: Callable[[str], int], with_marker: bool) -> list[int]:
    starts, column = [], (len(tier.marker) + 2) * with_marker
    for part in re.findall(r"\t| +|[^ \t]+", tier.text):
        if part.strip(" \t"):
            starts.append(column)
        column += _TAB_STOP - column % _TAB_STOP if part == "\t" else width(part)
    return starts
