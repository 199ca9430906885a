"""Choosing the CoNLL-U column of each layer that is exported."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from workbench.corpus.records import Layer
from workbench.formats.conllu.placement import COLUMN_CHOICES
from workbench.gui.theme import GAP
from workbench.gui.widgets.text import Label

_ACROSS = 3
_NAMED_COLUMNS = ("UPOS", "XPOS", "FEATS", "LEMMA")
_SHARED = "MISC"  # the one column that can hold any number of layers


class ColumnForm(QWidget):
    changed = Signal()

    def __init__(self, layers: Sequence[Layer]) -> None:
        super().__init__()
        self.boxes = {layer: QComboBox() for layer in layers}
        self._titles = {layer: Label(f"{layer.name[:16]} →", "muted") for layer in layers}
        self._listed: Sequence[Layer] = ()
        self._chosen: dict[Layer, str] = {}
        self._planned: dict[Layer, str] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(GAP)
        grid.setColumnStretch(2 * _ACROSS, 1)
        for number, (layer, box) in enumerate(self.boxes.items()):
            box.setAccessibleName(f"Column of {layer.name}")
            box.addItems(COLUMN_CHOICES[layer.kind])
            box.activated.connect(partial(self._choose, layer))
            line, place = divmod(number, _ACROSS)
            grid.addWidget(self._titles[layer], line, 2 * place)
            grid.addWidget(box, line, 2 * place + 1)

    @property
    def columns(self) -> tuple[tuple[str, str], ...]:
        """By layer name, what the user has chosen or been shown. The writer places the rest."""
        settled = self._planned | self._chosen
        return tuple((x.name, settled[x]) for x in self._listed if x in settled)

    def list_layers(self, layers: Sequence[Layer]) -> None:
        self._listed, self._planned = layers, {}
        for layer, box in self.boxes.items():
            box.setEnabled(layer in layers)

    def show_planned(self, planned: Mapping[str, str]) -> None:
        """Show where the writer would put the layers whose column the user hasn't settled."""
        for layer, box in self.boxes.items():
            if layer not in self._chosen and (column := planned.get(layer.name)):
                if box.findText(column) < 0:
                    box.addItem(column)
                box.setCurrentText(column)
                if column in _NAMED_COLUMNS:  # Left to the writer, these would get a note.
                    self._planned[layer] = column

    def _choose(self, layer: Layer, _index: int) -> None:
        """A layer that had this column moves to MISC. All then stay where they are shown."""
        column = self.boxes[layer].currentText()
        for other, box in self.boxes.items():
            if other != layer and box.currentText() == column:
                box.setCurrentText(_SHARED)
            if other in self._listed or other in self._chosen:
                self._chosen[other] = box.currentText()
        self.changed.emit()
