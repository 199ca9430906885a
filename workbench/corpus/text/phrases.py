"""Lists of phrases (gazetteers), and finding their entries in sentences.

An entry and a run of tokens match if they have the same *key*: their letters in one case, cut
wherever any tokeniser might cut them. So `co-codamol` matches one token or three, and `北京` one
token or two, but `Iran` never matches `I ran`. A match begins and ends where tokens do.
"""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import regex

from workbench.corpus.limits import MAX_LIST_BYTES
from workbench.corpus.text.folding import folded
from workbench.corpus.text.token_rules import FUSED

_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}ー\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_LETTER = rf"[[\p{{L}}\p{{M}}]--[{_UNSPACED}]]"
_PIECE = regex.compile(rf"{_LETTER}+(?=n't)|{_LETTER}+|\d+|\S", regex.VERSION1)
_INVISIBLE = regex.compile(r"\p{Cf}")
_PLAIN_SIGNS = str.maketrans("’‘ʼ“”‐‑–", "'''\"\"---")
_WORDS_KEPT = 1 << 16
_FUSED_KEYS = {word: f"{word[:cut]} {word[cut:]}" for word, cut in FUSED.items()}

VARIANT = "\x1f"
"""Starts a key that is another form of an entry, and doesn't count as one. No other key has it."""


def phrase_key(text: str) -> str:
    """Empty if the text has nothing visible."""
    return " ".join(filter(None, map(_word_key, text.split())))


@lru_cache(maxsize=_WORDS_KEPT)
def _word_key(word: str) -> str:
    if word.isascii():
        word = word.lower()
        pieces = [word] if word.isalpha() else _PIECE.findall(word)
    else:
        plain = _INVISIBLE.sub("", folded(word.replace("İ", "i"))).translate(_PLAIN_SIGNS)
        pieces = _PIECE.findall(plain)
    return " ".join(map(_FUSED_KEYS.get, pieces, pieces))


@lru_cache(maxsize=_WORDS_KEPT)
def _token_key(token: str) -> tuple[str, str]:
    """Its key, and the key's first piece."""
    key = phrase_key(token)
    return key, key.partition(" ")[0]


class PhraseMatch(NamedTuple):
    """The tokens from `start` up to `end` spell an entry of one of a list's groups."""

    start: int
    end: int
    group: int


class Phrases:
    """The entries of a list, in numbered groups: one for each tag. It never changes."""

    def __init__(self, keys: Sequence[Iterable[str]], packed: bytes | None = None) -> None:
        """`keys` are by group. One that is in several groups stays in the first."""
        self.groups = len(keys)
        self._group: dict[str, int] = {}
        self._longest: dict[str, int] = {}
        """For each first piece, the length of the longest key that starts with it."""
        self._variants: set[str] = set()
        group_of, longest = self._group, self._longest
        for number, group in enumerate(keys):
            for key in filter(None, group):
                if key[0] == VARIANT and (key := key[1:]) not in group_of:
                    self._variants.add(key)
                group_of.setdefault(key, number)
                first = key.partition(" ")[0]
                if len(key) > longest.get(first, 0):
                    longest[first] = len(key)
        if packed is not None:
            self.packed = packed

    def __len__(self) -> int:
        return len(self._group) - len(self._variants)

    @property
    def has_phrases(self) -> bool:
        """Whether any entry may cover more than one token."""
        return any(" " in key for key in self._group)

    def find(self, tokens: Sequence[str]) -> list[PhraseMatch]:
        """Every match in a sentence, also those that overlap."""
        keys, found = list(map(_token_key, tokens)), []
        group_of, longest_from, size = self._group.get, self._longest.get, len(keys)
        for start, (key, first) in enumerate(keys):
            longest, end = longest_from(first, -1), start + 1
            while len(key) <= longest:
                if (group := group_of(key)) is not None:
                    found.append(PhraseMatch(start, end, group))
                if end == size:
                    break
                key, end = f"{key} {keys[end][0]}", end + 1
        return found

    @cached_property
    def packed(self) -> bytes:
        """As projects and models hold them: compressed keys, a line for each group."""
        groups: list[list[str]] = [[] for _ in range(self.groups)]
        for key, number in self._group.items():
            groups[number].append(VARIANT + key if key in self._variants else key)
        text = "\n".join(map("\t".join, groups))
        return zlib.compress(text.encode("utf-8", "surrogatepass"), 1)

    @cached_property
    def checksum(self) -> int:
        return zlib.crc32(self.packed)

    @classmethod
    def unpack(cls, packed: bytes) -> "Phrases":
        """The reverse of `packed`. Raises ValueError for anything else."""
        reader = zlib.decompressobj()
        try:
            # A key is longer than its entry where it has spaces, or a letter's other case is.
            data = reader.decompress(packed, 4 * MAX_LIST_BYTES)
        except (zlib.error, TypeError) as error:
            raise ValueError(error) from None
        if not reader.eof:
            raise ValueError("the list is cut short, or too long")
        lines = data.decode("utf-8", "surrogatepass").split("\n")
        return cls([line.split("\t") for line in lines], packed)


@dataclass(frozen=True, slots=True)
class PhraseList:
    """A named list of phrases, each for a tag."""

    name: str
    tags: tuple[str | None, ...]
    """The tag of each group of `phrases`. A group whose tag is `None` matches nothing."""
    phrases: Phrases

    def find(self, tokens: Sequence[str]) -> list[PhraseMatch]:
        found = self.phrases.find(tokens)
        return [m for m in found if self.tags[m.group] is not None] if None in self.tags else found


def longest_first(matches: Sequence[PhraseMatch]) -> list[PhraseMatch]:
    """Those that remain, in order, when the longest wins each overlap, and then the earliest."""
    if len(matches) < 2:
        return list(matches)
    kept, taken = [], set[int]()
    for match in sorted(matches, key=lambda match: (match.start - match.end, match.start)):
        if taken.isdisjoint(tokens := range(match.start, match.end)):
            taken.update(tokens)
            kept.append(match)
    return sorted(kept)
