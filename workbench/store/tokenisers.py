"""A project's learned tokeniser, and which sentences were split by what."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from sqlalchemy import delete, insert, select

from workbench.corpus.text.words import UNSPACED_SCRIPTS, SplitBy
from workbench.store import schema
from workbench.store.database import Database, Ids
from workbench.store.text import Text

T = TypeVar("T")

_AUTOMATIC = schema.original.c.split_by.in_([by.value for by in SplitBy if by.is_automatic])


class Tokenisers:
    """A project has one tokeniser at most. Like a model, it is no part of any undo step."""

    def __init__(self, database: Database, text: Text) -> None:
        self._database = database
        self._text = text

    def exists(self) -> bool:
        return bool(self._database.run(select(schema.tokeniser.c.id)))

    def load(self, make: Callable[[bytes], T]) -> T | None:
        """What `make` gives for its file, which is kept until the tokeniser is replaced."""

        def read() -> T | None:
            for (data,) in self._database.run(select(schema.tokeniser.c.data)):
                return make(data if isinstance(data, bytes) else b"")
            return None

        return self._database.cached("tokeniser", make, read)

    def save(self, data: bytes | None) -> None:
        """`None` removes it."""
        with self._database.transaction(wait=True):
            self._database.run(delete(schema.tokeniser))
            if data is not None:
                self._database.run(insert(schema.tokeniser), {"data": data})
            self._database.outdate("tokeniser")

    def raw_sentences(self) -> Ids:
        """In order, those with no gold or repairs that may have been split automatically.

        Of a sentence of release 1.0, only its tokens can show that.
        """
        c, database = schema.original.c, self._database
        unknown = c.split_by.is_(None) & c.source_format.is_(None) & c.spaces.is_not(None)
        with database.lock:
            (raw,) = database.integers([c.sentence_id], _AUTOMATIC | unknown)
            (gold,) = database.integers([schema.gold.c.sentence_id])
            ids = self._text.outline().ids
        return ids[np.isin(ids, raw) & ~np.isin(ids, gold)]

    def not_automatic(self) -> Ids:
        """In order, the sentences whose tokens may have come from a file or a person."""
        c = schema.original.c
        with self._database.lock:
            ids = self._text.outline().ids
            return ids[~np.isin(ids, self._database.integers([c.sentence_id], _AUTOMATIC)[0])]

    def by_person(self) -> Ids:
        """The sentences of raw text that a person has mended or confirmed, in no set order."""
        c, mended = schema.original.c, (SplitBy.PERSON.value, SplitBy.REPAIR.value)
        return self._database.integers([c.sentence_id], c.split_by.in_(mended))[0]

    def unspaced_by_rule(self, ids: Sequence[int]) -> list[int]:
        """Of at most a batch, those that have a script without spaces, and may be the rules'."""
        sentence, original = schema.sentence.c, schema.original.c
        query = select(sentence.id).where(
            sentence.id.in_(ids),
            original.sentence_id == sentence.id,
            original.split_by.is_(None) | (original.split_by == SplitBy.RULES.value),
            sentence.tokens.op("GLOB")(f"*[{UNSPACED_SCRIPTS}]*"),
        )
        return [id_ for (id_,) in self._database.run(query)]
