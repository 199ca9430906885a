"""Training a model on a layer's gold, and saving it in the project."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from workbench.actions.editing.tagsets import add_table_tags, tag_for
from workbench.actions.modelling.evaluate import Evaluation, score_model
from workbench.actions.modelling.held_out import DataSplit, split_data
from workbench.actions.modelling.layer_order import training_order
from workbench.actions.modelling.model_facts import ModelFacts, facts_of, runs
from workbench.actions.modelling.models import (
    LoadedModels,
    ProjectModel,
    bind_model,
    in_order,
    load_model,
    tag_names,
    up_to_date,
)
from workbench.actions.modelling.training_inputs import InputSources, OutOfFold, input_sources
from workbench.actions.names import checked_name
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import Tokens
from workbench.corpus.wording import quoted
from workbench.store.codes import Codes
from workbench.store.database import BATCH, Ids, batches
from workbench.store.project import Project
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.inputs import Inputs
from workbench.tagging.model_kinds import model_title
from workbench.tagging.settings import Settings

if TYPE_CHECKING:
    from workbench.tagging.features.word_classes import WordClasses
    from workbench.tagging.model import Model

_CLASSES_LAST = 1.1  # until the text has grown or shrunk by this factor


@dataclass(frozen=True, slots=True)
class TrainingData:
    """A layer's gold at one moment, in the tag names of `codes`."""

    split: DataSplit
    training: list[Annotated]
    held_out: list[Annotated]
    codes: Codes
    held_out_inputs: Inputs = field(default_factory=lambda: Inputs(()))


def train_layers(
    project: Project,
    settings: Mapping[Layer, Settings],
    progress: Progress,
    *,
    name: str | None = None,
    automatic: bool = False,
    previous: LoadedModels = None,
) -> Iterator[ProjectModel]:
    """Train each layer after those that it uses. Each model is saved before it is yielded."""
    earlier = {model.layer.id: model for model in in_order(previous)}
    by_id, shared = {layer.id: chosen for layer, chosen in settings.items()}, OutOfFold()
    for layer in training_order(project, settings):
        earlier[layer.id] = train_layer(
            project,
            layer,
            by_id[layer.id],
            progress,
            name=name,
            automatic=automatic,
            previous=earlier.get(layer.id),
            shared=shared,
        )
        yield earlier[layer.id]


def train_layer(
    project: Project,
    layer: Layer,
    settings: Settings,
    progress: Progress,
    *,
    name: str | None = None,
    automatic: bool = False,
    previous: ProjectModel | None = None,
    shared: OutOfFold | None = None,
) -> ProjectModel:
    """Train and save a model. It becomes the active one unless the user has chosen another.

    An `automatic` model starts from the weights of the `previous` one and replaces the last
    automatic one. Any other starts afresh, so that the same seed gives the same model. An HMM
    from tables needs no gold, and adds its tags to the tagset.
    """
    name = name and checked_name(name, "model")
    sources = input_sources(project, layer, settings, shared)
    read = sources.stored()
    if settings.tables:
        model, facts, data = _from_tables(project, layer, settings.tables, progress)
    else:
        model, facts, data = _from_gold(sources, layer, settings, progress, previous, automatic)
    if data.held_out:
        scores = score_model(model, data.held_out_inputs, (s.gold for s in data.held_out), progress)
        where = Evaluation(scores, data.split.title).measured_on
        facts = replace(facts, score=scores.headline, measure=scores.measure, measured_on=where)

    project.tagsets.require(layer)
    ids = data.codes.ids
    id_ = project.models.add(
        layer,
        name or _name(project, layer, facts.settings or settings, automatic),
        model.to_bytes(),
        facts.to_data(),
        {tag: ids.get(tag) or ids[tag_for(project, layer, tag)] for tag in tag_names(model)},
        progress,
        automatic=automatic,
        inputs=read,
    )
    stored = next(stored for stored in project.models.on(layer) if stored.id == id_)
    return bind_model(project, layer, stored, model)


def _from_tables(
    project: Project, layer: Layer, tables: Tables, progress: Progress
) -> tuple[Model, ModelFacts, TrainingData]:
    from workbench.tagging.hmm.from_tables import hmm_from_tables

    started = time.perf_counter()
    model = hmm_from_tables(tables)
    facts = ModelFacts(Settings("hmm", tables=tables), time.perf_counter() - started)
    project.database.wait_for_edit(progress)
    add_table_tags(project, layer, tables)
    codes, data_split = project.tagsets.codes(layer), split_data(project, layer)
    held_out = list(project.views.scan(layer, data_split.held_out, progress.silent(), ""))
    inputs = Inputs([sentence.tokens for sentence in held_out])
    return model, facts, TrainingData(data_split, [], held_out, codes, inputs)


