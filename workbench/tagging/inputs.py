"""What a model reads. Callers build it, so that nothing in `tagging` looks anything up itself."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Inputs:
    """All that is known about the tokens of some sentences, apart from the tags to be found."""

    sentences: Sequence[Sequence[str]]

    def __len__(self) -> int:
        return len(self.sentences)

    def take(self, numbers: Iterable[int]) -> "Inputs":
        """The same for some of the sentences."""
        return Inputs([self.sentences[number] for number in numbers])
