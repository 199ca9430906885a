"""Layers of spans, such as named entities. Their values are IOB2, and their labels are types.

A finished sentence stays finished: the tokens that a span gives up become outside, where in any
other sentence they become unknown.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from workbench.corpus.kinds.kind import LayerKind, Outcomes, TokenMatch
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.spans import OUTSIDE, Span, overwrite, span_tags, to_spans, well_formed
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
        return value[2:] or OUTSIDE

    def values_of(self, label: str) -> tuple[str, ...]:
        return f"B-{label}", f"I-{label}"

    def is_valid(self, value: str) -> bool:
        return value == OUTSIDE or (len(value) > 2 and value[:2] in ("B-", "I-"))

    def continues(self, value: str) -> bool:
        return value[:2] == "I-"

    def well_formed(self, values: Sequence[str | None]) -> Tags:
        return well_formed(values)

    def spoken(self, value: str, rival: str | None = None) -> str:
        label = self.label(value)
        if rival is not None and label == self.label(rival):
            return f"the {'rest' if self.continues(value) else 'start'} of {label}"
        return self.spoken_label(label)

    def with_values(self, gold: Tags, start: int, values: Sequence[str | None]) -> Tags:
        """A span that they cut into is given up as a whole."""
        return _as_finished_as(gold, overwrite(gold, start, values))

    def tagged(self, gold: Tags, start: int, end: int, label: str) -> Tags:
        """With these tokens as one span, or as outside."""
        values = [OUTSIDE] * (end - start) if label == OUTSIDE else span_tags(label, end - start)
        return self.with_values(gold, start, values)

    def accepted(self, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
        """A suggested span is taken whole."""
        for span in _touched(suggested, start, end):
            start, end = min(start, span.start), max(end, span.end)
        return well_formed(super().accepted(gold, suggested, start, end))

    def finished(self, gold: Tags, suggested: Tags) -> Tags:
        return _rest_outside(super().finished(gold, suggested))

    def cleared(self, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
        """A gold span is removed whole. A suggested one becomes outside, or it would come back."""
        removed, refused = _touched(gold, start, end), _touched(suggested, start, end)
        if not removed and not refused:
            return super().cleared(gold, suggested, start, end)
        result = list(gold)
        for span in refused:
            result[span.start : span.end] = _rest_outside(gold[span.start : span.end])
        for span in removed:
            result[span.start : span.end] = [None] * (span.end - span.start)
        return _as_finished_as(gold, result)

    def relabelled(self, gold: Tags, renaming: Mapping[str | None, str | None]) -> Tags:
        return _as_finished_as(gold, super().relabelled(gold, renaming))

    def model_tags(self, labels: Collection[str]) -> tuple[str, ...]:
        return (OUTSIDE, *super().model_tags(set(labels) - {OUTSIDE}))

    def known_around(self, gold: Tags, index: int) -> Tags:
        """Without the whole span that the token is in."""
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
        wanted, found = _spans_where_known(gold, predicted), _spans_where_known(predicted, gold)
        return Outcomes(
            *([span.tag for span in spans] for spans in (wanted & found, wanted, found))
        )

    def differences(self, ours: Tags, theirs: Tags) -> list[range]:
        """Spans that overlap each other make one disagreement."""
        differing = {tokens.start for tokens in super().differences(ours, theirs)}
        ranges: list[range] = []
        for span in sorted({*to_spans(ours), *to_spans(theirs)}) if differing else ():
            if ranges and span.start < ranges[-1].stop:
                ranges[-1] = range(ranges[-1].start, max(ranges[-1].stop, span.end))
            else:
                ranges.append(range(span.start, span.end))
        return [tokens for tokens in ranges if not differing.isdisjoint(tokens)]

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
        for span in to_spans(theirs):
            if span.start in starts and span.end in ends:
                start, end = starts[span.start], ends[span.end]
                values.update(enumerate(span_tags(span.tag, end - start), start))
        return values


def _touched(values: Tags, start: int, end: int) -> list[Span]:
    return [span for span in to_spans(values) if span.start < end and start < span.end]


def _rest_outside(values: Sequence[str | None]) -> Tags:
    return tuple([OUTSIDE if value is None else value for value in values])


def _as_finished_as(before: Tags, after: Sequence[str | None]) -> Tags:
    return tuple(after) if None in before else _rest_outside(after)


def _spans_where_known(values: Tags, other: Tags) -> set[Span]:
    pairs = zip(values, other, strict=True)
    return set(to_spans([None if known is None else value for value, known in pairs]))
