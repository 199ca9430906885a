"""Keeps count of which features go with which part of speech, for the shown layers."""

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from workbench.actions.editing.allowed_features import AllowedFeatures, allowed_features
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_JOB = "allowed features"
_PAUSE_MILLISECONDS = 1500


class FeatureRules(QObject):
    """The allowed features of each shown layer. The gold is counted again once the user pauses."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._by_layer: dict[int, AllowedFeatures] = {}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._count)
        workspace.shown_changed.connect(self._count)
        workspace.edited.connect(self._follow_edit)
        # Counting at once would slow down the page that is being built.
        QTimer.singleShot(0, self, self._count)

    @staticmethod
    def of_workspace(workspace: Workspace) -> "FeatureRules":
        """The one that all its pages share."""
        return workspace.findChild(FeatureRules) or FeatureRules(workspace)

    def on(self, layer: Layer | None) -> AllowedFeatures:
        """It allows everything until the gold has been counted, and on other kinds of layer."""
        return self._by_layer.get(layer.id if layer else 0) or AllowedFeatures()

    def _layers(self) -> list[Layer]:
        return [layer for layer in self._workspace.shown if view_of(layer).by_attribute]

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        # Tags are moved and coloured in quick succession, and that changes no count.
        if change.of_tagsets and change.tables != {"tag"}:
            self._count()
        elif (change.of_tagsets or change.of_gold or change.of_text) and self._layers():
            self._pause.start()

    @Slot()
    def _count(self) -> None:
        project, layers = self._workspace.project, self._layers()

        def work(progress: Progress) -> dict[int, AllowedFeatures]:
            return {layer.id: allowed_features(project, layer, progress) for layer in layers}

        self._pause.stop()
        if layers:
            self._workspace.start(Task(work, self._take, key=_JOB))

    def _take(self, counted: dict[int, AllowedFeatures]) -> None:
        self._by_layer = counted
        self.changed.emit()
