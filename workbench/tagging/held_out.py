"""The score on held-out sentences that is plotted beside the loss."""

import operator
from collections.abc import Sequence

from workbench.corpus.progress import Progress
from workbench.corpus.sentences import LayerKind, Tags, Tokens
from workbench.corpus.spans import to_spans
from workbench.tagging.model import Model


def held_out_score(
    model: Model, sentences: Sequence[Tokens], known: Sequence[Tags], progress: Progress
) -> float | None:
    """Accuracy on the known tokens, or the F1 of the spans that touch no unknown token."""
    right = total = 0
    for gold, tags in zip(known, model.tag(sentences, progress=progress), strict=True):
        if model.kind is LayerKind.SPAN:
            spans = set(to_spans(gold))
            found = {span for span in to_spans(tags) if None not in gold[span.start : span.end]}
            right, total = right + 2 * len(spans & found), total + len(spans) + len(found)
        else:
            right += sum(map(operator.eq, gold, tags))
            total += len(gold) - gold.count(None)
    return right / total if total else None
