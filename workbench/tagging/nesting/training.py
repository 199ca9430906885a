"""Training the model of a span layer. Only where the gold nests does it get an inner model."""

from dataclasses import replace

from workbench.corpus.spans import LEVEL, OUTSIDE, is_flat, outermost
from workbench.tagging.defaults import needs_classes
from workbench.tagging.model import Model
from workbench.tagging.nesting.insides import inner_inputs, insides_of
from workbench.tagging.nesting.model import NestedModel
from workbench.tagging.sequence_model import SequenceModel
from workbench.tagging.sequence_training import train_sequence_model
from workbench.tagging.tagmap import TagMap
from workbench.tagging.training_run import TrainingRun


def train_span_model(run: TrainingRun) -> Model:
    """The loss that is reported is that of the outermost level. Held-out scores count all."""
    if all(map(is_flat, run.known)):
        return train_sequence_model(run)
    values = set[str | None]().union(*run.known)
    tags = TagMap.of((value.split(LEVEL) for value in values if value), run.kind)
    depth = max(len(run.kind.entries(value)) for value in values if value)
    outer_run = replace(run, known=list(map(outermost, run.known)))
    if depth < 2:
        return train_sequence_model(outer_run)
    if needs_classes(run.settings):
        outer_run = replace(outer_run, classes=run.word_classes())
    if isinstance(run.warm_start, NestedModel):
        outer_run = replace(outer_run, warm_start=run.warm_start.outer)
    run.progress.stage("Learning the spans inside spans")
    inner = _train_inner(replace(run, classes=outer_run.classes), tags, depth)

    def nested(outer: SequenceModel) -> NestedModel:
        return NestedModel(outer.settings, outer, inner, depth)

    return nested(train_sequence_model(outer_run, tags, scored_as=nested))


def _train_inner(run: TrainingRun, tags: TagMap, depth: int) -> SequenceModel:
    insides = [one for one in insides_of(run.known) if one.level < depth]
    known = [one.known(run.known[one.sentence]) for one in insides]
    if not any(OUTSIDE in inside for inside in known):
        # With no example of a token that is in no further span, every one would be put in a span.
        known = [tuple([tag or OUTSIDE for tag in inside]) for inside in known]
    useful = [k for k, inside in enumerate(known) if any(inside)]
    inner_run = replace(
        run,
        inputs=inner_inputs(run.inputs, [insides[k] for k in useful]),
        known=[known[k] for k in useful],
        progress=run.progress.silent(),
        held_out=None,
        warm_start=run.warm_start.inner if isinstance(run.warm_start, NestedModel) else None,
        steps=[],
    )
    return train_sequence_model(inner_run, tags)
