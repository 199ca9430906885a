"""The tokens behind a score: where a model is wrong, and where two models disagree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from workbench.actions.modelling.evaluate import (
    Evaluation,
    accepted_share,
    bare_inputs,
    held_out_for,
    predictions,
)
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Place, Split
from workbench.corpus.scores import score
from workbench.corpus.sentences import Tags
from workbench.corpus.wording import counted
from workbench.store.project import Project
from workbench.store.views import Selection, Show

MOST_UNFINISHED = 5_000
"""Two models are compared on at most this many unfinished sentences."""
CHANCE = 0.05
_SHUFFLES = 2_000

ScoreCounts = NDArray[np.int64]
"""[sentences, 2]: twice the tokens or spans that are right, and the gold plus the predicted ones.

The ratio of the two columns' sums is accuracy on a token layer, and F1 on a span layer.
"""


@dataclass(frozen=True, slots=True)
class Case:
    """A token, with the tag that each model gives it."""

    sentence: Annotated
    token: int
    predicted: Tags

    @property
    def gold(self) -> str | None:
        return self.sentence.gold[self.token]

    @property
    def place(self) -> Place:
        return Place(self.sentence.id, self.token)


@dataclass(frozen=True, slots=True)
class HeldOutResults:
    """A model's tags for the held-out sentences, and its scores on them."""

    sentences: Sequence[Annotated]
    predicted: Sequence[Tags]
    evaluation: Evaluation
    wrong: Sequence[Case]

    def confused(self, gold: str, predicted: str) -> list[Case]:
        """The tokens that one cell of `Scores.confusion` counts."""
        if gold != predicted:
            return [case for case in self.wrong if self._labels(case) == (gold, predicted)]
        kind = self.evaluation.scores.kind
        fits = cache(lambda tag: tag is not None and kind.label(tag) == gold)
        return [
            Case(sentence, index, (tags[index],))
            for sentence, tags in zip(self.sentences, self.predicted, strict=True)
            for index, tag in enumerate(sentence.gold)
            if fits(tag) and fits(tags[index])
        ]

    def confused_on(self, attribute: str, gold: str, predicted: str) -> list[Case]:
        """The tokens that one cell of an `AttributeScores.confusion` counts."""
        kind = self.evaluation.scores.kind
        value = cache(lambda bundle: kind.attributes(bundle).get(attribute, NO_FEATURES))
        return [
            Case(sentence, index, (tags[index],))
            for sentence, tags in zip(self.sentences, self.predicted, strict=True)
            for index, tag in enumerate(sentence.gold)
            if tag and (value(tag), value(tags[index] or "")) == (gold, predicted)
        ]

    def errors(self, tag: str) -> list[Case]:
        """The wrong tokens that should have this tag or feature, or were given it."""
        kind = self.evaluation.scores.kind
        if kind.values_are_tags or not kind.has_tagset:
            return [case for case in self.wrong if tag in self._labels(case)]
        return [
            case
            for case in self.wrong
            if sum(tag in kind.entries(bundle) for bundle in self._labels(case)) == 1
        ]

    def _labels(self, case: Case) -> tuple[str, str]:
        kind = self.evaluation.scores.kind
        return kind.label(case.gold or ""), kind.label(case.predicted[0] or "")


@dataclass(frozen=True, slots=True)
class Comparison:
    """Where two models disagree, and whether either is significantly better."""

    disagreements: Sequence[Case]
    measured_on: str
    evaluations: tuple[Evaluation, Evaluation] | None = None
    """`None` on text that isn't held-out gold."""
    chance: float = 1.0
    """How often two equally good models would differ this much in score: the p-value."""

    def right(self, model: int) -> int:
        """On how many of the disagreements the first (0) or second (1) model has the gold tag."""
        return sum(case.predicted[model] == case.gold for case in self.disagreements)


def held_out_results(project: Project, model: ProjectModel, progress: Progress) -> HeldOutResults:
    sentences, title = held_out_for(project, [model], progress)
    return results_on(project, model, sentences, title, progress)


