"""Creating, opening and restoring project files. A file that is refused is left as it was."""

import os
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.store import schema
from workbench.store.backups import copy_whole, make_backup
from workbench.store.database import Database, connect, explained
from workbench.store.ownership import take_ownership
from workbench.store.project import Project
from workbench.store.upgrade import upgrade

EXTENSION = ".workbench"


def is_project(path: Path) -> bool:
    """Whether the file starts as a project does, whatever its name."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            header = stream.read(72)
    except OSError as error:
        raise WorkbenchError(f"Can't read {path}: {error.strerror or error}.") from error
    ours = schema.APPLICATION_ID.to_bytes(4, "big")
    return header.startswith(b"SQLite format 3\0") and header[68:] == ours


def create_project(path: Path, who: str = "a command") -> Project:
    """The file appears whole or not at all."""
    if not path.parent.is_dir():
        raise WorkbenchError(f"Can't create {path.name}: there is no folder {path.parent}.")
    with ExitStack() as undo:
        release = take_ownership(path, who)
        undo.callback(release)
        if path.exists():
            raise WorkbenchError(f"{path} already exists. Choose another name.")
        with closing(Database(path, connect(":memory:"))) as blank:
            upgrade(blank)
            with replacing(path) as stream:
                stream.write(blank.raw.serialize())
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
        if _is_old(database):
            make_backup(path, "before-upgrade")
            upgrade(database)
        _check_tables(database)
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
        if _is_old(database):
            upgrade(database)
        _check_tables(database)
        database.sql("PRAGMA query_only = ON")
        undo.pop_all()
    return Project(database)


def restore_backup(path: Path, backup: Path, who: str = "a command") -> None:
    """Put a backup in the place of a closed project, which itself becomes a backup."""
    read_project(backup).close()
    release = take_ownership(path, who)
    try:
        if path.exists():
            with suppress(WorkbenchError), closing(_connected(path)) as database:
                database.sql("PRAGMA schema_version")  # rolls back what a crash left half done
            make_backup(path, "before-restore")
        # A journal that outlived its file would be played into the restored one.
        with suppress(FileNotFoundError):
            Path(f"{path.resolve()}-journal").unlink()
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


def _connected(path: Path) -> Database:
    try:
        return Database(path, connect(path))
    except sqlite3.Error as error:
        raise explained(error, path) from error


def _snapshot(path: Path) -> sqlite3.Connection:
    with closing(_connected(path)) as source:
        # Taking the read lock first gives up after a while, where `backup` would wait for ever.
        source.sql("BEGIN")
        source.sql("SELECT count(*) FROM sqlite_master")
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


def _is_old(database: Database) -> bool:
    """Whether the file needs migrating. Refuses one that is damaged or from a later version."""
    objects = database.sql("SELECT type, name, sql FROM sqlite_master")
    if ("table", "alembic_version") not in {(kind, name) for kind, name, _ in objects}:
        raise database.damaged("it names no format version")
    versions = [str(row[0]) for row in database.sql("SELECT version_num FROM alembic_version")]
    if len(versions) != 1:
        raise database.damaged("it names no format version")
    version = versions[0]
    if version not in map(str, range(1, int(schema.FORMAT_VERSION) + 1)):
        raise WorkbenchError(
            f"{database.path.name} was saved by a newer version of Tagging Workbench "
            f"(format {version[:20]}; this one reads up to {schema.FORMAT_VERSION}). "
            "Update Tagging Workbench to open it."
        )
    # Triggers, views and virtual tables are programs, and no project of ours has any.
    for kind, name, sql in objects:
        if kind not in ("table", "index") or (sql or "").upper().startswith("CREATE VIRTUAL"):
            raise database.damaged(f"it holds the foreign {kind} {name[:40]!r}")
    ((verdict,),) = database.sql("PRAGMA quick_check(1)")
    if verdict != "ok":
        raise database.damaged(verdict.splitlines()[-1][:80])
    return version != schema.FORMAT_VERSION


def _check_tables(database: Database) -> None:
    for name, table in schema.metadata.tables.items():
        columns = {row[1] for row in database.sql(f'PRAGMA table_info("{name}")')}
        if columns != set(table.c.keys()):
            raise database.damaged(f"its table {name} is missing or altered")
