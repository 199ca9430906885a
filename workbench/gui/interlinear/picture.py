"""A painted sentence that is kept, so that a key repaints only the columns that it changed."""

from collections.abc import Iterator
from math import ceil

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter, QPixmap, QRegion

from workbench.gui.interlinear.layout import SentenceLayout
from workbench.gui.interlinear.painting import Marks, SentencePainter
from workbench.gui.theme import colours

_FRAME = 6  # pixels by which the cursor's frame stands out from a column


class SentencePicture:
    """One sentence's pixels, with the region of them that is out of date."""

    def __init__(self, painter: SentencePainter) -> None:
        self._painter = painter
        self._pixmap = QPixmap()
        self._stale = QRegion()
        self._paper: object = None
        self._shown: tuple[SentenceLayout, Marks] | None = None

    def of(self, layout: SentenceLayout, marks: Marks, area: QRect, ratio: float) -> QPixmap:
        """The whole sentence, up to date at least within `area`, which has the canvas's width."""
        whole = QRect(0, 0, area.width(), layout.height)
        paper = whole, ratio, colours()
        if self._shown is None or paper != self._paper:
            self._pixmap = QPixmap(ceil(area.width() * ratio), ceil(layout.height * ratio))
            self._pixmap.setDevicePixelRatio(ratio)
            # Filling also tells Qt that it is opaque, without which text isn't smoothed as usual.
            self._pixmap.fill(colours().surface)
            self._paper, self._stale = paper, QRegion(whole)
        elif self._shown[0] is not layout or self._shown[1] != marks:
            for changed in _changes(*self._shown, layout, marks, whole):
                self._stale = self._stale.united(changed)
        self._shown = layout, marks
        # On a scaled screen, a pixel at the edge may be partly in sight.
        due = self._stale.intersected(area.adjusted(0, -1, 0, 1).intersected(whole))
        if not due.isEmpty():
            self._stale = self._stale.subtracted(due)
            with QPainter(self._pixmap) as painter:
                painter.setClipRegion(due)
                self._painter.paint(painter, layout, marks, area.width(), due)
        return self._pixmap


def _changes(
    old: SentenceLayout, old_marks: Marks, new: SentenceLayout, marks: Marks, whole: QRect
) -> Iterator[QRect]:
    """Rectangles that hold every pixel in which two paintings differ."""
    if _outline(old, old_marks) != _outline(new, marks):
        yield whole
        return
    tokens = {token for _, token in old.analysis.warnings.keys() ^ new.analysis.warnings.keys()}
    badge = new.sheet.look.chips.height // 2 if tokens else 0
    for tier, was, now in zip(new.sheet.tiers, old.analysis.tiers, new.analysis.tiers, strict=True):
        if was is not now:
            tokens.update(tier.changed(was, now))
    tokens.update(token for _, token in {*old_marks.changed} ^ {*marks.changed})
    areas: list[QRectF] = []
    for layout, each in ((old, old_marks), (new, marks)):
        if each.cursor:
            tokens.update(each.selection, each.cursor[1:])
            for band in layout.sheet.tiers[each.cursor[0]].bands(layout, *each.cursor):
                areas += band
    areas += [new.column(token) for token in tokens if token < len(new.lefts)]
    if old_marks.can_finish != marks.can_finish:
        areas.append(new.finish)
    around = max(_FRAME, badge)
    for area in areas:
        yield area.toAlignedRect().adjusted(-around, -around, around, around)
    if _margins(old, old_marks) != _margins(new, marks):
        names = new.sheet.names_width
        yield QRect(0, 0, max(new.sheet.look.gutter, names), whole.height())
        if new.rtl and names:
            yield QRect(whole.width() - names, 0, names, whole.height())


def _outline(layout: SentenceLayout, marks: Marks) -> object:
    """All that isn't painted within a column or a margin."""
    analysis, sentence = layout.analysis, layout.sentence
    places = layout.sheet, layout.lefts, layout.widths, layout.lines, layout.edges, layout.finish
    texts = layout.heading, sentence.tokens, sentence.note, analysis.multiwords
    composing = marks.composing and marks
    return places, texts, marks.cursor is None, marks.selected, marks.framed, composing


def _margins(layout: SentenceLayout, marks: Marks) -> object:
    """All that is painted in the margins."""
    sentence, cursor = layout.sentence, marks.cursor
    named = cursor and layout.sheet.interlinear and (cursor[0], layout.line_of[cursor[1]])
    done = [tier.done for tier in layout.analysis.tiers]
    return marks.number, marks.hidden, sentence.split, sentence.flagged, done, named
