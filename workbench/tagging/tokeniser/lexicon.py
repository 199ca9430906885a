"""The known words of several pieces, and what they say of each piece of a text."""

from collections import Counter
from collections.abc import Iterable, Sequence

from workbench.tagging.tokeniser.pieces import BREAK, SPACE, Piece, lower

_MOST_PIECES = 8
_LONG = 4


def spelling(pieces: Sequence[Piece]) -> list[str]:
    """What each piece adds to a word that it continues."""
    return [piece.gap * (piece.gap in (SPACE, BREAK)) + lower(piece.text) for piece in pieces]


class KnownWords:
    """Words in lower case, each with how often it was seen."""

    def __init__(self, counts: Counter[str]) -> None:
        self.counts = counts
        self._starts = {word[:end] for word in counts for end in range(1, min(len(word), 80))}

    def matches(self, pieces: Sequence[Piece], own: Iterable[str] = ()) -> tuple[str, ...]:
        """For each piece, the lengths of the longest words that start at it, end at it and span it.

        A training sentence's `own` words don't count, or the lexicon would never seem to lack one.
        """
        spelt, without = spelling(pieces), Counter(own)
        starting, ending, spanning = ([0] * len(pieces) for _ in range(3))
        for first, text in enumerate(spelt):
            word = text.lstrip()
            for last in range(first + 1, min(first + _MOST_PIECES, len(spelt))):
                if word not in self._starts:
                    break
                word += spelt[last]
                if self.counts.get(word, 0) > without.get(word, 0):
                    starting[first] = length = min(last + 1 - first, _LONG)
                    ending[last] = max(ending[last], length)
                    for inner in range(first + 1, last):
                        spanning[inner] = max(spanning[inner], length)
        return tuple(map("{}{}{}".format, starting, ending, spanning))
