"""Capitals and small letters. Unlike case folding, this keeps ß apart from ss, and ı from i."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Casing:
    """How a text's alphabet pairs its letters."""

    dotless: bool
    """Whether I pairs with ı and İ with i, as in Turkish."""

    @classmethod
    def of(cls, words: Iterable[str]) -> "Casing":
        """One Turkish name in an English text mustn't decide, so the letters are counted."""
        text = "".join(words)
        return cls(text.count("ı") + text.count("İ") > max(text.count("I"), text.count("i") / 20))

    def lower(self, text: str) -> str:
        if self.dotless:
            text = text.replace("I", "ı")
        return text.replace("İ", "i").lower()

    def capitalised(self, text: str) -> str:
        first = "İ" if self.dotless and text[:1] == "i" else text[:1].title()
        return first + text[1:]
