"""Layers of spans, such as named entities, which may nest. Their labels are the spans' types.

`corpus.spans` says what their values are.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from workbench.corpus import span_edits, span_merging
from workbench.corpus.kinds.kind import LayerKind, Outcomes, TokenMatch
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.span_edits import extends, touched, with_spans
from workbench.corpus.spans import (
    LEVEL,
    NOTHING_INSIDE,
    OUTSIDE,
    Span,
    from_spans,
    is_flat,
    outermost,
    overwrite,
    span_type,
    to_spans,
    well_formed,
    where_known,
    with_depths,
)
from workbench.corpus.wording import quoted


class Spans(LayerKind):
    name = "span"
    holds = "spans"
    measure = "F1"
    label_title = "Type"
    per_token = False

    @property
    def outside(self) -> str:
        return OUTSIDE

    def label(self, value: str) -> str:
        """Where spans nest, the types from the outside in."""
        if LEVEL in value:
            return " › ".join(self.entries(value))
        return value[2:] or OUTSIDE

    def entries(self, value: str) -> tuple[str, ...]:
        return tuple(filter(None, map(span_type, value.split(LEVEL))))

    def counted(self, value: str) -> tuple[str, ...]:
        return tuple(tag[2:] for tag in value.split(LEVEL) if tag[:2] == "B-")

    def values_of(self, label: str) -> tuple[str, ...]:
        return f"B-{label}", f"I-{label}"

    def is_valid(self, value: str) -> bool:
        tags = value.removesuffix(NOTHING_INSIDE).split(LEVEL)
        return value == OUTSIDE or all(len(tag) > 2 and tag[:2] in ("B-", "I-") for tag in tags)

    def same(self, old: str | None, new: str) -> bool:
        return old in (new, new + NOTHING_INSIDE)

    def continues(self, value: str) -> bool:
        return value[:2] == "I-"

    def well_formed(self, values: Sequence[str | None]) -> Tags:
        return well_formed(values)

    def suggestions(self, gold: Tags, proposed: Sequence[str | None]) -> Tags:
        """Spans are also suggested inside gold ones, until the sentence is finished."""
        pairs = list(zip(gold, proposed, strict=True))
        if is_flat(proposed):
            return well_formed([new if old is None else None for old, new in pairs])
        shown = well_formed([new if extends(new, old) else old for old, new in pairs])
        return tuple(
            [new if extends(new, old) else None for old, new in zip(gold, shown, strict=True)]
        )

    def spoken(self, value: str, rival: str | None = None) -> str:
        label = self.label(value)
        if rival is not None and label == self.label(rival):
            return f"the {'rest' if self.continues(value) else 'start'} of {label}"
        return self.spoken_label(label)

    def with_values(self, gold: Tags, start: int, values: Sequence[str | None]) -> Tags:
        """A span that they cut into is given up as a whole."""
        return _as_finished_as(gold, overwrite(gold, start, values))

    def tagged(self, gold: Tags, start: int, end: int, label: str) -> Tags:
        """With these tokens as outside, or as a span. Raises `CrossingSpans`.

        A span that has just these tokens is given the new type. Of several, the outermost is.
        """
        if label == OUTSIDE:
            gone = touched(gold, start, end)
            left = with_spans(gold, [span for span in to_spans(gold) if span not in gone])
            return well_formed([*left[:start], *[OUTSIDE] * (end - start), *left[end:]])
        new, same = Span(start, end, label), _with_ends(gold, start, end)
        return gold if new in same else span_edits.changed(gold, (), next(iter(same), None), new)

    def accepted(self, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
        return span_edits.accepted(gold, suggested, start, end)

    def finished(self, gold: Tags, suggested: Tags) -> Tags:
        return _rest_outside(super().finished(gold, suggested))

    def cleared(self, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
        """Without the innermost spans that these tokens are in, or the one that has just them.

        A suggested span is marked as outside, or it would only come back.
        """
        shown = tuple(new or old for old, new in zip(gold, suggested or gold, strict=True))
        spans = touched(shown, start, end)
        if not spans:
            return well_formed(super().cleared(gold, suggested, start, end))
        around = [span for span in spans if span.holds(Span(start, end, ""))]
        within = [span for span in spans if span not in around]
        for span in _with_ends(shown, start, end)[-1:] or within[::-1] or around[-1:]:
            gold = span_edits.changed(gold, suggested, span, None)
        return gold

    def relabelled(self, gold: Tags, renaming: Mapping[str | None, str | None]) -> Tags:
        """The spans inside one that is removed stay."""
        if is_flat(gold):
            return _as_finished_as(gold, super().relabelled(gold, renaming))
        types = ((s, span_type(renaming.get(f"B-{s.tag}", f"B-{s.tag}"))) for s in to_spans(gold))
        return with_spans(gold, [Span(span.start, span.end, tag) for span, tag in types if tag])

    def model_tags(self, labels: Collection[str]) -> tuple[str, ...]:
        return (OUTSIDE, *super().model_tags(set(labels) - {OUTSIDE}))

    def known_around(self, gold: Tags, index: int) -> Tags:
        """Without the outermost span that the token is in, and all inside it."""
        return overwrite(gold, index, [None])

    def cannot_learn_from(self, gold: Iterable[Tags]) -> str | None:
        if any(OUTSIDE in values or None not in values for values in gold):
            return None
        return (
            "has spans but nothing outside them, so a model would put every word in a span. "
            f"Accept a few sentences with Enter, or import text whose other tokens are {OUTSIDE}."
        )

    def outcomes(self, gold: Tags, predicted: Tags) -> Outcomes:
        """A span is right only if its type and both its ends are."""
        return _outcomes(*(set(to_spans(values)) for values in self.comparable(gold, predicted)))

    def inner_outcomes(self, gold: Tags, predicted: Tags) -> Outcomes:
        if is_flat(gold) and is_flat(predicted):
            return super().inner_outcomes(gold, predicted)
        both = map(with_depths, self.comparable(gold, predicted))
        return _outcomes(*({span for span, depth in spans if depth} for spans in both))

    def comparable(self, gold: Tags, predicted: Tags) -> tuple[Tags, Tags]:
        if None in gold or None in predicted:
            return where_known(gold, predicted), where_known(predicted, gold)
        return gold, predicted

    def differences(self, ours: Tags, theirs: Tags) -> list[range]:
        """Spans that overlap each other make one disagreement."""
        differing = {tokens.start for tokens in super().differences(_plain(ours), _plain(theirs))}
        ranges: list[range] = []
        for span in sorted({*to_spans(ours), *to_spans(theirs)}) if differing else ():
            if ranges and span.start < ranges[-1].stop:
                ranges[-1] = range(ranges[-1].start, max(ranges[-1].stop, span.end))
            else:
                ranges.append(range(span.start, span.end))
        return [tokens for tokens in ranges if not differing.isdisjoint(tokens)]

    def merged(self, ours: Tags, theirs: Tags) -> Tags:
        return span_merging.merged(ours, theirs)

    def conflicts(self, ours: Tags, theirs: Tags) -> list[range]:
        return span_merging.conflicts(ours, theirs)

    def describe(self, values: Tags, words: Tokens = ()) -> str:
        """The types of its spans. Given its `words`, a span that covers only some says which."""
        parts = [
            f"{span.tag} {quoted(' '.join(words[span.start : span.end]), 24)}"
            if span.end - span.start < len(words)
            else span.tag
            for span in to_spans(values)
        ]
        return " + ".join(parts) or (OUTSIDE if OUTSIDE in values else "")

    def projected(self, theirs: Tags, matches: Sequence[TokenMatch]) -> dict[int, str | None]:
        """A span needs only its two ends to be ends of our tokens."""
        values: dict[int, str | None] = {}
        for mine, other in matches:
            if set(theirs[other.start : other.stop]) in ({OUTSIDE}, {None}):
                values |= dict.fromkeys(mine, theirs[other.start])
        starts = {other.start: mine.start for mine, other in matches}
        ends = {other.stop: mine.stop for mine, other in matches}
        spans = [
            Span(starts[span.start], ends[span.end], span.tag)
            for span in to_spans(theirs)
            if span.start in starts and span.end in ends
        ]
        placed = from_spans(spans, [None] * max((span.end for span in spans), default=0))
        return values | {index: value for index, value in enumerate(placed) if value}


def _with_ends(values: Tags, start: int, end: int) -> list[Span]:
    return [span for span in to_spans(values) if (span.start, span.end) == (start, end)]


def _plain(values: Tags) -> Tags:
    """In a form that depends only on which spans there are."""
    return values if is_flat(values) else with_spans(outermost(values), sorted(to_spans(values)))


def _rest_outside(values: Sequence[str | None]) -> Tags:
    filled = [OUTSIDE if value is None else value for value in values]
    return tuple([value.removesuffix(NOTHING_INSIDE) for value in filled])


def _as_finished_as(before: Tags, after: Sequence[str | None]) -> Tags:
    return tuple(after) if None in before else _rest_outside(after)


def _outcomes(wanted: set[Span], found: set[Span]) -> Outcomes:
    return Outcomes(*([span.tag for span in spans] for spans in (wanted & found, wanted, found)))
