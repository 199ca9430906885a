"""Gold features and text that are probably wrong. These have too many values to weigh them all.

Each sentence is tagged by a model that learned from the other folds. Its one suggestion is pooled
with the gold of the tokens that ought to agree: for text, the same word with the same part of
speech; for features, which vary more, the same word between the same two words.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from workbench.actions.review.disputes import Dispute
from workbench.actions.review.suspicion import LEAST_SCORE, MODEL_VOTES, suspicion, times
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.sentences import NO_TAG
from workbench.corpus.text.folding import folded
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model

_Group = tuple[str | None, ...]
"""What the tokens that ought to agree have in common, their word first."""


class ValueChecker:
    """Counts a layer's gold once, and then checks some sentences at a time against a model."""

    def __init__(
        self, kind: LayerKind, sentences: Sequence[Annotated], inputs: Inputs, progress: Progress
    ) -> None:
        self._kind, self._sentences, self._inputs = kind, sentences, inputs
        tags = next((values for spec, values in inputs.layers.items() if spec.kind is TAGS), None)
        self._where = "between the same words" if kind.has_tagset else "this word"
        if not kind.has_tagset and tags:
            self._where += " with this part of speech"
        self._groups: list[list[_Group]] = []
        self._votes: dict[_Group, Counter[str]] = defaultdict(Counter)
        self._occurrences = Counter[str | None]()
        for number, sentence in enumerate(sentences):
            progress.check()
            words = list(map(folded, sentence.tokens))
            beside = [[None, *words[:-1]], [*words[1:], None]]
            others = beside if kind.has_tagset else [list(tags[number])] if tags else []
            self._groups.append(list(zip(words, *others, strict=True)))
            for group, value in zip(self._groups[-1], sentence.gold, strict=True):
                if value is not None:
                    self._votes[group][value] += 1
                    self._occurrences[group[0]] += 1

    def suspects(self, model: Model, batch: Sequence[int], progress: Progress) -> Iterator[Dispute]:
        decoded = model.decode(self._inputs.take(batch), progress=progress, lenient=True)
        for at, number in enumerate(batch):
            sentence, sure = self._sentences[number], decoded.confidence[decoded.offsets[at] :]
            for index, (gold, guess) in enumerate(
                zip(sentence.gold, decoded.tags(at), strict=True)
            ):
                group = self._groups[number][index]
                if gold is not None and (guess != gold or len(self._votes[group]) > 1):
                    yield from self._check(sentence, index, group, guess, float(sure[index]))

    def _check(
        self, sentence: Annotated, index: int, group: _Group, guess: str, sure: float
    ) -> Iterator[Dispute]:
        gold = sentence.gold[index] or ""
        votes = self._votes[group] - Counter([gold])
        # The gold can have no more than what the suggestion leaves.
        by_model = {gold: 1 - sure} | ({} if guess == NO_TAG else {guess: sure})
        pooled = {
            value: (MODEL_VOTES * by_model.get(value, 0) + votes[value])
            / (MODEL_VOTES + votes.total())
            for value in (*by_model, *votes)
        }
        other = max(pooled, key=pooled.__getitem__)
        occurrences = np.array([self._occurrences[group[0]]])
        score = float(
            suspicion(np.array([pooled[gold]]), np.array([pooled[other]]), occurrences)[0]
        )
        if other == gold or score < LEAST_SCORE:
            return
        ours, theirs = self._kind.spoken(gold, other), self._kind.spoken(other, gold)
        reasons = []
        if guess == other:
            reasons.append(f"A model that never saw this sentence is {sure:.1%} sure of {theirs}.")
        if votes[other]:
            verb = "it is" if self._kind.has_tagset else "has"
            reasons.append(
                f"Elsewhere {self._where} {verb} {theirs} {times(votes[other])} "
                f"and {ours} {times(votes[gold])}."
            )
        yield Dispute(
            sentence.id, index, sentence.tokens, (gold,), (other,), score, " ".join(reasons)
        )
