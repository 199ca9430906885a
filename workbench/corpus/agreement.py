"""How far two taggings of the same tokens agree. A token that either lacks counts for nothing."""

from collections import Counter
from collections.abc import Mapping


def kappa(confusion: Mapping[tuple[str, str], int]) -> float | None:
    """Cohen's (observed - chance) / (1 - chance). `None` if chance alone would agree throughout."""
    first, second = Counter[str](), Counter[str]()
    for (a, b), tokens in confusion.items():
        first[a] += tokens
        second[b] += tokens
    total = first.total()
    agreed = sum(tokens for (a, b), tokens in confusion.items() if a == b)
    chance = sum(first[tag] * second[tag] for tag in first)
    return None if chance == total**2 else (agreed * total - chance) / (total**2 - chance)
