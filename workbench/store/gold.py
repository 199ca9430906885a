"""Gold tags: those that a person set, accepted or imported."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.types import NullType

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_VALUE_CHARACTERS
from workbench.corpus.origins import UNKNOWN_ORIGIN, Origin, Origins
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place, Tag
from workbench.corpus.sentences import Tags
from workbench.corpus.wording import quoted
from workbench.store import schema
from workbench.store.codes import Codes
from workbench.store.database import Database, Ids, batches, to_json
from workbench.store.history import Edit
from workbench.store.origins import OriginTable
from workbench.store.tagsets import Tagsets


class _StoredGold(NamedTuple):
    values: Tags
    origin_ids: list[int]
    began: int | None


class Gold:
    """Reads and writes a project's gold."""

    def __init__(self, database: Database, tagsets: Tagsets) -> None:
        self._database = database
        self._tagsets = tagsets
        self.origin_table = OriginTable(database)

    def read(self, layer: Layer, ids: Sequence[int]) -> dict[int, Tags]:
        """For at most a batch of sentences. Those with no gold are left out."""
        with self._database.lock:
            codes = self._tagsets.codes(layer)
            rows = self._rows("sentence_id, codes", layer, ids)
        return {id_: self._decoded(codes, text) for id_, text in rows}

    def _decoded(self, codes: Codes, text: str) -> Tags:
        try:
            return codes.decode(self._database.from_json(text))
        except TypeError as error:
            raise self._database.damaged("a sentence's tags can't be read") from error

    def origins(self, layer: Layer, ids: Sequence[int]) -> dict[int, Origins]:
        """Where that gold came from, likewise."""
        with self._database.lock:
            stored, by_id = self._stored(layer, ids), self.origin_table.by_id()
        found = {}
        for id_, (_, origin_ids, began) in stored.items():
            each = {n: by_id.get(n, UNKNOWN_ORIGIN) for n in set(origin_ids)}
            if began:
                each = {n: replace(origin, began=began) for n, origin in each.items()}
            found[id_] = tuple(map(each.__getitem__, origin_ids))
        return found

    def _rows(self, columns: str, layer: Layer, ids: Sequence[int]) -> Sequence[Any]:
        # `+ 0` keeps SQLite from scanning the whole layer by its index.
        where = f"sentence_id IN ({','.join('?' * len(ids))}) AND layer_id + 0 = ?"
        query = f"SELECT {columns} FROM gold WHERE {where}"
        return self._database.sql(query, (*ids, layer.id))

    def _stored(self, layer: Layer, ids: Sequence[int]) -> dict[int, _StoredGold]:
        found = {}
        with self._database.lock:
            codes = self._tagsets.codes(layer)
            rows = self._rows("sentence_id, codes, origins, began", layer, ids)
            for id_, text, origins, began in rows:
                values = self._decoded(codes, text)
                origin_ids = self.origin_table.unpack(origins, len(values))
                found[id_] = _StoredGold(values, origin_ids, began)
        return found

    def scan(self, layer: Layer, progress: Progress, title: str) -> Iterator[dict[int, Tags]]:
        """All of a layer's gold, a batch at a time."""
        return (self.read(layer, ids) for ids in self._batches(layer, progress, title))

    def _batches(self, layer: Layer, progress: Progress, title: str) -> Iterator[Sequence[int]]:
        c = schema.gold.c
        ids = sorted(self._database.integers([c.sentence_id], c.layer_id == layer.id)[0].tolist())
        done = 0
        for batch in batches(ids):
            progress.stage(title, done, len(ids))
            yield batch
            done += len(batch)

    def write(
        self,
        edit: Edit,
        layer: Layer,
        gold: Mapping[int, Tags],
        origin: Origin | Mapping[int, Origin | Origins] | None = None,
    ) -> None:
        """Replace these sentences' gold. Tags that are new join the tagset.

        The values that change get `origin`, which can be given token by token. With none, each
        keeps the origin of the value that it replaces, as befits a new name for the same thing.
        """
        self._tagsets.require(layer)
        values = dict.fromkeys(chain.from_iterable(gold.values()))
        for value in values:
            if value and len(value) > MAX_VALUE_CHARACTERS and not layer.kind.values_are_tags:
                raise WorkbenchError(
                    f"The value {quoted(value)} on {quoted(layer.name)} has more than "
                    f"{MAX_VALUE_CHARACTERS:,} characters."
                )
        new = self._tagsets.codes(layer).missing(values)
        self._tagsets.add_tags(edit, layer, [Tag(name) for name in new])
        codes = self._tagsets.codes(layer)
        rows, emptied = [], []
        for ids in batches(list(gold)):
            stored = self._stored(layer, ids)
            for id_ in ids:
                tags = gold[id_]
                if not (known := len(tags) - tags.count(None)):
                    emptied.append((id_, layer.id))
                    continue
                given = origin if origin is None or isinstance(origin, Origin) else origin.get(id_)
                origins = self._origin_columns(layer, stored.get(id_), tags, given)
                encoded = to_json(codes.encode(tags))
                rows.append((id_, layer.id, encoded, known, known == len(tags), *origins))
        edit.put(schema.gold, rows)
        edit.drop(schema.gold, emptied)

    def _origin_columns(
        self, layer: Layer, old: _StoredGold | None, tags: Tags, given: Origin | Origins | None
    ) -> tuple[str | None, int | None]:
        table = self.origin_table
        if old is None or len(old.values) != len(tags):
            if isinstance(given, Origin):  # An import's case, and the quickest.
                return table.pack([table.id_of(given)], [""]), given.began or None
            old = _StoredGold((None,) * len(tags), [0] * len(tags), None)
        ids, began = old.origin_ids, old.began
        if given is not None:
            last, id_ = None, 0
            for at, (was, now) in enumerate(zip(old.values, tags, strict=True)):
                if now is not None and not layer.kind.same(was, now):
                    origin = given if isinstance(given, Origin) else given[at]
                    if origin is not last:  # Looking one up is slow, and neighbours share theirs.
                        last, id_ = origin, table.id_of(origin)
                    ids[at], began = id_, began or origin.began or None
        return table.pack(ids, tags), began

    def relabel(
        self, edit: Edit, layer: Layer, labels: Mapping[str, str | None], progress: Progress
    ) -> None:
        """Give these labels new names throughout a layer's gold, or by `None` remove them."""
        renaming = layer.kind.renaming(labels)
        for gold in self.scan(layer, progress, edit.title):
            new = {id_: layer.kind.relabelled(values, renaming) for id_, values in gold.items()}
            self.write(edit, layer, {id_: new[id_] for id_ in new if new[id_] != gold[id_]})

    def began(self, layer: Layer) -> tuple[Ids, Ids]:
        """The ascending ids of the sentences with gold, and for each its `Origin.began`."""
        c = schema.gold.c
        columns = [c.sentence_id, func.coalesce(c.began, 0)]
        ids, times = self._database.integers(columns, c.layer_id == layer.id)
        return np.sort(ids), times[np.argsort(ids)]

    def done(self, layer: Layer) -> int:
        """How many sentences are gold throughout."""
        c = schema.gold.c
        query = select(func.count()).where(c.layer_id == layer.id, c.done == 1)
        return int(self._database.run(query)[0][0])

    def tokens(self, layer: Layer) -> int:
        """How many tokens are gold."""
        c = schema.gold.c
        query = select(func.sum(c.known)).where(c.layer_id == layer.id)
        return int(self._database.run(query)[0][0] or 0)

    def counts(self, layer: Layer, progress: Progress | None = None) -> Counter[str]:
        """Gold tokens by tag, feature or text. On a span layer, spans by type."""
        kind, counts = layer.kind, Counter[str]()
        for value, count in self._value_counts(layer, progress or Progress()).items():
            for name in kind.counted(value) if value else ():
                counts[name] += count
        return counts

    def _value_counts(self, layer: Layer, progress: Progress) -> Counter[str | None]:
        counts = Counter[str | None]()
        for ids in self._batches(layer, progress, "Counting tags"):
            if not (layer.kind.values_are_tags and layer.kind.per_token):
                counts.update(chain.from_iterable(self.read(layer, ids).values()))
                continue
            with self._database.lock:
                decode = self._tagsets.codes(layer).decode
                ((joined,),) = self._rows("group_concat(trim(codes, '[]'))", layer, ids)
            each, times = np.unique(self._database.numbers(joined), return_counts=True)
            for value, count in zip(decode(each.tolist()), times.tolist(), strict=True):
                counts[value] += count
        return counts

    def dismiss(self, edit: Edit, layer: Layer, place: Place, word: str, tag: str) -> None:
        """Remember that a person looked at this gold tag and stands by it."""
        (code,) = self._tagsets.codes(layer).encode([tag])
        stored = (0, code) if isinstance(code, str) else (code, None)
        edit.put(schema.dismissal, [(place.sentence_id, layer.id, place.token, word, *stored)])

    def dismissals(self, layer: Layer) -> set[tuple[int, int, str, str | None]]:
        """Each as sentence id, token, word and tag. One holds for as long as all four match."""
        c, codes = schema.dismissal.c, self._tagsets.codes(layer)
        code = func.coalesce(c.value, c.code, type_=NullType())
        query = select(c.sentence_id, c.token, c.word, code).where(c.layer_id == layer.id)
        rows = self._database.run(query)
        return {(id_, token, word, codes.decode([code])[0]) for id_, token, word, code in rows}
