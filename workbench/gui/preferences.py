"""What the window remembers between runs, and where."""

import hashlib
import os
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QByteArray, QSettings

from workbench.corpus.user_folders import samples_folder, settings_folder

_RECENT = 8

T = TypeVar("T", bool, int, float, str, QByteArray)


class Preferences:
    """Named values of the program, or of one project. A damaged value reads as its default."""

    def __init__(self, project: Path | None = None) -> None:
        self._file = QSettings(str(settings_folder() / "settings.ini"), QSettings.Format.IniFormat)
        if project is not None:
            digest = hashlib.sha256(os.fsencode(project.resolve())).hexdigest()
            self._file.beginGroup(f"project-{digest[:16]}")

    def get(self, name: str, default: T) -> T:
        value: Any = self._file.value(name, default)
        if isinstance(default, bool):
            value = str(value).lower() == "true"
        try:
            return type(default)(value)
        except (TypeError, ValueError, OverflowError):
            return default

    def set(self, name: str, value: bool | int | float | str | QByteArray) -> None:
        self._file.setValue(name, value)

    def forget_all(self) -> None:
        self._file.remove("")

    def recent(self, *, samples: bool = True) -> list[Path]:
        """The projects opened last that are still there, newest first."""
        paths = [Path(line) for line in self.get("recent", "").split("\n") if line]
        if not samples:
            paths = [path for path in paths if path.parent != samples_folder().resolve()]
        return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 (never raises)

    def add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self.set("recent", "\n".join(map(str, list(paths)[:_RECENT])))
