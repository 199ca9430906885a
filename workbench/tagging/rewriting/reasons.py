"""Why a token has one value and not another: the terms of the difference between their scores.

A value is one candidate however many rules give it, and has the traits of them all. So its score
is a plain sum of weights. Traits that both values have cancel out, and are left aside.
"""

import json
from collections.abc import Iterator, Sequence

import numpy as np

from workbench.corpus.explanations import Term
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.rewriting import contexts, traits
from workbench.tagging.rewriting.choices import OTHER
from workbench.tagging.rewriting.naming import Naming
from workbench.tagging.rewriting.ranker import Ranker, Ranking
from workbench.tagging.rewriting.weights import key_of
from workbench.tagging.rewriting.wording import context_in_words, trait_in_words

TRAIT_KEY, CONTEXT_KEY = "trait", "context"


def terms_between(
    ranker: Ranker, ranking: Ranking, index: int, names: tuple[str, str]
) -> tuple[float, list[Term]]:
    """The log of the ratio of the two values' probabilities, and its terms, largest first."""
    part = slice(*ranking.starts[index : index + 2])
    logs, all_names = ranking.logs[part], [ranking.names[k] for k in ranking.places[part].tolist()]
    terms, sides, totals = [], [], []
    for side, name in enumerate(names):
        members = [k for k, other in enumerate(all_names) if other == name]
        chief = 0 if name == OTHER else max(members, key=logs.__getitem__)
        numbers = ranking.lists.traits_of(ranking.places[part][chief])
        sides.append([ranker.traits.names[number] for number in numbers])
        totals.append(float(np.logaddexp.reduce(logs[members])))
        if members[1:]:
            text = f"values merged into {quoted(name)}" if name else "values that were deleted"
            terms.append(_one_sided(text, totals[side] - float(logs[chief]), side, index, None))
    slots = ranking.contexts[index]
    by_context = np.zeros((2, len(slots)))
    for side, name in enumerate(names):
        own = [trait for trait in sides[side] if trait not in sides[1 - side]]
        for trait, weights in zip(own, _weights(ranker, own, slots), strict=True):
            if trait.startswith(traits.SPECIFIC):
                by_context[side, 1:] += weights[1:]
                weights = weights[:1]
            text, key = trait_in_words(trait, name, ranker.layers), json.dumps([TRAIT_KEY, trait])
            terms.append(_one_sided(text, float(weights.sum()), side, index, key))
    for slot in np.flatnonzero(by_context.any(axis=0)).tolist():
        context = ranker.contexts.names[slots[slot]]
        text, key = context_in_words(context, ranker.layers), json.dumps([CONTEXT_KEY, context])
        terms.append(Term(text, float(by_context[0, slot]), float(by_context[1, slot]), index, key))
    terms = [term for term in terms if term.weight or term.against_weight]
    return totals[0] - totals[1], sorted(terms, key=lambda term: -abs(term.value))


def _one_sided(text: str, weight: float, side: int, index: int, key: str | None) -> Term:
    return Term(text, 0.0 if side else weight, weight if side else 0.0, index, key)


def _weights(ranker: Ranker, names: Sequence[str], slots: Ints) -> Floats:
    """[traits, slots]"""
    numbers = np.fromiter(ranker.traits.numbered(names), np.int64)[:, None]
    paired = (numbers >= 0) & (slots >= 0) & (np.arange(len(slots)) < ranker.reach[numbers])
    weights = np.zeros(paired.shape)
    weights[paired] = ranker.weights.at(key_of(numbers, slots)[paired])
    return weights


def reasons_for(ranker: Ranker, naming: Naming, name: str) -> Iterator[tuple[str, float, str]]:
    """The contexts that speak for a remembered value: each in words, its weight, and its key.

    Rules have no weights for any one value, so they don't appear.
    """
    lexicon, found = ranker.lexicon, dict[str, float]()
    always = np.fromiter(ranker.contexts.numbered([contexts.ALWAYS]), np.int64)
    keys, weights = ranker.weights.entries()
    for value in [value for value in lexicon.values if naming.name(value) == name]:
        own = keys >> 32 == ranker.traits.numbers.get(traits.VALUE + value, -1)
        for key, weight in zip(keys[own].tolist(), weights[own].tolist(), strict=True):
            context = ranker.contexts.names[key % 2**32]
            found[context] = found.get(context, 0.0) + weight
        for word, had in lexicon.words_with(value):
            context = contexts.WORD + word
            found[context] = found.get(context, 0.0) + float(_weights(ranker, [had], always).sum())
    for context, weight in found.items():
        if weight > 0 and context != contexts.ALWAYS:
            text = context_in_words(context, ranker.layers)
            yield text, weight, json.dumps([CONTEXT_KEY, context])
