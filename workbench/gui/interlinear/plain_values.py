"""Values that are drawn as quiet type: gold is plain, and a suggestion is underlined with dots."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from workbench.corpus.records import Annotated
from workbench.gui.interlinear.layout import SentenceLayout, TierPainter
from workbench.gui.interlinear.look import Type
from workbench.gui.interlinear.painting import face
from workbench.gui.theme import colours
from workbench.gui.widgets.chips import paint_chip, paint_doubt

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

    def widen(self, widths: list[int], sentence: Annotated, gap: int) -> list[int]:
        """There is always room for the question mark, so that accepting moves no text."""
        room, least = round(self.type.em * 1.1), round(self.look.em * 1.2)
        return [
            max(
                width, least, *(needed + room for _, needed in (self.lines(value) if value else ()))
            )
            for width, value in zip(widths, sentence.shown, strict=True)
        ]

    def height(self, widths: Sequence[int], sentence: Annotated, line: range) -> int:
        values = (sentence.gold[index] or sentence.suggested[index] for index in line)
        most = max((len(self.lines(value)) for value in values if value), default=1)
        return max(most * self.type.height + 4, self.look.chip_height)

    def paint(self, painter: QPainter, layout: SentenceLayout, tier: int, visible: range) -> None:
        sentence, type_, theme = layout.analysis.tiers[tier], self.type, colours()
        ink, muted = QColor(theme.ink), QColor(theme.muted)
        dots = QPen(QColor(theme.faint), 1, Qt.PenStyle.DotLine)
        spare = max(self.look.chip_height - type_.height, 4) // 2
        ascent, mark = round(type_.metrics.ascent()), type_.fit("?")[1]
        painter.setFont(type_.font)
        for index in visible:
            gold, area = sentence.gold[index], layout.cell(tier, index)
            if (value := gold or sentence.suggested[index]) is None:
                area.setHeight(self.look.chip_height)
                paint_chip(painter, area, None, "")
                continue
            lines, doubtful = self.lines(value), sentence.doubtful(index)
            middle, top = round(area.center().x()), round(area.top()) + spare - 1
            if doubtful:
                half = (max(width for _, width in lines) + mark) / 2 + 3
                height = len(lines) * type_.height + 2 * spare
                paint_doubt(painter, QRectF(middle - half, area.top(), 2 * half, height), theme.faint)
            painter.setPen(ink if gold else muted)
            for number, (text, width) in enumerate(lines, 1):
                if doubtful and number == len(lines):
                    text, width = f"{text}?", width + mark
                face(painter, text, layout)
                painter.drawText(middle - width // 2, top + ascent, text)
                top += type_.height
            if not (gold or doubtful):
                painter.setPen(dots)
                half = max(width / 2, 4)
                painter.drawLine(QLineF(middle - half, top + 0.5, middle + half, top + 0.5))
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
