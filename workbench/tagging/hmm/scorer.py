"""The hidden Markov model: P(words, tags) = Π q(tag | earlier tags) · e(word | tag) · q(STOP | …).

What is emitted is a symbol: a word of the vocabulary, or the class that stands in for any other.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import Batch
from workbench.tagging.container import Container, damaged
from workbench.tagging.hmm.rare_words import BIKEL, LOOKS, bikel_class, endings
from workbench.tagging.inference.lattice import Lattice, padded
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.loglinear.scorer import widened
from workbench.tagging.scorer import Observation, read_key
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap


@dataclass(frozen=True, eq=False)
class Symbols:
    """What is emitted, numbered: the vocabulary, the stand-ins, and one that no tag emits."""

    vocabulary: Sequence[str]
    stand_ins: Sequence[str]
    rare_words: str | None
    """Whether the stand-ins are Bikel's classes or endings. `None` if there are none."""

    def __len__(self) -> int:
        return len(self.vocabulary) + len(self.stand_ins)

    @cached_property
    def _words(self) -> dict[str, int]:
        return dict(zip(self.vocabulary, count()))

    @cached_property
    def _stand_ins(self) -> dict[str, int]:
        return dict(zip(self.stand_ins, count(len(self.vocabulary))))

    def of(self, batch: Batch) -> Ints:
        """Each token's symbol."""
        symbols = np.array([0, *(self._symbol(word, False) for word in batch.words)])[batch.numbers]
        firsts = batch.offsets[:-1][np.diff(batch.offsets) > 0]
        symbols[firsts] = [self._symbol(batch.words[k - 1], True) for k in batch.numbers[firsts]]
        return symbols

    def _symbol(self, word: str, first: bool) -> int:
        if word in self._words:
            return self._words[word]
        if self.rare_words == "bikel":
            return self._stand_ins.get(bikel_class(word, first), len(self))
        if self.rare_words and (first or word.isupper()) and word.lower() in self._words:
            return self._words[word.lower()]
        return self.ending(word)

    def ending(self, word: str) -> int:
        """The symbol of the word's longest ending that has one."""
        found = [self._stand_ins[ending] for ending in endings(word) if ending in self._stand_ins]
        return found[-1] if found else len(self)

    def describe(self, symbol: int) -> tuple[str, str]:
        """In words, and as a key."""
        if symbol < len(self.vocabulary):
            word = self.vocabulary[symbol]
            return f"word is {quoted(word)}", json.dumps([True, word])
        name = self.stand_ins[symbol - len(self.vocabulary)]
        if self.rare_words == "bikel":
            return f"rare word: {BIKEL.get(name, name)}", json.dumps([False, name])
        ending = f"ends with {quoted(name[1:])}" if name[1:] else "unfamiliar ending"
        return f"new word: {LOOKS.get(name[:1], '')}{ending}", json.dumps([False, name])

    def from_key(self, key: str) -> int:
        is_word, name = read_key(key, bool, str)
        return (self._words if is_word else self._stand_ins).get(name, -1)


@dataclass(frozen=True, eq=False)
class Hmm:
    symbols: Symbols
    emissions: Floats
    """[symbols, T] log e."""
    transitions: Floats
    """[(T + 1) ** order, T + 1] log q. The last column is STOP."""
    rare: Sequence[str] = ()
    """The words of the training sentences that aren't in the vocabulary."""
    classes = None
    needs = Needs()

    @property
    def words(self) -> Sequence[str]:
        return [*self.symbols.vocabulary, *self.rare]

    @cached_property
    def tables(self) -> Sequence[Floats]:
        return [widened(self.transitions, padded(self.emissions.shape[1]))]

    def lattice(self, tags: TagMap) -> Lattice:
        return Lattice.of(self.tables[0], tags, local=False, paired=False)

    def scoring(self, inputs: Inputs) -> Callable[[int, int, Floats], None]:
        batch = Batch.of(inputs.sentences)
        symbols, at = self.symbols.of(batch), batch.offsets
        return lambda first, last, scores: self.emit(symbols[at[first] : at[last]], scores)

    def emit(self, symbols: Ints, scores: Floats) -> None:
        tags = self.emissions.shape[1]
        scores[:, 0, :tags] = self.emissions.take(symbols, axis=0, mode="clip")
        scores[:, 0, tags:] = -np.inf
        scores[symbols == len(self.emissions)] = -np.inf

    def observations(self, inputs: Inputs, tokens: Sequence[int]) -> Iterator[list[Observation]]:
        for symbol in self.symbols.of(Batch.of(inputs.sentences))[list(tokens)].tolist():
            text, key = self.symbols.describe(symbol)
            yield [Observation(f"{text} (emission)", key, self.emissions[symbol])]

    def tokens_with(self, key: str, inputs: Inputs) -> Ints:
        batch = Batch.of(inputs.sentences)
        return np.flatnonzero(self.symbols.of(batch) == self.symbols.from_key(key))

    def strongest(self, tag: int, count: int, names: Sequence[str]) -> list[tuple[str, float, str]]:
        found = []
        for symbol in np.argsort(-self.emissions[:, tag], kind="stable")[:count].tolist():
            if self.emissions[symbol, tag] > -np.inf:
                text, key = self.symbols.describe(symbol)
                found.append((text, float(self.emissions[symbol, tag]), key))
        return found

    def save(self, container: Container) -> None:
        container.put_words("words", self.symbols.vocabulary)
        container.put_words("stand_ins", self.symbols.stand_ins)
        container.put_words("rare_words", self.rare)
        container.arrays.update(emissions=self.emissions, transitions=self.transitions)

    @classmethod
    def load(cls, container: Container, settings: Settings, tags: int) -> "Hmm":
        symbols = Symbols(
            container.words("words"), container.words("stand_ins"), settings.rare_words
        )
        if settings.order is None or not len(symbols):
            raise damaged()
        histories = (tags + 1) ** settings.order
        return cls(
            symbols,
            container.scores("emissions", np.float64, (len(symbols), tags), zeros=True),
            container.scores("transitions", np.float64, (histories, tags + 1), zeros=True),
            container.words("rare_words"),
        )
