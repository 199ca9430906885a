"""Training the model of a text layer.

Each gold token is ranked as if it hadn't been seen (see `ValueIndex.propose`), and if no
candidate is then right, the right answer is "none of them". That is how the data decides how far
rules and memory are to be trusted: on a layer of glosses, rules are nearly always wrong.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, product

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.tagging.arrays import Ints
from workbench.tagging.features.layers import partly_unknown
from workbench.tagging.kernels.ranking import Choices, Learning
from workbench.tagging.rewriting import contexts, traits
from workbench.tagging.rewriting.calibration import TextCalibration, calibration_for
from workbench.tagging.rewriting.casing import Casing
from workbench.tagging.rewriting.choices import (
    CandidateLists,
    GrowingNames,
    Names,
)
from workbench.tagging.rewriting.contexts import Tokens, distinct, pos_layer, text_layers
from workbench.tagging.rewriting.lexicon import TokenFacts, ValueIndex, composed
from workbench.tagging.rewriting.model import TextModel
from workbench.tagging.rewriting.naming import Naming
from workbench.tagging.rewriting.options import check_text_settings
from workbench.tagging.rewriting.ranker import Ranker
from workbench.tagging.rewriting.weights import Weights, key_of
from workbench.tagging.training_run import TrainingRun

_TITLE = "Training the text model"
_RATE = 0.1
_GENERAL_RATE = 0.3
"""For the weight that a trait has in any context, so that little gold teaches general things."""
_NEGLIGIBLE_GRADIENT = 0.02
_NEGLIGIBLE_WEIGHT = 0.005
_PASSES = (10, 4)
"""With up to `_FEW_TOKENS` of gold, and with more."""
_FEW_TOKENS = 3_000
_HIDDEN = 0.1
"""The share of sentences in which an earlier layer is hidden, so that it can do without."""
_MOST_CALIBRATING = 25_000
_TRUST = {"always": 1.5, "usually": 1.0, "sometimes": 0.3, "rarely": 0.0}
"""Where the weights of remembered values start. One sentence may have no word twice to teach it."""
_SUREST_MEMORY = 2.5
"""The factor for the word with its part of speech, or for the word if there is no such layer."""
_INSIDE_TRUST = -1.5
"""A change inside a word often only mimics a longer ending, so it has to prove itself."""
_LABEL_TRUST = {"always": 1.0, "usually": 0.5, "rarely": -0.5, traits.NEVER: -2.0}


@dataclass(frozen=True, slots=True)
class TextExamples:
    """The gold tokens, as the kernel takes them, and a ranker with the weights to start from."""

    untrained: Ranker
    choices: Choices
    gold: Ints
    """Each token's right candidate, as a place in its list."""


def train_text_model(run: TrainingRun) -> TextModel:
    check_text_settings(run.settings)
    examples, progress = examples_of(run), run.progress
    size = len(examples.gold)
    passes = run.settings.iterations or _PASSES[size > _FEW_TOKENS]
    settings = replace(
        run.settings, encoder=None, iterations=passes, calibrate=run.settings.calibrate is not False
    )
    naming = Naming.of(examples.untrained.lexicon.counts)
    progress.stage(_TITLE, 0, passes)
    calibration = TextCalibration()
    if settings.calibrate:
        calibration = _calibrate(examples, passes, settings.seed, progress)
    fitting = _fit(examples, np.arange(size), passes, settings.seed, progress)
    for done, (weights, loss) in enumerate(fitting, 1):
        ranker = replace(examples.untrained, weights=weights)
        if done == passes:
            ranker = _finished(ranker, calibration)
        run.record(loss / size, partial(TextModel, settings, ranker, naming))
        progress.stage(_TITLE, done, passes)
    return TextModel(settings, ranker, naming)


