"""What the Tagset page has to ask: a new tag's name, and a colour."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QColorDialog, QFormLayout, QLineEdit, QMenu, QWidget

from workbench.corpus.records import Tag
from workbench.gui.theme import TAG_PALETTE, tag_colour
from workbench.gui.widgets.dialogs import Dialog

_COLOUR_NAMES = (
    *("Orange", "Sky blue", "Green", "Pink", "Blue", "Vermilion", "Yellow", "Violet", "Teal"),
    *("Rose", "Olive", "Purple", "Grey", "Dark green", "Pale blue", "Wine", "Tan"),
)


def ask_new_tag(parent: QWidget, name: str, then: Callable[[Tag], object], *, pair: bool) -> None:
    """With `pair`, it is a feature, which has no hotkey."""
    fields = {"Name": QLineEdit(name), "Description": QLineEdit(), "Hotkey": QLineEdit()}
    form = QFormLayout()
    for title, field in fields.items():
        field.setAccessibleName(title)
        form.addRow(title, field)
    fields["Description"].setPlaceholderText("Optional. Typing finds it by this too")
    fields["Hotkey"].setPlaceholderText("Optional. One key that sets the tag at once")
    fields["Hotkey"].setMaxLength(1)
    form.setRowVisible(fields["Hotkey"], not pair)
    fields["Name"].setPlaceholderText("Such as Number=Plur" if pair else "")

    def add() -> None:
        name, description, hotkey = (field.text() for field in fields.values())
        then(Tag(name, description, hotkey=hotkey))

    dialog = Dialog(parent, "Add a feature" if pair else "Add a tag", form, verb="Add", decided=add)
    dialog.setMinimumWidth(480)
    dialog.open()
    fields["Name"].setFocus()


def ask_colour(parent: QWidget, at: QPoint, tag: Tag, then: Callable[[str], object]) -> None:
    """`then` gets `#rrggbb`, or nothing for the palette's own choice."""
    menu = QMenu(parent)
    menu.setAccessibleName("Colours")
    menu.aboutToHide.connect(menu.deleteLater)
    automatic = menu.addAction(_swatch(tag_colour(Tag("", slot=tag.slot))), "Automatic")
    automatic.triggered.connect(lambda: then(""))
    menu.addSeparator()
    active = automatic
    for colour, name in zip(TAG_PALETTE, _COLOUR_NAMES, strict=True):
        action = menu.addAction(_swatch(colour), name)
        action.triggered.connect(lambda _=False, colour=colour: then(colour))
        active = action if colour == tag.colour else active
    menu.addSeparator()
    menu.addAction("Other…", partial(_mix_colour, parent, tag, then))
    menu.popup(at)
    menu.setActiveAction(active)


def _mix_colour(parent: QWidget, tag: Tag, then: Callable[[str], object]) -> None:
    dialog = QColorDialog(QColor(tag_colour(tag)), parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.colorSelected.connect(lambda colour: then(colour.name()))
    dialog.open()


def _swatch(colour: str) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(4, 4, 40, 40)
    return QIcon(picture)
