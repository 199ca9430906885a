"""What a project holds, as the values that leave the store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from workbench.corpus.kinds import LayerKind
from workbench.corpus.sentences import Tags, Tokens

DOUBTFUL_BELOW = 0.8
"""A suggestion less sure than this is marked as doubtful."""


class Split(StrEnum):
    """The set that a sentence is in: learned from, tuned on, or kept for a final score."""

    TRAIN = "train"
    DEV = "dev"
    TEST = "test"
    BLIND = "blind"
    """Held out, and never shown a suggestion."""


@dataclass(frozen=True, slots=True)
class LayerSpec:
    """A layer as a file has it, with no project to give it an id."""

    name: str
    kind: LayerKind


@dataclass(frozen=True, slots=True)
class Layer:
    """One kind of annotation over a project's text, such as parts of speech or entities."""

    id: int
    name: str
    kind: LayerKind


@dataclass(frozen=True, slots=True)
class Tag:
    """An entry of a tagset. On a span layer it is a type such as `PER`, with no prefix."""

    name: str
    description: str = ""
    colour: str = ""
    """`#rrggbb` if the user chose one. Otherwise the window's palette gives one by `slot`."""
    hotkey: str = ""
    slot: int = 0
    """A number that no other tag of the layer has, and that this one keeps."""


@dataclass(frozen=True, slots=True)
class DocumentProgress:
    """How many of a document's sentences are finished on one layer."""

    id: int
    name: str
    sentences: int
    done: int


@dataclass(frozen=True, slots=True)
class LayerValues:
    """A sentence's values on one layer, as a later layer's model reads them."""

    values: Tags
    confidence: Sequence[float] | None = None
    """Of each value: 1 for gold. `None` if all are gold."""


@dataclass(frozen=True, slots=True)
class Annotated:
    """A sentence as one layer sees it."""

    id: int
    tokens: Tokens
    gold: Tags
    suggested: Tags
    """`None` where no model has seen the token, or it is gold and no span is suggested inside."""
    confidence: tuple[float, ...]
    """The marginal of each suggestion; 0 where there is none."""
    document_id: int = 0
    split: Split | None = None
    flagged: bool = False
    note: str = ""
    earlier: Mapping[int, LayerValues] = field(default_factory=dict, compare=False)
    """By layer id, the values of the other layers that a model is to read. Usually left empty."""

    @property
    def done(self) -> bool:
        return None not in self.gold

    @property
    def blind(self) -> bool:
        return self.split is Split.BLIND

    @property
    def shown(self) -> Tags:
        """The suggestion where there is one, and the gold elsewhere."""
        pairs = zip(self.gold, self.suggested, strict=True)
        return tuple(suggestion or gold for gold, suggestion in pairs)

    @property
    def as_earlier(self) -> LayerValues:
        """What is shown, for another layer's `earlier`."""
        pairs = zip(self.gold, self.confidence, strict=True)
        return LayerValues(self.shown, [sure if gold is None else 1.0 for gold, sure in pairs])

    def doubtful(self, index: int) -> bool:
        return self.suggested[index] is not None and self.confidence[index] < DOUBTFUL_BELOW


@dataclass(frozen=True, slots=True)
class Place:
    """Where something is or happened. `token` counts from 0."""

    sentence_id: int | None = None
    token: int = 0
    layer_id: int | None = None
