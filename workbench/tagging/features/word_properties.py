"""What a feature sees of one word: its suffix, its shape, its class and so on."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.corpus.folding import folded
from workbench.corpus.wording import counted, quoted
from workbench.tagging.arrays import Ints, starts_of
from workbench.tagging.features.patterns import search_words
from workbench.tagging.features.spelling import code_points, folded_all, shape, shape_codes
from workbench.tagging.features.word_classes import CAPITALISATION, WordClasses
from workbench.tagging.kernels.features import ABSENT, PREFIX, SQUEEZED, SUFFIX, WHOLE, hash_views

_WRITTEN, _FOLDED, _SHAPE = range(3)
_CUTS = {
    "word": (_WRITTEN, WHOLE),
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
class View:
    kind: str
    number: int = 0
    """The length of an affix, or which of the groupings into classes."""
    name: str = ""
    words: frozenset[str] = frozenset()
    pattern: str = ""


class Views:
    def __init__(self, views: Sequence[View], classes: WordClasses | None) -> None:
        self.views = tuple(views)
        self.classes = classes
        cuts = [(k, *_CUTS[v.kind], v.number) for k, v in enumerate(views) if v.kind in _CUTS]
        self._cuts = np.array(cuts, np.int32).reshape(-1, 4)
        # Only the views of a whole word see that there is none, so that it is said once.
        whole = ("bias", "word", "lower", "shape", "class")
        self._beyond = [_BEYOND if view.kind in whole else ABSENT for view in views]

    def values(self, words: Sequence[str]) -> Ints:
        """[1 + words, views] Numbers that are equal where the views are. Row 0 is no word."""
        values = np.empty((len(words) + 1, len(self.views)), np.int64)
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
        hash_views(codes, starts, self._cuts, values)
        classes = None if self.classes is None else self.classes.of(lower)
        for k, view in enumerate(self.views):
            if view.kind in _CUTS:
                continue
            if view.kind in ("class", "capitalisation") and classes is not None:
                values[1:, k] = classes[:, view.number if view.kind == "class" else -1]
            elif view.kind in _MARKS:
                marks = starts_of(shapes == ord(_MARKS[view.kind][0]))[starts[: len(words) + 1]]
                values[1:, k] = marks[1:] > marks[:-1]
            elif view.kind == "length":
                values[1:, k] = np.minimum(lengths, _LONG)
            elif view.kind == "word_list":
                values[1:, k] = [word in view.words for word in lower]
            elif view.kind == "pattern":
                values[1:, k] = search_words(view.pattern, words)
            else:
                values[1:, k] = _BEYOND if view.kind == "bias" else ABSENT

    def describe(self, view: View, word: str) -> str:
        """What the view sees of the word, to follow "next word"."""
        word = unicodedata.normalize("NFC", word)
        text = folded(word) if view.kind.startswith("lower") else word
        if view.kind == "word":
            return (
                f"is written {quoted(text)}"
                if View("lower") in self.views
                else f"is {quoted(text)}"
            )
        if view.kind == "lower":
            return f"is {quoted(text)}"
        if view.kind.endswith("prefix"):
            return f"starts with {quoted(text[: view.number])}"
        if view.kind.endswith("suffix"):
            return f"ends with {quoted(text[-view.number :])}"
        if view.kind == "shape":
            return f"has the shape {quoted(shape(word))}"
        if view.kind in _MARKS:
            return _MARKS[view.kind][1]
        if view.kind == "length":
            more = " or more" if len(word) >= _LONG else ""
            return f"has {counted(min(len(word), _LONG), 'character')}{more}"
        if view.kind == "word_list":
            return f"is in the list {quoted(view.name)}" if view.name else "is in the word list"
        if view.kind == "pattern":
            return f"matches {quoted(view.name or view.pattern)}"
        if self.classes is None:
            return "has no class"
        classes = self.classes.of([folded(word)])[0]
        if view.kind == "capitalisation":
            return CAPITALISATION[classes[-1]]
        alike = self.classes.members(view.number, int(classes[view.number]), folded(word))
        return f"behaves like: {', '.join(alike)}" if alike else "is too rare to have a class"
