"""How strongly neighbouring pieces attract each other, which raw text shows with no help.

It is their pointwise mutual information. With twenty sentences of Chinese whose words are known, it
adds nine points of F1.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from workbench.tagging.tokeniser.pieces import Piece, gap_type, lower

_MOST_PAIRS = 200_000
_FREQUENCIES, _ATTRACTIONS = 3, 5
GRADES = _FREQUENCIES * _ATTRACTIONS


def _pair(before: Piece, piece: Piece) -> str:
    return lower(f"{before.text}\t{piece.text}")


@dataclass(frozen=True, slots=True)
class Cohesion:
    grades: dict[str, int]
    """For each pair that was seen twice or more, its frequency and attraction as one number."""

    @classmethod
    def learn(cls, texts: Iterable[Sequence[Piece]], gaps: Collection[str]) -> "Cohesion":
        """Only pairs across these types of gap are kept."""
        singles: Counter[str] = Counter()
        pairs: Counter[str] = Counter()
        for pieces in texts:
            singles.update([lower(piece.text) for piece in pieces])
            pairs.update([_pair(*two) for two in pairwise(pieces) if gap_type(*two) in gaps])
        total, grades = singles.total(), {}
        for pair, count in pairs.most_common(_MOST_PAIRS):
            if count > 1:
                first, _, second = pair.partition("\t")
                bits = math.log2(count * total / (singles[first] * singles[second] or 1))
                frequency = min(int(math.log2(count - 1)), _FREQUENCIES - 1)
                grades[pair] = frequency * _ATTRACTIONS + max(
                    0, min(int(bits / 2), _ATTRACTIONS - 1)
                )
        return cls(grades)

    def of(self, pieces: Sequence[Piece]) -> tuple[str, ...]:
        """Each piece's grade with the one before it."""
        return ("first", *[str(self.grades.get(_pair(*two))) for two in pairwise(pieces)])
