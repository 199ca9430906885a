"""Contractions: written tokens whose words don't spell them, as `de el` doesn't spell `del`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from workbench.tagging.tokeniser.pieces import lower

Words = tuple[str, ...]

_LONGEST_ENDING = 6
# So many different forms must share a pattern before it is tried on forms that were never seen.
_LEAST_FORMS = 2


def is_contraction(form: str, words: Words) -> bool:
    return "".join(words) != form


@dataclass(frozen=True, slots=True)
class Contractions:
    """The words that each contraction stands for. Forms are in lower case."""

    forms: Mapping[str, Words]
    ambiguous: frozenset[str]
    """The forms that are sometimes left as they are."""
    endings: Mapping[str, Words]
    """What replaces an ending. The first of the words goes on the stem."""
    marks: frozenset[str]
    """Signs that are written inside a word and follow it as a token, as Armenian's ՞ does."""

    @classmethod
    def learn(cls, tokens: Iterable[tuple[str, Words]]) -> "Contractions":
        """From every written token with its words."""
        counts: defaultdict[str, Counter[Words]] = defaultdict(Counter)
        plain = set()
        for form, words in tokens:
            if not is_contraction(form, words):
                plain.add(lower(form))
            elif len(words) > 1:
                counts[lower(form)][
                    words if form == form.lower() else tuple(map(lower, words))
                ] += 1
        forms = {form: seen.most_common(1)[0][0] for form, seen in counts.items()}
        endings: defaultdict[str, Counter[Words]] = defaultdict(Counter)
        marks: Counter[str] = Counter()
        for form, (first, *rest) in forms.items():
            if len(rest) == 1 and not rest[0].isalnum() and form.replace(rest[0], "") == first:
                marks[rest[0]] += 1
                continue
            for stem in range(max(1, len(form) - _LONGEST_ENDING), len(form)):
                if first.startswith(form[:stem]):
                    endings[form[stem:]][(first[stem:], *rest)] += 1
        commonest = {ending: seen.most_common(1)[0] for ending, seen in endings.items()}
        return cls(
            forms,
            frozenset(plain & forms.keys()),
            {ending: words for ending, (words, n) in commonest.items() if n >= _LEAST_FORMS},
            frozenset(mark for mark, n in marks.items() if n >= _LEAST_FORMS),
        )

    def words_of(self, form: str, suspected: bool) -> Words:
        """`suspected` is the model's opinion. It decides for ambiguous and unknown forms."""
        key = lower(form)
        if key in self.forms:
            sure = suspected or key not in self.ambiguous
            return _cased_like(form, self.forms[key]) if sure else (form,)
        for at, character in enumerate(form[1:] if self.marks else "", 1):
            if character in self.marks:
                return form[:at] + form[at + 1 :], character
        for stem in range(max(1, len(form) - _LONGEST_ENDING), len(form)) if suspected else ():
            if words := self.endings.get(lower(form[stem:])):
                return _cased_like(form, (form[:stem] + words[0], *words[1:]))
        return (form,)


def _cased_like(form: str, words: Words) -> Words:
    if len(form) > 1 and form.isupper():
        return tuple(word.upper() for word in words)
    return (words[0][:1].upper() + words[0][1:], *words[1:]) if form[0].isupper() else words
