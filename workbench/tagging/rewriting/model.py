"""The model of a text layer, as its callers see it."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import TEXT, LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import NO_TAG
from workbench.corpus.wording import counted, quoted
from workbench.tagging.batch import runs
from workbench.tagging.container import Container
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.model import Decoded, Model
from workbench.tagging.rewriting import storing
from workbench.tagging.rewriting.choices import OTHER, CandidateLists, Names
from workbench.tagging.rewriting.contexts import Tokens, distinct
from workbench.tagging.rewriting.lexicon import composed
from workbench.tagging.rewriting.naming import Naming
from workbench.tagging.rewriting.ranker import Ranker, Ranking
from workbench.tagging.rewriting.reasons import CONTEXT_KEY, TRAIT_KEY, reasons_for, terms_between
from workbench.tagging.scorer import foreign_key, read_key
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import Known

_PIECE_TOKENS = 30_000
"""Candidates are found once for each word of a piece, so pieces are large."""
_MOST_MARGINALS = 50_000_000


@dataclass(frozen=True, eq=False, repr=False)
class TextModel(Model):
    """Suggests lemmas, glosses and the like, for each token on its own.

    Its values aren't a closed set: rules make new ones, and any known value is kept as it is.
    A token's probabilities add up to less than 1, by the chance that no candidate is right.
    """

    settings: Settings
    ranker: Ranker
    naming: Naming

    @property
    def kind(self) -> LayerKind:
        return TEXT

    @property
    def needs(self) -> Needs:
        return Needs(layers=tuple(self.ranker.layers))

    @property
    def tags(self) -> tuple[str, ...]:
        """The values that it met in training."""
        return self._tags

    @cached_property
    def _tags(self) -> tuple[str, ...]:
        return tuple(sorted(set(map(self.naming.name, self.ranker.lexicon.values)) - {OTHER}))

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(reading.word for reading, _ in self.ranker.lexicon.counts)

    def knows(self, word: str) -> bool:
        """Whether the word, with these capitals, had a gold value in training."""
        return composed(word) in self._words

    def _rankings(self, inputs: Inputs, progress: Progress | None) -> Iterator[Ranking]:
        if (offsets := inputs.offsets())[-1]:
            for first, last in runs(offsets, _PIECE_TOKENS):
                piece = inputs if last - first == len(inputs) else inputs.take(range(first, last))
                if offsets[last] > offsets[first]:
                    yield self.ranker.rank(piece, self.naming, progress or Progress())

    def candidates(
        self, inputs: Inputs, progress: Progress | None = None
    ) -> Iterator[dict[str, float]]:
        """For each token in turn, its candidates with their probabilities, the likeliest first."""
        for ranking in self._rankings(inputs, progress):
            yield from map(ranking.distribution, range(len(ranking.contexts)))

    def decode(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None = None,
        *,
        closed: bool = False,
        marginals: bool = False,
        progress: Progress | None = None,
        lenient: bool = False,
    ) -> Decoded:
        """`Decoded.names` has the values of these tokens, and isn't `tags`.

        The marginals have a column for each of them, and one for `NO_TAG`, which has the chance of
        any other value. That is a large table for many sentences: `candidates` suits those.
        """
        values: list[str] = []
        confidence: list[float] = []
        distributions: list[dict[str, float]] = []
        for ranking in self._rankings(inputs, progress):
            best = ranking.best()
            values += map(ranking.names.__getitem__, ranking.places[best].tolist())
            confidence += (ranking.probabilities[best] * (best > ranking.starts[:-1])).tolist()
            if marginals:
                distributions += map(ranking.distribution, range(len(best)))
        for token, value in _known_values(inputs, known):
            values[token], confidence[token] = value, 1.0
            if marginals:
                distributions[token] = {value: 1.0}
        found, places = distinct(chain([OTHER], values, *distributions))
        names, places = (*found[1:], NO_TAG), places[1:] - 1
        table = None
        if marginals:
            if len(values) * len(names) > _MOST_MARGINALS:
                raise WorkbenchError(
                    f"The probabilities of {counted(len(names), 'value')} for "
                    f"{counted(len(values), 'token')} don't fit in memory. Give fewer sentences."
                )
            table = np.zeros((len(values), len(names)))
            rows = np.repeat(np.arange(len(values)), list(map(len, distributions)))
            table[rows, places[len(values) :]] = [p for own in distributions for p in own.values()]
            table[:, -1] = (1 - table.sum(axis=1)).clip(0)
        chosen = places[: len(values)].astype(np.int32)
        return Decoded(inputs.offsets(), chosen, np.array(confidence, np.float32), table, names)

    def explain(
        self,
        inputs: Inputs,
        index: int,
        against: str | None = None,
        known: Known | None = None,
        *,
        closed: bool = False,
    ) -> Explanation:
        """Where nothing is offered the tag is `NO_TAG`, which can also be asked `against`."""
        tokens = inputs.sentences[0]
        if not 0 <= index < len(tokens):
            raise WorkbenchError(
                f"There is no token at index {index} in a sentence of "
                f"{counted(len(tokens), 'token')}."
            )
        ranking = self.ranker.rank(inputs, self.naming, Progress())
        values = [ranking.names[k] or NO_TAG for k in ranking.places[ranking.best()].tolist()]
        for token, value in _known_values(inputs, None if known is None else [known]):
            if token != index:
                values[token] = value
        tag, distribution, best = values[index], ranking.distribution(index), tuple(values)
        if against is not None and against not in distribution:
            against = {composed(name): name for name in distribution}.get(
                composed(against), against
            )
        if against is None or against == tag:
            against = next((name for name in distribution if name != tag), None)
        if against is None:
            return Explanation(tokens[index], index, tag, None, distribution, 0, (), best, best)
        if against not in distribution and against != NO_TAG:
            raise WorkbenchError(
                f"The model doesn't consider {quoted(against)} for {quoted(tokens[index])}: the "
                "word hasn't had that value, and no rule that was tried makes it."
            )
        ours, theirs = (name if name in distribution else OTHER for name in (tag, against))
        margin, terms = terms_between(self.ranker, ranking, index, (ours, theirs))
        other = (*best[:index], against, *best[index + 1 :])
        return Explanation(
            tokens[index], index, tag, against, distribution, margin, tuple(terms), best, other
        )

    def best_sequences(
        self, inputs: Inputs, n: int, known: Known | None = None, *, closed: bool = False
    ) -> list[tuple[tuple[str, ...], float]]:
        """A token for which nothing is offered has `NO_TAG` in them all, and isn't counted."""
        if not inputs.sentences[0] or n < 1:
            return []
        ranking = self.ranker.rank(inputs, self.naming, Progress())
        offered = (ranking.best() > ranking.starts[:-1]).tolist()
        options = [
            ranking.distribution(k) if own else {NO_TAG: 1.0} for k, own in enumerate(offered)
        ]
        for token, value in _known_values(inputs, None if known is None else [known]):
            options[token] = {value: 1.0}
        return _best_products([list(own.items()) for own in options], n)

    def renamed(self, changes: Mapping[str, str | None]) -> "TextModel":
        """With whole values renamed, merged or deleted, also where a rule makes them."""
        return replace(self, naming=self.naming.renamed(changes))

    def matches(self, key: str, inputs: Inputs) -> list[tuple[int, int]]:
        """The tokens that have a context, or that have a candidate with a trait."""
        kind, name = read_key(key, str, str)
        if kind not in (TRAIT_KEY, CONTEXT_KEY) or not name:
            raise foreign_key()
        lexicon, tokens = self.ranker.lexicon, Tokens.of(inputs, self.ranker.layers)
        if kind == CONTEXT_KEY:
            slots = tokens.contexts(lexicon.casing, Names([name]).numbered, Progress())
            having = (slots == 0).any(axis=1)
        else:
            lists = CandidateLists.of(lexicon, tokens.readings, Names([name]).numbered, Progress())
            having = lists.with_traits()[tokens.numbers]
        return inputs.places(np.flatnonzero(having))

    def strongest(self, tag: str, n: int) -> list[tuple[str, float, str]]:
        if tag not in self.tags:
            raise WorkbenchError(f"The model has no value {quoted(tag)}.")
        return heapq.nlargest(n, reasons_for(self.ranker, self.naming, tag), key=lambda r: r[1])

    def save(self, container: Container) -> None:
        storing.save(container, self.ranker, self.naming)

    @classmethod
    def load(
        cls, container: Container, settings: Settings, kind: LayerKind, needs: Needs
    ) -> "TextModel":
        container.require(needs.encoder is None)
        return cls(settings, *storing.load(container, needs.layers))


def _known_values(inputs: Inputs, known: Sequence[Known] | None) -> list[tuple[int, str]]:
    """Each known value, after its token's place among all the tokens."""
    if known is None:
        return []
    if list(map(len, known)) != list(map(len, inputs.sentences)):
        raise WorkbenchError("The known tags don't match the tokens. Give one for each token.")
    return [(token, value) for token, value in enumerate(chain.from_iterable(known)) if value]


def _best_products(
    options: list[list[tuple[str, float]]], n: int
) -> list[tuple[tuple[str, ...], float]]:
    """The n likeliest ways to choose for each token from its options, which are ranked."""
    first = [own[0][0] for own in options]
    top = math.prod(own[0][1] for own in options)
    kept: list[tuple[float, dict[int, str]]] = [(1.0, {})]
    for token, own in enumerate(options):
        changed = [
            (share * p / own[0][1], {**changes, token: value})
            for share, changes in kept
            for value, p in own[1:n]
        ]
        kept = heapq.nlargest(n, kept + changed, key=lambda entry: entry[0])
    return [
        (tuple(changes.get(token, value) for token, value in enumerate(first)), top * share)
        for share, changes in kept
    ]
