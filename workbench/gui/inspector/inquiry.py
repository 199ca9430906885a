"""Putting the inspector's questions to a model without holding up the keys."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import partial

from workbench.actions.modelling.explain import explain_token
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import Annotated
from workbench.gui.inspector.lattice import Lattice
from workbench.gui.inspector.nbest import Ranked
from workbench.gui.inspector.wording import sentence_probability, spoken
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace
from workbench.tagging.hmm.tables import ImpossibleSentence
from workbench.tagging.inputs import Inputs

_SEQUENCES = 5
_QUICK_EDGES = 400_000  # a lattice that is explained in a few milliseconds
_TOKEN_EDGES = 2_000  # what finding a token's features costs, in edges


class View(IntEnum):
    WHY = 0
    LATTICE = 1
    SEQUENCES = 2


@dataclass(frozen=True, slots=True, eq=False)
class Question:
    model: ProjectModel
    sentence: Annotated
    index: int
    against: str | None
    view: View
    hold_gold: bool
    """Whether the lattice and the sequences keep to the other tokens' gold."""

    @property
    def quick(self) -> bool:
        model = self.model.model
        edges: int = len(model.tags) ** ((model.settings.order or 0) + 1) + _TOKEN_EDGES
        passes = _SEQUENCES if self.view is View.SEQUENCES else 1
        return len(self.sentence.tokens) * edges * passes <= _QUICK_EDGES


@dataclass(frozen=True, slots=True, eq=False)
class Answer:
    question: Question
    explanation: Explanation | None = None
    lattice: Lattice | None = None
    sequences: Ranked = ()
    problem: str = ""
    """Why there is no explanation, or why it isn't against the tag that was asked about."""
    impossible: bool = False
    """Whether the model's tables give the sentence probability 0."""
    probability: str = ""
    """What an HMM makes of the whole sentence."""


def answer(question: Question) -> Answer:
    try:
        return _answer(question)
    except WorkbenchError as error:
        impossible = isinstance(error, ImpossibleSentence)
        return Answer(question, problem=str(error), impossible=impossible)


def _answer(question: Question) -> Answer:
    sentence, index, against = question.sentence, question.index, question.against
    model, kind, problem = question.model.model, question.model.layer.kind, ""
    explanation = explain_token(question.model, sentence, index)
    if against is None and kind is SPANS:
        # Whether a token starts its span or goes on with it is seldom the question.
        own, shares = kind.label(explanation.tag), explanation.distribution
        against = next((t for t in shares if kind.label(t) != own and shares[t] > 0), None)
    if against == explanation.tag:
        problem = f"{spoken(kind, explanation.tag)} is the model's own choice here."
    elif against not in (None, explanation.against):
        try:
            explanation = explain_token(question.model, sentence, index, against)
        except WorkbenchError:
            problem = f"No valid sequence has {spoken(kind, against or '')} here."
    tokens = sentence.tokens
    known = kind.known_around(sentence.gold, index) if question.hold_gold else (None,) * len(tokens)
    if question.view is View.SEQUENCES:
        ranked = model.best_sequences(Inputs([tokens]), _SEQUENCES, known, closed=True)
        return Answer(question, explanation, sequences=ranked, problem=problem)
    lattice = None
    if question.view is View.LATTICE:
        decoded = model.decode(Inputs([tokens]), [known], closed=True, marginals=True)
        assert decoded.marginals is not None
        names = [spoken(kind, tag) for tag in model.tags]
        fixed = [tag in model.tags for tag in known]
        lattice = Lattice(tokens, model.tags, names, decoded.marginals, decoded.tags(0), fixed)
    probability = ""
    if question.view is View.WHY and model.settings.model == "hmm":
        logs = (
            model.log_probability(Inputs([tokens])),
            model.log_probability(Inputs([tokens]), explanation.best),
        )
        probability = sentence_probability(*logs)
    return Answer(question, explanation, lattice, problem=problem, probability=probability)


class Inquiry:
    """A quick question is answered at once. Slow ones go to a worker, and only the last counts."""

    def __init__(self, workspace: Workspace, answered: Callable[[Answer], object]) -> None:
        self._workspace = workspace
        self._answered = answered
        self.waiting: Question | None = None
        self._working = False

    def ask(self, question: Question | None) -> None:
        """`None` only withdraws the question before."""
        self.waiting = None
        if question and question.quick:
            self._answered(answer(question))
        elif question:
            self.waiting = question
            self._start()

    def _start(self) -> None:
        # A kernel can't be cancelled, so one job for each key press would pile up.
        if (question := self.waiting) and not self._working:
            self._working = True
            ended = partial(self._end, question)
            self._workspace.start(Task(lambda _: answer(question), self._take, ended=ended))

    def _take(self, found: Answer) -> None:
        if found.question is self.waiting:
            self.waiting = None
            self._answered(found)

    def _end(self, question: Question) -> None:
        self._working = False
        if question is self.waiting:
            self.waiting = None
        self._start()