def examples_of(run: TrainingRun) -> TextExamples:
    layers, progress = tuple(run.inputs.layers), run.progress
    values = list(chain.from_iterable(run.known))
    labelled = np.array([value is not None for value in values])
    known = [value for value in values if value is not None]

    def gold_pairs(tokens: Tokens) -> Iterator[tuple[TokenFacts, str]]:
        progress.check()
        readings = map(tokens.readings.__getitem__, tokens.numbers[labelled].tolist())
        return zip(readings, known, strict=True)

    tokens = Tokens.of(run.inputs, layers)
    casing = Casing.of(reading.word for reading in tokens.readings)
    lexicon = ValueIndex(Counter(gold_pairs(tokens)), casing, None, progress)
    tokens = Tokens.of(partly_unknown(run.inputs, _HIDDEN, run.settings.seed), layers)
    pairs, lists = distinct(gold_pairs(tokens))

    trait_names, context_names, priors = GrowingNames(), GrowingNames(), _priors(layers)
    # "None of them" and "always" come first, so that the weight which calibration shifts has key 0.
    first = np.fromiter(trait_names.numbered([traits.NONE, *priors]), np.int64)
    always = np.fromiter(context_names.numbered([contexts.ALWAYS]), np.int64)
    slots = tokens.contexts(casing, context_names.numbered, progress)[labelled]
    readings, own = [reading for reading, _ in pairs], [composed(value) for _, value in pairs]
    candidates = CandidateLists.of(lexicon, readings, trait_names.numbered, progress, own)
    right = candidates.places(own)
    start = Weights.of(key_of(first, always), np.array([0.0, *priors.values()]))
    ranker = Ranker(layers, lexicon, trait_names.finished(), context_names.finished(), start)
    return TextExamples(ranker, candidates.choices(lists, slots, ranker.reach), right[lists])


def _priors(layers: tuple[LayerSpec, ...]) -> dict[str, float]:
    earlier = map(str, range(len(text_layers(layers))))
    remembered_by = dict.fromkeys([traits.WORD, *earlier], 1.0)
    remembered_by[traits.WORD_AND_POS if pos_layer(layers) else traits.WORD] = _SUREST_MEMORY
    priors = {
        traits.had(by, share, count): _TRUST[share] * remembered_by[by]
        for by, share, count in product(remembered_by, _TRUST, traits.ROUGH_COUNTS)
    }
    priors[traits.CHANGED_INSIDE] = _INSIDE_TRUST
    if text_layers(layers):
        for share, count in product(_LABEL_TRUST, traits.ROUGH_COUNTS):
            priors[traits.labelled(share, count)] = _LABEL_TRUST[share]
    return priors


def _fit(
    examples: TextExamples, tokens: Ints, passes: int, seed: int, progress: Progress
) -> Iterator[tuple[Weights, float]]:
    """After each pass, the weights and the loss."""
    weights = Weights.of(*examples.untrained.weights.entries(), room=4 * len(tokens))
    rates = np.full(examples.choices.contexts.shape[1], _RATE)
    rates[0] = _GENERAL_RATE
    learning, random = (
        Learning(examples.gold, rates, _NEGLIGIBLE_GRADIENT),
        np.random.default_rng(seed),
    )
    for _ in range(passes):
        yield (
            weights,
            weights.learn(examples.choices, random.permutation(tokens), learning, progress),
        )


def _calibrate(
    examples: TextExamples, passes: int, seed: int, progress: Progress
) -> TextCalibration:
    order = np.random.default_rng(seed).permutation(len(examples.gold))[:_MOST_CALIBRATING]
    unseen, seen = np.split(order, [len(order) // 4])
    if not len(unseen):
        return TextCalibration()
    *_, (weights, _) = _fit(examples, seen, passes, seed, progress)
    logs, starts = weights.log_probabilities(examples.choices, unseen, progress)
    return calibration_for(logs, starts, examples.gold[unseen])


def _finished(ranker: Ranker, calibration: TextCalibration) -> Ranker:
    """Calibrated, and without the weights that hardly count or the names that then have none."""
    keys, weights = ranker.weights.entries()
    weights = weights * calibration.factor
    weights[0] += calibration.shift
    kept = (abs(weights) >= _NEGLIGIBLE_WEIGHT) | (keys == 0)
    own_traits, trait_numbers = _used(ranker.traits, keys[kept] >> 32)
    own_contexts, context_numbers = _used(ranker.contexts, keys[kept] % 2**32)
    table = Weights.of(key_of(trait_numbers, context_numbers), weights[kept])
    return replace(ranker, traits=own_traits, contexts=own_contexts, weights=table)


def _used(names: Names, numbers: Ints) -> tuple[Names, Ints]:
    """Only the names with these numbers, and the numbers that they then have."""
    used, renumbered = np.unique(numbers, return_inverse=True)
    return Names(map(names.names.__getitem__, used.tolist())), renumbered
