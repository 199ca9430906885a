import random
import warnings

import pytest
from sklearn import metrics

from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.scores import score

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    from seqeval import metrics as seqeval


def drawn(seed, tags):
    """Gold, and predictions that are right about two times in three. Neither need be valid IOB2."""
    chance = random.Random(seed)
    gold = [chance.choices(tags, k=chance.randint(1, 12)) for _ in range(60)]
    return gold, [[t if chance.random() < 0.6 else chance.choice(tags) for t in s] for s in gold]


def scored(kind, gold, predicted, **options):
    rows = [(tuple(map(str, g)), tuple(g), tuple(p)) for g, p in zip(gold, predicted, strict=True)]
    return score(kind, rows, **options)


@pytest.mark.parametrize("seed", range(5))
def test_span_scores_equal_seqevals_default_mode(seed):
    gold, predicted = drawn(seed, ["O", "O", "B-PER", "I-PER", "B-x-y", "I-x-y"])
    scores = scored(SPANS, gold, predicted)
    report = seqeval.classification_report(gold, predicted, output_dict=True)
    for name, ours in [*scores.by_tag.items(), ("micro avg", scores.overall)]:
        theirs = [report[name][key] for key in ("precision", "recall", "f1-score", "support")]
        assert [ours.precision, ours.recall, ours.f1, ours.gold] == pytest.approx(theirs)
    assert scores.accuracy == pytest.approx(seqeval.accuracy_score(gold, predicted))


@pytest.mark.parametrize("seed", range(5))
def test_token_scores_equal_scikit_learns(seed):
    tags = ["A", "B", "C", "O"]
    gold, predicted = drawn(seed, tags)
    scores = scored(TAGS, gold, predicted)
    flat = [tag for tags in gold for tag in tags], [tag for tags in predicted for tag in tags]
    columns = metrics.precision_recall_fscore_support(*flat, labels=tags, average=None)
    theirs = zip(*columns, strict=True)
    for ours, row in zip(map(scores.by_tag.get, tags), theirs, strict=True):
        assert [ours.precision, ours.recall, ours.f1, ours.gold] == pytest.approx(row)
    assert scores.headline == pytest.approx(metrics.accuracy_score(*flat))
    matrix = [[scores.confusion.get((g, p), 0) for p in tags] for g in tags]
    assert matrix == metrics.confusion_matrix(*flat, labels=tags).tolist()


def test_unknown_tokens_count_for_nothing():
    scores = scored(SPANS, [["B-X", None, "O"], [None]], [["B-X", "B-Y", "O"], ["B-X"]])
    assert (scores.sentences, scores.tokens, scores.headline) == (1, 2, 1)
    assert list(scores.by_tag) == ["X"]
    assert scored(TAGS, [[None]], [["A"]]).headline is None


def test_accuracy_is_given_apart_for_words_that_the_model_knows():
    scores = scored(TAGS, ["AAB"], ["ABB"], knows="A".__eq__)
    assert (scores.known_words.accuracy, scores.unknown_words.accuracy) == (0.5, 1)
