"""Traits: what the model notices about a candidate value, such as the rule that makes it.

A weight belongs to a trait and a context (see `contexts`). A trait is a string, which is quick to
look up: a letter for its type, then its parts. Model files hold these strings.
"""

from functools import cache

SEPARATOR = "\x1f"

NONE = "0"
"""The only trait of the candidate that stands for all the values that aren't candidates."""
END = "E"
"""A rule replaces the ending. Parts: the source, the old letters, the new ones."""
START = "S"
INSIDE = "I"
CHANGED_INSIDE = "M"
"""Some rule that makes the value replaces letters inside the word, whichever they are."""
CASE = "C"
"""What becomes of the capitals. Parts: the source, one of `CASES`."""
VALUE = "V"
"""The value itself, if it is a remembered one."""
RULE = "R"
"""How widely the rule is attested. Parts: the source, the rough number of words."""
HAD = "H"
"""The value is remembered. Parts: by what, its share, its rough count."""
KNOWN = "K"
"""Other words have had the value. Part: roughly how many."""
LABELS = "G"
"""How often a gloss's labels went with these features. Parts: the share, their rough count."""
LOOK = "L"
"""The value's last letters."""

SAME_POS, OTHER_POS = "P1", "P0"
"""Whether any of the other words that had the value had this part of speech."""
ONLY_A_WORD = "W"
"""The value has only been met as a word, with some other value."""

SPECIFIC = (NONE, END, START, INSIDE, CASE, VALUE)
"""These are paired with every context. The others mean much the same everywhere."""
CASES = ("lowered", "kept", "capitalised", "raised")
NEVER = "never"
ROUGH_COUNTS = (1, 2, 4, 16)

WORD, WRITTEN, WORD_AND_POS = "word", "written", "pos"
"""What a value is remembered by. So is each earlier text layer, which goes by its number."""


def trait(kind: str, *parts: object) -> str:
    return kind + SEPARATOR.join(map(str, parts))


def rough(count: int) -> int:
    """The count, rounded down to one of `ROUGH_COUNTS`."""
    return 1 if count < 2 else 2 if count < 4 else 4 if count < 16 else 16


@cache
def had(by: str, share: str, count: int) -> str:
    return trait(HAD, by, share, count)


@cache
def labelled(share: str, count: int) -> str:
    return trait(LABELS, share, count)


def share_of(count: int, total: int) -> str:
    if 2 * count > total:
        return "always" if count == total else "usually"
    return "sometimes" if 8 * count > total else "rarely"


@cache
def cases(source: int) -> tuple[str, ...]:
    return tuple(trait(CASE, source, case) for case in CASES)
