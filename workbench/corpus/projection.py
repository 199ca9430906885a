"""Carrying values from one tokenisation of a passage to another, and finding those that don't fit.

A passage is one sentence, or the few that a split or a join has made of the same text.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise

from workbench.corpus.alignment import likeness, match_tokens
from workbench.corpus.kinds import LayerKind
from workbench.corpus.kinds.kind import TokenMatch
from workbench.corpus.origins import Origins
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.versions import Version

_FEW_TOKENS = 3  # so few may be respelt beyond recognition, as "del" is by "de el"
_RESPELT = 0.5  # the share of its characters that a token keeps when a typo is mended
_ALIKE = 0.8  # the share of characters in common, for more tokens than that to be the same text


class Projection:
    """From their tokens onto ours. `repaired` says that both are known to be the same passage."""

    def __init__(self, ours: Sequence[Tokens], theirs: Sequence[Tokens], *, repaired: bool) -> None:
        self._ours, self._theirs = (tuple(chain.from_iterable(side)) for side in (ours, theirs))
        self._bounds = list(accumulate(map(len, ours), initial=0))
        self._matches = match_tokens(self._ours, self._theirs)
        if repaired:
            self._matches = sorted(self._matches + self._respelt(), key=lambda m: m[0].start)

    def values(self, kind: LayerKind, theirs: Tags) -> list[Tags]:
        """For each of our sentences, their values. Those that don't fit are left unknown."""
        placed = list(self._placed(kind, theirs))
        for mine, _ in self._misfits(kind, theirs, (None,) * len(placed)):
            placed[mine.start : mine.stop] = [None] * len(mine)
        return [tuple(placed[start:end]) for start, end in pairwise(self._bounds)]

    def origins(self, theirs: Origins) -> list[Origins]:
        """The origins that go with `values`."""
        placed = [theirs[0]] * len(self._ours)
        for mine, other in self._matches:
            placed[mine.start : mine.stop] = [theirs[other.start]] * len(mine)
        return [tuple(placed[start:end]) for start, end in pairwise(self._bounds)]

    def fits(self, kind: LayerKind, theirs: Tags) -> bool:
        return not self._lost(kind, theirs)

    def versions(
        self, kind: LayerKind, ours: Tags, theirs: Tags, person: str
    ) -> Iterator[tuple[int, Version]]:
        """Their values that don't fit, with their tokens. Each with the number of our sentence."""
        for mine, other in self._misfits(kind, theirs, ours):
            number = bisect_right(self._bounds, mine.start) - 1
            first, last = self._bounds[number : number + 2]
            words = self._theirs[other.start : other.stop]
            texts = "".join(self._ours[mine.start : mine.stop]), "".join(words)
            fits = mine.stop <= last and (len(mine) <= _FEW_TOKENS or likeness(*texts) >= _ALIKE)
            values = ours[mine.start : min(mine.stop, last)], theirs[other.start : other.stop]
            yield number, Version(person, mine.start - first, *values, words, fits)

    def _respelt(self) -> list[TokenMatch]:
        """Between two matches, as many tokens on each side may be the same in a new spelling."""
        start = range(0), range(0)
        end = range(len(self._ours), 0), range(len(self._theirs), 0)
        pairs = [
            (i, j)
            for (a, b), (c, d) in pairwise([start, *self._matches, end])
            if c.start - a.stop == d.start - b.stop
            and not _is_recut(self._ours[a.stop : c.start], self._theirs[b.stop : d.start])
            for i, j in zip(range(a.stop, c.start), range(b.stop, d.start), strict=True)
        ]
        # If nothing else differs, even a wholly new spelling is of the same token.
        in_place = len(self._ours) == len(self._theirs) == len(self._matches) + len(pairs)
        in_place = in_place and len(self._matches) + 1 >= len(pairs)
        return [
            (range(i, i + 1), range(j, j + 1))
            for i, j in pairs
            if in_place or likeness(self._ours[i], self._theirs[j]) >= _RESPELT
        ]

    def _placed(self, kind: LayerKind, theirs: Tags) -> Tags:
        found = kind.projected(theirs, self._matches)
        sentences = (map(found.get, range(*bounds)) for bounds in pairwise(self._bounds))
        return tuple(chain.from_iterable(kind.well_formed(list(each)) for each in sentences))

    def _lost(self, kind: LayerKind, theirs: Tags) -> set[int]:
        """Their tokens whose values wouldn't survive the way here and back."""
        found = kind.projected(self._placed(kind, theirs), [(b, a) for a, b in self._matches])
        back = tuple(map(found.get, range(len(theirs))))
        unknown = (at for at, value in enumerate(theirs) if value and not back[at])
        return {*unknown, *chain.from_iterable(kind.differences(theirs, back))}

    def _misfits(self, kind: LayerKind, theirs: Tags, ours: Tags) -> list[TokenMatch]:
        """The shortest stretches around the lost values that cut no span on either side."""
        if not (lost := self._lost(kind, theirs)):
            return []
        cuts, end = [(0, 0)], (len(ours), len(theirs))
        for mine, other in self._matches:
            for i, j in (mine.start, other.start), (mine.stop, other.stop):
                between = cuts[-1][0] < i < end[0] and cuts[-1][1] < j < end[1]
                if between and not any(v and kind.continues(v) for v in (ours[i], theirs[j])):
                    cuts.append((i, j))
        stretches = ((range(a, c), range(b, d)) for (a, b), (c, d) in pairwise([*cuts, end]))
        return [(mine, other) for mine, other in stretches if not lost.isdisjoint(other)]


def _is_recut(ours: Tokens, theirs: Tokens) -> bool:
    """Whether several tokens hold a part of the other side's text, and so aren't respelt."""
    shorter, longer = sorted(("".join(side).replace(" ", "") for side in (ours, theirs)), key=len)
    return len(ours) > 1 and shorter in longer
