"""Creating, opening and restoring projects. Checking and backing up a file is a worker's job."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from workbench.actions.projects import restore_project
from workbench.actions.samples import make_sample
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.user_folders import samples_folder
from workbench.gui.jobs import Jobs, Task
from workbench.gui.notices import Notice
from workbench.gui.preferences import Preferences
from workbench.gui.shell.project_dialogs import choose_backup, choose_project, name_project
from workbench.gui.widgets.dialogs import confirm
from workbench.store.backups import Backup, list_backups
from workbench.store.database import DamagedProject
from workbench.store.opening import EXTENSION, create_project, is_project, open_project
from workbench.store.project import Project

_WHO = "a window"
_JOB = "open"


class Opener(QObject):
    opened = Signal(object)
    """A `Project`, for the receiver to keep and close."""
    noticed = Signal(object)

    def __init__(
        self,
        window: QWidget,
        jobs: Jobs,
        close_project: Callable[[], None],
        is_failing: Callable[[], bool],
        bring_in: Callable[[Sequence[Path]], object],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._jobs = jobs
        self._close_project = close_project
        self._is_failing = is_failing
        self._bring_in = bring_in
        """Imports files into the open project."""
        self.current: Path | None = None
        self._refused: Path | None = None
        self._unclaimed: list[Project] = []
        """Opened by a job whose result may never be delivered."""

    def new(self, near: Path | None = None, then: Callable[[], object] | None = None) -> None:
        name_project(self._window, partial(self.create, then=then), near)

    def choose(self) -> None:
        choose_project(self._window, self._open_or_offer)

    def create(self, path: Path, then: Callable[[], object] | None = None) -> None:
        def work(_: Progress) -> Project:
            project = create_project(path, _WHO)
            Preferences(path).forget_all()
            return project

        self._start(path, work, then)

    def open(self, path: Path) -> None:
        """The open project is opened afresh only if it refuses edits: its file may be another."""
        if self.current and self.current.resolve() == path.resolve():
            if not self._is_failing():
                return
            self._close_project()
        self._start(path, lambda _: open_project(path, _WHO))

    def open_sample(self, name: str) -> None:
        """The user's own copy, which is made the first time."""
        path = samples_folder() / f"{name}{EXTENSION}"

        def work(progress: Progress) -> Project:
            if not path.exists():
                try:
                    path.parent.mkdir(parents=True, exist_ok=True)
                except OSError as error:
                    raise WorkbenchError(
                        f"Can't create {path.parent}: {error.strerror}."
                    ) from error
                Preferences(path).forget_all()
                make_sample(name, path, progress)
            return open_project(path, _WHO)

        self._start(path, work)

    def take(self, paths: Sequence[Path]) -> None:
        """Open a project that was dropped, or import other files, into a new project if need be."""
        if not paths:
            return
        if paths[0].suffix == EXTENSION or is_project(paths[0]):
            self.open(paths[0])
        elif self.current:
            self._bring_in(paths)
        else:
            self.new(paths[0], partial(self._bring_in, paths))

    def has_backups(self) -> bool:
        path = self.current or self._refused
        return path is not None and bool(list_backups(path))

    def restore(self, path: Path | None = None) -> None:
        """Ask for a backup of `path`, or else of the open project or the last that was refused."""
        path = path or self.current or self._refused
        if path and (backups := list_backups(path)):
            choose_backup(self._window, path, backups, partial(self._restore, path))

    def close(self) -> None:
        self._jobs.close()
        while self._unclaimed:
            self._unclaimed.pop().close()

    def _open_or_offer(self, path: Path) -> None:
        if path.suffix == EXTENSION or is_project(path) or not path.is_file():
            self.open(path)
            return
        confirm(
            self._window,
            f"{path.name} isn't a project. Make one from it?",
            "A project is one file that holds your text, tags and models. You name it, and then "
            f"see how {path.name} will be read. That file stays as it is.",
            "Make a project…",
            partial(self.new, path, partial(self._bring_in, [path])),
        )

    def _restore(self, path: Path, backup: Backup) -> None:
        self._close_project()
        restored = Notice(f"Restored the backup of {backup.made:%d %b %Y, %H:%M}.")
        then = partial(self.noticed.emit, restored)
        self._start(path, lambda _: restore_project(path, backup, _WHO), then)

    def _start(
        self,
        path: Path,
        work: Callable[[Progress], Project],
        then: Callable[[], object] | None = None,
    ) -> None:
        if self._jobs.busy(_JOB):
            return
        made: list[Project] = []
        restorable: list[bool] = []

        def attempt(progress: Progress) -> None:
            try:
                project = work(progress)
                made.append(project)
                self._unclaimed.append(project)
                project.text.outline()
                project.tagsets.layers()
            except WorkbenchError as error:
                restorable.append(isinstance(error, DamagedProject) or not is_project(path))
                raise

        def done(_: None) -> None:
            self._refused = None
            self._unclaimed.remove(made[0])
            self.opened.emit(made.pop())
            if then:
                then()

        def failed(message: str) -> None:
            self._refused = path
            offer = ("Restore a backup…", partial(self.restore, path))
            can = any(restorable) and list_backups(path)
            self.noticed.emit(Notice(message, offer if can else None, error=True))

        def ended() -> None:
            for project in made:
                self._unclaimed.remove(project)
                project.close()

        self._jobs.start(Task(attempt, done, failed, None, ended, _JOB, f"Opening {path.name}"))
