"""Finding which of another copy's sentences are which of ours: by identity, or else by text."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

from workbench.actions.team.copies import CopiedSentence, Copy
from workbench.corpus.alignment import match_sentences
from workbench.corpus.identities import Identity
from workbench.corpus.kinds import LayerKind
from workbench.corpus.origins import UNKNOWN_ORIGIN, Origins
from workbench.corpus.progress import Progress
from workbench.corpus.projection import Projection
from workbench.corpus.sentences import Tags, Tokens

_Sentences = Sequence[CopiedSentence]


@dataclass(slots=True, eq=False)
class MatchedText:
    """The same text in two copies: one sentence in each, unless someone split or joined some."""

    ours: _Sentences
    theirs: _Sentences
    by_identity: bool
    projection: Projection | None = field(init=False, default=None)
    """From their tokens onto ours, if the two differ."""

    def __post_init__(self) -> None:
        ours, theirs = ([one.tokens for one in side] for side in (self.ours, self.theirs))
        if len(ours) > 1 or ours != theirs:
            self.projection = Projection(ours, theirs, repaired=self.by_identity)

    def on_our_tokens(self, kind: LayerKind, theirs: Tags) -> list[Tags]:
        """Their values for the whole passage, for each of our sentences."""
        return self.projection.values(kind, theirs) if self.projection else [theirs]

    @property
    def is_cut_alike(self) -> bool:
        return [one.tokens for one in self.ours] == [one.tokens for one in self.theirs]

    @property
    def only_they_repaired(self) -> bool:
        return self.by_identity and _descend(self.theirs, self.ours)

    @property
    def only_we_repaired(self) -> bool:
        return self.by_identity and _descend(self.ours, self.theirs)


def end_to_end(sentences: _Sentences, layer: str) -> Tags:
    """The values of a passage's sentences on one layer."""
    if len(sentences) == 1:
        return sentences[0].on(layer)
    return tuple(chain.from_iterable(one.on(layer) for one in sentences))


def origins_of(sentences: _Sentences, layer: str) -> Origins:
    """The origins that go with `end_to_end`."""
    each = (one.origins.get(layer) or (UNKNOWN_ORIGIN,) * len(one.tokens) for one in sentences)
    return tuple(chain.from_iterable(each))


def keys_of(identities: Iterable[Identity | None]) -> set[str]:
    """The keys of these sentences, and of all their earlier forms."""
    return {key for one in identities if one for key in (one.key, *one.earlier)}


def find_passages(
    ours: Copy, theirs: Copy, progress: Progress
) -> tuple[list[MatchedText], list[CopiedSentence]]:
    """What both have, and the sentences that only they have."""
    progress.stage(f"Matching the sentences of {theirs.file}")
    passages = _by_identity(ours, theirs)
    found = {one: n for n, passage in enumerate(passages) for one in passage.theirs}
    if len(found) < len(theirs.sentences):
        found |= {one: n for n, passage in enumerate(passages) for one in passage.ours}
        # A part's repairs are all known by identity, so a sentence that is only alike is new.
        exactly = theirs.handover is not None and theirs.handover.parent == ours.key
        sides = _collapsed(ours.sentences, found), _collapsed(theirs.sentences, found)
        our_tokens, their_tokens = ([tokens for tokens, _ in side] for side in sides)
        for mine, other in match_sentences(our_tokens, their_tokens, progress, exactly=exactly):
            here, there = [sides[0][i][1] for i in mine], [sides[1][j][1] for j in other]
            if found.keys().isdisjoint(here + there):
                passages.append(MatchedText(here, there, by_identity=False))
    matched = {one for passage in passages for one in passage.theirs}
    return passages, [one for one in theirs.sentences if one not in matched]


def _by_identity(ours: Copy, theirs: Copy) -> list[MatchedText]:
    our_rest = {one.identity.key: one for one in ours.sentences if one.identity}
    passages, their_rest = [], {}
    # A form that is older than the copies says nothing of who repaired what.
    older: set[str] = set()
    for one in theirs.sentences:
        if one.identity and (same := our_rest.pop(one.identity.key, None)):
            passages.append(MatchedText([same], [one], by_identity=True))
            if one.identity.earlier:
                older |= keys_of([same.identity]).intersection(one.identity.earlier)
        elif one.identity:
            their_rest[one.identity.key] = one
    rest = _not_deleted(our_rest, theirs) | _not_deleted(their_rest, ours)
    earlier = {key: one.identity.earlier for key, one in rest.items() if one.identity}
    for repaired in rest.keys() & set(chain.from_iterable(earlier.values())):
        older.update(earlier[repaired])
    mine = set(our_rest.values())
    for family in _families(list(rest.values()), older):
        here, there = [x for x in family if x in mine], [x for x in family if x not in mine]
        if here and there:
            passages.append(MatchedText(here, there, by_identity=True))
    return passages


def _not_deleted(sentences: dict[str, CopiedSentence], other: Copy) -> dict[str, CopiedSentence]:
    """A sentence that the other copy deleted may have come back to it in a merge, also in parts."""
    keys = {identity.key for identity in other.deleted}
    keys -= keys_of(one.identity for one in other.sentences) if keys else set()
    present = {one.identity.key for one in other.sentences if one.identity} if keys else set()
    return {
        key: one
        for key, one in sentences.items()
        if key not in keys or not present.isdisjoint(keys_of([one.identity]))
    }


def _families(sentences: _Sentences, ignored: Collection[str]) -> list[list[CopiedSentence]]:
    """Groups of sentences that are linked by the forms that they have had, each in order."""
    with_key: dict[str, list[CopiedSentence]] = defaultdict(list)
    for one in sentences:
        for key in keys_of([one.identity]):
            if key not in ignored:
                with_key[key].append(one)
    first_of: dict[CopiedSentence, CopiedSentence] = {}
    families: dict[CopiedSentence, list[CopiedSentence]] = defaultdict(list)
    for one in sentences:
        waiting = [one]
        while waiting:
            if (member := waiting.pop()) not in first_of:
                first_of[member] = one
                waiting += [x for key in keys_of([member.identity]) for x in with_key.pop(key, ())]
        families[first_of[one]].append(one)
    return list(families.values())


def _collapsed(
    sentences: _Sentences, found: dict[CopiedSentence, int]
) -> list[tuple[Tokens, CopiedSentence]]:
    """With one made-up token for each passage that is found, which places its neighbours."""
    rows: list[tuple[Tokens, CopiedSentence]] = []
    for one in sentences:
        tokens = (f"\0{found[one]}",) if one in found else one.tokens
        if one not in found or not rows or rows[-1][0] != tokens:
            rows.append((tokens, one))
    return rows


def _descend(later: _Sentences, earlier: _Sentences) -> bool:
    keys = keys_of(one.identity for one in later)
    return all(one.identity and one.identity.key in keys for one in earlier)
