"""The arrays of a text layer's model in its file."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.tagging.container import Container
from workbench.tagging.rewriting.casing import Casing
from workbench.tagging.rewriting.choices import Names
from workbench.tagging.rewriting.contexts import text_layers
from workbench.tagging.rewriting.lexicon import TokenFacts, ValueIndex
from workbench.tagging.rewriting.naming import Naming
from workbench.tagging.rewriting.ranker import Ranker
from workbench.tagging.rewriting.rules import Rule, RuleSet, Support
from workbench.tagging.rewriting.weights import Weights, key_of

_MOST = 2**31


def save(container: Container, ranker: Ranker, naming: Naming) -> None:
    lexicon, arrays = ranker.lexicon, container.arrays
    container.header["dotless_i"] = lexicon.casing.dotless
    gold = ((r.word, r.pos, value, r.bundle, *r.earlier) for r, value in lexicon.counts)
    _put_rows(container, "gold", gold)
    arrays["gold_counts"] = np.fromiter(lexicon.counts.values(), np.int32)
    rules = [(k, *entry) for k, own in enumerate(lexicon.rules) for entry in own.support.items()]
    _put_rows(container, "rules", ((*rule[:4], support.only) for _, rule, support in rules))
    numbers = [(k, rule.inside, rule.capital, support.words) for k, rule, support in rules]
    arrays["rule_numbers"] = np.array(numbers, np.int32).reshape(-1, 4)
    unfit = [(n, pos) for n, (*_, own) in enumerate(rules) for pos in sorted(own.not_with)]
    arrays["unfit_rules"] = np.array([n for n, _ in unfit], np.int32)
    container.put_words("unfit_pos", [pos for _, pos in unfit])
    _put_rows(container, "renamed", naming.changes.items())
    container.put_words("traits", ranker.traits.names)
    container.put_words("contexts", ranker.contexts.names)
    keys, arrays["weights"] = ranker.weights.entries()
    arrays["weight_traits"] = (keys >> 32).astype(np.int32)
    arrays["weight_contexts"] = (keys % 2**32).astype(np.int32)


def load(container: Container, layers: Sequence[LayerSpec]) -> tuple[Ranker, Naming]:
    container.require(len(set(layers)) == len(layers))
    lexicon = _load_lexicon(container, len(text_layers(layers)))
    traits, contexts = Names(container.words("traits")), Names(container.words("contexts"))
    for names in (traits, contexts):
        container.require(0 < len(names.numbers) == len(names.names) and all(names.names))
    weights = container.scores("weights", np.float32, (None,))
    keys = key_of(
        container.integers("weight_traits", np.int32, weights.shape, 0, len(traits.names)),
        container.integers("weight_contexts", np.int32, weights.shape, 0, len(contexts.names)),
    )
    container.require((np.diff(keys) > 0).all())
    changes = {old: new for old, new in _rows(container, "renamed", 2)}  # noqa: C416
    container.require(all(changes))
    ranker = Ranker(layers, lexicon, traits, contexts, Weights.of(keys, weights))
    return ranker, replace(Naming.of(lexicon.counts), changes=changes)


def _load_lexicon(container: Container, earlier: int) -> ValueIndex:
    gold = _rows(container, "gold", 4 + earlier)
    container.require(gold and all(row[2] for row in gold))
    numbers = container.integers("gold_counts", np.int32, (len(gold),), 1, _MOST).tolist()
    counts = {
        (TokenFacts(row[0], row[1], row[3], row[4:]), row[2]): count
        for row, count in zip(gold, numbers, strict=True)
    }
    rules = _rows(container, "rules", 5)
    numbers = container.integers("rule_numbers", np.int32, (len(rules), 4), 0, _MOST).tolist()
    names, not_with = container.words("unfit_pos"), [set[str]() for _ in rules]
    unfit = container.integers("unfit_rules", np.int32, (len(names),), 0, len(rules)).tolist()
    for number, pos in zip(unfit, names, strict=True):
        not_with[number].add(pos)
    support: list[dict[Rule, Support]] = [{} for _ in range(1 + 2 * earlier)]
    for row, (source, inside, capital, words), pos_names in zip(
        rules, numbers, not_with, strict=True
    ):
        container.require(source < len(support))
        rule = Rule(row[0], row[1], row[2], row[3], bool(inside), bool(capital))
        support[source][rule] = Support(words, row[4], frozenset(pos_names))
    rule_sets = [RuleSet(source, own) for source, own in enumerate(support)]
    return ValueIndex(counts, Casing(container.value("dotless_i", bool)), rule_sets, Progress())


def _put_rows(container: Container, name: str, rows: Iterable[Sequence[str]]) -> None:
    container.put_words(name, list(chain.from_iterable(rows)))


def _rows(container: Container, name: str, width: int) -> list[tuple[str, ...]]:
    cells = container.words(name)
    container.require(len(cells) % width == 0)
    return list(zip(*(cells[k::width] for k in range(width)), strict=True))
