"""Training from the window: when the user asks, and by itself under Keep learning."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from workbench.actions.editing.tagsets import add_table_tags
from workbench.actions.modelling.layer_order import training_order
from workbench.actions.modelling.models import ProjectModel, choose_model
from workbench.actions.modelling.saved_settings import save_settings, saved_settings
from workbench.actions.modelling.training import can_learn, train_layer
from workbench.actions.modelling.training_choices import takes_encoder
from workbench.actions.modelling.training_inputs import OutOfFold
from workbench.actions.modelling.warm_up import warmed_up
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.gui.context import ProjectContext
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.layer_state import LayerState, LayerStates
from workbench.gui.notices import Notice
from workbench.gui.suggesting import Suggesting
from workbench.gui.training_round import TrainingRound, model_line
from workbench.store.history import Change
from workbench.tagging.encoder.identity import EncoderUnavailable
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
    trained = Signal()
    """Train or Keep learning has made a model on each layer that it could."""

    def __init__(
        self, context: ProjectContext, states: LayerStates, suggesting: Suggesting
    ) -> None:
        super().__init__(context)
        self._context, self._states, self._suggesting = context, states, suggesting
        self.keeps_learning = context.preferences.get("keep-learning", False)
        self._rested = float("-inf")
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._learn)
        self._model_lines: dict[int, str] = {}
        self.changed.connect(context.status_changed)
        context.models_changed.connect(self._describe_models)

    @property
    def running(self) -> bool:
        """Whether training that the user asked for is going on."""
        return self._context.jobs.busy(_ASKED)

    @property
    def activity(self) -> str:
        """How Keep learning is getting on."""
        if self._context.jobs.busy(_AUTOMATIC):
            return "Learning…"
        current = self._states.current
        return (
            self._model_lines.get(current.layer.id, "") if self.keeps_learning and current else ""
        )

    @property
    def settings(self) -> Settings:
        """Those that the user last chose for the current layer."""
        return self._settings(self._states.current) if self._states.current else Settings()

    def train(self, settings: Settings | None = None) -> None:
        """Train the shown layers, each after those that it uses. `settings` are for one layer."""
        if (current := self._states.current) is None:
            return
        if settings is not None:
            self._train_with({current: settings})
            return
        ready = self._trainable(self._states.shown)
        waiting = [state.layer for state in self._states.shown if state not in ready]
        # If none can be trained, trying the current one says why.
        self._train(TrainingRound([(s, self._settings(s)) for s in ready or [current]], waiting))

    def use_encoder(self, name: str | None) -> None:
        """Train the shown layers with this encoder, or with none, and keep to that."""
        settings = {state: self._settings(state) for state in self._states.shown}
        self._train_with(
            {
                state: replace(old, encoder=name)
                for state, old in settings.items()
                if takes_encoder(state.layer.kind, old)
            },
            then=self.train,
        )

    def cancel(self) -> None:
        self._context.jobs.cancel(_ASKED)

    def keep_learning(self, on: bool) -> None:
        context = self._context
        self.keeps_learning = on
        for state in self._states.shown:
            state.unlearned = on
        context.preferences.set("keep-learning", on)
        if on:
            self._learn(asked=True)
        else:
            context.jobs.cancel(_AUTOMATIC)
        self.changed.emit()

    def follow_edit(self, change: Change) -> None:
        layer_ids = {change.place.layer_id} if "phrase_list" in change.tables else change.layer_ids
        edited = [state for state in self._states.shown if state.layer.id in layer_ids]
        for state in edited:
            state.last_edit, state.unlearned = time.monotonic(), True
        if not (edited and self.keeps_learning):
            return
        ids, read = list(change.sentence_ids), self._context.read_layer
        if len(ids) != 1 or any(each.done for s in edited for each in read(s.layer, ids)):
            self._plan(_AFTER_SENTENCE_SECONDS)
        else:
            self._plan(_AFTER_TOKEN_SECONDS)

    def _settings(self, state: LayerState) -> Settings:
        return saved_settings(self._context.project, state.layer)

    def _train_with(
        self, chosen: Mapping[LayerState, Settings], then: Callable[[], None] | None = None
    ) -> None:
        """Settings that name an encoder take effect once it is here. Until then the old ones do."""

        def begin() -> None:
            for state, settings in chosen.items():
                save_settings(self._context.project, state.layer, settings)
            if then:
                then()
            else:
                self._train(TrainingRound(list(chosen.items())))

        if encoder := next(filter(None, (each.encoder for each in chosen.values())), None):
            self._suggesting.encoding.download(encoder, begin)
        else:
            begin()

    def _trainable(self, states: Sequence[LayerState]) -> list[LayerState]:
        """In order, without those that lack gold. A lone layer finds that out on the worker."""
        project = self._context.project
        ordered = [
            self._states[each] for each in training_order(project, (s.layer for s in states))
        ]
        if len(self._states.shown) == 1:
            return ordered
        return [s for s in ordered if self._settings(s).tables or can_learn(project, s.layer)]

    def _train(self, round_: TrainingRound) -> None:
        context, (state, settings) = self._context, round_.layers[len(round_.models)]
        layer, tables = state.layer, settings.tables
        if tables and not context.edit(add_table_tags, context.project, layer, tables):
            return
        context.jobs.cancel(_AUTOMATIC)
        if not round_.models:
            for each in self._states.shown:
                each.last_edit = float("-inf")
        state.unlearned = False

        def done(model: ProjectModel) -> None:
            round_.models.append(model)
            self._trained(state, model)
            if len(round_.models) < len(round_.layers):
                self._train(round_)
            else:
                self.trained.emit()

        def failed(message: str) -> None:
            choose = ("Choose an encoder…", context.navigation.encoder_wanted.emit)
            action = choose if isinstance(job.error, EncoderUnavailable) else None
            context.notices.post(Notice(getattr(job.error, "problem", message), action, error=True))

        work = partial(self._work, layer, settings, state.newest, round_.out_of_fold)
        title = round_.title(several=len(self._states.shown) > 1)
        job = context.start(
            Task(
                work, done, failed, ended=self._end, key=_ASKED, title=title, summary=round_.summary
            )
        )
        self.changed.emit()

    @Slot()
    def _describe_models(self) -> None:
        newest = (state.newest for state in self._states.shown if state.newest)
        self._model_lines = {model.layer.id: model_line(model) for model in newest}
        self.changed.emit()

    def _plan(self, seconds: float) -> None:
        wait = round(1000 * max(seconds, self._rested - time.monotonic()))
        if not self._timer.isActive() or wait < self._timer.remainingTime():
            self._timer.start(wait)

    @Slot()
    def _learn(self, *, asked: bool = False) -> None:
        context, unlearned = self._context, [s for s in self._states.shown if s.unlearned]
        learning = context.jobs.busy(_AUTOMATIC)
        if not (self.keeps_learning and unlearned) or self.running or learning:
            return
        if context.saving:
            return  # The long edit will be announced.
        due = self._trainable(unlearned)
        for state in unlearned:
            state.unlearned = state in due
        if not due and asked:
            self._wait_for_gold(unlearned[0].layer)
        if due and not any(map(self._stops_learning, due)):
            self._learn_in_turn(due, asked, time.monotonic(), {})

    def _stops_learning(self, state: LayerState) -> bool:
        """Switch Keep learning off if it can't apply to a layer, and say why."""
        notices = self._context.notices
        if any(model.chosen for model in self._context.project.models.on(state.layer)):
            self.keep_learning(False)
            notices.say(
                "Keep learning is off, because you chose a model to stay active.",
                ("Use the newest and keep learning", partial(self._use_newest, state.layer, True)),
            )
        elif self._settings(state).tables:
            self.keep_learning(False)
            notices.say("Keep learning is off, because an HMM from tables learns nothing.")
        return not self.keeps_learning

    def _learn_in_turn(
        self, due: list[LayerState], asked: bool, started: float, shared: OutOfFold
    ) -> None:
        state, *rest = due
        state.unlearned = False

        def done(model: ProjectModel) -> None:
            self._learned(state, asked, model)
            if shown := [each for each in rest if each in self._states.shown]:
                self._learn_in_turn(shown, asked, started, shared)
            else:
                self.trained.emit()

        def ended() -> None:
            self._rested = time.monotonic() + _REST_RATIO * (time.monotonic() - started)
            self._end()

        work = partial(
            self._work, state.layer, self._settings(state), state.newest, shared, automatic=True
        )
        failed = partial(self._fail, state, asked)
        self._context.start(Task(work, done, failed, ended=ended, key=_AUTOMATIC))
        self.changed.emit()

    def _work(
        self,
        layer: Layer,
        settings: Settings,
        previous: ProjectModel | None,
        shared: OutOfFold,
        progress: Progress,
        automatic: bool = False,
    ) -> ProjectModel:
        project = self._context.project
        if settings.tables or can_learn(project, layer):  # A refusal needn't wait.
            self._context.warm_up.wait(progress)
        model = train_layer(
            project,
            layer,
            settings,
            progress,
            automatic=automatic,
            previous=previous,
            shared=shared,
        )
        return warmed_up(model)

    def _is_active(self, state: LayerState, model: ProjectModel) -> bool:
        active = self._context.project.models.active_id(state.layer)
        return state in self._states.in_use and active == model.id

    def _trained(self, state: LayerState, model: ProjectModel) -> None:
        context, layer = self._context, state.layer
        name = quoted(model.stored.name)
        if self._is_active(state, model):
            quietly = (
                time.monotonic() - max(each.last_edit for each in self._states.in_use)
                < _BUSY_SECONDS
            )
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
        if not asked and not any(each.newest for each in self._states.shown):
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
            self._wait_for_gold(layer)

    def _wait_for_gold(self, layer: Layer) -> None:
        first = view_of(layer).first_step
        self._context.notices.say(f"Keep learning will start as soon as you have {first}.")

    def _end(self) -> None:
        # Cancel can come too late to keep a model from being saved.
        self._suggesting.reload_if_outdated()
        self.changed.emit()
        if any(state.unlearned for state in self._states.shown):
            self._plan(_AFTER_SENTENCE_SECONDS)
