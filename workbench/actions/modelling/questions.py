"""The inspector's questions about one token, and a model's answers to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from workbench.actions.modelling.explain import level_of, named_by_pairs
from workbench.actions.modelling.inputs import NotEncoded, inputs_for
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.similar import Example, similar_gold
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.features import NO_FEATURES, attribute_of, attributes_of, value_of
from workbench.corpus.kinds import FEATURES
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.sentences import NO_TAG, Tokens
from workbench.corpus.spans import Span
from workbench.store.project import Project
from workbench.tagging.hmm.tables import ImpossibleSentence
from workbench.tagging.inputs import ENCODER_KEY

if TYPE_CHECKING:
    from workbench.tagging.morphology.model import FeaturesModel

Ranked = Sequence[tuple[Sequence[str], float]]
"""The n-best sequences of tags, each with its probability."""

_SEQUENCES = 5
_QUICK_EDGES = 400_000  # a lattice that is explained in a few milliseconds
_QUICK_TOKENS = 80  # for features and text, which weigh only a few candidates at each
_TOKEN_EDGES = 2_000  # what finding a token's features costs, in edges


@dataclass(frozen=True, slots=True, eq=False)
class Marginals:
    """The probability of each tag at each token of a sentence, and its best tags."""

    tokens: Tokens
    tags: Sequence[str]
    marginals: NDArray[np.floating]
    """[tokens, tags]"""
    best: Sequence[str]
    fixed: Sequence[bool]
    """The tokens that are held to their gold."""


class Topic(IntEnum):
    """What is wanted beside the explanation, in the order of the inspector's tabs."""

    WHY = 0
    LATTICE = 1
    SEQUENCES = 2


@dataclass(frozen=True, slots=True, eq=False)
class Question:
    """Why a token has its tag and not `against`, or else the runner-up."""

    model: ProjectModel
    sentence: Annotated
    index: int
    against: str | None
    topic: Topic
    hold_gold: bool
    """Whether the lattice and the sequences keep to the other tokens' gold."""
    attribute: str | None = None
    """Of a features layer, to explain unless `against` names one. By default the least sure."""
    level: int = 0
    """Where spans nest, how many of those around the token to look inside."""

    @property
    def quick(self) -> bool:
        if not self.model.layer.kind.values_are_tags:
            return len(self.sentence.tokens) <= _QUICK_TOKENS
        model = self.model.model
        edges: int = len(model.tags) ** ((model.settings.order or 0) + 1) + _TOKEN_EDGES
        passes = _SEQUENCES if self.topic is Topic.SEQUENCES else 1
        return len(self.sentence.tokens) * edges * passes <= _QUICK_EDGES


@dataclass(frozen=True, slots=True, eq=False)
class Answer:
    """What the model says. The fields of other topics are left empty."""

    question: Question
    explanation: Explanation | None = None
    lattice: Marginals | None = None
    sequences: Ranked = ()
    problem: str = ""
    """Why there is no explanation."""
    refused: str | None = None
    """The tag to compare with, if it is the model's own choice or no valid sequence has it."""
    no_suggestion: bool = False
    """Whether the model has no candidate, or its tables give the sentence probability 0."""
    not_encoded: bool = False
    log_probabilities: tuple[float, float] | None = None
    """An HMM's, of the words alone and of the words with their best tags."""
    attributes: Mapping[str, Mapping[str, float]] | None = None
    """On a features layer, the distribution of each attribute."""
    attribute: str | None = None
    """The one that is explained. The explanation then names pairs, and `Number=_` for no number."""
    around: Span | None = None
    """The span whose inside this is about. All tags are then of that level, and `O` beyond it."""

    @property
    def chosen(self) -> str:
        """The token's whole value in the best sequence."""
        assert self.explanation is not None
        return (
            self.explanation.best[self.explanation.index]
            if self.attribute
            else self.explanation.tag
        )

    @property
    def rivals(self) -> dict[str, float]:
        """What the user can ask "why not" about, the most probable first."""
        if self.explanation is None:
            return {}
        shares, own = self.explanation.distribution, {self.explanation.tag}
        if self.attribute and self.attributes:
            shares = {f"{a}={v}": p for a, of in self.attributes.items() for v, p in of.items()}
            values = attributes_of(self.chosen)
            own = {f"{name}={values.get(name, NO_FEATURES)}" for name in self.attributes}
        others = [(tag, share) for tag, share in shares.items() if tag not in own]
        return dict(sorted(others, key=lambda other: -other[1]))

    @property
    def encoder_term(self) -> Term | None:
        """The encoder's share at the token itself."""
        terms = self.explanation.terms if self.explanation else ()
        own = (term for term in terms if term.index == self.question.index)
        return next((term for term in own if term.key == ENCODER_KEY), None)


