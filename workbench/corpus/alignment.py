"""Laying another copy's tags over our own tokens, when the two copies have drifted apart."""

import unicodedata
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import accumulate, chain, groupby, pairwise

from workbench.corpus.kinds import LayerKind
from workbench.corpus.kinds.kind import TokenMatch
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.wording import counted

Tagged = tuple[Tokens, Tags]

SentenceMatch = tuple[list[int], list[int]]
"""The numbers of some of our sentences, and of those of another copy that hold the same text."""

_MOST_DIFFED = 1_000  # tokens a side: difflib takes quadratic time
_ALIKE = 0.6  # the share of a sentence's tokens that must be found for it to be the same sentence
_SAME_TEXT = 0.85  # of the characters: a typo passes, and another word in a short line doesn't


@dataclass(frozen=True, slots=True)
class Alignment:
    """Another copy's tags on our own tokens, and how the two copies differ."""

    tags: list[Tags | None]
    """For each of our sentences, their tags on our tokens. `None` if they lack the sentence."""
    only_theirs: int
    reordered: bool
    retokenised: int
    """Our sentences that they cut, join or spell differently."""
    lost_tokens: int
    """The tokens in those that have no counterpart."""

    def notes(self, ours: str, theirs: str) -> list[str]:
        """How the two copies differ, given what to call them."""
        notes = [
            f"Left out {counted(number, 'sentence')} that only {name} has."
            for number, name in ((self.tags.count(None), ours), (self.only_theirs, theirs))
            if number
        ]
        if self.reordered:
            notes.append("The sentences are in another order, and were matched by their text.")
        if self.retokenised:
            sentences = counted(self.retokenised, "sentence is", "sentences are")
            lost = f": left out {counted(self.lost_tokens, 'token')}" if self.lost_tokens else ""
            notes.append(f"{sentences} split or spelt differently{lost}.")
        return notes


def align(
    kind: LayerKind, ours: Sequence[Tokens], theirs: Sequence[Tagged], progress: Progress
) -> Alignment:
    """Sentences are matched by their text without its spacing, and the rest by their place."""
    our_texts = ["".join(_spelt(tokens)) for tokens in ours]
    their_texts = ["".join(_spelt(tokens)) for tokens, _ in theirs]
    progress.check()
    partners = _partners(our_texts, their_texts)
    groups = [([i], [j]) for i, j in partners.items()] + _gaps(partners, len(ours), len(theirs))
    tags: list[Tags | None] = [None] * len(ours)
    found: set[int] = set()
    retokenised = lost = 0
    for mine, other in groups:
        progress.check()
        if len(mine) == len(other) == 1 and _same(ours[mine[0]], theirs[other[0]][0]):
            tags[mine[0]] = theirs[other[0]][1]
            found.add(other[0])
            continue
        our_words = [word for i in mine for word in _spelt(ours[i])]
        their_words = [word for j in other for word in _spelt(theirs[j][0])]
        blocks = list(_blocks(our_words, their_words))
        their_tags = tuple(chain.from_iterable(theirs[j][1] for j in other))
        projected = kind.projected(their_tags, blocks)
        shared = {index for block, _ in blocks for index in block}
        for i, tokens in _found(mine, [ours[i] for i in mine], shared):
            tags[i] = kind.well_formed([projected.get(index) for index in tokens])
            retokenised += 1
            lost += sum(index not in projected for index in tokens)
        shared = {index for _, block in blocks for index in block}
        found.update(j for j, _ in _found(other, [theirs[j][0] for j in other], shared))
    order = [partners[i] for i in sorted(partners)]
    return Alignment(tags, len(theirs) - len(found), order != sorted(order), retokenised, lost)


def match_sentences(
    ours: Sequence[Tokens], theirs: Sequence[Tokens], progress: Progress, *, exactly: bool = False
) -> list[SentenceMatch]:
    """As `align` matches them, but strictly enough to put tags on the result."""
    our_texts, their_texts = (["".join(_spelt(x)) for x in side] for side in (ours, theirs))
    partners = _partners(our_texts, their_texts)
    matches = [([i], [j]) for i, j in partners.items()]
    for gap in () if exactly else _gaps(partners, len(ours), len(theirs)):
        progress.check()
        for mine, other in _overlapping(gap, ours, theirs):
            texts = "".join(our_texts[i] for i in mine), "".join(their_texts[j] for j in other)
            if max(map(len, texts)) > _MOST_DIFFED or likeness(*texts) >= _SAME_TEXT:
                matches.append((mine, other))
    return matches


def match_tokens(ours: Tokens, theirs: Tokens) -> list[TokenMatch]:
    """The smallest runs of tokens that spell the same in two copies of a passage, in order."""
    return list(_blocks(_spelt(ours), _spelt(theirs)))


def changed_tokens(ours: Tokens, theirs: Tokens) -> list[tuple[range, Tokens]]:
    """The runs of our tokens to replace, in order, to get theirs. None is replaced by nothing."""
    cuts, end = [(0, 0)], (len(ours), len(theirs))
    for mine, other in match_tokens(ours, theirs):
        for i, j in (mine.start, other.start), (mine.stop, other.stop):
            if cuts[-1][0] < i < end[0] and cuts[-1][1] < j < end[1]:
                cuts.append((i, j))
    runs = pairwise([*cuts, end])
    return [(range(a, c), theirs[b:d]) for (a, b), (c, d) in runs if ours[a:c] != theirs[b:d]]


def likeness(first: str, second: str) -> float:
    """The share of their characters that two texts have in common."""
    if first == second:
        return 1.0
    return SequenceMatcher(None, first[:_MOST_DIFFED], second[:_MOST_DIFFED], False).ratio()


