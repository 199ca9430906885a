"""Questions about one sentence: a token's distributions, why it has its bundle, the n best."""

import math
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.features import NO_FEATURES, attributes_of
from workbench.corpus.kinds import FEATURES
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.inference.explain import joined
from workbench.tagging.inference.nbest import PATHS_A_SEQUENCE
from workbench.tagging.inference.paths import best_paths
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.analyses import ANY, Candidates, Given
from workbench.tagging.kernels.token_scores import Observed
from workbench.tagging.morphology.analyses import Analyses, part_of
from workbench.tagging.morphology.lattice import CandidateLattice, choose
from workbench.tagging.morphology.scorer import BundleScorer


@dataclass(frozen=True, eq=False)
class ScoredSentence:
    """A lone sentence with what is known of it, and its lattice under a model.

    A question is about *groups* of analyses: those that have one bundle, or one value of an
    attribute. `groups` [A] gives each analysis its group, and `names` name them.
    """

    analyses: Analyses
    scorer: BundleScorer
    inputs: Inputs
    given: Given
    pos_layer: str

    @cached_property
    def _observed(self) -> Observed:
        return self.scorer.observing(self.inputs)(0, 1)

    @cached_property
    def _candidates(self) -> Candidates:
        return choose(self.analyses.table, self.scorer.weights, self._observed, self.given)

    def _linked(self, chosen: Candidates) -> CandidateLattice:
        offsets, links = self.inputs.offsets(), self.scorer.weights.links
        return CandidateLattice.of(chosen, offsets, self.analyses.parts, links)

    @cached_property
    def _lattice(self) -> CandidateLattice:
        return self._linked(self._candidates)

    @cached_property
    def _marginals(self) -> Floats:
        return self._lattice.marginals()

    def distribution(self, index: int, names: Sequence[str], groups: Ints) -> dict[str, float]:
        """Over the groups of the token's candidates, the most probable first."""
        sums: dict[str, float] = {}
        candidates, marginals = self._lattice.analyses[index], self._marginals[index].tolist()
        for group, marginal in zip(groups[candidates[candidates >= 0]], marginals, strict=False):
            sums[names[group]] = min(sums.get(names[group], 0.0) + marginal, 1.0)
        return dict(sorted(sums.items(), key=lambda entry: -entry[1]))

    def values(self, index: int, attribute: str) -> dict[str, float]:
        """The distribution of an attribute, ending with 0 for any other value that is allowed."""
        names, groups = self.analyses.values(attribute)
        found = self.distribution(index, names, groups)
        allowed = np.bincount(groups[self.analyses.allowed(self.given, index)]).nonzero()[0]
        return found | {names[group]: 0.0 for group in allowed if names[group] not in found}

    def attributes(self, index: int) -> dict[str, dict[str, float]]:
        bundles = [self.analyses.bundles[a] for a in self._lattice.analyses[index] if a >= 0]
        present = {attribute for bundle in bundles for attribute in attributes_of(bundle)}
        return {name: self.values(index, name) for name in sorted(present, key=str.lower)}

    def explain(
        self,
        index: int,
        against: str | None,
        names: Sequence[str],
        groups: Ints,
        distribution: dict[str, float],
    ) -> Explanation:
        token = self.inputs.sentences[0][index]
        best, (best_score,) = self._lattice.best()
        tag, bundles = names[groups[best[index]]], self._bundles(best)
        asked = against is not None and against != tag
        rival = against if asked else next((n for n in distribution if n != tag), None)
        if rival is None or not (asked or distribution[rival]):
            wanted = groups != groups[best[index]]  # Pruning left no rival, so any will do.
        else:
            wanted = groups == names.index(rival)
        if not (wanted & self.analyses.allowed(self.given, index)).any():
            if not asked:
                return Explanation(token, index, tag, None, distribution, 0, (), bundles, bundles)
            pos = self.given.pos[index]
            where = "in any bundle" if pos == ANY else f"with {self.analyses.pos_names[pos]}"
            raise WorkbenchError(
                f"{quoted(token)} can't be {against} here: the model never saw that {where}."
            )
        other, (other_score,) = self._restricted(index, wanted.astype(np.int32)).best()
        terms = [
            *joined(self._features(best, other)),
            *self._bonuses(best, other),
            *joined(self._links(index, best, other)),
        ]
        return Explanation(
            token,
            index,
            tag,
            names[groups[other[index]]],
            distribution,
            float(best_score - other_score),
            tuple(sorted(terms, key=lambda term: -abs(term.value))),
            bundles,
            self._bundles(other),
        )

    def _restricted(self, index: int, wanted: Ints) -> CandidateLattice:
        """The lattice in which a token's candidates are the best of those that have 1 here."""
        one = slice(index, index + 1)
        observed = Observed(self._observed.features[one], self._observed.vectors[one])
        given = part_of(self.given, one)._replace(bundle=np.ones(1, np.int32))
        table = self.analyses.table._replace(bundle=wanted)
        rows = choose(table, self.scorer.weights, observed, given)
        chosen = deepcopy(self._candidates)
        for array, row in zip(chosen, rows, strict=True):
            array[one] = row
        return self._linked(chosen)

    def _bundles(self, path: Ints) -> tuple[str, ...]:
        return tuple(self.analyses.bundles[analysis] for analysis in path.tolist())

    def _differing(self, ours: int, theirs: int) -> tuple[list[int], list[int]]:
        """The parts of each analysis that the other lacks. Those in common would cancel."""
        first, second = self.analyses.parts_of(ours), self.analyses.parts_of(theirs)
        return [p for p in first if p not in second], [p for p in second if p not in first]

    def _features(self, best: Ints, other: Ints) -> Iterator[Term]:
        changed = np.flatnonzero(best != other).tolist()
        both = np.stack([best, other], axis=1)[changed]
        parts = [self._differing(*pair) for pair in both.tolist()]
        reasons = self.scorer.reasons(self.inputs, self._observed, changed, both, parts)
        for i, text, key, (ours, theirs) in reasons:
            yield Term(text, ours, theirs, i, key)

    def _bonuses(self, best: Ints, other: Ints) -> Iterator[Term]:
        for i in np.flatnonzero((best != other) & np.isfinite(self.given.bonus)).tolist():
            pos, bonus = self.given.pos[i], float(self.given.bonus[i])
            ours, theirs = (bonus * (self.analyses.pos[p[i]] in (pos, ANY)) for p in (best, other))
            if ours != theirs:
                text = f"{self.pos_layer} is suggested to be {self.analyses.pos_names[pos]}"
                yield Term(text, ours, theirs, i)

    def _links(self, index: int, best: Ints, other: Ints) -> Iterator[Term]:
        """A term for each part of an unchanged neighbour, and one for two that change together."""
        links, changed = self.scorer.weights.links, (best != other).tolist()

        def total(rows: Sequence[int], columns: Sequence[int], table: Floats = links) -> float:
            return sum((table.item(row, column) for row in rows for column in columns), 0.0)

        for i in np.flatnonzero(changed).tolist():
            differing = self._differing(best[i], other[i])
            if i == 0:
                ours, theirs = (total([-1], parts) for parts in differing)
                yield Term("word is first in the sentence", ours, theirs, i)
            for j, side, table in ((i - 1, "previous", links), (i + 1, "next", links.T)):
                if 0 <= j < len(best) and not changed[j]:
                    for part in self.analyses.parts_of(best[j]):
                        ours, theirs = (total([part], parts, table) for parts in differing)
                        if ours or theirs:
                            yield Term(f"{side} word{self._having(part)}", ours, theirs, i)
            if i and changed[i - 1]:
                ours, theirs = (
                    total(self.analyses.parts_of(path[i - 1]), self.analyses.parts_of(path[i]))
                    for path in (best, other)
                )
                owner, j, side = (i - 1, i, "next") if i > index else (i, i - 1, "previous")
                change = f"{self._spoken(best[j], other[j])}, not {self._spoken(other[j], best[j])}"
                yield Term(f"goes with the {side} word being {change}", ours, theirs, owner)

    def _having(self, part: int) -> str:
        name = self.analyses.part_names[part]
        if part < self.analyses.pos_parts:
            return f"'s {self.pos_layer} is {name}"
        return " has no features" if name == NO_FEATURES else f" has {name}"

    def _spoken(self, analysis: int, rival: int) -> str:
        """An analysis, by how it differs from a rival."""
        pos, bundles = self.analyses.pos, self.analyses.bundles
        if pos[analysis] not in (pos[rival], ANY):
            return self.analyses.pos_names[int(pos[analysis])]
        return FEATURES.spoken(bundles[analysis], bundles[rival])

    def best_sequences(self, wanted: int) -> list[tuple[tuple[str, ...], float]]:
        """Several paths may spell the same bundles, and a sequence's probability is their sum."""
        found: dict[tuple[str, ...], float] = {}
        whole, groups = self._lattice, self.analyses.table.bundle
        trellis, most = whole.lattice.trellis(len(whole.scores)), wanted * PATHS_A_SEQUENCE
        whole.lattice.viterbi(whole.scores, whole.free, whole.offsets, trellis)
        everything = whole.expected()[1][0]
        for places, _ in islice(best_paths(whole.lattice, whole.scores, trellis, most), most):
            path = whole.at(places)
            if (bundles := self._bundles(path)) not in found:
                same = groups[whole.analyses] == groups[path][:, None]
                part = whole.with_token_scores(np.where(same, whole.token_scores, -np.inf))
                found[bundles] = math.exp(min(0.0, part.expected()[1][0] - everything))
            if len(found) == wanted:
                break
        return list(found.items())
