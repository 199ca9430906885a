"""The Encoder dialog: the encoder of all the shown layers, and the cache of what it has read."""

from collections.abc import Callable

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDoubleSpinBox

from workbench.actions.modelling.saved_settings import saved_settings
from workbench.actions.modelling.training_choices import takes_encoder
from workbench.actions.modelling.vectors import vector_cache
from workbench.corpus.wording import in_bytes, quoted
from workbench.gui.jobs import Task
from workbench.gui.train_dialog.encoder_choice import EncoderChoice
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import Label, button, tooltip
from workbench.gui.workspace import Workspace

_GIGABYTE = 10**9
_CACHE_HELP = "What an encoder has read is kept for all projects. Clearing it loses only time."


class EncoderDialog(Dialog):
    def __init__(self, workspace: Workspace, proposed: str | None = None) -> None:
        self._workspace, cache = workspace, vector_cache()
        saved = {layer: saved_settings(workspace.project, layer) for layer in workspace.shown}
        self._layers = [layer for layer in saved if takes_encoder(layer.kind, saved[layer])]
        self._closed = False
        self.choice = EncoderChoice(workspace)
        self.cache_size = Label()
        self.cache_size.setToolTip(tooltip(str(cache.path)))
        self.limit = QDoubleSpinBox(suffix=" GB", decimals=1, minimum=0.1, maximum=10_000)
        self.limit.setAccessibleName("Limit of the cache")
        self.limit.setValue(cache.limit() / _GIGABYTE)
        self.set_limit = button("Set limit", self._set_limit)
        self.set_limit.setEnabled(False)
        self.clear = button("Clear", lambda: self._change_cache(cache.clear))
        controls = row(self.cache_size, self.limit, self.set_limit, None, self.clear)
        card = panel(
            column(controls, Label(_CACHE_HELP, "muted", wrap=True), margin=(12, 8), gap=4), "card"
        )
        names = ", ".join(quoted(layer.name) for layer in self._layers)
        scope = f"The choice is for {names}." if names else "No shown layer's model can use one."
        super().__init__(
            workspace.window,
            "Encoder",
            self.choice,
            Label(scope, "muted", wrap=True),
            4,
            card,
            verb="Train",
            decided=self._train,
        )
        self.setMinimumWidth(740)
        self.choice.changed.connect(self._describe)
        self.limit.valueChanged.connect(lambda: self.set_limit.setEnabled(True))
        self.finished.connect(self._close)
        self.choice.fill(next(filter(None, (saved[x].encoder for x in self._layers)), proposed))
        self.choice.setFocus()
        self._describe()
        self.resize(self.minimumWidth(), self.heightForWidth(self.minimumWidth()))

    @Slot()
    def _describe(self) -> None:
        self.cache_size.setText(f"The cache holds {in_bytes(vector_cache().size())}, of at most")
        self.ok.setText(self.choice.verb)
        self.ok.setEnabled(bool(self._layers) and not self.choice.problem)

    @Slot()
    def _close(self) -> None:
        self._closed = True
        self.choice.stop()

    def _train(self) -> None:
        if self.set_limit.isEnabled():
            self._set_limit()
        self._workspace.training.use_encoder(self.choice.name)

    def _set_limit(self) -> None:
        limit = round(self.limit.value() * _GIGABYTE)
        self.set_limit.setEnabled(False)
        self._change_cache(lambda: vector_cache().set_limit(limit), refill=True)

    def _change_cache(self, change: Callable[[], None], *, refill: bool = False) -> None:
        """A cache that was cleared is not filled again until suggestions are next renewed."""
        workspace = self._workspace

        def done(_: None) -> None:
            if refill:
                workspace.suggesting.encoding.start_afresh()
            else:
                workspace.suggesting.encoding.forget_vectors()
            if not self._closed:
                self._describe()
                self.choice.measure(afresh=True)

        workspace.start(Task(lambda _: change(), done))
