"""What a model makes of one token of a sentence, given the other gold in it."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from workbench.actions.modelling.inputs import NotEncoded, inputs_for, with_shown
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import LayerKind
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import NoSuchLevel
from workbench.store.project import Project
from workbench.tagging.hmm.tables import ImpossibleSentence

if TYPE_CHECKING:
    from workbench.tagging.nesting.level import Level


def level_of(model: ProjectModel, sentence: Annotated, index: int, level: int = 0) -> "Level":
    """The model's view of a token. Where spans nest, `level` is how many to look inside."""
    from workbench.tagging.nesting.level import level_at

    return level_at(model.model, inputs_for(model, [sentence]), sentence.gold, index, level)


def explain_token(
    model: ProjectModel, sentence: Annotated, index: int, against: str | None = None, level: int = 0
) -> Explanation:
    """`against` is one of the model's own tags, so on a span layer it has its `B-` or `I-`.

    The sentence must have its `earlier` filled in. It never waits for an encoder.
    """
    return level_of(model, sentence, index, level).explain(against)


def named_by_pairs(why: Explanation, attribute: str) -> Explanation:
    """An attribute's explanation with `Number=Plur` for `Plur`, and `Number=_` for no number."""
    return replace(
        why,
        tag=f"{attribute}={why.tag}",
        against=why.against and f"{attribute}={why.against}",
        distribution={f"{attribute}={value}": p for value, p in why.distribution.items()},
    )


def by_label(kind: LayerKind, distribution: Mapping[str, float]) -> dict[str, float]:
    """A distribution over what the user can choose, most probable first: B- and I- count as one."""
    sums: dict[str, float] = defaultdict(float)
    for tag, probability in distribution.items():
        sums[kind.label(tag)] += probability
    return dict(sorted(sums.items(), key=lambda item: -item[1]))


def ranked_tags(
    project: Project,
    layer: Layer,
    sentence: Annotated,
    index: int,
    model: ProjectModel | None,
    level: int = 0,
) -> list[str]:
    """What the keys 1–9 choose: the most likely tags, and then the tagset in its order."""
    likely = {}
    if model is not None and not sentence.blind:
        with suppress(ImpossibleSentence, NotEncoded, NoSuchLevel):
            if not sentence.earlier:
                (sentence,) = with_shown(project, model, [sentence])
            why = explain_token(model, sentence, index, level=level)
            likely = by_label(layer.kind, why.distribution)
    if not layer.kind.values_are_tags:
        return list(likely)
    rest = [tag.name for tag in project.tagsets.tags(layer)]
    if layer.kind.outside is not None:
        rest.append(layer.kind.outside)
    return list(dict.fromkeys([*likely, *rest]))
