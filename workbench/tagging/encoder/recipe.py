"""How a pretrained model is turned into token vectors.

A token's vector is the mean of its subwords' states, averaged over some middle layers. Those know
most about grammar and names, and the later layers need never be run.
"""

import re
from dataclasses import dataclass

from workbench.tagging.encoder.catalogue import offer_of
from workbench.tagging.encoder.identity import EncoderUnavailable


@dataclass(frozen=True, slots=True)
class Recipe:
    """Saved models depend on what each recipe computes: to change that, add a new spelling."""

    first: int
    last: int
    """Layers count from 1, and both ends are included."""
    quantised: bool = True

    def __str__(self) -> str:
        return f"layers {self.first}-{self.last}, {'int8' if self.quantised else 'float32'}"

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        found = re.fullmatch(r"layers ([1-9]\d?)-([1-9]\d?), (int8|float32)", text, re.ASCII)
        if found is None or int(found[1]) > int(found[2]):
            raise EncoderUnavailable(
                f"This version doesn't know the encoder recipe {text[:60]!r}. "
                "Update Tagging Workbench, or train the model again."
            )
        return cls(int(found[1]), int(found[2]), found[3] == "int8")

    @classmethod
    def usual(cls, name: str, layers: int) -> "Recipe":
        """The middle third of a model's layers, unless the catalogue knows better."""
        offer = offer_of(name)
        if offer and offer.layers[1] <= layers:
            return cls(*offer.layers)
        return cls(layers // 3 + 1, -(-2 * layers // 3))
