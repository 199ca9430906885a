"""Suspects among nested spans. The outermost spans are checked, and then the inside of each."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from workbench.actions.review.disputes import Dispute
from workbench.corpus.kinds import LayerKind
from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.span_edits import with_spans
from workbench.corpus.spans import OUTSIDE, Span, outermost, to_spans, with_depths
from workbench.corpus.wording import quoted
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.nesting.insides import inner_inputs, insides_of
from workbench.tagging.nesting.model import NestedModel


class Checker(Protocol):
    """Checks some of its sentences, by their places, against a model that never saw them."""

    def suspects(
        self, model: Model, batch: Sequence[int], progress: Progress
    ) -> Iterator[Dispute]: ...


class LevelChecker:
    """Checks each level with a checker of flat spans, and proposes a change to that level alone."""

    def __init__(
        self,
        flat: Callable[[LayerKind, Sequence[Annotated], Inputs, Progress], Checker],
        kind: LayerKind,
        sentences: Sequence[Annotated],
        inputs: Inputs,
        progress: Progress,
    ) -> None:
        self._kind, self._sentences = kind, sentences
        self._insides = insides_of(sentence.gold for sentence in sentences)
        self._in_sentence: dict[int, list[int]] = defaultdict(list)
        # Each sentence and each inside has its place as its id.
        outer = [replace(s, id=n, gold=outermost(s.gold)) for n, s in enumerate(sentences)]
        inner = []
        for number, one in enumerate(self._insides):
            sentence = sentences[one.sentence]
            words, gold = sentence.tokens[one.tokens], one.known(sentence.gold)
            inner.append(Annotated(number, words, gold, (), ()))
            self._in_sentence[one.sentence].append(number)
        self._outer = flat(kind, outer, inputs, progress)
        self._inner = flat(kind, inner, inner_inputs(inputs, self._insides), progress)

    def suspects(self, model: Model, batch: Sequence[int], progress: Progress) -> Iterator[Dispute]:
        for dispute in self._outer.suspects(model.outermost, batch, progress):
            yield from self._in_full(dispute, self._sentences[dispute.sentence_id], 0)
        if not isinstance(model, NestedModel):
            return
        own = [
            k for n in batch for k in self._in_sentence[n] if self._insides[k].level < model.depth
        ]
        for dispute in self._inner.suspects(model.inner, own, progress) if own else ():
            one = self._insides[dispute.sentence_id]
            around = f"Inside {one.span.tag} {quoted(' '.join(dispute.tokens), 30)}. "
            start, reason = one.span.start + dispute.start, around + dispute.reason
            moved = replace(dispute, start=start, reason=reason)
            yield from self._in_full(moved, self._sentences[one.sentence], one.level)

    def _in_full(self, dispute: Dispute, sentence: Annotated, level: int) -> Iterator[Dispute]:
        """A dispute about one level, with the spans of the others. One that it would cross goes."""
        start, gold = dispute.start, sentence.gold
        old, new = (
            [Span(start + span.start, start + span.end, span.tag) for span in to_spans(tags)]
            for tags in (dispute.gold, dispute.proposed)
        )
        spans = with_depths(gold)
        kept = [span for span, depth in spans if depth >= level and span not in old]
        kept = [span for span in kept if not any(map(span.crosses, new))]
        changed = [*(span for span, depth in spans if depth < level), *new, *kept]
        if any(
            sum(other.holds(span) for other in set(changed)) > MAX_SPAN_DEPTH for span in changed
        ):
            return
        proposed = list(with_spans(gold, changed))
        for index in range(start, dispute.end):
            proposed[index] = proposed[index] or OUTSIDE
        for part in self._kind.differences(gold, tuple(proposed)):
            cut = slice(part.start, part.stop)
            values = gold[cut], tuple(proposed[cut])
            yield Dispute(
                sentence.id, part.start, sentence.tokens, *values, dispute.score, dispute.reason
            )
