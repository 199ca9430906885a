"""How far taggings of the same tokens agree. A token that only one has counts for nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping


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


def alpha(units: Mapping[tuple[str, ...], int]) -> float | None:
    """Krippendorff's alpha for nominal values: 1 - observed / expected disagreement.

    A unit is the two or more values that annotators gave one token, and maps to how many tokens
    have just those. `None` if all values are the same.
    """
    totals, observed = Counter[str](), 0.0
    for values, tokens in units.items():
        counts, m = Counter(values), len(values)
        observed += tokens * (m * m - sum(k * k for k in counts.values())) / (m - 1)
        totals.update({value: k * tokens for value, k in counts.items()})
    n = totals.total()
    expected = n * n - sum(k * k for k in totals.values())
    return 1 - (n - 1) * observed / expected if expected else None


def alpha_by_tag(
    units: Mapping[tuple[str, ...], int], tags_in: Callable[[str], Iterable[str]]
) -> dict[str, tuple[float | None, int]]:
    """For each tag, alpha on whether a token has it, and how many values do."""
    uses, observed, n = Counter[str](), defaultdict[str, float](float), 0
    for values, tokens in units.items():
        m = len(values)
        n += m * tokens
        for tag, k in Counter(tag for value in values for tag in set(tags_in(value))).items():
            uses[tag] += k * tokens
            observed[tag] += tokens * k * (m - k) / (m - 1)
    return {
        tag: (1 - (n - 1) * observed[tag] / (k * (n - k)) if k < n else None, k)
        for tag, k in uses.items()
    }
