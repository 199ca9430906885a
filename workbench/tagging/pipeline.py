"""Several layers' models as one, so that an exported model carries the earlier ones it needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import NO_TAG, Tags
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats
from workbench.tagging.container import Container, damaged
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.tokeniser.saved import SavedTokeniser

Encode = Callable[[EncoderId], Sequence[Floats]]
"""Gives an encoder's vectors for the sentences that are being tagged."""


class LayerSource(NamedTuple):
    """Where a model finds an earlier layer, which may have been renamed since the model learned."""

    layer: str
    """The layer's name today."""
    renaming: Mapping[str, str | None] = {}
    """For each label that has changed, what it was called in training."""


@dataclass(frozen=True, slots=True)
class PipelineStage:
    """A model with the name of its layer."""

    name: str
    model: Model
    reads: Mapping[str, tuple[str, Mapping[str, str | None]]] = field(default_factory=dict)
    """A `LayerSource` by the name in `model.needs`. A layer that isn't here is read as it is."""

    def reading(self, needed: str) -> LayerSource:
        return LayerSource(*self.reads.get(needed, LayerSource(needed)))


class Tagged(NamedTuple):
    """One layer of some sentences: the known values, and else the suggested ones."""

    tags: Sequence[Tags]
    """`None` where a model offers nothing."""
    confidence: Sequence[Floats] | None = None
    """By sentence, 1 for a known value. Only worked out for tags that a later stage reads."""


@dataclass(frozen=True, slots=True)
class Pipeline:
    """Stages in order, each after those that it reads. The last is the layer that was exported."""

    stages: Sequence[PipelineStage]
    tokeniser: SavedTokeniser | None = None
    """For raw text, so that it is split as the training sentences were."""

    def __post_init__(self) -> None:
        names = [stage.name for stage in self.stages]
        if not names or len(set(names)) < len(names):
            raise WorkbenchError("A pipeline needs at least one model, and only one for a layer.")
        for place, stage in enumerate(self.stages):
            for needed in stage.model.needs.layers:
                name = stage.reading(needed.name).layer
                earlier = [other.model.kind for other in self.stages[:place] if other.name == name]
                if name in names and earlier != [needed.kind]:
                    raise WorkbenchError(
                        f"The model of {quoted(stage.name)} needs {quoted(name)} to come before "
                        f"it, as a layer of {needed.kind.holds}."
                    )

    @property
    def last(self) -> PipelineStage:
        return self.stages[-1]

    def run(
        self,
        sentences: Sequence[Sequence[str]],
        vectors_for: Encode | None = None,
        known: Mapping[str, Sequence[Tags]] | None = None,
        progress: Progress | None = None,
    ) -> dict[str, Sequence[Tags]]:
        """Every stage's values by its name. `known` values are kept, and later stages use them."""
        run = _Run(self, sentences, vectors_for, known or {}, progress)
        return {stage.name: run.tag(stage).tags for stage in self.stages}

    def last_inputs(
        self,
        sentences: Sequence[Sequence[str]],
        vectors_for: Encode | None = None,
        known: Mapping[str, Sequence[Tags]] | None = None,
        progress: Progress | None = None,
    ) -> Inputs:
        """What the last model reads, from running the stages before it."""
        run = _Run(self, sentences, vectors_for, known or {}, progress)
        for stage in self.stages[:-1]:
            run.tag(stage)
        return run.inputs(self.last)

    def to_bytes(self) -> bytes:
        """Its file. A lone model that reads no layer has no name there, and needs no more."""
        lone = len(self.stages) == 1 and not self.last.model.needs.layers
        if lone and self.tokeniser is None:
            return self.last.model.to_bytes()
        listed = [{"name": "" if lone else s.name, "reads": dict(s.reads)} for s in self.stages]
        files = [np.frombuffer(stage.model.to_bytes(), np.uint8) for stage in self.stages]
        arrays = {f"stage_{place}": file for place, file in enumerate(files)}
        if self.tokeniser is not None:
            arrays["tokeniser"] = np.frombuffer(self.tokeniser.data, np.uint8)
        return Container({"stages": listed}, arrays).to_bytes()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Pipeline":
        """Reads any model file. A lone model's stage has the name ""."""
        container = Container.from_bytes(data)
        if "stages" not in container.header:
            return cls([PipelineStage("", Model.from_bytes(data))])
        stages = []
        for place, listed in enumerate(container.value("stages", list)):
            file = container.integers(f"stage_{place}", np.uint8, (None,), 0, 256)
            container.require(_is_stage(listed))
            reads = {name: LayerSource(*reading) for name, reading in listed["reads"].items()}
            stages.append(PipelineStage(listed["name"], Model.from_bytes(file.tobytes()), reads))
        saved = container.arrays.get("tokeniser")
        try:
            return cls(stages, None if saved is None else SavedTokeniser(saved.tobytes()))
        except WorkbenchError:
            raise damaged() from None


