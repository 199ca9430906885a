"""Earlier layers as features: which of their values a model reads, and how they are found."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from workbench.corpus.records import LayerSpec
from workbench.corpus.spans import LEVEL
from workbench.corpus.wording import quoted
from workbench.tagging.batch import Batch
from workbench.tagging.container import Container
from workbench.tagging.features.enclosing import ENCLOSING
from workbench.tagging.inputs import Inputs

UNKNOWN = ""
"""Stands for an unknown value, or an attribute that a token lacks. It gives no feature."""


@dataclass(frozen=True, slots=True)
class LayerField:
    """A value that each token may have on an earlier layer: the whole, or one attribute's."""

    layer: LayerSpec
    attribute: str | None = None

    def of(self, value: str | None) -> str:
        if value is None or self.attribute is None:
            return value or UNKNOWN
        return self.layer.kind.attributes(value).get(self.attribute, UNKNOWN)

    def describe(self, value: str) -> str:
        """Such as `upos is NOUN`, to stand alone or to follow "next word's"."""
        if self.attribute is not None:
            return f"{self.layer.name} has {self.attribute}={value}"
        value = value.replace(LEVEL, " › ")
        return f"{self.layer.name} is {value if self.layer.kind.has_tagset else quoted(value)}"


def fields_of(inputs: Inputs) -> tuple[LayerField, ...]:
    """Each layer's whole value, and each attribute that occurs in it."""
    fields = []
    for layer in inputs.layers:
        values = set().union(*inputs.values_of(layer))
        attributes = {name for value in values if value for name in layer.kind.attributes(value)}
        fields += [LayerField(layer, name) for name in (None, *sorted(attributes))]
    return tuple(fields)


def with_fields(batch: Batch, inputs: Inputs, fields: Sequence[LayerField]) -> Batch:
    """The batch of the inputs' sentences, with a column of values for each field."""
    if not fields:
        return batch
    number: defaultdict[str, int] = defaultdict(count(len(batch.words) + 1).__next__)
    layers = dict.fromkeys(field.layer for field in fields)
    distinct = {layer: Batch.of(inputs.values_of(layer)) for layer in layers}  # type: ignore[arg-type]
    columns = [batch.numbers]
    for field in fields:
        values = distinct[field.layer]
        numbers = [0, *(number[field.of(value)] for value in values.words)]
        columns.append(np.array(numbers, np.int32)[values.numbers])
    return replace(batch, columns=np.stack(columns), values=list(number))


def partly_unknown(inputs: Inputs, share: float, seed: int) -> Inputs:
    """With each earlier layer unknown in a random share of the sentences.

    A model that is trained on these learns to manage without a layer, and not to lean on it alone.
    """
    random, layers = np.random.default_rng(seed), {}
    for layer in inputs.layers:
        pairs = zip(inputs.values_of(layer), random.random(len(inputs)) < share, strict=True)
        layers[layer] = [
            (None,) * len(values) if hide and layer not in ENCLOSING else values
            for values, hide in pairs
        ]
    return replace(inputs, layers=layers)


def save_fields(container: Container, fields: Sequence[LayerField]) -> None:
    layers = list(dict.fromkeys(field.layer for field in fields))
    container.header["layer_fields"] = [[layers.index(f.layer), f.attribute] for f in fields]


def load_fields(container: Container, layers: Sequence[LayerSpec]) -> tuple[LayerField, ...]:
    """The reverse of `save_fields`, given the layers that the model needs."""
    fields = []
    for entry in container.value("layer_fields", list) if layers else ():
        match entry:
            case [int(layer), str() | None as attribute] if 0 <= layer < len(layers):
                fields.append(LayerField(layers[layer], attribute))
            case _:
                container.require(False)
    container.require(list(dict.fromkeys(field.layer for field in fields)) == list(layers))
    return tuple(fields)
