"""The tool bar's controls for layers: the current one with its commands, and those shown."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QLayout,
    QMenu,
    QToolButton,
    QWidget,
)

from workbench.actions.editing.layers import remove_layer, rename_layer
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, fill_menu
from workbench.gui.shell.layer_dialogs import ConvertLayer, NewLayer, ShownLayers
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.chooser import Chooser
from workbench.gui.widgets.dialogs import ask_text
from workbench.gui.widgets.text import Label, menu_text, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_LONGEST_NAME, _TICK_GAP = 90, 10  # pixels


class LayerChooser(Chooser):
    """Names the current layer. Its menu has the others, and the commands for layers."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Layer")
        self._workspace = workspace
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        workspace.layer_changed.connect(self._refresh)
        workspace.shown_changed.connect(self._measure)
        workspace.navigation.layer_wanted.connect(self._add)
        self._measure()

    def commands(self) -> list[Command]:
        command = partial(Command, group="Layer", enabled=lambda: self._workspace.layer is not None)
        return [
            command("Next layer", self._next, "Ctrl+L"),
            command(
                "Choose the shown layers…",
                self._choose_shown,
                "Ctrl+Shift+Y",
                enabled=self._has_several,
                divided=True,
                occasional=True,
            ),
            command(
                "Show only this layer",
                self._show_alone,
                enabled=lambda: len(self._workspace.shown) > 1,
                occasional=True,
            ),
            Command("Add a layer…", self._add, group="Layer", divided=True),
            command(
                "Make layers from the imported files",
                self._make_kept,
                enabled=lambda: bool(self._kept_names()),
                detail=self._kept_names,
                occasional=True,
            ),
            command("Rename the layer…", self._rename),
            command(
                "Change the kind of layer…",
                self._convert,
                enabled=self._may_convert,
                occasional=True,
            ),
            command("Remove the layer", self._remove),
            Command("Add a list of phrases…", self._add_list, group="Layer", divided=True),
            command(
                "Lists of this layer…", self._show_lists, enabled=self._has_lists, occasional=True
            ),
        ]

    @Slot()
    def _refresh(self) -> None:
        layer = self._workspace.layer
        # As wide as its widest choice, so that Train stays put while the cursor changes rows.
        self.setMinimumWidth(self._widest if len(self._workspace.shown) > 1 else 0)
        self.show_choice(layer.name if layer else "None yet")

    @Slot()
    def _measure(self) -> None:
        self._widest = 0
        for layer in self._workspace.shown:
            self.show_choice(layer.name)
            self._widest = max(self._widest, self.sizeHint().width())
        self._refresh()

    def _has_several(self) -> bool:
        return len(self._workspace.layers) > 1

    def _may_convert(self) -> bool:
        return self._workspace.layer is not None and self._workspace.layer.kind.per_token

    def _has_lists(self) -> bool:
        layer = self._workspace.layer
        return layer is not None and bool(self._workspace.project.lists.on(layer))

    def _add_list(self) -> None:
        from workbench.gui.lists.add_list import choose_list

        choose_list(self._workspace)

    def _show_lists(self) -> None:
        from workbench.gui.lists.layer_lists import LayerLists

        if layer := self._workspace.layer:
            LayerLists(self._workspace, layer).open()

    def _kept_names(self) -> str:
        """Such as the lemmas and features of a treebank, in a project from release 1.0."""
        from workbench.actions.transfer.kept_layers import offered_layers

        with suppress(WorkbenchError):
            return ", ".join(spec.name for spec in offered_layers(self._workspace.project))
        return ""

    def _make_kept(self) -> None:
        from workbench.actions.transfer.kept_layers import make_kept_layers

        workspace, before = self._workspace, self._workspace.layers

        def done(change: Change) -> None:
            new = [layer for layer in workspace.layers if layer not in before]
            workspace.show_layers([layer.id for layer in (*workspace.shown, *new)])
            names = ", ".join(quoted(layer.name) for layer in new)
            workspace.undoing.offer(f"Made {names} from the imported files.", change)

        workspace.long_edit("Making layers", partial(make_kept_layers, workspace.project), done)

    def _choose_shown(self) -> None:
        ShownLayers(self._workspace).open()

    def _show_alone(self) -> None:
        if layer := self._workspace.layer:
            self._workspace.show_layers([layer.id])

    def _convert(self) -> None:
        if layer := self._workspace.layer:
            ConvertLayer(self._workspace, layer).open()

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
        """Of those shown, or if only one is, of all."""
        workspace = self._workspace
        ids = [layer.id for layer in (workspace.shown if workspace.shown[1:] else workspace.layers)]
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


class LayerTicks(QWidget):
    """A tick for each layer, which shows or hides it. There are none with only one layer.

    Those for which there is no room are left out: the dialog of shown layers has them all.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.ticks: dict[Layer, QCheckBox] = {}
        self._title = Label("Show", "muted")
        self._row = row(self._title, None, gap=_TICK_GAP)
        self._row.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(self._row)
        workspace.shown_changed.connect(self._refresh)
        workspace.edited.connect(self._follow_edit)
        self._refresh()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        if change.of_tagsets:
            self._refresh()

    @Slot()
    def _refresh(self) -> None:
        """The ticks keep their places for as long as those agree with the order of the rows."""
        shown, layers = self._workspace.shown, self._workspace.layers
        kept = [layer for layer in dict.fromkeys([*self.ticks, *layers]) if layer in layers]
        in_order = iter(shown)
        order = [next(in_order) if layer in shown else layer for layer in kept]
        if order != list(self.ticks):
            for tick in self.ticks.values():
                tick.hide()
                tick.deleteLater()
            self.ticks = {layer: self._add_tick(layer) for layer in order}
        for layer, tick in self.ticks.items():
            tick.setChecked(layer in shown)
        self._fit()

    def _add_tick(self, layer: Layer) -> QCheckBox:
        name = self.fontMetrics().elidedText(layer.name, Qt.TextElideMode.ElideRight, _LONGEST_NAME)
        tick = QCheckBox(menu_text(name))
        tick.setAccessibleName(f"Show {layer.name}")
        tick.setToolTip(tooltip(f"Show {layer.name} as a row under the words"))
        tick.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tick.clicked.connect(self._show_ticked)
        self._row.insertWidget(self._row.count() - 1, tick)
        return tick

    def _fit(self) -> None:
        room = self.width() - self._title.sizeHint().width()
        for tick in self.ticks.values():
            room -= tick.sizeHint().width() + _TICK_GAP
            tick.setVisible(room >= 0 and len(self.ticks) > 1)
        self._title.setVisible(any(not tick.isHidden() for tick in self.ticks.values()))

    @Slot()
    def _show_ticked(self) -> None:
        if ids := [layer.id for layer, tick in self.ticks.items() if tick.isChecked()]:
            self._workspace.show_layers(ids)
        self._refresh()  # The last one stays ticked.
