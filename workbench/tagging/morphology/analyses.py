"""The analyses that a model chooses among: each a part of speech with a bundle seen in training."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, repeat

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.features import NO_FEATURES, attributes_of, pairs_of
from workbench.corpus.kinds import FEATURES, TAGS
from workbench.corpus.records import LayerSpec
from workbench.tagging.arrays import Flags, Floats, Ints
from workbench.tagging.container import Container
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.analyses import ANY, AnalysisTable, Given
from workbench.tagging.tagmap import Known

MAX_ANALYSES = 20_000
MAX_PARTS = 511
"""Only the commonest parts have shared weights, since the links grow with their square."""

SURE = 0.97
"""A suggested part of speech with this confidence rules out the others, as a gold one does."""
_TRUST = 0.5
"""The bonus for a less sure part of speech is this share of its log odds."""


def pos_layer(layers: Iterable[LayerSpec]) -> LayerSpec | None:
    """The earlier layer that is taken for the part of speech."""
    return next((layer for layer in layers if layer.kind is TAGS), None)


def parts_of_speech(inputs: Inputs, layer: LayerSpec | None) -> tuple[list[str | None], Floats]:
    """Every token's part of speech, and how sure it is."""
    if layer is None:
        tokens = sum(map(len, inputs.sentences))
        return [None] * tokens, np.ones(tokens)
    return list(chain.from_iterable(inputs.values_of(layer))), inputs.confidence_of(layer)


