"""Building the `Inputs` that a project's model reads: tokens, earlier layers' values and vectors.

A sentence carries its earlier layers' values in `Annotated.earlier`. One of the `with_` functions
fills that in, and `inputs_for` then needs no project.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from workbench.actions.modelling.layer_order import with_earlier_layers
from workbench.actions.modelling.models import EarlierLayer, ProjectModel, load_model
from workbench.actions.modelling.vectors import cached_vectors, vectors_for
from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, LayerValues
from workbench.store.project import Project
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.inputs import Inputs


class NotEncoded(WorkbenchError):
    """A sentence has no vectors yet, and the caller can't wait for the encoder."""


def inputs_for(
    model: ProjectModel, sentences: Sequence[Annotated], progress: Progress | None = None
) -> Inputs:
    """Only with a `progress` does it encode what isn't cached, which is long work."""
    return build_inputs(sentences, model.earlier, model.model.needs.encoder, progress)


def build_inputs(
    sentences: Sequence[Annotated],
    earlier: Sequence[EarlierLayer],
    encoder: EncoderId | None,
    progress: Progress | None,
    *,
    keep: bool = False,
) -> Inputs:
    """`keep` asks a full cache to drop these sentences' vectors last."""
    tokens = [sentence.tokens for sentence in sentences]
    layers, confidence = {}, {}
    for layer in earlier:
        found = [layer.values_in(sentence) for sentence in sentences]
        layers[layer.spec] = [each.values for each in found]
        confidence[layer.spec] = [
            np.ones(len(each.values)) if each.confidence is None else np.asarray(each.confidence)
            for each in found
        ]
    vectors = None
    if encoder is not None and progress is not None:
        vectors = vectors_for(encoder, tokens, progress, keep=keep)
    elif encoder is not None:
        vectors = [rows for rows in cached_vectors(encoder, tokens) if rows is not None]
        if len(vectors) < len(tokens):
            raise NotEncoded("The encoder hasn't read this sentence yet.")
    return Inputs(tokens, layers, vectors, encoder, confidence)


def with_shown(
    project: Project, model: ProjectModel, sentences: Sequence[Annotated]
) -> list[Annotated]:
    """With what the model's earlier layers show: their gold, or else their suggestions."""
    result, ids = list(sentences), [sentence.id for sentence in sentences]
    for layer in model.earlier_layers:
        shown = {each.id: each.as_earlier for each in project.views.annotated(layer, ids)}
        result = with_values(result, layer, shown)
    return result


def with_predicted(
    project: Project,
    layers: Iterable[Layer],
    sentences: Sequence[Annotated],
    progress: Progress,
    *,
    keep_gold: bool = False,
) -> list[Annotated]:
    """With these layers tagged from the bare words, for an honest score. Long work.

    A layer that has no model gives its gold. With `keep_gold` they all do, and only the tokens
    that have none are tagged.
    """
    from workbench.tagging.pipeline import suggest

    result = list(sentences)
    for layer in with_earlier_layers(project, layers):
        model = load_model(project, layer)
        if model is None or keep_gold:
            result = with_gold(project, layer, result)
        if model is None:
            continue
        due = result
        if keep_gold:
            due = [
                s for s in result if layer.id in s.earlier and None in s.earlier[layer.id].values
            ]
        predicted: dict[int, LayerValues] = {}
        for batch in by_tokens(due, lambda sentence: len(sentence.tokens)):
            inputs = inputs_for(model, batch, progress)
            known = [each.earlier[layer.id].values for each in batch] if keep_gold else None
            tags, confidence = suggest(model.model, inputs, known, progress)
            for number, sentence in enumerate(batch):
                sure = confidence[number].tolist() if confidence else None
                predicted[sentence.id] = LayerValues(tags[number], sure)
        result = with_values(result, layer, predicted)
    return result


def with_gold(project: Project, layer: Layer, sentences: Sequence[Annotated]) -> list[Annotated]:
    found = project.views.annotated(layer, [sentence.id for sentence in sentences])
    return with_values(sentences, layer, {each.id: LayerValues(each.gold) for each in found})


def with_values(
    sentences: Sequence[Annotated], layer: Layer, values: Mapping[int, LayerValues]
) -> list[Annotated]:
    """With one more earlier layer's values, which are given by sentence id."""
    return [
        replace(each, earlier={**each.earlier, layer.id: values[each.id]})
        if each.id in values
        else each
        for each in sentences
    ]
