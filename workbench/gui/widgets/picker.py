"""A type-ahead that floats over the window: for tags, and for commands."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QFontMetricsF,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget
from shiboken6 import isValid

from workbench.gui.jobs import give_way
from workbench.gui.keyboard import on_us_keys
from workbench.gui.theme import colours
from workbench.gui.widgets.chips import chip_font, chip_width, paint_chip
from workbench.gui.widgets.text import set_role

_ROWS = 8
PAD = 6
ENTER_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter
_ACCENTS = re.compile("[\u0300-\u036f]")


@dataclass(frozen=True, slots=True)
class Choice:
    """One line of a `Picker`."""

    name: str
    take: Callable[[], object]
    description: str = ""
    keys: str = ""
    colour: str = ""
    """With a colour, the name is drawn as a chip."""
    share: float | None = None
    """Progress from 0 to 1, drawn as a small bar."""


def matching(choices: Sequence[Choice], typed: str) -> list[Choice]:
    """The choices that fit, closest first, and otherwise in the order given."""
    wanted = typed.strip().casefold()
    words = without_accents(wanted).split()
    if not words:
        return list(choices)

    def distance(choice: Choice) -> int | None:
        name, description = choice.name.casefold(), choice.description.casefold()
        searched = without_accents(f"{name} {description}")
        if not all(word in searched for word in words):
            return None
        tests = (
            choice.name == typed.strip(),
            name == wanted,
            name.startswith(wanted),
            searched.startswith(words[0]) and len(words) == 1,
            description.startswith(wanted),
            wanted in name,
            True,
        )
        return tests.index(True)

    ranked = [(rank, choice) for choice in choices if (rank := distance(choice)) is not None]
    if not ranked and (latin := on_us_keys(typed)) != typed.lower():
        return matching(choices, latin)
    return [choice for _, choice in sorted(ranked, key=lambda pair: pair[0])]


def without_accents(text: str) -> str:
    """Without accents. A dead key that opens the type-ahead is lost, and its letter isn't."""
    if text.isascii():
        return text
    return _ACCENTS.sub("", unicodedata.normalize("NFD", text))


def is_shift_enter(event: QKeyEvent) -> bool:
    shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
    return bool(shifted) and event.key() in ENTER_KEYS


