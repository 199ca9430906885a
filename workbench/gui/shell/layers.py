"""Choosing the layer, and adding, renaming and removing layers."""

from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QMenu, QToolButton

from workbench.actions.editing.layers import add_layer, remove_layer, rename_layer
from workbench.actions.editing.presets import Preset, presets
from workbench.corpus.kinds import LayerKind
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, fill_menu
from workbench.gui.kinds import VIEWS
from workbench.gui.widgets.chooser import Chooser
from workbench.gui.widgets.dialogs import Dialog, ask_text
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace


class LayerChooser(Chooser):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Layer")
        self._workspace = workspace
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        workspace.layer_changed.connect(self._refresh)
        workspace.edited.connect(self._refresh)
        workspace.navigation.layer_wanted.connect(self._add)
        self._refresh()

    def commands(self) -> list[Command]:
        command = partial(Command, group="Layer", enabled=lambda: self._workspace.layer is not None)
        return [
            command("Next layer", self._next, "Ctrl+L"),
            Command("Add a layer…", self._add, group="Layer", divided=True),
            command("Rename the layer…", self._rename),
            command("Remove the layer", self._remove),
        ]

    @Slot()
    def _refresh(self) -> None:
        layer = self._workspace.layer
        self.show_choice(layer.name if layer else "None yet")

    @Slot()
    def _fill(self) -> None:
        workspace = self._workspace
        choices = [
            Command(
                layer.name,
                partial(workspace.choose_layer, layer.id),
                checked=partial(layer.__eq__, workspace.layer),
            )
            for layer in workspace.layers
        ]
        self._menu.clear()
        fill_menu(self._menu, [*choices, *self.commands()[1:]])

    def _next(self) -> None:
        workspace, ids = self._workspace, [layer.id for layer in self._workspace.layers]
        if workspace.layer:
            workspace.choose_layer(ids[(ids.index(workspace.layer.id) + 1) % len(ids)])

    @Slot()
    def _add(self) -> None:
        NewLayer(self._workspace).open()

    def _rename(self) -> None:
        workspace, layer = self._workspace, self._workspace.layer
        if layer:

            def rename(name: str) -> None:
                workspace.announce(rename_layer(workspace.project, layer, name))

            ask_text(workspace.window, "Rename the layer", "Name", layer.name, "Rename", rename)

    def _remove(self) -> None:
        workspace, layer = self._workspace, self._workspace.layer
        if layer is None:
            return
        gold = counted(workspace.project.gold.tokens(layer), "gold token")
        if change := workspace.edit(remove_layer, workspace.project, layer):
            words = f"Removed the layer {quoted(layer.name)}, with its {gold}."
            workspace.undoing.offer(words, change)


class NewLayer(Dialog):
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._starts: list[tuple[str, LayerKind, Preset | None]] = [
            (f"{preset.title} ({counted(len(preset.tags), 'tag')})", preset.kind, preset)
            for preset in presets().values()
        ]
        self._starts += [(view.without_preset, kind, None) for kind, view in VIEWS.items()]
        self.tagset, self.name = QComboBox(), QLineEdit()
        self.tagset.addItems([title for title, _, _ in self._starts])
        self.tagset.setAccessibleName("Tagset")
        self.name.setAccessibleName("Name")
        self._about = Label(role="muted", wrap=True)
        form = QFormLayout()
        form.addRow("Tagset", self.tagset)
        form.addRow("", self._about)
        form.addRow("Name", self.name)
        lead = Label("A layer holds one kind of tag. A project can have several.", wrap=True)
        super().__init__(
            workspace.window, "Add a layer", lead, 4, form, verb="Add", decided=self._add
        )
        self.setMinimumWidth(500)
        self.tagset.currentIndexChanged.connect(self._describe)
        self.tagset.setFocus()
        self._describe()

    @Slot()
    def _describe(self) -> None:
        _, kind, preset = self._starts[self.tagset.currentIndex()]
        self._about.setText(VIEWS[kind].about)
        stem = VIEWS[kind].preset_name if preset else VIEWS[kind].own_name
        taken = {layer.name for layer in self._workspace.layers}
        names = [stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2))]
        self.name.setPlaceholderText(next(name for name in names if name not in taken))

    def _add(self) -> None:
        workspace = self._workspace
        _, kind, preset = self._starts[self.tagset.currentIndex()]
        name = self.name.text().strip() or self.name.placeholderText()
        change = workspace.announce(add_layer(workspace.project, name, kind, preset))
        workspace.choose_layer(change.place.layer_id)
