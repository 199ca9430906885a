"""The project's learned tokeniser in the window: loading, learning and forgetting it."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from workbench.actions.editing.word_ends import SplitAgain, split_rest_again
from workbench.actions.modelling.tokenisers import (
    TokeniserFacts,
    forget_tokeniser,
    learn_tokeniser,
    tokeniser_of,
)
from workbench.corpus.progress import Progress
from workbench.corpus.text.words import Tokeniser
from workbench.gui.context import ProjectContext
from workbench.gui.jobs import Task
from workbench.gui.undoing import Undoing

_CHANGING = "change the tokeniser"


class TokeniserState(QObject):
    """Holds the tokeniser once it is loaded and its kernels are warm, so that no key waits."""

    changed = Signal()

    def __init__(self, context: ProjectContext, undoing: Undoing) -> None:
        super().__init__(context)
        self._context, self._undoing = context, undoing
        self.ready: Tokeniser | None = None
        self.exists = context.project.tokenisers.exists()
        """It may still be loading, or be damaged."""
        if self.exists:
            self._reload()

    def learn(self) -> None:
        """And then split the raw sentences again."""

        def work(progress: Progress) -> TokeniserFacts:
            self._context.warm_up.wait(progress)
            return learn_tokeniser(self._context.project, progress)

        def learned(facts: TokeniserFacts) -> None:
            self.split_again(facts.summary)

        title = "Learning a tokeniser"
        self._context.start(Task(work, learned, ended=self._reload, key=_CHANGING, title=title))

    def split_again(self, prelude: str = "") -> None:
        def done(split: SplitAgain) -> None:
            words = f"{prelude} {split.summary}".strip()
            if split.change.tables:
                self._undoing.offer(words, split.change)
            else:
                self._context.notices.say(words)

        work = partial(split_rest_again, self._context.project)
        self._context.long_edit("Splitting the text again", work, done)

    def forget(self) -> None:
        def work(_: Progress) -> None:
            forget_tokeniser(self._context.project)

        def done(_: None) -> None:
            self._context.notices.say("Raw text will be split by rule. No sentence was changed.")

        self._context.start(Task(work, done, ended=self._reload, key=_CHANGING))

    def _reload(self) -> None:
        self._context.start(Task(self._load, self._take, key="load the tokeniser"))

    def _load(self, progress: Progress) -> Tokeniser | None:
        if tokeniser := tokeniser_of(self._context.project):
            self._context.warm_up.wait(progress)
            tokeniser.split(["ready"])
        return tokeniser

    def _take(self, tokeniser: Tokeniser | None) -> None:
        if tokeniser is not self.ready or self.exists != (tokeniser is not None):
            self.ready, self.exists = tokeniser, tokeniser is not None
            self.changed.emit()
