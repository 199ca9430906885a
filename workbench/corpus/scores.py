"""How well predicted tags match gold. A token with no gold counts for nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import LayerKind
from workbench.corpus.sentences import NO_TAG, Tags, Tokens


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True, slots=True)
class TokenCounts:
    """Tokens, and how many of them got the gold tag."""

    right: int = 0
    tokens: int = 0

    @property
    def accuracy(self) -> float | None:
        return _share(self.right, self.tokens)

    def to_data(self) -> dict[str, Any]:
        return {"tokens": self.tokens, "accuracy": self.accuracy}


@dataclass(frozen=True, slots=True)
class AttributeScores:
    """Of one attribute, over the tokens where the gold or the prediction has it."""

    confusion: Mapping[tuple[str, str], int]
    """Tokens by gold and predicted value. `NO_FEATURES` is its absence."""

    @property
    def counts(self) -> TokenCounts:
        right = sum(n for (gold, predicted), n in self.confusion.items() if gold == predicted)
        return TokenCounts(right, sum(self.confusion.values()))


@dataclass(frozen=True, slots=True)
class LabelCounts:
    """Counts for precision and recall, of the tokens with one tag, or the spans of one type."""

    right: int = 0
    gold: int = 0
    predicted: int = 0

    def __add__(self, other: "LabelCounts") -> "LabelCounts":
        return LabelCounts(
            self.right + other.right, self.gold + other.gold, self.predicted + other.predicted
        )

    @property
    def precision(self) -> float | None:
        return _share(self.right, self.predicted)

    @property
    def recall(self) -> float | None:
        return _share(self.right, self.gold)

    @property
    def f1(self) -> float | None:
        return _share(2 * self.right, self.gold + self.predicted)

    def to_data(self) -> dict[str, Any]:
        shares = {"precision": self.precision, "recall": self.recall, "f1": self.f1}
        return {**shares, "gold": self.gold, "predicted": self.predicted}


@dataclass(frozen=True, slots=True)
class Scores:
    """How well the predicted tags of some sentences match their gold."""

    kind: LayerKind
    sentences: int
    known_words: TokenCounts
    unknown_words: TokenCounts
    """Words that the model didn't see in training."""
    by_tag: Mapping[str, LabelCounts]
    """The commonest first. A span is right only if its type and both its ends are."""
    confusion: Mapping[tuple[str, str], int]
    """Tokens by gold and predicted label."""
    inner: LabelCounts = LabelCounts()
    """The spans that lie inside another. They are counted in `by_tag` too."""

    @property
    def tokens(self) -> int:
        return self.known_words.tokens + self.unknown_words.tokens

    @property
    def accuracy(self) -> float | None:
        return _share(self.known_words.right + self.unknown_words.right, self.tokens)

    @property
    def overall(self) -> LabelCounts:
        return sum(self.by_tag.values(), LabelCounts())

    @property
    def measure(self) -> str:
        """The name of `headline`."""
        return self.kind.measure

    @property
    def headline(self) -> float | None:
        return self.headline_counts.f1

    @property
    def headline_counts(self) -> LabelCounts:
        """Of spans, or else of whole values, whose F1 is their accuracy."""
        if not self.kind.per_token:
            return self.overall
        right = self.known_words.right + self.unknown_words.right
        return LabelCounts(right, self.tokens, self.tokens)

    def by_attribute(self) -> dict[str, AttributeScores]:
        """On a features layer, the commonest first."""
        tables: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
        for pair, tokens in self.confusion.items():
            gold, predicted = (self.kind.attributes(v) if v != NO_TAG else {} for v in pair)
            for name in {*gold, *predicted}:
                tables[name][gold.get(name, NO_FEATURES), predicted.get(name, NO_FEATURES)] += (
                    tokens
                )
        order = sorted(tables, key=lambda name: (-tables[name].total(), name))
        return {name: AttributeScores(dict(tables[name])) for name in order}

    def to_data(self) -> dict[str, Any]:
        data: dict[str, Any] = {"sentences": self.sentences, "tokens": self.tokens}
        data["accuracy"] = self.accuracy
        if not self.kind.per_token:
            spans = self.overall
            data |= {"precision": spans.precision, "recall": spans.recall, "f1": spans.f1}
        if self.inner != LabelCounts():
            data["inner_spans"] = self.inner.to_data()
        for name, tally in (("known", self.known_words), ("unknown", self.unknown_words)):
            data[f"{name}_words"] = tally.to_data()
        data["tags"] = {tag: counts.to_data() for tag, counts in self.by_tag.items()}
        if attributes := self.by_attribute():
            data["attributes"] = {name: one.counts.to_data() for name, one in attributes.items()}
        return data


def score(
    kind: LayerKind,
    sentences: Iterable[tuple[Tokens, Tags, Tags]],
    knows: Callable[[str], bool] = lambda word: True,
) -> Scores:
    """Score sentences, each given as its tokens, its gold and the predicted tags."""
    outcomes: Counter[tuple[bool, str, str]] = Counter()
    right, gold, predicted = Counter[str](), Counter[str](), Counter[str]()
    scored, inner = 0, LabelCounts()
    for tokens, truth, guess in sentences:
        rows = zip(tokens, *kind.comparable(truth, guess), strict=True)
        seen = [(knows(word), g, p) for word, g, p in rows if g is not None and p is not None]
        outcomes.update(seen)
        scored += bool(seen)
        for counter, labels in zip(
            (right, gold, predicted), kind.outcomes(truth, guess), strict=True
        ):
            counter.update(labels)
        inner += LabelCounts(*(len(list(each)) for each in kind.inner_outcomes(truth, guess)))

    confusion: Counter[tuple[str, str]] = Counter()
    by_known = {True: TokenCounts(), False: TokenCounts()}
    for (known, g, p), n in outcomes.items():
        confusion[kind.label(g), kind.label(p)] += n
        by_known[known] = TokenCounts(
            by_known[known].right + n * (g == p), by_known[known].tokens + n
        )
    order = sorted({*gold, *predicted}, key=lambda tag: (-gold[tag], tag))
    by_tag = {tag: LabelCounts(right[tag], gold[tag], predicted[tag]) for tag in order}
    return Scores(kind, scored, by_known[True], by_known[False], by_tag, dict(confusion), inner)
