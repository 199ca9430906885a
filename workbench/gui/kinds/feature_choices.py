"""What the type-ahead offers on a features layer.

Each typed word stands for one pair: `pl` for `Number=Plur`. A word that starts with `-` removes
a pair. All but the last word take their best match, and the last one's matches are listed.
Shift+Enter drops the features that weren't typed, which is quicker when a suggestion is far off.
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
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.records import Tag
from workbench.gui.keyboard import on_us_keys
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
        self._steps: list[list[_Step]] = []
        """Those of each choice that was last offered for typed words."""

    def offer(self, typed: str) -> list[Choice]:
        words, present = typed.replace("|", " ").split(), pairs_of(self._bundle)
        none = Choice(
            "No features",
            partial(self._take, lambda _: NO_FEATURES, True),
            "not the same as unknown",
            NO_FEATURES,
        )
        if not words:
            self._steps = []
            toggles = ([_Step(pair, pair in present)] for pair in self._pairs)
            return [none, *(self._choice(steps, move_on=False) for steps in toggles)]
        steps: list[_Step] = []
        for word in words[:-1]:
            steps += self._matches(word, steps)[:1]
        last = self._matches(words[-1], steps) if len(steps) == len(words) - 1 else []
        self._steps = [[*steps, step] for step in last]
        choices = [self._choice(each, move_on=True) for each in self._steps]
        wanted = " ".join(words).casefold()
        if any(name.startswith(wanted) for name in (NO_FEATURES, "none", "no features")):
            at = 0 if wanted == "none" else len(choices)
            choices.insert(at, none)
            self._steps.insert(at, [])
        return choices

    def outcomes(self, number: int) -> tuple[str, str] | None:
        """For one of the typed choices: the bundle that it gives, and that of its pairs alone."""
        if not (steps := self._steps[number] if number < len(self._steps) else []):
            return None
        return _after(steps, self._bundle), _after(steps, NO_FEATURES)

    def _matches(self, word: str, earlier: Sequence[_Step]) -> list[_Step]:
        """A word that comes twice means two pairs, as in `sing sing` for a thing and its owner."""
        remove = word.startswith("-")
        name = word.removeprefix("-")
        pairs = pairs_of(self._bundle) if remove else self._pairs
        found = self._closest(pairs, name) or self._closest(pairs, on_us_keys(name))
        if "," in name and "=" not in name and not remove:
            found += [pair for pair in self._several_values(name.split(",")) if pair not in found]
        attribute, _, value = name.partition("=")
        if attribute and value and not remove and name.casefold() not in map(str.casefold, found):
            found.append(name)
        used = {attribute_of(step.pair) for step in earlier if step.remove == remove}
        found.sort(key=lambda pair: attribute_of(pair) in used)
        return [_Step(pair, remove) for pair in found]

    def _several_values(self, names: Sequence[str]) -> list[str]:
        """`Case=Acc,Nom` for `acc,nom`."""
        single = [pair for pair in self._pairs if "," not in pair]
        found = [
            {attribute_of(pair): value_of(pair) for pair in reversed(self._closest(single, name))}
            for name in names
            if name
        ]
        return [
            f"{attribute}={','.join(sorted({values[attribute] for values in found}))}"
            for attribute in (reversed(found[0]) if found else ())
            if all(attribute in values for values in found)
        ]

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
        name, bracket, owner = attribute.partition("[")
        shown = f"{name if value == 'yes' else value}{bracket}{owner}"
        meaning = without_accents(self._descriptions.get(pair, "").casefold())
        if shown.startswith(wanted):
            absent = attribute_of(pair) not in attributes_of(self._bundle)
            return unusual or ("," in value and shown != wanted), 0, shown != wanted, absent
        if meaning.startswith(wanted) or _abbreviates(wanted, shown):
            return unusual, 1
        if attribute.startswith(wanted):
            return 2, unusual
        return (3, unusual) if f" {wanted}" in meaning else ()

    def _choice(self, steps: Sequence[_Step], *, move_on: bool) -> Choice:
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
            name,
            partial(self._take, partial(_after, steps), move_on),
            self._descriptions.get(pair, ""),
            effect,
        )


def _after(steps: Sequence[_Step], bundle: str | None) -> str:
    for pair, remove in steps:
        bundle = (
            without_attribute(bundle, attribute_of(pair)) if remove else with_pair(bundle, pair)
        )
    return bundle or NO_FEATURES


def _abbreviates(short: str, value: str) -> bool:
    """As `sg` does `sing`: the same first letter, and the others in order."""
    letters = iter(value)
    return value[:1] == short[:1] and all(letter in letters for letter in short)
