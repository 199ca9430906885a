"""Cutting text into pieces: the smallest stretches between which a word might end.

A piece is a token by the rules, or part of one. Chinese and Thai are cut at every character. Other
words are cut only where the training text suggests it, which keeps the pieces few and meaningful.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import regex

from workbench.corpus.text.token_rules import token_extents
from workbench.corpus.text.words import UNSPACED_SCRIPTS

SPACE, TOUCHING, INSIDE, BREAK = " ", "|", "+", "\n"
"""What lies before a piece: one space, a cut by the rules, a cut that they don't make, or spacing
that no word can hold."""

BETWEEN_SYLLABLES = SPACE + "aa"
"""The `gap_type` of a space between two letters."""

_UNSPACED = re.compile(f"[{UNSPACED_SCRIPTS}]")
_CHARACTER = regex.compile(r"\X")
_LONGEST_AFFIX = 8
_LONGEST_WORD = 100
# Of the different words that have an affix, the share that must be cut there for all to be.
_LEAST_SHARE = 0.05


class Piece(NamedTuple):
    start: int
    end: int
    gap: str
    text: str


def gap_type(before: Piece, piece: Piece) -> str:
    """The gap between two pieces, with the sort of character on either side."""
    return piece.gap + _sort(before.text[-1]) + _sort(piece.text[0])


def _sort(character: str) -> str:
    if _UNSPACED.match(character):
        return "字"
    if unicodedata.category(character)[0] in "LM":
        return "a"
    return "0" if character.isdigit() else character


def lower(text: str) -> str:
    """As tables hold it: in lower case, with accents composed. Unlike `folded`, it keeps ß."""
    return unicodedata.normalize("NFC", text.lower())


@dataclass(frozen=True, slots=True)
class Cutter:
    """Knows where the rules' tokens may need cutting further. All are in lower case."""

    prefixes: frozenset[str] = frozenset()
    suffixes: frozenset[str] = frozenset()
    whole: frozenset[str] = frozenset()
    """Words that are cut at a place of their own, each with a tab there."""

    @classmethod
    def learn(cls, tokens: Iterable[tuple[str, Sequence[int]]]) -> "Cutter":
        """From the rules' tokens, each with the offsets inside it at which a word ends."""
        words: set[str] = set()
        cuts: set[tuple[str, str]] = set()
        for token, offsets in tokens:
            if not _UNSPACED.search(token):
                words.add(lower(token))
                cuts.update((lower(token[:at]), lower(token[at:])) for at in offsets)
        lengths = range(1, _LONGEST_AFFIX + 1)

        def productive(cut: Iterable[str], possible: Iterable[str]) -> frozenset[str]:
            counts = Counter(cut)
            chances = Counter(filter(counts.__contains__, possible))
            return frozenset(a for a, n in chances.items() if counts[a] >= _LEAST_SHARE * n)

        prefixes = productive(
            (a for a, b in cuts if len(a) <= len(b) + 1),
            (word[:n] for word in words for n in lengths if n < len(word)),
        )
        suffixes = productive(
            (b for a, b in cuts if len(b) <= len(a) + 1),
            (word[-n:] for word in words for n in lengths if n < len(word)),
        )
        rest = (f"{a}\t{b}" for a, b in cuts if a not in prefixes and b not in suffixes)
        return cls(prefixes, suffixes, frozenset(rest))

    def pieces(self, texts: Iterable[str]) -> Iterator[list[Piece]]:
        """Each text's pieces."""
        known: dict[str, list[tuple[int, int]]] = {}
        for text in texts:
            pieces: list[Piece] = []
            for start, end in token_extents(text):
                token, between = text[start:end], text[pieces[-1].end : start] if pieces else " "
                gap = SPACE if between in (" ", "\u00a0") else BREAK if between else TOUCHING
                if (parts := known.get(token)) is None:
                    parts = known[token] = list(pairwise([0, *self._cuts(token), len(token)]))
                for a, b in parts:
                    pieces.append(Piece(start + a, start + b, INSIDE if a else gap, token[a:b]))
            yield pieces

    def _cuts(self, token: str) -> list[int]:
        if len(token) == 1 or len(token.split()) > 1:
            return []
        inside = [character.end() for character in _CHARACTER.finditer(token)][:-1]
        if _UNSPACED.search(token):
            return [at for at in inside if _UNSPACED.search(token, at - 1, at + 1)]
        if len(token) > _LONGEST_WORD:
            return []
        return [at for at in inside if self._may_part(lower(token[:at]), lower(token[at:]))]

    def _may_part(self, start: str, end: str) -> bool:
        return start in self.prefixes or end in self.suffixes or f"{start}\t{end}" in self.whole
