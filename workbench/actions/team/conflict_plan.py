"""The last round of a merge: the others' gold that wasn't taken, to be settled in Review."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from workbench.actions.team.copies import CopiedLayer, CopiedSentence, Copy
from workbench.actions.team.merge_report import Received
from workbench.actions.team.passages import MatchedText, end_to_end
from workbench.corpus.sentences import Tags
from workbench.corpus.versions import Version
from workbench.store.project import Project


class ConflictPlan:
    """The versions that the project has, and those that the merge adds."""

    def __init__(self, project: Project, ours: Copy) -> None:
        self.versions: dict[str, dict[CopiedSentence, list[Version]]] = defaultdict(dict)
        """By layer and sentence."""
        by_id = {one.id: one for one in ours.sentences}
        for layer in project.conflicts.layers():
            rows = project.conflicts.read(layer).items()
            self.versions[layer.name] = {by_id[id_]: each for id_, each in rows if id_ in by_id}

    def keep_open(self, layer: CopiedLayer, sentence: CopiedSentence, gold: Tags) -> None:
        """Before the merge gives a sentence new gold, which isn't the user settling anything."""
        for at, one in enumerate(versions := self.versions[layer.name].get(sentence, [])):
            if one.is_open(layer.kind, sentence.on(layer.name)):
                versions[at] = replace(one, ours=gold[one.start : one.end])

    def add(
        self, copy: Copy, layer: CopiedLayer, passage: MatchedText, values: Tags, received: Received
    ) -> None:
        """Also counts their tokens in the passage that are still to be settled."""
        stored, counts = self.versions[layer.name], received.counts[layer.name]
        for sentence, theirs, found in _conflicts(passage, layer, values, copy.person):
            if found and (untouched := _as_given(passage, layer, sentence, copy.person)):
                received.outdated += sum(_tokens(one) for one in found if one in untouched)
                found = [one for one in found if one not in untouched]
            if not found and sentence not in stored:
                continue
            versions = stored.setdefault(sentence, [])
            if copy.is_named:
                versions[:] = [v for v in versions if not _withdrawn(v, copy.person, theirs)]
            for new in found:
                if _recorded(versions, new).is_open(layer.kind, sentence.on(layer.name)):
                    counts.conflicts += _tokens(new)

    def add_agreeing(
        self, copy: Copy, layer: CopiedLayer, passage: MatchedText, values: Tags
    ) -> None:
        """Beside others' conflicts, note that this copy has what we have."""
        stored = self.versions[layer.name]
        if not any(sentence in stored for sentence in passage.ours):
            return
        placed = passage.on_our_tokens(layer.kind, values)
        for sentence, theirs in zip(passage.ours, placed, strict=True):
            versions = stored.get(sentence, [])
            for other in list(versions):
                start, end, ours = other.start, other.end, other.ours
                own = (v for v in versions if v.person == copy.person)
                spoken = any(v.start < end and start < v.end for v in own)
                if theirs[start:end] == ours and any(ours) and not spoken:
                    versions.append(Version(copy.person, start, ours, ours))


def _conflicts(
    passage: MatchedText, layer: CopiedLayer, values: Tags, person: str
) -> Iterator[tuple[CopiedSentence, Tags, list[Version]]]:
    """Each of our sentences, with their values on its tokens and those that are in conflict."""
    kind, misfits = layer.kind, list[tuple[int, Version]]()
    if passage.projection:
        whole = end_to_end(passage.ours, layer.name)
        misfits += passage.projection.versions(kind, whole, values, person)
    placed = passage.on_our_tokens(kind, values)
    for number, (sentence, theirs) in enumerate(zip(passage.ours, placed, strict=True)):
        ours = sentence.on(layer.name)
        found = [
            Version(person, at.start, ours[at.start : at.stop], theirs[at.start : at.stop])
            for at in (() if ours == theirs else kind.conflicts(ours, theirs))
        ]
        yield sentence, theirs, found + [version for n, version in misfits if n == number]


def _as_given(
    passage: MatchedText, layer: CopiedLayer, sentence: CopiedSentence, person: str
) -> list[Version]:
    """The conflicts that a part would have if it came back untouched: we have changed those."""
    if not any(layer.name in one.given for one in passage.theirs):
        return []
    rows = (one.given.get(layer.name) or (None,) * len(one.tokens) for one in passage.theirs)
    each = _conflicts(passage, layer, tuple(chain.from_iterable(rows)), person)
    return next(found for ours, _, found in each if ours is sentence)


def _tokens(version: Version) -> int:
    """How many of their tokens differ from ours."""
    ours = (None,) * len(version.theirs) if version.words else version.ours
    return sum(a != b for a, b in zip(ours, version.theirs, strict=True) if b) or 1


def _withdrawn(version: Version, person: str, theirs: Tags) -> bool:
    """Whether the person has changed their mind since an earlier merge."""
    now = theirs[version.start : version.end]
    return version.person == person and not version.words and any(now) and now != version.theirs


def _recorded(versions: list[Version], new: Version) -> Version:
    """Add it if it is new. What the user decided about another person's same values stands."""
    place = new.start, new.theirs, new.words
    twins = [v for v in versions if v.differs and (v.start, v.theirs, v.words) == place]
    for twin in twins:
        if twin.person == new.person:
            return twin
    versions.append(replace(twins[-1], person=new.person) if twins else new)
    return versions[-1]
