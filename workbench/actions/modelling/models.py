"""A project's models, loaded and kept in step with the tagset."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.actions.names import checked_name
from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.store.codes import Codes
from workbench.store.models import StoredModel
from workbench.store.project import Project

if TYPE_CHECKING:
    from workbench.tagging.model import Model

MODEL_EXTENSION = ".tagger"


@dataclass(frozen=True, slots=True)
class ProjectModel:
    """A project's model, loaded, with its tags mapped to today's tagset."""

    layer: Layer
    stored: StoredModel
    model: Model
    """Speaks in the names that the tags have in `codes`."""
    as_trained: Model
    codes: Codes
    names: Mapping[str, str | None]
    """Today's name for each tag that it was trained with; `None` for one that was deleted."""

    @property
    def id(self) -> int:
        return self.stored.id

    @property
    def basis(self) -> int:
        """Changes when its suggestions would: with a merge or a deletion, but not a new name."""
        successors = [self.codes.ids.get(name or "") for name in self.names.values()]
        return zlib.crc32(json.dumps([self.id, successors]).encode()) + 1


def load_model(project: Project, layer: Layer, id_: int | None = None) -> ProjectModel | None:
    """The layer's active model, or the one with this id. `None` if there is none.

    This is long work: it reads the weights, and the first time it imports the engine.
    """
    from workbench.tagging.model import Model

    wanted = project.models.active_id(layer) if id_ is None else id_
    stored = next((model for model in project.models.on(layer) if model.id == wanted), None)
    if stored is None:
        return None
    data = project.models.data(stored.id)
    try:
        trained = Model.from_bytes(data)
    except WorkbenchError as error:
        raise _unusable(stored, str(error)) from error
    return bind_model(project, layer, stored, trained)


def require_model(project: Project, layer: Layer) -> ProjectModel:
    model = load_model(project, layer)
    if model is None:
        raise WorkbenchError(f"The layer {quoted(layer.name)} has no model yet. Train one first.")
    return model


def bind_model(project: Project, layer: Layer, stored: StoredModel, trained: Model) -> ProjectModel:
    """A stored model whose weights are at hand."""
    ids = stored.tag_ids
    listed = set(ids) == set(tag_names(trained)) and all(type(i) is int for i in ids.values())
    if trained.kind is not layer.kind or not listed:
        raise _unusable(stored, "It doesn't match its layer.")
    blank = Codes(layer.kind, {}, {})
    same = {name: name for name in ids}
    model = up_to_date(project, ProjectModel(layer, stored, trained, trained, blank, same))
    if model is None:
        raise _unusable(stored, "All of its tags have been deleted.")
    return model


def up_to_date(project: Project, model: ProjectModel | None) -> ProjectModel | None:
    """The model in today's tag names. `None` if none of its tags is left."""
    if model is None:
        return None
    codes = project.tagsets.codes(model.layer)
    if codes is model.codes:
        return model
    names = {name: codes.names.get(id_) for name, id_ in model.stored.tag_ids.items()}
    if names == model.names:
        return replace(model, codes=codes)
    if model.layer.kind.outside is None and not any(names.values()):
        return None
    changed = {old: new for old, new in names.items() if old != new}
    renamed = model.as_trained.renamed(changed) if changed else model.as_trained
    return replace(model, model=renamed, codes=codes, names=names)


def tag_names(model: Model) -> list[str]:
    """A model's tags as a tagset lists them."""
    return Codes(model.kind, {}, {}).missing(model.tags)


def rename_model(project: Project, id_: int, name: str) -> None:
    project.models.rename(id_, checked_name(name, "model"))


def choose_model(project: Project, layer: Layer, id_: int | None) -> None:
    """Keep this model active. With `None`, the newest is active again."""
    project.models.choose(layer, id_)


def delete_model(project: Project, id_: int) -> None:
    """Its suggestions go with it. This can't be undone."""
    project.models.delete(id_)


def export_model(model: ProjectModel, path: Path) -> None:
    """Write a file that `Tagger.load` reads."""
    refuse_projects([path])
    with replacing(path) as stream:
        stream.write(model.model.to_bytes())


def _unusable(stored: StoredModel, cause: str) -> WorkbenchError:
    return WorkbenchError(
        f"The model {quoted(stored.name)} can't be used. {cause} Your tags are safe: train again."
    )
