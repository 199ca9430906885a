"""Token vectors that were computed before, in one SQLite file for all of a user's projects.

An entry is one sentence's bytes under a key. When the file is at its limit, the entries that were
used longest ago make room. Every entry can be computed again, so no failure here stops any work:
a damaged entry reads as missing, a damaged file is started afresh, and what can't be written is
held in memory for a while.

The file is in WAL mode, in which reading never waits for a writer. Each call has a connection of
its own, so threads and processes share nothing else, and the file may be deleted at any time.
"""

import sqlite3
import threading
import time
import zlib
from collections import OrderedDict, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing

DEFAULT_LIMIT = 4_000_000_000
"""In bytes: about 2.5 million tokens with the encoder `base`."""

# When an entry was used is kept apart from its data, so that noting a use rewrites little.
_SCHEMA = """
PRAGMA page_size = 8192;
PRAGMA auto_vacuum = INCREMENTAL;
PRAGMA journal_mode = WAL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS entry (id INTEGER PRIMARY KEY, key BLOB UNIQUE, used REAL);
CREATE INDEX IF NOT EXISTS entry_used ON entry (used);
CREATE TABLE IF NOT EXISTS content (id INTEGER PRIMARY KEY, checksum INTEGER, data BLOB);
PRAGMA user_version = 1;
COMMIT;
"""
_KEYS_AT_ONCE = 500
_RECENT = 4  # entries that were read one by one, and are kept in memory
_HELD_BYTES = 64 * 1024**2
# What is to be kept counts as used this much later, and so outlasts a pass over a large corpus.
_KEEP_SECONDS = 30 * 24 * 3600
_PATIENT_SECONDS = 5.0
# Only opening and closing the file can hold a reader up, for about a millisecond.
_IMPATIENT_SECONDS = 0.02
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_FAILURES = (sqlite3.Error, OSError)


