"""Layers of tags in the window: a chip under each word."""

from collections.abc import Sequence
from functools import cached_property

from PySide6.QtGui import QPainter

from workbench.corpus.records import Annotated
from workbench.gui.interlinear.layout import SentenceLayout, TierPainter
from workbench.gui.kinds.view import KindView
from workbench.gui.widgets.chips import paint_chip

_USUAL_TAG = "PROPN"
_BAR_STEPS = 50  # about one for each pixel of a chip's bar
_MEASURED_TAGS = 64  # enough to tell whether a tagset's names are all short


class _Chips(TierPainter):
    @cached_property
    def _narrowest(self) -> int:
        """Room for any ordinary tag is kept under every word, so that tagging moves no text."""
        look = self.look
        widest = max((look.chip_width(tag.name) for tag in self.tags[:_MEASURED_TAGS]), default=0)
        return round(max(min(widest, look.chip_width(_USUAL_TAG) * 1.04), look.em * 1.5))

    def _width(self, tag: str | None) -> int:
        return max(self.look.chip_width(tag or ""), self._narrowest)

    def drawn_confidence(self, confidence: float) -> float:
        return int(confidence * _BAR_STEPS) / _BAR_STEPS

    def widen(self, widths: list[int], sentence: Annotated, gap: int) -> list[int]:
        return list(map(max, widths, map(self._width, sentence.shown)))

    def paint(
        self, painter: QPainter, layout: SentenceLayout, tier: int, visible: Sequence[int]
    ) -> None:
        sentence = layout.analysis.tiers[tier]
        painter.setFont(self.look.chips.font)
        for index in visible:
            gold, area = sentence.gold[index], layout.cell(tier, index)
            tag = gold or sentence.suggested[index]
            width = self._width(tag)
            area.translate((area.width() - width) // 2, 0)
            area.setWidth(width)
            confidence = None if gold else self.drawn_confidence(sentence.confidence[index])
            paint_chip(painter, area, tag, self.colour(tag), confidence)


class TagsView(KindView):
    painter = _Chips
    about = "One tag for each token, such as its part of speech."
    without_preset = "My own tags, one for each token"
    preset_name, own_name = "pos", "tags"
