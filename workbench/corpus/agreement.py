"""How far two taggings of the same tokens agree. A token that either lacks counts for nothing."""

from collections import Counter
from collections.abc import Mapping

from workbench.corpus.sentences import LayerKind, Tags, Tokens
from workbench.corpus.spans import OUTSIDE, to_spans
from workbench.corpus.wording import quoted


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


def differences(kind: LayerKind, ours: Tags, theirs: Tags) -> list[range]:
    """Each token that differs. On a span layer, each stretch of overlapping spans that differ."""
    pairs = enumerate(zip(ours, theirs, strict=True))
    differing = [index for index, (a, b) in pairs if a != b and a is not None and b is not None]
    if kind is LayerKind.TOKEN or not differing:
        return [range(index, index + 1) for index in differing]
    stretches: list[range] = []
    for span in sorted({*to_spans(ours), *to_spans(theirs)}):
        if stretches and span.start < stretches[-1].stop:
            stretches[-1] = range(stretches[-1].start, max(stretches[-1].stop, span.end))
        else:
            stretches.append(range(span.start, span.end))
    marked = set(differing)
    return [stretch for stretch in stretches if not marked.isdisjoint(stretch)]


def reading(kind: LayerKind, tags: Tags, words: Tokens = ()) -> str:
    """What a stretch is tagged as: its tag, or the types of its spans, or `O`.

    Given its `words`, a span that covers only some of them says which.
    """
    if kind is LayerKind.TOKEN:
        return tags[0] or ""
    parts = [
        f"{span.tag} {quoted(' '.join(words[span.start : span.end]), 24)}"
        if span.end - span.start < len(words)
        else span.tag
        for span in to_spans(tags)
    ]
    return " + ".join(parts) or (OUTSIDE if OUTSIDE in tags else "")
