"""Creating, opening and restoring project files. A file that is refused is left as it was."""

import os
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Literal

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.store.backups import copy_whole, make_backup
from workbench.store.checks import check_integrity, check_tables, needs_upgrade, require_whole_pages
from workbench.store.database import Database, Unfinished, connect, explained
from workbench.store.ownership import ProjectInUse, take_ownership
from workbench.store.project import Project
from workbench.store.recognising import EXTENSION as EXTENSION
from workbench.store.recognising import is_project as is_project
from workbench.store.upgrade import create_tables, upgrade


def create_project(path: Path, who: str = "a command") -> Project:
    """The file appears whole or not at all."""
    if not path.parent.is_dir():
        raise WorkbenchError(f"Can't create {path.name}: there is no folder {path.parent}.")
    with ExitStack() as undo:
        release = take_ownership(path, who)
        undo.callback(release)
        if path.exists():
            raise WorkbenchError(f"{path} already exists. Choose another name.")
        _forget_journal(path)
        with closing(sqlite3.connect(":memory:")) as blank:
            create_tables(blank)
            with replacing(path) as stream:
                stream.write(blank.serialize())
        project = Project(_connected(path), release)
        undo.pop_all()
    return project


def open_project(path: Path, who: str = "a command") -> Project:
    """Open for writing: check the file, back it up, and bring it to the current version."""
    _require_project(path)
    if not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise WorkbenchError(
            f"{path.name} is read-only, so edits couldn't be saved. "
            "Allow writing to it, or work on a copy."
        )
    with ExitStack() as undo:
        release = take_ownership(path, who)
        undo.callback(release)
        database = undo.enter_context(closing(_connected(path)))
        require_whole_pages(database)
        old = needs_upgrade(database)
        check_integrity(database)
        if not old:
            check_tables(database)
        # Another tool may have left it in WAL mode, in which a copy misses the latest edits.
        database.sql("PRAGMA journal_mode = DELETE")
        if old:
            make_backup(path, "before-upgrade")
            upgrade(database)
            check_tables(database)
        project = Project(database, release)
        try:
            make_backup(path, "opened")
            project.models.sweep()
        except WorkbenchError as error:
            project.notes.append(f"No backup was made. {error}")
        undo.pop_all()
    return project


def read_project(path: Path) -> Project:
    """A private copy of a project as it is now. It works while someone else has the file open."""
    _require_project(path)
    with ExitStack() as undo:
        database = undo.enter_context(closing(Database(path, _snapshot(path))))
        old = needs_upgrade(database)
        check_integrity(database)
        if old:
            upgrade(database)
        check_tables(database)
        database.sql("PRAGMA query_only = ON")
        undo.pop_all()
    return Project(database)


def restore_backup(path: Path, backup: Path, who: str = "a command") -> None:
    """Put a backup in the place of a closed project, which itself becomes a backup."""
    read_project(backup).close()
    release = take_ownership(path, who)
    try:
        if path.exists():
            with suppress(WorkbenchError):
                _recover(path)
            make_backup(path, "before-restore")
        _forget_journal(path)
        copy_whole(backup, path)
    finally:
        release()


def _require_project(path: Path) -> None:
    if is_project(path):
        return
    if not path.exists():
        raise WorkbenchError(f"There is no project at {path}.")
    remedy = (
        "If it was one, it is damaged: restore a backup."
        if path.suffix == EXTENSION
        else "To bring in text, import it into a project."
    )
    raise WorkbenchError(f"{path.name} is not a Tagging Workbench project. {remedy}")


def _connected(path: Path, mode: Literal["rw", "ro"] = "rw") -> Database:
    try:
        return Database(path, connect(path, mode))
    except sqlite3.Error as error:
        raise explained(error, path) from error


def _recover(path: Path) -> None:
    """Roll back what a crash left half done. Only the project's owner may."""
    with closing(_connected(path)) as database:
        database.sql("PRAGMA schema_version")


def _forget_journal(path: Path) -> None:
    """A journal that outlived its file would be played into the next file of that name."""
    Path(f"{path.resolve()}-journal").unlink(missing_ok=True)


def _snapshot(path: Path) -> sqlite3.Connection:
    # SQLite takes a journal with no lock on the file for a crash. But POSIX drops a live writer's
    # locks when any part of its process, such as a file dialog, opens and closes the file. So a
    # reader has no right to write, and rolls back only once it knows that there is no owner.
    with suppress(Unfinished):
        return _copy(path)
    try:
        release = take_ownership(path, "a command")
    except ProjectInUse:
        raise WorkbenchError(
            f"{path.name} is busy with a long edit. Try again when that has finished."
        ) from None
    try:
        _recover(path)
    finally:
        release()
    return _copy(path)


def _copy(path: Path) -> sqlite3.Connection:
    with closing(_connected(path, "ro")) as source:
        # Taking the read lock first gives up after a while, where `backup` would wait for ever.
        source.sql("BEGIN")
        source.sql("SELECT count(*) FROM sqlite_master")
        require_whole_pages(source)
        # A temporary file keeps memory low. Memory is for rescuing work from a full disk.
        for place in ("", ":memory:"):
            copy = connect(place)
            try:
                source.raw.backup(copy)
                return copy
            except sqlite3.Error as error:
                copy.close()
                failure = explained(error, path)
        raise failure
