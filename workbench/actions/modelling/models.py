"""A project's models, loaded and kept in step with the tagset."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from workbench.actions.editing.values import renamed_since
from workbench.actions.modelling.layer_order import dependency_order, with_earlier_layers
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.names import checked_name
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Annotated, Layer, LayerSpec, LayerValues
from workbench.corpus.text.phrases import PhraseList
from workbench.corpus.wording import quoted
from workbench.store.codes import Codes
from workbench.store.database import DamagedProject
from workbench.store.models import StoredModel
from workbench.store.project import Project

if TYPE_CHECKING:
    from workbench.tagging.model import Model

MODEL_EXTENSION = ".tagger"


@dataclass(frozen=True, slots=True)
class EarlierLayer:
    """Another layer that a model reads."""

    layer: Layer
    spec: LayerSpec
    """What the model calls it."""
    labels: Mapping[str, str | None]
    """The name in training of each label that has been renamed since."""

    def values_in(self, sentence: Annotated) -> LayerValues:
        """As the model knows them."""
        found, kind = sentence.earlier.get(self.layer.id), self.spec.kind
        if found is None or len(found.values) != len(sentence.tokens):
            return LayerValues((None,) * len(sentence.tokens))
        if not self.labels:
            return found
        return replace(found, values=kind.relabelled(found.values, kind.renaming(self.labels)))


@dataclass(frozen=True)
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
    earlier: tuple[EarlierLayer, ...] = ()
    """The layers that it reads, but for any that has been removed."""
    new_lists: tuple[PhraseList, ...] = ()
    """The layer's lists, for the tags for which it hasn't learned from them."""

    @property
    def id(self) -> int:
        return self.stored.id

    @property
    def earlier_layers(self) -> list[Layer]:
        return [earlier.layer for earlier in self.earlier]

    @cached_property
    def basis(self) -> int:
        """Changes when its stored suggestions would: with a merge, but not a tag's new name."""
        successors: object = self.names
        if self.layer.kind.values_are_tags:
            successors = [self.codes.ids.get(name or "") for name in self.names.values()]
        read = [layer.id for layer in self.earlier_layers]
        ids = self.codes.ids
        lists = [
            [one.phrases.checksum, [ids.get(t or "") for t in one.tags]] for one in self.new_lists
        ]
        return zlib.crc32(json.dumps([self.id, successors, *read, *lists]).encode()) + 1


LoadedModels = Sequence[ProjectModel] | ProjectModel | None
"""The models, each of another layer, with which an action is to renew suggestions."""


def in_order(models: LoadedModels) -> list[ProjectModel]:
    """Each after those whose layers it reads."""
    given = [models] if isinstance(models, ProjectModel) else models or ()
    by_layer = {model.layer.id: model for model in given}
    reads = {id_: [layer.id for layer in model.earlier_layers] for id_, model in by_layer.items()}
    return [by_layer[id_] for id_ in dependency_order(reads, by_layer) if id_ in by_layer]


def load_model(project: Project, layer: Layer, id_: int | None = None) -> ProjectModel | None:
    """The layer's active model, or the one with this id. `None` if there is none.

    This is long work: it reads the weights, and the first time it imports the engine.
    """
    from workbench.tagging.model import Model

    wanted = project.models.active_id(layer) if id_ is None else id_
    stored = next((model for model in project.models.on(layer) if model.id == wanted), None)
    if stored is None:
        return None
    try:
        trained = project.models.in_use.get(stored.id) or Model.from_bytes(
            project.models.data(stored.id)
        )
    except DamagedProject:
        raise
    except WorkbenchError as error:
        raise _unusable(stored, str(error)) from error
    return bind_model(project, layer, stored, trained)


def load_models(project: Project, layers: Iterable[Layer]) -> list[ProjectModel]:
    """The active models of these layers and of the layers that those read, in order. Long work."""
    loaded = (load_model(project, layer) for layer in with_earlier_layers(project, layers))
    return [model for model in loaded if model is not None]


