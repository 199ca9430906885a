"""What every kind of layer answers: its values, their edits, their scores and their comparison.

A layer has one value for each token, or `None` where it is unknown. A *label* is a value as the
user knows it, and as the tagset lists it: the values `B-PER` and `I-PER` have the label `PER`.
A range of tokens runs from `start` up to but not including `end`.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from workbench.corpus.sentences import Tags, Tokens

ValueChange = Callable[[str | None], str | None]
"""Gives a token's new label or value from the one that it shows. `None` is unknown."""

TokenMatch = tuple[range, range]
"""Some tokens of our copy of a text, and the tokens of another copy that spell the same."""


class Outcomes(NamedTuple):
    """The labels of what a score counts in one sentence: its tokens, spans or features."""

    right: Iterable[str]
    gold: Iterable[str]
    predicted: Iterable[str]


@dataclass(frozen=True, repr=False)
class LayerKind:
    """A kind of layer. As written here, each token's value stands alone and is its own label."""

    name = ""
    """Saved in projects and models, so it never changes."""
    holds = ""
    """What such a layer holds, for messages."""
    measure = "accuracy"
    """The name of its main score."""
    label_title = "Tag"
    """What heads a column of its labels."""
    per_token = True
    """Whether each token's value stands alone. If not, values join tokens into larger units."""
    has_tagset = True
    values_are_tags = True
    """Whether each value stands for one entry of the tagset, with its colour and hotkey."""
    learns_from: ClassVar[tuple[str, ...]] = ()
    """The names of the kinds whose first layer its models use, unless the user chooses others."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    # Values and labels

    @property
    def outside(self) -> str | None:
        """The value that says "nothing here", if there is one. It is in no tagset."""
        return None

    def label(self, value: str) -> str:
        return value

    def values_of(self, label: str) -> tuple[str, ...]:
        """The values that stand for an entry of the tagset."""
        return (label,)

    def entries(self, value: str) -> tuple[str, ...]:
        """The entries of the tagset that a value needs."""
        return () if value == self.outside else (self.label(value),)

    def counted(self, value: str) -> tuple[str, ...]:
        """The labels of which a value is one use."""
        return self.entries(value) if self.has_tagset else (value,)

    def attributes(self, value: str) -> Mapping[str, str]:
        """The parts of a value that are also scored one by one, each by its name."""
        return {}

    def check_tagset(self, names: Collection[str]) -> None:
        """Raise a `WorkbenchError` if a layer of this kind can't have this tagset."""

    def is_valid(self, value: str) -> bool:
        return True

    def same(self, old: str | None, new: str) -> bool:
        """Whether a token that goes from the one value to the other keeps its annotation."""
        return old == new

    def continues(self, value: str) -> bool:
        """Whether the value joins its token to the one before, which must have the same label."""
        return False

    def well_formed(self, values: Sequence[str | None]) -> Tags:
        """The values, as a project holds them: in one spelling, continuing only what is there."""
        return tuple(values)

    def suggestions(self, gold: Tags, proposed: Sequence[str | None]) -> Tags:
        """The proposed values that add to the gold, and `None` for the others."""
        return tuple(
            [new if old is None else None for old, new in zip(gold, proposed, strict=True)]
        )

    def renaming(self, labels: Mapping[str, str | None]) -> dict[str | None, str | None]:
        """The new value for each old one, when labels are renamed or, by `None`, deleted."""
        return {
            value: None if new is None else self.values_of(new)[number]
            for old, new in labels.items()
            for number, value in enumerate(self.values_of(old))
        }

    def spoken(self, value: str, rival: str | None = None) -> str:
        """A value in a sentence for the user, told apart from its `rival` if there is one."""
        return value

    def spoken_label(self, label: str) -> str:
        return "outside" if label == self.outside else label

    # Edits. Each gives a sentence's new gold.

    def with_values(self, gold: Tags, start: int, values: Sequence[str | None]) -> Tags:
        """With these values from `start` on."""
        return (*gold[:start], *values, *gold[start + len(values) :])

    def tagged(self, gold: Tags, start: int, end: int, label: str) -> Tags:
        return self.with_values(gold, start, self.well_formed([label] * (end - start)))

    def accepted(self, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
        pairs = zip(gold[start:end], suggested[start:end], strict=True)
        return (*gold[:start], *[new if old is None else old for old, new in pairs], *gold[end:])

    def finished(self, gold: Tags, suggested: Tags) -> Tags:
        """With the whole sentence accepted."""
        return self.accepted(gold, suggested, 0, len(gold))

    def cleared(self, gold: Tags, suggested: Tags, start: int, end: int) -> Tags:
        """With these tokens back to unknown."""
        return (*gold[:start], *[None] * (end - start), *gold[end:])

    def relabelled(self, gold: Tags, renaming: Mapping[str | None, str | None]) -> Tags:
        """With the values changed as `renaming` gave them."""
        return tuple([renaming.get(value, value) for value in gold])

    # Search

    def searchable(self, tagset: Sequence[str]) -> list[str]:
        """The labels that a search offers."""
        return [*tagset, *filter(None, [self.outside])]

    def includes(self, shown: str, label: str) -> bool:
        """Whether a search for `label` finds a token that shows this."""
        return shown == label

    # Models

    def model_tags(self, labels: Collection[str]) -> tuple[str, ...]:
        """The values among which a model chooses, given the labels that it has seen."""
        return tuple(value for label in sorted(labels) for value in self.values_of(label))

    def known_around(self, gold: Tags, index: int) -> Tags:
        """The gold that a model may use when it is asked about this token."""
        return self.cleared(gold, (), index, index + 1)

    def cannot_learn_from(self, gold: Iterable[Tags]) -> str | None:
        """Why this gold would mislead a model, if it would. It follows "The gold on LAYER"."""
        return None

    # Scores and agreement

    def comparable(self, gold: Tags, predicted: Tags) -> tuple[Tags, Tags]:
        """Both, less any part of a value about which the other says nothing."""
        return gold, predicted

    def inner_outcomes(self, gold: Tags, predicted: Tags) -> Outcomes:
        """Those of `outcomes` that lie inside another."""
        return Outcomes((), (), ())

    def outcomes(self, gold: Tags, predicted: Tags) -> Outcomes:
        """A token that either side lacks counts for nothing."""
        pairs = [
            (g, p) for g, p in zip(gold, predicted, strict=True) if g is not None and p is not None
        ]
        return Outcomes(
            [g for g, p in pairs if g == p], [g for g, _ in pairs], [p for _, p in pairs]
        )

    def differences(self, ours: Tags, theirs: Tags) -> list[range]:
        """Each range of tokens on which two annotators have a disagreement to settle."""
        return [
            range(index, index + 1)
            for index, (a, b) in enumerate(zip(ours, theirs, strict=True))
            if a != b and a is not None and b is not None
        ]

    def merged(self, ours: Tags, theirs: Tags) -> Tags:
        """Our values, with theirs where those change nothing that we know."""
        return tuple([a or b for a, b in zip(ours, theirs, strict=True)])

    def conflicts(self, ours: Tags, theirs: Tags) -> list[range]:
        """The ranges of tokens in which `merged` leaves out values of theirs that we lack."""
        return self.differences(ours, theirs)

    def describe(self, values: Tags, words: Tokens = ()) -> str:
        """What one such range is tagged as, in a few words."""
        return values[0] or ""

    def projected(self, theirs: Tags, matches: Sequence[TokenMatch]) -> dict[int, str | None]:
        """Another copy's values by our own tokens, for those that have a counterpart there."""
        return {
            mine.start: theirs[other.start]
            for mine, other in matches
            if len(mine) == len(other) == 1
        }
