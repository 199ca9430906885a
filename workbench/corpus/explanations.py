"""Why a model chose one tag and not another."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Term:
    """One part of the difference between the log scores of two tag sequences."""

    feature: str
    """In plain words, such as `next word is "is"`."""
    weight: float
    """What it adds to the best sequence."""
    against_weight: float
    """What it adds to the best sequence that has the other tag."""
    index: int
    """The token that it scores, from 0: a neighbour, if that one's tag would change too."""
    key: str | None = None
    """Names an observed feature to the model that made it. `None` for tag context."""

    @property
    def value(self) -> float:
        return self.weight - self.against_weight


@dataclass(frozen=True, slots=True)
class Explanation:
    token: str
    index: int
    tag: str
    """The token's tag in the best sequence."""
    against: str | None
    """`None` when no other tag is possible here. Then the margin is 0 and there are no terms."""
    distribution: Mapping[str, float]
    """The token's marginals, most probable first."""
    margin: float
    """The log score of `best` minus that of `alternative`. The terms add up to it."""
    terms: tuple[Term, ...]
    """Largest first."""
    best: tuple[str, ...]
    alternative: tuple[str, ...]
    """The best sequence that has `against` at this token."""
