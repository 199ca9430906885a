"""Refusing, before any work is done, a model that wouldn't fit in memory."""

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import counted
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.inference.lattice import MAX_ENTRIES, padded
from workbench.tagging.settings import Settings

MAX_BYTES = 4 * 1024**3
MAX_TRANSITIONS = 8_000_000
"""Above order 1. Every token of every sentence visits them all."""
_MOST_TAGS_FOR_TRIGRAMS = 80

# With the optimiser's own vectors, and the copies that threads add their gradients to.
_BYTES_A_WEIGHT = {"adagrad": 48, "lbfgs": 160, "gradient": 100, "gis": 130}


def highest_order(tags: int, longest: int) -> int:
    """The highest order that fits with this many tags, and sentences up to this long."""
    fitting = [
        order
        for order in (2, 3)
        if (tags + 1) ** order * padded(tags) <= MAX_TRANSITIONS
        and longest * tags**order < MAX_ENTRIES
    ]
    return max(fitting, default=1)


def default_order(tags: int, longest: int) -> int:
    """Trigrams, unless they would make tagging slow."""
    return min(2 if tags <= _MOST_TAGS_FOR_TRIGRAMS else 1, highest_order(tags, longest))


def check_order(settings: Settings, tags: int, longest: int = 1) -> None:
    """Refuse at once the order that training would refuse. The default order always fits.

    `tags` counts the model's tags, as `LayerKind.model_tags` gives them for the labels in the gold.
    """
    order = len(settings.interpolation) - 1 if settings.interpolation else settings.order
    paired = settings.features is not None and settings.features.uses_previous_tag
    check_lattice(order or 1, tags, longest, paired)


def check_lattice(order: int, tags: int, longest: int, paired: bool) -> None:
    if order > highest_order(tags, longest):
        by_length = order <= highest_order(tags, 1)
        reason = f" and a sentence of {longest:,} tokens" if by_length else ""
        raise WorkbenchError(
            f"Order {order} doesn't fit in memory with {counted(tags, 'tag')}{reason}. "
            f"Choose order {highest_order(tags, longest)}."
        )
    if longest * padded(tags) * (tags + 1 if paired else 1) > MAX_ENTRIES:
        remedy = "Switch off the pairing of features with the previous tag"
        raise WorkbenchError(
            f"A sentence of {counted(longest, 'token')} doesn't fit in memory with "
            f"{counted(tags, 'tag')}. {remedy if paired else 'Split the sentence'}."
        )


def check_features(tokens: int, slots: int) -> None:
    if 8 * tokens * slots > MAX_BYTES:
        raise WorkbenchError(
            f"{tokens:,} tokens with {slots:,} features each don't fit in memory. Choose a "
            f"feature set with at most {MAX_BYTES // (8 * tokens):,} to a token, or the HMM."
        )


def check_weights(features: int, tags: int, all_tags_from: int, settings: ResolvedSettings) -> None:
    """`features` counts the weights of the features, to which the transitions add theirs."""
    transitions = (tags + 1) ** max(settings.order, 1) * padded(tags)
    weights = features + transitions
    needed = weights * _BYTES_A_WEIGHT[settings.optimizer]
    if needed > MAX_BYTES:
        remedy = f'Raise "Least feature count" above {settings.min_count}'
        if settings.all_tags_from is not None:
            remedy = f'Leave out "Least count for every tag", or raise it above {all_tags_from}'
        if transitions > features:
            stochastic = settings.optimizer == "adagrad"
            remedy = "Merge some tags" if stochastic else "Choose the optimiser adagrad and order 1"
        raise WorkbenchError(
            f"Training {weights:,} weights would need about {needed / 1024**3:,.0f} GB, and the "
            f"limit is {MAX_BYTES // 1024**3} GB. {remedy}."
        )


def check_emissions(symbols: int, tags: int) -> None:
    if symbols * tags * 40 > MAX_BYTES:
        raise WorkbenchError(
            f"An HMM with {symbols:,} words and endings and {tags:,} tags doesn't fit in memory. "
            "Choose Bikel's word classes for rare words, or the CRF."
        )
