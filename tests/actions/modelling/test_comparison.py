from itertools import product

import numpy as np
import pytest

from tests.corpus_builder import ANIMALS, PLACES, fill
from workbench.actions.editing.documents import set_split
from workbench.actions.modelling import comparison
from workbench.actions.modelling.comparison import (
    compare,
    compare_on_unfinished,
    headline,
    held_out_results,
    p_value,
    score_counts,
)
from workbench.actions.modelling.evaluate import evaluate
from workbench.actions.modelling.training import train_layer
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Place, Split
from workbench.tagging.settings import Settings

DEV = {
    TAGS: ["the/DET dog/VERB barks", "a/NOUN cat/NOUN sleeps/ADJ", "dogs fish/VERB"],
    SPANS: ["Rain/O fell on/O New/B-LOC York/B-LOC", "Darwin/B-LOC left/B-PER Oslo/O"],
}


def train(project, layer):
    return train_layer(project, layer, Settings(), Progress())


@pytest.mark.parametrize(("kind", "lines"), [(TAGS, ANIMALS), (SPANS, PLACES)])
def test_the_tokens_are_those_that_the_scores_count(project, kind, lines):
    layer, _ = fill(project, lines * 3, kind=kind)
    set_split(project, fill(project, DEV[kind])[1], Split.DEV)
    model = train(project, layer)
    results = held_out_results(project, model, Progress())
    scores = results.evaluation.scores

    assert results.evaluation == evaluate(project, model, Progress())
    names = {name for pair in scores.confusion for name in pair}
    for pair in product(names, repeat=2):
        assert len(results.confused(*pair)) == scores.confusion.get(pair, 0)
    assert len(results.wrong) == round(scores.tokens * (1 - scores.accuracy)) > 0
    counts = score_counts(kind, results.sentences, results.predicted, Progress())
    assert headline(counts.sum(axis=0)) == pytest.approx(scores.headline)


@pytest.fixture
def rivals(project):
    """The first calls `x` A, and the second calls it B."""
    layer, ids = fill(project, ["x/A y/C"] * 3)
    first = train(project, layer)
    set_split(project, ids, Split.TEST)
    fill(project, ["x/B y/C"] * 3)
    return first, train(project, layer)


def test_disagreements_are_split_between_gold_and_unfinished_text(project, rivals):
    with pytest.raises(WorkbenchError, match="Every token has a gold tag"):
        compare_on_unfinished(project, *rivals, Progress())
    _, ids = fill(project, ["x/A y/C", "x/B y/C", "x/B y", "x y/C"])
    set_split(project, ids, Split.DEV)

    on_gold = compare(project, *rivals, Progress())
    assert [case.place for case in on_gold.disagreements] == [Place(id_, 0) for id_ in ids[:3]]
    assert (on_gold.right(0), on_gold.right(1)) == (1, 2)
    assert [each.scores.accuracy for each in on_gold.evaluations] == [4 / 6, 5 / 6]
    assert on_gold.measured_on == "the dev set: 4 sentences, 6 tokens"
    assert on_gold.chance == 1

    (case,) = compare_on_unfinished(project, *rivals, Progress()).disagreements
    assert (case.place, case.gold, case.predicted) == (Place(ids[3], 0), None, ("A", "B"))


def test_a_model_is_never_compared_on_what_it_learned_from(project, rivals):
    with pytest.raises(WorkbenchError, match="would flatter it"):
        compare(project, *rivals, Progress())


def test_only_the_start_of_a_long_text_is_compared_and_it_says_so(project, rivals, monkeypatch):
    monkeypatch.setattr(comparison, "MOST_UNFINISHED", 2)
    fill(project, ["x y"] * 3)
    found = compare_on_unfinished(project, *rivals, Progress())
    assert len(found.disagreements) == 2
    assert found.measured_on == "4 tokens with no gold, in the first 2 unfinished sentences"


@pytest.mark.parametrize("seed", range(4))
def test_the_chance_of_a_difference_matches_enumeration_of_every_swap(seed):
    random = np.random.default_rng(seed)
    first, second = (
        np.stack([2 * random.integers(low, 4, 9), random.integers(6, 9, 9)], axis=1)
        for low in (0, 1)
    )

    def gap(swapped):
        a, b = (np.where(np.array(swapped)[:, None], *pair).sum(axis=0) for pair in pairs)
        return abs(a[0] / a[1] - b[0] / b[1])

    pairs = (first, second), (second, first)
    gaps = np.array([gap(swapped) for swapped in product((0, 1), repeat=9)])
    exact = (gaps >= gaps[0] - 1e-12).mean()
    assert p_value(first, second, Progress()) == pytest.approx(exact, abs=0.03)
