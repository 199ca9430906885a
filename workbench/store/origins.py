"""The table of origins. Each distinct origin is one row, which gold refers to by its id.

A sentence's `gold.origins` is a JSON array of ids, one id if all its gold has the same, or NULL.
The id 0 is unknown. Rows are never removed, so that the undo history can always name them.
"""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select, update

from workbench.corpus.origins import UNKNOWN_ORIGIN, Method, Origin
from workbench.corpus.people import Person
from workbench.store import schema
from workbench.store.database import Database, to_json
from workbench.store.history import write_rows

_CACHE = "origins"


class OriginTable:
    """Gives origins their ids, and reads them back."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def by_id(self) -> dict[int, Origin]:
        """Don't change it: it is shared."""
        return self._tables()[0]

    def id_of(self, origin: Origin) -> int:
        """Call within a transaction."""
        by_id, ids = self._tables()
        if origin not in ids:
            self.name(origin.person)
            by_id, ids = self._tables()
        if origin not in ids:
            id_, person = max(by_id) + 1, origin.person
            how = origin.method.value, origin.percent, origin.corrected, origin.merged
            write_rows(self._database, schema.origin, [(id_, person.name, person.key, *how)])
            self._database.outdate_unless_saved(_CACHE)
            by_id[id_], ids[origin] = replace(origin, began=0), id_
        return ids[origin]

    def name(self, person: Person) -> None:
        """Put a person's name to the gold that they set before they gave one."""
        nameless = Person(key=person.key)
        if person.name and person.key and any(o.person == nameless for o in self.by_id().values()):
            c = schema.origin.c
            with self._database.transaction():
                theirs = update(schema.origin).where(c.person == "", c.person_key == person.key)
                self._database.run(theirs.values(person=person.name))
                self._database.outdate(_CACHE, now=True)

    def unpack(self, stored: str | None, length: int) -> list[int]:
        ids = self._database.from_json(stored) if stored else 0
        if isinstance(ids, int):
            return [ids] * length
        if not isinstance(ids, list) or len(ids) != length or set(map(type, ids)) != {int}:
            raise self._database.damaged("a sentence doesn't match the origins of its tags")
        return ids

    @staticmethod
    def pack(ids: Sequence[int], values: Sequence[str | None]) -> str | None:
        used = [0 if value is None else id_ for id_, value in zip(ids, values, strict=True)]
        distinct = {id_ for id_, value in zip(ids, values, strict=True) if value is not None}
        return to_json(used) if len(distinct) > 1 else str(max(used)) if any(used) else None

    def _tables(self) -> tuple[dict[int, Origin], dict[Origin, int]]:
        return self._database.cached(_CACHE, None, self._read)

    def _read(self) -> tuple[dict[int, Origin], dict[Origin, int]]:
        by_id, methods = {0: UNKNOWN_ORIGIN}, {method.value: method for method in Method}
        for id_, name, key, method, *rest in self._database.run(select(schema.origin)):
            by_id[id_] = Origin(methods.get(method, Method.UNKNOWN), Person(name, key), *rest)
        return by_id, {origin: id_ for id_, origin in by_id.items()}
