"""Gold tags that are probably wrong.

Each sentence is tagged by a model that learned from the other folds. Its probabilities are pooled
with the gold of tokens in identical contexts: the same word between the same two words.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from workbench.actions.modelling.saved_settings import saved_settings
from workbench.actions.modelling.training import word_classes
from workbench.actions.modelling.training_inputs import input_sources
from workbench.actions.review.disputes import Dispute
from workbench.actions.review.suspicion import LEAST_SCORE, MODEL_VOTES, suspicion, times
from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Split
from workbench.corpus.spans import OUTSIDE, is_flat, levels
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import counted, quoted
from workbench.store.database import Ids
from workbench.store.project import Project
from workbench.store.views import Selection, Show
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings

if TYPE_CHECKING:
    from workbench.tagging.features.word_classes import WordClasses
    from workbench.tagging.model import Model

FOLDS = 5
_BATCH_CELLS = 1_000_000  # tokens times tags

_Floats = NDArray[np.float64]


def find_suspects(project: Project, layer: Layer, progress: Progress) -> list[Dispute]:
    """Worst first, without those that were dismissed. No model is saved.

    The models read the layer's encoder, and the gold of the layers that it uses.
    """
    tagged = project.views.ids(layer, Selection(Show.TAGGED))
    # A model's opinion must not reach the gold of a blind check.
    tagged = tagged[~np.isin(tagged, project.views.ids(None, Selection(split=Split.BLIND)))]
    sentences = list(project.views.scan(layer, tagged, progress, "Reading the gold"))
    if len(sentences) < 2:
        raise WorkbenchError(
            f"The layer {quoted(layer.name)} has {counted(len(sentences), 'tagged sentence')}. "
            "Each is checked against the others, so tag a few more first."
        )
    classes, _ = word_classes(project, project.text.outline().ids, progress)
    settings = Settings(encoder=saved_settings(project, layer).encoder)
    inputs = input_sources(project, layer, settings).from_gold(sentences, progress)
    found = rank_suspects(layer.kind, sentences, progress, classes, inputs)
    dismissals = project.gold.dismissals(layer)
    return [suspect for suspect in found if not suspect.dismissed(dismissals)]


def suspect_data(project: Project, suspect: Dispute) -> dict[str, Any]:
    """On a span layer it names the first IOB2 tag that would change, from the outside in."""
    by_level = zip_longest(
        levels(suspect.gold), levels(suspect.proposed), fillvalue=(OUTSIDE,) * len(suspect.gold)
    )
    level, at, gold, suggested = next(
        (level, at, old, new)
        for level, tags in enumerate(by_level)
        for at, (old, new) in enumerate(zip(*tags, strict=True))
        if old not in (None, new)
    )
    return {
        "sentence": (project.text.outline().index(suspect.sentence_id) or 0) + 1,
        "token": suspect.start + at + 1,
        "gold": gold,
        "suggested": suggested,
        "score": round(suspect.score or 0.0, 4),
        **({"level": level + 1} if level else {}),
    }


def rank_suspects(
    kind: LayerKind,
    sentences: Sequence[Annotated],
    progress: Progress,
    classes: WordClasses | None,
    inputs: Inputs | None = None,
) -> list[Dispute]:
    """Needs at least two sentences, each with some gold."""
    from workbench.actions.review.suspect_levels import Checker, LevelChecker
    from workbench.actions.review.suspect_values import ValueChecker
    from workbench.tagging.training import train

    inputs = Inputs([sentence.tokens for sentence in sentences]) if inputs is None else inputs
    checking: Callable[..., Checker] = ValueChecker
    if kind.values_are_tags:
        used = set[str | None]().union(*(sentence.gold for sentence in sentences))
        checking = partial(_TagChecker, {name for tag in used if tag for name in kind.entries(tag)})
    if not kind.per_token and not all(is_flat(sentence.gold) for sentence in sentences):
        checking = partial(LevelChecker, checking)
    checker, folds = checking(kind, sentences, inputs, progress), min(FOLDS, len(sentences))
    found: list[Dispute] = []
    for fold in range(folds):
        progress.stage("Checking the gold", fold, folds)
        others = [n for n in range(len(sentences)) if n % folds != fold]
        gold, quiet = [sentences[n].gold for n in others], progress.silent()
        model = train(inputs.take(others), gold, kind, Settings(), quiet, classes=classes).model
        enough = _BATCH_CELLS // min(len(model.tags) + 1, _BATCH_CELLS // 200)
        own = range(fold, len(sentences), folds)
        for batch in by_tokens(own, lambda n: len(sentences[n].tokens), enough):
            found += checker.suspects(model, batch, progress)
    return sorted(found, key=lambda d: (-(d.score or 0), d.sentence_id, d.start))


class _TagChecker:
    """Holds gold tags as flat arrays, and checks some sentences at a time against a model."""

    def __init__(
        self,
        labels: Collection[str],
        kind: LayerKind,
        sentences: Sequence[Annotated],
        inputs: Inputs,
        progress: Progress,
    ) -> None:
        from scipy import sparse

        self._kind, self._sentences, self._inputs = kind, sentences, inputs
        self._offsets = np.cumsum([0, *(len(s.tokens) for s in sentences)])
        self.tags = sorted(kind.model_tags(labels))
        self._numbers: dict[str | None, int] = {tag: n for n, tag in enumerate(self.tags)}
        self._gold = np.array([self._numbers.get(tag, -1) for s in sentences for tag in s.gold])
        progress.check()
        types: dict[str, int] = {}
        numbers = [types.setdefault(token, len(types)) for s in sentences for token in s.tokens]
        forms: dict[str, int] = {}
        words = np.array([forms.setdefault(folded(t), len(forms) + 1) for t in types])[numbers]
        progress.check()
        before, after = np.roll(words, 1), np.roll(words, -1)
        before[self._offsets[:-1]] = after[self._offsets[1:] - 1] = 0
        pairs = np.unique(before * (len(forms) + 1) + words, return_inverse=True)[1]
        self._contexts = np.unique(pairs * (len(forms) + 1) + after, return_inverse=True)[1]
        known = self._gold >= 0
        self._occurrences = np.bincount(words[known], minlength=len(forms) + 1)[words].clip(min=1)
        cells = np.ones(known.sum()), (self._contexts[known], self._gold[known])
        self._votes = sparse.csr_array(cells, shape=(self._contexts.max() + 1, len(self.tags)))

    def suspects(self, model: Model, batch: Sequence[int], progress: Progress) -> Iterator[Dispute]:
        sentences = [self._sentences[n] for n in batch]
        places = np.concatenate([np.arange(self._offsets[n], self._offsets[n + 1]) for n in batch])
        gold, each = self._gold[places], np.arange(len(places))
        votes = self._votes[self._contexts[places]].toarray()
        votes[each, gold] -= gold >= 0  # its own
        marginals, path = self._predictions(model, batch, progress)
        twins = votes.sum(axis=1)
        pooled = (MODEL_VOTES * marginals + votes) / (MODEL_VOTES + twins[:, None])
        best = pooled.argmax(axis=1)
        if not self._kind.per_token:
            best = np.where(twins > 0, best, path)
        scores = suspicion(pooled[each, gold], pooled[each, best], self._occurrences[places])
        names, end = [self.tags[n] for n in best.tolist()], 0
        for sentence in sentences:
            start, end = end, end + len(sentence.tokens)
            proposed = self._kind.well_formed(names[start:end])
            for part in self._kind.differences(sentence.gold, proposed):
                changed = [start + i for i in part if sentence.gold[i] not in (None, proposed[i])]
                if (score := float(scores[changed].mean())) >= LEAST_SCORE:
                    at, cut = max(changed, key=scores.__getitem__), slice(part.start, part.stop)
                    reason = self._reason(marginals[at], votes[at], gold[at], best[at])
                    if len(part) > 1:
                        reason = f"At {quoted(sentence.tokens[at - start], 20)}: {reason}"
                    tags = sentence.gold[cut], proposed[cut]
                    yield Dispute(sentence.id, part.start, sentence.tokens, *tags, score, reason)

    def _predictions(
        self, model: Model, batch: Sequence[int], progress: Progress
    ) -> tuple[_Floats, Ids]:
        """[tokens, tags] marginals without each token's own gold, and the best path.

        On a token layer the neighbours' gold is used: every other token is hidden, and then the
        rest. On a span layer it would dictate the token's tag, so all of it is hidden.
        """
        sentences, inputs = [self._sentences[n] for n in batch], self._inputs.take(batch)
        columns = np.array([self._numbers[tag] for tag in model.tags])
        position = np.concatenate([np.arange(len(words)) for words in inputs.sentences])
        marginals = np.zeros((len(position), len(self.tags)))
        step = 2 if self._kind.per_token else 1
        for hidden in range(step):
            known = [
                [None if i % step == hidden else tag for i, tag in enumerate(sentence.gold)]
                for sentence in sentences
            ]
            decoded = model.decode(inputs, known, marginals=True, progress=progress)
            assert decoded.marginals is not None
            rows = np.flatnonzero(position % step == hidden)
            marginals[np.ix_(rows, columns)] = decoded.marginals[rows]
        return marginals, columns[decoded.best]

    def _reason(self, marginals: _Floats, votes: _Floats, gold: int, other: int) -> str:
        pair = self.tags[gold], self.tags[other]
        ours, theirs = self._kind.spoken(*pair), self._kind.spoken(*reversed(pair))
        reason = (
            f"A model that never saw this sentence gives {theirs} {marginals[other]:.1%} "
            f"and {ours} {marginals[gold]:.1%}."
        )
        if votes[other]:
            reason += (
                f" Elsewhere between the same words it is {theirs} {times(int(votes[other]))} "
                f"and {ours} {times(int(votes[gold]))}."
            )
        return reason
