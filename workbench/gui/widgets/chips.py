"""Tags drawn as chips: gold is filled, a suggestion is outlined, unknown is a dash."""

from dataclasses import dataclass
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen

from workbench.corpus.records import DOUBTFUL_BELOW
from workbench.gui.theme import DARK, Colours, colours, mix
from workbench.gui.widgets.lettering import draw_line
from workbench.gui.widgets.pens import NO_BRUSH, NO_PEN, brush, pen

_RADIUS = 5.0
_SMOOTH = QPainter.RenderHint.Antialiasing
_LONGEST_NAME = 60
_CENTRED = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)


@dataclass(frozen=True, slots=True)
class _Shades:
    fill: QBrush
    outline: QPen
    bar: QColor
    text: QPen
    dashes: QColor
    tint: QColor


@lru_cache(maxsize=256)
def _shades(colour: str, theme: Colours) -> _Shades:
    dark = theme is DARK
    line = mix(colour, theme.ink, 0.25) if dark else QColor(colour)
    return _Shades(
        fill=QBrush(mix(colour, theme.surface, 0.5 if dark else 0.58)),
        outline=QPen(mix(line, theme.surface, 0.45)),
        bar=mix(line, theme.surface, 0.2),
        text=QPen(mix(colour, theme.ink, 0.65)),
        dashes=mix(colour, theme.ink, 0.35),
        tint=mix(colour, theme.surface, 0.92),
    )


@cache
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


def paint_doubt(painter: QPainter, area: QRectF, colour: str, thickness: float = 1.6) -> None:
    """The dashed outline of a doubtful suggestion. Doubt has a shape, and no colour of its own."""
    shades = _shades(colour, colours())
    dashed = QPen(shades.dashes, thickness)
    dashed.setDashPattern([3.2 / thickness, 3.5 / thickness])
    painter.setPen(dashed)
    painter.setBrush(shades.tint)
    painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), _RADIUS, _RADIUS)


def paint_chip(
    painter: QPainter,
    area: QRectF,
    name: str | None,
    colour: str,
    confidence: float | None = None,
    *,
    opaque: bool = False,
) -> None:
    """In the painter's font. No `name` is unknown; a `confidence` makes it a suggestion."""
    theme = colours()
    painter.setRenderHint(_SMOOTH)
    if name is None:
        middle, half = area.center(), QPointF(area.height() / 4, 0)
        painter.setPen(QPen(QColor(theme.faint), 1.5))
        painter.drawLine(middle - half, middle + half)
        return
    shades = _shades(colour, theme)
    if confidence is None:
        painter.setPen(NO_PEN)
        painter.setBrush(shades.fill)
        painter.drawRoundedRect(area, _RADIUS, _RADIUS)
        painter.setPen(pen(theme.ink))
        draw_line(painter, area, chip_text(name), 0.5, cut=False)
        return
    if confidence < DOUBTFUL_BELOW:
        paint_doubt(painter, area, colour)
    else:
        painter.setPen(shades.outline)
        painter.setBrush(brush(theme.surface) if opaque else NO_BRUSH)
        painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), _RADIUS, _RADIUS)
    length = (area.width() - 2 * _RADIUS) * confidence
    painter.fillRect(QRectF(area.left() + _RADIUS, area.bottom() - 3.5, length, 1.5), shades.bar)
    painter.setPen(shades.text)
    draw_line(painter, area.translated(0, -1.5), chip_text(name, confidence), 0.5, cut=False)


def paint_outside(painter: QPainter, area: QRectF, confidence: float | None = None) -> None:
    """A token in no span: a dot if that is gold, a ring if suggested, and `?` if doubtful."""
    theme, size = colours(), area.height()
    if confidence is not None and confidence < DOUBTFUL_BELOW:
        ring = QRectF(0, 0, size * 0.85, size * 0.85)
        ring.moveCenter(area.center())
        paint_doubt(painter, ring, theme.muted)
        painter.setPen(QColor(theme.ink))
        painter.drawText(ring, _CENTRED, "?")
        return
    painter.setPen(QColor(theme.faint))
    painter.setBrush(QColor(theme.faint) if confidence is None else Qt.BrushStyle.NoBrush)
    painter.drawEllipse(area.center(), size * 0.12, size * 0.12)
