"""The control that chooses a file of tables for the HMM."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from workbench.corpus.errors import WorkbenchError
from workbench.gui.widgets.file_choice import choose_file
from workbench.tagging.hmm.tables import Tables, load_tables

_JSON = "Tables (*.json);;All files (*)"


class TablesChoice(QComboBox):
    """A list of no tables, those that were loaded last, and an entry that asks for a file."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._loaded: Tables | None = None
        self._problem = ""
        self._before = 0
        self.fill(None)
        self.activated.connect(self._choose)

    def tables(self) -> Tables | None:
        """Raises why a file couldn't be read, until something else is chosen."""
        if self._problem:
            raise WorkbenchError(self._problem)
        return self._loaded if self._before else None

    def fill(self, tables: Tables | None) -> None:
        self._loaded, self._problem = tables, ""
        self._list(tables.name if tables else "")

    def _list(self, name: str) -> None:
        self.clear()
        self.addItems(["None: count the gold", *([name] if name else []), "From a file…"])
        self._before = self.count() - 2
        self.setCurrentIndex(self._before)
        self.changed.emit()

    def _choose(self, index: int) -> None:
        if index == self.count() - 1:
            self.setCurrentIndex(self._before)
            choose_file(self, "Load an HMM's tables", _JSON, self._load)
        elif index == 0 and self._problem:
            self.fill(None)
        else:
            self._before = index
            self.changed.emit()

    def _load(self, path: Path) -> None:
        try:
            self.fill(load_tables(path))
        except WorkbenchError as error:
            self._problem = str(error)
            self._list(path.name)
