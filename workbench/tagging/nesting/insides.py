"""The inside of a span as a short sentence of its own, which is how the inner model sees it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from workbench.corpus.sentences import Tags
from workbench.corpus.spans import LEVEL, OUTSIDE, Span, to_spans, with_depths
from workbench.tagging.features.enclosing import ENCLOSING, enclosing_values
from workbench.tagging.inputs import Inputs
from workbench.tagging.tagmap import Known

_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Inside:
    """The tokens of one span, among which further spans may lie."""

    sentence: int
    """Its place in the `Inputs`."""
    span: Span
    level: int
    """How many spans its tokens are in, counting this one."""
    same_ends: tuple[str, ...]
    """The types of those of them that have just these tokens."""

    @property
    def tokens(self) -> slice:
        return slice(self.span.start, self.span.end)

    def within(self, span: Span) -> "Inside":
        """The inside of a span in this one. Its ends count from the start of the sentence."""
        same = (span.start, span.end) == (self.span.start, self.span.end)
        types = (*self.same_ends, span.tag) if same else (span.tag,)
        return Inside(self.sentence, span, self.level + 1, types)

    def children(self, tags: Known) -> Iterator["Inside"]:
        """The insides of the spans that these IOB2 tags of its tokens make."""
        for span in to_spans(tags):
            start = self.span.start
            yield self.within(Span(start + span.start, start + span.end, span.tag))

    def known(self, gold: Known) -> Tags:
        """What a sentence's gold says of it, in IOB2.

        All of it is known once the sentence is finished. Until then only the spans marked in it
        are, and the tokens on which a suggested span was turned down.
        """
        rest = None if None in gold else OUTSIDE
        stacks = [value.split(LEVEL) if value else [] for value in gold[self.tokens]]
        return tuple([stack[self.level] if self.level < len(stack) else rest for stack in stacks])


def insides_of(sentences: Iterable[Known]) -> list[Inside]:
    """Those of every span at every level, each before those in it."""
    found = []
    for number, values in enumerate(sentences):
        around: list[Inside] = []
        for span, depth in with_depths(values):
            del around[depth:]
            around.append(
                around[-1].within(span) if around else Inside(number, span, 1, (span.tag,))
            )
            found.append(around[-1])
    return found


def inner_inputs(
    inputs: Inputs, insides: Sequence[Inside], trained_as: Mapping[str, str] = {}
) -> Inputs:
    """Their part of the inputs, with the enclosing span. Vectors keep their sentence's context.

    `trained_as` has the former name of each type that has been renamed.
    """

    def cut(by_sentence: Sequence[_T]) -> list[_T]:
        return [by_sentence[each.sentence][each.tokens] for each in insides]  # type: ignore[index]

    layers = {layer: cut(inputs.values_of(layer)) for layer in inputs.layers}
    spans = (each.span for each in insides)
    values = [enclosing_values(trained_as.get(s.tag, s.tag), s.end - s.start) for s in spans]
    layers |= {layer: [pair[k] for pair in values] for k, layer in enumerate(ENCLOSING)}
    return Inputs(
        cut(inputs.sentences),
        layers,
        None if inputs.vectors is None else cut(inputs.vectors),
        inputs.encoder,
        same_ends=[each.same_ends for each in insides],
        lists=inputs.lists,
    )