class VectorCache:
    """Any thread may use it. `limit_path` is a small file that holds the limit, if one was set."""

    def __init__(self, path: Path, limit_path: Path) -> None:
        self.path = path
        self._limit_path = limit_path
        self._lock = threading.Lock()
        self._held: OrderedDict[bytes, bytes] = OrderedDict()
        self._held_bytes = 0
        self._recent: deque[tuple[bytes, bytes]] = deque(maxlen=_RECENT)
        self._warned: set[str] = set()
        self._warnings: list[str] = []

    def read(self, keys: Sequence[bytes], *, patient: bool = False) -> dict[bytes, bytes]:
        """The entries that are here. Only a `patient` reader waits for a file that is locked."""
        with self._lock:
            found = {key: self._held[key] for key in keys if key in self._held}
        columns = "key, checksum, CAST(data AS BLOB) FROM entry JOIN content USING (id)"
        for key, checksum, data in self._select(columns, keys, patient):
            if isinstance(data, bytes) and checksum == _checksum(key, data):
                found[key] = data
            else:
                self._warn(f"Some vectors in {self.path} were damaged, and will be computed again.")
        return found

    def read_one(self, key: bytes) -> bytes | None:
        """The same for the sentence being tagged, which each key press reads several times."""
        with self._lock:
            data = dict(self._recent).get(key)
        if data is None and (data := self.read([key]).get(key)):
            with self._lock:
                self._recent.append((key, data))
        return data

    def present(self, keys: Sequence[bytes]) -> set[bytes]:
        """Which keys have an entry. It is far quicker than reading them."""
        with self._lock:
            held = self._held.keys() & keys
        return held | {row[0] for row in self._select("key FROM entry", keys, patient=True)}

    def write(self, entries: Mapping[bytes, bytes], *, keep: bool = False) -> None:
        """Add entries. Those to `keep` are the last to make room for others."""
        limit = self.limit()
        # A second try starts a new file, if the first found damage.
        for _ in range(2 if sum(map(len, entries.values())) <= limit else 0):
            try:
                with self._writing() as connection:
                    _make_room(connection, limit - sum(map(len, entries.values())))
                    _insert(connection, entries, _now(keep))
                return
            except _FAILURES as error:
                if not self._recover(error):
                    self._warn_unwritable(error)
                    break
        self._hold(entries)

    def touch(self, keys: Sequence[bytes], *, keep: bool = False) -> None:
        """Note that entries were used. It gives up at once if another is writing."""
        now = _now(keep)
        with suppress(*_FAILURES), self._connected(0) as connection:
            connection.execute("BEGIN IMMEDIATE")
            connection.executemany(
                "UPDATE entry SET used = ? WHERE key = ? AND used < ?",
                [(now, key, now - 60) for key in keys],
            )
            connection.execute("COMMIT")

    def size(self) -> int:
        """In bytes on the disk."""
        total = 0
        for path in self._files():
            with suppress(OSError):
                total += path.stat().st_size
        return total

    def limit(self) -> int:
        try:
            return max(0, int(self._limit_path.read_bytes()))
        except (OSError, ValueError):
            return DEFAULT_LIMIT

    def set_limit(self, limit: int) -> None:
        """For every process, from now on. The file shrinks at once if it is over."""
        if limit < 0:
            raise WorkbenchError("The limit of the cache can't be below 0.")
        with suppress(OSError):
            self._limit_path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._limit_path) as stream:
            stream.write(b"%d\n" % limit)
        if self.size() <= limit:
            return
        with suppress(*_FAILURES), self._connected(_PATIENT_SECONDS) as connection:
            connection.execute("BEGIN IMMEDIATE")
            _make_room(connection, limit)
            connection.execute("COMMIT")
            connection.executescript("PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE);")
        if self.size() > limit:
            self.clear()

    def clear(self) -> None:
        with self._lock:
            self._held.clear()
            self._recent.clear()
            self._held_bytes = 0
        deadline = time.monotonic() + _PATIENT_SECONDS
        while True:
            try:
                return self._delete_files()
            except OSError as error:
                # Windows can't delete a file while a connection has it open.
                if not isinstance(error, PermissionError) or time.monotonic() > deadline:
                    raise WorkbenchError(f"Can't delete {self.path}: {error.strerror}.") from None
                time.sleep(0.05)

    def take_warnings(self) -> list[str]:
        """What has gone wrong since this was last asked. Each message is given only once."""
        with self._lock:
            taken, self._warnings = self._warnings, []
        return taken

    def _select(
        self, columns: str, keys: Sequence[bytes], patient: bool
    ) -> Iterator[tuple[Any, ...]]:
        try:
            seconds = _PATIENT_SECONDS if patient else _IMPATIENT_SECONDS
            with self._connected(seconds) as connection:
                for start in range(0, len(keys) if _has_tables(connection) else 0, _KEYS_AT_ONCE):
                    some = keys[start : start + _KEYS_AT_ONCE]
                    marks = ",".join("?" * len(some))
                    yield from connection.execute(f"SELECT {columns} WHERE key IN ({marks})", some)
        except _FAILURES as error:
            if patient:
                self._recover(error)

    @contextmanager
    def _connected(self, seconds: float, create: bool = False) -> Iterator[sqlite3.Connection]:
        if not create and not self.path.exists():
            raise FileNotFoundError
        with closing(sqlite3.connect(self.path, seconds, isolation_level=None)) as connection:
            # Checksums find what a power cut leaves half written.
            connection.executescript("PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF;")
            yield connection

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self._connected(_PATIENT_SECONDS, create=True) as connection:
            if not _has_tables(connection):
                connection.executescript(_SCHEMA)
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")

    def _recover(self, error: Exception) -> bool:
        """Delete the file if the error means that it is damaged, and say whether it does."""
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code not in _DAMAGE and not isinstance(error, sqlite3.IntegrityError):
            return False
        self._warn(f"The cache of vectors, {self.path}, was damaged, and is being filled again.")
        with suppress(OSError):
            self._delete_files()
        return True

    def _warn_unwritable(self, error: Exception) -> None:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
            self._warn(
                f"Vectors can't be saved in {self.path.parent}: "
                f"{getattr(error, 'strerror', None) or error}. Nothing is lost, but sentences will "
                "be encoded again. Free some space there, or lower the limit of the cache."
            )

    def _warn(self, message: str) -> None:
        with self._lock:
            if message not in self._warned:
                self._warned.add(message)
                self._warnings.append(message)

    def _hold(self, entries: Mapping[bytes, bytes]) -> None:
        with self._lock:
            for key, data in entries.items():
                self._held_bytes += len(data) - len(self._held.pop(key, b""))
                self._held[key] = data
            while self._held_bytes > _HELD_BYTES:
                self._held_bytes -= len(self._held.popitem(last=False)[1])

    def _files(self) -> list[Path]:
        return [self.path.with_name(self.path.name + end) for end in ("", "-wal", "-shm")]

    def _delete_files(self) -> None:
        for path in self._files():
            with suppress(FileNotFoundError, NotADirectoryError):
                path.unlink()


def _now(keep: bool) -> float:
    return time.time() + (_KEEP_SECONDS if keep else 0)


def _checksum(key: bytes, data: bytes) -> int:
    return zlib.crc32(data, zlib.crc32(key))


def _has_tables(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA user_version").fetchone()[0])


def _insert(connection: sqlite3.Connection, entries: Mapping[bytes, bytes], used: float) -> None:
    for key, data in entries.items():
        connection.execute("INSERT OR IGNORE INTO entry (key, used) VALUES (?, ?)", (key, used))
        connection.execute(
            "INSERT OR REPLACE INTO content SELECT id, ?, ? FROM entry WHERE key = ?",
            (_checksum(key, data), data, key),
        )


def _make_room(connection: sqlite3.Connection, most_bytes: int) -> None:
    """Delete the entries that were used longest ago, until the pages in use are few enough."""

    def pragma(name: str) -> int:
        return int(connection.execute(f"PRAGMA {name}").fetchone()[0])

    while (pragma("page_count") - pragma("freelist_count")) * pragma("page_size") > most_bytes:
        oldest = connection.execute("SELECT id FROM entry ORDER BY used, id LIMIT 1").fetchone()
        if oldest is None:
            break
        connection.execute("DELETE FROM entry WHERE id = ?", oldest)
        connection.execute("DELETE FROM content WHERE id = ?", oldest)
