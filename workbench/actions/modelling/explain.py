"""What a model makes of one token of a sentence, given the other gold in it."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from workbench.actions.modelling.inputs import NotEncoded, inputs_for, with_shown
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import LayerKind
from workbench.corpus.records import Annotated, Layer
from workbench.store.project import Project
from workbench.tagging.hmm.tables import ImpossibleSentence


def explain_token(
    model: ProjectModel, sentence: Annotated, index: int, against: str | None = None
) -> Explanation:
    """`against` is one of the model's own tags, so on a span layer it has its `B-` or `I-`.

    The sentence must have its `earlier` filled in. It never waits for an encoder.
    """
    known = model.layer.kind.known_around(sentence.gold, index)
    return model.model.explain(inputs_for(model, [sentence]), index, against, known, closed=True)


def by_label(kind: LayerKind, distribution: Mapping[str, float]) -> dict[str, float]:
    """A distribution over what the user can choose, most probable first: B- and I- count as one."""
    sums: dict[str, float] = defaultdict(float)
    for tag, probability in distribution.items():
        sums[kind.label(tag)] += probability
    return dict(sorted(sums.items(), key=lambda item: -item[1]))


def ranked_tags(
    project: Project, layer: Layer, sentence: Annotated, index: int, model: ProjectModel | None
) -> list[str]:
    """What the keys 1–9 choose: the most likely tags, and then the tagset in its order."""
    likely = {}
    if model is not None:
        with suppress(ImpossibleSentence, NotEncoded):
            if not sentence.earlier:
                (sentence,) = with_shown(project, model, [sentence])
            likely = by_label(layer.kind, explain_token(model, sentence, index).distribution)
    if not layer.kind.values_are_tags:
        return list(likely)
    rest = [tag.name for tag in project.tagsets.tags(layer)]
    if layer.kind.outside is not None:
        rest.append(layer.kind.outside)
    return list(dict.fromkeys([*likely, *rest]))
