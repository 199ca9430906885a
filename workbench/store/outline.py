"""The order of the corpus, held as arrays so that it costs little however long the corpus is."""

import numpy as np

from workbench.store import schema
from workbench.store.database import Database, Ids


class Outline:
    """Each array has an entry for every sentence, in the order of the corpus."""

    def __init__(self, database: Database) -> None:
        c = schema.sentence.c
        positions, *columns = database.integers([c.position, c.id, c.document_id, c.length])
        order = np.argsort(positions, kind="stable")
        self.positions: Ids = positions[order]
        self.ids, self.document_ids, self.lengths = (column[order] for column in columns)
        self._by_id = np.argsort(self.ids, kind="stable")
        self._sorted_ids = self.ids[self._by_id]
        for array in (self.positions, self.ids, self.document_ids, self.lengths):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.ids)

    def index(self, sentence_id: int) -> int | None:
        """Where a sentence stands, from 0. Users see this plus 1. `None` if it is gone."""
        at = int(self._sorted_ids.searchsorted(sentence_id))
        found = at < len(self) and self._sorted_ids[at] == sentence_id
        return int(self._by_id[at]) if found else None

    def length(self, sentence_id: int) -> int:
        """How many tokens a sentence has. 0 if it is gone."""
        at = self.index(sentence_id)
        return 0 if at is None else int(self.lengths[at])

    def spread(self, ids: Ids, values: Ids, rest: int) -> Ids:
        """The values that some sentences have, laid out over all, with `rest` for the others."""
        result = np.full(len(self), rest, np.int64)
        if len(self):
            at = self._sorted_ids.searchsorted(ids).clip(max=len(self) - 1)
            found = self._sorted_ids[at] == ids
            result[self._by_id[at[found]]] = values[found]
        return result
