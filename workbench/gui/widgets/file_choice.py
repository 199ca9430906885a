"""Asking for a file to read or write."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QHeaderView, QToolButton, QWidget

from workbench.gui.preferences import Preferences
from workbench.gui.theme import FRAME, icon

_ROOMY = QSize(880, 520)  # Qt's own dialog otherwise opens too narrow for its columns.
_ICONS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "folder-plus-outline",
    "listModeButton": "view-grid-outline",
    "detailModeButton": "format-list-bulleted",
}


def dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def file_dialog(parent: QWidget, title: str, kinds: str = "", folder: str = "") -> QFileDialog:
    """With no `folder`, it starts beside the user's latest project, or else in Documents."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    beside = (str(path.parent) for path in Preferences().recent(samples=False))
    dialog = QFileDialog(parent, title, folder or next(beside, documents), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(_ROOMY.boundedTo(dialog.screen().availableSize() - FRAME))
    _restyle(dialog)
    return dialog


def _restyle(dialog: QFileDialog) -> None:
    """Where the system lends no dialog, Qt's own has black arrows and clipped columns."""
    for button in dialog.findChildren(QToolButton):
        if name := _ICONS.get(button.objectName()):
            button.setIcon(icon(name))
    for header in dialog.findChildren(QHeaderView):
        header.setStretchLastSection(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        if header.count():
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)


def choose_file(
    parent: QWidget,
    title: str,
    kinds: str,
    then: Callable[[Path], object],
    save: Path | None = None,
) -> None:
    """`kinds` are Qt's name filters. With `save`, the name to suggest, it asks where to write."""
    dialog = file_dialog(parent, title, kinds, str(save.parent) if save else "")
    if save is None:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    else:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(save.suffix)
        dialog.selectFile(save.name)
        dialog.filterSelected.connect(
            lambda kind: dialog.setDefaultSuffix(kind.partition("*.")[2].rstrip(")"))
        )
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    dialog.open()


def choose_files(parent: QWidget, title: str, then: Callable[[list[Path]], object]) -> None:
    """Ask for one file or several, of any kind."""
    dialog = file_dialog(parent, title, "All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(lambda names: then([Path(name) for name in names]))
    dialog.open()
