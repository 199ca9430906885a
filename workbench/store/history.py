"""Edits, and the log that undoes and redoes them.

An edit writes rows through an `Edit`, which logs what stood in their place. Undo swaps the logged
rows with the present ones, last part first; redo swaps them back. So no kind of edit needs an undo
of its own. A column that is added at the end of a table is NULL in the rows logged before it; a
migration that changes an undoable table in any other way must rewrite the log's rows too.
"""

import time
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from sqlalchemy import Table, delete, select, update

from workbench.corpus.progress import Progress
from workbench.corpus.records import Place, Split
from workbench.store import schema
from workbench.store.database import Database, batches, to_json

Row = tuple[Any, ...]
"""All of a table's columns in order. The primary key comes first."""

_LONG_PARTS = 12
_OUTDATE_OWN = "UPDATE suggestion SET basis = 0 WHERE sentence_id = ? AND layer_id = ?"
_DROP_MATCHES = """DELETE FROM suggestion
WHERE model_id = 0 AND layer_id = (SELECT layer_id FROM phrase_list WHERE id = ?)"""
_OUTDATE_LATER = """UPDATE suggestion SET basis = 0
WHERE sentence_id = ? AND model_id IN (SELECT model_id FROM model_input WHERE layer_id = ?)"""
_DROP_BLIND = f"""DELETE FROM suggestion WHERE sentence_id IN
(SELECT sentence_id FROM mark WHERE sentence_id = ? AND split = '{Split.BLIND}')"""


@dataclass(frozen=True, slots=True)
class Change:
    """What an edit, an undo or a redo did."""

    title: str
    place: Place
    sentence_ids: frozenset[int]
    """The sentences whose tokens, gold or marks changed."""
    tables: frozenset[str]
    finished: Mapping[int, int] = field(default_factory=dict)
    """For a layer's id, how many more of its sentences are gold throughout."""
    layer_ids: frozenset[int] = frozenset()
    """The layers whose gold changed."""

    @property
    def of_gold(self) -> bool:
        return "gold" in self.tables

    @property
    def of_text(self) -> bool:
        """Whether sentences or documents came, went or were rewritten."""
        return not self.tables.isdisjoint(("sentence", "document"))

    @property
    def of_tagsets(self) -> bool:
        """Whether a layer, its settings, a tag or a list came, went or changed."""
        return not self.tables.isdisjoint(("layer", "layer_setting", "tag", "phrase_list"))


@dataclass(frozen=True, slots=True)
class LoggedEdit:
    """An edit in the log."""

    id: int
    title: str
    place: Place
    long: bool
    """Whether undoing it is long work, which a window should leave to a worker."""


@cache
def _statements(table: Table) -> tuple[str, str, str]:
    """SQL to read by first key, to write and to delete. Tuples bind faster than Core's dicts."""
    names = [f'"{column.name}"' for column in table.c]
    keys = names[: len(table.primary_key)]
    assignments = ", ".join(f"{name} = excluded.{name}" for name in names[len(keys) :])
    return (
        f'SELECT {", ".join(names)} FROM "{table.name}" WHERE {keys[0]} IN ',
        f'INSERT INTO "{table.name}" ({", ".join(names)}) VALUES ({",".join("?" * len(names))}) '
        f"ON CONFLICT ({', '.join(keys)}) DO UPDATE SET {assignments}",
        f'DELETE FROM "{table.name}" WHERE {" AND ".join(f"{key} = ?" for key in keys)}',
    )


def read_rows(database: Database, table: Table, ids: Sequence[int]) -> list[Row]:
    """The rows whose first column is one of at most a batch of `ids`."""
    query = f"{_statements(table)[0]}({','.join('?' * len(ids))})"
    return list(map(tuple, database.sql(query, tuple(ids))))


def write_rows(database: Database, table: Table, rows: Sequence[Row]) -> None:
    if rows:
        database.sql(_statements(table)[1], list(rows))


def outdate_later_suggestions(database: Database, keys: list[Row]) -> None:
    """For each sentence and layer, mark the suggestions of the models that read it as stale."""
    if keys and database.sql("SELECT 1 FROM model_input LIMIT 1"):
        database.sql(_OUTDATE_LATER, keys)


