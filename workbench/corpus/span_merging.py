"""Merging two people's spans in a sentence. Spans that overlap are taken together or not at all."""

from collections.abc import Iterator

from workbench.corpus.sentences import Tags
from workbench.corpus.span_edits import extends
from workbench.corpus.spans import NOTHING_INSIDE, to_spans, well_formed


def merged(ours: Tags, theirs: Tags) -> Tags:
    """With their spans and outside tokens, wherever those only add to ours."""
    values = list(ours)
    for part in _stretches(ours, theirs):
        if _adds_to(theirs, ours, part) and not _adds_to(ours, theirs, part):
            for at in part:
                if ours[at] != f"{theirs[at]}{NOTHING_INSIDE}":
                    values[at] = theirs[at]
    return well_formed(values)


def conflicts(ours: Tags, theirs: Tags) -> list[range]:
    """The stretches in which neither only adds to the other."""
    return [
        part
        for part in _stretches(ours, theirs)
        if not _adds_to(theirs, ours, part) and not _adds_to(ours, theirs, part)
    ]


def _stretches(ours: Tags, theirs: Tags) -> Iterator[range]:
    """The shortest runs of tokens that cut no span, and in which the two differ."""
    start = 0
    for end in range(1, len(ours) + 1):
        if end == len(ours) or not any((x[end] or "").startswith("I-") for x in (ours, theirs)):
            if ours[start:end] != theirs[start:end]:
                yield range(start, end)
            start = end


def _adds_to(more: Tags, less: Tags, part: range) -> bool:
    """Whether `more` has all that `less` has there, and nothing that `less` rules out."""
    for at in part:
        new, old = more[at], less[at]
        if old is None or _bare(old) == _bare(new):
            continue
        # In a finished sentence, a span is known to hold no others.
        if None not in less or not extends(new, old):
            return False
    wanted, found = (set(to_spans(values[part.start : part.stop])) for values in (less, more))
    return wanted <= found


def _bare(value: str | None) -> str | None:
    return value and value.removesuffix(NOTHING_INSIDE)
