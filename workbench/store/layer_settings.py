"""What the user has decided about a layer, such as which layers it uses. Each is a JSON value."""

from typing import Any, TypeVar

from sqlalchemy import select

from workbench.corpus.records import Layer
from workbench.store import schema
from workbench.store.database import Database, to_json
from workbench.store.history import Edit

T = TypeVar("T")


class LayerSettings:
    """Unlike what `Project.remember` keeps, they change only in an edit, so undo restores them."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, layer: Layer, key: str, kind: type[T]) -> T | None:
        """`None` if it isn't set. Don't change the value: it is shared."""
        value = self._database.cached("tagsets", "settings", self._read).get((layer.id, key))
        return value if isinstance(value, kind) else None

    def set(self, edit: Edit, layer: Layer, key: str, value: object) -> None:
        """`None` removes the setting."""
        if value is None:
            edit.drop(schema.layer_setting, [(layer.id, key)])
        else:
            edit.put(schema.layer_setting, [(layer.id, key, to_json(value))])

    def _read(self) -> dict[tuple[int, str], Any]:
        rows = self._database.run(select(schema.layer_setting))
        return {(layer_id, key): self._database.from_json(value) for layer_id, key, value in rows}