def _is_stage(listed: Any) -> bool:
    def is_reading(reading: Any) -> bool:
        match reading:
            case [str(), dict(renaming)]:
                return all(isinstance(label, str | None) for label in renaming.values())
        return False

    match listed:
        case {"name": str(), "reads": dict(reads)}:
            return all(map(is_reading, reads.values()))
    return False


class _Run:
    """Some sentences on their way through a pipeline."""

    def __init__(
        self,
        pipeline: Pipeline,
        sentences: Sequence[Sequence[str]],
        vectors_for: Encode | None,
        known: Mapping[str, Sequence[Tags]],
        progress: Progress | None,
    ) -> None:
        self._sentences = sentences
        self._vectors_for = vectors_for
        self._known = known
        self._progress = progress
        self._layers = {name: Tagged(tags) for name, tags in known.items()}
        self._vectors: dict[EncoderId, Sequence[Floats]] = {}
        self._weighed = {
            stage.reading(needed.name).layer
            for stage in pipeline.stages
            for needed in stage.model.needs.layers
            if needed.kind is TAGS
        }

    def inputs(self, stage: PipelineStage) -> Inputs:
        needs, layers, confidence = stage.model.needs, {}, {}
        for needed in needs.layers:
            name, renaming = stage.reading(needed.name)
            if name in self._layers:
                tags, sure = self._layers[name]
                if changes := needed.kind.renaming(renaming):
                    tags = [needed.kind.relabelled(tuple(values), changes) for values in tags]
                layers[needed] = tags
                if sure is not None:
                    confidence[needed] = sure
        if needs.encoder is None or self._vectors_for is None:
            return Inputs(self._sentences, layers, confidence=confidence)
        if needs.encoder not in self._vectors:
            self._vectors[needs.encoder] = self._vectors_for(needs.encoder)
        vectors = self._vectors[needs.encoder]
        return Inputs(self._sentences, layers, vectors, needs.encoder, confidence)

    def tag(self, stage: PipelineStage) -> Tagged:
        known, weighed = self._known.get(stage.name), stage.name in self._weighed
        tagged = suggest(stage.model, self.inputs(stage), known, self._progress, weighed)
        self._layers[stage.name] = tagged
        return tagged


def suggest(
    model: Model,
    inputs: Inputs,
    known: Sequence[Tags] | None = None,
    progress: Progress | None = None,
    with_confidence: bool = True,
) -> Tagged:
    """A layer as later layers read it. Known values stay, even those that the model never saw."""
    confidence = None
    if with_confidence:
        decoded = model.decode(inputs, known, closed=True, progress=progress, lenient=True)
        found, sure = decoded.all_tags(), decoded.confidence.copy()
        if known is not None:
            sure[np.array([value is not None for tags in known for value in tags], np.bool_)] = 1
        confidence = [sure[start:end] for start, end in pairwise(decoded.offsets.tolist())]
    else:
        found = model.tag(inputs, known, closed=True, progress=progress, lenient=True)
    tags: list[Tags] = [
        tuple([None if tag == NO_TAG else tag for tag in row]) if NO_TAG in row else row
        for row in found
    ]
    if known is not None:
        tags = [model.kind.finished(gold, row) for gold, row in zip(known, tags, strict=True)]
    return Tagged(tags, confidence)
