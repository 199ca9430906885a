"""Noticing that an import brings text that the project already has."""

from collections.abc import Iterable

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tokens
from workbench.corpus.wording import counted
from workbench.store.database import batches
from workbench.store.project import Project

_ENOUGH = 0.3  # Unrelated parts of one corpus share a few greetings and headings, but far less.


class RepeatedText(WorkbenchError):
    """The files hold text that the project has. Merging them is probably what was meant."""


class Repeats:
    """Counts the imported sentences that the project had before, whatever their spacing."""

    def __init__(self, project: Project) -> None:
        self._project, self._before = project, project.text.outline()
        self._imported: list[tuple[int, int]] = []

    def add(self, sentences: Iterable[Tokens]) -> None:
        if len(self._before):
            self._imported += [(_fingerprint(tokens), len(tokens)) for tokens in sentences]

    def warning(self, progress: Progress) -> str:
        """Empty unless they are much of the new text, or of the old."""
        known: set[int] = set()
        for ids in batches(self._before.ids.tolist()):
            progress.check()
            known.update(map(_fingerprint, self._project.text.tokens(ids).values()))
        repeated = [length for text, length in self._imported if text in known]
        sizes = sum(length for _, length in self._imported), int(self._before.lengths.sum())
        if sum(repeated) <= _ENOUGH * min(sizes):
            return ""
        if len(repeated) == (total := len(self._imported)):
            return f"The project already has this text ({counted(total, 'sentence')})."
        return f"The project already has {len(repeated):,} of these {total:,} sentences."


def _fingerprint(tokens: Tokens) -> int:
    return hash("".join(tokens))
