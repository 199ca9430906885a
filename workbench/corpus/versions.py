"""Other people's versions of some of our gold, such as those that a merge found in conflict."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, pairwise

from workbench.corpus.kinds import LayerKind
from workbench.corpus.sentences import Tags, Tokens


@dataclass(frozen=True, slots=True)
class Version:
    """One person's values for a range of our tokens, beside the gold that we had there."""

    person: str
    start: int
    ours: Tags
    theirs: Tags
    words: Tokens | None = None
    """Their tokens, if they cut or spell the range differently. `theirs` then goes with these."""
    fits: bool = True
    """Whether their tokens can replace ours. They can't if they run over an end of our sentence."""
    settled: bool = False
    """Whether the user has decided on it in Review."""

    @property
    def end(self) -> int:
        return self.start + len(self.ours)

    @property
    def differs(self) -> bool:
        return self.words is not None or self.theirs != self.ours

    def is_open(self, kind: LayerKind, gold: Tags) -> bool:
        """Whether it is still to be settled, given its sentence's gold. Retagging settles it."""
        now = gold[self.start : self.end]
        if self.settled or not self.differs or len(now) != len(self.ours):
            return False
        pairs = zip(self.ours, now, strict=True)
        untouched = all(not old or new is None or kind.same(old, new) for old, new in pairs)
        return untouched and any(self.theirs) and (self.words is not None or now != self.theirs)


def overlapping(kind: LayerKind, ranges: Iterable[range], values: Sequence[Tags]) -> list[range]:
    """The ranges, widened until they cut no span of these `values`, and joined where they meet."""

    def is_inside(at: int) -> bool:
        return any(at < len(tags) and kind.continues(tags[at] or "") for tags in values)

    joined: list[range] = []
    for start, end in sorted((part.start, part.stop) for part in ranges):
        while start and is_inside(start):
            start -= 1
        while is_inside(end):
            end += 1
        if joined and start < joined[-1].stop:
            last = joined.pop()
            start, end = last.start, max(end, last.stop)
        joined.append(range(start, end))
    return joined


def widened(
    versions: Sequence[Version], part: range, tokens: Tokens, gold: Sequence[str | None]
) -> list[Version]:
    """One person's versions within a range of tokens, filled out with our gold to all of it.

    They make one version, unless some of them overlap.
    """
    rounds: list[list[Version]] = []
    for one in sorted(versions, key=lambda one: one.start):
        if not rounds or one.start < rounds[-1][-1].end:
            rounds.append([])
        rounds[-1].append(one)
    ours, our_words = tuple(gold[part.start : part.stop]), tokens[part.start : part.stop]
    whole = []
    for each in rounds:
        theirs, words = list(ours), list(our_words)
        for one in reversed(each):
            at = slice(one.start - part.start, one.end - part.start)
            theirs[at], words[at] = one.theirs, one.words or words[at]
        other_words = tuple(words) if any(one.words for one in each) else None
        fits = all(one.fits for one in each)
        whole.append(Version(each[0].person, part.start, ours, tuple(theirs), other_words, fits))
    return whole


def after_repair(
    versions: Sequence[Version], old: Tokens, new: Sequence[Tokens], gold: Sequence[Tags]
) -> Iterator[tuple[int, Version]]:
    """Move versions from `old` tokens to the sentences that replace them, which have this `gold`.

    Each comes with the number of its new sentence. The repair must be in one place.
    """
    tokens, values = tuple(chain.from_iterable(new)), tuple(chain.from_iterable(gold))
    bounds = list(pairwise(accumulate(map(len, new), initial=0)))
    for version in versions:
        version = _on_new_tokens(version, old, tokens, values)
        start, end = version.start, version.end
        number, (first, last) = next((n, b) for n, b in enumerate(bounds) if start < b[1])
        if end > last:
            words = version.words or tokens[start:end]
            version = replace(version, ours=values[start:last], words=words, fits=False)
        yield number, replace(version, start=start - first)


def _on_new_tokens(version: Version, old: Tokens, new: Tokens, gold: Tags) -> Version:
    start, end, shift = version.start, version.end, len(new) - len(old)
    head = _alike(old, new)
    stop = len(old) - _alike(old[head:][::-1], new[head:][::-1])
    if head == stop or head == stop + shift:
        # Tokens only came or went: the one that was split or merged is a neighbour.
        head, stop = max(head - 1, 0), min(stop + 1, len(old))
    if not shift:
        return replace(version, words=None) if version.words == new[start:end] else version
    if end <= head:
        return version
    if start >= stop:
        return replace(version, start=start + shift)
    before, after = old[head:start], old[end:stop]
    words = (*before, *(version.words or old[start:end]), *after)
    theirs = (*[None] * len(before), *version.theirs, *[None] * len(after))
    start, end = min(start, head), max(end, stop) + shift
    other_words = None if words == new[start:end] else words
    return replace(version, start=start, ours=gold[start:end], theirs=theirs, words=other_words)


def _alike(first: Tokens, second: Tokens) -> int:
    """How many tokens they start with in common."""
    pairs = enumerate(zip(first, second, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))