def compare(
    project: Project, first: ProjectModel, second: ProjectModel, progress: Progress
) -> Comparison:
    """On the held-out gold that neither learned from. Tokens with no gold count for nothing."""
    sentences, title = held_out_for(project, [first, second], progress)
    a, b = (results_on(project, model, sentences, title, progress) for model in (first, second))
    cases = _disagreements(sentences, a.predicted, b.predicted)
    counts = [
        score_counts(first.layer.kind, sentences, each.predicted, progress) for each in (a, b)
    ]
    return Comparison(
        [case for case in cases if case.gold is not None],
        a.evaluation.measured_on,
        (a.evaluation, b.evaluation),
        p_value(counts[0], counts[1], progress),
    )


def compare_on_unfinished(
    project: Project, first: ProjectModel, second: ProjectModel, progress: Progress
) -> Comparison:
    """On the tokens that have no gold yet. Nothing says which model is right there."""
    ids = project.views.ids(first.layer, Selection(Show.UNFINISHED))
    ids = ids[~np.isin(ids, project.views.ids(None, Selection(split=Split.BLIND)))]
    if not len(ids):
        raise WorkbenchError("Every token has a gold tag. Import more text to compare them on it.")
    chosen = ids[:MOST_UNFINISHED]
    sentences = list(project.views.scan(first.layer, chosen, progress, "Reading the text"))
    a, b = (_tagged(project, model, sentences, progress) for model in (first, second))
    tokens = counted(sum(sentence.gold.count(None) for sentence in sentences), "token")
    which = counted(len(sentences), "unfinished sentence")
    return Comparison(
        [case for case in _disagreements(sentences, a, b) if case.gold is None],
        f"{tokens} with no gold, in {'the first ' if len(chosen) < len(ids) else ''}{which}",
    )


def score_counts(
    kind: LayerKind, sentences: Sequence[Annotated], predicted: Iterable[Tags], progress: Progress
) -> ScoreCounts:
    rows = []
    for sentence, tags in zip(sentences, predicted, strict=True):
        progress.check()
        counts = score(kind, [(sentence.tokens, sentence.gold, tags)]).headline_counts
        rows.append((2 * counts.right, counts.gold + counts.predicted))
    return np.array(rows, np.int64).reshape(-1, 2)


def headline(totals: ScoreCounts) -> NDArray[np.float64]:
    """[..., 2] sums of `ScoreCounts` -> [...] scores. With nothing to find and nothing found, 0."""
    return np.asarray(totals[..., 0] / np.maximum(totals[..., 1], 1), np.float64)


def p_value(first: ScoreCounts, second: ScoreCounts, progress: Progress) -> float:
    """A two-sided paired randomisation test.

    If the models were equally good, it wouldn't matter which of them gave which result for a
    sentence. Whole sentences are swapped, because the errors within one come together.
    """
    changes = (second - first)[(first != second).any(axis=1)]
    a, b = first.sum(axis=0), second.sum(axis=0)
    observed = abs(float(headline(a) - headline(b)))
    random, as_large = np.random.default_rng(0), 0
    for _ in range(_SHUFFLES // 100):
        progress.check()
        moved = random.integers(0, 2, (100, len(changes))) @ changes
        as_large += int((abs(headline(a + moved) - headline(b - moved)) >= observed - 1e-12).sum())
    return (as_large + 1) / (_SHUFFLES + 1)


def _tagged(
    project: Project, model: ProjectModel, sentences: Sequence[Annotated], progress: Progress
) -> list[Tags]:
    return list(
        predictions(model.model, bare_inputs(project, model, sentences, progress), progress)
    )


def results_on(
    project: Project,
    model: ProjectModel,
    sentences: Sequence[Annotated],
    title: str,
    progress: Progress,
) -> HeldOutResults:
    predicted = _tagged(project, model, sentences, progress)
    accepted = accepted_share(project, model.layer, sentences)
    rows = ((s.tokens, s.gold, tags) for s, tags in zip(sentences, predicted, strict=True))
    scores = score(model.layer.kind, rows, model.model.knows)
    differences = _disagreements(sentences, predicted, [sentence.gold for sentence in sentences])
    wrong = [Case(c.sentence, c.token, c.predicted[:1]) for c in differences if c.gold is not None]
    return HeldOutResults(sentences, predicted, Evaluation(scores, title, accepted), wrong)


def _disagreements(
    sentences: Sequence[Annotated], first: Sequence[Tags], second: Sequence[Tags]
) -> list[Case]:
    return [
        Case(sentence, index, pair)
        for sentence, a, b in zip(sentences, first, second, strict=True)
        if a != b
        for index, pair in enumerate(zip(a, b, strict=True))
        if pair[0] != pair[1]
    ]
