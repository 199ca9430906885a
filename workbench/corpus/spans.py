"""Spans, and the IOB2 tags that stand for them."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.corpus.sentences import Tags

OUTSIDE = "O"


@dataclass(frozen=True, slots=True, order=True)
class Span:
    """Tokens `start` up to but not including `end`, counted from 0."""

    start: int
    end: int
    tag: str


def span_type(tag: str | None) -> str | None:
    """`PER` for `B-PER` and `I-PER`; `None` for outside and unknown."""
    return None if tag is None or tag == OUTSIDE else tag[2:]


def to_spans(tags: Sequence[str | None]) -> list[Span]:
    """The spans of an IOB2 sequence. An `I-` that continues nothing starts a span."""
    spans = []
    start, current = 0, None
    for index, tag in enumerate((*tags, None)):
        if current is not None and tag == f"I-{current}":
            continue
        if current is not None:
            spans.append(Span(start, index, current))
        start, current = index, span_type(tag)
    return spans


def span_tags(tag: str, length: int) -> list[str]:
    return [f"B-{tag}", *[f"I-{tag}"] * (length - 1)]


def well_formed(tags: Sequence[str | None]) -> Tags:
    """The same spans, each starting with `B-`."""
    mended = list(tags)
    for span in to_spans(tags):
        mended[span.start] = f"B-{span.tag}"
    return tuple(mended)


def span_at(tags: Sequence[str | None], index: int) -> Span | None:
    return next((span for span in to_spans(tags) if span.start <= index < span.end), None)


def overwrite(tags: Sequence[str | None], start: int, new: Sequence[str | None]) -> Tags:
    """Put `new` at `start`. A span that it cuts into goes back to unknown as a whole."""
    end = start + len(new)
    result = list(tags)
    for span in to_spans(tags):
        if span.start < end and start < span.end:
            result[span.start : span.end] = [None] * (span.end - span.start)
    result[start:end] = new
    return well_formed(result)