def drop_blind_suggestions(database: Database, keys: list[Row]) -> None:
    """Of the sentences with these ids, those in a blind check keep no suggestion on any layer."""
    if keys:
        database.sql(_DROP_BLIND, keys)


class _Swapper:
    """Puts rows in place, and keeps account of what that touched."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._tables: set[str] = set()
        self._sentence_ids: set[int] = set()
        self._layer_ids: set[int] = set()
        self._finished: Counter[int] = Counter()

    def swap(
        self, table: Table, rows: Sequence[Row], absent: Sequence[Row]
    ) -> tuple[list[Row], list[Row]]:
        """Write `rows` and delete the keys in `absent`. Returns the arguments that reverse it."""
        width = len(table.primary_key)
        ids = list({row[0] for row in (*rows, *absent)})
        present = {row[:width]: row for row in read_rows(self.database, table, ids)}
        rows = [row for row in rows if present.get(row[:width]) != row]
        absent = [key for key in absent if key in present]
        keys = [row[:width] for row in rows] + absent
        if absent:
            self.database.sql(_statements(table)[2], absent)
        write_rows(self.database, table, rows)
        replaced = [present[key] for key in keys if key in present]
        if keys:
            self._after(table, keys)
        if table is schema.gold:
            self._finished.update(layer_id for _, layer_id, _, _, done, *_ in rows if done)
            self._finished.subtract(layer_id for _, layer_id, _, _, done, *_ in replaced if done)
        return replaced, [key for key in keys if key not in present]

    def _after(self, table: Table, keys: list[Row]) -> None:
        self._tables.add(table.name)
        if table in (schema.layer, schema.layer_setting, schema.tag, schema.phrase_list):
            self.database.outdate("tagsets", now=True)
        elif table is not schema.document:
            self._sentence_ids.update(key[0] for key in keys)
            self.database.recent_edits.add([key[0] for key in keys])
        if table is schema.sentence:
            self.database.outdate("outline")
            self.database.sql("DELETE FROM suggestion WHERE sentence_id = ?", keys)
        elif table is schema.phrase_list:
            self.database.sql(_DROP_MATCHES, keys)
        elif table is schema.mark:
            drop_blind_suggestions(self.database, keys)
        elif table is schema.gold:
            self._layer_ids.update(key[1] for key in keys)
            self.database.sql(_OUTDATE_OWN, keys)
            outdate_later_suggestions(self.database, keys)

    def change(self, title: str, place: Place) -> Change:
        touched = frozenset(self._sentence_ids), frozenset(self._tables)
        return Change(title, place, *touched, dict(self._finished), frozenset(self._layer_ids))


def _pack(database: Database, table: Table, rows: list[Row], absent: list[Row]) -> bytes:
    part = {"columns": table.c.keys(), "rows": rows, "absent": absent}
    try:
        return zlib.compress(to_json(part).encode(), 1)
    except TypeError as error:
        raise database.damaged(f"its table {table.name} holds a value of the wrong kind") from error


def _unpack(database: Database, name: str, data: bytes) -> tuple[Table, list[Row], list[Row]]:
    try:
        table = schema.UNDOABLE[name]
        part = database.from_json(zlib.decompress(data))
        logged = len(part["columns"])
        if part["columns"] != table.c.keys()[:logged]:
            raise KeyError(name)
        added = (None,) * (len(table.c) - logged)
        return table, [(*row, *added) for row in part["rows"]], list(map(tuple, part["absent"]))
    except (KeyError, TypeError, zlib.error) as error:
        raise database.damaged("its undo history can't be read") from error


class Edit:
    """One transaction and one undo step. `title` and `place` can be set until it ends."""

    def __init__(self, database: Database, title: str, place: Place) -> None:
        self.title = title
        self.place = place
        self._database = database
        self._swapper = _Swapper(database)
        self._id: int | None = None
        self._parts = 0

    @property
    def change(self) -> Change:
        """Names no tables if the edit changed nothing. Such an edit is not an undo step."""
        return self._swapper.change(self.title, self.place)

    def put(self, table: Table, rows: Sequence[Row]) -> None:
        for batch in batches(rows):
            self._log(table, *self._swapper.swap(table, batch, ()))

    def drop(self, table: Table, keys: Sequence[Row]) -> None:
        for batch in batches(keys):
            self._log(table, *self._swapper.swap(table, (), batch))

    def _log(self, table: Table, rows: list[Row], absent: list[Row]) -> None:
        if not rows and not absent:
            return
        if self._id is None:
            self._database.sql("DELETE FROM edit WHERE undone = 1")
            self._id = self._database.sql("SELECT coalesce(max(id), 0) + 1 FROM edit")[0][0]
            write_rows(self._database, schema.edit, [(self._id, "", 0, False, None, 0, None)])
        part = (self._id, self._parts, table.name, _pack(self._database, table, rows, absent))
        write_rows(self._database, schema.edit_part, [part])
        self._parts += 1

    def finish(self) -> None:
        if self._id is not None:
            where = (self.place.sentence_id, self.place.token, self.place.layer_id)
            row = (self._id, self.title, time.time(), False, *where)
            write_rows(self._database, schema.edit, [row])


class History:
    """The log of edits, with undo and redo."""

    def __init__(self, database: Database) -> None:
        self._database = database

    @contextmanager
    def edit(self, title: str, place: Place | None = None, *, long: bool = False) -> Iterator[Edit]:
        with self._database.transaction(long=title if long else ""):
            edit = Edit(self._database, title, place or Place())
            yield edit
            edit.finish()

    def next_undo(self) -> LoggedEdit | None:
        return self._next("undone = 0 ORDER BY id DESC")

    def stamp(self) -> tuple[object, ...]:
        """A value that is equal at two moments only if no edit lies between them."""
        rows = self._database.sql(
            "SELECT id, created FROM edit WHERE undone = 0 ORDER BY id DESC LIMIT 1"
        )
        return tuple(rows[0]) if rows else ()

    def next_redo(self) -> LoggedEdit | None:
        return self._next("undone = 1 ORDER BY id")

    def undo(self, progress: Progress | None = None) -> Change | None:
        return self._undo_or_redo(progress or Progress(), undo=True)

    def redo(self, progress: Progress | None = None) -> Change | None:
        return self._undo_or_redo(progress or Progress(), undo=False)

    def forget(self) -> None:
        """Empty the log. The corpus stays as it is."""
        with self._database.transaction():
            self._database.run(delete(schema.edit))

    def _next(self, which: str) -> LoggedEdit | None:
        rows = self._database.sql(
            "SELECT id, title, sentence_id, token, layer_id, "
            "(SELECT coalesce(max(number), 0) + 1 FROM edit_part WHERE edit_id = edit.id) "
            f"FROM edit WHERE {which} LIMIT 1"
        )
        for id_, title, sentence_id, token, layer_id, parts in rows:
            return LoggedEdit(id_, title, Place(sentence_id, token, layer_id), parts > _LONG_PARTS)
        return None

    def _undo_or_redo(self, progress: Progress, *, undo: bool) -> Change | None:
        database, parts = self._database, schema.edit_part.c
        following = self.next_undo if undo else self.next_redo
        verb = "Undo" if undo else "Redo"
        seen = following()
        with database.transaction(long=f"{verb} {seen.title}" if seen and seen.long else ""):
            entry = following()
            if entry is None:
                return None
            mine = parts.edit_id == entry.id
            numbers = sorted(database.integers([parts.number], mine)[0].tolist(), reverse=undo)
            swapper = _Swapper(database)
            for done, number in enumerate(numbers):
                progress.stage(f"{verb} {entry.title}", done, len(numbers))
                query = select(parts.table_name, parts.data).where(mine, parts.number == number)
                table, rows, absent = _unpack(database, *database.run(query)[0])
                data = _pack(database, table, *swapper.swap(table, rows, absent))
                write_rows(database, schema.edit_part, [(entry.id, number, table.name, data)])
            database.run(
                update(schema.edit).where(schema.edit.c.id == entry.id).values(undone=undo)
            )
        return swapper.change(entry.title, entry.place)
