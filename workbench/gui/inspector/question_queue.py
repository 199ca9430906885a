"""Putting the inspector's questions to a model without holding up the keys."""

from collections.abc import Callable
from functools import partial

from workbench.actions.modelling.questions import Answer, Question, answer
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace


class QuestionQueue:
    """Asks a model: a quick question at once, a slow one on a worker. Only the last counts."""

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
