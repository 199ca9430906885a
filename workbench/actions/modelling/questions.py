"""The inspector's questions about one token, and a model's answers to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from workbench.actions.modelling.explain import explain_token
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.records import Annotated
from workbench.corpus.sentences import Tokens
from workbench.tagging.hmm.tables import ImpossibleSentence
from workbench.tagging.inputs import Inputs

Ranked = Sequence[tuple[Sequence[str], float]]
"""The n-best sequences of tags, each with its probability."""

_SEQUENCES = 5
_QUICK_EDGES = 400_000  # a lattice that is explained in a few milliseconds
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

    @property
    def quick(self) -> bool:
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
    impossible: bool = False
    """Whether the model's tables give the sentence probability 0."""
    log_probabilities: tuple[float, float] | None = None
    """An HMM's, of the words alone and of the words with their best tags."""


def answer(question: Question) -> Answer:
    try:
        return _answer(question)
    except WorkbenchError as error:
        impossible = isinstance(error, ImpossibleSentence)
        return Answer(question, problem=str(error), impossible=impossible)


def _answer(question: Question) -> Answer:
    sentence, index, against = question.sentence, question.index, question.against
    model, kind, refused = question.model.model, question.model.layer.kind, None
    explanation = explain_token(question.model, sentence, index)
    if against is None and not kind.per_token:
        # Whether a token starts its span or goes on with it is seldom the question.
        own, shares = kind.label(explanation.tag), explanation.distribution
        against = next((t for t in shares if kind.label(t) != own and shares[t] > 0), None)
    if against == explanation.tag:
        refused = against
    elif against not in (None, explanation.against):
        try:
            explanation = explain_token(question.model, sentence, index, against)
        except WorkbenchError:
            refused = against
    tokens = sentence.tokens
    known = kind.known_around(sentence.gold, index) if question.hold_gold else (None,) * len(tokens)
    if question.topic is Topic.SEQUENCES:
        ranked = model.best_sequences(Inputs([tokens]), _SEQUENCES, known, closed=True)
        return Answer(question, explanation, sequences=ranked, refused=refused)
    lattice = None
    if question.topic is Topic.LATTICE:
        decoded = model.decode(Inputs([tokens]), [known], closed=True, marginals=True)
        assert decoded.marginals is not None
        fixed = [tag in model.tags for tag in known]
        lattice = Marginals(tokens, model.tags, decoded.marginals, decoded.tags(0), fixed)
    logs = None
    if question.topic is Topic.WHY and model.settings.model == "hmm":
        logs = (
            model.log_probability(Inputs([tokens])),
            model.log_probability(Inputs([tokens]), explanation.best),
        )
    return Answer(question, explanation, lattice, refused=refused, log_probabilities=logs)
