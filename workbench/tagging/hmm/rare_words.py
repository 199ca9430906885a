"""What stands in for a rare or new word in an HMM: one of Bikel's classes, or its ending."""

from collections.abc import Iterator

from workbench.tagging.features.spelling import shape_letters

LONGEST_ENDING = 5

BIKEL = {
    "twoDigitNum": "a number of two digits",
    "fourDigitNum": "a number of four digits",
    "containsDigitAndAlpha": "digits with letters",
    "containsDigitAndDash": "digits with a dash",
    "containsDigitAndSlash": "digits with a slash",
    "containsDigitAndComma": "digits with a comma",
    "containsDigitAndPeriod": "digits with a full stop",
    "othernum": "a number",
    "allCaps": "all in capitals",
    "capPeriod": "an initial",
    "firstWord": "first in the sentence",
    "initCap": "capitalised",
    "lowercase": "in small letters",
    "other": "of no particular look",
}
LOOKS = {"x": "", "X": "capitalised, ", "d": "has a digit, "}


def bikel_class(word: str, first: bool) -> str:
    """The first of the fourteen classes that fits."""
    letters = shape_letters(word)
    if "d" in letters:
        if letters in ("dd", "dddd"):
            return "twoDigitNum" if letters == "dd" else "fourDigitNum"
        signs = (("Xxa", "Alpha"), ("-", "Dash"), ("/", "Slash"), (",", "Comma"), (".", "Period"))
        for marks, name in signs:
            if any(mark in letters for mark in marks):
                return f"containsDigitAnd{name}"
        return "othernum"
    if set(letters) == {"X"}:
        return "allCaps"
    if letters == "X.":
        return "capPeriod"
    if first:
        return "firstWord"
    return {"X": "initCap", "x": "lowercase"}.get(letters[:1], "other")


def endings(word: str) -> Iterator[str]:
    """The word's look, one of `LOOKS`, followed by ever more of its last letters."""
    letters, lower = shape_letters(word), word.lower()
    look = "d" if "d" in letters else "X" if letters[:1] == "X" else "x"
    for length in range(min(len(lower), LONGEST_ENDING) + 1):
        yield look + lower[len(lower) - length :]
