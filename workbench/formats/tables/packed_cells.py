"""Cells that hold a whole sentence in another way than as a list or with spaces."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

from workbench.formats.tables.column_contents import are_known_tags

Unpacking = Callable[[list[str]], list[str]]
"""Gives a row with its words and its tags as JSON lists."""

_MARKS = "\x02|,"  # The first is PaddleNLP's.
_QUOTED = r"""('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_PAIR = re.compile(rf"[(\[]{_QUOTED}, ?{_QUOTED}[)\]]")
_TAG_IN_CAPITALS = re.compile(r"[A-Z][A-Z_]*")
_FEWEST_WORDS = 3  # for each row. Fewer are more likely the parts of one tag


def unpackings(rows: Sequence[list[str]]) -> Iterator[Unpacking]:
    """Those that fit the first rows, which may start with a header."""
    body = rows[1:] or rows
    width = len(body[0]) if body else 0
    columns = [
        [cells[i] if i < len(cells) else "" for cells in body] for i in range(min(width, 50))
    ]
    for mark in _MARKS:
        packed = [i for i, cells in enumerate(columns) if _are_joined(cells, mark)]
        if len(packed) > 1 and any(
            are_known_tags(mark.join(columns[i]).split(mark)) for i in packed
        ):
            yield partial(_split, mark, packed)
    for (i, cells), mark in product(enumerate(columns), "/\\"):
        others = [cell for row in body for j, cell in enumerate(row) if j != i]
        # Tagged text with no other column is the format `slash`, though it may have commas.
        if all(others) and mark not in "".join(others) and all(len(row) == width for row in body):
            pairs = [_pairs(cell, mark) for cell in cells]
            tags = [tag.strip("'\"") for row in pairs for _, tag in row]
            are_tags = are_known_tags(tags) or all(map(_TAG_IN_CAPITALS.fullmatch, tags))
            if all(pairs) and len(tags) >= _FEWEST_WORDS * len(body) and are_tags:
                yield partial(_parted, i, width, mark)


def _are_joined(cells: Sequence[str], mark: str) -> bool:
    text = "".join(cells)
    return text.count(mark) >= (_FEWEST_WORDS - 1) * len(cells) and "=" not in text[:200]


def _split(mark: str, columns: Sequence[int], row: list[str]) -> list[str]:
    if not any(mark in cell for cell in row) and not are_known_tags(row[columns[-1] :][:1]):
        return row  # A header, or else a sentence of one word, which needs no list.
    return [
        json.dumps([x.strip(" ") for x in cell.split(mark)], ensure_ascii=False)
        if i in columns
        else cell
        for i, cell in enumerate(row)
    ]


def _pairs(cell: str, mark: str) -> list[tuple[str, str]]:
    """Words and tags, each in quotation marks, from `[('Ann', 'NNP')]` or `Ann/NNP`."""
    if cell[:2] in ("[(", "[["):
        return [] if _PAIR.sub("", cell[1:]).strip(", ") != "]" else _PAIR.findall(cell)
    items = [item.rpartition(mark) for item in cell.split()]
    if not all(word for word, _, _ in items):
        return []
    return [(json.dumps(word), json.dumps(tag)) for word, _, tag in items]


def _parted(column: int, width: int, mark: str, row: list[str]) -> list[str]:
    """The tags get a column of their own, after the others."""
    row = [*row, *[""] * width][:width]
    if not (pairs := _pairs(row[column], mark)):
        return [*row, "tags" * bool(row[column])]
    row[column], tags = (f"[{', '.join(part)}]" for part in zip(*pairs, strict=True))
    return [*row, tags]
