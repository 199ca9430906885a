"""What the type-ahead offers on a features layer.

Each typed word stands for one pair: `pl` for `Number=Plur`. A word that starts with `-` removes
a pair. All but the last word take their best match, and the last one's matches are listed.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from workbench.corpus.features import (
    NO_FEATURES,
    attribute_of,
    attributes_of,
    pairs_of,
    value_of,
    with_pair,
    without_attribute,
)
from workbench.corpus.records import Tag
from workbench.gui.keyboard import on_us_keys
from workbench.gui.kinds.view import ValueChange
from workbench.gui.widgets.picker import Choice, without_accents


class _Step(NamedTuple):
    pair: str
    remove: bool = False


class FeatureChoices:
    """`usual` pairs come first. `bundle` is what the cell shows now."""

    def __init__(
        self,
        tags: Sequence[Tag],
        usual: Sequence[str],
        bundle: str | None,
        take: Callable[[ValueChange, bool], object],
    ) -> None:
        self._descriptions = {tag.name: tag.description for tag in tags}
        self._usual = set(usual)
        self._pairs = list(dict.fromkeys([*usual, *self._descriptions]))
        self._bundle, self._take = bundle or NO_FEATURES, take

    def offer(self, typed: str) -> list[Choice]:
        words, present = typed.replace("|", " ").split(), pairs_of(self._bundle)
        none = Choice(
            "No features",
            partial(self._take, lambda _: NO_FEATURES, True),
            "not the same as unknown",
            NO_FEATURES,
        )
        if not words:
            return [none, *(self._choice([_Step(pair, pair in present)]) for pair in self._pairs)]
        *earlier, last = map(self._matches, words)
        steps = [matches[0] for matches in earlier if matches]
        choices = [self._choice([*steps, step]) for step in last] if all(earlier) else []
        wanted = " ".join(words).casefold()
        if any(name.startswith(wanted) for name in (NO_FEATURES, "none", "no features")):
            choices.insert(0 if wanted == "none" else len(choices), none)
        return choices

    def _matches(self, word: str) -> list[_Step]:
        remove = word.startswith("-")
        name = word.removeprefix("-")
        pairs = pairs_of(self._bundle) if remove else self._pairs
        found = self._closest(pairs, name) or self._closest(pairs, on_us_keys(name))
        attribute, _, value = name.partition("=")
        if attribute and value and not remove and name.casefold() not in map(str.casefold, found):
            found.append(name)
        return [_Step(pair, remove) for pair in found]

    def _closest(self, pairs: Sequence[str], typed: str) -> list[str]:
        wanted = without_accents(typed.casefold())
        ranks = {pair: self._rank(pair, wanted) for pair in pairs}
        return sorted((pair for pair in pairs if ranks[pair]), key=ranks.__getitem__)

    def _rank(self, pair: str, wanted: str) -> tuple[int, ...]:
        """Lower is closer. Empty if the pair doesn't match."""
        attribute, value = (
            without_accents(part(pair).casefold()) for part in (attribute_of, value_of)
        )
        unusual = pair not in self._usual
        if "=" in wanted:
            of, _, wanted = wanted.partition("=")
            fits = attribute.startswith(of) and value.startswith(wanted)
            return (attribute != of, value != wanted, unusual) if fits else ()
        shown = attribute if value == "yes" else value
        meaning = without_accents(self._descriptions.get(pair, "").casefold())
        if shown.startswith(wanted):
            return unusual, 0, shown != wanted
        if meaning.startswith(wanted) or _abbreviates(wanted, shown):
            return unusual, 1
        if attribute.startswith(wanted):
            return 2, unusual
        return (3, unusual) if f" {wanted}" in meaning else ()

    def _choice(self, steps: Sequence[_Step]) -> Choice:
        def change(bundle: str | None) -> str | None:
            for pair, remove in steps:
                bundle = (
                    without_attribute(bundle, attribute_of(pair))
                    if remove
                    else with_pair(bundle, pair)
                )
            return bundle

        name = "  ".join(f"−{pair}" if remove else pair for pair, remove in steps)
        pair, remove = steps[-1]
        old = attributes_of(self._bundle).get(attribute_of(pair))
        if remove:
            effect = "remove"
        elif pair not in self._descriptions:
            effect = "new feature"
        else:
            effect = f"replaces {old}" if old not in (None, value_of(pair)) else ""
        return Choice(
            name, partial(self._take, change, False), self._descriptions.get(pair, ""), effect
        )


def _abbreviates(short: str, value: str) -> bool:
    """As `sg` does `sing`: the same first letter, and the others in order."""
    letters = iter(value)
    return value[:1] == short[:1] and all(letter in letters for letter in short)
