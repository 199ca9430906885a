"""The origin, or provenance, of a gold value: who set it, how, and what was suggested then."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from workbench.corpus.people import Person


class Method(StrEnum):
    """How a gold value was set. The values are saved in projects."""

    UNKNOWN = "unknown"
    TYPED = "typed"
    """Or chosen by key or mouse."""
    ACCEPTED = "accepted"
    """A suggestion, for one token, word, span or selection."""
    ACCEPTED_SENTENCE = "accepted-sentence"
    """A suggestion, along with all others in its sentence."""
    BULK = "bulk"
    IMPORTED = "imported"
    ADJUDICATED = "adjudicated"
    """Another person's version, taken in Review. The origin names that person."""


_SPOKEN = {
    Method.UNKNOWN: "Set",
    Method.TYPED: "Typed",
    Method.ACCEPTED: "Accepted",
    Method.ACCEPTED_SENTENCE: "Accepted in a whole sentence",
    Method.BULK: "Set in a bulk edit",
    Method.IMPORTED: "Imported",
    Method.ADJUDICATED: "Taken in Review",
}


@dataclass(frozen=True, slots=True)
class Origin:
    """Where one gold value came from. `Origin()` is unknown."""

    method: Method = Method.UNKNOWN
    person: Person = field(default_factory=Person)
    percent: int | None = None
    """How sure the suggestion in sight was, rounded down. `None` if there was none."""
    corrected: bool = False
    """Whether the value differs from that suggestion."""
    merged: bool = False
    """Whether it was set in another project or file, and merged into this one."""
    began: int = field(default=0, compare=False)
    """When its sentence was first tagged by hand on its layer, in Unix seconds. 0 is unknown."""

    @property
    def assisted(self) -> bool:
        """Whether the value is what a model suggested, with the suggestion in sight."""
        return self.percent is not None and not self.corrected

    @property
    def by_hand(self) -> bool:
        """Whether it was set while its sentence was being read."""
        return self.method in (Method.TYPED, Method.ACCEPTED, Method.ACCEPTED_SENTENCE)

    def beside(self, value: str | None, suggestion: str | None, confidence: float) -> "Origin":
        """For a value that was set with this suggestion in sight, or with none."""
        if suggestion is None:
            accepted = self.method in (Method.ACCEPTED, Method.ACCEPTED_SENTENCE)
            return replace(self, method=Method.TYPED) if accepted else self
        percent = int(round(confidence * 100, 4))
        return replace(self, percent=percent, corrected=value != suggestion)

    def describe(self) -> str:
        """Such as "Typed by Ana, in place of a suggestion at 62%"."""
        if self == UNKNOWN_ORIGIN:
            return "Origin unknown"
        by = "from" if self.method is Method.ADJUDICATED else "by"
        words = _SPOKEN[self.method] + (f" {by} {self.person.name}" if self.person.name else "")
        if self.percent is not None:
            relation = "in place of a suggestion" if self.corrected else "as suggested"
            words += f", {relation} at {self.percent}%"
        elif self.method is Method.TYPED:
            words += ", with no suggestion in sight"
        return f"{words}; merged in" if self.merged else words

    def as_cell(self) -> str:
        """For an export, such as `typed;corrected:62;merged;by:Ana`."""
        offer = "corrected" if self.corrected else "suggested"
        parts = (
            self.method.value,
            self.percent is not None and f"{offer}:{self.percent}",
            self.merged and "merged",
            self.person.name and f"by:{self.person.name}",
        )
        return ";".join(part for part in parts if part)


UNKNOWN_ORIGIN = Origin()

Origins = tuple[Origin, ...]
"""One for each token of a sentence on one layer. Where there is no gold, it means nothing."""


def carried_over(old_tokens: Sequence[str], old: Origins, new_tokens: Sequence[str]) -> Origins:
    """The origins after a repair. Tokens that it made get that of the first one it replaced."""

    def alike(ours: Sequence[str], theirs: Sequence[str]) -> int:
        pairs = enumerate(zip(ours, theirs, strict=False))
        return next((at for at, (a, b) in pairs if a != b), min(len(ours), len(theirs)))

    head = alike(old_tokens, new_tokens)
    tail = alike(old_tokens[head:][::-1], new_tokens[head:][::-1])
    replaced, made = old[head : len(old) - tail], len(new_tokens) - head - tail
    if len(replaced) != made:
        replaced = (next(iter(replaced), UNKNOWN_ORIGIN),) * made
    return (*old[:head], *replaced, *old[len(old) - tail :])
