"""What a merge brings: what is new, the same and in conflict, and what else comes along."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.corpus.wording import counted, quoted

_LISTED = 8


@dataclass(slots=True)
class LayerCounts:
    """Tokens of another copy's gold on one layer."""

    taken: int = 0
    same: int = 0
    conflicts: int = 0
    """Those that are still to be settled."""


@dataclass(slots=True)
class Received:
    """What one file brings."""

    file: str
    person: str
    new_layers: list[str]
    remarks: list[str]
    """What was guessed in reading it, and which of its layers and tags have other names here."""
    counts: dict[str, LayerCounts] = field(default_factory=lambda: defaultdict(LayerCounts))
    """By layer."""
    new_tags: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    shared_sentences: int = 0
    added: int = 0
    brought_back: int = 0
    """Those among the added sentences that we had deleted."""
    left_out: int = 0
    repairs: int = 0
    cut_differently: list[int] = field(default_factory=list)
    """The numbers of our sentences that keep their tokens, though theirs differ."""
    outdated: int = 0
    """Tokens that still have the gold that was handed out, which we have changed since."""
    sentence_notes: int = 0
    flags: int = 0

    @property
    def notes(self) -> list[str]:
        notes = [f"New layer: {quoted(name)}." for name in self.new_layers]
        notes += [
            f"New on {quoted(layer)}: {_listed(names)}."
            for layer, names in self.new_tags.items()
            if layer not in self.new_layers
        ]
        if not self.shared_sentences:
            notes.append("It has no sentence in common with this project.")
        if self.added:
            back = f" You had deleted {self.brought_back:,} of them." if self.brought_back else ""
            notes.append(f"Added at the end: {counted(self.added, 'sentence')}.{back}")
        if self.left_out:
            notes.append(f"Left out: {counted(self.left_out, 'sentence')} that only it has.")
        if self.repairs:
            notes.append(f"Repaired tokens or sentence breaks: {counted(self.repairs, 'place')}.")
        if numbers := [f"{number:,}" for number in self.cut_differently]:
            which = f"sentence{'s' * (len(numbers) > 1)} {_listed(numbers)}"
            notes.append(f"Its tokens differ from yours, which are kept, in {which}.")
        if self.outdated:
            tokens = counted(self.outdated, "token")
            notes.append(f"You corrected {tokens} after handing it out. Your corrections stay.")
        marks = [(self.sentence_notes, "note"), (self.flags, "flag")]
        if taken := [counted(number, noun) for number, noun in marks if number]:
            notes.append(f"With {' and '.join(taken)}.")
        return [*notes, *self.remarks]


@dataclass(frozen=True, slots=True)
class MergeReport:
    """What a merge did, or would do. A token counts once for each layer and file."""

    files: Sequence[Received]

    @property
    def total(self) -> LayerCounts:
        rows = [counts for file in self.files for counts in file.counts.values()]
        return LayerCounts(
            sum(row.taken for row in rows),
            sum(row.same for row in rows),
            sum(row.conflicts for row in rows),
        )

    @property
    def added_sentences(self) -> int:
        return sum(file.added for file in self.files)

    @property
    def notes(self) -> list[str]:
        return [
            f"{file.file}: {note.removeprefix(f'{file.file}: ')}"
            for file in self.files
            for note in file.notes
        ]

    @property
    def summary(self) -> str:
        total, added = self.total, self.added_sentences
        words = f"Took the gold of {counted(total.taken, 'token')}"
        words += f" and added {counted(added, 'sentence')}." if added else "."
        if total.conflicts:
            words += f" {counted(total.conflicts, 'token is', 'tokens are')} in conflict."
        return words

    def to_data(self) -> dict[str, int]:
        total, added = self.total, self.added_sentences
        return {"taken": total.taken, "conflicts": total.conflicts, "added_sentences": added}


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more
