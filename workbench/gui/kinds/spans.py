"""Layers of spans in the window: a band around the words of each, with its type under them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from workbench.corpus.records import Annotated, Tag
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.spans import (
    LEVEL,
    NOTHING_INSIDE,
    OUTSIDE,
    Span,
    from_spans,
    span_at,
    spans_at,
    to_spans,
    with_depths,
)
from workbench.gui.interlinear.layout import (
    SURE,
    UNSURE,
    LegendEntry,
    SentenceLayout,
    TierPainter,
    spread,
)
from workbench.gui.kinds.view import KindView
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.chips import paint_chip, paint_outside

_OUTSIDE_TAG = Tag(OUTSIDE, "Outside any span", tag_colour(None), slot=-1)
_BAND_GAP = 3
_IOB_VALUE = re.compile(r"(?<!\S)(?:[BI]-[^\s,]+|O(?![^\s,]))")


class _Bands(TierPainter):
    """Nested spans are stacked, from the outside in. On a lone tier a band also tints its words."""

    gap, word_margin = 0.52, 0.0

    @property
    def reach(self) -> int:
        """A band fills the gaps between its words."""
        return round(self.look.em)

    def widen(self, widths: list[int], sentence: Annotated, gap: int) -> list[int]:
        widths = [max(width, round(self.look.em * 0.7)) for width in widths]
        for span, _ in reversed(with_depths(sentence.shown)):
            spread(widths, range(span.start, span.end), self.look.chip_width(span.tag), gap)
        return widths

    def height(self, widths: Sequence[int], sentence: Annotated, line: range) -> int:
        values = (sentence.suggested[index] or sentence.gold[index] or "" for index in line)
        deepest = max(value.removesuffix(NOTHING_INSIDE).count(LEVEL) for value in values)
        return deepest * (self.look.chip_height + _BAND_GAP) + self.look.chip_height

    def bands(self, layout: SentenceLayout, tier: int, index: int) -> list[list[QRectF]]:
        spans = spans_at(layout.analysis.tiers[tier].shown, index)
        return [self._pieces(layout, tier, span, depth) for depth, span in enumerate(spans)]

    def changed(self, old: Annotated, new: Annotated) -> Iterable[int]:
        """A band lies between its columns too, and a finished sentence has no rings."""
        return range(len(new.tokens)) if old != new else ()

    def samples(self) -> list[LegendEntry]:
        def paint_rings(painter: QPainter, area: QRectF) -> None:
            area.setWidth(area.width() / 3)
            for number, confidence in enumerate((None, SURE, UNSURE)):
                paint_outside(painter, area.translated(number * area.width(), 0), confidence)

        return [
            *super().samples()[:-1],
            LegendEntry("the same, for no span", paint_rings, 3),
            super().samples()[-1],
        ]

    def paint(
        self, painter: QPainter, layout: SentenceLayout, tier: int, visible: Sequence[int]
    ) -> None:
        sentence = layout.analysis.tiers[tier]
        shown, gold = sentence.shown, set(to_spans(sentence.gold))
        painter.setFont(self.look.chips.font)
        bands = [
            (span, self._pieces(layout, tier, span, depth), _confidence(sentence, span, depth))
            for span, depth in with_depths(shown)
            if span.start <= visible[-1] and visible[0] < span.end
        ]
        painter.setPen(Qt.PenStyle.NoPen)
        for span, pieces, _ in () if layout.sheet.interlinear else bands:
            tint = QColor(self.colour(span.tag))
            tint.setAlphaF(0.16 if span in gold else 0.07)
            painter.setBrush(tint)
            for words, piece in zip(layout.areas(span.start, span.end), pieces, strict=True):
                painter.drawRoundedRect(
                    piece.adjusted(0, words.top() + 1 - piece.top(), 0, 0), 5, 5
                )
        for span, pieces, confidence in bands:
            labelled, sure = max(pieces, key=QRectF.width), None if span in gold else confidence
            for piece in pieces:
                fits = piece is labelled or piece.width() >= self.look.chip_width(f"{span.tag} …")
                name = "…"
                if fits:  # A band that is broken over lines says that it goes on.
                    name = f"… {span.tag}" if piece is not pieces[0] else span.tag
                paint_chip(painter, piece, name, self.colour(span.tag), sure, opaque=True)
        for index in visible:
            if shown[index] is None or (shown[index] == OUTSIDE and not sentence.done):
                area = layout.cell(tier, index)
                area.setHeight(self.look.chip_height)
                if shown[index] is None:
                    paint_chip(painter, area, None, "")
                else:
                    is_gold = sentence.gold[index] is not None
                    paint_outside(painter, area, None if is_gold else sentence.confidence[index])

    def _pieces(self, layout: SentenceLayout, tier: int, span: Span, depth: int) -> list[QRectF]:
        height = self.look.chip_height
        down = depth * (height + _BAND_GAP)
        return [
            QRectF(area.left() - 3, area.top() + down, area.width() + 6, height)
            for area in layout.areas(span.start, span.end, tier)
        ]


def _confidence(sentence: Annotated, span: Span, depth: int) -> float:
    """A token's is that of all its levels, so those with no span further in speak for this one."""
    suggested = [
        (value.count(LEVEL) > depth, sentence.confidence[index])
        for index in range(span.start, span.end)
        if (value := sentence.suggested[index])
    ]
    return min(suggested, default=(False, 1.0))[1]


