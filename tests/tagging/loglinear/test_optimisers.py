from dataclasses import replace
from itertools import pairwise

import numpy as np
import pycrfsuite
import pytest
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from tests.tagging.lattices import (
    FAMILIES,
    PLAIN,
    agreeing,
    corpus,
    fit,
    path_scores,
    rich_inputs,
    with_tags,
)
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress
from workbench.tagging.batch import Batch
from workbench.tagging.defaults import for_log_linear
from workbench.tagging.features.extraction import Extractor
from workbench.tagging.features.layers import fields_of
from workbench.tagging.features.templates import FeatureSet, Template
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.lanes import LANES
from workbench.tagging.loglinear.weight_selection import build_objective
from workbench.tagging.sequence_model import SequenceModel
from workbench.tagging.settings import Settings, optimizers_for
from workbench.tagging.tagmap import TagMap

LOG_LINEAR = [name for name, settings in FAMILIES.items() if settings.model != "hmm"]
EXACT = {"margin": 0, "calibrate": False, "all_tags_from": 1}
PROBLEMS = {
    **{
        f"{kind.name}, {hidden:.0%} hidden": (corpus(1, kind, hidden=hidden), kind)
        for kind in (TAGS, SPANS)
        for hidden in (0, 0.4)
    },
    "more tags than one vector holds": (with_tags(LANES + 1), TAGS),
}


def problem(settings, data, kind=TAGS, inputs=None):
    """The objective, and random weights for it."""
    tags, settings = TagMap.of(data[1], kind), for_log_linear(settings, kind, 0, 3, 1)
    inputs, known = inputs or Inputs(data[0]), tags.encode(data[1], closed=False)
    extractor, batch = Extractor(settings.features, None, fields_of(inputs)), Batch.of(data[0])
    objective, _ = build_objective(inputs, batch, known, tags, extractor, settings, Progress())
    weights = np.random.default_rng(0).normal(0, 0.7, objective.size).astype(np.float32)
    for table in objective.split(weights)[1]:
        table[:, len(tags.trained) + (not objective.local) :] = 0
    return objective, weights.astype(np.float64)


def window(tokens):
    padded = ["", *tokens, ""]
    return [["bias", *(f"{k}={padded[i + k]}" for k in range(3))] for i in range(len(tokens))]


