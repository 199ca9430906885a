"""What a search asks for, and the orders in which its hits can be listed."""

from dataclasses import dataclass
from enum import StrEnum


class Match(StrEnum):
    """How a term's word is compared with a token."""

    WHOLE = "is"
    START = "starts with"
    END = "ends with"
    PART = "contains"
    PATTERN = "matches"
    """A regular expression, found anywhere in the token unless it is anchored."""


class State(StrEnum):
    """Where a token's tag comes from."""

    GOLD = "gold"
    SUGGESTED = "suggested"
    """Doubtful or not."""
    DOUBTFUL = "doubtful"
    UNKNOWN = "unknown"


class Order(StrEnum):
    """How hits are sorted."""

    TEXT = "Text order"
    TAG = "By tag"
    WORD = "By word"
    BEFORE = "By words before"
    AFTER = "By words after"
    LEAST_SURE = "Least sure"


@dataclass(frozen=True, slots=True)
class QueryTerm:
    """Conditions on a token. A term that has none matches any token.

    A space in `word` stands for a break between tokens, or for a space inside one. On a span layer
    a term matches a whole span if it names a type, sets `in_span`, or gives only a state.
    """

    word: str = ""
    match: Match = Match.WHOLE
    tag: str | None = None
    """Gold or suggested. On a span layer, a type or `OUTSIDE`."""
    state: State | None = None
    in_span: bool = False

    @property
    def has_word(self) -> bool:
        return bool(self.word.strip())

    @property
    def reads_tags(self) -> bool:
        return self.tag is not None or self.state is not None or self.in_span


@dataclass(frozen=True, slots=True)
class Query:
    """Only what `hit` matches is listed and retagged. Its neighbours are given nearest first."""

    hit: QueryTerm = QueryTerm()
    before: tuple[QueryTerm, ...] = ()
    after: tuple[QueryTerm, ...] = ()
    match_case: bool = False

    @property
    def terms(self) -> tuple[QueryTerm, ...]:
        return (*self.before, self.hit, *self.after)

    @property
    def blank(self) -> bool:
        return not any(term.has_word or term.reads_tags for term in self.terms)
