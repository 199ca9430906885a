"""After a correction, offers the places where the same word shows another tag."""

from PySide6.QtCore import QObject, QTimer, Slot

from workbench.actions.search.hits import find, tally
from workbench.corpus.progress import Progress
from workbench.corpus.queries import Query, QueryTerm
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.canvas.view import Canvas
from workbench.gui.inspector.wording import isolated
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace

_JOB = "other occurrences"
_PAUSE_MILLISECONDS = 400


class OtherOccurrences(QObject):
    """Searches for a corrected word once the user pauses, so that it slows no key."""

    def __init__(self, workspace: Workspace, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._workspace = workspace
        self._canvas = canvas
        self._word = self._tag = ""
        self._layer: Layer | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._search)
        canvas.moved.connect(self._wait_on)
        workspace.shown_changed.connect(self._forget)
        workspace.undoing.turned.connect(self._forget)

    @Slot(object, object, int)
    def note(self, layer: Layer, sentence: Annotated, token: int) -> None:
        self._layer = layer
        self._word, self._tag = sentence.tokens[token], sentence.gold[token] or ""
        if any(map(str.isalnum, self._word)):  # Nobody wants to check every full stop.
            self._pause.start()

    @Slot()
    def _wait_on(self) -> None:
        if self._pause.isActive():
            self._pause.start()

    @Slot()
    def _forget(self) -> None:
        self._pause.stop()
        self._workspace.jobs.cancel(_JOB)

    @Slot()
    def _search(self) -> None:
        workspace, word = self._workspace, self._word
        project, layer = workspace.project, self._layer
        if layer is None or layer not in workspace.shown:
            return
        tag = layer.kind.label(self._tag)

        def work(progress: Progress) -> int:
            hits = find(project, None, Query(QueryTerm(word)), progress)
            return len(hits) - tally(project, layer, hits, progress).counts()[tag]

        def check() -> None:
            workspace.choose_layer(layer.id)
            workspace.navigation.find_word(word)

        def offer(others: int) -> None:
            if others and self._canvas.isVisible():
                name, places = layer.kind.spoken_label(tag), counted(others, "other place")
                words = isolated(f"{quoted(word)} isn't tagged {name} in {places}.")
                workspace.notices.say(words, ("Check them", check))

        workspace.start(Task(work, offer, key=_JOB))
