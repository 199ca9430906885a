"""What a format's reader hands back, and what its writer is handed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from workbench.corpus.kinds import TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Tags
from workbench.formats.notes import Notes
from workbench.formats.options import ReadOptions, WriteOptions
from workbench.formats.schemes import in_scheme

Item = Document | Sentence
Probabilities = Callable[[Sentence], Sequence[Mapping[str, float]]]


@dataclass(frozen=True, slots=True)
class OpenedFile:
    """A file that has been opened and guessed at, but not yet read."""

    options: ReadOptions
    layers: tuple[LayerSpec, ...]
    items: Iterator[tuple[int, Item]]
    """Each with the line on which it starts. Empty documents and sentences are dropped later."""
    encoding: str | None = None
    """Of the text, if that is in another file than the one opened."""


@dataclass(frozen=True, slots=True)
class Export:
    """What a writer is to write."""

    items: Iterator[Item]
    layers: Sequence[LayerSpec]
    """The main one first. No more of them than the format can hold."""
    options: WriteOptions
    notes: Notes
    path: Path | None = None
    probabilities: Probabilities | None = None
    depth: Callable[[LayerSpec], int] = lambda layer: 1
    """How many levels a layer's spans have, where that can be known before the items are."""
    sentence_numbers: Sequence[int] = ()
    """The place of each sentence in its project, from 1."""

    def look_ahead(self, count: int) -> tuple[list[Item], Iterator[Item]]:
        """The first items, and an iterator that still has them all."""
        # A document and its first sentence are all that can be had without waiting.
        first = list(islice(self.items, 2 if self.options.live else count))
        return first, chain(first, self.items)

    def main_tags(self, sentence: Sentence) -> Tags:
        """The main layer's tags in the chosen span scheme. All are unknown if there is no layer."""
        layer = self.layers[0] if self.layers else LayerSpec("", TAGS)
        return in_scheme(sentence.tags_on(layer.name), layer, self.options.scheme)


def unused_name(name: str, taken: Iterable[str]) -> str:
    """`name`, with a number after it if another has it already."""
    used = {other.casefold() for other in taken}
    numbered = (f"{name} {number}" for number in range(2, len(used) + 3))
    return next(choice for choice in chain([name], numbered) if choice.casefold() not in used)
