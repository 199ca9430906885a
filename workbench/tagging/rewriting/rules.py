"""Rewriting rules: what turns "cities" into "city", or "Häuser" into "Haus".

A rule keeps the longest run of letters that the two share, and replaces what comes before and
after it. It may also replace a letter or two inside the word.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import compress
from typing import NamedTuple

from workbench.tagging.rewriting import traits
from workbench.tagging.rewriting.casing import Casing

_LONGEST_REWRITTEN = 60
"""A longer word is only kept as it is, or given a value that it has had."""
_LONGEST_INSIDE = 2
_RAREST_LOOSE = 1 / 1_000
"""A rule that fits most words is worth its time only if this share of the words follow it."""
_MANY_FAILURES = 100
"""A rule that was wrong for this many words of a part of speech, and never right, is dropped."""


class Rule(NamedTuple):
    """Replace `old_end` with `new_end`, and `old` with `new` at the start or `inside`."""

    old_end: str = ""
    new_end: str = ""
    old: str = ""
    new: str = ""
    inside: bool = False
    capital: bool = False
    """Whether it also capitalises a word that has no capitals."""

    @property
    def loose(self) -> bool:
        """Whether it asks so little of a word that it fits a great many."""
        return len(self.old_end) + len(self.old) < 2 + self.inside

    def apply(self, word: str) -> str | None:
        """`None` if the rule doesn't fit. It fits only if some of the word is kept."""
        old_end, new_end, old, new, inside, _ = self
        end = len(word) - len(old_end)
        at = word.rfind(old, 1, end) if inside else word.find(old, 0, len(old))
        if at < 0 or end <= len(old) or not word.endswith(old_end):
            return None
        return unicodedata.normalize("NFC", f"{word[:at]}{new}{word[at + len(old) : end]}{new_end}")


KEEP = Rule()


def rules_between(word: str, value: str, casing: Casing) -> list[Rule]:
    """The rules that turn the word into the value. There is none if they share too little."""
    if max(len(word), len(value)) > _LONGEST_REWRITTEN:
        return []
    small, small_value = casing.lower(word), casing.lower(value)
    capital = False
    if value in (small_value, casing.capitalised(small_value)):
        capital = word == small and value != small_value
        word, value = small, small_value
    start, value_start, length = _longest_shared(word, value)
    if not length:
        return []
    old, new = word[:start], value[:value_start]
    old_end, new_end = word[start + length :], value[value_start + length :]
    found = []
    if 2 * length >= min(len(word), len(value)) or not (old or new):
        found.append(Rule(old_end, new_end, old, new, False, capital))
    if (inside := _rule_inside(word, value)) and inside.apply(word) == value:
        found.append(inside._replace(capital=capital))
    return found


def _longest_shared(word: str, value: str) -> tuple[int, int, int]:
    """Where the first longest common substring starts in each, and its length."""
    start = length = 0
    for at in range(len(word)):
        while at + length < len(word) and word[at : at + length + 1] in value:
            start, length = at, length + 1
    return start, value.find(word[start : start + length]), length


def _shared_start(word: str, value: str) -> int:
    """The number of letters that both start with."""
    length, most = 0, min(len(word), len(value))
    while length < most and word[length] == value[length]:
        length += 1
    return length


def _rule_inside(word: str, value: str) -> Rule | None:
    """A short replacement where the two first differ, if they then agree again."""
    same = _shared_start(word, value)
    if same in (0, len(word), len(value)):
        return None
    best, most = None, 0
    for cut in range(_LONGEST_INSIDE + 1):
        for added in range(_LONGEST_INSIDE + 1):
            again = _shared_start(word[same + cut :], value[same + added :])
            if again > most:
                # An insertion takes the next letter along, which says where it goes.
                end, new_end = same + cut + (not cut), same + added + (not cut)
                ends = word[same + cut + again :], value[same + added + again :]
                best, most = Rule(*ends, word[same:end], value[same:new_end], True), again
    return best


class Support(NamedTuple):
    """The words that a rule was learned from."""

    words: int
    only: str
    """The word, if there is just one. The rule isn't applied to it, so that what training finds
    out about rules holds for words that they weren't learned from."""
    not_with: frozenset[str] = frozenset()
    """The parts of speech that it isn't tried with: it fitted many of their words, all wrongly."""


Traits = tuple[str, ...]


class Rewritings(NamedTuple):
    """What some rules make of a text, with the traits of each result."""

    values: list[str]
    traits: list[Traits]


class _Fitting(NamedTuple):
    """The rules whose `old_end` is an ending, or a shorter ending of that."""

    new_ends: list[str]
    """What each rule that changes only the end makes of the ending."""
    traits: list[Traits]
    others: list[tuple[str, Rule, Traits]]
    """The rest, each after the letters that a text needs for it."""


