"""Trained models as bytes, with the facts about each. No part of the edit log."""

import json
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

from sqlalchemy import delete, insert, select, update

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.store import schema
from workbench.store.database import Database, to_json
from workbench.store.history import outdate_later_suggestions, write_rows

# A model is written a part at a time, so that an edit never waits long behind it.
_PART_BYTES = 1 << 20


@dataclass(frozen=True, slots=True)
class ModelInput:
    """Another layer that a model reads, with the names that it and its tags had in training."""

    layer_id: int
    name: str
    tag_ids: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class StoredModel:
    """A model's row in the project, without its weights."""

    id: int
    name: str
    created: float
    automatic: bool
    chosen: bool
    facts: Mapping[str, Any]
    tag_ids: Mapping[str, int]
    """The id of each of its tags, by the name that the tag had in training."""
    inputs: tuple[ModelInput, ...] = ()


def _object(text: str) -> dict[str, Any]:
    """Empty if it can't be read: a bad model must not keep a project from opening."""
    with suppress(ValueError, TypeError, RecursionError):
        if isinstance(value := json.loads(text), dict):
            return value
    return {}


class Models:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.in_use: WeakValueDictionary[int, Any] = WeakValueDictionary()
        """By id, the loaded models that anybody still holds, so that none is read twice."""

    def on(self, layer: Layer) -> list[StoredModel]:
        """Newest first."""
        c = schema.model.c
        query = select(schema.model).where(c.layer_id == layer.id, c.complete).order_by(c.id.desc())
        return [
            StoredModel(
                id=row.id,
                name=row.name,
                created=row.created,
                automatic=row.automatic,
                chosen=row.chosen,
                facts=_object(row.facts),
                tag_ids=_object(row.tag_ids),
                inputs=self._inputs(row.id),
            )
            for row in self._database.run(query)
        ]

    def _inputs(self, id_: int) -> tuple[ModelInput, ...]:
        c = schema.model_input.c
        rows = self._database.run(select(c.layer_id, c.name, c.tag_ids).where(c.model_id == id_))
        return tuple(ModelInput(layer_id, name, _object(ids)) for layer_id, name, ids in rows)

    def active_inputs(self, layer: Layer) -> list[int]:
        """The ids of the layers that the active model reads."""
        c = schema.model_input.c
        query = select(c.layer_id).where(c.model_id == self.active_id(layer))
        return [row[0] for row in self._database.run(query)]

    def newest_id(self) -> int:
        """No model that is there, or was, has a higher id."""
        return self._database.next_id("model") - 1

    def active_id(self, layer: Layer) -> int | None:
        """The model that the user chose, or else the newest."""
        rows = self._database.sql(  # Every key asks, and building a query takes longer than this.
            "SELECT id FROM model WHERE layer_id = ? AND complete "
            "ORDER BY chosen DESC, id DESC LIMIT 1",
            (layer.id,),
        )
        return int(rows[0][0]) if rows else None

    def data(self, id_: int) -> bytes:
        c, parts = schema.model_part.c, list[bytes]()
        query = select(c.data).where(c.model_id == id_)
        while rows := self._database.run(query.where(c.number == len(parts))):
            parts.append(rows[0][0] if isinstance(rows[0][0], bytes) else b"")
        return b"".join(parts)

    def add(
        self,
        layer: Layer,
        name: str,
        data: bytes,
        facts: Mapping[str, Any],
        tag_ids: Mapping[str, int],
        progress: Progress,
        *,
        automatic: bool,
        inputs: Sequence[ModelInput] = (),
    ) -> int:
        """The model appears only once it is whole. It replaces the layer's automatic models."""
        database, c = self._database, schema.model.c
        row = {"layer_id": layer.id, "name": name, "created": time.time(), "automatic": automatic}
        row |= {"chosen": False, "complete": False}
        row |= {"facts": to_json(facts), "tag_ids": to_json(tag_ids)}
        with database.transaction(wait=True):
            id_ = database.next_id("model")
            database.run(insert(schema.model), {"id": id_, **row})
            read = [(id_, one.layer_id, one.name, to_json(one.tag_ids)) for one in inputs]
            write_rows(database, schema.model_input, read)
        try:
            for number, start in enumerate(range(0, len(data), _PART_BYTES)):
                progress.stage("Saving the model", start, len(data))
                piece = data[start : start + _PART_BYTES]
                part = {"model_id": id_, "number": number, "data": piece}
                with database.transaction(wait=True):
                    database.run(insert(schema.model_part), part)
            with database.transaction(wait=True):
                progress.check()
                outgrown = c.layer_id == layer.id, c.automatic, ~c.chosen, c.complete
                database.run(delete(schema.model).where(*outgrown))
                database.run(update(schema.model).where(c.id == id_).values(complete=True))
        except BaseException:
            with suppress(WorkbenchError):  # then the next opening sweeps it away
                self.delete(id_)
            raise
        return id_

    def rename(self, id_: int, name: str) -> None:
        """A model that the user has named is kept, even if it was made automatically."""
        query = update(schema.model).where(schema.model.c.id == id_)
        with self._database.transaction():
            self._database.run(query.values(name=name, automatic=False))

    def choose(self, layer: Layer, id_: int | None) -> None:
        """Keep this model active. With `None`, the newest is active again."""
        c = schema.model.c
        query = update(schema.model).where(c.layer_id == layer.id)
        with self._database.transaction():
            self._database.run(query.values(chosen=c.id == (-1 if id_ is None else id_)))

    def delete(self, id_: int) -> None:
        """Its suggestions go with it."""
        database, c = self._database, schema.suggestion.c
        with database.transaction():
            keys = database.run(select(c.sentence_id, c.layer_id).where(c.model_id == id_))
            outdate_later_suggestions(database, list(map(tuple, keys)))
            database.run(delete(schema.model).where(schema.model.c.id == id_))
            database.run(delete(schema.suggestion).where(c.model_id == id_))

    def sweep(self) -> None:
        """Remove what a crash left of a model that was being saved."""
        c = schema.model.c
        for (id_,) in self._database.run(select(c.id).where(~c.complete)):
            self.delete(id_)
