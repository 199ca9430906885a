"""A field that edits text in its place on the canvas, with completions under it."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QWidget

from workbench.gui.widgets.picker import ENTER_KEYS, PAD, Choice, Picker, without_accents

_MOST_ROWS = 5
_LEAST_WIDTH = 220


class CellField(Picker):
    """Enter keeps what the field holds and nothing else. Tab and the arrows put completions in it.

    `completions` has a remark for each. `keep` is given the text, and whether to move on.
    What was typed is also kept if the user turns to something else. Only Esc drops it.
    """

    def __init__(
        self,
        over: QWidget,
        cell: QRect,
        typed: str,
        completions: Mapping[str, str],
        keep: Callable[[str, bool], object],
        *,
        rtl: bool,
    ) -> None:
        self._rtl = rtl
        self._completions, self._keep = completions, keep
        self._typed, self._changed = typed, bool(typed)
        super().__init__(over, "Type the value", self._fitting, cell, typed)

    def start_from(self, value: str) -> None:
        """Show the present value, selected, over all the completions."""
        self._put(value)
        self.field.selectAll()

    def leave(self) -> None:
        """Close, keeping what was typed, and what an input method is still composing."""
        if self.field.hasFocus():
            QGuiApplication.inputMethod().commit()
        if self.isVisible() and self._changed and self.field.text():
            self._finish(self.field.text(), move_on=False)
        elif self.isVisible():
            self.dismiss()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QFocusEvent) and event.lostFocus()):
            return super().eventFilter(watched, event)
        # The user may have gone to another program to look the word up.
        reasons = Qt.FocusReason
        if event.reason() not in (reasons.PopupFocusReason, reasons.ActiveWindowFocusReason):
            self.leave()
        return False

    def mouseMoveEvent(self, event: QEvent) -> None:
        """A resting mouse mustn't change what is being typed."""

    def _fitting(self, typed: str) -> list[Choice]:
        wanted = without_accents(typed.casefold())
        places = {text: without_accents(text.casefold()).find(wanted) for text in self._completions}
        fitting = sorted(
            (text for text in places if places[text] >= 0), key=lambda t: places[t] > 0
        )
        return [
            Choice(text, partial(self._keep, text, True), keys=self._completions[text])
            for text in fitting
        ]

    def _filter(self, typed: str) -> None:
        self._changed = self._changed or self.isVisible()
        self._typed, self.choices = typed, self._offer(typed)
        self._current, self._first = -1, 0
        self._place()
        self.update()

    def _go(self, index: int) -> None:
        """Above the first completion is what was typed."""
        if index < 0 or not self.choices:
            self._current = -1
            self._put(self._typed)
        else:
            super()._go(index)
            self._put(self.choices[self._current].name)
        self.update()

    def _put(self, text: str) -> None:
        self.field.blockSignals(True)
        self.field.setText(text)
        self.field.blockSignals(False)

    def _press(self, event: QKeyEvent) -> bool:
        if event.key() not in ENTER_KEYS:
            return super()._press(event)
        self._finish(self.field.text(), move_on=True)
        return True

    def _finish(self, text: str, *, move_on: bool) -> None:
        self.dismiss()
        self._keep(text, move_on)

    def _width(self, wide: bool) -> int:
        return max(_LEAST_WIDTH, self._anchor.width() + 2 * PAD if self._anchor else 0)

    def _place(self) -> None:
        """Over the cell, so that the word and the tiers above it stay in view."""
        assert self._anchor is not None
        room, top = self.window().rect(), self._anchor.top() - 2
        field = self.field.geometry().bottom() + PAD
        self.rows = max(min((room.height() - top - field - PAD) // self._row_height, _MOST_ROWS), 1)
        shown = len(self._shown())
        self.setFixedHeight(field + shown * self._row_height + (PAD if shown else 1))
        left = self._anchor.right() + PAD - self.width() if self._rtl else self._anchor.left() - PAD
        self.move(
            max(0, min(left, room.width() - self.width())), min(top, room.height() - self.height())
        )
