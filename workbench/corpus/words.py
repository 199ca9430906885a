"""Where the words of raw text end, and who decided that."""

import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple, Protocol

UNSPACED_SCRIPTS = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"  # Thai and Lao, Myanmar, Khmer
    "\u3005-\u3007\u3040-\u30fa\u30fc-\u30ff\u31f0-\u31ff\uff66-\uff9f"  # kana
    "\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"  # Han
)
"""The inside of a character class: scripts that are written with no spaces between words."""

# Longer than nearly any word, and than any run of words of one character each.
_UNSPLIT = re.compile(
    "[\u3040-\u9fff\U00020000-\U000323af]{6}|[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{20}"
)

SPLIT_BY_RULE = (
    "Text without spaces was split by rule, so its tokens may not be words. For words, mark "
    "their ends in a few sentences and learn a tokeniser, or put spaces between them"
)


class SplitBy(StrEnum):
    """Where a sentence's tokens came from."""

    FILE = "file"
    RULES = "rules"
    TOKENISER = "tokeniser"
    """One that was learned."""
    REPAIR = "repair"
    """A person changed something, and may not have looked at the rest."""
    PERSON = "person"
    """A person marked or confirmed the end of every word."""

    @property
    def is_automatic(self) -> bool:
        return self in (SplitBy.RULES, SplitBy.TOKENISER)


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


class Tokeniser(Protocol):
    """Finds the words of sentences, in place of the rules."""

    def split(self, texts: Sequence[str]) -> list[SplitText]: ...


def lacks_spaces(text: str) -> bool:
    """Whether it has a stretch in which rules can't find the words."""
    return _UNSPLIT.search(text) is not None
