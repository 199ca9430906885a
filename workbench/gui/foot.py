"""The strips at the foot of the window take turns, so that they never crowd out the text."""

from enum import IntEnum, auto

from PySide6.QtCore import QObject, Signal


class Foot(IntEnum):
    """What can stand there, the most pressing first."""

    JOB = auto()
    ENCODER_OFFER = auto()
    LEGEND = auto()


class FootTurns(QObject):
    """Which strips want to be shown. Each asks whether it is its turn when this changes."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanting: set[Foot] = set()

    def want(self, strip: Foot, wanted: bool) -> None:
        if wanted != (strip in self._wanting):
            self._wanting ^= {strip}
            self.changed.emit()

    def is_free_for(self, strip: Foot) -> bool:
        return all(strip <= other for other in self._wanting)

    def is_turn_of(self, strip: Foot) -> bool:
        return strip in self._wanting and self.is_free_for(strip)
