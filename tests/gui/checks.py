"""Looking at pixels and names, and answering a file dialog."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QWidget


def pixels(shown, colour):
    """How many pixels of a widget or an image are close to a colour."""
    image = shown.grab().toImage() if isinstance(shown, QWidget) else shown
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    values = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)
    return int((abs(values - QColor(colour).getRgb()[:3]).max(axis=1) < 12).sum())


def cells(view):
    model = view.model()
    rows, columns = range(model.rowCount()), range(model.columnCount())
    return [[model.index(row, column).data() for column in columns] for row in rows]


def assert_accessible(user, parent):
    """Tab reaches every control that is shown, and each has a name."""
    widgets = parent.findChildren(QWidget)
    controls = {
        widget
        for widget in widgets
        if widget.isVisible() and widget.isEnabled() and not widget.focusProxy()
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
    }
    # PySide takes a widget for the owner of its focus proxy. Where that is its parent, the two
    # would be collected as a cycle, with all that is in them. Finding them again restores owners.
    assert parent.findChildren(QWidget) == widgets
    for control in controls:
        assert control.accessibleName() or (isinstance(control, QAbstractButton) and control.text())
    start, reached = user.focus(), set()
    while start not in reached:
        user.press("Tab")
        assert user.focus() not in reached
        reached.add(user.focus())
    assert controls and not controls - reached


def name_file(user, path):
    assert isinstance(user.dialog, QFileDialog)
    field = user.focus()
    field.setText(str(path))
    if popup := QApplication.activePopupWidget():
        popup.close()
    user.press("Return")
    assert not isinstance(user.dialog, QFileDialog)
