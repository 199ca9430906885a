"""Training from the window: when the user asks, and by itself under Keep learning."""

import time
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from workbench.actions.editing.tagsets import add_table_tags
from workbench.actions.modelling.model_facts import ModelFacts, facts_of
from workbench.actions.modelling.models import ProjectModel, choose_model
from workbench.actions.modelling.saved_settings import save_settings, saved_settings
from workbench.actions.modelling.training import can_learn, train_layer
from workbench.actions.modelling.warm_up import warmed_up
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.context import ProjectContext
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.layer_state import LayerState
from workbench.gui.suggesting import Suggesting
from workbench.store.history import Change
from workbench.tagging.settings import Settings

_ASKED, _AUTOMATIC = "train", "keep learning"
_AFTER_SENTENCE_SECONDS = 0.05
_AFTER_TOKEN_SECONDS = 3.0
_REST_RATIO = 2.0  # Keep learning rests this many times as long as it has worked.
_BUSY_SECONDS = 2.0  # A user who edited this recently is still tagging.


class Training(QObject):
    """Runs the training jobs, and hands each new model to `Suggesting`."""

    changed = Signal()
    """Training has begun or ended, or Keep learning has been switched."""

    def __init__(self, context: ProjectContext, suggesting: Suggesting) -> None:
        super().__init__(context)
        self._context, self._suggesting = context, suggesting
        self.keeps_learning = context.preferences.get("keep-learning", False)
        self._rested = float("-inf")
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._learn)
        self._model_line = ""
        self.changed.connect(context.status_changed)
        context.models_changed.connect(self._describe_model)

    @property
    def running(self) -> bool:
        """Whether training that the user asked for is going on."""
        return self._context.jobs.busy(_ASKED)

    @property
    def activity(self) -> str:
        """How Keep learning is getting on."""
        if self._context.jobs.busy(_AUTOMATIC):
            return "Learning…"
        return self._model_line if self.keeps_learning else ""

    @property
    def settings(self) -> Settings:
        """Those that the user last chose for the current layer."""
        state = self._suggesting.state
        return saved_settings(self._context.project, state.layer) if state else Settings()

    def train(self, settings: Settings | None = None) -> None:
        if (state := self._suggesting.state) is None:
            return
        context, layer = self._context, state.layer
        if settings is not None:
            save_settings(context.project, layer, settings)
        settings = settings or self.settings
        tables = settings.tables
        if tables and not context.edit(add_table_tags, context.project, layer, tables):
            return
        context.jobs.cancel(_AUTOMATIC)
        state.unlearned, state.last_edit = False, float("-inf")
        work = partial(self._work, layer, settings, self._suggesting.newest)
        done, title = partial(self._trained, state), f"Training {settings.describe()}"
        context.start(Task(work, done, ended=self._end, key=_ASKED, title=title, summary=_summary))
        self.changed.emit()

    def cancel(self) -> None:
        self._context.jobs.cancel(_ASKED)

    def keep_learning(self, on: bool) -> None:
        context = self._context
        self.keeps_learning = on
        if self._suggesting.state:
            self._suggesting.state.unlearned = on
        context.preferences.set("keep-learning", on)
        if on:
            self._learn(asked=True)
        else:
            context.jobs.cancel(_AUTOMATIC)
        self.changed.emit()

    def follow_edit(self, change: Change) -> None:
        context, state = self._context, self._suggesting.state
        if not (change.of_gold and state and change.place.layer_id in (None, state.layer.id)):
            return
        state.last_edit, state.unlearned = time.monotonic(), True
        if not self.keeps_learning:
            return
        ids = list(change.sentence_ids)
        if len(ids) != 1 or any(sentence.done for sentence in context.read_layer(state.layer, ids)):
            self._plan(_AFTER_SENTENCE_SECONDS)
        else:
            self._plan(_AFTER_TOKEN_SECONDS)

    @Slot()
    def _describe_model(self) -> None:
        newest = self._suggesting.newest
        facts = facts_of(newest.stored) if newest else ModelFacts()
        self._model_line = f"Learned {counted(facts.sentences, 'sentence')}" if newest else ""
        if facts.settings and facts.settings.tables:
            self._model_line = ""
        elif facts.score is not None:
            self._model_line = f"Held-out {facts.measure} {facts.score:.1%}"
        self.changed.emit()

    def _plan(self, seconds: float) -> None:
        wait = round(1000 * max(seconds, self._rested - time.monotonic()))
        if not self._timer.isActive() or wait < self._timer.remainingTime():
            self._timer.start(wait)

    @Slot()
    def _learn(self, *, asked: bool = False) -> None:
        context, state = self._context, self._suggesting.state
        learning = context.jobs.busy(_AUTOMATIC)
        if not (self.keeps_learning and state and state.unlearned) or self.running or learning:
            return
        if context.saving:
            return  # The long edit will be announced.
        if any(model.chosen for model in context.project.models.on(state.layer)):
            self.keep_learning(False)
            context.notices.say(
                "Keep learning is off, because you chose a model to stay active.",
                ("Use the newest and keep learning", partial(self._use_newest, state.layer, True)),
            )
            return
        if self.settings.tables:
            self.keep_learning(False)
            context.notices.say("Keep learning is off, because an HMM from tables learns nothing.")
            return
        state.unlearned, started = False, time.monotonic()

        def ended() -> None:
            self._rested = time.monotonic() + _REST_RATIO * (time.monotonic() - started)
            self._end()

        work = partial(self._work, state.layer, self.settings, state.newest, automatic=True)
        done = partial(self._learned, state, asked)
        context.start(
            Task(work, done, partial(self._fail, state, asked), ended=ended, key=_AUTOMATIC)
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
        project = self._context.project
        if settings.tables or can_learn(project, layer):  # A refusal needn't wait.
            self._context.warm_up.wait(progress)
        model = train_layer(
            project, layer, settings, progress, automatic=automatic, previous=previous
        )
        return warmed_up(model)

    def _is_active(self, state: LayerState, model: ProjectModel) -> bool:
        active = self._context.project.models.active_id(state.layer)
        return state is self._suggesting.state and active == model.id

    def _trained(self, state: LayerState, model: ProjectModel) -> None:
        context, layer = self._context, state.layer
        name = quoted(model.stored.name)
        if self._is_active(state, model):
            quietly = time.monotonic() - state.last_edit < _BUSY_SECONDS
            self._suggesting.adopt(state, model, quietly=quietly and state.model is not None)
        elif context.project.models.active_id(layer) != model.id:
            context.models_changed.emit()
            use = (f"Use {name}", partial(self._use_newest, layer, False))
            context.notices.say(
                f"{name} is ready, but the model that you chose is still active.", use
            )
        else:
            context.notices.say(f"{name} is ready on the layer {quoted(layer.name)}.")

    def _learned(self, state: LayerState, asked: bool, model: ProjectModel) -> None:
        context = self._context
        if not self._is_active(state, model):
            return
        if state.newest is None and not asked:
            context.notices.say(
                "The first model is ready. From the next sentence on, Space accepts its "
                "suggestion and 1–9 take its most likely tags."
            )
        self._suggesting.adopt(state, model, quietly=not asked)

    def _use_newest(self, layer: Layer, keep_learning: bool) -> None:
        choose_model(self._context.project, layer, None)
        self._suggesting.reload()
        if keep_learning:
            self.keep_learning(True)

    def _fail(self, state: LayerState, asked: bool, message: str) -> None:
        context, layer = self._context, state.layer
        if layer not in context.project.tagsets.layers() or state.unlearned:
            return  # New gold gets a try of its own.
        if can_learn(context.project, layer):
            self.keep_learning(False)
            context.notices.complain(f"Keep learning has been switched off. {message}")
        elif asked:
            first = view_of(layer).first_step
            context.notices.say(f"Keep learning will start as soon as you have {first}.")

    def _end(self) -> None:
        # Cancel can come too late to keep a model from being saved.
        self._suggesting.reload_if_outdated()
        self.changed.emit()
        if self._suggesting.state and self._suggesting.state.unlearned:
            self._plan(_AFTER_SENTENCE_SECONDS)


def _summary(model: ProjectModel) -> str:
    facts = facts_of(model.stored)
    words = f"Learned from {counted(facts.sentences, 'sentence')} in {facts.seconds:.1f} s."
    if facts.settings and facts.settings.tables:
        words = f"Made an HMM from {quoted(facts.settings.tables.name)}."
    if facts.score is None:
        return words
    return f"{words} Its {facts.measure} is {facts.score:.1%} on {facts.measured_on}."
