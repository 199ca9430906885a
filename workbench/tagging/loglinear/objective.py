"""What the optimisers minimise: −Σ log P(known tags | tokens) + l2 / 2 · |w|².

The weights are one flat vector: the dense rows, the sparse rows, those of the encoder's vectors,
then a table for each order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints, blocks, starts_of
from workbench.tagging.batch import runs
from workbench.tagging.features.extraction import FeatureIndex
from workbench.tagging.features.vectors import Standardiser
from workbench.tagging.inference.lattice import Lattice, padded
from workbench.tagging.kernels.gradient import Examples, Scratch, add_gradient
from workbench.tagging.kernels.token_scores import TokenWeights
from workbench.tagging.kernels.trellis import FREE
from workbench.tagging.loglinear.scorer import LogLinear, summed
from workbench.tagging.tagmap import TagMap
from workbench.tagging.threads import in_threads

SHARDS = 4
"""The most parts in which a gradient is summed."""
_SHARD_TOKENS = 20_000
_OPERATIONS_A_RUN = 60_000_000
_TRUSTED_PENALTY = 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class Objective:
    """The training loss of a CRF or a MEMM, and its gradient."""

    index: FeatureIndex
    standardiser: Standardiser | None
    vector_trust: float
    """From 0 to 1: see `vector_trust`. It is 0 with no vectors."""
    examples: Examples
    sentences: Ints
    """Those of the examples that the loss is summed over."""
    tags: TagMap
    counts: Ints
    """How often each feature occurs."""
    frequent: int
    """How many features have a dense row. See `TokenWeights` for this and the next two."""
    starts: Ints
    columns: Ints
    order: int
    local: bool
    l2: float
    progress: Progress

    @cached_property
    def _sections(self) -> list[int]:
        tags = len(self.tags.trained)
        tables = [(tags + 1) ** order * padded(tags) for order in range(1, self.order + 1)]
        vector = tags * self.examples.observed.vectors.shape[1]
        sizes = np.array([self.frequent * padded(tags), len(self.columns), vector, *tables])
        return [int(start) for start in starts_of(sizes)]

    @property
    def size(self) -> int:
        return self._sections[-1]

    @property
    def slots(self) -> int:
        return len(self.index.extractor.slots)

    @cached_property
    def known_tokens(self) -> int:
        return int((self.examples.known >= 0).sum())

    def split(self, weights: Floats) -> tuple[TokenWeights, list[Floats]]:
        """Views of a flat vector as the features' rows and the tables of transitions."""
        tags = len(self.tags.trained)
        dense, sparse, vector, *tables = np.split(weights, self._sections[1:-1])
        dense, *tables = (part.reshape(-1, padded(tags)) for part in (dense, *tables))
        unpaired, vector = self.index.extractor.unpaired, vector.reshape(tags, len(vector) // tags)
        rows = TokenWeights(dense, sparse, self.starts, self.columns, tags, unpaired, vector)
        return rows, tables

    def scorer(self, weights: Floats) -> LogLinear:
        rows, tables = self.split(weights.astype(np.float32))
        return LogLinear(self.index, rows, tables, self.local, self.standardiser)

    def lattice(self, tables: Sequence[Floats]) -> Lattice:
        transitions = summed(tables, len(self.tags.trained))
        self.progress.check()
        paired = self.index.extractor.slots[-1].paired
        return Lattice.of(transitions, self.tags, self.local, paired, masked=self.order > 0)

    def scratch(self, lattice: Lattice) -> Scratch:
        longest = int(np.diff(self.examples.offsets).max())
        return Scratch(
            trellis=lattice.trellis(longest, self.progress),
            counts=lattice.counts(longest, with_chain=True),
            scores=lattice.token_array(longest),
            free=np.full(longest, FREE, np.int32),
            features=np.empty((longest, self.slots), np.int32),
            lists=np.empty((2, self.slots + 1), np.int32),
            sums=np.empty(lattice.width),
            nonzero=np.empty(lattice.width, np.int64),
        )

    def in_runs(self, sentences: Ints, lattice: Lattice) -> Iterator[Ints]:
        """The sentences in runs that are short enough for Cancel to be prompt."""
        offsets = starts_of(np.diff(self.examples.offsets)[sentences])
        cost = lattice.width * (len(lattice.chain.row) + 4 * self.slots)
        if self.local and self.known_tokens == len(self.examples.known):
            cost = lattice.width * (4 * lattice.contexts + 4 * self.slots)
        cost += lattice.tags * self.examples.observed.vectors.shape[1]
        for first, last in runs(offsets, max(1, _OPERATIONS_A_RUN // cost)):
            self.progress.check()
            yield sentences[first:last]
        self.progress.check()  # Cancel may have cut the last run short.

    def loss_and_gradient(self, weights: Floats) -> tuple[float, Floats]:
        loss, gradient = self.expected_counts(weights, observed=1.0)
        self._vector(gradient)[:] -= self.l2 * (1 - self.vector_penalty) * self._vector(weights)
        for part in blocks(gradient, self.progress):
            gradient[part] += self.l2 * weights[part]
        return loss + self.penalty(weights), gradient

    def per_weight(self, by_feature: Floats | Ints, transitions: float, vector: float) -> Floats:
        """A flat vector in which each weight has its feature's value."""
        values = np.full(self.size, transitions, np.float32)
        rows, _ = self.split(values)
        rows.dense[:] = by_feature[: self.frequent, None]
        rows.sparse[:] = np.repeat(by_feature[self.frequent :], np.diff(self.starts))
        rows.vector[:] = vector
        return values

    def penalty(self, weights: Floats) -> float:
        vector = self._vector(weights)
        spared = (1 - self.vector_penalty) * inner(vector, vector)
        return self.l2 / 2 * (inner(weights, weights) - spared)

    @property
    def vector_penalty(self) -> float:
        """The share of `l2` that the vectors' weights have."""
        return float(_TRUSTED_PENALTY**self.vector_trust)

    def _vector(self, weights: Floats) -> Floats:
        return weights[self._sections[2] : self._sections[3]]

    def expected_counts(self, weights: Floats, observed: float) -> tuple[float, Floats]:
        """The unpenalised loss, and each weight's expected − `observed` · observed count."""
        rows, transitions = self.split(weights)
        self.progress.check()
        lattice = self.lattice(transitions)
        chain = lattice.chain

        def shard(sentences: Ints) -> tuple[float, Floats]:
            gradient, scratch, loss = np.zeros(self.size), self.scratch(lattice), 0.0
            into, tables = self.split(gradient)
            for run in self.in_runs(sentences, lattice):
                loss += add_gradient(chain, rows, self.examples, run, observed, scratch, into)
            for table in tables:
                scratch.counts.chain.reshape(-1, *table.shape).sum(axis=0, out=table)
            return loss, gradient

        shards = min(SHARDS, 1 + len(self.examples.known) // _SHARD_TOKENS)
        (loss, gradient), *others = in_threads(shard, np.array_split(self.sentences, shards))
        for part, slope in others:
            self.progress.check()
            loss += part
            gradient += slope
        return loss, gradient


def inner(a: Floats, b: Floats) -> float:
    """A dot product. BLAS would sum in an order that depends on the number of cores."""
    return float(np.einsum("i,i", a, b))
