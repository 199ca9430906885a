"""Dialogs that add a layer, change its kind, and choose and order the layers that are shown."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QListWidget, QListWidgetItem

from workbench.actions.editing.layers import add_layer, convert_layer
from workbench.actions.editing.presets import Preset, presets
from workbench.corpus.kinds import TEXT, LayerKind
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, CommandButton, Keys
from workbench.gui.kinds import VIEWS
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace
from workbench.store.history import Change


class _Start(NamedTuple):
    """One of the ways to start a new layer."""

    title: str
    kind: LayerKind
    name: str
    preset: Preset | None = None
    about: str = ""


_TEXT_STARTS = (
    _Start("Lemmas", TEXT, "lemma", about="Each word's dictionary form: “go” for “went”."),
    _Start("Glosses", TEXT, "gloss", about="What each word means, part by part: “house-PL”."),
    _Start(
        "Normalised spellings",
        TEXT,
        "norm",
        about="Each word's standard spelling: “old” for “olde”.",
    ),
)


def _starts() -> list[_Start]:
    nouns = {True: "tag", False: "value"}
    ready = [
        _Start(
            f"{preset.title} ({counted(len(preset.tags), nouns[preset.kind.values_are_tags])})",
            preset.kind,
            VIEWS[preset.kind].preset_name,
            preset,
        )
        for preset in presets().values()
    ]
    own = [
        _Start(view.without_preset, kind, view.own_name)
        for kind, view in VIEWS.items()
        if kind.has_tagset
    ]
    return [*ready, *_TEXT_STARTS, *own]


def show_new_layer(workspace: Workspace, layer_id: int | None) -> None:
    """Features and text are read beside the part of speech, so they join the shown layers."""
    added = [layer for layer in workspace.layers if layer.id == layer_id]
    if added and not added[0].kind.values_are_tags:
        workspace.show_layers([layer.id for layer in (*workspace.shown, *added)], layer_id)
    else:
        workspace.choose_layer(layer_id)


class NewLayer(Dialog):
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._starts = _starts()
        self.tagset, self.name = QComboBox(maxVisibleItems=len(self._starts)), QLineEdit()
        self.tagset.addItems([start.title for start in self._starts])
        self.tagset.setAccessibleName("What it holds")
        self.name.setAccessibleName("Name")
        self._about = Label(role="muted", wrap=True)
        form = QFormLayout()
        form.addRow("Holds", self.tagset)
        form.addRow("", self._about)
        form.addRow("Name", self.name)
        lead = Label(
            "A layer says one thing about the words. A project can have several.", wrap=True
        )
        super().__init__(
            workspace.window, "Add a layer", lead, 4, form, verb="Add", decided=self._add
        )
        self.setMinimumWidth(560)
        self.tagset.currentIndexChanged.connect(self._describe)
        self.tagset.setFocus()
        self._describe()

    @Slot()
    def _describe(self) -> None:
        start = self._starts[self.tagset.currentIndex()]
        self._about.setText(start.about or VIEWS[start.kind].about)
        taken = {layer.name for layer in self._workspace.layers}
        names = [start.name, *(f"{start.name} {number}" for number in range(2, len(taken) + 2))]
        self.name.setPlaceholderText(next(name for name in names if name not in taken))

    def _add(self) -> None:
        workspace, start = self._workspace, self._starts[self.tagset.currentIndex()]
        name = self.name.text().strip() or self.name.placeholderText()
        change = workspace.announce(add_layer(workspace.project, name, start.kind, start.preset))
        show_new_layer(workspace, change.place.layer_id)
        workspace.navigation.focus_wanted.emit()


class ConvertLayer(Dialog):
    """Turns a layer into one of another kind, such as tags that are really lemmas into text."""

    def __init__(self, workspace: Workspace, layer: Layer) -> None:
        self._workspace, self._layer = workspace, layer
        self._kinds = [kind for kind in VIEWS if kind.per_token and kind is not layer.kind]
        self.kind, self._about = QComboBox(), Label(role="muted", wrap=True)
        self.kind.setAccessibleName("What it is to hold")
        self.kind.addItems([kind.holds.capitalize() for kind in self._kinds])
        form = QFormLayout()
        form.addRow("Turn it into", self.kind)
        form.addRow("", self._about)
        lead = f"{quoted(layer.name)} holds {layer.kind.holds}."
        effect = "Its gold stays, and it has to be trained again. One Undo takes it all back."
        super().__init__(
            workspace.window,
            "Change the kind of layer",
            Label(lead, "heading", wrap=True),
            form,
            Label(effect, "muted", wrap=True),
            verb="Change",
            decided=self._convert,
        )
        self.setMinimumWidth(560)
        self.kind.currentIndexChanged.connect(self._describe)
        if not any("=" in tag.name for tag in workspace.tags_of(layer)) and TEXT in self._kinds:
            self.kind.setCurrentIndex(self._kinds.index(TEXT))
        self.kind.setFocus()
        self._describe()

    @Slot()
    def _describe(self) -> None:
        self._about.setText(VIEWS[self._kinds[self.kind.currentIndex()]].about)

    def _convert(self) -> None:
        workspace, layer, kind = self._workspace, self._layer, self._kinds[self.kind.currentIndex()]

        def done(change: Change) -> None:
            workspace.choose_layer(change.place.layer_id)
            workspace.undoing.offer(f"{quoted(layer.name)} now holds {kind.holds}.", change)

        work = partial(convert_layer, workspace.project, layer, kind)
        workspace.long_edit(f"Turning {quoted(layer.name)} into {kind.holds}", work, done)


class ShownLayers(Dialog):
    """A list of the layers, to be ticked and put in order."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.list = QListWidget()
        self.list.setAccessibleName("Layers")
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        for layer in dict.fromkeys([*workspace.shown, *workspace.layers]):
            item = QListWidgetItem(f"{layer.name}  ·  {layer.kind.holds}", self.list)
            item.setData(Qt.ItemDataRole.UserRole, layer.id)
            state = Qt.CheckState.Checked if layer in workspace.shown else Qt.CheckState.Unchecked
            item.setCheckState(state)
        moves = [
            Command(
                f"Move {way}",
                partial(self._move, step),
                f"Ctrl+{way.title()}",
                icon=f"arrow-{way}",
                within=self.list,
            )
            for way, step in (("up", -1), ("down", 1))
        ]
        super().__init__(
            workspace.window,
            "Shown layers",
            Label("Each ticked layer is a row under the words, in this order.", wrap=True),
            row((self.list, 1), column(*map(CommandButton, moves), None, gap=2)),
            Label("Space ticks a layer. Ctrl+Up and Ctrl+Down move it.", "muted", wrap=True),
            verb="Show",
            decided=lambda: workspace.show_layers(self._ticked()),
        )
        Keys(self, moves)
        self.list.itemChanged.connect(lambda: self.ok.setEnabled(bool(self._ticked())))
        self.list.setCurrentRow(workspace.shown.index(workspace.layer) if workspace.layer else 0)
        self.list.setFocus()

    def _ticked(self) -> list[int]:
        items = map(self.list.item, range(self.list.count()))
        ticked = (item for item in items if item.checkState() == Qt.CheckState.Checked)
        return [item.data(Qt.ItemDataRole.UserRole) for item in ticked]

    def _move(self, step: int) -> None:
        at = self.list.currentRow()
        if 0 <= at + step < self.list.count():
            self.list.insertItem(at + step, self.list.takeItem(at))
            self.list.setCurrentRow(at + step)
