"""The slots that a feature set and earlier layers give. A token has one feature in each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.text.folding import folded
from workbench.tagging.features.layers import LayerField
from workbench.tagging.features.lists import ListField
from workbench.tagging.features.templates import FeatureSet, Template
from workbench.tagging.features.word_classes import GROUPINGS
from workbench.tagging.features.word_properties import WordProperty

MAX_SLOTS = 1_000
"""From a feature set, and as many again from earlier layers."""
_VALUE = WordProperty("value", 1)
"""Its least length of 1 leaves out `layers.UNKNOWN`."""
_LISTED = WordProperty("listed", 1)
_PAIRED_PROPERTY = {"word_pair": "lower", "shape_pair": "shape", "class_pair": "class"}


@dataclass(frozen=True, slots=True)
class Slot:
    """One feature of every token: a property of the word at an offset, or two such together."""

    first: WordProperty
    offset: int
    second: WordProperty | None = None
    second_offset: int = 0
    paired: bool = False
    """Whether it is weighed for each previous tag."""
    column: int = 0
    """What `first` is a property of: the word, or from 1 an earlier layer's field or a list."""
    second_column: int = 0


def _slots(template: Template, groupings: int) -> Iterator[Slot]:
    """Model files number slots in this order, so it must never change."""
    kind, paired = template.kind, template.with_previous_tag
    words = frozenset(map(folded, template.words))
    for offset in template.offsets:
        if kind.endswith("_pair"):
            prop = WordProperty(_PAIRED_PROPERTY[kind])
            yield Slot(prop, offset, prop, offset + 1, paired)
        elif kind == "word_and_class":
            yield Slot(WordProperty("lower"), 0, WordProperty("class"), offset, paired)
        else:
            numbers = range(groupings) if kind == "class" else template.lengths or (0,)
            for number in numbers:
                prop = WordProperty(kind, number, template.name, words, template.pattern)
                yield Slot(prop, offset, paired=paired)


def _layer_slots(field: LayerField, column: int) -> Iterator[Slot]:
    """Model files rely on this order too. A tag is also joined with its word and its neighbours."""
    for offset in (0, -1, 1):
        yield Slot(_VALUE, offset, column=column)
    if field.layer.kind.values_are_tags:
        for offset in (-1, 0):
            yield Slot(_VALUE, offset, _VALUE, offset + 1, column=column, second_column=column)
        for kind, length in (("lower", 0), ("lower_suffix", 1), ("lower_suffix", 3), ("shape", 0)):
            yield Slot(_VALUE, 0, WordProperty(kind, length), column=column)


def _list_slots(column: int) -> Iterator[Slot]:
    """And on this one. Entries match in any case, so a match is also joined with its shape."""
    for offset in (0, -1, 1):
        yield Slot(_LISTED, offset, column=column)
    yield Slot(_LISTED, 0, _LISTED, 1, column=column, second_column=column)
    yield Slot(_LISTED, 0, WordProperty("shape"), column=column)


def slots_of(
    features: FeatureSet,
    groupings: int = len(GROUPINGS),
    fields: Sequence[LayerField] = (),
    lists: Sequence[ListField] = (),
) -> tuple[Slot, ...]:
    """Each slot once, with those that are paired with the previous tag last."""
    slots: dict[Slot, None] = {}
    columns = list(enumerate(lists, len(fields) + 1))
    phrased = {field.template: column for column, field in columns}
    for number, template in enumerate(features.templates):
        for slot in _slots(template, groupings) if template.enabled else ():
            if number in phrased:
                slot = replace(slot, first=_LISTED, column=phrased[number])
            slots[slot] = None
            if len(slots) > MAX_SLOTS:
                raise WorkbenchError(
                    f"The feature set gives each token more than {MAX_SLOTS:,} features. "
                    "Narrow its windows, or switch some templates off."
                )
    earlier = [slot for k, field in enumerate(fields, 1) for slot in _layer_slots(field, k)]
    if len(earlier) > MAX_SLOTS:
        raise WorkbenchError(
            f"The earlier layers give each token {len(earlier):,} features, and the limit is "
            f"{MAX_SLOTS:,}. Learn from fewer layers."
        )
    listed = [slot for k, field in columns if field.template is None for slot in _list_slots(k)]
    return tuple(sorted([*slots, *earlier, *listed], key=lambda slot: slot.paired))
