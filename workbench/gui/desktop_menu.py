"""The entry in the desktop's menu: a shortcut, an application bundle or a desktop file."""

import os
import plistlib
import re
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QGuiApplication, QImageReader

from workbench import __version__
from workbench.corpus import system
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.shipped import shipped
from workbench.corpus.user_folders import settings_folder

_NAME, _ID = "Tagging Workbench", "tagging-workbench"
_ABOUT = "Tag text by hand with a model at your side"
_ARGUMENTS = ("-P", "-m", "workbench")


def identify_to_desktop() -> None:
    """So that the task bar shows our icon, and not Python's."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(_ID)
    elif is_added():
        QGuiApplication.setDesktopFileName(_ID)


def entry_path() -> Path:
    if system.WINDOWS:
        roaming = platformdirs.user_data_path(roaming=True)
        return roaming / "Microsoft" / "Windows" / "Start Menu" / "Programs" / f"{_NAME}.lnk"
    if system.MACOS:
        return Path.home() / "Applications" / f"{_NAME}.app"
    return platformdirs.user_data_path() / "applications" / f"{_ID}.desktop"


def is_added() -> bool:
    return os.path.lexists(entry_path())


def add() -> Path:
    """The entry opens this very installation. It is for the current user alone."""
    entry = entry_path()
    entry.parent.mkdir(parents=True, exist_ok=True)
    (_add_shortcut if system.WINDOWS else _add_bundle if system.MACOS else _add_desktop_file)(entry)
    return entry


def remove() -> Path:
    entry = entry_path()
    if entry.is_dir():
        shutil.rmtree(entry)
    else:
        entry.unlink()
    return entry


def _add_shortcut(entry: Path) -> None:
    from workbench.gui.windows_shortcut import save_shortcut

    icon = settings_folder() / "icon.ico"
    _write(icon, _icon_as("ico", 256))
    python = Path(sys.executable).with_name("pythonw.exe")  # It has no console.
    save_shortcut(entry, python, " ".join(_ARGUMENTS), icon, _ABOUT)


def _add_bundle(entry: Path) -> None:
    facts = {
        "CFBundleName": _NAME,
        "CFBundleIdentifier": f"local.{_ID}",
        "CFBundleShortVersionString": __version__,
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": _ID,
        "CFBundleIconFile": "icon.icns",
        "NSHighResolutionCapable": True,
    }
    script = entry / "Contents" / "MacOS" / _ID
    _write(
        script, os.fsencode(f'#!/bin/sh\nexec {shlex.join([sys.executable, *_ARGUMENTS])} "$@"\n')
    )
    script.chmod(0o755)
    _write(entry / "Contents" / "Resources" / "icon.icns", _icon_as("icns", 512))
    _write(entry / "Contents" / "Info.plist", plistlib.dumps(facts))


def _add_desktop_file(entry: Path) -> None:
    lines = {
        "Type": "Application",
        "Name": _NAME,
        "Comment": _ABOUT,
        "Exec": f"{_desktop_command([sys.executable, *_ARGUMENTS])} %f",
        "Icon": str(shipped("resources") / "icon.svg"),
        "Terminal": "false",
        "Categories": "Education;Languages;",
        "StartupWMClass": _NAME,
    }
    text = "".join(f"{key}={value}\n" for key, value in lines.items()).replace("\\", "\\\\")
    _write(entry, os.fsencode(f"[Desktop Entry]\n{text}"))


def _desktop_command(words: Sequence[str]) -> str:
    """Quoted as the Desktop Entry Specification asks."""
    escaped = (re.sub(r'["`$\\]', r"\\\g<0>", word).replace("%", "%%") for word in words)
    return " ".join(f'"{word}"' for word in escaped)


def _icon_as(kind: str, size: int) -> bytes:
    reader, buffer = QImageReader(str(shipped("resources") / "icon.svg")), QBuffer()
    reader.setScaledSize(QSize(size, size))
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if not reader.read().save(buffer, kind):  # type: ignore[call-overload]
        raise WorkbenchError(f"This installation of Qt can't write an icon as .{kind}.")
    return bytes(buffer.data().data())


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as stream:
        stream.write(data)
