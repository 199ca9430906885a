"""Sentences' identities. A sentence has a row only once it is repaired, merged in or deleted."""

from collections.abc import Mapping

from sqlalchemy import select

from workbench.corpus.identities import Identity, first_identity
from workbench.corpus.sentences import Tokens
from workbench.store import schema
from workbench.store.database import Database, batches
from workbench.store.history import Edit, read_rows


class Identities:
    """Reads and writes the identities by which other copies of a project know its sentences."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, tokens: Mapping[int, Tokens]) -> dict[int, Identity]:
        """For these sentences, by id."""
        stored = {
            id_: self._identity(key, earlier)
            for ids in batches(list(tokens))
            for id_, key, earlier in read_rows(self._database, schema.identity, ids)
        }
        return {id_: stored.get(id_) or first_identity(id_, tokens[id_]) for id_ in tokens}

    def deleted(self) -> list[Identity]:
        """Those of the sentences that the user has deleted."""
        c = schema.identity.c
        query = select(c.key, c.earlier).where(c.sentence_id.not_in(select(schema.sentence.c.id)))
        return [self._identity(*row) for row in self._database.run(query)]

    def write(self, edit: Edit, identities: Mapping[int, Identity]) -> None:
        rows = [(id_, one.key, " ".join(one.earlier)) for id_, one in identities.items()]
        edit.put(schema.identity, rows)

    def _identity(self, key: object, earlier: object) -> Identity:
        if not isinstance(key, str) or not isinstance(earlier, str):
            raise self._database.damaged("a sentence's identity can't be read")
        return Identity(key, tuple(earlier.split()))