def require_model(project: Project, layer: Layer) -> ProjectModel:
    model = load_model(project, layer)
    if model is None:
        raise WorkbenchError(f"The layer {quoted(layer.name)} has no model yet. Train one first.")
    return model


def require_models(project: Project, layers: Sequence[Layer]) -> list[ProjectModel]:
    """As `load_models`, but each of these layers must have one."""
    own = [require_model(project, layer) for layer in layers]
    earlier = (layer for model in own for layer in model.earlier_layers)
    return in_order([*load_models(project, earlier), *own])


def layers_with_models(project: Project) -> list[Layer]:
    layers = [layer for layer in project.tagsets.layers() if project.models.active_id(layer)]
    if not layers:
        raise WorkbenchError(f"No layer of {project.path.name} has a model yet. Train one first.")
    return layers


def bind_model(project: Project, layer: Layer, stored: StoredModel, trained: Model) -> ProjectModel:
    """A stored model whose weights are at hand."""
    ids = stored.tag_ids
    listed = set(ids) == set(tag_names(trained)) and all(type(i) is int for i in ids.values())
    if trained.kind is not layer.kind or not listed:
        raise _unusable(stored, "It doesn't match its layer.")
    project.models.in_use[stored.id] = trained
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
    layer, stored = model.layer, model.stored
    names = _todays_labels(project, layer, stored.id, stored.tag_ids)
    model = replace(model, codes=codes, earlier=tuple(_earlier_layers(project, model)))
    model = replace(model, new_lists=tuple(_new_lists(project, model, set(names.values()))))
    if names == model.names:
        return model
    if layer.kind.values_are_tags and layer.kind.outside is None and not any(names.values()):
        return None
    changed = {old: new for old, new in names.items() if old != new}
    renamed = model.as_trained.renamed(changed) if changed else model.as_trained
    return replace(model, model=renamed, names=names)


def _new_lists(
    project: Project, model: ProjectModel, tags: set[str | None]
) -> Iterator[PhraseList]:
    for stored in project.lists.on(model.layer):
        known = tags if stored.checksum in facts_of(model.stored).lists else ()
        new = tuple(None if tag in known else tag for tag in stored.tags)
        if any(new):
            with suppress(WorkbenchError):  # A damaged list is reported by the next training.
                yield replace(project.lists.load(stored), tags=new)


def _todays_labels(
    project: Project, layer: Layer, model_id: int, tag_ids: Mapping[str, int]
) -> dict[str, str | None]:
    """For the labels that a layer had when a model was trained."""
    if not layer.kind.has_tagset:
        return renamed_since(project, layer, model_id)
    names = project.tagsets.codes(layer).names
    return {name: names.get(id_) for name, id_ in tag_ids.items()}


def _earlier_layers(project: Project, model: ProjectModel) -> Iterator[EarlierLayer]:
    layers = {layer.id: layer for layer in project.tagsets.layers()}
    for read in model.stored.inputs:
        if layer := layers.get(read.layer_id):
            today = _todays_labels(project, layer, model.id, read.tag_ids)
            # After a merge, the label that the others went into keeps its own meaning.
            own = {name for name, new in today.items() if name == new}
            labels = {new: old for old, new in today.items() if new and new not in own}
            yield EarlierLayer(layer, LayerSpec(read.name, layer.kind), labels)


def tag_names(model: Model) -> list[str]:
    """A model's tags as a tagset lists them."""
    return Codes(model.kind, {}, {}).missing(model.tags) if model.kind.has_tagset else []


def rename_model(project: Project, id_: int, name: str) -> None:
    project.models.rename(id_, checked_name(name, "model"))


def choose_model(project: Project, layer: Layer, id_: int | None) -> None:
    """Keep this model active. With `None`, the newest is active again."""
    project.models.choose(layer, id_)


def delete_model(project: Project, id_: int) -> None:
    """Its suggestions go with it. This can't be undone."""
    project.models.delete(id_)


def _unusable(stored: StoredModel, cause: str) -> WorkbenchError:
    return WorkbenchError(
        f"The model {quoted(stored.name)} can't be used. {cause} Your tags are safe: train again."
    )
