"""What the gold says about words, and so which values a token could have.

A candidate is a value that the word has had, or one that a rule makes from a source. Source 0 is
the word. Earlier text layer k gives two more: source 1 + 2k is the token's value there, such as its
lemma, and source 2 + 2k is the stem of the values of other words with that lemma, such as the
"dog" of the gloss "dog.PL".
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from workbench.corpus.progress import Progress
from workbench.tagging.rewriting import traits
from workbench.tagging.rewriting.casing import Casing
from workbench.tagging.rewriting.rules import Rewritings, RuleSet, Traits
from workbench.tagging.rewriting.traits import rough

_MOST_REMEMBERED = 30
"""Values for one word. It bounds the work on a layer of notes, where no value comes twice."""
_MOST_RULES = 10
"""That replace the same letters. More cost time, and are hardly ever right."""
_MOST_STEM_RULES = 150
"""A stem takes a rule for each cell of a paradigm, and they all replace nothing."""
_FAMILIAR = 2
"""A word met this often with a part of speech is no longer rewritten, which halves the work."""

# The Leipzig glossing rules write grammatical labels in capitals and digits, joined by these signs.
_SIGNS = re.compile(r"([-.=:~])")
_KNOWN = {count: traits.trait(traits.KNOWN, count) for count in traits.ROUGH_COUNTS}

composed = partial(unicodedata.normalize, "NFC")


class TokenFacts(NamedTuple):
    """All about a token that decides its candidates. It is in NFC, and "" is unknown."""

    word: str
    pos: str
    bundle: str
    """Its features, but only for a model that reads another text layer, as one of glosses does."""
    earlier: tuple[str, ...]
    """Its values on the earlier text layers."""


Counts = Mapping[tuple[TokenFacts, str], int]
"""How often each reading had each value, which is spelled as it was in the gold."""


def stem_of(gloss: str) -> str:
    """The gloss without the grammatical labels at its ends."""
    return _parted(gloss)[0]


def labels_of(gloss: str) -> str:
    """The gloss with its stem left out, such as "….PST.3SG". It may be all labels."""
    return _parted(gloss)[1]


@lru_cache(50_000)
def _parted(gloss: str) -> tuple[str, str]:
    pieces = _SIGNS.split(gloss)
    lexical = [k for k in range(0, len(pieces), 2) if not _is_label(pieces[k])]
    if not lexical:
        return gloss, gloss
    first, end = lexical[0], lexical[-1] + 1
    return "".join(pieces[first:end]), "".join([*pieces[:first], "…", *pieces[end:]])


def _is_label(piece: str) -> bool:
    return not piece or piece.isupper() or piece.isdigit()


class ValueIndex:
    """The gold values, indexed by word and by earlier value, with the rules learned from them."""

    def __init__(
        self, counts: Counts, casing: Casing, rules: Sequence[RuleSet] | None, progress: Progress
    ) -> None:
        """Without `rules`, they are learned."""
        self.counts, self.casing = counts, casing
        had: defaultdict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
        owners: defaultdict[str | tuple[str, str], set[str]] = defaultdict(set)
        stems: defaultdict[tuple[int, str], dict[str, set[str]]] = defaultdict(dict)
        labels: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for reading, small, value, count in self._entries(progress):
            if reading.bundle:
                labels[reading.pos, reading.bundle][labels_of(value)] += count
            for key in self._keys(reading, small):
                values = had[key]
                values[value] = values.get(value, 0) + count
            owners[value].add(small)
            owners[value, reading.pos].add(small)
            for layer, earlier in enumerate(reading.earlier):
                if earlier:
                    stems[layer, earlier].setdefault(stem_of(value), set()).add(small)
        self._had = {key: (sum(own.values()), _commonest(own)) for key, own in had.items()}
        self._labels = {key: (own.total(), own) for key, own in labels.items()}
        """The grammatical labels that a part of speech and a bundle have been glossed with."""
        self._owners = dict(owners)
        """The words that have had a value, and those that had it with a part of speech."""
        self.values = [value for value in owners if isinstance(value, str)]
        self.met = {*self.values, *(key[1] for key in had if key[0] == traits.WORD)}
        """The values, and the words in small letters."""
        self._stems = {
            key: sorted(own.items(), key=lambda item: -len(item[1]))[:3]
            for key, own in stems.items()
        }
        self.rules = self._learn_rules(progress) if rules is None else rules

    def words_with(self, value: str) -> Iterator[tuple[str, str]]:
        """The words that are remembered with a value, each with the trait that says how often."""
        for word in sorted(self._owners[value]):
            total, values = self._had[traits.WORD, word]
            if count := values.get(value):
                yield word, traits.had(traits.WORD, traits.share_of(count, total), rough(count))

    def _entries(self, progress: Progress) -> Iterator[tuple[TokenFacts, str, str, int]]:
        for number, ((reading, value), count) in enumerate(self.counts.items()):
            if not number % 1_000:
                progress.check()
            yield reading, self.casing.lower(reading.word), composed(value), count

    def _learn_rules(self, progress: Progress) -> list[RuleSet]:
        layers = len(next(iter(self.counts))[0].earlier)
        return [
            RuleSet.learn(
                source,
                (
                    (small, reading.pos, text, value)
                    for reading, small, value, _ in self._entries(progress)
                    if (text := self._source(source, reading, small))
                ),
                self.casing,
                _MOST_STEM_RULES if source and not source % 2 else _MOST_RULES,
            )
            for source in range(1 + 2 * layers)
        ]

    @staticmethod
    def _keys(reading: TokenFacts, small: str) -> list[tuple[str, ...]]:
        """What values are remembered by."""
        keys: list[tuple[str, ...]] = [(traits.WORD, small)]
        if small != reading.word:
            keys.append((traits.WRITTEN, reading.word))
        if reading.pos:
            keys.append((traits.WORD_AND_POS, small, reading.pos))
        for layer, earlier in enumerate(reading.earlier):
            if earlier:
                keys.append((str(layer), earlier))
        return keys

    def _source(self, source: int, reading: TokenFacts, small: str) -> str:
        """The text of a source, or "" if the token has none."""
        if not source:
            return reading.word
        layer, is_stem = divmod(source - 1, 2)
        if not is_stem:
            return reading.earlier[layer]
        best, most = "", 0
        for stem, words in self._stems.get((layer, reading.earlier[layer]), ()):
            if (others := len(words) - (small in words)) > most:
                best, most = stem, others
        return best

    def propose(self, reading: TokenFacts, without: str | None, found: Rewritings) -> None:
        """Add the reading's candidates to `found`, each once for every way that it comes about.

        `without` is a training token's own value. It is counted once less (leave-one-out), so
        that a word that came once looks like the new words that the model will meet.
        """
        small, familiar = self.casing.lower(reading.word), False
        for key in self._keys(reading, small):
            if key not in self._had:
                continue
            total, values = self._had[key]
            total -= without is not None
            if key[0] == (traits.WORD_AND_POS if reading.pos else traits.WORD):
                familiar = total >= _FAMILIAR
            for value, count in values.items():
                if count := count - (value == without):
                    had = traits.had(key[0], traits.share_of(count, total), rough(count))
                    found.values.append(value)
                    found.traits.append((traits.VALUE + value, had))
        self._rewrite(0, reading.word, small, reading.pos, familiar, found)
        for source in range(1, len(self.rules)):
            if text := self._source(source, reading, small):
                self._rewrite(source, text, small, reading.pos, False, found)

    def _rewrite(
        self, source: int, text: str, word: str, pos: str, only_keep: bool, found: Rewritings
    ) -> None:
        """Add what the rules make of the text, in each way of treating its capitals."""
        rules, capitalise = self.rules[source], self.casing.capitalised
        lowered, kept, capitalised, raised = traits.cases(source)
        small = self.casing.lower(text) if source else word
        made = rules.rewritings(small, word, pos, only_keep, False)
        found.values.extend(made.values)
        if small == text:
            found.traits.extend(made.traits)
            if rules.capitalises:
                made = rules.rewritings(small, word, pos, only_keep, True)
                found.values.extend(map(capitalise, made.values))
                found.traits.extend([(*own, raised) for own in made.traits])
            return
        only_first = capitalise(small) == text
        found.values.extend(map(capitalise, made.values))
        for case in (lowered, kept if only_first else capitalised):
            found.traits.extend([(*own, case) for own in made.traits])
        if not only_first:
            made = rules.rewritings(text, word, pos, only_keep, False)
            found.values.extend(made.values)
            found.traits.extend([(*own, kept) for own in made.traits])

    def familiarity(self, value: str, reading: TokenFacts) -> Traits:
        """What other words say of a candidate that is in `met`."""
        small = self.casing.lower(reading.word)
        if (words := self._owners.get(value)) is None:
            return () if value == small else (traits.ONLY_A_WORD,)
        if not (others := len(words) - (small in words)):
            return ()
        if not reading.pos:
            return (_KNOWN[rough(others)],)
        words = self._owners.get((value, reading.pos), set())
        same = len(words) > (small in words)
        return _KNOWN[rough(others)], traits.SAME_POS if same else traits.OTHER_POS

    def label_trait(self, value: str, reading: TokenFacts, without: str | None) -> str:
        """How often a candidate's labels went with the token's features, or "" if none did."""
        if (reading.pos, reading.bundle) not in self._labels:
            return ""
        total, counts = self._labels[reading.pos, reading.bundle]
        own, labels = without and labels_of(without), labels_of(value)
        if not (total := total - bool(own)):
            return ""
        count = counts[labels] - (labels == own)
        share = traits.share_of(count, total) if count > 0 else traits.NEVER
        return traits.labelled(share, rough(total))


def _commonest(values: dict[str, int]) -> dict[str, int]:
    if len(values) <= _MOST_REMEMBERED:
        return values
    return dict(Counter(values).most_common(_MOST_REMEMBERED))
