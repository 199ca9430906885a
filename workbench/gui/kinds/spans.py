"""Layers of spans in the window: a band around the words of each, with its type under them."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from workbench.corpus.records import DOUBTFUL_BELOW, Annotated, Tag
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import OUTSIDE, Span, span_at, to_spans
from workbench.gui.interlinear.layout import SentenceLayout, TierPainter, spread
from workbench.gui.kinds.view import KindView
from workbench.gui.theme import colours, tag_colour
from workbench.gui.widgets.chips import paint_chip

_OUTSIDE_TAG = Tag(OUTSIDE, "Outside any span", tag_colour(None), slot=-1)
_IOB_VALUE = re.compile(r"(?<!\S)(?:[BI]-[^\s,]+|O(?![^\s,]))")


class _Bands(TierPainter):
    """On a lone tier a band takes in its words. Among others it keeps to its own tier."""

    gap, word_margin = 0.52, 0.0

    def widen(self, widths: list[int], sentence: Annotated, gap: int) -> list[int]:
        widths = [max(width, round(self.look.em * 0.7)) for width in widths]
        for span in to_spans(sentence.shown):
            spread(widths, range(span.start, span.end), self.look.chip_width(span.tag), gap)
        return widths

    def cursor_area(self, layout: SentenceLayout, tier: int, index: int) -> QRectF:
        """In a span of several tokens it mustn't cut through the label."""
        span = span_at(layout.analysis.tiers[tier].shown, index)
        if span is None or span.end - span.start == 1:
            return super().cursor_area(layout, tier, index)
        if not layout.sheet.interlinear:
            return layout.word(index).adjusted(0, 0, 0, -3)
        own = layout.cell(tier, index)
        return next(a for a in layout.areas(span.start, span.end, tier) if a.intersects(own))

    def paint(self, painter: QPainter, layout: SentenceLayout, tier: int, visible: range) -> None:
        sentence = layout.analysis.tiers[tier]
        painter.setFont(self.look.chips.font)
        for span in to_spans(sentence.shown):
            if span.start < visible.stop and visible.start < span.end:
                self._paint_band(painter, layout, tier, span)
        for index in visible:
            tag = sentence.gold[index] or sentence.suggested[index]
            if tag is None:
                paint_chip(painter, layout.cell(tier, index), None, "")
            elif tag == OUTSIDE and not sentence.done:
                middle = layout.cell(tier, index).center()
                confidence = None if sentence.gold[index] else sentence.confidence[index]
                _paint_outside(painter, middle, self.look.chip_height, confidence)

    def _paint_band(self, painter: QPainter, layout: SentenceLayout, tier: int, span: Span) -> None:
        sentence, colour = layout.analysis.tiers[tier], self.colour(span.tag)
        open_tokens = [i for i in range(span.start, span.end) if sentence.gold[i] is None]
        confidence = min((sentence.confidence[index] for index in open_tokens), default=None)
        tint = QColor(colour)
        tint.setAlphaF(0.16 if confidence is None else 0.07)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint)
        for area in () if layout.sheet.interlinear else layout.areas(span.start, span.end):
            painter.drawRoundedRect(area.adjusted(-3, 1, 3, 0), 5, 5)
        areas = layout.areas(span.start, span.end, tier)
        labelled = max(areas, key=QRectF.width)
        for area in areas:
            name = span.tag if area is labelled else "…"
            paint_chip(painter, area.adjusted(-3, 0, 3, 0), name, colour, confidence)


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
        return f"{name} cont." if self.kind.continues(value) else name

    def long_label(self, label: str) -> str:
        return "outside any span" if label == OUTSIDE else label

    def transition_text(self, feature: str) -> str:
        return _IOB_VALUE.sub(lambda found: self.value_name(found[0]), feature)

    def choices(self, tags: Sequence[Tag]) -> list[Tag]:
        return [*tags, _OUTSIDE_TAG]

    def hints(self, has_model: bool) -> list[str]:
        keys = ["Shift+arrows select", "1–9 choose", "type a tag", "Del remove"]
        return keys if has_model else [*keys, "Enter finish sentence"]

    def whole_units(self, sentence: Annotated, tokens: range) -> range:
        """Widened to the ends of the spans that they touch."""
        first, last = (span_at(sentence.shown, index) for index in (tokens[0], tokens[-1]))
        return range(first.start if first else tokens.start, last.end if last else tokens.stop)

    def waits_for_enter(self, sentence: Annotated) -> bool:
        """Enter has yet to say that the rest is outside."""
        return not sentence.done

    def main_label(self, values: Tags) -> str:
        return next((span.tag for span in to_spans(values)), self.kind.describe(values))

    def agreement_figures(self, kappa: str, same: str, f1: str) -> list[tuple[str, str]]:
        return [(f1, "span F1"), (kappa, "kappa on tokens")]


def _paint_outside(painter: QPainter, at: QPointF, size: float, confidence: float | None) -> None:
    """Gold is a dot and a suggestion is a ring, as chips are filled and outlined."""
    theme = colours()
    doubtful = confidence is not None and confidence < DOUBTFUL_BELOW
    colour = QColor(theme.doubt if doubtful else theme.faint)
    painter.setPen(QPen(colour, 2 if doubtful else 1))
    painter.setBrush(colour if confidence is None else Qt.BrushStyle.NoBrush)
    radius = size * (0.22 if doubtful else 0.12)
    painter.drawEllipse(at, radius, radius)