@pytest.mark.parametrize("family", LOG_LINEAR)
@pytest.mark.parametrize("problem_name", PROBLEMS)
@pytest.mark.parametrize("rich", [False, True], ids=["words", "vectors and layers"])
def test_gradients_agree_with_finite_differences(family, problem_name, rich):
    settings = replace(FAMILIES[family], l2=0.5, margin=0.7, all_tags_from=5)
    data, kind = PROBLEMS[problem_name]
    objective, weights = problem(settings, data, kind, rich_inputs(data[0]) if rich else None)
    gradient = objective.loss_and_gradient(weights)[1]
    for direction in np.random.default_rng(1).normal(size=(4, objective.size)) * (weights != 0):
        up, down = (objective.loss_and_gradient(weights + e * direction)[0] for e in (1e-5, -1e-5))
        assert (up - down) / 2e-5 == pytest.approx(gradient @ direction, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("family", LOG_LINEAR)
def test_the_loss_sums_over_the_paths_that_agree_with_the_known_tags(family):
    settings, data = replace(FAMILIES[family], l2=0, **EXACT), corpus(2, size=6, hidden=0.4)
    objective, weights = problem(settings, data)
    model, expected = SequenceModel(settings, objective.scorer(weights), objective.tags), 0.0
    for tokens, known in zip(*data, strict=True):
        scores = path_scores(model, tokens)
        expected += np.logaddexp.reduce(list(scores.values()))
        expected -= np.logaddexp.reduce(list(agreeing(scores, known).values()))
    assert objective.loss_and_gradient(weights)[0] == pytest.approx(expected)


@pytest.mark.parametrize("family", ["crf", "memm 0", "paired memm 1", "memm 2"])
def test_every_optimiser_reaches_the_same_optimum(family):
    data, settings = corpus(3, size=8), replace(FAMILIES[family], l2=2, iterations=1500, **EXACT)
    first = fit(data, replace(settings, optimizer="lbfgs"))
    expected = first.model.decode(Inputs(data[0]), marginals=True).marginals
    for name in optimizers_for(settings.model, settings.order):
        trained = fit(data, replace(settings, optimizer=name))
        # A stochastic optimiser is still a little noisy, and reports its loss along the way.
        noise = 0.01 if name == "adagrad" else 0.001
        assert trained.steps[-1].loss == pytest.approx(first.steps[-1].loss, rel=noise), name
        found = trained.model.decode(Inputs(data[0]), marginals=True).marginals
        assert found == pytest.approx(expected, abs=noise), name


def test_order_zero_is_logistic_regression():
    sentences, known = corpus(4, size=40)
    model = fit((sentences, known), Settings("memm", 0, PLAIN, l2=1.0, **EXACT)).model
    rows = [dict.fromkeys(row, 1) for tokens in sentences for row in window(tokens)]
    matrix = DictVectorizer(sparse=False).fit_transform(rows)
    peer = LogisticRegression(fit_intercept=False, tol=1e-10, max_iter=1000)  # Its penalty is 1.
    expected = peer.fit(matrix, np.concatenate(known)).predict_proba(matrix)
    assert model.decode(Inputs(sentences), marginals=True).marginals == pytest.approx(
        expected, abs=1e-3
    )


def test_the_crf_reaches_the_loss_of_crfsuite(tmp_path):
    sentences, known = corpus(5, size=40)
    options = {"c1": 0, "c2": 0.25, "epsilon": 1e-9, "delta": 1e-10}
    options |= {"feature.possible_states": True, "feature.possible_transitions": True}
    peer = pycrfsuite.Trainer("lbfgs", options, verbose=False)
    for tokens, tags in zip(sentences, known, strict=True):
        rows = window(tokens)
        # CRFsuite has no weights of its own for starting and stopping.
        rows[0].append("start")
        rows[-1].append("stop")
        peer.append(rows, tags)
    peer.train(str(tmp_path / "model"))
    trained = fit((sentences, known), Settings("crf", 1, PLAIN, "lbfgs", l2=2 * 0.25, **EXACT))
    loss = trained.steps[-1].loss * sum(map(len, sentences))
    assert loss == pytest.approx(peer.logparser.last_iteration["loss"], abs=1e-3)


def test_iterative_scaling_matches_empirical_and_expected_counts():
    (sentences, known), features = corpus(6, size=120), FeatureSet("word", (Template("word"),))
    trained = fit((sentences, known), Settings("memm", 1, features, "gis", 0, 500, **EXACT))
    model, difference = trained.model, {}
    for tokens, tags in zip(sentences, known, strict=True):
        for i, tag in enumerate(tags):
            given = model.decode(
                Inputs([tokens]), [tags[:i] + (None,) * (len(tags) - i)], marginals=True
            )
            for feature in (tokens[i], ("after", tags[i - 1] if i else None)):
                excess = given.marginals[i] - [name == tag for name in model.tags]
                difference[feature] = difference.get(feature, 0) + excess
    assert np.abs(list(difference.values())).max() < 0.02
    assert all(b.loss <= a.loss for a, b in pairwise(trained.steps))


@pytest.mark.parametrize("optimizer", ["lbfgs", "gradient", "gis"])
def test_the_loss_never_rises_with_unknown_tags(optimizer):
    settings = Settings("memm", 2, PLAIN, optimizer, iterations=30)
    steps = fit(corpus(7, hidden=0.5), settings).steps
    assert len(steps) > 5 and all(b.loss <= a.loss + 1e-12 for a, b in pairwise(steps))


def test_a_warm_start_begins_near_the_optimum_and_an_unusable_one_is_ignored():
    data, settings = corpus(8, size=60), replace(FAMILIES["paired crf"], optimizer="lbfgs")
    earlier, cold = fit((data[0][3:], data[1][3:]), settings).model, fit(data, settings)
    warm = fit(data, settings, warm_start=earlier)
    assert warm.steps[0].loss < cold.steps[3].loss
    assert warm.steps[-1].loss == pytest.approx(cold.steps[-1].loss, rel=1e-5)
    for other in (fit(data, Settings("hmm")).model, fit(data).model, earlier.renamed({"A": "B"})):
        assert fit(data, settings, warm_start=other).model.to_bytes() == cold.model.to_bytes()
