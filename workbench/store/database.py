"""The one connection to a project file, shared by all threads.

The file uses SQLite's rollback journal, not WAL: WAL fails on network drives, and leaves the latest
edits in a second file that a sync folder or a copy can miss. Threads take turns at the connection,
so long work reads and writes in small batches.
"""

import json
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Executable, StaticPool, create_engine, func, select
from sqlalchemy.exc import DBAPIError

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.store.fair_lock import FairLock
from workbench.store.recent_edits import RecentEdits

T = TypeVar("T")
Ids = NDArray[np.int64]
BATCH = 400
BUSY_SECONDS = 5.0

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class DamagedProject(WorkbenchError):
    """The file is a project, but can't be read. A backup is the remedy."""


class Unfinished(WorkbenchError):
    """The file holds part of an edit, and this connection may not roll it back."""


def batches(items: Sequence[T], size: int = BATCH) -> Iterator[Sequence[T]]:
    for start in range(0, len(items), size):
        yield items[start : start + size]


def connect(target: Path | str, mode: str = "rw") -> sqlite3.Connection:
    """Connect to a file that exists, or to one of SQLite's temporary databases."""
    if isinstance(target, Path):
        # The empty authority keeps the host of a Windows network path from being read as one.
        path = target.resolve().as_uri().removeprefix("file:").removeprefix("//")
        target = f"file://{'' if path.startswith('/') else '//'}{path}?mode={mode}"
    # With no isolation level, sqlite3 begins no transaction behind our back.
    return sqlite3.connect(
        target, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
    )


class Database:
    def __init__(self, path: Path, raw: sqlite3.Connection) -> None:
        self.path = path
        self.raw = raw
        self.lock = FairLock()
        """Held for each statement. Hold it around several reads that must agree."""
        self.closed = False
        self.recent_edits = RecentEdits()
        self._writer: int | None = None
        self._busy_with = ""
        self._cache: dict[str, dict[object, Any]] = {}
        self._outdated: set[str] = set()
        self._unsaved: set[str] = set()
        self._engine = create_engine("sqlite://", creator=lambda: raw, poolclass=StaticPool)
        try:
            with self._translated():
                self.connection = self._engine.connect()
                # This runs no SQL. It keeps Alembic from committing in the middle of an upgrade.
                self.connection.begin()
            for setting in (
                "trusted_schema = OFF",
                "cell_size_check = ON",
                "foreign_keys = ON",
                "synchronous = EXTRA",  # with FULL, a power cut can bring the last journal back
                "secure_delete = FAST",
                "cache_size = -8000",
            ):
                self.sql(f"PRAGMA {setting}")
        except BaseException:
            self._engine.dispose()
            raw.close()
            raise

    def close(self) -> None:
        with self.lock:
            if not self.closed:
                self.closed = True
                self._cache.clear()
                self.connection.close()
                self._engine.dispose()

    def run(
        self,
        statement: Executable,
        parameters: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    ) -> Sequence[Any]:
        """Execute a statement, and return its rows if it has any."""
        with self.lock, self._translated():
            result = self.connection.execute(statement, parameters)
            return result.all() if result.returns_rows else ()

    def sql(self, text: str, parameters: Any = None) -> Sequence[Any]:
        """The same for SQL as text. A list of tuples runs it once for each.

        It goes straight to SQLite, since SQLAlchemy would take longer than most statements do.
        """
        with self.lock:
            try:
                if isinstance(parameters, list) and parameters:
                    return self.raw.executemany(text, parameters).fetchall()
                return self.raw.execute(text, parameters or ()).fetchall()
            except Exception:
                with self._translated():  # Entering it for every statement would slow a key.
                    raise

    def integers(self, columns: Sequence[ColumnElement[Any]], *where: Any) -> list[Ids]:
        """Whole columns of integers, in no set order. Ten times faster than a row at a time."""
        (joined,) = self.run(select(*map(func.group_concat, columns)).where(*where))
        return list(map(self.numbers, joined))

    def numbers(self, joined: str | None) -> Ids:
        """Integers that `group_concat` has joined."""
        try:
            return np.fromstring(joined or "", np.int64, sep=",")
        except ValueError as error:
            raise self.damaged("a number is not a number") from error

    def next_id(self, table: str) -> int:
        """An id that this table has never used, even for a row that has since gone."""
        used = self.sql("SELECT seq FROM sqlite_sequence WHERE name = ?", (table,))
        return int(used[0][0]) + 1 if used else 1

    def from_json(self, text: str | bytes) -> Any:
        try:
            return json.loads(text)
        except (ValueError, TypeError, RecursionError) as error:
            raise self.damaged("a row can't be read") from error

    def strings(self, text: str) -> tuple[str, ...]:
        """A JSON array of one or more strings."""
        value = self.from_json(text)
        try:
            if value and isinstance(value, list):
                "".join(value)  # the quickest check that each is a string
                return tuple(value)
        except TypeError:
            pass
        raise self.damaged("a sentence can't be read")

    def cached(self, group: str, key: object, compute: Callable[[], T]) -> T:
        """A value that is kept until its group is outdated."""
        with self.lock:
            if key not in self._cache.get(group, ()):
                value = compute()
                self._cache.setdefault(group, {})[key] = value
            kept: T = self._cache[group][key]
            return kept

    def outdate_unless_saved(self, group: str) -> None:
        """Forget a group of cached values if the present transaction is rolled back."""
        with self.lock:
            self._unsaved.add(group)

    def outdate(self, group: str, *, now: bool = False) -> None:
        """Forget a group of cached values when the transaction ends, and also `now` if asked."""
        with self.lock:
            self._outdated.add(group)
            if now:
                self._cache.pop(group, None)

    @contextmanager
    def transaction(self, *, long: str = "", wait: bool = False) -> Iterator[None]:
        """All or nothing. One inside another joins it.

        A transaction normally keeps other threads out. A `long` one, which is named for the
        user, lets them read between its statements; their writes are refused, or wait if `wait`.
        """
        if self._writer == threading.get_ident():
            yield
            return
        self._become_writer(long, wait)
        if long:
            self.lock.release()
        try:
            self.sql("BEGIN IMMEDIATE")
            yield
            self.sql("COMMIT")
            self._unsaved.clear()
        finally:
            if long:
                self.lock.acquire()
            try:
                if not self.closed:
                    with suppress(sqlite3.Error):
                        self.raw.rollback()
                for group in self._outdated | self._unsaved:
                    self._cache.pop(group, None)
                self._outdated.clear()
                self._unsaved.clear()
            finally:
                self._writer = None
                self.lock.release()

    def wait_for_edit(self, progress: Progress) -> None:
        """Until no other thread is in a long edit, whose rows may yet be rolled back."""
        while True:
            with self.lock:
                if self._writer in (None, threading.get_ident()):
                    return
            progress.stage("Waiting for an edit to finish")
            time.sleep(0.02)

    def _become_writer(self, busy_with: str, wait: bool) -> None:
        while True:
            self.lock.acquire()
            if self._writer is None:
                self._writer, self._busy_with = threading.get_ident(), busy_with
                return
            self.lock.release()
            if not wait:
                raise WorkbenchError(
                    f"Nothing was changed, because this is still running: {self._busy_with}. "
                    "Try again when it has finished."
                )
            time.sleep(0.02)

    def damaged(self, detail: str) -> DamagedProject:
        return damaged(self.path, detail)

    @contextmanager
    def _translated(self) -> Iterator[None]:
        if self.closed:
            raise WorkbenchError(f"{self.path.name} has been closed.")
        try:
            yield
        except DBAPIError as error:
            raise explained(error.orig or error, self.path) from error
        except sqlite3.Error as error:
            raise explained(error, self.path) from error
        except UnicodeDecodeError as error:
            raise self.damaged("its list of tables can't be read") from error
        except UnicodeEncodeError as error:
            raise WorkbenchError(
                "The text holds a broken character (half of a surrogate pair), so it wasn't saved."
            ) from error


