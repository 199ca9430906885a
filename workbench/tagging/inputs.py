"""What a model reads. Callers build it, so that nothing in `tagging` looks anything up itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import KINDS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Tags
from workbench.corpus.text.phrases import PhraseList
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats, Ints, starts_of
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable

ENCODER_KEY = "encoder"
"""The `Term.key` of the vectors' share in an explanation."""


@dataclass(frozen=True, slots=True)
class Inputs:
    """All that is known about the tokens of some sentences, apart from the tags to be found."""

    sentences: Sequence[Sequence[str]]
    layers: Mapping[LayerSpec, Sequence[Tags]] = field(default_factory=dict)
    """Earlier layers' values by sentence, the earliest layer first. `None` is unknown."""
    vectors: Sequence[Floats] | None = None
    """For each sentence, [tokens, dimensions] in float16, as the encoder gave them."""
    encoder: EncoderId | None = None
    """What made the vectors."""
    confidence: Mapping[LayerSpec, Sequence[Sequence[float] | Floats]] = field(default_factory=dict)
    """How sure the values in `layers` are, with 1 for gold. A layer that isn't here is all gold."""
    same_ends: Sequence[Sequence[str]] = ()
    """If the sentences are the insides of spans, the types that already cover each one exactly."""
    lists: Sequence[PhraseList] = field(default=(), kw_only=True)
    """Lists of phrases to learn from. Only training reads them: a model carries its own."""

    def __len__(self) -> int:
        return len(self.sentences)

    def offsets(self) -> Ints:
        """Sentence s is tokens `offsets[s]` up to `offsets[s + 1]`."""
        return starts_of(np.fromiter(map(len, self.sentences), np.int64, len(self)))

    def places(self, tokens: Ints) -> list[tuple[int, int]]:
        """The sentence of each token, and its index there."""
        offsets = self.offsets()
        sentences = np.searchsorted(offsets, tokens, "right") - 1
        return list(zip(sentences.tolist(), (tokens - offsets[sentences]).tolist(), strict=True))

    def take(self, numbers: Iterable[int]) -> "Inputs":
        """The same for some of the sentences."""
        chosen = list(numbers)
        return Inputs(
            [self.sentences[k] for k in chosen],
            {layer: [values[k] for k in chosen] for layer, values in self.layers.items()},
            None if self.vectors is None else [self.vectors[k] for k in chosen],
            self.encoder,
            {layer: [sure[k] for k in chosen] for layer, sure in self.confidence.items()},
            [self.same_ends[k] for k in chosen] if self.same_ends else (),
            lists=self.lists,
        )

    def values_of(self, layer: LayerSpec) -> Sequence[Tags]:
        """A layer's values by sentence. One that isn't here is unknown throughout."""
        if layer not in self.layers:
            return [(None,) * len(tokens) for tokens in self.sentences]
        if list(map(len, self.layers[layer])) != list(map(len, self.sentences)):
            raise WorkbenchError(f"The values of {quoted(layer.name)} don't match the tokens.")
        return self.layers[layer]

    def confidence_of(self, layer: LayerSpec) -> Floats:
        """How sure each token's value on a layer is, with the sentences end to end."""
        tokens = sum(map(len, self.sentences))
        if layer not in self.confidence:
            return np.ones(tokens)
        confidence: Floats = np.nan_to_num(np.concatenate([(), *self.confidence[layer]]))
        if len(confidence) != tokens:
            raise WorkbenchError(f"The confidences of {quoted(layer.name)} don't match the tokens.")
        return confidence

    def vectors_of(self, encoder: EncoderId) -> Sequence[Floats]:
        """The vectors, which must be this encoder's. Its folder may have moved."""
        if self.vectors is None or self.encoder is None:
            raise EncoderUnavailable(
                f"The model needs the vectors of the encoder {encoder.name}, and this text "
                "hasn't been encoded."
            )
        if (self.encoder.revision, self.encoder.recipe) != (encoder.revision, encoder.recipe):
            raise EncoderUnavailable(
                f"The model was trained with another encoder, or another version of "
                f"{encoder.name}, than this text was encoded with. Train again."
            )
        shapes = [(len(tokens), encoder.dimensions) for tokens in self.sentences]
        if [vectors.shape for vectors in self.vectors] != shapes:
            raise WorkbenchError("The encoder's vectors don't match the tokens.")
        return self.vectors


@dataclass(frozen=True, slots=True)
class Needs:
    """What a model reads of its `Inputs`, besides the tokens. It is false if that is nothing."""

    encoder: EncoderId | None = None
    layers: tuple[LayerSpec, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.encoder or self.layers)

    @classmethod
    def of(cls, inputs: Inputs) -> "Needs":
        """All that they hold."""
        return cls(None if inputs.vectors is None else inputs.encoder, tuple(inputs.layers))

    def to_data(self) -> dict[str, Any]:
        layers = [{"name": layer.name, "kind": layer.kind.name} for layer in self.layers]
        return {"encoder": self.encoder and self.encoder.to_data(), "layers": layers}

    @classmethod
    def from_data(cls, data: Any) -> "Needs":
        """The reverse of `to_data`. Raises ValueError for anything else."""
        try:
            layers = tuple(LayerSpec(str(d["name"]), KINDS[d["kind"]]) for d in data["layers"])
            encoder = data["encoder"]
        except (TypeError, KeyError):
            raise ValueError("the needs aren't properly listed") from None
        return cls(None if encoder is None else EncoderId.from_data(encoder), layers)
