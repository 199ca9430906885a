import numpy as np
import pytest

from tests.corpus_builder import ANIMALS, PLACES, fill
from workbench.actions.editing.documents import set_split
from workbench.actions.modelling.learning_curve import (
    CurvePoint,
    Estimate,
    LearningCurve,
    learning_curve,
    next_gain,
)
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.tagging.settings import Settings

HMM = Settings("hmm", order=1, rare_below=1)


def arbitrary(count, words):
    """Sentences whose words have tags that can only be learned by meeting them."""
    random = np.random.default_rng(0)
    tags = random.integers(0, 4, words)
    drawn = random.integers(0, words, (count, 5))
    return [" ".join(f"w{n}x/T{tags[n]}" for n in row) for row in drawn]


def test_more_tagging_helps_while_words_are_new(project):
    layer, ids = fill(project, arbitrary(260, 400))
    set_split(project, ids[160:], Split.DEV)
    curve = learning_curve(project, layer, HMM, Progress())
    assert [point.sentences for point in curve.points] == [10, 20, 40, 80, 160]
    scores = [point.score for point in curve.points]
    assert all(score.low < score.value < score.high for score in scores)
    assert scores[0].high < scores[-1].low
    assert curve.verdict.startswith("Yes: tagging another 160 sentences should add about")
    assert curve.measured_on == "the dev set: 100 sentences, 500 tokens"
    assert not project.models.on(layer)


def test_it_hardly_helps_once_every_word_is_known(project):
    layer, _ = fill(project, arbitrary(120, 4))
    curve = learning_curve(project, layer, HMM, Progress())
    assert curve.verdict.startswith("Hardly")
    assert curve.points[-1] == CurvePoint(96, Estimate(1, 1, 1))
    assert curve.measured_on.endswith("5-fold cross-validation: 120 sentences, 600 tokens")


def test_cross_validation_never_scores_a_sentence_that_was_learned_from(project):
    layer, _ = fill(project, [f"w{n}/T{n}" for n in range(20)])
    curve = learning_curve(project, layer, HMM, Progress())
    assert [point.score.value for point in curve.points] == [0] * 4
    assert curve.verdict.startswith("Too early")


def test_a_span_layer_is_measured_by_f1_and_the_same_every_time(project):
    layer, _ = fill(project, PLACES * 3, kind=SPANS)
    curve = learning_curve(project, layer, Settings(iterations=3), Progress())
    assert curve.measure == "F1" and curve.points[-1].score.value > 0.5
    assert curve == learning_curve(project, layer, Settings(iterations=3), Progress())


def test_too_little_gold_is_refused_and_the_work_can_be_cancelled(project):
    layer, _ = fill(project, ANIMALS)
    with pytest.raises(WorkbenchError, match=r"needs 10 tagged sentences.* has 6"):
        learning_curve(project, layer, HMM, Progress())
    fill(project, ANIMALS)
    progress = Progress(lambda stage: stage.title.startswith("Training") and progress.cancel())
    with pytest.raises(Cancelled):
        learning_curve(project, layer, HMM, progress)


def test_the_forecast_continues_a_power_law():
    sizes = np.array([3, 25, 50, 101, 202])
    scores = 1 - np.stack([0.9 * sizes**-0.4, 0.2 * sizes**0.0], axis=1)
    assert next_gain(sizes[:-1], scores[:-1]) == pytest.approx(scores[-1] - scores[-2])


@pytest.mark.parametrize(
    ("sentences", "score", "gain", "answer"),
    [
        (500, 0.9, (0.005, 0.003, 0.007), "A little: tagging another 500 sentences"),
        (500, 0.9, (0.02, -0.01, 0.05), "Too early"),
        (500, 0.01, (0.001, 0.0005, 0.0015), "Too early"),
        (20, 0.9, (0, 0, 0), "Too early"),
    ],
)
def test_the_verdict_claims_no_more_than_was_measured(sentences, score, gain, answer):
    last = CurvePoint(sentences, Estimate(score, score, score))
    curve = LearningCurve((last,), Estimate(*gain), sentences, "accuracy", "", "CRF")
    assert curve.verdict.startswith(answer)