def damaged(path: Path, detail: str) -> DamagedProject:
    return DamagedProject(
        f"{path.name} is damaged ({detail}). It has been left as it is. "
        "Restore a backup from the File menu, or with `workbench restore`."
    )


def explained(error: BaseException, path: Path) -> WorkbenchError:
    """An error of SQLite's, in words that say what to do."""
    code = getattr(error, "sqlite_errorcode", 0)
    if code == sqlite3.SQLITE_READONLY_ROLLBACK:
        return Unfinished(
            f"{path.name} was cut off during an edit, and can't be mended while it is read-only. "
            f"Allow writing to it, or work on a copy of it and of {path.name}-journal."
        )
    match code & 0xFF:
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB | 0:
            return damaged(path, str(error)[:80])
        case sqlite3.SQLITE_FULL:
            cause = "the disk is full. Free some space and try again"
        case sqlite3.SQLITE_READONLY if code == sqlite3.SQLITE_READONLY_DBMOVED:
            cause = (
                "the file has been moved, deleted or replaced. Put it back, or open it again. "
                "If its folder is still there, closing keeps your work so far as a backup"
            )
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
            cause = "it is read-only. Allow writing to it and to its folder"
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            cause = "another program is busy with it. Try again when that has finished"
        case sqlite3.SQLITE_IOERR | sqlite3.SQLITE_CANTOPEN:
            cause = f"{error}. Check that the disk is connected, writable and not full"
        case _:
            cause = str(error)
    return WorkbenchError(f"Nothing was saved to {path.name}: {cause}.")
