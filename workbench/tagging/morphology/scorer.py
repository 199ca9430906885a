"""The weights of a model of features. Analysis a at token i, after analysis b, scores

    Σ over the token's features f of ( own[f, a] + Σ over the parts p of a of shared[f, p] )
      +  Σ over the parts q of b and p of a of links[q, p]
      +  (with an encoder) Σ over the parts p of a of shared[p] · the token's vector
      +  a bonus, if a has a part of speech that is suggested with some doubt

So an ending that marks the plural helps every bundle that has Number=Plur, and one link teaches
agreement in number to them all. The parts are scored just as a CRF scores its tags. Only the word
itself and its endings have own weights, which remember the combinations that they occur with.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.tagging.arrays import Flags, Floats, Ints, starts_of
from workbench.tagging.container import Container
from workbench.tagging.features.extraction import FeatureIndex
from workbench.tagging.features.vectors import ENCODER_TERM
from workbench.tagging.inputs import ENCODER_KEY, Inputs, Needs
from workbench.tagging.kernels.analyses import BundleWeights
from workbench.tagging.kernels.token_scores import Observed, TokenWeights
from workbench.tagging.kernels.vector_scores import vector_scores
from workbench.tagging.loglinear.scorer import LogLinear
from workbench.tagging.morphology.analyses import Analyses
from workbench.tagging.settings import Settings


def own_rows(sparse: Floats, starts: Ints, columns: Ints, analyses: int) -> TokenWeights:
    return TokenWeights(np.zeros((0, 0), np.float32), sparse, starts, columns, analyses, 0)


@dataclass(frozen=True, eq=False)
class BundleScorer:
    shared: LogLinear
    """Its tags are the parts, and its transitions the links."""
    own: TokenWeights

    @cached_property
    def weights(self) -> BundleWeights:
        return BundleWeights(self.shared.rows, self.own, self.shared.tables[0])

    def observing(self, inputs: Inputs) -> Callable[[int, int], Observed]:
        """A function that gives what is observed in a range of the sentences."""
        index, standardiser = self.shared.index, self.shared.standardiser
        batch = index.extractor.batch(inputs)
        found = index.find(batch)
        vectors = standardiser.vectors(inputs) if standardiser else np.zeros((0, 0), np.int8)

        def observe(first: int, last: int) -> Observed:
            start, end = batch.offsets[first], batch.offsets[last]
            features = np.empty((end - start, len(index.extractor.slots)), np.int32)
            index.extractor.lay_out(batch, found, first, last, features)
            return Observed(features, vectors[start:end])

        return observe

    def reasons(
        self,
        inputs: Inputs,
        observed: Observed,
        tokens: Sequence[int],
        analyses: Ints,
        parts: Sequence[Sequence[list[int]]],
    ) -> Iterator[tuple[int, str, str, list[float]]]:
        """What each feature of these tokens of a lone sentence adds to two analyses of it.

        For the k-th token, they are `analyses[k]`, of which only `parts[k]` count. Yields the
        token, the feature in words, its key, and the two weights unless both are 0.
        """
        rows, extractor = self.shared.rows, self.shared.index.extractor
        batch = extractor.batch(inputs)
        for i, both, counted in zip(tokens, analyses, parts, strict=True):
            slots = np.flatnonzero(observed.features[i] >= 0)
            features = observed.features[i, slots]
            by_part = np.zeros((rows.dense.shape[1], 2))
            for side, columns in enumerate(counted):
                by_part[columns, side] = 1
            by_analysis = np.arange(self.own.tags)[:, None] == both
            sums = _products(rows, features, by_part) + _products(self.own, features, by_analysis)
            for slot, weights in zip(slots.tolist(), sums.tolist(), strict=True):
                if any(weights):
                    example = slot, *extractor.example_at(batch, slot, i)
                    yield i, extractor.describe(*example), json.dumps(example), weights
            if self.shared.standardiser:
                shares = np.zeros((1, len(by_part)))
                vector_scores(rows.vector, observed.vectors[i : i + 1], shares)
                yield i, ENCODER_TERM, ENCODER_KEY, (shares[0] @ by_part).tolist()

    def strongest(self, parts: Flags, analyses: Flags, count: int) -> list[tuple[str, float, str]]:
        """The features with the most weight for these parts and analyses together."""
        rows, index = self.shared.rows, self.shared.index
        features = np.arange(len(index.examples))
        by_part = np.pad(parts, (0, rows.dense.shape[1] - len(parts)))[:, None]
        sums = _products(rows, features, by_part) + _products(self.own, features, analyses[:, None])
        found = []
        for feature in np.argsort(-sums[:, 0], kind="stable")[:count].tolist():
            example = index.example(feature)
            text = index.extractor.describe(*example)
            found.append((text, float(sums[feature, 0]), json.dumps(example)))
        return found

    def without_weights_under(self, least: float) -> "BundleScorer":
        """The same without small sparse weights, nor the features that have only small ones."""
        shared, own = _without(self.shared.rows, least), _without(self.own, least)
        frequent, sizes = len(shared.dense), np.diff(own.starts)
        kept = np.concatenate([abs(shared.dense).max(axis=1) >= least, np.diff(shared.starts) > 0])
        kept |= sizes > 0
        starts = starts_of(np.diff(shared.starts)[kept[frequent:]])
        rows = shared._replace(dense=shared.dense[kept[:frequent]], starts=starts)
        old = self.shared.index
        index = FeatureIndex(old.extractor, old.words, old.examples[kept], old.values)
        own = own._replace(starts=starts_of(sizes[kept]))
        return BundleScorer(replace(self.shared, index=index, rows=rows), own)

    def save(self, container: Container) -> None:
        self.shared.save(container)
        sizes = np.diff(self.own.starts).astype(np.int32)
        container.arrays.update(own=self.own.sparse, own_sizes=sizes, own_analyses=self.own.columns)

    @classmethod
    def load(
        cls, container: Container, settings: Settings, analyses: Analyses, needs: Needs
    ) -> "BundleScorer":
        """`needs` is without the part of speech."""
        shared = LogLinear.load(container, settings, len(analyses.part_names), needs)
        count, features = len(analyses.bundles), len(shared.index.examples)
        sparse = container.scores("own", np.float32, (None,))
        sizes = container.integers("own_sizes", np.int32, (features,), 0, count + 1)
        columns = container.integers("own_analyses", np.int32, sparse.shape, 0, count)
        container.require(sizes.sum(dtype=np.int64) == len(sparse))
        return cls(shared, own_rows(sparse, starts_of(sizes), columns, count))


def _without(rows: TokenWeights, least: float) -> TokenWeights:
    kept = abs(rows.sparse) >= least
    starts = starts_of(kept)[rows.starts]
    return rows._replace(sparse=rows.sparse[kept], starts=starts, columns=rows.columns[kept])


def _products(rows: TokenWeights, features: Ints, matrix: Floats | Flags) -> Floats:
    """[features, k] Their rows of weights times a matrix [columns, k]."""
    products = np.zeros((len(features), matrix.shape[1]))
    dense = features < len(rows.dense)
    if dense.any():
        products[dense] = rows.dense[features[dense]] @ matrix.astype(np.float64)
    rare = features[~dense] - len(rows.dense)
    sizes = rows.starts[rare + 1] - rows.starts[rare]
    entries = np.repeat(rows.starts[rare] - starts_of(sizes)[:-1], sizes) + np.arange(sizes.sum())
    owners, weights = np.repeat(np.flatnonzero(~dense), sizes), rows.sparse[entries]
    for k, column in enumerate(matrix.T):
        products[:, k] += np.bincount(
            owners, weights * column[rows.columns[entries]], len(features)
        )
    return products
