"""The pruned CRF against enumeration and finite differences, where nothing is pruned."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

from tests.tagging.lattices import ENCODER
from tests.tagging.morphology.languages import corpus, inputs_of
from tests.tagging.rewriting.languages import UPOS, column
from workbench.corpus.features import attributes_of
from workbench.corpus.kinds import FEATURES
from workbench.corpus.progress import Progress
from workbench.tagging.inputs import ENCODER_KEY, Needs
from workbench.tagging.kernels import analyses as kernels
from workbench.tagging.kernels.analyses import ANY, Rates, StepScratch
from workbench.tagging.kernels.vector_scores import vector_scores
from workbench.tagging.morphology.adagrad import loss_and_gradient
from workbench.tagging.morphology.analyses import part_of
from workbench.tagging.morphology.examples import build_examples, read_gold
from workbench.tagging.morphology.lattice import Pruning, choose
from workbench.tagging.morphology.model import FeaturesModel
from workbench.tagging.morphology.settings import resolved
from workbench.tagging.settings import Settings
from workbench.tagging.training_run import TrainingRun

ROWS = corpus(16)
_VECTORS = np.random.default_rng(0).normal(size=(16, 4, ENCODER.dimensions)).astype(np.float16)
INPUTS = replace(inputs_of(ROWS), vectors=list(_VECTORS), encoder=ENCODER)


@cache
def examples():
    run = TrainingRun(
        inputs=INPUTS,
        known=column(ROWS, 2),
        kind=FEATURES,
        settings=Settings(),
        progress=Progress(),
    )
    analyses, gold = read_gold(run)
    settings = resolved(Settings(all_tags_from=4), 64)
    return build_examples(INPUTS, analyses, gold, run.word_classes(), settings, run.progress)


def random_weights(seed):
    return np.random.default_rng(seed).normal(0, 0.1, examples().size).astype(np.float32)


def random_model(seed):
    scorer = examples().scorer(random_weights(seed))
    return FeaturesModel(Settings(), examples().analyses, scorer, Needs.of(INPUTS))


def sentence(pos=(None, "VERB", None, "NOUN"), confidence=(1, 1, 1, 0.8)):
    """Two parts of speech are unknown, one is gold and one is suggested with some doubt."""
    return replace(INPUTS.take([0]), layers={UPOS: [pos]}, confidence={UPOS: [confidence]})


def row_of(rows, feature):
    if feature < len(rows.dense):
        return rows.dense[feature, : rows.tags].astype(float)
    start, end = rows.starts[feature - len(rows.dense) :][:2]
    return np.bincount(rows.columns[start:end], rows.sparse[start:end], rows.tags).astype(float)


def path_scores(model, inputs, known=(None,) * 4):
    """Every path of analyses that fits what is known, by the formula in `morphology.scorer`."""
    analyses, (shared, own, links) = model.analyses, model.scorer.weights
    observed, options = model.scorer.observing(inputs)(0, 1), []
    by_vector = np.zeros((4, links.shape[1]))
    vector_scores(shared.vector, observed.vectors, by_vector)
    for i, features in enumerate(observed.features):
        by_part = sum(row_of(shared, f) for f in features if f >= 0) + by_vector[i, : shared.tags]
        whole = sum(row_of(own, f) for f in features if f >= 0)
        pos, sure = inputs.layers[UPOS][0][i], inputs.confidence[UPOS][0][i]
        bonus = model.analyses.given([pos], np.array([sure]), None).bonus[0]
        options.append({})
        for a, bundle in enumerate(analyses.bundles):
            same = pos == analyses.pos_names[analyses.pos[a]]
            if known[i] in (None, bundle) and (same or pos is None or sure < 1):
                score = whole[a] + by_part[analyses.parts_of(a)].sum()
                options[i][a] = score + (bonus if same and sure < 1 else 0)
    parts = {a: analyses.parts_of(a) for a in range(len(analyses.bundles))} | {"start": [-1]}
    return {
        path: sum(own[a] for own, a in zip(options, path, strict=True))
        + sum(float(links[np.ix_(parts[a], parts[b])].sum()) for a, b in pairwise(("start", *path)))
        for path in product(*options)
    }


def spelt(model, path):
    return tuple(model.analyses.bundles[a] for a in path)


def shares(model, scores, key):
    total, found = sum(map(math.exp, scores.values())), Counter()
    for path, score in scores.items():
        found[key(spelt(model, path))] += math.exp(score) / total
    return dict(found)


@pytest.mark.parametrize("known", [(None,) * 4, ("Case=Dat|Number=Plur", None, None, None)])
@pytest.mark.parametrize("seed", range(3))
def test_the_best_path_marginals_and_n_best_are_those_of_enumeration(seed, known):
    model, inputs = random_model(seed), sentence()
    scores = path_scores(model, inputs, known)
    decoded = model.decode(inputs, [known], marginals=True)
    assert decoded.tags(0) == spelt(model, max(scores, key=scores.get))
    for i in range(4):
        expected = shares(model, scores, lambda bundles, i=i: bundles[i])
        row = [expected.get(tag, 0) for tag in model.tags]
        assert decoded.marginals[i] == pytest.approx(row, abs=1e-5)
        assert decoded.confidence[i] == pytest.approx(expected[decoded.tags(0)[i]], abs=1e-5)
    ranked = sorted(shares(model, scores, tuple).items(), key=lambda item: -item[1])[:4]
    found = model.best_sequences(inputs, 4, known)
    assert [bundles for bundles, _ in found] == [bundles for bundles, _ in ranked]
    assert [p for _, p in found] == pytest.approx([p for _, p in ranked], abs=1e-5)


@pytest.mark.parametrize("index", [0, 2, 3])
def test_an_attribute_s_distribution_and_reasons_are_those_of_enumeration(index):
    model, inputs = random_model(index), sentence()
    scores = path_scores(model, inputs)
    distributions = model.attributes(inputs, index)
    assert list(distributions) == ["Case", "Number", "VerbForm"]
    for attribute, distribution in distributions.items():

        def value(bundles, attribute=attribute):
            return attributes_of(bundles[index]).get(attribute, "_")

        assert distribution == pytest.approx(shares(model, scores, value), abs=1e-5)
        chosen = model.explain_attribute(inputs, index, attribute).tag
        for rival in distribution.keys() - {chosen}:
            why = model.explain_attribute(inputs, index, attribute, rival)
            best = max(s for path, s in scores.items() if value(spelt(model, path)) == rival)
            assert (why.against, value(why.alternative)) == (rival, rival)
            assert why.margin == pytest.approx(max(scores.values()) - best, abs=1e-4)
            assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-4)
            assert ENCODER_KEY in [term.key for term in why.terms]


def test_the_reasons_against_any_whole_bundle_add_up_to_the_margin():
    model, inputs = random_model(5), sentence()
    scores = path_scores(model, inputs)
    for rival in set(model.tags) - {model.tag(inputs)[0][3]}:
        why = model.explain(inputs, 3, rival)
        best = max(score for path, score in scores.items() if spelt(model, path)[3] == rival)
        assert why.margin == pytest.approx(max(scores.values()) - best, abs=1e-4)
        assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-4)


def test_pruning_keeps_each_token_s_best_analyses_and_in_training_the_gold_one():
    weights, table = examples().split(random_weights(0)), examples().analyses.table
    observed, gold = examples().observed, examples().gold
    free = gold._replace(pos=np.full_like(gold.pos, ANY), bundle=np.full_like(gold.pos, ANY))
    everything = choose(table, weights, observed, free)
    assert (np.diff(everything.scores[:, : len(table.pos)]) <= 0).all()
    few = choose(table, weights, observed, free, Pruning(3))
    assert (few.analyses[:, :3] == everything.analyses[:, :3]).all()
    training = choose(table, weights, observed, free, Pruning(3), gold)
    right = examples().analyses.find(gold.pos, gold.bundle)
    assert not (few.analyses == right[:, None]).any(axis=1).all()
    assert (training.analyses == right[:, None]).any(axis=1).all()


def partly_known():
    """One sentence's observations, what is given, and its gold with one token unknown."""
    gold = part_of(examples().gold, np.arange(4))
    gold.pos[1] = gold.bundle[1] = ANY
    free = gold._replace(pos=np.full(4, ANY, np.int32), bundle=np.full(4, ANY, np.int32))
    return examples().observe(np.arange(4)), free, gold, np.array([0, 4])


