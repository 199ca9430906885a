"""Replacing sentences by repaired ones, so that all that belongs to them follows."""

import dataclasses
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain, pairwise

from sqlalchemy import func, select

from workbench.corpus.identities import Identity, after_repair
from workbench.corpus.origins import UNKNOWN_ORIGIN, carried_over
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import SplitBy
from workbench.store import schema
from workbench.store.database import Database, batches
from workbench.store.history import Edit, read_rows
from workbench.store.tagsets import Tagsets
from workbench.store.team.assignments import Assignments
from workbench.store.team.conflicts import Conflicts
from workbench.store.team.identities import Identities
from workbench.store.text import ROOM, Text


class Repairs:
    """Rewrites, splits and joins sentences."""

    def __init__(
        self,
        database: Database,
        tagsets: Tagsets,
        text: Text,
        identities: Identities,
        conflicts: Conflicts,
        assignments: Assignments,
    ) -> None:
        self._database = database
        self._tagsets = tagsets
        self._text = text
        self._identities = identities
        self._conflicts = conflicts
        self._assignments = assignments

    def replace(
        self,
        edit: Edit,
        ids: Sequence[int],
        sentences: Sequence[Sentence],
        identities: Sequence[Identity] = (),
        *,
        split_by: SplitBy = SplitBy.REPAIR,
    ) -> list[int]:
        """Put sentences, with their gold on every layer, in the place of some that are adjacent.

        Returns their ids, which are the old ones as far as those go. Their gold keeps its origins
        unless it has its own, and all stay in the same set. The first has the notes and flags.
        Tokens that came from a file or were confirmed go on counting as such.
        """
        lacking = {name for one in sentences for name in one.tags if name not in one.origins}
        layers = [layer for layer in self._tagsets.layers() if layer.name in lacking]
        old = self._text.sentences(ids, layers, origins=True)
        tokens = {id_: sentence.tokens for id_, sentence in old.items()}
        were = {sentence.split_by for sentence in old.values()}
        if were == {SplitBy.FILE}:
            split_by = SplitBy.FILE
        elif were <= {SplitBy.FILE, SplitBy.PERSON}:
            split_by = SplitBy.PERSON
        sentences = [dataclasses.replace(one, split_by=split_by) for one in sentences]
        fresh = self._database.next_id("sentence")
        new_ids = [*ids[: len(sentences)], *range(fresh, fresh + len(sentences) - len(ids))]
        new = dict(zip(new_ids, _with_origins(list(old.values()), sentences), strict=True))
        document_id, positions = self._places(edit, ids, sentences)
        edit.drop(schema.gold, [row[:2] for row in read_rows(self._database, schema.gold, ids)])
        places = zip(new_ids, positions, strict=True)
        self._text.write(edit, {id_: (document_id, at, new[id_]) for id_, at in places})
        if list(tokens.values()) != (new_tokens := [sentence.tokens for sentence in sentences]):
            earlier = list(self._identities.of(tokens).values())
            made = identities or after_repair(earlier, new_tokens)
            self._identities.write(edit, dict(zip(new_ids, made, strict=True)))
            self._conflicts.follow_repair(edit, tokens, new)
        if len(ids) > 1 or len(new) > 1:
            self._assignments.follow_repair(edit, ids, new)
            self._move_marks(edit, ids, new_ids)
            gone = ids[len(new) :]
            self._text.delete(edit, gone)
            edit.drop(schema.identity, [(id_,) for id_ in gone])  # joined is not deleted
        return new_ids

    def split_again(self, edit: Edit, sentences: Mapping[int, Sentence]) -> None:
        """Give new tokens to at most a batch of sentences that have no gold, by id."""
        ids = list(sentences)
        old = self._text.tokens(ids)
        places = {
            row[0]: (row[1], row[2]) for row in read_rows(self._database, schema.sentence, ids)
        }
        self._text.write(edit, {id_: (*places[id_], sentences[id_]) for id_ in ids})
        changed = {id_: old[id_] for id_ in ids if old[id_] != sentences[id_].tokens}
        earlier = self._identities.of(changed)
        made = {id_: after_repair([earlier[id_]], [sentences[id_].tokens])[0] for id_ in changed}
        self._identities.write(edit, made)
        for table in (schema.conflict, schema.dismissal):  # They are about tokens that are gone.
            rows = read_rows(self._database, table, list(changed))
            edit.drop(table, [row[: len(table.primary_key)] for row in rows])

    def _places(
        self, edit: Edit, ids: Sequence[int], sentences: Sequence[Sentence]
    ) -> tuple[int, list[int]]:
        """The document and the positions. The outline is of no use: it lags within an edit."""
        rows = sorted(read_rows(self._database, schema.sentence, ids), key=lambda row: row[2])
        document_id, start, last = rows[0][1], rows[0][2], rows[-1][2]
        if len(sentences) <= len(rows):
            return document_id, [row[2] for row in rows[: len(sentences)]]
        c = schema.sentence.c
        ((following,),) = self._database.run(select(func.min(c.position)).where(c.position > last))
        room = (last + ROOM if following is None else following) - start
        if room < len(sentences):
            room += ROOM
            for later in batches(self._database.integers([c.id], c.position > last)[0].tolist()):
                moved = read_rows(self._database, schema.sentence, later)
                edit.put(schema.sentence, [(*row[:2], row[2] + ROOM, *row[3:]) for row in moved])
        # The gap is shared by length, so a long sentence can be cut again and again.
        *before, total = accumulate((len(sentence.tokens) for sentence in sentences), initial=0)
        spare = room - len(sentences)
        return document_id, [start + n + spare * at // total for n, at in enumerate(before)]

    def _move_marks(self, edit: Edit, old: Sequence[int], new: Sequence[int]) -> None:
        rows = sorted(read_rows(self._database, schema.mark, old), key=lambda r: old.index(r[0]))
        split = next((row[1] for row in rows if row[1]), None)
        flagged, note = any(row[2] for row in rows), "\n".join(row[3] for row in rows if row[3])
        self._text.mark(edit, new[:1], split=split, flagged=flagged, note=note)
        self._text.mark(edit, new[1:], split=split, flagged=False, note="")


def _with_origins(old: Sequence[Sentence], new: Sequence[Sentence]) -> list[Sentence]:
    before, after = ([token for one in side for token in one.tokens] for side in (old, new))
    kept = {}
    for name in {name for one in old for name in one.origins}:
        each = (one.origins.get(name, (UNKNOWN_ORIGIN,) * len(one.tokens)) for one in old)
        kept[name] = carried_over(before, tuple(chain.from_iterable(each)), after)
    bounds = pairwise(accumulate((len(one.tokens) for one in new), initial=0))
    return [
        dataclasses.replace(one, origins={**{k: kept[k][start:end] for k in kept}, **one.origins})
        for one, (start, end) in zip(new, bounds, strict=True)
    ]
