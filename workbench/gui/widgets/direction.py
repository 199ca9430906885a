"""Which way tokens run: the Unicode bidirectional rule, with whole tokens for characters."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache


@lru_cache(maxsize=8192)
def token_is_rtl(token: str) -> bool | None:
    """By its first letter. Numbers and punctuation have no direction of their own."""
    for character in token:
        kind = unicodedata.bidirectional(character)
        if kind in ("L", "R", "AL"):
            return kind != "L"
    return None


def sentence_is_rtl(tokens: Sequence[str]) -> bool:
    """By most of its words, so that a Latin name at the start doesn't turn it round."""
    directions = [rtl for rtl in map(token_is_rtl, tokens) if rtl is not None]
    lead = 2 * sum(directions) - len(directions)
    return lead > 0 if lead or not directions else directions[0]


def screen_order(tokens: Sequence[str], line: range, rtl: bool) -> list[int]:
    """The line's tokens from its starting edge. A run in the other direction is reversed."""
    order = list(line)
    first = last = None
    for position, direction in enumerate([*(token_is_rtl(tokens[index]) for index in line), rtl]):
        if direction is (not rtl):
            first, last = position if first is None else first, position
        elif direction is rtl and first is not None and last is not None:
            order[first : last + 1] = reversed(order[first : last + 1])
            first = last = None
    return order
