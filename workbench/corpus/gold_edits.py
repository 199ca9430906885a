"""What each key does to a sentence's gold.

Tokens run from `start` up to but not including `end`. On a span layer a finished sentence stays
finished: the tokens that a span gives up become outside, where elsewhere they become unknown.
"""

from collections.abc import Sequence

from workbench.corpus.sentences import LayerKind, Tags
from workbench.corpus.spans import OUTSIDE, Span, overwrite, span_tags, to_spans, well_formed


def tagged(kind: LayerKind, gold: Tags, start: int, end: int, tag: str) -> Tags:
    """On a span layer, `tag` is a type or `OUTSIDE`."""
    if kind is LayerKind.TOKEN:
        return (*gold[:start], *[tag] * (end - start), *gold[end:])
    new = [OUTSIDE] * (end - start) if tag == OUTSIDE else span_tags(tag, end - start)
    return _as_finished_as(gold, overwrite(gold, start, new))


def accepted(kind: LayerKind, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
    if kind is LayerKind.SPAN:
        for span in _touched(suggested, start, end):
            start, end = min(start, span.start), max(end, span.end)
    pairs = zip(gold[start:end], suggested[start:end], strict=True)
    result = (*gold[:start], *[new if old is None else old for old, new in pairs], *gold[end:])
    return well_formed(result) if kind is LayerKind.SPAN else result


def finished(kind: LayerKind, gold: Tags, suggested: Tags) -> Tags:
    result = accepted(kind, gold, suggested, 0, len(gold))
    return _rest_outside(result) if kind is LayerKind.SPAN else result


def cleared(kind: LayerKind, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
    """Gold goes back to unknown. A suggested span becomes outside, or it would only come back."""
    removed, refused = [], []
    if kind is LayerKind.SPAN:
        removed, refused = _touched(gold, start, end), _touched(suggested, start, end)
    if not removed and not refused:
        return (*gold[:start], *[None] * (end - start), *gold[end:])
    result = list(gold)
    for span in refused:
        result[span.start : span.end] = _rest_outside(gold[span.start : span.end])
    for span in removed:
        result[span.start : span.end] = [None] * (span.end - span.start)
    return _as_finished_as(gold, result)


def replaced(kind: LayerKind, gold: Tags, old: Sequence[str], new: str | None) -> Tags:
    """With the tags or types `old` merged into `new`, or with `None` deleted."""
    prefixes = ("B-", "I-") if kind is LayerKind.SPAN else ("",)
    forms: dict[str | None, str | None] = {
        prefix + name: new and prefix + new for name in old for prefix in prefixes
    }
    result = tuple([forms.get(tag, tag) for tag in gold])
    return _as_finished_as(gold, result) if kind is LayerKind.SPAN else result


def _touched(tags: Tags, start: int, end: int) -> list[Span]:
    return [span for span in to_spans(tags) if span.start < end and start < span.end]


def _rest_outside(tags: Sequence[str | None]) -> Tags:
    return tuple([OUTSIDE if tag is None else tag for tag in tags])


def _as_finished_as(before: Tags, after: Sequence[str | None]) -> Tags:
    return tuple(after) if None in before else _rest_outside(after)
