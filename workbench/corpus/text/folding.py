"""The form in which words are compared when case doesn't matter."""

import unicodedata


def folded(text: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFC", text).casefold())
