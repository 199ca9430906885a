"""The background job that renews suggestions."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.modelling.list_suggestions import retag_from_lists, suggested_by_lists_alone
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.retag import retag
from workbench.corpus.progress import Progress, Stage, Step
from workbench.gui.context import ProjectContext
from workbench.gui.encoding import Encoding
from workbench.gui.jobs import Task
from workbench.gui.layer_state import LayerStates
from workbench.tagging.encoder.identity import EncoderUnavailable

_RETAG = "retag"


class Retagging(QObject):
    """Retags the sentences whose suggestions are missing or stale, those in sight first.

    While an encoder is still reading the text, it takes only those in sight and those just read.
    """

    finished = Signal()
    _written = Signal(object)

    def __init__(
        self,
        context: ProjectContext,
        states: LayerStates,
        encoding: Encoding,
        in_sight: Callable[[], list[int]],
    ) -> None:
        super().__init__(context)
        self._context, self._states, self._encoding = context, states, encoding
        self._in_sight = in_sight
        self.activity = ""
        self._again = False
        self._just_encoded: set[int] = set()
        self._written.connect(self._show)
        encoding.encoded.connect(self._follow_encoded)

    @property
    def only_in_sight(self) -> bool:
        return self._encoding.lacks_vectors(self._models())

    def start(self) -> None:
        context, models = self._context, self._models()
        self._encoding.follow(models, self._in_sight)
        layers = [state.layer for state in self._states.in_use]
        listed = [each for each in layers if suggested_by_lists_alone(context.project, each)]
        self._again = bool(models or listed) and context.jobs.busy(_RETAG)
        if self._again or not (models or listed):
            return
        only = {*self._in_sight(), *self._just_encoded} if self.only_in_sight else None
        self._just_encoded.clear()

        def work(progress: Progress) -> int:
            first, written = self._in_sight, self._written.emit
            project = context.project
            count = sum(retag_from_lists(project, one, progress, first, written) for one in listed)
            return count + retag(project, models, progress, only=only, first=first, written=written)

        def done(count: int) -> None:
            if count and only is None:
                context.suggestions_changed.emit()
            if self._again:
                self.start()
            else:
                self.finished.emit()

        def failed(message: str) -> None:
            encoders = [encoder for model in models if (encoder := model.model.needs.encoder)]
            if encoders and isinstance(job.error, EncoderUnavailable):
                self._encoding.give_up(encoders, job.error)
            else:
                context.notices.complain(message)

        update = self._report if only is None else None
        job = context.start(Task(work, done, failed, update, self._end, _RETAG))

    def cancel(self) -> None:
        self._context.jobs.cancel(_RETAG)

    def _models(self) -> list[ProjectModel]:
        newest = (state.newest for state in self._states.in_use)
        return [model for model in newest if model and self._encoding.can_run(model)]

    @Slot(object)
    def _follow_encoded(self, ids: Collection[int]) -> None:
        if not self._context.project.closed:
            self._just_encoded.update(ids)
            self._show(ids)  # The inspector may be waiting for their vectors.
            self.start()

    @Slot(object)
    def _show(self, ids: Collection[int]) -> None:
        if not self._context.project.closed and not set(ids).isdisjoint(self._in_sight()):
            self._context.suggestions_changed.emit()

    def _report(self, update: Stage | Step) -> None:
        if isinstance(update, Stage) and update.done:
            self.activity = f"Retagging, {update.done / update.total:.0%}"
            self._context.status_changed.emit()

    def _end(self) -> None:
        self.activity = ""
        self._context.status_changed.emit()
