"""The files of an import, each with a tick that says whether it is wanted."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QListWidget, QListWidgetItem

from workbench.gui.preferences import Preferences
from workbench.gui.widgets.file_choice import file_dialog
from workbench.gui.widgets.text import tooltip

_MOST_ROWS = 4


class FileList(QListWidget):
    picked = Signal(object)
    """Paths that the user has chosen in a file dialog."""

    def __init__(self) -> None:
        super().__init__()
        self.paths: list[Path] = []
        self.setAccessibleName("Files")
        self.setUniformItemSizes(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def current(self) -> Path | None:
        return self.paths[self.currentRow()] if self.currentRow() >= 0 else None

    @property
    def wanted(self) -> list[Path]:
        ticked = Qt.CheckState.Checked
        return [
            path for row, path in enumerate(self.paths) if self.item(row).checkState() == ticked
        ]

    def add(self, paths: Sequence[Path]) -> None:
        """The first that is new becomes the current one, with no signal."""
        present, first = set(self.paths), len(self.paths)
        new = [path for path in paths if path not in present]
        self.paths += new
        names = Counter(path.name for path in self.paths)
        with QSignalBlocker(self):
            for path in new:
                folder = f"{path.parent.name}{os.sep}" if names[path.name] > 1 else ""
                item = QListWidgetItem(folder + path.name)
                item.setCheckState(Qt.CheckState.Checked)
                item.setToolTip(tooltip(str(path)))
                self.addItem(item)
            if new:
                self.setCurrentRow(first)
        self.setFixedHeight(self.sizeHintForRow(0) * min(len(self.paths), _MOST_ROWS) + 4)

    def pick(self, *, folder: bool = False) -> None:
        title = "Import a folder" if folder else "Import files"
        dialog = file_dialog(self.window(), title, folder=Preferences().get("import-folder", ""))
        mode = QFileDialog.FileMode
        dialog.setFileMode(mode.Directory if folder else mode.ExistingFiles)
        dialog.filesSelected.connect(self._take)
        dialog.open()

    def _take(self, names: list[str]) -> None:
        if paths := [Path(name) for name in names]:
            Preferences().set("import-folder", str(paths[0].parent))
            self.picked.emit(paths)
