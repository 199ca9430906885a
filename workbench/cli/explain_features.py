"""What `workbench explain` adds on a layer of features: the attributes, one at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.features import attribute_of, pairs_of, value_of
from workbench.corpus.kinds import FEATURES

if TYPE_CHECKING:
    from workbench.tagging.inputs import Inputs
    from workbench.tagging.model import Model
    from workbench.tagging.morphology.model import FeaturesModel


def attribute_in_question(model: Model, attribute: str | None, against: str | None) -> str | None:
    """The one that is named, or that of a lone pair such as `Number=Sing`."""
    if model.kind is not FEATURES:
        if attribute is not None:
            raise WorkbenchError("--attribute is for a layer of features. Choose one by --layer.")
        return None
    pairs = pairs_of(against or "")
    return attribute or (attribute_of(pairs[0]) if len(pairs) == 1 else None)


def explain_attribute(
    model: Model, inputs: Inputs, index: int, attribute: str, against: str | None
) -> Explanation:
    """`against` is a value, or a pair that has it."""
    from workbench.actions.modelling.explain import named_by_pairs

    if against is not None and attribute_of(against) == attribute:
        against = value_of(against)
    why = cast("FeaturesModel", model).explain_attribute(inputs, index, attribute, against)
    return named_by_pairs(why, attribute)


def attributes_data(model: Model, inputs: Inputs, index: int) -> dict[str, object]:
    if model.kind is not FEATURES:
        return {}
    return {"attributes": cast("FeaturesModel", model).attributes(inputs, index)}
