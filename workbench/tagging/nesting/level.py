"""One level of a sentence's spans, for questions about a token at that level."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.corpus.explanations import Explanation
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import OUTSIDE, NoSuchLevel, Span, outermost
from workbench.corpus.wording import counted, quoted
from workbench.tagging.arrays import Floats
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.nesting.insides import insides_of
from workbench.tagging.nesting.model import NestedModel, inner_key, said_of_span


@dataclass(frozen=True, slots=True)
class Level:
    """A whole sentence, or the inside of one span, with the model that tags it.

    Answers are in that level's own tags, over the whole sentence: beyond the span they are `O`.
    """

    model: Model
    inputs: Inputs
    known: Tags
    """The level's gold, less that of the token which is asked about."""
    index: int
    """That token, in the whole sentence."""
    length: int
    """Of the whole sentence."""
    around: Span | None = None

    @property
    def _start(self) -> int:
        return self.around.start if self.around else 0

    def _whole(self, tags: Sequence[str]) -> tuple[str, ...]:
        after = self.length - self._start - len(tags)
        return (*[OUTSIDE] * self._start, *tags, *[OUTSIDE] * after)

    def without_gold(self) -> "Level":
        return replace(self, known=(None,) * len(self.known))

    def explain(self, against: str | None = None) -> Explanation:
        start = self._start
        why = self.model.explain(self.inputs, self.index - start, against, self.known, closed=True)
        if self.around is None:
            return why
        terms = tuple(
            replace(
                t,
                feature=said_of_span(t.feature),
                index=t.index + start,
                key=t.key and inner_key(t.key),
            )
            for t in why.terms
        )
        best, alternative = self._whole(why.best), self._whole(why.alternative)
        return replace(why, index=self.index, terms=terms, best=best, alternative=alternative)

    def best_sequences(self, n: int) -> list[tuple[tuple[str, ...], float]]:
        ranked = self.model.best_sequences(self.inputs, n, self.known, closed=True)
        return [(self._whole(tags), probability) for tags, probability in ranked]

    def marginals(self) -> tuple[Sequence[str], Floats, tuple[str, ...], list[bool]]:
        """The tags, [tokens, tags] their marginals, the best ones, and which tokens are fixed."""
        decoded = self.model.decode(self.inputs, [self.known], closed=True, marginals=True)
        assert decoded.marginals is not None
        table, fixed = decoded.marginals, [tag in decoded.names for tag in self.known]
        if self.around is not None:
            table, inside = np.zeros((self.length, len(decoded.names))), fixed
            table[:, decoded.names.index(OUTSIDE)], fixed = 1, [True] * self.length
            table[self.around.start : self.around.end] = decoded.marginals
            fixed[self.around.start : self.around.end] = inside
        return decoded.names, table, self._whole(decoded.tags(0)), fixed


def levels_at(model: Model, inputs: Inputs, gold: Tags, index: int) -> list[Level]:
    """The levels at which the model tags a token of a lone sentence, from the outside in.

    The spans around it are its gold ones, or else those that the model suggests.
    """
    levels = [level_at(model, inputs, gold, index)]
    if isinstance(model, NestedModel):
        for one in insides_of(model.tag(inputs, [gold], closed=True)):
            if one.span.start <= index < one.span.end and one.level < model.depth:
                known = model.kind.known_around(one.known(gold), index - one.span.start)
                own = model.inner_inputs(inputs, [one])
                levels.append(Level(model.inner, own, known, index, len(gold), one.span))
    return levels


def level_at(model: Model, inputs: Inputs, gold: Tags, index: int, level: int = 0) -> Level:
    """One of them, by how many spans are around it. A model of any kind has level 0."""
    if not level:
        known = model.kind.known_around(gold if model.kind.per_token else outermost(gold), index)
        return Level(model.outermost, inputs, known, index, len(gold))
    levels = levels_at(model, inputs, gold, index)
    if level < len(levels):
        return levels[level]
    if not isinstance(model, NestedModel):
        raise NoSuchLevel(
            "This model has learned no spans inside spans. Mark some, and train again."
        )
    if level >= model.depth:
        raise NoSuchLevel(
            f"This model has learned {model.depth} levels of spans, and none deeper. "
            "Mark some, and train again."
        )
    raise NoSuchLevel(
        f"{quoted(inputs.sentences[0][index])} is in {counted(len(levels) - 1, 'span')}, so "
        f"nothing is tagged at level {level + 1} there."
    )
