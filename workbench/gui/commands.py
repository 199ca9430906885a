"""Commands as data. Menus, buttons, shortcuts, the palette and the key list are made from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QKeyCombination, QObject, QSize, Qt
from PySide6.QtGui import QAction, QEnterEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from workbench.gui.jobs import give_way
from workbench.gui.keyboard import latin_letter, system_keys, system_wording
from workbench.gui.theme import icon
from workbench.gui.widgets.text import menu_text, tooltip


def _always() -> bool:
    return True


@dataclass(frozen=True, slots=True, eq=False)
class Command:
    title: str
    run: Callable[[], object] | None
    """`None` only lists keys that a widget reads by itself; `keys` is then shown as it is."""
    keys: str = ""
    """Such as `Ctrl+Shift+Z`. Put a space between alternatives."""
    group: str = ""
    """Its heading in the key list, and its menu if there is one of that name."""
    enabled: Callable[[], bool] = _always
    within: QWidget | None = None
    """The keys work only while this widget has the focus. Plain keys such as Space need it."""
    icon: str = ""
    checked: Callable[[], bool] | None = None
    detail: Callable[[], str] | None = None
    """Follows the title, as in "Undo: Split token"."""
    divided: bool = False
    """A line goes above it in a menu."""
    submenu: str = ""
    """The part of its menu that it is in. A title such as "Theme: dark" is shortened there."""
    occasional: bool = False
    """A menu leaves it out while it is disabled, since most work never needs it."""
    repeats: bool = True
    """False where a key that is held a moment too long would change text that nobody has seen."""

    @property
    def sequences(self) -> list[QKeySequence]:
        return list(map(QKeySequence, system_keys(self.keys).split())) if self.run else []

    @property
    def full_title(self) -> str:
        detail = self.detail() if self.detail else ""
        return f"{self.title}: {detail}" if detail else self.title

    @property
    def shown_keys(self) -> str:
        """The first key, as this system writes it."""
        if self.run is None or not self.keys:
            return system_wording(self.keys)
        first = self.sequences[0]
        return first.toString(QKeySequence.SequenceFormat.NativeText).replace("Return", "Enter")

    def trigger(self) -> bool:
        """Run the command if it is enabled, and say whether it was."""
        if self.run is None or not self.enabled():
            return False
        self.run()
        return True


class Keys(QObject):
    """Makes the keys of some commands work, for as long as `owner` exists and is shown."""

    def __init__(self, owner: QWidget, commands: Iterable[Command]) -> None:
        super().__init__(owner)
        self._local: dict[tuple[QObject, int], list[Command]] = {}
        for command in commands:
            for key in command.sequences:
                if command.within is None:
                    shortcut = QShortcut(key, owner)
                    shortcut.setAutoRepeat(command.repeats)
                    shortcut.activated.connect(partial(command.trigger))
                else:
                    code = key[0].toCombined()  # type: ignore[index]
                    self._local.setdefault((command.within, code), []).append(command)
                    command.within.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        give_way()
        same = {Qt.Key.Key_Enter: Qt.Key.Key_Return, Qt.Key.Key_Backtab: Qt.Key.Key_Tab}
        pressed = event.keyCombination().key()
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        code = QKeyCombination(modifiers, same.get(pressed, pressed)).toCombined()
        return any(
            (event.isAutoRepeat() and not command.repeats) or command.trigger()
            for command in self._local.get((watched, code), ())
        )


def run_as_latin(event: QKeyEvent, commands: Callable[[], Iterable[Command]]) -> bool:
    """Obey Ctrl and a non-Latin letter. Qt does so only if a Latin layout is installed too."""
    letter = event.modifiers() & Qt.KeyboardModifier.ControlModifier and latin_letter(event)
    if not letter:
        return False
    pressed = QKeySequence(QKeyCombination(event.modifiers(), Qt.Key(ord(letter.upper()))))
    return any(
        command.trigger()
        for command in commands()
        if pressed in command.sequences
        and (command.within is None or command.within.hasFocus())
        and (command.repeats or not event.isAutoRepeat())
    )


def fill_menu(menu: QMenu, commands: Iterable[Command]) -> None:
    """Add the commands as they stand now."""
    submenus: dict[str, QMenu] = {}
    for command in commands:
        if command.divided and not menu.isEmpty():
            menu.addSeparator()
        if command.run is None or (command.occasional and not command.enabled()):
            continue
        title, holder = command.full_title, menu
        if name := command.submenu:
            if name not in submenus:
                submenus[name] = QMenu(name, menu)
                menu.addMenu(submenus[name])
            title, holder = title.removeprefix(f"{name}: "), submenus[name]
            title = title[0].upper() + title[1:]
        action = QAction(f"{menu_text(title)}\t{command.shown_keys}".strip(), holder)
        action.setMenuRole(QAction.MenuRole.NoRole)  # macOS would move some by their titles.
        action.setEnabled(command.enabled())
        if command.checked:
            action.setCheckable(True)
            action.setChecked(command.checked())
        action.triggered.connect(lambda _=False, command=command: command.trigger())
        holder.addAction(action)


class CommandButton(QToolButton):
    """A button for a command. Call `refresh` when what the command depends on has changed."""

    def __init__(self, command: Command, text: str = "") -> None:
        super().__init__()
        self._command = command
        self.setIcon(icon(command.icon))
        self.setIconSize(QSize(18, 18))
        self.setText(text)
        self.setAccessibleName(command.title)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCheckable(command.checked is not None)
        if text:
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(self._run)
        self.refresh()

    def refresh(self) -> None:
        command = self._command
        self.setEnabled(command.enabled())
        self.setChecked(bool(command.checked and command.checked()))
        if (
            self.underMouse() or not self.toolTip()
        ):  # Every edit refreshes Undo, so it must be quick.
            self._describe()

    def enterEvent(self, event: QEnterEvent) -> None:
        self._describe()
        super().enterEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def _describe(self) -> None:
        keys = f" ({self._command.shown_keys})" if self._command.keys else ""
        self.setToolTip(tooltip(self._command.full_title + keys))

    def _run(self) -> None:
        self._command.trigger()
        self.refresh()
