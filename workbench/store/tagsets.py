"""Layers and their tagsets."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Table, func, select

from workbench.corpus.colour_slots import slots_for
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import KINDS, LayerKind
from workbench.corpus.limits import MAX_LAYER_TAGS, MAX_LAYERS
from workbench.corpus.records import Layer, Tag
from workbench.corpus.wording import quoted
from workbench.store import schema
from workbench.store.codes import Codes
from workbench.store.database import Database, batches
from workbench.store.history import Edit, Row, read_rows, write_rows


class Tagsets:
    def __init__(self, database: Database) -> None:
        self._database = database

    def layers(self) -> tuple[Layer, ...]:
        """In order of creation. The first is the main one."""
        return self._database.cached("tagsets", "layers", self._read_layers)

    def layer(self, name: str | None = None) -> Layer:
        """The layer of that name, or the main one."""
        layers = self.layers()
        for layer in layers:
            if name is None or layer.name == name:
                return layer
        project = self._database.path.name
        if not layers:
            raise WorkbenchError(f"{project} has no layers. Import tagged text, or add a layer.")
        names = ", ".join(layer.name for layer in layers)
        raise WorkbenchError(f"{project} has no layer {quoted(name or '')}. It has: {names}.")

    def tags(self, layer: Layer) -> tuple[Tag, ...]:
        return self.codes(layer).tags

    def codes(self, layer: Layer) -> Codes:
        return self._database.cached("tagsets", layer.id, lambda: self._read_codes(layer))

    def require(self, layer: Layer) -> None:
        if all(layer.id != present.id for present in self.layers()):
            raise WorkbenchError(f"The layer {quoted(layer.name)} has been removed.")

    def add_layer(self, edit: Edit, name: str, kind: LayerKind) -> Layer:
        if len(self.layers()) >= MAX_LAYERS:
            raise WorkbenchError(f"A project can have at most {MAX_LAYERS} layers.")
        id_ = self._highest(schema.layer.c.id) + 1
        self._add(edit, schema.layer, [(id_, name, kind.name, False)])
        return Layer(id_, name, kind)

    def change_layer(self, edit: Edit, layer: Layer, **values: object) -> None:
        """Set `name` or `removed`. A removed layer keeps its gold and models for undo."""
        self.require(layer)
        self._change(edit, schema.layer, {layer.id: values})

    def add_tags(self, edit: Edit, layer: Layer, tags: Sequence[Tag]) -> None:
        if not tags:
            return
        self.require(layer)
        if len(self.tags(layer)) + len(tags) > MAX_LAYER_TAGS:
            raise WorkbenchError(
                f"The layer {quoted(layer.name)} would have more than {MAX_LAYER_TAGS:,} tags. "
                "If they come from a file, the wrong column may be chosen."
            )
        layer.kind.check_tagset([tag.name for tag in (*self.tags(layer), *tags)])
        c = schema.tag.c
        first_id = self._highest(c.id) + 1
        slots = slots_for([tag.name for tag in tags], self.tags(layer))
        rows = [
            (id_, layer.id, t.name, t.description, t.colour, t.hotkey, slots[n], id_, False, None)
            for n, (id_, t) in enumerate(enumerate(tags, first_id))
        ]
        self._add(edit, schema.tag, rows)

    def change_tags(self, edit: Edit, layer: Layer, changes: dict[str, dict[str, object]]) -> None:
        """Set columns of the tags with these names."""
        self._change(edit, schema.tag, {self.tag_id(layer, n): changes[n] for n in changes})

    def tag_id(self, layer: Layer, name: str) -> int:
        self.require(layer)
        id_ = self.codes(layer).ids.get(name)
        if id_ is None:
            raise WorkbenchError(f"The layer {quoted(layer.name)} has no tag {quoted(name)}.")
        return id_

    def _add(self, edit: Edit, table: Table, rows: list[Row]) -> None:
        # Each row starts out removed, so that undo marks it so again and its id stays taken.
        at = table.c.keys().index("removed")
        write_rows(self._database, table, [(*row[:at], True, *row[at + 1 :]) for row in rows])
        edit.put(table, rows)

    def _change(self, edit: Edit, table: Table, values: dict[int, dict[str, object]]) -> None:
        names = table.c.keys()
        for ids in batches(list(values)):
            rows = read_rows(self._database, table, ids)
            changed = [dict(zip(names, row, strict=True)) | values[row[0]] for row in rows]
            edit.put(table, [tuple(row.values()) for row in changed])

    def _highest(self, column: Any, *where: Any, default: int = 0) -> int:
        query = select(func.coalesce(func.max(column), default)).where(*where)
        return int(self._database.run(query)[0][0])

    def _read_layers(self) -> tuple[Layer, ...]:
        c = schema.layer.c
        rows = self._database.run(select(c.id, c.name, c.kind).where(~c.removed).order_by(c.id))
        try:
            return tuple(Layer(id_, name, KINDS[kind]) for id_, name, kind in rows)
        except KeyError as error:
            raise self._database.damaged("a layer is of no known kind") from error

    def _read_codes(self, layer: Layer) -> Codes:
        c = schema.tag.c
        query = select(schema.tag).where(c.layer_id == layer.id).order_by(c.position, c.id)
        live, merged = {}, {}
        for row in self._database.run(query):
            if row.removed:
                merged[row.id] = row.merged_into
            else:
                live[row.id] = Tag(row.name, row.description, row.colour, row.hotkey, row.slot)
        return Codes(layer.kind, live, merged)
