"""An open project."""

import sqlite3
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, Self

from sqlalchemy import select

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Place
from workbench.store import schema
from workbench.store.backups import make_backup
from workbench.store.database import Database, to_json
from workbench.store.gold import Gold
from workbench.store.history import Edit, History, write_rows
from workbench.store.layer_settings import LayerSettings
from workbench.store.lists import Lists
from workbench.store.models import Models
from workbench.store.repairs import Repairs
from workbench.store.suggestions import Suggestions
from workbench.store.tagsets import Tagsets
from workbench.store.team.assignments import Assignments
from workbench.store.team.conflicts import Conflicts
from workbench.store.team.identities import Identities
from workbench.store.text import Text
from workbench.store.tokenisers import Tokenisers
from workbench.store.views import Views


class Project:
    """An open project, with a reader and writer for each part. Any thread may use it.

    `store.opening` makes one.
    """

    def __init__(self, database: Database, release: Callable[[], None] | None = None) -> None:
        self.database = database
        self._release = release
        self._file = _identity(database.path)
        self.notes: list[str] = []
        """What the user should be told about its opening."""
        self.history = History(database)
        self.tagsets = Tagsets(database)
        self.layer_settings = LayerSettings(database)
        self.lists = Lists(database, self.tagsets)
        self.gold = Gold(database, self.tagsets)
        self.identities = Identities(database)
        self.conflicts = Conflicts(database, self.tagsets)
        self.assignments = Assignments(database)
        self.text = Text(database, self.tagsets, self.gold)
        self.repairs = Repairs(
            database, self.tagsets, self.text, self.identities, self.conflicts, self.assignments
        )
        self.tokenisers = Tokenisers(database, self.text)
        self.views = Views(database, self.tagsets, self.text)
        self.models = Models(database)
        self.suggestions = Suggestions(
            database, self.tagsets, self.text, self.gold, self.views, self.models
        )

    @property
    def path(self) -> Path:
        return self.database.path

    @property
    def closed(self) -> bool:
        return self.database.closed

    def edit(
        self, title: str, place: Place | None = None, *, long: bool = False
    ) -> AbstractContextManager[Edit]:
        """One transaction and one undo step. Other threads can read during a `long` one."""
        return self.history.edit(title, place, long=long)

    def remember(self, key: str, value: object) -> None:
        """Keep a JSON value, such as where the user left off. It is not an edit."""
        with self.database.transaction():
            write_rows(self.database, schema.memory, [(key, to_json(value))])

    def recall(self, key: str, default: Any = None) -> Any:
        c = schema.memory.c
        rows = self.database.run(select(c.value).where(c.key == key))
        return self.database.from_json(rows[0][0]) if rows else default

    def close(self) -> None:
        if self._release is not None and _identity(self.path) != self._file:
            self._rescue()
        self.database.close()
        if self._release is not None:
            self._release()
            self._release = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _rescue(self) -> None:
        """Once the file is deleted or replaced, only this connection still has the latest tags."""
        with suppress(WorkbenchError, sqlite3.Error, MemoryError), self.database.lock:
            make_backup(self.path, "displaced", self.database.raw.serialize())


def _identity(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None
