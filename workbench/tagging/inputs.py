"""What a model reads. Callers build it, so that nothing in `tagging` looks anything up itself."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.tagging.arrays import Ints, starts_of


@dataclass(frozen=True, slots=True)
class Inputs:
    """All that is known about the tokens of some sentences, apart from the tags to be found."""

    sentences: Sequence[Sequence[str]]

    def __len__(self) -> int:
        return len(self.sentences)

    def offsets(self) -> Ints:
        """Sentence s is tokens `offsets[s]` up to `offsets[s + 1]`."""
        return starts_of(np.fromiter(map(len, self.sentences), np.int64, len(self)))

    def places(self, tokens: Ints) -> list[tuple[int, int]]:
        """The sentence of each token, and its index there."""
        offsets = self.offsets()
        sentences = np.searchsorted(offsets, tokens, "right") - 1
        return list(zip(sentences.tolist(), (tokens - offsets[sentences]).tolist(), strict=True))

    def take(self, numbers: Iterable[int]) -> "Inputs":
        """The same for some of the sentences."""
        return Inputs([self.sentences[number] for number in numbers])
