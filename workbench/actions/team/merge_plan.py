"""Working out a merge in memory, so that it can be previewed before anything is saved.

It goes in three rounds, each over all the other copies: their text, then their gold where ours is
unknown, then the conflicts with the gold that results. So a second merge finds nothing to do.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain

from workbench.actions.team.conflict_plan import ConflictPlan
from workbench.actions.team.copies import CopiedLayer, CopiedSentence, Copy, copy_of
from workbench.actions.team.layer_pairs import in_our_names
from workbench.actions.team.merge_report import LayerCounts, MergeReport, Received
from workbench.actions.team.passages import MatchedText, end_to_end, origins_of
from workbench.actions.team.text_plan import TextPlan
from workbench.corpus.origins import UNKNOWN_ORIGIN, Method, Origin
from workbench.corpus.people import Person, current_person
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split, Tag
from workbench.corpus.sentences import Tags
from workbench.store.project import Project

_REPORT_EVERY = 200  # passages


class MergePlan:
    """Our copy as it will be, and what has to be saved to get there."""

    def __init__(
        self, project: Project, copies: Sequence[Copy], progress: Progress, *, add_sentences: bool
    ) -> None:
        self._progress = progress
        self.copies, self.add_sentences = copies, add_sentences
        self.stamp = project.history.stamp()
        """Of the project as it was read."""
        self.ours = copy_of(project, progress, origins=False)
        self.conflicts = ConflictPlan(project, self.ours)
        in_conflict = set(chain.from_iterable(self.conflicts.versions.values()))
        self.text = TextPlan(project, self.ours, in_conflict)
        self.new_tags: dict[str, list[Tag]] = defaultdict(list)
        self.filled: dict[str, dict[CopiedSentence, None]] = defaultdict(dict)
        """By layer, the sentences that gain gold."""
        self.marked: dict[CopiedSentence, None] = {}
        """The sentences that gain a note or a flag, or join the blind check."""
        self.returned: dict[str, list[CopiedSentence]] = defaultdict(list)
        """By person, the sentences that they have finished on some layer."""
        files = [
            (one.copy, Received(one.copy.file, one.copy.person, one.new_layers, one.notes))
            for one in (in_our_names(self.ours, copy, progress) for copy in copies)
        ]
        self.report = MergeReport([received for _, received in files])
        passages = self.text.merge(files, progress, add_sentences=add_sentences)
        for step in self._merge_marks, self._merge_gold, self._find_conflicts, self._find_agreeing:
            for (copy, received), found in zip(files, passages, strict=True):
                step(copy, found, received)

    def _merge_gold(self, copy: Copy, passages: list[MatchedText], received: Received) -> None:
        merged_in = cache(partial(_merged_in, copy))
        for layer in copy.layers:
            counts = received.counts[layer.name]
            for passage, values in self._with_gold(layer, passages, f"Merging {copy.file}"):
                self._fill(layer, passage, values, counts, merged_in)
            self._add_tags(layer, copy, received)

    def _fill(
        self,
        layer: CopiedLayer,
        passage: MatchedText,
        values: Tags,
        counts: LayerCounts,
        merged_in: Callable[[Origin, int], Origin],
    ) -> None:
        name, kind = layer.name, layer.kind
        placed = passage.on_our_tokens(kind, values)
        for number, (sentence, theirs) in enumerate(zip(passage.ours, placed, strict=True)):
            if (ours := sentence.on(name)) == theirs:
                counts.same += len(ours) - ours.count(None)
                continue
            counts.same += sum(a == b for a, b in zip(ours, theirs, strict=True) if a)
            if (merged := kind.merged(ours, theirs)) == ours:
                continue
            their_origins = origins_of(passage.theirs, name)
            if passage.projection:
                their_origins = passage.projection.origins(their_origins)[number]
            origins, last, ours_now = list(origins_of([sentence], name)), None, UNKNOWN_ORIGIN
            for at, value in enumerate(merged):
                if value and not kind.same(ours[at], value):
                    if their_origins[at] is not last:  # an origin is slow to hash
                        last = their_origins[at]
                        ours_now = merged_in(last, last.began)
                    origins[at] = ours_now
                    counts.taken += 1
            self.conflicts.keep_open(layer, sentence, merged)
            sentence.tags[name], sentence.origins[name] = merged, tuple(origins)
            self.filled[name][sentence] = None

    def _add_tags(self, layer: CopiedLayer, copy: Copy, received: Received) -> None:
        mine = next(each for each in self.ours.layers if each.name == layer.name)
        values = chain.from_iterable(one.tags.get(layer.name, ()) for one in copy.sentences)
        used = (x for value in dict.fromkeys(values) if value for x in layer.kind.entries(value))
        hotkeys = {tag.hotkey.casefold() for tag in mine.tags.values()}
        for name in dict.fromkeys([*layer.tags, *used]):
            if name not in mine.tags:
                tag = layer.tags.get(name, Tag(name))
                if tag.hotkey.casefold() in hotkeys:
                    tag = replace(tag, hotkey="")
                mine.tags[name] = tag
                self.new_tags[layer.name].append(tag)
                received.new_tags[layer.name].append(name)

    def _merge_marks(self, copy: Copy, passages: list[MatchedText], received: Received) -> None:
        for passage in passages:
            ours = passage.ours
            if any(None not in values for one in passage.theirs for values in one.tags.values()):
                self.returned[copy.person] += ours
            for number, theirs in enumerate(passage.theirs):
                one = ours[number if len(ours) == len(passage.theirs) else 0]
                lines = theirs.note.splitlines()
                if new := [line for line in lines if not _has_line(ours, line)]:
                    signed = [one.note, *(f"{copy.person}: {line}" for line in new)]
                    one.note = "\n".join(signed) if one.note else theirs.note
                    received.sentence_notes += 1
                    self.marked[one] = None
                # Gold that we have already may have been set with suggestions in sight.
                if theirs.split is Split.BLIND and not (one.split or one.tags):
                    one.split = Split.BLIND
                    self.marked[one] = None
                if theirs.flagged and not any(each.flagged for each in ours):
                    one.flagged = True
                    received.flags += 1
                    self.marked[one] = None

    def _find_conflicts(self, copy: Copy, passages: list[MatchedText], received: Received) -> None:
        numbers = {one: number for number, one in enumerate(self.ours.sentences, 1)}
        received.cut_differently = sorted(
            numbers[passage.ours[0]]
            for passage in passages
            if passage.projection and not (passage.is_cut_alike or passage.only_we_repaired)
        )
        for layer in copy.layers:
            for passage, values in self._with_gold(layer, passages, "Finding conflicts"):
                self.conflicts.add(copy, layer, passage, values, received)

    def _find_agreeing(self, copy: Copy, passages: list[MatchedText], received: Received) -> None:
        for layer in copy.layers:
            if self.conflicts.versions[layer.name]:
                for passage, values in self._with_gold(layer, passages, "Finding conflicts"):
                    self.conflicts.add_agreeing(copy, layer, passage, values)

    def _with_gold(
        self, layer: CopiedLayer, passages: list[MatchedText], title: str
    ) -> Iterator[tuple[MatchedText, Tags]]:
        for number, passage in enumerate(passages):
            if not number % _REPORT_EVERY:
                self._progress.stage(title, number, len(passages))
            if any(values := end_to_end(passage.theirs, layer.name)):
                yield passage, values


def _has_line(sentences: Sequence[CopiedSentence], line: str) -> bool:
    """Whether one of their notes has it already, perhaps after a person's name."""
    lines = (each.strip() for one in sentences for each in one.note.splitlines())
    wanted = line.strip()
    return not wanted or any(each == wanted or each.endswith(f": {wanted}") for each in lines)


def _merged_in(copy: Copy, origin: Origin, began: int) -> Origin:
    """Gold whose maker gave no name gets that of their copy. Equal origins differ in `began`."""
    if origin == UNKNOWN_ORIGIN and not copy.key:
        origin = Origin(Method.IMPORTED)
    person = origin.person
    is_the_user = person.key == current_person().key and not (
        copy.handover and copy.handover.person
    )
    if not person.name and not is_the_user:
        person = Person(copy.person)
    return replace(origin, person=person, merged=True, began=began)
