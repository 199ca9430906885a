"""The first round of a merge: the others' repairs, and the sentences that only they have."""

from collections.abc import Collection, Sequence

from workbench.actions.team.copies import CopiedSentence, Copy
from workbench.actions.team.merge_report import Received
from workbench.actions.team.passages import (
    MatchedText,
    end_to_end,
    find_passages,
    keys_of,
    origins_of,
)
from workbench.corpus.identities import Identity
from workbench.corpus.progress import Progress
from workbench.corpus.projection import Projection
from workbench.corpus.text.words import SplitBy
from workbench.store.project import Project

_Sentences = Sequence[CopiedSentence]


class TextPlan:
    """Changes the sentences of `ours`, apart from those `in_conflict`, and lists the steps."""

    def __init__(
        self, project: Project, ours: Copy, in_conflict: Collection[CopiedSentence]
    ) -> None:
        self._project, self._ours, self._in_conflict = project, ours, in_conflict
        self.added: list[CopiedSentence] = []
        self.repairs: list[tuple[_Sentences, _Sentences]] = []
        """In order, some sentences and those that replace them."""
        self._awaiting_gold: set[CopiedSentence] = set()
        """Those of ours on whose very tokens a copy has gold, which the next round takes."""

    def merge(
        self, files: Sequence[tuple[Copy, Received]], progress: Progress, *, add_sentences: bool
    ) -> list[list[MatchedText]]:
        """Returns what each copy has in common with the text that results."""
        found = []
        for copy, received in files:
            passages, only_theirs = find_passages(self._ours, copy, progress)
            found.append((copy, len(self.added) + len(self.repairs), passages))
            received.shared_sentences = len(copy.sentences) - len(only_theirs)
            self._take_repairs(copy, passages, received)
            self._add(only_theirs, received, add_sentences)
        changes = len(self.added) + len(self.repairs)
        return [
            passages if then == changes else find_passages(self._ours, copy, progress)[0]
            for copy, then, passages in found
        ]

    def _take_repairs(self, copy: Copy, passages: list[MatchedText], received: Received) -> None:
        places = {one: at for at, one in enumerate(self._ours.sentences)}
        partly_deleted = keys_of(copy.deleted)
        successors: dict[CopiedSentence, _Sentences] = {}
        for passage in passages:
            old = passage.ours
            if (
                passage.projection
                and not passage.is_cut_alike
                and self._prefers_theirs(passage)
                and places[old[-1]] - places[old[0]] == len(old) - 1
                and old[0].document is old[-1].document
                and not any(one in self._in_conflict for one in old)
                and not any(one.identity and one.identity.key in partly_deleted for one in old)
                and (new := self._repaired(old, passage.theirs))
            ):
                self.repairs.append((old, new))
                successors |= dict.fromkeys(old, ()) | {old[0]: new}
                received.repairs += 1
            if any(one.tags for one in passage.theirs):
                self._awaiting_gold.update(
                    old if passage.is_cut_alike else successors.get(old[0], ())
                )
        sentences = self._ours.sentences
        self._ours.sentences = [new for one in sentences for new in successors.get(one, [one])]

    def _prefers_theirs(self, passage: MatchedText) -> bool:
        """A person's tokens come before a tokeniser's, and so do those that someone has tagged."""
        tagged = any(one.tags or one in self._awaiting_gold for one in passage.ours)
        automatic = _is_automatic(passage.theirs)
        if passage.only_they_repaired:
            return not (automatic and tagged)
        return (
            passage.by_identity
            and not tagged
            and all(one.text.split_by is SplitBy.TOKENISER for one in passage.ours)
            and (not automatic or any(one.tags for one in passage.theirs))
        )

    def _repaired(self, ours: _Sentences, theirs: _Sentences) -> _Sentences:
        """Their tokens with our gold. Nothing, if some of our gold doesn't fit them."""
        projection = Projection([x.tokens for x in theirs], [x.tokens for x in ours], repaired=True)
        document, split = ours[0].document, next((one.split for one in ours if one.split), None)
        new = [CopiedSentence(x.text, document, {}, {}, 0, _after(ours, x), split) for x in theirs]
        new[0].flagged = any(one.flagged for one in ours)
        new[0].note = "\n".join(one.note for one in ours if one.note)
        tagged = [layer for layer in self._ours.layers if any(end_to_end(ours, layer.name))]
        if not all(projection.fits(x.kind, end_to_end(ours, x.name)) for x in tagged):
            return []
        for layer in tagged:
            name, stored = layer.name, self._project.tagsets.layer(layer.name)
            saved = self._project.gold.origins(stored, [one.id for one in ours])
            for one in ours:
                one.origins |= {name: saved[one.id]} if one.id in saved else {}
            placed = projection.values(layer.kind, end_to_end(ours, name))
            origins = projection.origins(origins_of(ours, name))
            for one, gold, set_by in zip(new, placed, origins, strict=True):
                one.tags[name], one.origins[name] = gold, set_by
        return new

    def _add(self, sentences: _Sentences, received: Received, wanted: bool) -> None:
        deleted = keys_of(self._ours.deleted)
        for one in sentences:
            was_deleted = not deleted.isdisjoint(keys_of([one.identity]))
            if was_deleted and not (one.tags or one.note):
                continue
            if not wanted:
                received.left_out += 1
                continue
            new = CopiedSentence(one.text, one.document, {}, {}, 0, one.identity, one.split)
            self.added.append(new)
            self._ours.sentences.append(new)
            received.added += 1
            received.brought_back += was_deleted


def _after(ours: _Sentences, theirs: CopiedSentence) -> Identity | None:
    """Their identity, which also remembers the forms that ours had and theirs never did."""
    if (identity := theirs.identity) is None:
        return None
    if keys_of([identity]).issuperset(one.identity.key for one in ours if one.identity):
        return identity
    lost = keys_of(one.identity for one in ours) - keys_of([identity])
    return Identity(identity.key, (*identity.earlier, *sorted(lost)))


def _is_automatic(sentences: _Sentences) -> bool:
    """Whether a tokeniser cut them, which is no reason to change tokens that we have tagged."""
    return any(one.text.split_by and one.text.split_by.is_automatic for one in sentences)
