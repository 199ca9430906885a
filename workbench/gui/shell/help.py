"""The command palette, the list of keys and the About box."""

import platform
from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from workbench import __version__
from workbench.corpus.user_folders import log_file
from workbench.gui.commands import Command
from workbench.gui.theme import app_icon
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.text import Label, set_role

PRODUCT = "Tagging Workbench"

_AROUND_THE_KEYS = 70  # pixels, for the margins and the scroll bar
_FIRST_PAGE = "Annotate"
_HEADINGS = {
    "Tag": "Tagging",
    "Go": "Moving",
    "Text": "Repairs and marks",
    "View": "Viewing",
    "Edit": "Copying",
}


def show_palette(window: QWidget, commands: Iterable[Command]) -> None:
    choices = [
        Choice(command.full_title, command.trigger, command.group, command.shown_keys)
        for command in commands
        if command.run and command.enabled()
    ]
    Picker(window, "Type a command", lambda typed: matching(choices, typed))


def key_sections(
    pages: Mapping[str, Sequence[Command]], everywhere: Sequence[Command]
) -> dict[str, dict[str, str]]:
    """By heading, the keys of each title. What another page shares with Annotate is left out."""
    sections: dict[str, dict[str, str]] = {}
    shared = {(command.title, command.keys) for command in pages.get(_FIRST_PAGE, ())}
    for page, commands in {**pages, "Everywhere": everywhere}.items():
        for command in commands:
            if command.keys and (
                page == _FIRST_PAGE or (command.title, command.keys) not in shared
            ):
                heading = _HEADINGS.get(command.group, page) if page == _FIRST_PAGE else page
                sections.setdefault(heading, {})[command.title.rstrip("…")] = command.shown_keys
    return {name: sections[name] for name in (*_HEADINGS.values(), *sections) if name in sections}


def show_keys(window: QWidget, sections: Mapping[str, Mapping[str, str]]) -> None:
    """In as many columns as the window has room for."""
    for across in (3, 2, 1):
        sheet = _key_sheet(sections, across)
        width = sheet.sizeHint().width() + _AROUND_THE_KEYS
        if width <= window.width() or across == 1:
            break
        sheet.deleteLater()
    area = QScrollArea(widgetResizable=True)
    area.setAccessibleName("Keys")
    area.setWidget(sheet)
    dialog = Dialog(window, "Keys", area)
    dialog.resize(width, max(window.height() - 80, 400))
    dialog.open()


def _key_sheet(sections: Mapping[str, Mapping[str, str]], across: int) -> QWidget:
    grids, lengths = [QGridLayout() for _ in range(across)], [0] * across
    for group, keys in sections.items():
        side = lengths.index(min(lengths))
        heading = Label(group, "heading")
        heading.setContentsMargins(0, 14 if lengths[side] else 0, 0, 2)
        grids[side].addWidget(heading, lengths[side], 0, 1, 2)
        for line, (title, key) in enumerate(keys.items(), lengths[side] + 1):
            cap = Label(key)
            set_role(cap, "key")
            grids[side].addWidget(Label(title), line, 0)
            grids[side].addWidget(cap, line, 1, Qt.AlignmentFlag.AlignRight)
        lengths[side] += len(keys) + 1
    for grid in grids:
        grid.setSpacing(4)
    return panel(row(*(column(grid, None) for grid in grids), margin=(8, 0), gap=36))


def versions() -> str:
    return f"{PRODUCT} {__version__}, Python {platform.python_version()}, Qt {qVersion()}"


def show_about(window: QWidget) -> None:
    picture = Label()
    picture.setPixmap(app_icon().pixmap(72, 72))
    log = Label(f"Problems are logged in {log_file()}", "muted", wrap=True)
    log.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    words = column(
        Label(PRODUCT, "title"),
        Label("Annotate, train, retag, ask why, correct. Your text stays on this computer."),
        Label(versions(), "muted"),
        log,
    )
    Dialog(window, f"About {PRODUCT}", row(column(picture, None), words, gap=20)).open()
