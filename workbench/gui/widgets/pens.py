"""Pens and brushes that are made once. Making one for each shape takes as long as drawing it."""

from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPen

NO_PEN, NO_BRUSH = QPen(Qt.PenStyle.NoPen), QBrush()


@lru_cache(512)
def pen(colour: str) -> QPen:
    return QPen(QColor(colour))


@lru_cache(512)
def brush(colour: str) -> QBrush:
    return QBrush(QColor(colour))
