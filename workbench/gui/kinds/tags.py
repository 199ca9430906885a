"""Layers of tags in the window: a chip under each word."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from workbench.corpus.records import Annotated
from workbench.gui.interlinear.layout import Look, RowPainter, SentenceLayout
from workbench.gui.kinds.view import KindView
from workbench.gui.widgets.chips import paint_chip

_USUAL_TAG = "PROPN"
_MEASURED_TAGS = 64  # enough to tell whether a tagset's names are all short


class _Chips(RowPainter):
    def narrowest(self, look: Look) -> float:
        """Room for any ordinary tag is kept under every word, so that tagging moves no text."""
        widest = max(map(look.chip_width, list(look.colours)[:_MEASURED_TAGS]), default=0)
        return max(min(widest, look.chip_width(_USUAL_TAG) * 1.04), look.em * 1.5)

    def widen(self, widths: list[int], sentence: Annotated, look: Look) -> list[int]:
        pairs = zip(widths, sentence.shown, strict=True)
        return [max(width, look.chip_width(tag)) if tag else width for width, tag in pairs]

    def paint(self, painter: QPainter, layout: SentenceLayout, visible: range) -> None:
        sentence, look = layout.sentence, layout.look
        for index in visible:
            gold = sentence.gold[index]
            tag = gold or sentence.suggested[index]
            width = max(look.chip_width(tag or ""), look.narrowest)
            left = layout.lefts[index] + (layout.widths[index] - width) // 2
            top = layout.line_top(layout.line_of[index]) + look.word_height
            area = QRectF(left, top, width, look.chip_height)
            confidence = None if gold else sentence.confidence[index]
            paint_chip(painter, area, tag, look.colour(tag), confidence)


class TagsView(KindView):
    painter = _Chips()
    about = "One tag for each token, such as its part of speech."
    without_preset = "My own tags, one for each token"
    preset_name, own_name = "pos", "tags"
