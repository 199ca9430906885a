"""Two sequence models as one: the first finds the outermost spans, the second what is in a span.

Each level is decoded exactly, given the levels around it and the gold. One inner model serves
every depth, so deep spans, which are few, share what the others teach.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count

import numpy as np

from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import LayerKind
from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import LEVEL, OUTSIDE, outermost, well_formed
from workbench.tagging.arrays import Floats
from workbench.tagging.container import Container
from workbench.tagging.features.enclosing import ENCLOSING
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.model import Decoded, Model, read_settings
from workbench.tagging.nesting.insides import Inside, inner_inputs, insides_of
from workbench.tagging.sequence_model import SequenceModel
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import Known

_INNER = "inner_"
"""Starts the names of the inner model's arrays, and the keys of its features."""
_SHARED_ARRAYS = ("class", "list_")
"""These start the names of the arrays that both models have alike."""


@dataclass(frozen=True, eq=False, repr=False)
class NestedModel(Model):
    """Decoding gives stacked values, as `corpus.spans` defines them.

    A token's confidence is the product of its marginals at each level. All else that `Model` asks
    is answered for the outermost level; `nesting.level` asks about the others.
    """

    settings: Settings
    outer: SequenceModel
    inner: SequenceModel
    """It has the same tags, and reads `inner_inputs`."""
    depth: int
    """How many levels the gold had. It suggests no more than these."""

    @property
    def outermost(self) -> Model:
        return self.outer

    @property
    def kind(self) -> LayerKind:
        return self.outer.kind

    @property
    def tags(self) -> tuple[str, ...]:
        return self.outer.tags

    @property
    def needs(self) -> Needs:
        return self.outer.needs

    @property
    def classes(self) -> WordClasses | None:
        return self.outer.classes

    def knows(self, word: str) -> bool:
        return self.outer.knows(word)

    @cached_property
    def _trained_as(self) -> dict[str, str]:
        """Of types that were merged, the one that kept its name stands for all."""
        tags = self.outer.tag_map
        pairs = [(new, old) for new, old in zip(tags.current, tags.trained, strict=True) if new]
        pairs.sort(key=lambda pair: pair[0] == pair[1])
        return {self.kind.label(new): self.kind.label(old) for new, old in pairs}

    def inner_inputs(self, inputs: Inputs, insides: Sequence[Inside]) -> Inputs:
        return inner_inputs(inputs, insides, self._trained_as)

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
        decoded = self.outer.decode(
            inputs, known, closed=closed, marginals=marginals, progress=progress
        )
        found, offsets = decoded.all_tags(), decoded.offsets.tolist()
        if known is not None:
            found = [self._kept(*pair) for pair in zip(found, map(outermost, known), strict=True)]
        values, confidence = list(chain.from_iterable(found)), decoded.confidence
        insides = insides_of(found)
        while insides:
            golds = None if known is None else [one.known(known[one.sentence]) for one in insides]
            if insides[0].level < self.depth:
                inner = self.inner.decode(
                    self.inner_inputs(inputs, insides), golds, closed=True, progress=progress
                )
                found, sure = inner.all_tags(), inner.confidence
            else:
                found = [(OUTSIDE,) * (one.span.end - one.span.start) for one in insides]
                sure = np.ones(1, np.float32)
            if golds is not None:
                found = [self._kept(*pair) for pair in zip(found, golds, strict=True)]
            places = [
                offsets[one.sentence] + index
                for one in insides
                for index in range(one.span.start, one.span.end)
            ]
            confidence[places] *= sure
            for place, tag in zip(places, chain.from_iterable(found), strict=True):
                if tag != OUTSIDE:
                    values[place] += LEVEL + tag
            pairs = zip(insides, found, strict=True)
            insides = [child for one, tags in pairs for child in one.children(tags)]
        numbers = dict(zip(dict.fromkeys([*self.tags, *values]), count()))
        best = np.fromiter(map(numbers.__getitem__, values), np.int32, len(values))
        return replace(decoded, best=best, confidence=confidence, names=tuple(numbers))

    @staticmethod
    def _kept(found: tuple[str, ...], gold: Tags) -> tuple[str, ...]:
        """Gold of a type that the model lacks stays, since the next level lies inside it."""
        kept = tuple([old or new for old, new in zip(gold, found, strict=True)])
        return found if kept == found else tuple(filter(None, well_formed(kept)))

    def explain(
        self,
        inputs: Inputs,
        index: int,
        against: str | None = None,
        known: Known | None = None,
        *,
        closed: bool = False,
    ) -> Explanation:
        return self.outer.explain(inputs, index, against, known, closed=closed)

    def best_sequences(
        self, inputs: Inputs, n: int, known: Known | None = None, *, closed: bool = False
    ) -> list[tuple[tuple[str, ...], float]]:
        return self.outer.best_sequences(inputs, n, known, closed=closed)

    def log_probability(self, inputs: Inputs, tags: Known | None = None) -> float:
        return self.outer.log_probability(inputs, tags and outermost(tags))

    def transitions(self) -> Floats:
        return self.outer.transitions()

    def renamed(self, changes: Mapping[str, str | None]) -> "NestedModel":
        return replace(self, outer=self.outer.renamed(changes), inner=self.inner.renamed(changes))

    def matches(self, key: str, inputs: Inputs) -> list[tuple[int, int]]:
        """A feature of the inner model is looked for inside the spans that it would suggest."""
        if not key.startswith(_INNER):
            return self.outer.matches(key, inputs)
        insides = insides_of(self.tag(inputs))
        found = self.inner.matches(key.removeprefix(_INNER), self.inner_inputs(inputs, insides))
        return sorted({(insides[k].sentence, insides[k].span.start + index) for k, index in found})

    def strongest(self, tag: str, n: int) -> list[tuple[str, float, str]]:
        inner = [
            (f"inside a span: {said_of_span(text)}", weight, inner_key(key))
            for text, weight, key in self.inner.strongest(tag, n)
        ]
        return sorted([*self.outer.strongest(tag, n), *inner], key=lambda entry: -entry[1])[:n]

    def save(self, container: Container) -> None:
        self.outer.save(container)
        inner = Container({"settings": self.inner.settings.to_json(), "depth": self.depth})
        self.inner.scorer.save(inner)
        container.header["inner"], container.version = inner.header, inner.version
        for name, array in inner.arrays.items():
            if not name.startswith(_SHARED_ARRAYS):
                container.arrays[_INNER + name] = array

    @classmethod
    def load(cls, container: Container, settings: Settings, kind: LayerKind, needs: Needs) -> Model:
        """A file with no inner model gives a plain sequence model."""
        outer = SequenceModel.load(container, settings, kind, needs)
        if "inner" not in container.header:
            return outer
        tags = {name: container.header[name] for name in ("trained_tags", "tags")}
        inner = Container(container.value("inner", dict) | tags)
        for name, array in container.arrays.items():
            if name.startswith((_INNER, *_SHARED_ARRAYS)):
                inner.arrays[name.removeprefix(_INNER)] = array
        own, depth = read_settings(inner.value("settings", str)), inner.value("depth", int)
        container.require(own.model == settings.model and 1 < depth <= MAX_SPAN_DEPTH)
        if own.model != "hmm":
            needs = replace(needs, layers=(*needs.layers, *ENCLOSING))
        return cls(settings, outer, SequenceModel.load(inner, own, kind, needs), depth)


def inner_key(key: str) -> str:
    """The key by which a nested model knows a feature of its inner one."""
    return _INNER + key if key.startswith("[") else key


def said_of_span(feature: str) -> str:
    """A feature of the inner model in words. What that takes for a sentence is a span."""
    for edge in ("is first in", "is last in", "tag starts", "tag ends"):
        feature = feature.replace(f"{edge} the sentence", f"{edge} the enclosing span")
    return feature
