"""The bar above every page: import, the layer, training, undo and redo."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Slot
from PySide6.QtWidgets import QCheckBox, QFrame, QMenu, QToolButton

from workbench.gui.commands import Command, CommandButton, fill_menu
from workbench.gui.shell.layers import LayerChooser, LayerTicks
from workbench.gui.tagset.files import tagset_file_commands
from workbench.gui.theme import icon
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.text import Label, set_role, tooltip
from workbench.gui.workspace import Workspace


class ToolBar(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        set_role(self, "tools")
        self._workspace = workspace
        training = workspace.training
        self.layers = LayerChooser(workspace)
        self.shown = LayerTicks(workspace)
        bring = Command(
            "Import…",
            workspace.navigation.import_files,
            "Ctrl+I",
            "File",
            icon="tray-arrow-down",
            divided=True,
        )
        export = Command(
            "Export…", self._export, "Ctrl+E", "File", self._has_text, icon="tray-arrow-up"
        )
        train = Command("Train", workspace.train, "Ctrl+T", "Model", self._may_train, icon="play")
        options = Command(
            "Train with options…", self._choose, "Ctrl+Shift+T", "Model", self._may_train
        )
        keep = Command(
            "Keep learning",
            lambda: training.keep_learning(not training.keeps_learning),
            "Ctrl+Shift+L",
            "Model",
            checked=lambda: training.keeps_learning,
        )
        encoder = Command(
            "Encoder…", workspace.navigation.encoder_wanted.emit, group="Model", divided=True
        )
        stop = Command(
            "Cancel training",
            training.cancel,
            "",
            "Model",
            lambda: training.running,
            occasional=True,
        )
        undo = self._turning("Undo", "Ctrl+Z", back=True)
        redo = self._turning("Redo", "Ctrl+Shift+Z Ctrl+Y", back=False)
        self.commands = [
            bring,
            export,
            undo,
            redo,
            *self.layers.commands(),
            *tagset_file_commands(workspace),
            train,
            options,
            stop,
            keep,
            encoder,
            Command("Draw a blind check…", self._draw_blind_check, "", "Model", self._has_text),
        ]

        shown = bring, export, train, undo, redo
        self.buttons = {c.title.rstrip("…"): CommandButton(c, c.title.rstrip("…")) for c in shown}
        self._dress_train(self.buttons["Train"], [options, encoder])
        self.keep = QCheckBox(keep.title)
        self.keep.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.keep.setToolTip(tooltip("Train again in the background as you tag"))
        self.keep.toggled.connect(training.keep_learning)
        first, second, third, *last = self.buttons.values()
        layer = Label("Layer", "muted"), self.layers
        self.setLayout(
            row(
                first,
                second,
                12,
                *layer,
                4,
                third,
                4,
                self.keep,
                16,
                (self.shown, 1),
                *last,
                margin=(8, 6),
            )
        )
        self._refresher = QTimer(self, singleShot=True, interval=0)
        self._refresher.timeout.connect(self.refresh)
        workspace.status_changed.connect(self._refresher.start)
        workspace.navigation.import_wanted.connect(self._import)
        self.refresh()

    @Slot()
    def refresh(self) -> None:
        if self._workspace.project.closed:
            return
        for button in self.buttons.values():
            button.refresh()
        with QSignalBlocker(self.keep):
            self.keep.setChecked(self._workspace.training.keeps_learning)

    def _turning(self, title: str, keys: str, *, back: bool) -> Command:
        undoing = self._workspace.undoing
        return Command(
            title,
            partial(undoing.turn, back),
            keys,
            "Edit",
            lambda: bool(undoing.next_step(back)),
            icon=title.lower(),
            detail=partial(undoing.next_step, back),
        )

    def _dress_train(self, button: QToolButton, options: list[Command]) -> None:
        set_role(button, "primary")
        button.setIcon(icon("play", "on_accent"))
        menu = QMenu(button)

        def fill() -> None:
            menu.clear()
            fill_menu(menu, options)

        menu.aboutToShow.connect(fill)
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)

    def _has_text(self) -> bool:
        return self._workspace.progress[1] > 0

    def _may_train(self) -> bool:
        return not self._workspace.training.running

    def _choose(self) -> None:
        from workbench.gui.train_dialog.dialog import choose_settings

        workspace = self._workspace
        if workspace.require_layer() is None:
            return
        settings = choose_settings(workspace, workspace.training.settings)
        if settings is not None and not workspace.project.closed:
            workspace.train(settings)

    @Slot(object)
    def _import(self, paths: Sequence[Path]) -> None:
        from workbench.gui.transfer.importing import import_files

        import_files(self._workspace, paths)

    def _draw_blind_check(self) -> None:
        from workbench.gui.annotate.blind_check import ask_to_draw

        ask_to_draw(self._workspace)

    def _export(self) -> None:
        from workbench.gui.transfer.exporting import export

        export(self._workspace)
