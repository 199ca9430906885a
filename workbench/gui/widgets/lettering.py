"""Draws single lines of text that are laid out once. Most of what a key paints was seen before."""

from functools import lru_cache
from typing import cast

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QStaticText, QTransform

_KEPT = 4096
_SHORT = 40  # characters; more are seldom worth laying out before they are cut
_LONGEST = 300  # characters; more would never fit


def draw_line(
    painter: QPainter,
    area: QRectF,
    text: str,
    along: float,
    *,
    cut: bool = True,
    keep_end: bool = False,
) -> None:
    """In the painter's font and pen. `along` is 0 for the left, 0.5 the middle and 1 the right.

    With `cut`, text that doesn't fit ends in an ellipsis, or has it in the middle if `keep_end`.
    """
    font = painter.font()
    left, top, room, height = cast("tuple[float, float, float, float]", area.getRect())
    if cut and (len(text) > _SHORT or _laid_out(font, text)[1] > room + 1):
        text = _cut(font, text, int(room) + 1, keep_end)
    line, width, own_height = _laid_out(font, text)
    at = QPointF(round(left + (room - width) * along), round(top + (height - own_height) / 2))
    painter.drawStaticText(at, line)


@lru_cache(_KEPT)
def _laid_out(font: QFont, text: str) -> tuple[QStaticText, float, float]:
    line = QStaticText(text[:_LONGEST].replace("\n", " "))
    line.setTextFormat(Qt.TextFormat.PlainText)
    option = line.textOption()
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    line.setTextOption(option)
    line.prepare(QTransform(), font)
    return line, line.size().width(), line.size().height()


@lru_cache(_KEPT)
def _cut(font: QFont, text: str, room: int, keep_end: bool) -> str:
    where = Qt.TextElideMode.ElideMiddle if keep_end else Qt.TextElideMode.ElideRight
    return QFontMetricsF(font).elidedText(text[:_LONGEST], where, room)
