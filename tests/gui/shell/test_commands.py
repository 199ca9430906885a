"""Menus, the palette and the list of keys all come from the same commands."""

import sys
from collections import Counter
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from workbench import __version__
from workbench.gui.shell.pages import PAGES


def labels(widget):
    return [label.text() for label in widget.findChildren(QLabel)]


def test_a_menu_shows_a_command_with_its_key_and_runs_it(user):
    user.type("det\n")
    menu = user.window.menus["Edit"]
    menu.popup(user.window.pos())
    undo, redo = menu.actions()[:2]
    assert (undo.text(), redo.isEnabled()) == ('Undo: Tag "The" as DET\tCtrl+Z', False)
    user.click(menu, menu.actionGeometry(undo).center())
    assert user.page.canvas.sentence.gold[0] is None


def test_the_file_menu_opens_a_recent_project(user):
    user.press("Ctrl+W")
    menu = user.window.menus["File"]
    menu.popup(user.window.pos())
    user.press("Down", "Down", "Down", "Right", "Return")
    user.wait()
    assert user.workspace.progress == (12, 16)


def test_the_palette_leaves_out_what_can_not_be_done(user):
    user.press("Ctrl+K")
    names = [choice.name for choice in user.picker.choices]
    assert "Train" in names
    assert not any(name.startswith(("Undo", "Redo")) for name in names)


def test_on_every_page_no_key_has_two_meanings_and_every_control_has_a_name(user):
    kinds = QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QPlainTextEdit
    for entry in PAGES:
        user.command(entry.title) if entry.under else user.turn_to(entry.title)
        user.wait()
        commands = [command for command in user.window.commands() if command.run]
        keys = Counter(
            (QKeySequence(key).toString(), command.within)
            for command in commands
            for key in command.keys.split()
        )
        clashes = [
            key for key, within in keys if keys[key, within] > 1 or (within and keys[key, None])
        ]
        assert clashes == [], entry.title
        for control in user.window.findChildren(QWidget):
            if isinstance(control, kinds) and control.isVisible() and control.focusPolicy():
                text = control.text() if isinstance(control, QAbstractButton) else ""
                assert control.accessibleName() or text, (entry.title, control)
        assert (
            user.window.minimumSizeHint().boundedTo(user.window.size())
            == user.window.minimumSizeHint()
        )
        assert (user.window.width(), user.window.height()) == (1280, 720), entry.title


def test_f1_and_the_manual_list_every_key(user):
    user.press("F1")
    assert user.dialog.width() <= user.window.width()
    shown = labels(user.dialog)
    manual = (Path(__file__).parents[3] / "docs" / "keys.md").read_text(encoding="utf-8")
    for section in user.window.keys().values():
        for title, keys in section.items():
            assert title in shown
            assert f"| {keys} | {title}" in manual or sys.platform == "darwin"


def test_the_about_box_has_the_version_and_the_icon(user):
    user.command("About")
    assert any(__version__ in text for text in labels(user.dialog))
    assert not user.window.windowIcon().pixmap(32).isNull()


def test_no_menu_is_empty_before_it_is_opened_since_macos_would_hide_it(launch, project):
    for window in (launch().window, launch(project).window):
        shown = [menu for menu in window.menus.values() if menu.menuAction().isVisible()]
        assert len(shown) >= 3
        assert not [menu.title() for menu in shown if menu.isEmpty()]


def test_on_macos_no_key_is_the_application_switchers_and_hints_name_its_keys(user, monkeypatch):
    monkeypatch.setattr("workbench.corpus.system.MACOS", True)
    commands = [each for page in user.window.view.pages.all_commands().values() for each in page]
    keys = {key.toString() for command in commands for key in command.sequences}
    assert "Meta+Tab" in keys
    assert not keys & {"Ctrl+Tab", "Ctrl+Shift+Tab", "Ctrl+Space", "Ctrl+H"}
    user.turn_to("Models")
    user.page.set_hints("Ctrl+Tab next view · Ctrl+Shift+S save")
    assert user.window.status.hints.text() == "Ctrl+Tab next view · ⌘Shift+S save"


def opened(user, name):
    """The entries of a menu, by their titles."""
    menu = user.window.menus[name]
    menu.aboutToShow.emit()
    return {x.text().split("\t")[0]: x for x in menu.actions() if not x.isSeparator()}


def test_menus_are_short_and_leave_out_what_the_work_does_not_need(user):
    assert max(len(opened(user, name)) for name in user.window.menus) <= 15
    assert not any("span's" in title or "end of" in title for title in opened(user, "Tag"))
    assert "Cancel training" not in opened(user, "Model")
    assert "Copy as a table" in opened(user, "Edit")
    shown = {action.text(): action for action in opened(user, "View")["Show"].menu().actions()}
    shown["Unfinished"].trigger()
    assert len(user.page.canvas.rows) == 4
