"""What a search asks for, and the orders in which its hits can be listed."""

from dataclasses import dataclass
from enum import StrEnum

from workbench.corpus.origins import Method, Origin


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
class LayerCondition:
    """What a token must show on some layer, as gold or suggestion. An unknown token never fits."""

    layer_id: int
    label: str
    """A tag, a span's type, a feature or just its attribute, or text."""
    match: Match = Match.WHOLE
    """How text is compared."""
    negated: bool = False


class SetBy(StrEnum):
    """The ways of setting gold that a search can ask for."""

    TYPED = "typed"
    UNAIDED = "typed with no suggestion in sight"
    CORRECTED = "set in place of a suggestion"
    ACCEPTED = "accepted"
    ACCEPTED_SENTENCE = "accepted in a whole sentence"
    BULK = "set in a bulk edit"
    IMPORTED = "imported"
    MERGED = "merged in"
    UNKNOWN = "of unknown origin"


@dataclass(frozen=True, slots=True)
class OriginCondition:
    """Asks for gold of some origin. A part that is `None` fits any."""

    how: SetBy | None = None
    person: str | None = None
    under_percent: int | None = None
    """A suggestion was in sight, and was less sure than this."""

    def fits(self, origin: Origin) -> bool:
        method, percent = origin.method, origin.percent
        ways = {
            None: True,
            SetBy.TYPED: method is Method.TYPED,
            SetBy.UNAIDED: method is Method.TYPED and percent is None,
            SetBy.CORRECTED: origin.corrected,
            SetBy.ACCEPTED: method in (Method.ACCEPTED, Method.ACCEPTED_SENTENCE),
            SetBy.ACCEPTED_SENTENCE: method is Method.ACCEPTED_SENTENCE,
            SetBy.BULK: method is Method.BULK,
            SetBy.IMPORTED: method is Method.IMPORTED,
            SetBy.MERGED: origin.merged,
            SetBy.UNKNOWN: method is Method.UNKNOWN,
        }
        unsure = self.under_percent is None or (
            percent is not None and percent < self.under_percent
        )
        return ways[self.how] and unsure and self.person in (None, origin.person.name)


@dataclass(frozen=True, slots=True)
class QueryTerm:
    """Conditions on a token. A term that has none matches any token.

    A space in `word` stands for a break between tokens, or for a space inside one. On a span layer
    a term matches a whole span if it names a type, sets `in_span`, or gives only a state.
    """

    word: str = ""
    match: Match = Match.WHOLE
    tag: str | None = None
    """A label of the layer that is searched, gold or suggested."""
    state: State | None = None
    in_span: bool = False
    conditions: tuple[LayerCondition, ...] = ()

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
    origin: OriginCondition | None = None
    """Of the hit's gold."""

    @property
    def terms(self) -> tuple[QueryTerm, ...]:
        return (*self.before, self.hit, *self.after)

    @property
    def blank(self) -> bool:
        asks = (term.has_word or term.reads_tags or term.conditions for term in self.terms)
        return self.origin is None and not any(asks)