def _own_spans(values: Tags, others: Tags) -> list[Span]:
    return list((Counter(to_spans(values)) - Counter(to_spans(others))).elements())


def _beside(span: Span, other: Span) -> str:
    """How a span differs from another of the same type."""
    if longer := (span.end - span.start) - (other.end - other.start):
        return "longer" if longer > 0 else "shorter"
    return "earlier" if span.start < other.start else "later"


class SpansView(KindView):
    painter = _Bands
    about = "Spans of one or more tokens, such as names or phrases."
    without_preset = "My own tags, for spans"
    preset_name, own_name = "entities", "spans"
    unit = "span"
    when_deleted = "be removed"
    first_step = "accepted a sentence"
    bulk_warning = "A span that a hit covers in part is removed. "
    column_width = 140

    def value_name(self, value: str) -> str:
        name = self.kind.spoken(value)
        return f"rest of {name}" if self.kind.continues(value) else name

    def change_text(self, old: str, new: str) -> str:
        before, after = self.kind.spoken(old), self.kind.spoken(new)
        if before != after:
            return f"from {before} to {after}"
        return f"to {'part of the same' if self.kind.continues(new) else 'a separate'} {after}"

    def long_label(self, label: str) -> str:
        return "outside any span" if label == OUTSIDE else label

    def transition_text(self, feature: str) -> str:
        def name(found: re.Match[str]) -> str:
            goes_on = _IOB_VALUE.match(feature, found.end() + 1) and feature[found.end()] == " "
            return self.value_name(found[0]) + (" →" if goes_on else "")

        return _IOB_VALUE.sub(name, feature)

    def choices(self, tags: Sequence[Tag]) -> list[Tag]:
        return [*tags, _OUTSIDE_TAG]

    def hints(self, has_model: bool) -> list[str]:
        keys = ["Shift+arrows select", "1–9 choose", "/ or letters find a tag", "Del remove"]
        return keys if has_model else [*keys, "Enter finish sentence"]

    def spans_at(self, sentence: Annotated, token: int) -> list[Span]:
        return spans_at(sentence.shown, token)

    def whole_units(self, sentence: Annotated, tokens: range) -> range:
        """Widened to the ends of the spans that they touch."""
        first, last = (span_at(sentence.shown, index) for index in (tokens[0], tokens[-1]))
        return range(first.start if first else tokens.start, last.end if last else tokens.stop)

    def waits_for_enter(self, sentence: Annotated) -> bool:
        """Enter has yet to say that the rest is outside."""
        return not sentence.done

    def disputed(self, values: Tags, others: Tags, words: Tokens = ()) -> str:
        """Spans that both sides have are left out. With no `words`, ends are told by length."""
        own, lacking = _own_spans(values, others), _own_spans(others, values)
        if not own and lacking and to_spans(values):
            return f"no {' or '.join(dict.fromkeys(span.tag for span in lacking))}"
        if not words and len(own) == len(lacking) == 1 and own[0].tag == lacking[0].tag:
            return f"{_beside(own[0], lacking[0])} {own[0].tag}"
        shown = from_spans(own, [OUTSIDE] * len(values)) if own else values
        return super().disputed(shown, others, words)

    def differing(self, values: Tags, others: Tags) -> range:
        """Inside a span that both sides have, this may be a part of it."""
        spans = [*_own_spans(values, others), *_own_spans(others, values)]
        start = min((span.start for span in spans), default=0)
        return range(start, max((span.end for span in spans), default=len(values)))

    def main_label(self, values: Tags, others: Tags) -> str:
        return next((span.tag for span in _own_spans(values, others)), OUTSIDE)

    def agreement_figures(self, kappa: str, same: str, f1: str) -> list[tuple[str, str]]:
        return [(f1, "span F1"), (kappa, "kappa on tokens")]
