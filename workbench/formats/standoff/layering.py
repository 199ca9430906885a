"""Spans that cross, and so can't share a layer: laying them on further layers, and back again.

Every reader of offsets or markup lays its spans out here, and every such writer gets them here.
"""

import re
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Protocol, TypeVar

from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import Span, to_spans

MOST_FURTHER_LAYERS = 20

_FURTHER = re.compile(r"(.*) \(overlapping(?: \d+)?\)", re.DOTALL)


class _Stretch(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


S = TypeVar("S", bound=_Stretch)


def further_name(layer: str, number: int) -> str:
    """The name of a layer's first, second... further layer."""
    return f"{layer} (overlapping{f' {number}' * (number > 1)})"


def is_further(layer: LayerSpec, layers: Iterable[LayerSpec]) -> bool:
    """Whether it holds spans that belong with those of one of `layers`."""
    name = _FURTHER.fullmatch(layer.name)
    return bool(name and not layer.kind.per_token and LayerSpec(name[1], layer.kind) in layers)


def lay_out(spans: Iterable[S]) -> list[list[S]]:
    """The spans of each layer. They may nest there, but neither cross nor nest too deep.

    The longest go first, each to the first layer that has room. It stops as soon as there are
    too many layers, for the caller to refuse.
    """
    layers: list[list[S]] = [[]]
    for group in _overlapping(spans):
        edges: defaultdict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for span in sorted(group, key=lambda span: span.start - span.end):
            number = next(number for number in count() if _has_room(*edges[number], span))
            insort(edges[number][0], span.start)
            insort(edges[number][1], span.end)
            if number == len(layers):
                layers.append([])
            layers[number].append(span)
            if number > MOST_FURTHER_LAYERS:
                return layers
    return layers


def _overlapping(spans: Iterable[S]) -> Iterator[list[S]]:
    """Groups of spans, none of which overlaps a span of another group."""
    group: list[S] = []
    end = 0
    for span in sorted(spans, key=lambda span: span.start):
        if group and span.start >= end:
            yield group
            group = []
        group.append(span)
        end = max(end, span.end)
    yield group


def _has_room(starts: list[int], ends: list[int], span: _Stretch) -> bool:
    """Among spans that are no shorter, one that has an edge inside this span crosses it."""
    opened, closed = bisect_right(starts, span.start), bisect_right(ends, span.start)
    crossed = bisect_left(starts, span.end) > opened or bisect_left(ends, span.end) > closed
    return not crossed and opened - closed < MAX_SPAN_DEPTH


def spans_to_write(
    sentence: Sentence, layer: str, layers: Sequence[LayerSpec]
) -> tuple[list[Span], list[bool]]:
    """A layer's spans with those of its further layers, outer ones first, and what is known."""
    values = sentence.tags_on(layer)
    spans, known = to_spans(values), [value is not None for value in values]
    for other in layers:
        if is_further(other, [LayerSpec(layer, other.kind)]):
            for span in to_spans(sentence.tags_on(other.name)):
                spans.append(span)
                known[span.start : span.end] = [True] * (span.end - span.start)
    return sorted(dict.fromkeys(spans), key=lambda span: (span.start, -span.end)), known