class Picker(QFrame):
    """A field and its choices, under `anchor` (a part of `over`) or near the top of the window.

    It is a child of the window and not a popup, so it has the focus before the next key arrives.
    """

    rows = _ROWS
    """How many choices show at once."""

    def __init__(
        self,
        over: QWidget,
        prompt: str,
        offer: Callable[[str], Sequence[Choice]],
        anchor: QRect | None = None,
        typed: str = "",
        *,
        wide: bool = False,
    ) -> None:
        window = over.window()
        super().__init__(window)
        set_role(self, "popup")
        self.setMouseTracking(True)
        self._offer = offer
        self.first_key: Callable[[QKeyEvent], bool] = lambda _: False
        """Is offered each key while nothing is typed, and says whether it has taken it."""
        for other in window.findChildren(Picker):
            if other.isVisible():
                other.leave()
        focus = window.focusWidget() or over
        self._had_focus = focus, focus.parentWidget() or window, window
        self._anchor = anchor and QRect(over.mapTo(window, anchor.topLeft()), anchor.size())
        self._row_height = self.fontMetrics().height() + 12
        self.choices: Sequence[Choice] = ()
        self._current = self._first = 0
        self.setFixedWidth(self._width(wide or anchor is None))
        self.field = QLineEdit(typed, self, placeholderText=prompt)
        self.field.setAccessibleName(prompt)
        self.field.setGeometry(PAD, PAD, self.width() - 2 * PAD, self._row_height + 2)
        self.field.textChanged.connect(self._filter)
        self.setFocusProxy(self.field)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._filter(typed)
        self.show()
        self.field.setFocus()
        self.field.installEventFilter(self)

    def dismiss(self) -> None:
        self.field.removeEventFilter(self)
        if self.window().focusWidget() is self.field:
            # A cell's editor is destroyed when it loses the focus.
            next(filter(isValid, self._had_focus)).setFocus()
        self.hide()
        self.deleteLater()

    def leave(self) -> None:
        """The user has turned to something else."""
        self.dismiss()

    def footer(self) -> str:
        """A line under the choices, about the keys."""
        return ""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.lostFocus():
            if event.reason() != Qt.FocusReason.PopupFocusReason:
                self.dismiss()
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            give_way()
            return self._press(event) or (not self.field.text() and self.first_key(event))
        return False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (index := self._index_at(event.position().toPoint())) is not None:
            self._go(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self._index_at(event.position().toPoint())) is not None:
            self._take(index)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._go(self._current + (1 if event.angleDelta().y() < 0 else -1))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.choices:
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.area_of(0), Qt.AlignmentFlag.AlignCenter, "Nothing matches")
            for index in self._shown():
                self._paint_choice(painter, index)
            if footer := self.footer():
                area = self.area_of(self._shown().stop).adjusted(PAD, 2, -PAD, 2)
                painter.fillRect(1, area.top(), self.width() - 2, 1, QColor(colours().line))
                painter.setFont(self.font())
                painter.setPen(QColor(colours().ink))
                text = self.fontMetrics().elidedText(
                    footer, Qt.TextElideMode.ElideMiddle, area.width()
                )
                painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)
            if len(self.choices) > self.rows:
                track = self.area_of(self._first).top(), self.rows * self._row_height
                length = max(track[1] * self.rows / len(self.choices), 16)
                top = track[0] + (track[1] - length) * self._first / (len(self.choices) - self.rows)
                painter.fillRect(QRectF(self.width() - 5, top, 2, length), QColor(colours().faint))

    def area_of(self, index: int) -> QRect:
        top = self.field.geometry().bottom() + PAD + (index - self._first) * self._row_height
        return QRect(PAD, top, self.width() - 2 * PAD, self._row_height)

    def _width(self, wide: bool) -> int:
        return 560 if wide else 400

    def _paint_choice(self, painter: QPainter, index: int) -> None:
        choice, area, theme = self.choices[index], QRectF(self.area_of(index)), colours()
        if index == self._current:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.selection))
            painter.drawRoundedRect(area, 5, 5)
        area.adjust(PAD, 0, -PAD, 0)

        def write(text: str, colour: str, side: Qt.AlignmentFlag) -> int:
            metrics = self.fontMetrics()
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(area.width()))
            painter.setFont(self.font())
            painter.setPen(QColor(colour))
            painter.drawText(area, int(side | Qt.AlignmentFlag.AlignVCenter), text)
            return metrics.horizontalAdvance(text) + 10

        area.adjust(0, 0, -write(choice.keys, theme.muted, Qt.AlignmentFlag.AlignRight), 0)
        if choice.share is not None:
            bar = QRectF(self.width() - 170, area.center().y() - 2, 56, 4)
            painter.fillRect(bar, QColor(theme.edge))
            painter.fillRect(bar.adjusted(0, 0, 56 * (choice.share - 1), 0), QColor(theme.good))
            area.setRight(bar.left() - PAD)
        if choice.colour:
            painter.setFont(chip_font(self.font()))
            width = max(chip_width(QFontMetricsF(painter.font()), choice.name), 60)
            chip = QRectF(area.left(), area.top() + 4, width, area.height() - 8)
            paint_chip(painter, chip, choice.name, choice.colour)
            area.adjust(width + 10, 0, 0, 0)
        else:
            area.adjust(write(choice.name, theme.ink, Qt.AlignmentFlag.AlignLeft), 0, 0, 0)
        write(choice.description, theme.muted, Qt.AlignmentFlag.AlignLeft)

    def _shown(self) -> range:
        return range(self._first, min(self._first + self.rows, len(self.choices)))

    def _index_at(self, point: QPoint) -> int | None:
        return next((index for index in self._shown() if self.area_of(index).contains(point)), None)

    def _press(self, event: QKeyEvent) -> bool:
        key = event.key()
        steps: dict[int, int] = {
            Qt.Key.Key_Down: 1,
            Qt.Key.Key_Up: -1,
            Qt.Key.Key_Tab: 1,
            Qt.Key.Key_Backtab: -1,
            Qt.Key.Key_PageDown: _ROWS,
            Qt.Key.Key_PageUp: -_ROWS,
        }
        if key in steps:
            self._go(self._current + steps[key])
        elif key == Qt.Key.Key_Escape:
            self.dismiss()
        elif key in ENTER_KEYS:
            if self.choices:
                self._take(self._current)
        else:
            return False
        return True

    def _take(self, index: int) -> None:
        self.dismiss()
        self.choices[index].take()

    def _go(self, index: int) -> None:
        self._current = max(0, min(index, len(self.choices) - 1))
        self._first = min(max(self._first, self._current - self.rows + 1), self._current)
        if self.choices:
            self.field.setAccessibleDescription(self.choices[self._current].name)
        if self.isVisible():
            self._place()  # The footer may have come or gone.
        self.update()

    def _filter(self, typed: str) -> None:
        self.choices = self._offer(typed)
        self._go(0)
        self._place()

    def _place(self) -> None:
        lines = max(len(self._shown()), 1) + bool(self.footer())
        self.setFixedHeight(self.area_of(lines).top() + PAD)
        room = self.window().rect()
        if self._anchor is None:
            self.move((room.width() - self.width()) // 2, room.height() // 7)
            return
        fits_below = self._anchor.bottom() + self.area_of(_ROWS + 1).top() + 2 * PAD < room.height()
        top = self._anchor.bottom() + 4 if fits_below else self._anchor.top() - self.height() - 4
        self.move(max(0, min(self._anchor.left(), room.width() - self.width())), max(top, 0))
