"""Works the window as a person does: by keys that go to the focus, and by clicks."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QColor, QImage, QInputMethodEvent, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QMenu

from workbench.gui.widgets.picker import Picker

PATIENCE_SECONDS = 240  # The first training on a machine compiles the kernels.


def flush():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_until(condition):
    start = time.monotonic()
    flush()
    while not condition():
        waited = time.monotonic() - start
        assert waited < PATIENCE_SECONDS, "waited in vain"
        time.sleep(0.002 if waited < 0.5 else 0.01)  # Each look takes the GIL from a long job.
        flush()


def count_pixels(widget, colour, area=None):
    """How many of a widget's pixels are drawn in exactly this colour."""
    picture = widget.grab(area or widget.rect())
    image = picture.toImage().convertToFormat(QImage.Format.Format_RGB32)
    return int((np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb()).sum())


def compose(user, so_far, finished=""):
    """One step of an input method: what it is still composing, and what it has finished."""
    event = QInputMethodEvent(so_far, [])
    event.setCommitString(finished)
    QApplication.sendEvent(user.focus(), event)


class User:
    def __init__(self, window):
        self.window = window

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def page(self):
        """The page that is shown."""
        return self.window.view.pages.currentWidget()

    @property
    def notice(self):
        """The text of the notice that is shown, if any."""
        notice = self.window.notices.notice
        return notice.text if notice else ""

    @property
    def dialog(self):
        """The topmost open dialog, if any."""
        shown = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        return shown[-1] if shown else None

    @property
    def picker(self):
        """The open type-ahead, if any."""
        return next((each for each in self.window.findChildren(Picker) if each.isVisible()), None)

    def focus(self):
        """The widget that a key would go to. With no window manager, windows are raised here."""
        flush()
        if popup := QApplication.activePopupWidget():
            return popup
        top = self.dialog or self.window
        if not top.isActiveWindow():
            top.activateWindow()
            wait_until(top.isActiveWindow)
        return top.focusWidget() or top

    def press(self, *keys):
        """Keys such as `Space` and `Ctrl+Shift+Z`. Letters and digits go through `type`."""
        for name in keys:
            keys = QKeySequence(name)[0]
            QTest.keyClick(self.focus(), keys.key(), keys.keyboardModifiers())
            flush()

    def type(self, text):
        for character in text:
            if character.isascii():
                QTest.keyClick(self.focus(), Qt.Key.Key_Return if character == "\n" else character)
            else:
                event = QKeyEvent(
                    QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character
                )
                QApplication.sendEvent(self.focus(), event)
        flush()

    def click(self, widget, at=None):
        assert widget.isVisible()
        assert widget.isEnabled()
        no_keys = Qt.KeyboardModifier.NoModifier
        if isinstance(widget, QMenu):  # It ignores a click from a mouse that hasn't moved.
            for step in range(8):
                QTest.mouseMove(widget, at + QPoint(step, 0))
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, no_keys, at or QPoint())
        flush()

    def click_button(self, text):
        """The visible button with this text, in the open dialog or else in the window."""
        buttons = (self.dialog or self.window).findChildren(QAbstractButton)
        (found,) = [each for each in buttons if each.isVisible() and each.text() == text]
        self.click(found, QPoint(8, found.height() // 2))

    def command(self, title):
        """Run a command from the palette."""
        self.press("Ctrl+K")
        self.type(title)
        assert self.picker.choices[0].name.startswith(title)
        self.press("Return")

    def turn_to(self, title):
        self.click(self.window.view.rail.buttons[title])
        return self.page

    def wait(self):
        """Until no job is running."""

        def idle():
            flush()
            return not (
                self.window.jobs.running or (self.workspace and self.workspace.jobs.running)
            )

        # A job that ends in one turn of the event loop has pages refreshed in the next.
        wait_until(lambda: idle() and idle() and idle())

    def train(self):
        self.press("Ctrl+T")
        self.wait()
        assert self.workspace.model is not None, self.notice
