"""Tags drawn as chips: gold is filled, a suggestion is outlined, unknown is a dash."""

from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from workbench.corpus.records import DOUBTFUL_BELOW
from workbench.gui.theme import DARK, Colours, colours, mix

_RADIUS = 5.0
_LONGEST_NAME = 28
_CENTRED = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)


@dataclass(frozen=True, slots=True)
class _Shades:
    fill: QColor
    outline: QColor
    bar: QColor
    text: QColor
    alarm: QColor


@lru_cache(maxsize=256)
def _shades(colour: str, theme: Colours) -> _Shades:
    dark = theme is DARK
    line = mix(colour, theme.ink, 0.25) if dark else QColor(colour)
    return _Shades(
        fill=mix(colour, theme.surface, 0.5 if dark else 0.58),
        outline=mix(line, theme.surface, 0.45),
        bar=mix(line, theme.surface, 0.2),
        text=mix(colour, theme.ink, 0.65),
        alarm=mix("#f5b031", theme.surface, 0.8),
    )


def chip_font(base: QFont) -> QFont:
    """The font of chips beside ordinary interface text."""
    font = QFont(base)
    font.setPointSizeF(max(base.pointSizeF() * 0.9, 7.0))
    font.setWeight(QFont.Weight.DemiBold)
    return font


def chip_text(name: str, confidence: float | None = None) -> str:
    short = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return f"{short}?" if confidence is not None and confidence < DOUBTFUL_BELOW else short


def chip_width(metrics: QFontMetricsF, name: str) -> float:
    """Has room for the question mark of a doubtful suggestion."""
    return metrics.horizontalAdvance(chip_text(name)) + 0.8 * metrics.height()


def paint_doubt(painter: QPainter, area: QRectF) -> None:
    """The dashed outline of a doubtful suggestion."""
    theme = colours()
    painter.setPen(QPen(QColor(theme.doubt), 1.5, Qt.PenStyle.DashLine))
    painter.setBrush(_shades(theme.doubt, theme).alarm)
    painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), _RADIUS, _RADIUS)


def paint_chip(
    painter: QPainter, area: QRectF, name: str | None, colour: str, confidence: float | None = None
) -> None:
    """In the painter's font. No `name` is unknown; a `confidence` makes it a suggestion."""
    theme = colours()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if name is None:
        middle, half = area.center(), QPointF(area.height() / 4, 0)
        painter.setPen(QPen(QColor(theme.faint), 1.5))
        painter.drawLine(middle - half, middle + half)
        return
    shades = _shades(colour, theme)
    if confidence is None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shades.fill)
        painter.drawRoundedRect(area, _RADIUS, _RADIUS)
        painter.setPen(QColor(theme.ink))
        painter.drawText(area, _CENTRED, chip_text(name))
        return
    doubtful = confidence < DOUBTFUL_BELOW
    edge = QColor(theme.doubt) if doubtful else shades.outline
    if doubtful:
        paint_doubt(painter, area)
    else:
        painter.setPen(QPen(edge, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), _RADIUS, _RADIUS)
    length = (area.width() - 2 * _RADIUS) * confidence
    painter.fillRect(
        QRectF(area.left() + _RADIUS, area.bottom() - 3.5, length, 1.5),
        edge if doubtful else shades.bar,
    )
    painter.setPen(edge if doubtful else shades.text)
    painter.drawText(area.translated(0, -1.5), _CENTRED, chip_text(name, confidence))
