"""The score on held-out sentences that is plotted beside the loss."""

import operator
from collections.abc import Sequence

from workbench.corpus.progress import Progress
from workbench.corpus.scores import score
from workbench.corpus.sentences import Tags
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model


def held_out_score(
    model: Model, inputs: Inputs, known: Sequence[Tags], progress: Progress
) -> float | None:
    """The `headline` of `corpus.scores`. Accuracy is counted here, which is quicker."""
    tagged = model.tag(inputs, progress=progress)
    if model.kind.measure != "accuracy":
        sentences = zip(map(tuple, inputs.sentences), known, tagged, strict=True)
        return score(model.kind, sentences).headline
    right = total = 0
    for gold, tags in zip(known, tagged, strict=True):
        right += sum(map(operator.eq, gold, tags))
        total += len(gold) - gold.count(None)
    return right / total if total else None
