"""A button for each person's version of a dispute. Each stays put from row to row."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontMetricsF, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from workbench.actions.review.disputes import Dispute
from workbench.corpus.kinds import LayerKind
from workbench.corpus.versions import Version
from workbench.gui.review.wording import shortened, worded, worded_version
from workbench.gui.theme import GAP
from workbench.gui.widgets.text import Button, menu_text, tooltip

_ACROSS = 4
_LETTERS, _PADDING = 42, 30


class SteadyButton(Button):
    """A button whose size doesn't depend on its text, which is cut to fit."""

    def __init__(self, clicked: Callable[[], object]) -> None:
        super().__init__()
        self._said: tuple[str, LayerKind, str, str] | None = None
        self.setAutoDefault(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMaximumWidth(_LETTERS * self.fontMetrics().averageCharWidth())
        self.clicked.connect(lambda: clicked())

    def say(self, action: str, kind: LayerKind, side: str, other: str) -> None:
        """The action, and then one side of a dispute, told apart from the other side."""
        self._said, metrics = (action, kind, side, other), QFontMetricsF(self.font())
        room = self.width() - _PADDING
        start = metrics.elidedText(action, Qt.TextElideMode.ElideRight, room * 0.6)
        room -= round(metrics.horizontalAdvance(f"{start} "))
        text, short = f"{action} {side}", f"{start} {shortened(kind, side, other, metrics, room)}"
        self.setText(menu_text(short))
        self.setAccessibleName(text)
        self.setToolTip(tooltip("" if short == text else text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._said:
            self.say(*self._said)


class VersionButtons(QWidget):
    """Hidden unless there are several people."""

    taken = Signal(object)
    """A `Version`."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(GAP)
        self.buttons: dict[str, SteadyButton] = {}
        self._versions: dict[str, Version] = {}
        self.hide()

    def show_people(self, people: Sequence[str]) -> None:
        for old in self.buttons.values():
            self._grid.removeWidget(old)
            old.hide()
            old.deleteLater()
        several = people if len(people) > 1 else ()
        self.buttons = {x: SteadyButton(partial(self.take, n)) for n, x in enumerate(several)}
        for number, each in enumerate(self.buttons.values()):
            self._grid.addWidget(each, *divmod(number, _ACROSS))
        for at in range(_ACROSS + 1):
            self._grid.setColumnStretch(at, 100 if at < _ACROSS else 1)
        self.setVisible(bool(several))

    def show_dispute(self, kind: LayerKind, dispute: Dispute, *, live: bool) -> None:
        self._versions = {version.person: version for version in dispute.versions}
        both = worded(kind, dispute)
        for person, each in self.buttons.items():
            version = self._versions.get(person)
            own = worded_version(kind, dispute, version) if version else "–"
            each.say(f"{person}:", kind, own, both[own == both[0]])
            each.setEnabled(live and version is not None and version.fits)

    def take(self, number: int) -> None:
        """That of the person at this place, from 0."""
        for person, each in list(self.buttons.items())[number : number + 1]:
            if each.isEnabled():
                self.taken.emit(self._versions[person])
