"""Fitting a model of features by AdaGrad, with the weights averaged over the later passes.

The loss is the CRF's on the pruned lattice: log Σ all paths − log Σ paths that agree with the gold.
A wrong analysis is corrected only while it is a candidate, which is when it could be chosen.
"""

from collections.abc import Iterator

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import runs
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.kernels.analyses import (
    ANY,
    BundleWeights,
    Given,
    Rates,
    StepScratch,
    step_bundle_weights,
)
from workbench.tagging.kernels.token_scores import Observed
from workbench.tagging.loglinear.optimisers.adagrad import relative_rate
from workbench.tagging.morphology.analyses import part_of
from workbench.tagging.morphology.examples import BundleExamples
from workbench.tagging.morphology.lattice import CandidateLattice, Pruning, choose

_SHARED_RATE = 0.07
_OWN_RATE = 0.14
_LINK_RATE = 0.1
_VECTOR_RATE = 0.14
_FIRST_SQUARE = 1.0
"""Where the sums of squared gradients start, so that a small first gradient is a small step."""

_CANDIDATES, _BEAM = 7, 8.0
_HIDDEN = 0.4
"""The share of sentences in which each earlier layer is hidden, to learn to do without it."""
_BATCH_TOKENS = 150
_LEAST_BATCHES = 20


def loss_and_gradient(
    examples: BundleExamples,
    weights: BundleWeights,
    observed: Observed,
    given: Given,
    gold: Given,
    offsets: Ints,
    pruning: Pruning,
) -> tuple[float, Ints, Floats]:
    """Some sentences' loss, their candidates, and the gradient of their lattice's scores."""
    table = examples.analyses.table
    chosen = choose(table, weights, observed, given, pruning, gold)
    lattice = CandidateLattice.of(chosen, offsets, table.parts, weights.links)
    expected, everything = lattice.expected()
    wanted, agreeing = lattice.with_token_scores(chosen.gold_scores).expected()
    return float((everything - agreeing).sum()), chosen.analyses, expected - wanted


def adagrad(
    examples: BundleExamples, sentences: Ints, settings: ResolvedSettings, progress: Progress
) -> Iterator[tuple[Floats, float]]:
    """The weights and the loss after each pass. The next pass changes the weights in place."""
    random, extractor = np.random.default_rng(settings.seed), examples.index.extractor
    flat, average = np.zeros(examples.size, np.float32), np.zeros(examples.size, np.float32)
    weights, squares = examples.split(flat), examples.split(np.full_like(flat, _FIRST_SQUARE))
    relative = np.array([relative_rate(slot) for slot in extractor.slots])
    rates = Rates(relative * _SHARED_RATE, relative * _OWN_RATE, _LINK_RATE, _VECTOR_RATE)
    parts, width = examples.analyses.parts, weights.links.shape[1]
    scratch = StepScratch(
        np.zeros(len(parts)), np.zeros(width), np.zeros(weights.links.shape), np.empty(width, "i8")
    )
    pruning = Pruning(_CANDIDATES, _BEAM, settings.margin)
    classes = np.flatnonzero([slot.first.kind == "class" for slot in extractor.slots])
    # Each slot's earlier layer, counting from 1. Place 0 serves the part of speech, which has none.
    read = [field.layer for field in extractor.fields]
    layers = np.array([0, *(1 + read.index(layer) for layer in read), *[0] * len(extractor.lists)])
    layers = layers[[slot.column for slot in extractor.slots]]

    for number in range(1, settings.iterations + 1):
        tokens, offsets = examples.tokens_of(random.permutation(sentences))
        hidden = random.random((len(sentences), len(read) + 1)) < _HIDDEN
        hidden = np.repeat(hidden, np.diff(offsets), axis=0)
        gold, loss = part_of(examples.gold, tokens), 0.0
        pos = np.where(hidden[:, 0], np.int32(ANY), gold.pos)
        given = Given(pos, np.full_like(pos, ANY), gold.bonus)
        for first, last in runs(offsets, min(_BATCH_TOKENS, 1 + len(tokens) // _LEAST_BATCHES)):
            progress.check()
            run = slice(offsets[first], offsets[last])
            observed = examples.observe(tokens[run])
            dropped = random.random((len(observed.features), len(classes))) < settings.dropout
            observed.features[:, classes] |= -dropped.astype(np.int32)
            if read:
                observed.features[hidden[run][:, layers] & (layers > 0)] = -1
            local = offsets[first : last + 1] - offsets[first]
            part, chosen, gradient = loss_and_gradient(
                examples, weights, observed, part_of(given, run), part_of(gold, run), local, pruning
            )
            step_bundle_weights(parts, observed, chosen, gradient, weights, squares, rates, scratch)
            loss += part
        share = 3 / (number + 2)
        average *= (1 - share) / share
        average += flat
        average *= share
        yield average, max(loss, 0.0)
