"""The CRF and the MEMM. Both score tag t after history h at token i as

    Σ over the token's features f of w[f, t]  +  Σ over k of w[the last k tags of h, t]
      +  (with an encoder) w[t] · the token's standardised vector

The CRF normalises once, over whole sentences, and has a weight for stopping. The MEMM normalises
at each token, over t, which is all that `local` changes.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats, Ints, starts_of
from workbench.tagging.container import Container, damaged
from workbench.tagging.features.extraction import Extractor, FeatureIndex
from workbench.tagging.features.layers import load_fields, save_fields
from workbench.tagging.features.lists import load_lists, save_lists
from workbench.tagging.features.vectors import ENCODER_TERM, Standardiser
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inference.lattice import Lattice, padded
from workbench.tagging.inputs import ENCODER_KEY, Inputs, Needs
from workbench.tagging.kernels.token_scores import Observed, TokenWeights, score_tokens
from workbench.tagging.kernels.vector_scores import vector_scores
from workbench.tagging.scorer import Observation, foreign_key, read_key
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap


def summed(tables: Sequence[Floats], tags: int) -> Floats:
    """One table over whole histories, from tables over their last 1, 2, … tags."""
    total = np.zeros(tables[-1].shape if tables else (tags + 1, padded(tags)))
    for table in tables:
        total.reshape(-1, *table.shape)[:] += table
    return total


@dataclass(frozen=True, eq=False)
class LogLinear:
    """The scorer of a trained CRF or MEMM."""

    index: FeatureIndex
    rows: TokenWeights
    tables: Sequence[Floats]
    local: bool
    standardiser: Standardiser | None = None

    @property
    def needs(self) -> Needs:
        layers = dict.fromkeys(field.layer for field in self.index.extractor.fields)
        return Needs(self.standardiser.encoder if self.standardiser else None, tuple(layers))

    @property
    def words(self) -> Sequence[str]:
        return self.index.words

    @property
    def classes(self) -> WordClasses | None:
        return self.index.extractor.properties.classes

    def lattice(self, tags: TagMap) -> Lattice:
        # At order 0 every path has the same normalisers, so they are left out.
        local = self.local and len(self.tables) > 0
        paired = self.index.extractor.slots[-1].paired
        return Lattice.of(summed(self.tables, self.rows.tags), tags, local, paired)

    def scoring(self, inputs: Inputs) -> Callable[[int, int, Floats], None]:
        extractor = self.index.extractor
        batch, vectors = extractor.batch(inputs), self._vectors(inputs)
        found = self.index.find(batch)
        lists = np.empty((2, len(extractor.slots) + 1), np.int32)

        def fill(first: int, last: int, scores: Floats) -> None:
            features = np.empty((len(scores), len(extractor.slots)), np.int32)
            extractor.lay_out(batch, found, first, last, features)
            observed = Observed(features, vectors[batch.offsets[first] : batch.offsets[last]])
            score_tokens(self.rows, observed, lists, scores)

        return fill

    def _vectors(self, inputs: Inputs) -> Ints:
        return self.standardiser.vectors(inputs) if self.standardiser else np.zeros((0, 0), np.int8)

    def weights(self, feature: int) -> Floats:
        """[T], or [T + 1, T] for a feature that is paired with the previous tag."""
        rows, (frequent, width) = self.rows, self.rows.dense.shape
        if feature < frequent:
            return rows.dense[feature, : rows.tags]
        paired = self.index.examples[feature, 0] >= rows.unpaired
        weights = np.zeros((rows.tags + 1, width) if paired else width)
        part = slice(*rows.starts[feature - frequent : feature - frequent + 2])
        np.add.at(weights.reshape(-1), rows.columns[part], rows.sparse[part])
        return weights[..., : rows.tags]

    @cached_property
    def _worded(self) -> Callable[[int, str | None, str | None], tuple[str, str]]:
        """A feature in words, and its key. Neighbouring tokens' explanations share many."""
        describe = self.index.extractor.describe
        return lru_cache(2048)(lambda *example: (describe(*example), json.dumps(example)))

    def observations(self, inputs: Inputs, tokens: Sequence[int]) -> Iterator[list[Observation]]:
        extractor = self.index.extractor
        batch, vectors = extractor.batch(inputs), self._vectors(inputs)
        features = extractor.by_token(batch, self.index.find(batch), Progress())
        for i in tokens:
            found = []
            for slot, feature in enumerate(features[i].tolist()):
                if feature >= 0:
                    text, key = self._worded(slot, *extractor.example_at(batch, slot, i))
                    found.append(Observation(text, key, self.weights(feature)))
            if self.standardiser:
                shares = np.zeros((1, self.rows.tags))
                vector_scores(self.rows.vector, vectors[i : i + 1], shares)
                found.append(Observation(ENCODER_TERM, ENCODER_KEY, shares[0]))
            yield found

    def tokens_with(self, key: str, inputs: Inputs) -> Ints:
        slot, first, second = read_key(key, int, str | None, str | None)
        extractor = self.index.extractor
        if not 0 <= slot < len(extractor.slots):
            raise foreign_key()
        return extractor.tokens_with(extractor.batch(inputs), slot, first, second)

    def strongest(self, tag: int, count: int, names: Sequence[str]) -> list[tuple[str, float, str]]:
        rows, (frequent, width) = self.rows, self.rows.dense.shape
        entries = np.flatnonzero(rows.columns % width == tag)
        weights = np.concatenate([rows.dense[:, tag], rows.sparse[entries]])
        found = []
        for k in np.argsort(-weights, kind="stable")[:count].tolist():
            feature, after = k, ""
            if k >= frequent:
                entry = entries[k - frequent]
                feature = frequent + int(np.searchsorted(rows.starts, entry, "right")) - 1
                if self.index.examples[feature, 0] >= rows.unpaired:
                    after = f", after {[*names, 'the start'][rows.columns[entry] // width]}"
            example = self.index.example(feature)
            text = self.index.extractor.describe(*example) + after
            found.append((text, float(weights[k]), json.dumps(example)))
        return found

    def without_weights_under(self, least: float) -> "LogLinear":
        """The same without the features whose weights are all this small."""
        rows = self.rows
        dense = np.flatnonzero(abs(rows.dense).max(axis=1) >= least)
        entries = abs(rows.sparse) >= least
        ends = starts_of(entries)[rows.starts]
        sizes = ends[1:] - ends[:-1]
        sparse = np.flatnonzero(sizes)
        examples = self.index.examples[np.concatenate([dense, len(rows.dense) + sparse])]
        kept = rows._replace(
            dense=rows.dense[dense],
            sparse=rows.sparse[entries],
            starts=starts_of(sizes[sparse]),
            columns=rows.columns[entries],
        )
        index = FeatureIndex(self.index.extractor, self.words, examples, self.index.values)
        return replace(self, index=index, rows=kept)

    def scaled(self, factor: float) -> "LogLinear":
        dense, sparse, vector = (
            a * factor for a in (self.rows.dense, self.rows.sparse, self.rows.vector)
        )
        rows = self.rows._replace(dense=dense, sparse=sparse, vector=vector)
        return replace(self, rows=rows, tables=[table * factor for table in self.tables])

    def save(self, container: Container) -> None:
        rows, tags = self.rows, self.rows.tags
        previous, columns = np.divmod(rows.columns, rows.dense.shape[1])
        container.put_words("words", self.words)
        container.arrays.update(
            features=self.index.examples,
            dense=rows.dense[:, :tags],
            sparse=rows.sparse,
            sizes=np.diff(rows.starts).astype(np.int32),
            tags=columns.astype(np.int16),
            previous_tags=previous.astype(np.int16),
        )
        for order, table in enumerate(self.tables, 1):
            container.arrays[f"transitions_{order}"] = table[:, : tags + 1]
        if self.classes is not None:
            self.classes.save(container)
        fields, lists = self.index.extractor.fields, self.index.extractor.lists
        if fields:
            save_fields(container, fields)
        if lists:
            save_lists(container, lists)
        if fields or lists:
            container.put_words("layer_values", self.index.values)
        if self.standardiser:
            self.standardiser.save(container)
            container.arrays["vector_weights"] = rows.vector[:, : len(self.standardiser.centre)]

    @classmethod
    def load(cls, container: Container, settings: Settings, tags: int, needs: Needs) -> "LogLinear":
        if settings.features is None or settings.order is None:
            raise damaged()
        classes = WordClasses.load(container) if "classes" in container.arrays else None
        fields, lists = (
            load_fields(container, needs.layers),
            load_lists(container, settings.features),
        )
        extractor = Extractor(settings.features, classes, fields, lists)
        words = container.words("words")
        values = container.words("layer_values") if fields or lists else []
        texts = len(words) + len(values) + 1
        examples = container.integers("features", np.int32, (None, 3), 0, 2**31)
        container.require((examples < [len(extractor.slots), texts, texts]).all())
        dense = container.scores("dense", np.float32, (None, tags))
        sparse = container.scores("sparse", np.float32, (None,))
        sizes = container.integers("sizes", np.int32, (len(examples) - len(dense),), 0, 2**31)
        columns = container.integers("tags", np.int16, sparse.shape, 0, tags)
        previous = container.integers("previous_tags", np.int16, sparse.shape, 0, tags + 1)
        paired = examples[:, 0] >= extractor.unpaired
        container.require(
            sizes.sum(dtype=np.int64) == len(sparse) and not paired[: len(dense)].any()
        )
        container.require(not previous[np.repeat(~paired[len(dense) :], sizes)].any())
        width, standardiser, vector = padded(tags), None, np.zeros((tags, 0), np.float32)
        if needs.encoder:
            standardiser = Standardiser.load(container, needs.encoder)
            shape = tags, needs.encoder.dimensions
            vector = widened(
                container.scores("vector_weights", np.float32, shape), standardiser.width
            )
        rows = TokenWeights(
            widened(dense, width),
            sparse,
            starts_of(sizes),
            previous.astype(np.int32) * np.int32(width) + columns,
            tags,
            extractor.unpaired,
            vector,
        )
        tables = [
            widened(
                container.scores(f"transitions_{k}", np.float32, ((tags + 1) ** k, tags + 1)), width
            )
            for k in range(1, settings.order + 1)
        ]
        local = settings.model == "memm"
        container.require(not (local and any(table[:, tags].any() for table in tables)))
        return cls(
            FeatureIndex(extractor, words, examples, values), rows, tables, local, standardiser
        )


def widened(table: Floats, width: int) -> Floats:
    return np.pad(table, ((0, 0), (0, width - table.shape[1])))
