"""Values that are drawn as quiet type: gold is plain, and a suggestion is underlined with dots."""

from collections.abc import Callable, Sequence
from functools import cache

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from workbench.corpus.records import DOUBTFUL_BELOW, Annotated
from workbench.gui.interlinear.layout import (
    DOUBTFUL,
    SURE,
    UNSURE,
    LegendEntry,
    SentenceLayout,
    TierPainter,
)
from workbench.gui.interlinear.look import Type
from workbench.gui.interlinear.painting import runs_leftwards
from workbench.gui.theme import colours
from workbench.gui.widgets.chips import paint_chip, paint_doubt
from workbench.gui.widgets.pens import pen

Lines = Sequence[tuple[str, int]]
"""A value as it is drawn: the text of each line, with its width."""


class PlainValues(TierPainter):
    """A doubtful suggestion has a dashed outline and a question mark, as a chip has."""

    gap = 0.55

    @property
    def type(self) -> Type:
        raise NotImplementedError

    def lines(self, value: str) -> Lines:
        return [self.type.fit(value)]

    def drawn_confidence(self, confidence: float) -> float:
        return UNSURE if confidence < DOUBTFUL_BELOW else SURE

    def widen(self, widths: list[int], sentence: Annotated, gap: int) -> list[int]:
        """There is always room for the question mark, so that accepting moves no text."""
        room, least = round(self.type.em * 1.3), round(self.look.em * 1.2)
        return [
            max(
                width, least, *(needed + room for _, needed in (self.lines(value) if value else ()))
            )
            for width, value in zip(widths, sentence.shown, strict=True)
        ]

    def height(self, widths: Sequence[int], sentence: Annotated, line: range) -> int:
        values = (sentence.gold[index] or sentence.suggested[index] for index in line)
        most = max((len(self.lines(value)) for value in values if value), default=1)
        return (most - 1) * self.type.height + max(self.type.height + 4, self.look.chip_height)

    def samples(self) -> list[LegendEntry]:
        def value(confidence: float | None) -> Callable[[QPainter, QRectF], None]:
            def paint(painter: QPainter, area: QRectF) -> None:
                small = self.look.small
                _paint_value(painter, area, [small.fit("value")], small, confidence)

            return paint

        return [
            LegendEntry("gold (confirmed)", value(None)),
            LegendEntry("suggested", value(SURE)),
            LegendEntry(DOUBTFUL, value(UNSURE), 3.2),
            super().samples()[-1],
        ]

    def paint(
        self, painter: QPainter, layout: SentenceLayout, tier: int, visible: Sequence[int]
    ) -> None:
        sentence, type_ = layout.analysis.tiers[tier], self.type
        for index in visible:
            gold, area = sentence.gold[index], layout.cell(tier, index)
            area.setHeight(self.look.chip_height)
            if value := gold or sentence.suggested[index]:
                rtl = runs_leftwards(value, layout)
                confidence = None if gold else sentence.confidence[index]
                _paint_value(painter, area, self.lines(value), type_, confidence, rtl)
            else:
                paint_chip(painter, area, None, "")


@cache
def _dotted(colour: str) -> QPen:
    return QPen(QColor(colour), 1, Qt.PenStyle.DotLine)


def _paint_value(
    painter: QPainter,
    area: QRectF,
    lines: Lines,
    type_: Type,
    confidence: float | None,
    rtl: bool = False,
) -> None:
    """The first line is centred in `area`, and others go under it. No `confidence` is gold."""
    theme, doubtful = colours(), confidence is not None and confidence < DOUBTFUL_BELOW
    spare = max(round(area.height()) - type_.height, 4) // 2
    middle, top = round(area.center().x()), round(area.top()) + spare - 1
    if doubtful:
        text, width = lines[-1]
        lines = [*lines[:-1], (f"{text}?", width + type_.fit("?")[1])]
        half, height = max(width for _, width in lines) / 2 + 4, len(lines) * type_.height
        paint_doubt(
            painter, QRectF(middle - half, area.top(), 2 * half, height + 2 * spare), theme.faint, 1
        )
    painter.setPen(pen(theme.ink if confidence is None else theme.muted))
    for text, width in lines:
        type_.draw(painter, middle - width // 2, top + round(type_.metrics.ascent()), text, rtl)
        top += type_.height
    if confidence is not None and not doubtful:
        painter.setPen(_dotted(theme.faint))
        half = max(width / 2, 4)
        painter.drawLine(QLineF(middle - half, top + 0.5, middle + half, top + 0.5))
