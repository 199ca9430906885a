"""Models apart from their project: with the earlier models that they need, for files and export.

The store and the encoder are imported only where they are used: a model file needs neither.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.wording import quoted
from workbench.store.recognising import EXTENSION, is_project
from workbench.tagging.inputs import Inputs

if TYPE_CHECKING:
    from workbench.actions.modelling.models import ProjectModel
    from workbench.store.project import Project
    from workbench.tagging.encoder.identity import EncoderId
    from workbench.tagging.encoder.runtime import Vectors
    from workbench.tagging.pipeline import Pipeline
    from workbench.tagging.tokeniser.saved import SavedTokeniser


def pipeline_of(
    models: Sequence[ProjectModel], tokeniser: SavedTokeniser | None = None
) -> Pipeline:
    """From models that are in order."""
    from workbench.tagging.pipeline import Pipeline, PipelineStage

    return Pipeline(
        [
            PipelineStage(
                m.layer.name, m.model, {e.spec.name: (e.layer.name, e.labels) for e in m.earlier}
            )
            for m in models
        ],
        tokeniser,
    )


def pipeline_at(path: Path, layer: str | None, *, all_layers: bool = False) -> Pipeline:
    """The models in a file, or a project's active ones. That of the wanted layer is the last.

    A file with one model has no name for its layer, and takes `layer` as the name.
    """
    if not path.exists():
        raise WorkbenchError(f"There is no project or model at {path}.")
    if holds_project(path):
        from workbench.actions.modelling.models import layers_with_models, require_models
        from workbench.actions.modelling.tokenisers import tokeniser_of
        from workbench.store.opening import read_project

        with read_project(path) as project:
            layers = layers_with_models(project) if all_layers else [project.tagsets.layer(layer)]
            return pipeline_of(require_models(project, layers), tokeniser_of(project))
    from workbench.tagging.model_file import load_model_file
    from workbench.tagging.pipeline import Pipeline, PipelineStage

    saved = load_model_file(path)
    stages = saved.stages
    if not stages[-1].name:
        return Pipeline([PipelineStage(layer or "", stages[-1].model)], saved.tokeniser)
    names = [stage.name for stage in stages]
    if layer is not None and layer not in names:
        raise WorkbenchError(
            f"{path.name} has no layer {quoted(layer)}. It has: {', '.join(names)}."
        )
    return Pipeline(stages[: names.index(layer or names[-1]) + 1], saved.tokeniser)


def holds_project(path: Path) -> bool:
    return is_project(path) or path.suffix == EXTENSION


def last_inputs(
    pipeline: Pipeline,
    sentences: Sequence[Tokens],
    progress: Progress,
    known: Mapping[str, Sequence[Tags]] | None = None,
) -> Inputs:
    """What the last model reads, once the earlier ones have tagged the sentences."""
    return pipeline.last_inputs(sentences, encoding(sentences, progress), known, progress)


def encoding(
    sentences: Sequence[Tokens], progress: Progress
) -> Callable[[EncoderId], list[Vectors]]:
    """What gives a pipeline the vectors of these sentences."""

    def encode(encoder: EncoderId) -> list[Vectors]:
        from workbench.actions.modelling.vectors import vectors_for

        return vectors_for(encoder, sentences, progress)

    return encode


def missing_stages(pipeline: Pipeline) -> list[str]:
    """A note for each layer that a model reads and that has no model itself."""
    names = {stage.name for stage in pipeline.stages}
    return [
        f"The model of {quoted(stage.name)} uses {quoted(name)}, which has no model. "
        f"Train {quoted(name)} too, for better tags."
        for stage in pipeline.stages
        for needed in stage.model.needs.layers
        if (name := stage.reading(needed.name).layer) not in names
    ]


def export_model(project: Project, model: ProjectModel, path: Path) -> list[str]:
    """Write a file that `Tagger.load` reads, with the earlier models in it. Returns notes."""
    from workbench.actions.modelling.models import load_models
    from workbench.actions.modelling.tokenisers import tokeniser_of

    refuse_projects([path])
    earlier = load_models(project, model.earlier_layers)
    pipeline = pipeline_of(
        [*(m for m in earlier if m.layer.id != model.layer.id), model], tokeniser_of(project)
    )
    with replacing(path) as stream:
        stream.write(pipeline.to_bytes())
    return missing_stages(pipeline)
