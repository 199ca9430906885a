"""The shapes and case-free forms of words, made for many words at a time."""

import sys
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np

from workbench.corpus.text.folding import folded
from workbench.tagging.arrays import Ints

_LETTERS = {"Lu": "X", "Lt": "X", "Ll": "x", "Lo": "a", "Lm": "a", "Nd": "d", "No": "d", "Nl": "d"}
_SIGNS = {"Pd": "-", "Sc": "$", "So": "☆", "Mn": "a", "Mc": "a"}


class _Shapes(dict[int, str]):
    def __missing__(self, code: int) -> str:
        category = unicodedata.category(chr(code))
        self[code] = letter = _LETTERS.get(category) or _SIGNS.get(category, chr(code))
        return letter


_SHAPES = _Shapes()
_SHAPE_CODES = np.zeros(sys.maxunicode + 1, np.int32)
"""Filled in as characters are met."""


def shape_letters(text: str) -> str:
    """A letter for each character: X capital, x small, a neither, d digit. Most signs stay."""
    return text.translate(_SHAPES)


def code_points(text: str) -> Ints:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<i4")


def shape_codes(codes: Ints) -> Ints:
    """`shape_letters` on code points."""
    shapes: Ints = _SHAPE_CODES.take(codes)
    if not shapes.all():
        for code in set(codes[shapes == 0].tolist()):
            _SHAPE_CODES[code] = ord(_SHAPES[code])
        shapes = _SHAPE_CODES.take(codes)
    return shapes


def shape(word: str) -> str:
    """Xx-d for Covid-19."""
    return _without_repeats(shape_letters(word))


@lru_cache(1024)
def _without_repeats(letters: str) -> str:
    return "".join(letter for letter, _ in groupby(letters))


def folded_all(words: Sequence[str]) -> list[str]:
    lower = folded("\n".join(words)).split("\n")
    return lower if len(lower) == len(words) else [folded(word) for word in words]
