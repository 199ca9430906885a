"""Nested spans in formats that have a tag for each token: level by level, or only the outermost."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import (
    LEVEL,
    NOTHING_INSIDE,
    OUTSIDE,
    Span,
    from_spans,
    is_flat,
    levels,
    to_spans,
)
from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.notes import Notes

_BETWEEN_LEVELS = re.compile(rf"[|{LEVEL}](?=[BIESLUM]-.|O\Z)")


def depth_of(values: Tags) -> int:
    """How many levels a sentence's spans have. It is 1 if there are none."""
    return 1 if is_flat(values) else len(levels(values))


def by_level(values: Tags, depth: int) -> list[Tags]:
    """Plain IOB2 for at least `depth` levels, from the outside in."""
    found, finished = levels(values), None not in values
    below = tuple(
        [OUTSIDE if finished or OUTSIDE in (value or "").split(LEVEL) else None for value in values]
    )
    return found + [below] * (depth - len(found))


def without_inner(values: Tags, layer: str, reason: str, notes: Notes, depth: int = 1) -> Tags:
    """With no more than `depth` levels, and a note if that loses a span."""
    if is_flat(values):
        return values
    if depth_of(values) > depth:
        notes.add(
            f"Spans inside others on {quoted(layer)} were left out: {reason}. "
            "To keep them, export the project as columns or as spans"
        )
    return tuple([value and LEVEL.join(value.split(LEVEL)[:depth]) for value in values])


def in_one_cell(value: str) -> str:
    """As `B-ORG|B-LOC`, which is how nested corpora with one column write it."""
    return value.replace(LEVEL, "|")


def cell_levels(cells: Sequence[str | None]) -> list[Sequence[str | None]]:
    """The tags of each level in cells that `in_one_cell` may have written."""
    joined = "".join(filter(None, cells))
    if "|" not in joined and LEVEL not in joined:
        return [cells]
    stacks = (_BETWEEN_LEVELS.split(cell, MAX_SPAN_DEPTH) if cell else [None] for cell in cells)
    return list(zip_longest(*stacks))


def nested(tags: Sequence[Tags], line: int, file: InputFile) -> Tags:
    """One layer's values from the IOB2 of each level. The wider span is always the outer."""
    outer, *inner = tags
    found = [span for level in inner for span in to_spans(level)]
    if not found and None not in outer:
        return outer
    spans = to_spans(outer)
    # For each token, the spans that it is in. Only those can cross one that it is in too.
    around: list[list[int]] = [[] for _ in outer]
    kept: list[Span] = []
    for span in dict.fromkeys(spans + found) if found else ():
        if any(span.crosses(kept[at]) for at in around[span.start] + around[span.end - 1]):
            file.notes.add(
                "A span that crosses another was left out, since one layer can't hold both. "
                "To keep it, read each column as a layer of its own",
                f"{quoted(span.tag)} in the sentence on line {line}",
            )
            continue
        for index in range(span.start, span.end):
            around[index].append(len(kept))
            if len(around[index]) > MAX_SPAN_DEPTH:
                raise file.error(line, f"spans nested at most {MAX_SPAN_DEPTH} deep", "more")
        kept.append(span)
    values = from_spans(kept, outer) if found else outer
    if None not in values:
        return values
    # Until the sentence is finished, only an O says that no span is inside.
    return tuple(
        value + NOTHING_INSIDE * (below[value.count(LEVEL) :][:1] == [OUTSIDE])
        if value and value != OUTSIDE
        else value
        for value, *below in zip(values, *inner, strict=True)
    )