@dataclass(frozen=True, eq=False)
class Analyses:
    """An analysis is made of *parts*, its part of speech and its pairs, which have the weights."""

    pos_names: tuple[str, ...]
    pos: Ints
    """[A] A place in `pos_names`, or `ANY` for a bundle that was never seen with one."""
    bundles: tuple[str, ...]
    """[A] As they are spelt now. After a merge or a deletion, two analyses may read the same."""
    part_names: tuple[str, ...]
    """First those that are parts of speech, then the pairs. `_` is the part of an empty bundle."""
    pos_parts: int
    parts: Ints
    """[A, M] Places in `part_names`, and then −1."""

    @classmethod
    def of(cls, occurring: Iterable[tuple[str | None, str]]) -> "Analyses":
        """From the parts of speech, or `None`, and the bundles that occur with them."""
        seen = set(occurring)
        placed = {bundle for pos, bundle in seen if pos is not None}
        listed = sorted((pos or "", bundle) for pos, bundle in seen if pos or bundle not in placed)
        if len(listed) > MAX_ANALYSES:
            raise WorkbenchError(
                f"The gold has {len(listed):,} different bundles, counting each part of speech "
                f"apart, and a model holds at most {MAX_ANALYSES:,}. Delete an attribute that has "
                "very many values, or check that the right column was imported."
            )
        made_of = [
            [(False, pos)] * bool(pos) + [(True, pair) for pair in pairs_of(bundle) or [bundle]]
            for pos, bundle in listed
        ]
        commonest = Counter(chain.from_iterable(made_of)).most_common(MAX_PARTS)
        column = {part: k for k, part in enumerate(sorted(part for part, _ in commonest))}
        rows = [[column[part] for part in own if part in column] for own in made_of]
        parts = np.full((len(rows), max(map(len, rows))), -1, np.int32)
        for row, columns in zip(parts, rows, strict=True):
            row[: len(columns)] = columns
        names = tuple(sorted({pos for pos, _ in listed if pos}))
        numbers = {name: number for number, name in enumerate(names)}
        return cls(
            names,
            np.array([numbers.get(pos, ANY) for pos, _ in listed], np.int32),
            tuple(bundle for _, bundle in listed),
            tuple(name for _, name in column),
            sum(not is_pair for is_pair, _ in column),
            parts,
        )

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The distinct bundles."""
        return tuple(sorted(set(self.bundles)))

    @cached_property
    def numbers(self) -> dict[str | None, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def table(self) -> AnalysisTable:
        bundles = np.array([self.numbers[bundle] for bundle in self.bundles], np.int32)
        fitting = [np.flatnonzero(np.isin(self.pos, (k, ANY))) for k in range(len(self.pos_names))]
        ranges = [*((own[0], own[-1] + 1) for own in fitting), (0, len(self.pos))]
        return AnalysisTable(self.pos, bundles, self.parts, np.array(ranges, np.int64))

    @cached_property
    def _pos_numbers(self) -> dict[str | None, int]:
        return {name: number for number, name in enumerate(self.pos_names)}

    @cached_property
    def _by_key(self) -> tuple[Ints, Ints]:
        return np.unique(self._key(self.pos, self.table.bundle), return_index=True)

    def _key(self, pos: Ints, bundle: Ints) -> Ints:
        return pos.astype(np.int64) * (len(self.names) + 1) + bundle

    def find(self, pos: Ints, bundle: Ints) -> Ints:
        """An analysis with just each part of speech and bundle, or −1."""
        (keys, analyses), wanted = self._by_key, self._key(pos, bundle)
        places = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
        return np.where(keys[places] == wanted, analyses[places], -1)

    @cached_property
    def _values(self) -> dict[str, tuple[tuple[str, ...], Ints]]:
        found: dict[str, tuple[dict[str, int], Ints]] = {}
        for analysis, bundle in enumerate(self.bundles):
            for attribute, value in attributes_of(bundle).items():
                if attribute not in found:
                    found[attribute] = {NO_FEATURES: 0}, np.zeros(len(self.bundles), np.int32)
                numbers, groups = found[attribute]
                groups[analysis] = numbers.setdefault(value, len(numbers))
        return {name: (tuple(numbers), groups) for name, (numbers, groups) in found.items()}

    @property
    def attributes(self) -> list[str]:
        return sorted(self._values, key=str.lower)

    def values(self, attribute: str) -> tuple[tuple[str, ...], Ints]:
        """An attribute's values, the first being `_` for none, and which each analysis has."""
        return self._values.get(attribute) or ((NO_FEATURES,), np.zeros_like(self.pos))

    def parts_of(self, analysis: int) -> list[int]:
        return [part for part in self.parts[analysis].tolist() if part >= 0]

    def given(self, pos: Known, confidence: Floats, known: Known | None) -> Given:
        """What is known of tokens, as the kernels take it. It leaves each token some analysis.

        A value that the model never saw counts as unknown, and so does a part of speech that it
        never saw with the token's known bundle.
        """
        numbers = np.fromiter(map(self._pos_numbers.get, pos, repeat(ANY)), np.int32, len(pos))
        bundles = np.full_like(numbers, ANY)
        if known is not None:
            bundles = np.fromiter(map(self.numbers.get, known, repeat(ANY)), np.int32, len(pos))
            numbers[(self.find(numbers, bundles) < 0) & (bundles != ANY)] = ANY
        share = confidence.clip(1e-3, SURE)
        bonus = np.maximum(_TRUST * np.log(share / (1 - share)), 0)
        bonus[(confidence >= SURE) | (numbers == ANY)] = np.inf
        return Given(numbers, bundles, bonus)

    def allowed(self, given: Given, token: int) -> Flags:
        """[A] Whether the token's part of speech leaves each analysis."""
        pos = given.pos[token] if given.bonus[token] == np.inf else ANY
        allowed: Flags = (self.pos == pos) | (self.pos == ANY) | (pos == ANY)
        return allowed

    def renamed(self, changes: Mapping[str, str | None]) -> "Analyses":
        """With pairs renamed, merged, or deleted by `None`. Weights and scores stay as they are."""
        bundles = FEATURES.relabelled(self.bundles, FEATURES.renaming(changes))
        pairs = [changes.get(pair) or pair for pair in self.part_names[self.pos_parts :]]
        names = (*self.part_names[: self.pos_parts], *pairs)
        return replace(self, bundles=tuple(map(str, bundles)), part_names=names)

    def save(self, container: Container) -> None:
        container.put_words("parts_of_speech", self.pos_names)
        container.put_words("bundles", self.bundles)
        container.put_words("parts", self.part_names)
        container.header["pos_parts"] = self.pos_parts
        container.arrays.update(analysis_pos=self.pos, analysis_parts=self.parts)

    @classmethod
    def load(cls, container: Container) -> "Analyses":
        names, bundles, part_names = (
            tuple(container.words(name)) for name in ("parts_of_speech", "bundles", "parts")
        )
        count, pos_parts = len(bundles), container.value("pos_parts", int)
        container.require(0 < count <= MAX_ANALYSES and all(map(FEATURES.is_valid, bundles)))
        container.require(0 < len(part_names) <= MAX_PARTS and 0 <= pos_parts <= len(part_names))
        pos = container.integers("analysis_pos", np.int32, (count,), ANY, len(names))
        container.require(len(np.unique(pos[pos != ANY])) == len(names))
        parts = container.integers("analysis_parts", np.int32, (count, None), -1, len(part_names))
        container.require(not ((parts[:, :-1] < 0) & (parts[:, 1:] >= 0)).any())
        return cls(names, pos, bundles, part_names, pos_parts, parts)


def part_of(given: Given, tokens: slice | Ints) -> Given:
    return Given(given.pos[tokens], given.bundle[tokens], given.bonus[tokens])
