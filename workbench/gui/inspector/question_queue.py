"""Putting the inspector's questions to a model without holding up the keys."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Slot

from workbench.actions.modelling.questions import Answer, Question, answer
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace

_PAINT_MILLISECONDS = 15  # The present answer is painted before others are prepared.


class QuestionQueue(QObject):
    """Asks a model: a quick question at once, a slow one on a worker. Only the last counts."""

    def __init__(self, workspace: Workspace, answered: Callable[[Answer], object]) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._answered = answered
        self.waiting: Question | None = None
        self._working = False
        self._expected: list[Question] = []
        self._prepared: list[Answer] = []
        self._idle = QTimer(self, singleShot=True)
        self._idle.timeout.connect(self._prepare)

    def ask(self, question: Question | None) -> None:
        """`None` only withdraws the question before."""
        self.waiting, self._expected = None, []
        if question and question.quick:
            ready = next((each for each in self._prepared if _same(each.question, question)), None)
            self._answered(replace(ready, question=question) if ready else answer(question))
        elif question:
            self.waiting = question
            self._start()

    def expect(self, questions: Iterable[Question]) -> None:
        """The next key may ask one of these. The quick ones are answered while the user reads."""
        wanted = list(questions)
        self._prepared = [a for a in self._prepared if any(_same(a.question, q) for q in wanted)]
        self._expected = [
            q for q in wanted if not any(_same(a.question, q) for a in self._prepared)
        ]
        self._idle.start(_PAINT_MILLISECONDS)

    def postpone(self) -> None:
        """The window is being painted, which goes before preparing."""
        if self._expected:
            self._idle.start(_PAINT_MILLISECONDS)

    @Slot()
    def _prepare(self) -> None:
        if self._expected and not self._workspace.project.closed:
            question = self._expected.pop(0)
            # Only explanations are kept: a sentence that isn't encoded yet may be by then.
            if question.quick and (found := answer(question)).explanation:
                self._prepared.append(found)
            self._idle.start(0)  # one at a time, so that a key can come between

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