def loss_at(flat):
    return loss_and_gradient(examples(), examples().split(flat), *partly_known(), Pruning())


def test_the_loss_sums_over_the_unknown_tokens():
    model, gold = random_model(0), column(ROWS, 2)[0]
    everything = path_scores(model, sentence((None,) * 4, (1,) * 4))
    agreeing = shares(model, everything, lambda b: b[:1] + b[2:] == gold[:1] + gold[2:])[True]
    assert loss_at(random_weights(0))[0] == pytest.approx(-math.log(agreeing), abs=1e-4)


def test_a_step_follows_the_finite_differences_of_the_loss():
    flat = random_weights(1)
    _, chosen, gradient = loss_at(flat)
    # With huge sums of squares and a rate of their root, AdaGrad's step is the gradient itself.
    step, squares = np.zeros_like(flat), np.full_like(flat, 1e8)
    weights, (observed, *_) = examples().split(step), partly_known()
    rates, width = np.full(observed.features.shape[1], 1e4), weights.links.shape[1]
    parts = examples().analyses.parts
    scratch = StepScratch(
        np.zeros(len(parts)), np.zeros(width), np.zeros(weights.links.shape), np.empty(width, "i8")
    )
    rates, squares = Rates(rates, rates, 1e4, 1e4), examples().split(squares)
    kernels.step_bundle_weights(parts, observed, chosen, gradient, weights, squares, rates, scratch)
    shared, own, links = examples().split(np.arange(len(flat)))
    for places in (shared.dense, shared.sparse, shared.vector, own.sparse, links):
        places = places.ravel()
        steepest = places[np.argsort(-abs(step[places]))[:4]]
        assert abs(step[steepest]).min() > 0.01
        for place in (*steepest, *np.random.default_rng(0).choice(places, 6)):
            change = 0.01 * (np.arange(len(flat)) == place).astype(np.float32)
            slope = (loss_at(flat + change)[0] - loss_at(flat - change)[0]) / 0.02
            # The kernel leaves out the smallest parts of the gradient.
            assert -step[place] == pytest.approx(slope, abs=0.04)
