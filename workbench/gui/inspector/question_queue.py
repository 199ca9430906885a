"""Putting the inspector's questions to a model without holding up the keys."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from workbench.actions.modelling.questions import Answer, Question, answer
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace


class QuestionQueue(QObject):
    """Asks a model: a quick question at once, a slow one on a worker. Only the last counts."""

    def __init__(self, workspace: Workspace, answered: Callable[[Answer], object]) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._answered = answered
        self.waiting: Question | None = None
        self._working = False
        self._prepared: list[Answer] = []

    def ask(self, question: Question | None) -> None:
        """`None` only withdraws the question before."""
        self.waiting = None
        if question and question.quick:
            self._answered(self._ready(question) or answer(question))
        elif question:
            self.waiting = question
            self._start()

    def answer_ahead(self, questions: Iterable[Question]) -> Iterator[Answer]:
        """The next key may ask one of these. Yields the quick ones' answers, which `ask` reuses."""
        wanted = [question for question in questions if question.quick]
        self._prepared = [a for a in self._prepared if any(_same(a.question, q) for q in wanted)]
        for question in wanted:
            if ready := self._ready(question):
                yield ready
            # Only explanations are kept: a sentence that isn't encoded yet may be by then.
            elif (found := answer(question)).explanation:
                self._prepared.append(found)
                yield found

    def _ready(self, question: Question) -> Answer | None:
        found = (each for each in self._prepared if _same(each.question, question))
        return next((replace(each, question=question) for each in found), None)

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


def _same(one: Question, other: Question) -> bool:
    """Whether they have the same answer. The stored suggestions have no part in it."""

    def grounds(q: Question) -> object:
        seen = q.sentence.tokens, q.sentence.gold, q.sentence.earlier
        return q.index, q.level, q.against, q.topic, q.hold_gold, q.attribute, seen

    return one.model is other.model and grounds(one) == grounds(other)
