"""Asking for a file to read or write."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

ROOMY = QSize(880, 520)
"""For Qt's own dialog, which otherwise opens too narrow for its columns."""


def choose_file(
    parent: QWidget,
    title: str,
    kinds: str,
    then: Callable[[Path], object],
    save: Path | None = None,
) -> None:
    """`kinds` are Qt's name filters. With `save`, the name to suggest, it asks where to write."""
    dialog = QFileDialog(parent, title, "", kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(ROOMY.boundedTo(parent.window().size()))
    if save is None:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    else:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDirectory(str(save.parent))
        dialog.setDefaultSuffix(save.suffix)
        dialog.selectFile(save.name)
        dialog.filterSelected.connect(
            lambda kind: dialog.setDefaultSuffix(kind.partition("*.")[2].rstrip(")"))
        )
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    dialog.open()
