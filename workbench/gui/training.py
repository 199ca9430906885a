"""Training from the window: when the user asks, and by itself under Keep learning."""

from __future__ import annotations

import time
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from workbench.actions.editing.tagsets import add_table_tags
from workbench.actions.modelling.model_facts import ModelFacts, facts_of
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.training import can_learn, train_layer
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.jobs import Task
from workbench.gui.suggesting import exercised
from workbench.store.history import Change
from workbench.tagging.settings import Settings

if TYPE_CHECKING:
    from workbench.gui.workspace import Workspace

_ASKED, _AUTOMATIC = "train", "keep learning"
_AFTER_SENTENCE_SECONDS = 0.05
_AFTER_TOKEN_SECONDS = 3.0
_REST = 2.0  # Keep learning rests this many times as long as it has worked.
_BUSY_SECONDS = 2.0  # A user who edited this recently is still tagging.


class Training(QObject):
    changed = Signal()
    """Training has begun or ended, or Keep learning has been switched."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.keeps_learning = workspace.preferences.get("keep-learning", False)
        self._unlearned = False
        self._last_edit = self._rested = float("-inf")
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._learn)
        self._standing = ""
        self.changed.connect(workspace.status_changed)
        workspace.models_changed.connect(self._take_stock)

    @property
    def running(self) -> bool:
        """Whether training that the user asked for is going on."""
        return self._workspace.jobs.busy(_ASKED)

    @property
    def activity(self) -> str:
        """How Keep learning is getting on."""
        if self._workspace.jobs.busy(_AUTOMATIC):
            return "Learning…"
        return self._standing if self.keeps_learning else ""

    @property
    def settings(self) -> Settings:
        """Those that the user last chose for this layer."""
        workspace = self._workspace
        saved = workspace.layer and workspace.project.recall(f"settings {workspace.layer.id}")
        with suppress(WorkbenchError):
            return Settings.from_json(saved) if isinstance(saved, str) else Settings()
        return Settings()

    def train(self, settings: Settings | None = None) -> None:
        workspace = self._workspace
        if (layer := workspace.require_layer()) is None:
            return
        if settings is not None:
            with suppress(WorkbenchError):  # then the model can't be saved either, and says so
                workspace.project.remember(f"settings {layer.id}", settings.to_json())
        settings = settings or self.settings
        tables = settings.tables
        if tables and not workspace.edit(add_table_tags, workspace.project, layer, tables):
            return
        workspace.jobs.cancel(_AUTOMATIC)
        self._unlearned, self._last_edit = False, float("-inf")
        work = partial(self._work, layer, settings, workspace.suggesting.newest)
        done, title = partial(self._trained, layer), f"Training {settings.describe()}"
        workspace.start(
            Task(work, done, ended=self._end, key=_ASKED, title=title, summary=_summary)
        )
        self.changed.emit()

    def cancel(self) -> None:
        self._workspace.jobs.cancel(_ASKED)

    def keep_learning(self, on: bool) -> None:
        workspace = self._workspace
        self.keeps_learning = self._unlearned = on
        workspace.preferences.set("keep-learning", on)
        if on:
            self._learn(asked=True)
        else:
            workspace.jobs.cancel(_AUTOMATIC)
        self.changed.emit()

    def follow_edit(self, change: Change) -> None:
        workspace, layer = self._workspace, self._workspace.layer
        if not (change.of_gold and layer and change.place.layer_id in (None, layer.id)):
            return
        self._last_edit, self._unlearned = time.monotonic(), True
        if not self.keeps_learning:
            return
        ids = list(change.sentence_ids)
        if len(ids) != 1 or any(sentence.done for sentence in workspace.read(ids)):
            self._plan(_AFTER_SENTENCE_SECONDS)
        else:
            self._plan(_AFTER_TOKEN_SECONDS)

    @Slot()
    def _take_stock(self) -> None:
        newest = self._workspace.suggesting.newest
        facts = facts_of(newest.stored) if newest else ModelFacts()
        self._standing = f"Learned {counted(facts.sentences, 'sentence')}" if newest else ""
        if facts.settings and facts.settings.tables:
            self._standing = ""
        elif facts.score is not None:
            self._standing = f"Held-out {facts.measure} {facts.score:.1%}"
        self.changed.emit()

    def _plan(self, seconds: float) -> None:
        wait = round(1000 * max(seconds, self._rested - time.monotonic()))
        if not self._timer.isActive() or wait < self._timer.remainingTime():
            self._timer.start(wait)

    @Slot()
    def _learn(self, *, asked: bool = False) -> None:
        workspace, layer = self._workspace, self._workspace.layer
        learning = workspace.jobs.busy(_AUTOMATIC)
        if not (self.keeps_learning and self._unlearned and layer) or self.running or learning:
            return
        if workspace.saving:
            return  # The long edit will be announced.
        if any(model.chosen for model in workspace.project.models.on(layer)):
            self.keep_learning(False)
            workspace.notices.say(
                "Keep learning is off, because you chose a model to stay active.",
                ("Use the newest and keep learning", partial(self._use_newest, layer, True)),
            )
            return
        if self.settings.tables:
            self.keep_learning(False)
            workspace.notices.say(
                "Keep learning is off, because an HMM from tables learns nothing."
            )
            return
        self._unlearned, started = False, time.monotonic()

        def ended() -> None:
            self._rested = time.monotonic() + _REST * (time.monotonic() - started)
            self._end()

        work = partial(
            self._work, layer, self.settings, workspace.suggesting.newest, automatic=True
        )
        done = partial(self._learned, layer, asked)
        workspace.start(
            Task(work, done, partial(self._fail, layer, asked), ended=ended, key=_AUTOMATIC)
        )
        self.changed.emit()

    def _work(
        self,
        layer: Layer,
        settings: Settings,
        previous: ProjectModel | None,
        progress: Progress,
        automatic: bool = False,
    ) -> ProjectModel:
        project = self._workspace.project
        if settings.tables or can_learn(project, layer):  # A refusal needn't wait.
            self._workspace.warm_up.wait(progress)
        model = train_layer(
            project, layer, settings, progress, automatic=automatic, previous=previous
        )
        return exercised(model)

    def _is_active(self, layer: Layer, model: ProjectModel) -> bool:
        chosen, models = self._workspace.layer, self._workspace.project.models
        return chosen is not None and chosen.id == layer.id and models.active_id(layer) == model.id

    def _trained(self, layer: Layer, model: ProjectModel) -> None:
        workspace = self._workspace
        name = quoted(model.stored.name)
        if self._is_active(layer, model):
            quietly = time.monotonic() - self._last_edit < _BUSY_SECONDS
            workspace.suggesting.adopt(model, quietly=quietly and workspace.model is not None)
        elif workspace.project.models.active_id(layer) != model.id:
            workspace.models_changed.emit()
            use = (f"Use {name}", partial(self._use_newest, layer, False))
            workspace.notices.say(
                f"{name} is ready, but the model that you chose is still active.", use
            )
        else:
            workspace.notices.say(f"{name} is ready on the layer {quoted(layer.name)}.")

    def _learned(self, layer: Layer, asked: bool, model: ProjectModel) -> None:
        workspace = self._workspace
        if not self._is_active(layer, model):
            return
        if workspace.suggesting.newest is None and not asked:
            workspace.notices.say(
                "The first model is ready. From the next sentence on, Space accepts its "
                "suggestion and 1–9 take its most likely tags."
            )
        workspace.suggesting.adopt(model, quietly=not asked)

    def _use_newest(self, layer: Layer, keep_learning: bool) -> None:
        self._workspace.project.models.choose(layer, None)
        self._workspace.reload_models()
        if keep_learning:
            self.keep_learning(True)

    def _fail(self, layer: Layer, asked: bool, message: str) -> None:
        workspace = self._workspace
        if layer not in workspace.layers or self._unlearned:  # New gold gets a try of its own.
            return
        if can_learn(workspace.project, layer):
            self.keep_learning(False)
            workspace.notices.complain(f"Keep learning has been switched off. {message}")
        elif asked:
            first = "accepted a sentence" if workspace.spans else "tagged a few words"
            workspace.notices.say(f"Keep learning will start as soon as you have {first}.")

    def _end(self) -> None:
        # Cancel can come too late to keep a model from being saved.
        self._workspace.suggesting.reload_if_outdated()
        self.changed.emit()
        if self._unlearned:
            self._plan(_AFTER_SENTENCE_SECONDS)


def _summary(model: ProjectModel) -> str:
    facts = facts_of(model.stored)
    words = f"Learned from {counted(facts.sentences, 'sentence')} in {facts.seconds:.1f} s."
    if facts.settings and facts.settings.tables:
        words = f"Made an HMM from {quoted(facts.settings.tables.name)}."
    if facts.score is None:
        return words
    return f"{words} Its {facts.measure} is {facts.score:.1%} on {facts.measured_on}."
