"""Which sentences have been handed out, and to whom."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from workbench.corpus.records import Layer
from workbench.store import schema
from workbench.store.database import Database, Ids, batches
from workbench.store.history import Edit, read_rows


@dataclass(frozen=True, slots=True)
class Assignment:
    """The sentences that were handed to one person in one file."""

    person: str
    file: str
    created: float
    sentences: int
    returned: int
    """How many of them have been finished by that person, and merged back."""
    done: int
    """How many of them are finished here, on the layer that was asked about."""


class Assignments:
    """Reads and writes who has which sentences."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self, layer: Layer | None) -> list[Assignment]:
        """The oldest first."""
        a, g = schema.assignment, schema.gold
        done = (g.c.sentence_id == a.c.sentence_id) & (g.c.layer_id == (layer.id if layer else -1))
        which = a.c.person, a.c.file, a.c.created
        counts = func.count(), func.count().filter(a.c.returned), func.count().filter(g.c.done)
        query = select(*which, *counts).select_from(a.outerjoin(g, done)).group_by(*which)
        rows = self._database.run(query.order_by(a.c.created, a.c.person))
        return [Assignment(*row) for row in rows]

    def out(self) -> Ids:
        """The sentences that somebody still has, in no set order."""
        c = schema.assignment.c
        return self._database.integers([c.sentence_id], ~c.returned)[0]

    def add(self, edit: Edit, ids: Sequence[int], person: str, file: str, created: float) -> None:
        edit.put(schema.assignment, [(id_, person, file, created, False) for id_ in ids])

    def mark_returned(self, edit: Edit, ids: Sequence[int], person: str) -> None:
        for batch in batches(ids):
            rows = read_rows(self._database, schema.assignment, batch)
            edit.put(schema.assignment, [(*row[:-1], True) for row in rows if row[1] == person])

    def remove(self, edit: Edit, assignment: Assignment) -> None:
        c = schema.assignment.c
        same = c.person == assignment.person, c.created == assignment.created
        keys = self._database.run(select(c.sentence_id, c.person).where(*same))
        edit.drop(schema.assignment, list(map(tuple, keys)))

    def follow_repair(self, edit: Edit, old: Sequence[int], new: Collection[int]) -> None:
        """Whoever had one of the old sentences has all that replace them."""
        rows = {row[1]: row[1:] for row in read_rows(self._database, schema.assignment, old)}
        edit.put(schema.assignment, [(id_, *row) for id_ in new for row in rows.values()])
