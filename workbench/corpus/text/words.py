"""Where the words of raw text end, and who decided that."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import accumulate, pairwise
from typing import NamedTuple, Protocol

UNSPACED_SCRIPTS = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"  # Thai and Lao, Myanmar, Khmer
    "\u3005-\u3007\u3040-\u30fa\u30fc-\u30ff\u31f0-\u31ff\uff66-\uff9f"  # kana
    "\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"  # Han
)
"""The inside of a character class: scripts that are written with no spaces between words."""

# Longer than nearly any word, and than any run of words of one character each.
_LONG_RUN = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{20}")
_UNSPLIT = re.compile("[\u3040-\u9fff\U00020000-\U000323af]{6}|" + _LONG_RUN.pattern)

SPLIT_BY_RULE = (
    "Text without spaces was split by rule, so its tokens may not be words. For words, mark "
    "their ends in a few sentences and learn a tokeniser, or put spaces between them"
)


class SplitBy(StrEnum):
    """Where a sentence's tokens came from."""

    FILE = "file"
    RULES = "rules"
    CHARACTERS = "characters"
    """The user asked for a token for each character."""
    TOKENISER = "tokeniser"
    """One that was learned."""
    REPAIR = "repair"
    """A person changed something, and may not have looked at the rest."""
    PERSON = "person"
    """A person marked or confirmed the end of every word."""

    @property
    def is_automatic(self) -> bool:
        return self in (SplitBy.RULES, SplitBy.CHARACTERS, SplitBy.TOKENISER)


class WrittenToken(NamedTuple):
    """A stretch of text with its word, or the several words that it stands for."""

    start: int
    end: int
    words: tuple[str, ...]


class SplitText(NamedTuple):
    """One sentence's text with its tokens. Only spacing lies between them."""

    text: str
    tokens: Sequence[WrittenToken]

    @property
    def words(self) -> list[str]:
        return [word for token in self.tokens for word in token.words]

    def extents(self) -> Iterator[tuple[int, int]]:
        """Where each word lies, or each contraction: a token that its words don't spell."""
        for start, end, words in self.tokens:
            spelt = "".join(words) == self.text[start:end]
            lengths = map(len, words) if spelt else [end - start]
            yield from pairwise(accumulate(lengths, initial=start))


class Tokeniser(Protocol):
    """Finds the words of sentences, in place of the rules."""

    @property
    def joins_across_spaces(self) -> bool:
        """Whether its words hold spaces, so that text with spaces may still need it."""

    def split(self, texts: Sequence[str]) -> list[SplitText]: ...


def lacks_spaces(text: str) -> bool:
    """Whether it has a stretch in which rules can't find the words."""
    return _UNSPLIT.search(text) is not None


def looks_unsplit(tokens: Sequence[str]) -> bool:
    """Whether some such stretch is still as the rules left it: one by one, or all in one."""
    return lacks_spaces("".join(t if len(t) == 1 or _LONG_RUN.search(t) else " " for t in tokens))


def word_f1(gold: Iterable[SplitText], found: Iterable[SplitText]) -> float | None:
    """A word is right if it has the right text in the right place. None if there are no words."""
    both = either = 0
    for pair in zip(gold, found, strict=True):
        ours, theirs = (set(_placed_words(split)) for split in pair)
        both, either = both + len(ours & theirs), either + len(ours) + len(theirs)
    return 2 * both / either if either else None


def _placed_words(split: SplitText) -> Iterator[tuple[int, int, str]]:
    for start, end, words in split.tokens:
        if "".join(words) == split.text[start:end]:
            starts = accumulate(map(len, words), initial=start)
            yield from ((at, 0, word) for at, word in zip(starts, words, strict=False))
        else:
            yield from ((start, number, word) for number, word in enumerate(words))
