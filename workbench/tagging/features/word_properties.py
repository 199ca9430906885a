"""What a feature sees of one word: its suffix, its shape, its class and so on."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.corpus.text.folding import folded
from workbench.corpus.wording import counted, quoted
from workbench.tagging.arrays import Ints, starts_of
from workbench.tagging.features.patterns import search_words
from workbench.tagging.features.spelling import code_points, folded_all, shape, shape_codes
from workbench.tagging.features.word_classes import CAPITALISATION, WordClasses
from workbench.tagging.kernels.features import ABSENT, PREFIX, SQUEEZED, SUFFIX, WHOLE, hash_words

_WRITTEN, _FOLDED, _SHAPE = range(3)
_CUTS = {
    "word": (_WRITTEN, WHOLE),
    "value": (_WRITTEN, WHOLE),
    "listed": (_WRITTEN, WHOLE),
    "prefix": (_WRITTEN, PREFIX),
    "suffix": (_WRITTEN, SUFFIX),
    "lower": (_FOLDED, WHOLE),
    "lower_prefix": (_FOLDED, PREFIX),
    "lower_suffix": (_FOLDED, SUFFIX),
    "shape": (_SHAPE, SQUEEZED),
}
_MARKS = {
    "has_digit": ("d", "contains a digit"),
    "has_hyphen": ("-", "contains a hyphen"),
    "has_capital": ("X", "contains a capital"),
}
_LONG = 12
_BEYOND = -2
_WORDS_AT_ONCE = 10_000


@dataclass(frozen=True, slots=True)
class WordProperty:
    """One thing that can be seen of a word.

    The kind "value" is an earlier layer's whole value, and "listed" a place in a list's entry.
    """

    kind: str
    number: int = 0
    """The length of an affix, or which of the groupings into classes."""
    name: str = ""
    words: frozenset[str] = frozenset()
    pattern: str = ""


class WordProperties:
    """Computes some properties for many words at a time."""

    def __init__(self, properties: Sequence[WordProperty], classes: WordClasses | None) -> None:
        self.properties = tuple(properties)
        self.classes = classes
        cuts = [(k, *_CUTS[v.kind], v.number) for k, v in enumerate(properties) if v.kind in _CUTS]
        self._cuts = np.array(cuts, np.int32).reshape(-1, 4)
        # Only properties of a whole word see that there is none, so that it is said once.
        whole = ("bias", "word", "lower", "shape", "class")
        self._beyond = [_BEYOND if prop.kind in whole else ABSENT for prop in properties]

    def values(self, words: Sequence[str]) -> Ints:
        """[1 + words, properties] Equal properties have equal numbers. Row 0 is no word."""
        values = np.empty((len(words) + 1, len(self.properties)), np.int64)
        values[0] = self._beyond
        for start in range(0, len(words), _WORDS_AT_ONCE):
            some = words[start : start + _WORDS_AT_ONCE]
            self._fill(some, values[start : start + len(some) + 1])
        return values

    def _fill(self, words: Sequence[str], values: Ints) -> None:
        text = "".join(words)
        if not unicodedata.is_normalized("NFC", text):
            words = [unicodedata.normalize("NFC", word) for word in words]
            text = "".join(words)
        lower = folded_all(words)
        lengths = list(map(len, words))
        starts = starts_of(np.array([*lengths, *map(len, lower), *lengths], np.int64))
        written = code_points(text)
        shapes = shape_codes(written)
        codes = np.concatenate([written, code_points("".join(lower)), shapes])
        hash_words(codes, starts, self._cuts, values)
        classes = None if self.classes is None else self.classes.of(lower)
        for k, prop in enumerate(self.properties):
            if prop.kind in _CUTS:
                continue
            if prop.kind in ("class", "capitalisation") and classes is not None:
                values[1:, k] = classes[:, prop.number if prop.kind == "class" else -1]
            elif prop.kind in _MARKS:
                marks = starts_of(shapes == ord(_MARKS[prop.kind][0]))[starts[: len(words) + 1]]
                values[1:, k] = marks[1:] > marks[:-1]
            elif prop.kind == "length":
                values[1:, k] = np.minimum(lengths, _LONG)
            elif prop.kind == "word_list":
                values[1:, k] = [word in prop.words for word in lower]
            elif prop.kind == "pattern":
                values[1:, k] = search_words(prop.pattern, words)
            else:
                values[1:, k] = _BEYOND if prop.kind == "bias" else ABSENT

    def describe(self, prop: WordProperty, word: str) -> str:
        """What the property sees of the word, to follow "next word"."""
        word = unicodedata.normalize("NFC", word)
        text = folded(word) if prop.kind.startswith("lower") else word
        if prop.kind == "word":
            written = "written " if WordProperty("lower") in self.properties else ""
            return f"is {written}{quoted(text)}"
        if prop.kind == "lower":
            return f"is {quoted(text)}"
        if prop.kind.endswith("prefix"):
            return f"starts with {quoted(text[: prop.number])}"
        if prop.kind.endswith("suffix"):
            return f"ends with {quoted(text[-prop.number :])}"
        if prop.kind == "shape":
            return f"has the shape {quoted(shape(word))}"
        if prop.kind in _MARKS:
            return _MARKS[prop.kind][1]
        if prop.kind == "length":
            more = " or more" if len(word) >= _LONG else ""
            return f"has {counted(min(len(word), _LONG), 'character')}{more}"
        if prop.kind == "word_list":
            return f"is in the list {quoted(prop.name)}" if prop.name else "is in the word list"
        if prop.kind == "pattern":
            return f"matches {quoted(prop.name or prop.pattern)}"
        if self.classes is None:
            return "has no class"
        classes = self.classes.of([folded(word)])[0]
        if prop.kind == "capitalisation":
            return CAPITALISATION[classes[-1]]
        alike = self.classes.members(prop.number, int(classes[prop.number]), folded(word))
        return f"behaves like: {', '.join(alike)}" if alike else "is too rare to have a class"
