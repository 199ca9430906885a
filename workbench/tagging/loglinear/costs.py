"""What training charges for a wrong tag, beyond its probability (softmax-margin training).

The margin is charged for any wrong tag, and the cost of a miss for O inside a gold span. As the
user sets them, both are for each token. By default they are for each span, shared among its tokens:
by token, a long span is charged many times over, and suggested spans learn to overrun their ends.
"""

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.defaults import ResolvedSettings
from workbench.tagging.tagmap import TagMap

_MOST_MISS_COST = 4.0


def token_costs(known: Ints, tags: TagMap, settings: ResolvedSettings) -> Floats:
    """[N, 2] Each token's margin and its cost of a miss."""
    costs = np.zeros((len(known), 2))
    costs[:, 0] = settings.margin
    if tags.kind.outside is None:
        return costs
    outside = known == tags.numbers[tags.kind.outside]
    in_span = (known >= 0) & ~outside
    # A span whose start is unknown counts from its first known token.
    continuing = in_span & tags.inside[np.maximum(known, 0)] & np.append(False, in_span[:-1])
    spans = np.cumsum(~continuing[in_span]) - 1
    lengths = np.bincount(spans)
    if settings.margin_by_span:
        costs[in_span, 0] /= lengths[spans]
    if settings.miss_cost is None:
        # The rarer spans are, the more a model is inclined to miss them.
        odds = (outside.sum() + 1) / (len(lengths) + 1)
        costs[in_span, 1] = np.clip(np.log(odds), 0, _MOST_MISS_COST) / lengths[spans]
    else:
        costs[in_span, 1] = settings.miss_cost
    return costs
