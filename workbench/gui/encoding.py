"""The jobs around a pretrained encoder: downloading it, and encoding the text in the background."""

import time
from collections.abc import Callable, Collection, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal, Slot

from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.training_choices import can_download, get_encoder
from workbench.actions.modelling.vectors import encode_project, vector_cache
from workbench.corpus.progress import Stage, Step
from workbench.corpus.wording import about_time, counted
from workbench.gui.context import ProjectContext
from workbench.gui.jobs import Task
from workbench.gui.notices import Action, Notice
from workbench.tagging.encoder.catalogue import short_name
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable

_DOWNLOAD, _ENCODE = "download an encoder", "encode"
_MEASURED_AFTER_SECONDS = 3.0  # Before that, a speed says little about the time that is left.


class Encoding(QObject):
    """Sees that each encoder in use has read the whole text, and tells the user what is amiss."""

    encoded = Signal(object)
    """The ids of some sentences that now have vectors."""
    changed = Signal()
    """An encoder has finished, has failed, or may be tried again."""

    def __init__(self, context: ProjectContext) -> None:
        super().__init__(context)
        self._context = context
        self.activity = ""
        self._running: EncoderId | None = None
        self._left_over: dict[EncoderId, int] = {}
        """For each encoder that has finished, how many sentences the cache had no room for."""
        self._unavailable: set[EncoderId] = set()
        self._first_report: tuple[float, int] | None = None
        context.jobs.finished.connect(self._warn)

    def can_run(self, model: ProjectModel) -> bool:
        return model.model.needs.encoder not in self._unavailable

    def lacks_vectors(self, models: Sequence[ProjectModel]) -> bool:
        """Whether retagging the whole text with these would first have to encode much of it."""
        return any(self._left_over.get(encoder, 1) for encoder in _encoders(models))

    def follow(self, models: Sequence[ProjectModel], first: Callable[[], Collection[int]]) -> None:
        """Encode what these models lack, unless that is done or under way."""
        context = self._context
        due = [e for e in _encoders(models) if e not in (*self._left_over, *self._unavailable)]
        if context.jobs.busy(_ENCODE) and self._running in due:
            return
        context.jobs.cancel(_ENCODE)
        if not due:
            return
        encoder = self._running = due[0]
        self._first_report = None
        work = partial(
            encode_project, context.project, encoder, first=first, encoded=self.encoded.emit
        )

        def failed(message: str) -> None:
            self.give_up([encoder], job.error or EncoderUnavailable(message))

        done = partial(self._finished, encoder)
        job = context.start(Task(work, done, failed, self._report, self._end, _ENCODE))

    def start_afresh(self) -> None:
        """There is new text, the cache is another, or an encoder has come."""
        self._context.jobs.cancel(_ENCODE)
        self._left_over.clear()
        self._unavailable.clear()
        self.changed.emit()

    def forget_vectors(self) -> None:
        """Much text has changed. An encoder that is missing stays so."""
        self._context.jobs.cancel(_ENCODE)
        self._left_over.clear()

    def give_up(self, encoders: Sequence[EncoderId], error: Exception) -> None:
        """Stop using encoders that have failed, and offer a way on."""
        self._unavailable.update(encoders)
        action: Action = ("Try again", self.start_afresh)
        problem = str(error)
        if isinstance(error, EncoderUnavailable):
            problem = error.problem
            action = ("Choose an encoder…", self._context.navigation.encoder_wanted.emit)
            if can_download(encoders[0]):
                action = ("Download it", partial(self.download, encoders[0]))
        words = (
            f"{problem} You can go on tagging, but sentences that it hasn't read get no new "
            "suggestions. To train without it, choose Encoder in the Model menu."
        )
        self._context.notices.post(Notice(words, action, error=True))
        self.changed.emit()

    def download(
        self,
        encoder: str | EncoderId,
        then: Callable[[], object] | None = None,
    ) -> None:
        """Get an encoder that the user has asked for. If it is here already, this is quick."""
        context, again = self._context, partial(self.download, encoder, then)
        name = short_name(encoder if isinstance(encoder, str) else encoder.name)

        def done(_: EncoderId) -> None:
            if self._unavailable:
                self.start_afresh()
            if then:
                then()

        def failed(message: str) -> None:
            words = f"{message} Your tags and models are as they were."
            context.notices.post(Notice(words, ("Try again", again), error=True))

        def ended() -> None:
            if context.jobs.busy(_DOWNLOAD):
                return  # Another has taken its place.
            context.preferences.set("encoder-download", "")
            if job.progress.cancelled:
                words = "The download has stopped. What has come is kept for the next time."
                context.notices.say(words, ("Go on", again))

        context.preferences.set("encoder-download", encoder if isinstance(encoder, str) else "")
        work, title = partial(get_encoder, encoder), f"Getting the encoder {name}"
        job = context.start(Task(work, done, failed, ended=ended, key=_DOWNLOAD, title=title))

    def take_interrupted(self) -> str:
        """The encoder that was being downloaded when the project was last closed, if any."""
        name = self._context.preferences.get("encoder-download", "")
        self._context.preferences.set("encoder-download", "")
        return name

    def _finished(self, encoder: EncoderId, left_over: int) -> None:
        self._left_over[encoder] = left_over
        if left_over:
            self._context.notices.say(
                f"The encoder's cache has no room for {counted(left_over, 'sentence')}. They get "
                "their suggestions only when you come to them.",
                ("Raise its limit…", self._context.navigation.encoder_wanted.emit),
                lasting=True,
            )
        self.changed.emit()

    def _report(self, update: Stage | Step) -> None:
        if not (isinstance(update, Stage) and update.total):
            return
        now = time.monotonic()
        since, before = self._first_report = self._first_report or (now, update.done)
        self.activity = f"Encoding, {update.done / update.total:.0%}"
        if now - since > _MEASURED_AFTER_SECONDS and update.done > before:
            left = (update.total - update.done) * (now - since) / (update.done - before)
            self.activity += f", {about_time(left)} left"
        self._context.status_changed.emit()

    def _end(self) -> None:
        self.activity = ""
        self._context.status_changed.emit()

    @Slot()
    def _warn(self) -> None:
        """Any job may have met a damaged cache or a full disk."""
        if warnings := vector_cache().take_warnings():
            action = ("Encoder…", self._context.navigation.encoder_wanted.emit)
            self._context.notices.say(" ".join(warnings), action, lasting=True)


def _encoders(models: Sequence[ProjectModel]) -> list[EncoderId]:
    return list(dict.fromkeys(e for model in models if (e := model.model.needs.encoder)))
