"""A layer's lists of phrases (gazetteers)."""

from dataclasses import dataclass

from sqlalchemy import func, select

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_LAYER_LISTS
from workbench.corpus.records import Layer
from workbench.corpus.text.phrases import PhraseList, Phrases
from workbench.corpus.wording import quoted
from workbench.store import schema
from workbench.store.database import Database, to_json
from workbench.store.history import Edit, read_rows, write_rows
from workbench.store.tagsets import Tagsets


@dataclass(frozen=True, slots=True)
class StoredList:
    """A list's row in the project, without its phrases."""

    id: int
    name: str
    tags: tuple[str | None, ...]
    """Today's name for the tag of each group; `None` for one that has been deleted."""
    entries: int
    checksum: int


class Lists:
    """A list's phrases never change, and stay when it is removed, so undo moves only one row."""

    def __init__(self, database: Database, tagsets: Tagsets) -> None:
        self._database = database
        self._tagsets = tagsets
        self._loaded: dict[tuple[int, int], Phrases] = {}

    def on(self, layer: Layer) -> tuple[StoredList, ...]:
        """In the order in which they were added."""
        return self._database.cached("tagsets", ("lists", layer.id), lambda: self._read(layer))

    def load(self, stored: StoredList) -> PhraseList:
        """Long work the first time, if the list is long."""
        key, c = (stored.id, stored.checksum), schema.phrase_list_data.c
        if key not in self._loaded:
            rows = self._database.run(select(c.data).where(c.phrase_list_id == stored.id))
            try:
                phrases = Phrases.unpack(rows[0][0] if rows else b"")
            except ValueError:
                phrases = None
            if phrases is None or phrases.groups != len(stored.tags):
                raise WorkbenchError(
                    f"The list {quoted(stored.name)} is damaged. Remove it, and add it again."
                )
            self._loaded[key] = phrases
        return PhraseList(stored.name, stored.tags, self._loaded[key])

    def load_all(self, layer: Layer) -> tuple[PhraseList, ...]:
        return tuple(map(self.load, self.on(layer)))

    def are_loaded(self, layer: Layer) -> bool:
        return all((one.id, one.checksum) in self._loaded for one in self.on(layer))

    def add(self, edit: Edit, layer: Layer, new: PhraseList) -> None:
        """Its tags must be in the tagset."""
        self._tagsets.require(layer)
        if len(self.on(layer)) >= MAX_LAYER_LISTS:
            raise WorkbenchError(
                f"A layer can have at most {MAX_LAYER_LISTS} lists. Remove one, or join several "
                "in one table of phrase and tag."
            )
        table, phrases = schema.phrase_list, new.phrases
        id_ = (self._database.run(select(func.max(table.c.id)))[0][0] or 0) + 1
        tag_ids = to_json([tag and self._tagsets.tag_id(layer, tag) for tag in new.tags])
        row = (id_, layer.id, new.name, tag_ids, len(phrases), phrases.checksum)
        write_rows(self._database, table, [(*row, True)])
        write_rows(self._database, schema.phrase_list_data, [(id_, phrases.packed)])
        edit.put(table, [(*row, False)])
        self._loaded[id_, phrases.checksum] = phrases

    def remove(self, edit: Edit, stored: StoredList) -> None:
        rows = read_rows(self._database, schema.phrase_list, [stored.id])
        edit.put(schema.phrase_list, [(*row[:-1], True) for row in rows])

    def _read(self, layer: Layer) -> tuple[StoredList, ...]:
        c, names, found = schema.phrase_list.c, self._tagsets.codes(layer).names, []
        query = select(schema.phrase_list).where(c.layer_id == layer.id, ~c.removed).order_by(c.id)
        for row in self._database.run(query):
            try:
                tags = tuple(map(names.get, self._database.from_json(row.tag_ids)))
            except TypeError as error:
                raise self._database.damaged("a list's tags can't be read") from error
            found.append(StoredList(row.id, row.name, tags, row.entries, row.checksum))
        return tuple(found)
