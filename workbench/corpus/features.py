"""Morphological features. A bundle is spelt as in CoNLL-U: `Case=Nom|Number=Sing`.

Each item of a bundle is a *pair* of an attribute and its value. An item with no `=`, as older
tagsets have them, is an attribute whose value is `Yes`.
"""

from collections.abc import Iterable
from functools import lru_cache

NO_FEATURES = "_"
"""The bundle with no pairs, and the value of an attribute that is absent. It isn't unknown."""

_BUNDLES_KEPT = 20_000


@lru_cache(_BUNDLES_KEPT)
def pairs_of(bundle: str) -> tuple[str, ...]:
    items = (item.strip() for item in bundle.split("|"))
    return tuple(dict.fromkeys(item for item in items if item not in ("", NO_FEATURES)))


def attribute_of(pair: str) -> str:
    return pair.partition("=")[0]


def value_of(pair: str) -> str:
    return pair.partition("=")[2] or "Yes"


def attributes_of(bundle: str) -> dict[str, str]:
    """Each attribute with its value."""
    return {attribute_of(pair): value_of(pair) for pair in pairs_of(bundle)}


def bundle_of(pairs: Iterable[str]) -> str:
    """The one spelling that a project holds: in alphabetical order, whatever the case."""
    ordered = sorted(set(pairs), key=lambda pair: (attribute_of(pair).lower(), pair))
    return "|".join(ordered) or NO_FEATURES


def with_pair(bundle: str | None, pair: str) -> str:
    """With this pair in place of any other of its attribute."""
    return bundle_of([*pairs_of(without_attribute(bundle, attribute_of(pair))), pair])


def without_attribute(bundle: str | None, attribute: str) -> str:
    return bundle_of(pair for pair in pairs_of(bundle or "") if attribute_of(pair) != attribute)
