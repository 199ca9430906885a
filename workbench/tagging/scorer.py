"""What a family of models supplies to the lattice. Decoding and explaining need nothing more."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from workbench.corpus.errors import WorkbenchError
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.container import Container
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inference.lattice import Lattice
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.tagmap import TagMap


class Observation(NamedTuple):
    """Something about a token that adds to its scores."""

    text: str
    key: str
    weights: Floats
    """[T], or [T + 1, T] by the previous tag."""


class Scorer(Protocol):
    @property
    def needs(self) -> Needs: ...

    @property
    def words(self) -> Sequence[str]:
        """Those seen in training."""

    @property
    def classes(self) -> WordClasses | None: ...

    @property
    def tables(self) -> Sequence[Floats]:
        """The scores of tags after tags, each [(T + 1) ** its order, P]. The chain is their sum."""

    def lattice(self, tags: TagMap) -> Lattice: ...

    def scoring(self, inputs: Inputs) -> Callable[[int, int, Floats], None]:
        """A function that fills an array [n, C, P] with the scores of a range of sentences."""

    def observations(self, inputs: Inputs, tokens: Sequence[int]) -> Iterator[list[Observation]]:
        """For each of these tokens of a lone sentence, the parts that add up to its scores."""

    def tokens_with(self, key: str, inputs: Inputs) -> Ints:
        """The tokens of which this was observed."""

    def strongest(self, tag: int, count: int, names: Sequence[str]) -> list[tuple[str, float, str]]:
        """The observations that speak most for a tag, each in words with its weight and key."""

    def save(self, container: Container) -> None: ...


def read_key(key: str, *kinds: Any) -> list[Any]:
    """The parts of an observation's key, which is a JSON list."""
    try:
        parts = json.loads(key)
    except ValueError:
        parts = None
    if not isinstance(parts, list) or len(parts) != len(kinds):
        raise foreign_key()
    if not all(map(isinstance, parts, kinds)):
        raise foreign_key()
    return parts


def foreign_key() -> WorkbenchError:
    return WorkbenchError("That feature belongs to another model. Choose it again from this one.")
