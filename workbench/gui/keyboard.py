"""What a key press means, whatever the keyboard's layout."""

import re
import sys
import unicodedata
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from workbench.corpus import system
from workbench.corpus.records import Tag

# The letters of a US keyboard by the scan codes of Windows. X11 and Wayland add 8 to them.
_BY_SCAN_CODE = {
    code: letter
    for first, letters in ((16, "qwertyuiop"), (30, "asdfghjkl"), (44, "zxcvbnm"))
    for code, letter in enumerate(letters, first)
}
_BY_MAC_KEY = {
    code: letter
    for code, letter in enumerate("asdfhgzxcv bqweryt             ou ip lj k    nm")
    if letter != " "
}
_RUSSIAN, _GREEK = "йцукенгшщзфывапролдячсмить", ";ςερτυθιοπασδφγηξκλζχψωβνμ"
_US_KEYS = str.maketrans(_RUSSIAN + _GREEK, 2 * "".join(_BY_SCAN_CODE.values()))


# The combining accents of Qt's dead keys, which it numbers in this order from the grave.
_DEAD_KEYS = dict(
    enumerate(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        Qt.Key.Key_Dead_Grave.value,
    )
)


class DeadKeys:
    """Puts accents on letters for a widget that has input methods off, where Linux doesn't."""

    def __init__(self) -> None:
        self._accents = ""

    def forget(self) -> None:
        self._accents = ""

    def applied(self, event: QKeyEvent) -> QKeyEvent:
        """The key as it should be read, after any dead keys that came before it."""
        text = event.text()
        if event.key() in _DEAD_KEYS:
            self._accents, text = _DEAD_KEYS[event.key()] + self._accents, ""
        elif text and self._accents:
            accents, self._accents = self._accents, ""
            letter = unicodedata.normalize("NFC", text + accents)
            text = letter if len(letter) == 1 else text
        if text == event.text():
            return event
        return QKeyEvent(event.type(), event.key(), event.modifiers(), text)


def system_keys(keys: str) -> str:
    """Qt takes Ctrl for Command on macOS, which keeps Command+Tab. Meta is Control there."""
    return re.sub(r"Ctrl(?=\+(Shift\+)?Tab)", "Meta", keys) if system.MACOS else keys


def system_wording(text: str) -> str:
    """Words that name keys, as this system's keyboards label them."""
    if not system.MACOS:
        return text
    return re.sub(r"Ctrl\+(?!(Shift\+)?Tab)", "⌘", text).replace("Alt+", "⌥")


def on_us_keys(text: str) -> str:
    """What the keys that typed Russian or Greek text would have given on a US keyboard."""
    return text.lower().translate(_US_KEYS)


def typed_text(event: QKeyEvent) -> str:
    """The character that was typed, or nothing if the press is a shortcut."""
    held, modifier = event.modifiers(), Qt.KeyboardModifier
    control, alt = bool(held & modifier.ControlModifier), bool(held & modifier.AltModifier)
    # Windows reports AltGr as both, and on macOS Alt types characters.
    if held & modifier.MetaModifier or (control != alt and (control or not system.MACOS)):
        return ""
    return event.text().strip() if event.text().isprintable() else ""


def digit(text: str) -> int | None:
    """In any script."""
    return unicodedata.decimal(text, None) if len(text) == 1 else None


def hotkey_tag(event: QKeyEvent, tags: Sequence[Tag]) -> str | None:
    """The tag whose hotkey was pressed. A non-Latin letter also stands for its key's Latin one."""
    text = typed_text(event)
    if not text:
        return None
    meanings = [text]
    if letter := latin_letter(event):
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        meanings.append(letter.upper() if shifted else letter)
    exact = {tag.hotkey: tag.name for tag in tags if tag.hotkey}
    hotkeys = {key.casefold(): name for key, name in exact.items()} | exact
    found = (hotkeys.get(form) for key in meanings for form in (key, key.casefold()))
    return next(filter(None, found), None)


def latin_letter(event: QKeyEvent) -> str | None:
    """If the key gives a non-Latin letter, the one that it has on a US keyboard."""
    # With Ctrl held, the text is a control character, and only the key names the letter.
    own = typed_text(event)[:1] or (chr(event.key()) if event.key() <= sys.maxunicode else "")
    if own.isascii() or unicodedata.name(own, "").startswith("LATIN"):
        return None
    if system.MACOS:
        return _BY_MAC_KEY.get(event.nativeVirtualKey())
    return _BY_SCAN_CODE.get(event.nativeScanCode() - (0 if system.WINDOWS else 8))
