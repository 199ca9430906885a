"""The model of layers of tags and of spans: an HMM, a MEMM or a CRF over a lattice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import LayerKind
from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats
from workbench.tagging.container import Container
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.hmm.scorer import Hmm
from workbench.tagging.inference.decoding import Decoded, Decoder
from workbench.tagging.inference.explain import explain
from workbench.tagging.inference.nbest import best_sequences
from workbench.tagging.inputs import ENCODER_KEY, Inputs, Needs
from workbench.tagging.loglinear.scorer import LogLinear
from workbench.tagging.model import Model
from workbench.tagging.scorer import Scorer
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import Known, TagMap


@dataclass(frozen=True, eq=False, repr=False)
class SequenceModel(Model):
    """A scorer of any family, with the tags that it was trained on."""

    settings: Settings
    scorer: Scorer
    tag_map: TagMap

    @property
    def tags(self) -> tuple[str, ...]:
        return self.tag_map.names

    @property
    def kind(self) -> LayerKind:
        return self.tag_map.kind

    @property
    def classes(self) -> WordClasses | None:
        return self.scorer.classes

    @property
    def needs(self) -> Needs:
        return self.scorer.needs

    @cached_property
    def _decoder(self) -> Decoder:
        return Decoder(self.scorer, self.tag_map, self.scorer.lattice(self.tag_map))

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(self.scorer.words)

    def knows(self, word: str) -> bool:
        return word in self._words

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
        return self._decoder.decode(
            inputs, known, closed=closed, marginals=marginals, progress=progress, lenient=lenient
        )

    def tag(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None = None,
        *,
        closed: bool = False,
        progress: Progress | None = None,
        lenient: bool = False,
    ) -> list[tuple[str, ...]]:
        decoded = self._decoder.decode(
            inputs, known, closed=closed, confidence=False, progress=progress, lenient=lenient
        )
        return decoded.all_tags()

    def explain(
        self,
        inputs: Inputs,
        index: int,
        against: str | None = None,
        known: Known | None = None,
        *,
        closed: bool = False,
    ) -> Explanation:
        return explain(self._decoder, inputs, index, against, known, closed)

    def best_sequences(
        self, inputs: Inputs, n: int, known: Known | None = None, *, closed: bool = False
    ) -> list[tuple[tuple[str, ...], float]]:
        return best_sequences(self._decoder, inputs, n, known, closed)

    def log_probability(self, inputs: Inputs, tags: Known | None = None) -> float:
        if not isinstance(self.scorer, Hmm):
            return super().log_probability(inputs, tags)
        offsets, decoder = inputs.offsets(), self._decoder
        masks = decoder.masks(offsets, None if tags is None else [tags], False)
        for tag, mask in zip(tags or (), masks, strict=False):
            if tag is not None and (mask < 0 or self.tags[mask] != tag):
                return -np.inf
        scores = decoder.scores(inputs)
        return float(decoder.lattice.forward_backward(scores, masks, offsets)[1][0])

    def renamed(self, changes: Mapping[str, str | None]) -> "SequenceModel":
        return replace(self, tag_map=self.tag_map.renamed(changes))

    def matches(self, key: str, inputs: Inputs) -> list[tuple[int, int]]:
        if key == ENCODER_KEY:
            return []
        return inputs.places(self.scorer.tokens_with(key, inputs))

    def strongest(self, tag: str, n: int) -> list[tuple[str, float, str]]:
        if tag not in self.tags:
            raise WorkbenchError(f"The model has no tag {quoted(tag)}.")
        current, trained = self.tag_map.current, self.tag_map.trained
        names = [name or old for name, old in zip(current, trained, strict=True)]
        members = [own for own, name in enumerate(current) if name == tag]
        found = [entry for own in members for entry in self.scorer.strongest(own, n, names)]
        distinct: dict[tuple[str, str], tuple[str, float, str]] = {}
        for entry in sorted(found, key=lambda entry: -entry[1]):
            distinct.setdefault((entry[0], entry[2]), entry)
        return list(distinct.values())[:n]

    def transitions(self) -> Floats:
        """Averaged over any earlier tags, and over merged ones.

        A pair that can't occur has the lowest score of the others.
        """
        lattice, group = self._decoder.lattice, self.tag_map.group
        scores = lattice.chain.scores.reshape(-1, lattice.tags + 1, lattice.width)
        scores = scores[:, : lattice.tags, : lattice.tags]
        scores = np.maximum(scores, scores[np.isfinite(scores)].min(initial=0)).mean(axis=0)
        for _ in range(2):
            sums = np.zeros((len(self.tags) + 1, scores.shape[1]))
            np.add.at(sums, group, scores)
            scores = sums[:-1].T / np.bincount(group[group >= 0])
        return scores

    def save(self, container: Container) -> None:
        container.header.update(trained_tags=self.tag_map.trained, tags=self.tag_map.current)
        self.scorer.save(container)

    @classmethod
    def load(
        cls, container: Container, settings: Settings, kind: LayerKind, needs: Needs
    ) -> "SequenceModel":
        tags = _read_tags(container, kind)
        size = len(tags.trained)
        if settings.model == "hmm":
            container.require(not needs)
            return cls(settings, Hmm.load(container, settings, size), tags)
        return cls(settings, LogLinear.load(container, settings, size, needs), tags)


def _read_tags(container: Container, kind: LayerKind) -> TagMap:
    trained, current = container.value("trained_tags", list), container.value("tags", list)
    container.require(0 < len(trained) == len(current) <= 2 * MAX_LAYER_TAGS + 1)
    named = [name for name in current if name is not None]
    container.require(named and all(isinstance(name, str) for name in (*trained, *named)))
    container.require(all(map(kind.is_valid, (*trained, *named))))
    return TagMap(kind, tuple(trained), tuple(current))
