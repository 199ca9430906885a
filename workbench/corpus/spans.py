"""Spans, which may nest, and the values that stand for them.

A token's value has an IOB2 tag for each span that it is in, from the outside in, joined by `LEVEL`.
So on a layer with no nesting, values are plain IOB2. In an unfinished sentence a last level `O`
says that the token is known to be in no further span.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.sentences import Tags

OUTSIDE = "O"
LEVEL = "\x1f"
NOTHING_INSIDE = LEVEL + OUTSIDE


@dataclass(frozen=True, slots=True, order=True)
class Span:
    """Tokens `start` up to but not including `end`, counted from 0."""

    start: int
    end: int
    tag: str

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def crosses(self, other: "Span") -> bool:
        """Whether they overlap with neither inside the other. One layer can't have both."""
        overlap = self.start < other.end and other.start < self.end
        return overlap and not self.holds(other) and not other.holds(self)


class CrossingSpans(WorkbenchError):
    """A span would cross one that is there. The remedy is a second layer."""

    def __init__(self, span: Span, other: Span) -> None:
        super().__init__(
            f"This {span.tag} would cross a span of {other.tag}: spans on one layer can lie inside "
            "each other, but not partly overlap. Change its ends, or mark it on a second layer."
        )
        self.span, self.other = span, other


class NoSuchLevel(WorkbenchError):
    """A model was asked about a level of spans that it, or the token, doesn't have."""


def span_type(tag: str | None) -> str | None:
    """`PER` for `B-PER` and `I-PER`; `None` for outside and unknown."""
    return None if tag is None or tag == OUTSIDE else tag[2:]


def span_tags(tag: str, length: int) -> list[str]:
    return [f"B-{tag}", *[f"I-{tag}"] * (length - 1)]


def is_flat(values: Iterable[str | None]) -> bool:
    """Whether they are plain IOB2."""
    return LEVEL not in "".join(filter(None, values))


def outermost(values: Sequence[str | None]) -> Tags:
    """The outermost spans, as plain IOB2."""
    return tuple([value and value.partition(LEVEL)[0] for value in values])


def levels(values: Sequence[str | None]) -> list[Tags]:
    """Plain IOB2 for each level of nesting that has a span, from the outside in.

    The inside of a span is known once its sentence is finished. Until then, a token that has no
    tag at a level is `None` there, unless it is outside at the level before.
    """
    if is_flat(values):
        return [tuple(values)]
    stacks = [value.split(LEVEL) if value else [] for value in values]
    depth = max(len(stack) - stack.count(OUTSIDE) for stack in stacks)
    rest = [OUTSIDE if None not in values or OUTSIDE in stack else None for stack in stacks]
    pairs = list(zip(stacks, rest, strict=True))
    return [
        tuple([stack[level] if level < len(stack) else below for stack, below in pairs])
        for level in range(max(depth, 1))
    ]


def stacked(by_level: Sequence[Sequence[str | None]]) -> Tags:
    """The reverse of `levels`. Each level's spans must lie inside those of the level before."""
    return tuple(
        LEVEL.join([outer, *(tag for tag in inner if tag and tag != OUTSIDE)]) if outer else None
        for outer, *inner in zip(*by_level, strict=True)
    )


def to_spans(values: Sequence[str | None]) -> list[Span]:
    """The spans of every level, each before those inside it."""
    if is_flat(values):
        return _flat_spans(values)
    return [span for span, _ in with_depths(values)]


def with_depths(values: Sequence[str | None]) -> list[tuple[Span, int]]:
    """The same, each with how many spans it is inside."""
    found = [
        (span, depth) for depth, tags in enumerate(levels(values)) for span in _flat_spans(tags)
    ]
    return sorted(found, key=lambda pair: (pair[0].start, pair[1]))


def from_spans(spans: Iterable[Span], rest: Sequence[str | None]) -> Tags:
    """The values of these spans. A token that is in none has its value of `rest`.

    Of two with the same ends, the one given first is the outer. Raises `CrossingSpans`.
    """
    stacks: list[list[str]] = [[] for _ in rest]
    around: list[Span] = []
    for span in sorted(dict.fromkeys(spans), key=lambda span: (span.start, -span.end)):
        while around and around[-1].end <= span.start:
            around.pop()
        if around and not around[-1].holds(span):
            raise CrossingSpans(span, around[-1])
        around.append(span)
        if len(around) > MAX_SPAN_DEPTH:
            raise WorkbenchError(f"Spans can nest at most {MAX_SPAN_DEPTH} deep.")
        for index, tag in enumerate(span_tags(span.tag, span.end - span.start), span.start):
            stacks[index].append(tag)
    return tuple([LEVEL.join(stack) or value for stack, value in zip(stacks, rest, strict=True)])


def well_formed(values: Sequence[str | None]) -> Tags:
    """The same spans, each starting with `B-`. An inner span ends where its outer one does."""
    if is_flat(values):
        mended = list(values)
        for span in _flat_spans(values):
            mended[span.start] = f"B-{span.tag}"
        return tuple(mended)
    stacks = [value.split(LEVEL) if value else [] for value in values]
    for before, stack in zip([[], *stacks], stacks, strict=False):
        continuing = True
        for level, tag in enumerate(stack):
            same = level < len(before) and tag == f"I-{before[level][2:]}"
            continuing = continuing and same
            if not continuing and tag != OUTSIDE:
                stack[level] = f"B-{tag[2:]}"
    joined = [LEVEL.join(stack) or None for stack in stacks]
    if None in joined:
        return tuple(joined)
    return tuple([value and value.removesuffix(NOTHING_INSIDE) for value in joined])


def tag_at(value: str, level: int) -> str | None:
    """A value's IOB2 tag inside this many spans. `None` if its token is in fewer."""
    tags = [*(tag for tag in value.split(LEVEL) if tag != OUTSIDE), OUTSIDE]
    return tags[level] if level < len(tags) else None


def where_known(values: Sequence[str | None], other: Sequence[str | None]) -> Tags:
    """The values, less the tokens and the insides of spans that are unknown in the other."""
    finished = None not in other
    cut: list[str | None] = []
    for value, known in zip(values, other, strict=True):
        if value is None or known is None:
            cut.append(None)
        else:
            whole = finished or known == OUTSIDE or known.endswith(NOTHING_INSIDE)
            tags = value.removesuffix(NOTHING_INSIDE).split(LEVEL)
            cut.append(LEVEL.join(tags if whole else tags[: known.count(LEVEL) + 1]))
    return tuple(cut)


def spans_at(values: Sequence[str | None], index: int) -> list[Span]:
    """The spans that a token is in, from the outside in."""
    return [span for span in to_spans(values) if span.start <= index < span.end]


def span_at(values: Sequence[str | None], index: int) -> Span | None:
    """The outermost of them."""
    return next(iter(spans_at(values, index)), None)


def overwrite(values: Sequence[str | None], start: int, new: Sequence[str | None]) -> Tags:
    """Put `new` at `start`. A span that it cuts into goes back to unknown as a whole."""
    end = start + len(new)
    result = list(values)
    for span in to_spans(values):
        if span.start < end and start < span.end:
            result[span.start : span.end] = [None] * (span.end - span.start)
    result[start:end] = new
    return well_formed(result)


def _flat_spans(tags: Sequence[str | None]) -> list[Span]:
    """An `I-` that continues nothing starts a span."""
    spans = []
    start, current = 0, None
    for index, tag in enumerate((*tags, None)):
        if current is not None and tag == f"I-{current}":
            continue
        if current is not None:
            spans.append(Span(start, index, current))
        start, current = index, span_type(tag)
    return spans
