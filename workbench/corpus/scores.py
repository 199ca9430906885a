"""How well predicted tags match gold. A token with no gold counts for nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from workbench.corpus.sentences import LayerKind, Tags, Tokens
from workbench.corpus.spans import OUTSIDE, span_type, to_spans


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True, slots=True)
class Tally:
    """Tokens, and how many of them got the gold tag."""

    right: int = 0
    tokens: int = 0

    @property
    def accuracy(self) -> float | None:
        return _share(self.right, self.tokens)


@dataclass(frozen=True, slots=True)
class Counts:
    """Of the tokens with one tag, or the spans of one type."""

    right: int = 0
    gold: int = 0
    predicted: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(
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
    kind: LayerKind
    sentences: int
    known_words: Tally
    unknown_words: Tally
    """Words that the model didn't see in training."""
    by_tag: Mapping[str, Counts]
    """The commonest first. A span is right only if its type and both its ends are."""
    confusion: Mapping[tuple[str, str], int]
    """Tokens by gold and predicted `label`."""

    @property
    def tokens(self) -> int:
        return self.known_words.tokens + self.unknown_words.tokens

    @property
    def accuracy(self) -> float | None:
        return _share(self.known_words.right + self.unknown_words.right, self.tokens)

    @property
    def overall(self) -> Counts:
        return sum(self.by_tag.values(), Counts())

    @property
    def measure(self) -> str:
        """The name of `headline`."""
        return "F1" if self.kind is LayerKind.SPAN else "accuracy"

    @property
    def headline(self) -> float | None:
        return self.overall.f1 if self.kind is LayerKind.SPAN else self.accuracy

    def to_data(self) -> dict[str, Any]:
        data: dict[str, Any] = {"sentences": self.sentences, "tokens": self.tokens}
        data["accuracy"] = self.accuracy
        if self.kind is LayerKind.SPAN:
            spans = self.overall
            data |= {"precision": spans.precision, "recall": spans.recall, "f1": spans.f1}
        for name, tally in (("known", self.known_words), ("unknown", self.unknown_words)):
            data[f"{name}_words"] = {"tokens": tally.tokens, "accuracy": tally.accuracy}
        data["tags"] = {tag: counts.to_data() for tag, counts in self.by_tag.items()}
        return data


def label(kind: LayerKind, tag: str) -> str:
    """A tag as the user knows it: on a span layer, its type without `B-` or `I-`."""
    return (span_type(tag) or OUTSIDE) if kind is LayerKind.SPAN else tag


def score(
    kind: LayerKind,
    sentences: Iterable[tuple[Tokens, Tags, Tags]],
    knows: Callable[[str], bool] = lambda word: True,
) -> Scores:
    """Score sentences, each given as its tokens, its gold and the predicted tags."""
    outcomes: Counter[tuple[bool, str, str]] = Counter()
    right, gold, predicted = Counter[str](), Counter[str](), Counter[str]()
    scored = 0
    for tokens, truth, guess in sentences:
        rows = zip(tokens, truth, guess, strict=True)
        seen = [(knows(word), g, p) for word, g, p in rows if g is not None and p is not None]
        outcomes.update(seen)
        scored += bool(seen)
        if kind is LayerKind.SPAN:
            wanted = set(to_spans(_where_known(truth, guess)))
            found = set(to_spans(_where_known(guess, truth)))
            for counter, spans in ((gold, wanted), (predicted, found), (right, wanted & found)):
                counter.update(span.tag for span in spans)

    confusion: Counter[tuple[str, str]] = Counter()
    tallies = {True: Tally(), False: Tally()}
    for (known, g, p), n in outcomes.items():
        confusion[label(kind, g), label(kind, p)] += n
        tallies[known] = Tally(tallies[known].right + n * (g == p), tallies[known].tokens + n)
        if kind is LayerKind.TOKEN:
            gold[g] += n
            predicted[p] += n
            right[g] += n * (g == p)
    order = sorted({*gold, *predicted}, key=lambda tag: (-gold[tag], tag))
    by_tag = {tag: Counts(right[tag], gold[tag], predicted[tag]) for tag in order}
    return Scores(kind, scored, tallies[True], tallies[False], by_tag, dict(confusion))


def _where_known(tags: Tags, other: Tags) -> Tags:
    return tuple(None if known is None else tag for tag, known in zip(tags, other, strict=True))