def _from_gold(
    sources: InputSources,
    layer: Layer,
    settings: Settings,
    progress: Progress,
    previous: ProjectModel | None,
    automatic: bool,
) -> tuple[Model, ModelFacts, TrainingData]:
    from workbench.tagging.training import needs_classes, train

    project, started = sources.project, time.perf_counter()
    data = gather(project, layer, progress, untagged=bool(settings.baum_welch))
    data_split, training, held_out = data.split, data.training, data.held_out
    classes, class_tokens = None, 0
    if needs_classes(settings):
        classes, class_tokens = word_classes(project, data_split.text, progress, previous)

    learned_from = np.array([sentence.id for sentence in training], np.int64)
    start = up_to_date(project, previous) if automatic else None
    if start and not _may_start_from(start, layer, data, learned_from):
        start = None
    inputs = sources.for_training(layer.kind, training, progress)
    data = replace(data, held_out_inputs=sources.for_scoring(held_out, progress))
    trained = train(
        inputs,
        [sentence.gold for sentence in training],
        layer.kind,
        settings,
        progress,
        held_out=(data.held_out_inputs, [s.gold for s in held_out]) if held_out else None,
        classes=classes,
        warm_start=start.model if start else None,
    )
    model = trained.model
    facts = ModelFacts(
        model.settings,
        time.perf_counter() - started,
        tuple(trained.steps),
        len(training),
        sum(len(s.gold) - s.gold.count(None) for s in training),
        runs(learned_from),
        class_tokens,
        lists=tuple(one.phrases.checksum for one in sources.lists),
    )
    return model, facts, data


def can_learn(project: Project, layer: Layer) -> bool:
    """Whether there is gold enough to train on."""
    return _why_not_trainable(project, layer, split_data(project, layer)) is None


def gather(
    project: Project, layer: Layer, progress: Progress, *, untagged: bool = False
) -> TrainingData:
    """Read what there is to learn from. With `untagged`, that includes sentences with no gold."""
    while True:
        project.database.wait_for_edit(progress)
        project.tagsets.require(layer)
        codes = project.tagsets.codes(layer)
        data_split = split_data(project, layer)
        if reason := _why_not_trainable(project, layer, data_split):
            raise WorkbenchError(reason)
        wanted = data_split.text if untagged else data_split.training
        training = list(project.views.scan(layer, wanted, progress, "Reading the gold"))
        held_out = list(project.views.scan(layer, data_split.held_out, progress.silent(), ""))
        # A tag that was renamed meanwhile would be learned under two names, and one whose edit
        # is rolled back would pass its id on to the next new tag.
        project.database.wait_for_edit(progress)
        if project.tagsets.codes(layer) is codes:
            return TrainingData(data_split, training, held_out, codes)


def word_classes(
    project: Project, ids: Ids, progress: Progress, at_hand: ProjectModel | None = None
) -> tuple[WordClasses, int]:
    """Classes for these sentences' words, and the number of tokens that they were learned from.

    Those of an earlier model, on any layer, serve for as long as the text is much the same size.
    """
    from workbench.tagging.features.clustering import learn_classes

    outline = project.text.outline()
    tokens = int(outline.lengths[np.isin(outline.ids, ids)].sum())
    for layer in project.tagsets.layers():
        for stored in project.models.on(layer):
            then = facts_of(stored).class_tokens
            if not then / _CLASSES_LAST <= tokens <= then * _CLASSES_LAST:
                continue
            if at_hand and at_hand.model.classes and facts_of(at_hand.stored).class_tokens == then:
                return at_hand.model.classes, then
            with suppress(WorkbenchError):  # a damaged model is no reason not to train
                earlier = load_model(project, layer, stored.id)
                if earlier and earlier.model.classes:
                    return earlier.model.classes, then
    return learn_classes(_text(project, ids, progress), progress), tokens


def _text(project: Project, ids: Ids, progress: Progress) -> Iterator[Tokens]:
    for number, batch in enumerate(batches(ids.tolist())):
        progress.stage("Reading the text", number * BATCH, len(ids))
        tokens = project.text.tokens(batch)
        yield from (tokens[id_] for id_ in batch if id_ in tokens)


def _may_start_from(model: ProjectModel, layer: Layer, data: TrainingData, ids: Ids) -> bool:
    """Not if it learned from a sentence that has since been held out, cleared or deleted."""
    facts = facts_of(model.stored)
    same_tags = model.layer.id == layer.id and model.codes is data.codes
    return same_tags and 0 < facts.sentences == int(facts.has_seen(ids).sum())


def _name(project: Project, layer: Layer, settings: Settings, automatic: bool) -> str:
    title = model_title(layer.kind, settings)
    if automatic:
        return f"{title} (automatic)"
    taken = {model.name for model in project.models.on(layer) if not model.automatic}
    numbered = (f"{title} {n}" for n in range(len(taken) + 1, 2 * len(taken) + 2))
    return next(name for name in numbered if name not in taken)


def _why_not_trainable(project: Project, layer: Layer, data_split: DataSplit) -> str | None:
    """Why a model can't be trained yet."""
    if not len(data_split.training):
        if project.gold.tokens(layer):
            return (
                f"All the gold on {quoted(layer.name)} is in the dev or test set, which is never "
                "trained on. Tag other sentences, or move some to the train set."
            )
        return (
            f"The layer {quoted(layer.name)} has no gold to learn from. "
            "Tag a few sentences, or import tagged text."
        )
    sentences = project.views.scan(layer, data_split.training, Progress(), "")
    fault = layer.kind.cannot_learn_from(sentence.gold for sentence in sentences)
    return fault and f"The gold on {quoted(layer.name)} {fault}"
