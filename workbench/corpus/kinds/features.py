"""Layers of morphological features. A value is a bundle, and the tagset lists its pairs."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.features import (
    NO_FEATURES,
    attribute_of,
    attributes_of,
    bundle_of,
    pairs_of,
)
from workbench.corpus.kinds.kind import LayerKind, Outcomes
from workbench.corpus.limits import MAX_LAYER_ATTRIBUTES
from workbench.corpus.sentences import NO_TAG, Tags
from workbench.corpus.wording import quoted


class Features(LayerKind):
    name = "features"
    holds = "features"
    label_title = "Feature"
    values_are_tags = False
    learns_from = ("token",)

    def entries(self, value: str) -> tuple[str, ...]:
        return pairs_of(value)

    def attributes(self, value: str) -> Mapping[str, str]:
        return attributes_of(value)

    def is_valid(self, value: str) -> bool:
        return value == _in_order(value)

    def well_formed(self, values: Sequence[str | None]) -> Tags:
        return tuple([value and _in_order(value) for value in values])

    def check_tagset(self, names: Collection[str]) -> None:
        for name in names:
            if pairs_of(name) != (name,) or not attribute_of(name):
                raise WorkbenchError(
                    f"{quoted(name)} isn't one feature. Give an attribute and its value, such as "
                    "Number=Plur."
                )
        if len(set(map(attribute_of, names))) > MAX_LAYER_ATTRIBUTES:
            raise WorkbenchError(
                f"A features layer can have at most {MAX_LAYER_ATTRIBUTES} attributes. "
                "If they come from a file, the wrong column may be chosen."
            )

    def spoken(self, value: str, rival: str | None = None) -> str:
        """Beside a rival, only the pairs in which the two differ."""
        if rival is None or rival == value:
            return self.spoken_label(value)
        ours, theirs = attributes_of(value), attributes_of(rival)
        own = [pair for pair in pairs_of(value) if pair not in pairs_of(rival)]
        return ", ".join([*own, *(f"no {name}" for name in theirs if name not in ours)])

    def spoken_label(self, label: str) -> str:
        return "no features" if label == NO_FEATURES else label

    def relabelled(self, gold: Tags, renaming: Mapping[str | None, str | None]) -> Tags:
        """A renamed pair takes the place of any other of its new attribute."""

        def renamed(bundle: str) -> str:
            pairs = pairs_of(bundle)
            if renaming.keys().isdisjoint(pairs):
                return bundle
            new = {attribute_of(to): to for pair in pairs if (to := renaming.get(pair))}
            kept = [
                pair for pair in pairs if pair not in renaming and attribute_of(pair) not in new
            ]
            return bundle_of([*kept, *new.values()])

        return tuple([bundle and renamed(bundle) for bundle in gold])

    def searchable(self, tagset: Sequence[str]) -> list[str]:
        """An attribute alone stands for any of its values."""
        return list(dict.fromkeys([*tagset, *map(attribute_of, tagset), NO_FEATURES]))

    def includes(self, shown: str, label: str) -> bool:
        held = {*pairs_of(shown), *attributes_of(shown)}
        return held.issuperset(pairs_of(label)) if pairs_of(label) else not held

    def outcomes(self, gold: Tags, predicted: Tags) -> Outcomes:
        """Each pair counts on its own."""
        both = [
            (pairs_of(g), () if p == NO_TAG else pairs_of(p))
            for g, p in zip(gold, predicted, strict=True)
            if g and p
        ]
        return Outcomes(
            [pair for wanted, found in both for pair in wanted if pair in found],
            [pair for wanted, _ in both for pair in wanted],
            [pair for _, found in both for pair in found],
        )


@lru_cache(20_000)
def _in_order(bundle: str) -> str:
    return bundle_of(pairs_of(bundle))