def _overlapping(
    gap: SentenceMatch, ours: Sequence[Tokens], theirs: Sequence[Tokens]
) -> list[SentenceMatch]:
    """The smallest groups of a gap's sentences that share their tokens."""
    mine, other = gap
    if len(mine) == len(other) == 1:
        return [gap]
    our_words = [(i, word) for i in mine for word in _spelt(ours[i])]
    their_words = [(j, word) for j in other for word in _spelt(theirs[j])]
    blocks = list(_blocks([word for _, word in our_words], [word for _, word in their_words]))
    our_shared = Counter(our_words[at][0] for block, _ in blocks for at in block)
    their_shared = Counter(their_words[at][0] for _, block in blocks for at in block)
    groups: list[tuple[set[int], set[int]]] = []
    for here, there in blocks:
        a = {i for at in here if 2 * our_shared[i := our_words[at][0]] >= len(ours[i])}
        b = {j for at in there if 2 * their_shared[j := their_words[at][0]] >= len(theirs[j])}
        if a and b and groups and (groups[-1][0] & a or groups[-1][1] & b):
            groups[-1] = groups[-1][0] | a, groups[-1][1] | b
        elif a and b:
            groups.append((a, b))
    return [(sorted(a), sorted(b)) for a, b in groups]


def _spelt(tokens: Tokens) -> list[str]:
    """Decomposed, so that a token boundary changes nothing about the joined text."""
    return [unicodedata.normalize("NFD", "".join(token.split()) or token) for token in tokens]


def _same(ours: Tokens, theirs: Tokens) -> bool:
    return ours == theirs or _spelt(ours) == _spelt(theirs)


def _partners(ours: Sequence[str], theirs: Sequence[str]) -> dict[int, int]:
    """Equal sentences. One that is repeated goes with the copy that has the same neighbour."""
    places: dict[str, tuple[list[int], deque[int]]] = defaultdict(lambda: ([], deque()))
    for side, texts in enumerate((ours, theirs)):
        for index, text in enumerate(texts):
            places[text][side].append(index)
    partners = {i[0]: j[0] for i, j in places.values() if len(i) == len(j) == 1}
    taken = set(partners.values())
    for step, indices in ((1, range(len(ours))), (-1, range(len(ours))[::-1])):
        for i in indices:
            j = partners.get(i - step, -2) + step
            free = i not in partners and j not in taken and 0 <= j < len(theirs)
            if free and theirs[j] == ours[i]:
                partners[i] = j
                taken.add(j)
    for mine, other in places.values():
        left = [i for i in mine if i not in partners], [j for j in other if j not in taken]
        partners.update(zip(*left, strict=False))
    return partners


def _gaps(partners: dict[int, int], ours: int, theirs: int) -> list[SentenceMatch]:
    """Runs of unmatched sentences that follow, or else precede, the same matched one."""
    their_runs = _runs(theirs, set(partners.values()))
    starting, ending = {run[0]: run for run in their_runs}, {run[-1]: run for run in their_runs}
    gaps = []
    for run in _runs(ours, set(partners)):
        after, before = partners.get(run[0] - 1, -1) + 1, partners.get(run[-1] + 1, theirs) - 1
        if other := starting.get(after) or ending.get(before):
            del starting[other[0]], ending[other[-1]]
            gaps.append((run, other))
    return gaps


def _runs(length: int, taken: set[int]) -> list[list[int]]:
    return [
        list(run) for is_taken, run in groupby(range(length), taken.__contains__) if not is_taken
    ]


def _blocks(ours: Sequence[str], theirs: Sequence[str]) -> Iterator[TokenMatch]:
    """A window at a time, each starting where the last one's matches end."""
    if "".join(ours) == "".join(theirs):
        yield from _by_offsets(ours, theirs, 0, 0)
        return
    i = j = 0
    while i < len(ours) and j < len(theirs):
        mine, other = ours[i : i + _MOST_DIFFED], theirs[j : j + _MOST_DIFFED]
        blocks: list[TokenMatch] = []
        for _, a, b, c, d in SequenceMatcher(None, mine, other, autojunk=False).get_opcodes():
            if "".join(mine[a:b]) == "".join(other[c:d]):
                blocks += _by_offsets(mine[a:b], other[c:d], i + a, j + c)
        yield from blocks
        if len(blocks) < _ALIKE * _MOST_DIFFED / 2:
            return
        i, j = blocks[-1][0].stop, blocks[-1][1].stop


def _by_offsets(ours: Sequence[str], theirs: Sequence[str], i: int, j: int) -> list[TokenMatch]:
    """The smallest blocks of two tokenisations of one text, whose first tokens are `i` and `j`."""
    their_cuts = {end: n for n, end in enumerate(accumulate(map(len, theirs), initial=0), j)}
    our_cuts = enumerate(accumulate(map(len, ours), initial=0), i)
    cuts = [(n, their_cuts[end]) for n, end in our_cuts if end in their_cuts]
    return [(range(a, b), range(c, d)) for (a, c), (b, d) in pairwise(cuts)]


def _found(
    numbers: Sequence[int], sentences: Sequence[Tokens], shared: set[int]
) -> Iterator[tuple[int, range]]:
    """The sentences of a run that are mostly `shared`, each with its tokens' places in the run."""
    bounds = pairwise(accumulate(map(len, sentences), initial=0))
    for number, (start, end) in zip(numbers, bounds, strict=True):
        if sum(index in shared for index in range(start, end)) >= _ALIKE * (end - start):
            yield number, range(start, end)
