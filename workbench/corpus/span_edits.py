"""Adding, changing and removing one span of a sentence, leaving every other span as it is.

A finished sentence stays finished: the tokens that a span gives up become outside, where in any
other sentence they become unknown.
"""

from collections.abc import Iterable, Sequence

from workbench.corpus.sentences import Tags
from workbench.corpus.spans import (
    LEVEL,
    NOTHING_INSIDE,
    OUTSIDE,
    CrossingSpans,
    Span,
    from_spans,
    to_spans,
    well_formed,
)


def with_spans(gold: Tags, spans: Iterable[Span]) -> Tags:
    """With these spans in place of all that it has."""
    rest = [OUTSIDE if value == OUTSIDE or None not in gold else None for value in gold]
    pairs = zip(gold, from_spans(spans, rest), strict=True)
    return well_formed([old if old == f"{new}{NOTHING_INSIDE}" else new for old, new in pairs])


def changed(gold: Tags, suggested: Tags, old: Span | None, new: Span | None) -> Tags:
    """With `new` in place of `old`. With no `old` it is added, and with no `new` that is removed.

    Changing a suggested span first accepts the spans around it and inside it. One that is turned
    down is marked as outside, or it would only come back. Raises `CrossingSpans`.
    """
    is_suggested = old is not None and old not in to_spans(gold)
    if old is not None and is_suggested:
        gold = accepted(gold, suggested, old.start, old.end)
    spans = to_spans(gold)
    if new is not None:
        for other in spans:
            if other != old and new.crosses(other):
                raise CrossingSpans(new, other)
    if old in spans:
        spans = [kept for span in spans if (kept := new if span == old else span)]
    elif new is not None:
        spans.append(new)
    result = with_spans(gold, spans)
    if old is None or not is_suggested or new is not None:
        return result
    depth = min(str(value).count(LEVEL) for value in gold[old.start : old.end])
    return well_formed(
        [
            _with_nothing_inside(value, depth) if old.start <= index < old.end else value
            for index, value in enumerate(result)
        ]
    )


def accepted(gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
    """A suggested span is taken whole, with the spans around it and inside it."""
    shown = [new if extends(new, old) else old for old, new in zip(gold, suggested, strict=True)]
    for span in touched(shown, start, end):
        start, end = min(start, span.start), max(end, span.end)
    return well_formed([*gold[:start], *shown[start:end], *gold[end:]])


def extends(suggestion: str | None, gold: str | None) -> bool:
    """Whether a suggestion adds to a token's gold: it has none, or this is a span inside it."""
    return gold is None or (suggestion is not None and suggestion.startswith(gold + LEVEL))


def touched(values: Sequence[str | None], start: int, end: int) -> list[Span]:
    return [span for span in to_spans(values) if span.start < end and start < span.end]


def _with_nothing_inside(value: str | None, depth: int) -> str:
    if value is None:
        return OUTSIDE
    return value + NOTHING_INSIDE if value.count(LEVEL) < depth else value
