"""Dialogs that choose a project file, or a backup of one."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QFileDialog, QListWidget, QWidget

from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.file_choice import file_dialog
from workbench.gui.widgets.text import Label
from workbench.store.backups import Backup

_REASONS = {
    "opened": "when it was opened",
    "before-upgrade": "before an upgrade",
    "before-restore": "before another backup was restored",
    "displaced": "when its file had been moved, deleted or replaced",
}


def choose_project(parent: QWidget, then: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, "Open a project", then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def name_project(parent: QWidget, then: Callable[[Path], object], near: Path | None = None) -> None:
    """Ask where a new project goes: by default beside the file `near`, and named after it."""
    dialog = _file_dialog(parent, "New project", then)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # a project is never overwritten
    dialog.setLabelText(QFileDialog.DialogLabel.Accept, "Create")
    dialog.setDefaultSuffix("workbench")
    if near:
        dialog.setDirectory(str(near.parent))
    dialog.selectFile(f"{near.stem if near else 'Untitled'}.workbench")
    dialog.open()


def choose_backup(
    parent: QWidget, project: Path, backups: Sequence[Backup], then: Callable[[Backup], object]
) -> None:
    choices = QListWidget()
    choices.setAccessibleName("Backups")
    for backup in backups:
        size = QLocale.system().formattedDataSize(backup.size, 1)
        reason = _REASONS.get(backup.reason, backup.reason)
        choices.addItem(f"{backup.made:%a %d %b %Y, %H:%M:%S}  ·  {reason}  ·  {size}")
    dialog = Dialog(
        parent,
        "Restore a backup",
        Label(f"Take {project.name} back to how it was", "heading", wrap=True),
        choices,
        Label("The project as it is now is kept as another backup.", "muted", wrap=True),
        verb="Restore",
        decided=lambda: then(backups[choices.currentRow()]),
    )
    dialog.setMinimumWidth(560)
    dialog.open()
    choices.setCurrentRow(0)
    choices.doubleClicked.connect(dialog.accept)


def _file_dialog(parent: QWidget, title: str, then: Callable[[Path], object]) -> QFileDialog:
    dialog = file_dialog(parent, title, "Projects (*.workbench);;All files (*)")
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    return dialog
