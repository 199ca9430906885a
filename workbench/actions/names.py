"""The names that users type for layers, tags, documents and models."""

import unicodedata

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted

LONGEST_NAME = 200


def checked_name(typed: str, what: str) -> str:
    """The name without the spaces around it."""
    name = typed.strip()
    if not name:
        raise WorkbenchError(f"A {what} needs a name.")
    if len(name) > LONGEST_NAME:
        raise WorkbenchError(f"A {what}'s name can have at most {LONGEST_NAME} characters.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
        raise WorkbenchError(
            f"The name {quoted(ascii(name)[1:-1])} holds a tab, a line break or another "
            "control character. Leave that out."
        )
    return name


def same_name(first: str, second: str) -> bool:
    """Whether two names look the same, however their accents are encoded."""
    return unicodedata.normalize("NFC", first) == unicodedata.normalize("NFC", second)
