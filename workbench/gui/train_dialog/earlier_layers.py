"""Choosing the other layers that a layer's model learns from."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from workbench.actions.modelling.layer_order import set_used_layers, usable_layers, used_layers
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace


class EarlierLayers(QWidget):
    def __init__(self, workspace: Workspace, layer: Layer) -> None:
        super().__init__()
        self._workspace, self._layer = workspace, layer
        self.usable = usable_layers(workspace.project, layer)
        self._used = used_layers(workspace.project, layer)
        self.list = QListWidget()
        self.list.setAccessibleName("Layers to learn from")
        for other in self.usable:
            item = QListWidgetItem(f"{other.name}  ·  {other.kind.holds}", self.list)
            used = other in self._used
            item.setCheckState(Qt.CheckState.Checked if used else Qt.CheckState.Unchecked)
        self.list.setCurrentRow(0)
        lead = (
            f"The model of {quoted(layer.name)} also reads the ticked layers: their gold, or else "
            "their suggestions. Correcting one of them renews its suggestions at once."
        )
        later = [x.name for x in workspace.layers if x != layer and x not in self.usable]
        note = f"Not offered, because they use this layer: {', '.join(later)}." if later else ""
        parts = Label(lead, wrap=True), (self.list, 1), Label(note, "muted", wrap=True)
        self.setLayout(column(MARGIN - 4, *parts))

    def save(self) -> bool:
        """Make the choice an edit, if it is new. False if that is refused."""
        workspace, ticked = self._workspace, Qt.CheckState.Checked
        chosen = [x for n, x in enumerate(self.usable) if self.list.item(n).checkState() == ticked]
        if chosen == self._used:
            return True
        return bool(workspace.edit(set_used_layers, workspace.project, self._layer, chosen))
