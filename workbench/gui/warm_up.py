"""Loads the slow libraries and compiles the kernels, off the window's thread."""

import gc
import threading
from collections.abc import Sequence
from importlib import import_module

from PySide6.QtCore import QObject, Signal

from workbench.actions.modelling.warm_up import warm_up_training
from workbench.corpus.progress import Progress
from workbench.gui.jobs import Jobs, Task


class WarmUp(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs = Jobs(self)
        self._modules: Sequence[str] = ()
        self._over = threading.Event()
        self._over.set()

    @property
    def activity(self) -> str:
        return "" if self._over.is_set() else "Getting the models ready…"

    def start(self, modules: Sequence[str] = ()) -> None:
        """`modules` are imported afterwards, so that turning to their pages is quick."""
        self._modules = modules
        self._over.clear()
        self._jobs.start(Task(self._work, ended=self.changed.emit))
        self.changed.emit()

    def wait(self, progress: Progress) -> None:
        """For a worker that needs the engine. Waiting on numba's own lock couldn't be cancelled."""
        while not self._over.wait(0.05):
            progress.stage("Getting the models ready. Only the very first time takes a while.")

    def close(self) -> None:
        self._jobs.close()

    def _work(self, progress: Progress) -> None:
        try:
            import_module("workbench.gui.shell.training_plot")
            progress.check()
            warm_up_training(progress)
        finally:
            self._over.set()
        for module in self._modules:
            progress.check()
            import_module(module)
        # Walking the libraries' half a million objects would stall every full collection.
        gc.freeze()