def answer(question: Question) -> Answer:
    try:
        return _by_attribute(question) or _answer(question)
    except NotEncoded:
        return Answer(question, not_encoded=True)
    except WorkbenchError as error:
        impossible = isinstance(error, ImpossibleSentence)
        return Answer(question, problem=str(error), no_suggestion=impossible)


def examples_for(
    project: Project, answered: Answer, count: int, progress: Progress
) -> dict[str, list[Example]]:
    """The gold tokens most like the one that was explained: with its tag, and with the rival."""
    question, explanation = answered.question, answered.explanation
    encoder, sentence = question.model.model.needs.encoder, question.sentence
    if explanation is None or encoder is None:
        return {}
    tags = [tag for tag in (explanation.tag, explanation.against) if tag]
    return similar_gold(
        project,
        question.model.layer,
        encoder,
        sentence.tokens,
        question.index,
        list(map(value_of, tags)) if answered.attribute else tags,
        progress,
        sentence_id=sentence.id,
        count=count,
        attribute=answered.attribute,
        level=question.level,
    )


def _by_attribute(question: Question) -> Answer | None:
    """`None` unless it is a model of features."""
    if question.model.layer.kind is not FEATURES:
        return None
    model, sentence, index = (
        cast("FeaturesModel", question.model.model),
        question.sentence,
        question.index,
    )
    inputs = inputs_for(question.model, [sentence])
    known = FEATURES.known_around(sentence.gold, index)
    attributes = model.attributes(inputs, index, known)
    if not attributes:
        return replace(_answer(question), attributes={})
    attribute = attribute_of(question.against) if question.against else question.attribute
    if attribute is None or attribute not in attributes:
        attribute = _most_in_question(attributes, sentence.gold[index])
    against = question.against and value_of(question.against)
    if against not in attributes[attribute]:
        against = attributes_of(sentence.gold[index] or "").get(attribute)
    possible = against in attributes[attribute]
    found = model.explain_attribute(inputs, index, attribute, against if possible else None, known)
    explanation = named_by_pairs(found, attribute)
    return Answer(question, explanation, attributes=attributes, attribute=attribute)


def _most_in_question(attributes: Mapping[str, Mapping[str, float]], gold: str | None) -> str:
    """The attribute whose gold is the least likely, or without gold the least sure."""
    values = attributes_of(gold or "")

    def share(attribute: str) -> float:
        shares = attributes[attribute]
        return shares.get(values.get(attribute, NO_FEATURES), 0) if gold else max(shares.values())

    return min(attributes, key=share)


def _answer(question: Question) -> Answer:
    level = level_of(question.model, question.sentence, question.index, question.level)
    kind, against, refused = question.model.layer.kind, question.against, None
    explanation = level.explain()
    if explanation.tag == NO_TAG and explanation.against is None:
        problem = "The model has no candidate for this word."
        return Answer(question, problem=problem, no_suggestion=True)
    if against is None and not kind.per_token:
        # Whether a token starts its span or goes on with it is seldom the question.
        own, shares = kind.label(explanation.tag), explanation.distribution
        against = next((t for t in shares if kind.label(t) != own and shares[t] > 0), None)
    if against == explanation.tag:
        refused = against
    elif against not in (None, explanation.against):
        try:
            explanation = level.explain(against)
        except WorkbenchError:
            refused = against
    found = Answer(question, explanation, refused=refused, around=level.around)
    if not question.hold_gold:
        level = level.without_gold()
    if question.topic is Topic.SEQUENCES:
        return replace(found, sequences=level.best_sequences(_SEQUENCES))
    if question.topic is Topic.LATTICE:
        return replace(found, lattice=Marginals(question.sentence.tokens, *level.marginals()))
    if level.model.settings.model == "hmm" and level.around is None:
        logs = (
            level.model.log_probability(level.inputs),
            level.model.log_probability(level.inputs, explanation.best),
        )
        return replace(found, log_probabilities=logs)
    return found