class RuleSet:
    """The rules for one source, which is a text that values are made from, such as the word.

    Keeping the text as it is always counts as a rule.
    """

    def __init__(self, source: int, support: Mapping[Rule, Support]) -> None:
        self.support = support
        self.keep = (traits.trait(traits.END, source, "", ""),)
        self._by_ending: dict[str, list[tuple[Rule, Traits]]] = {}
        for rule, own in support.items():
            entry = rule, _traits(source, rule, own.words)
            self._by_ending.setdefault(rule.old_end, []).append(entry)
        self._tails = {end[k:] for end in self._by_ending for k in range(len(end))}
        self.capitalises = any(rule.capital for rule in support)
        self._lone_words = {own.only for own in support.values()}
        self._fitting = cache(self._fitting_rules)

    @classmethod
    def learn(
        cls, source: int, examples: Iterable[tuple[str, str, str, str]], casing: Casing, most: int
    ) -> "RuleSet":
        """From a word in small letters, its part of speech, the text to rewrite, and its value.

        Of the rules that replace the same letters, the `most` that have most words are kept.
        """
        words: defaultdict[Rule, set[str]] = defaultdict(set)
        right_with: defaultdict[Rule, set[str]] = defaultdict(set)
        everyone, texts = set(), defaultdict[str, set[str]](set)
        for word, pos, text, value in examples:
            everyone.add(word)
            if pos and len(text) <= _LONGEST_REWRITTEN:
                texts[pos].add(casing.lower(text))
            if text != value:
                for rule in rules_between(text, value, casing):
                    words[rule].add(word)
                    right_with[rule].add(pos)
        words.pop(KEEP, None)
        listed = {pos: "\n".join(["", *own, ""]) for pos, own in texts.items()}
        support = {}
        rivals: Counter[tuple[str, str]] = Counter()
        for rule, own in sorted(words.items(), key=lambda item: -len(item[1])):
            if rule.loose and len(own) < _RAREST_LOOSE * len(everyone):
                continue
            rivals[rule.old_end, rule.old] += 1
            if rivals[rule.old_end, rule.old] <= most:
                others = listed.keys() - right_with[rule]
                wrong = frozenset(pos for pos in others if _fits_many(rule, listed[pos]))
                support[rule] = Support(len(own), min(own) if len(own) == 1 else "", wrong)
        return cls(source, support)

    def rewritings(
        self, text: str, word: str, pos: str, only_keep: bool, capital: bool
    ) -> Rewritings:
        """By the rules that fit the text, of those that capitalise or else of the others.

        `word` is the token's, in small letters.
        """
        size = len(text)
        if only_keep or size > _LONGEST_REWRITTEN:
            return Rewritings([], []) if capital else Rewritings([text], [self.keep])
        length = 0
        while length + 1 < size and text[~length:] in self._tails:
            length += 1
        ending = text[size - length :]
        fitting = self._fitting(ending, word if word in self._lone_words else None, pos, capital)
        stem = text[: size - length]
        values, own = [stem + end for end in fitting.new_ends], fitting.traits.copy()
        for old, rule, noticed in fitting.others:
            if old in text and (value := rule.apply(text)):
                values.append(value)
                own.append(noticed)
        if not text.isalpha():
            kept = [value == text or value == value.strip() for value in values]
            return Rewritings(list(compress(values, kept)), list(compress(own, kept)))
        return Rewritings(values, own)

    def _fitting_rules(self, ending: str, word: str | None, pos: str, capital: bool) -> _Fitting:
        found = _Fitting([], [], []) if capital else _Fitting([ending], [self.keep], [])
        for start in range(len(ending), -1, -1):
            for rule, own in self._by_ending.get(ending[start:], ()):
                new_end, support = rule.new_end, self.support[rule]
                if rule.capital != capital or support.only == word or pos in support.not_with:
                    continue
                if rule.old or rule.new or any(map(unicodedata.combining, new_end[:1])):
                    found.others.append((rule.old, rule, own))
                else:
                    found.new_ends.append(ending[:start] + new_end)
                    found.traits.append(own)
        return found


def _fits_many(rule: Rule, lines: str) -> bool:
    """Of some texts, each between two line ends."""
    if lines.count(f"{rule.old_end}\n") < _MANY_FAILURES:
        return False
    before = ".+" if rule.inside else ""
    pattern = f"(?m)^{before}{re.escape(rule.old)}.+{re.escape(rule.old_end)}$"
    return len(re.findall(pattern, lines)) >= _MANY_FAILURES


def _traits(source: int, rule: Rule, words: int) -> Traits:
    found = [traits.trait(traits.RULE, source, traits.rough(words))]
    if rule.old or rule.new:
        kind = traits.INSIDE if rule.inside else traits.START
        found.append(traits.trait(kind, source, rule.old, rule.new))
    if rule.inside:
        found.append(traits.CHANGED_INSIDE)
    if rule.old_end or rule.new_end:
        found.append(traits.trait(traits.END, source, rule.old_end, rule.new_end))
    return tuple(found)
