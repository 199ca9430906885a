"""Running the lattice over many sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import NO_TAG
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.batch import runs
from workbench.tagging.hmm.tables import ImpossibleSentence
from workbench.tagging.inference.lattice import Lattice
from workbench.tagging.inference.paths import best_paths
from workbench.tagging.inputs import Inputs
from workbench.tagging.scorer import Scorer
from workbench.tagging.tagmap import Known, TagMap
from workbench.tagging.threads import cores, in_threads

LEAST_LEFT = 1e-12
"""When one probability is taken from another, less than this is only the error of rounding."""

_PIECE_TOKENS = 32_000
"""Features are found once for each word of a piece, so pieces are as large as cores allow."""


@dataclass(frozen=True, slots=True)
class Decoded:
    """The best tags of some sentences, as flat arrays over all their tokens."""

    offsets: Ints
    """Sentence i is tokens `offsets[i]` up to `offsets[i + 1]`."""
    best: Ints
    """Each token's tag on the best path, as a place in `names`. −1 is "nothing to offer"."""
    confidence: Floats
    """The marginal of that tag."""
    marginals: Floats | None
    """[tokens, tags], if they were asked for. Where spans nest, they are the outermost level's."""
    names: tuple[str, ...]
    """If any of `best` can be −1, the last of these is `NO_TAG`."""

    def possible(self, sentence: int) -> bool:
        return bool(self.best[self.offsets[sentence]] >= 0)

    def tags(self, sentence: int) -> tuple[str, ...]:
        numbers = self.best[self.offsets[sentence] : self.offsets[sentence + 1]]
        return tuple(map(self.names.__getitem__, numbers.tolist()))

    def all_tags(self) -> list[tuple[str, ...]]:
        flat = tuple(np.array(self.names, object)[self.best].tolist())
        return [flat[start:end] for start, end in pairwise(self.offsets.tolist())]


@dataclass(frozen=True, slots=True)
class Decoder:
    """A model's scorer with its lattice: all that tagging needs."""

    scorer: Scorer
    tags: TagMap
    lattice: Lattice

    def masks(self, offsets: Ints, known: Sequence[Known] | None, closed: bool) -> Ints:
        if known is None:
            return np.full(offsets[-1], self.tags.free, np.int32)
        if list(map(len, known)) != np.diff(offsets).tolist():
            raise WorkbenchError("The known tags don't match the tokens. Give one for each token.")
        return self.tags.encode(known, closed)

    def scores(self, inputs: Inputs) -> Floats:
        scores = self.lattice.token_array(sum(map(len, inputs.sentences)))
        self.scorer.scoring(inputs)(0, len(inputs), scores)
        return scores

    def repeats(self, inputs: Inputs, masks: Ints) -> Ints:
        """[k, n] The paths that are ruled out since they would repeat a span: see `same_ends`.

        Each row has at most one for each sentence, as places in the tags' names, and −1 elsewhere.
        """
        paths = np.full((max(map(len, inputs.same_ends), default=0), len(masks)), -1, np.int32)
        if len(paths):
            offsets, numbers = inputs.offsets(), self.tags.numbers
            # A known tag rules such a path out already, since known spans are complete.
            for s in np.flatnonzero(np.maximum.reduceat(masks, offsets[:-1]) < 0).tolist():
                for path, label in zip(paths, dict.fromkeys(inputs.same_ends[s]), strict=False):
                    first, rest = (numbers.get(tag, -1) for tag in self.tags.kind.values_of(label))
                    path[offsets[s] : offsets[s + 1]], path[offsets[s]] = rest, first
        return paths

    def viterbi(
        self,
        scores: Floats,
        masks: Ints,
        offsets: Ints,
        repeats: Ints,
        progress: Progress | None = None,
    ) -> tuple[Ints, Floats]:
        """Each sentence's best path that isn't among `repeats`, and its log score."""
        lattice, group = self.lattice, self.tags.group
        paths, totals = lattice.viterbi(scores, masks, offsets, progress=progress)
        if not len(repeats):
            return paths, totals
        repeating = np.logical_and.reduceat(repeats == group[paths], offsets[:-1], axis=1)
        for s in np.flatnonzero(repeating.any(axis=0)).tolist():
            part, length = slice(*offsets[s : s + 2]), int(offsets[s + 1] - offsets[s])
            trellis, totals[s] = lattice.trellis(length, progress), -np.inf
            lattice.viterbi(scores[part], masks[part], np.array([0, length]), trellis)
            for path, total in best_paths(lattice, scores[part], trellis, lattice.tags):
                if not (repeats[:, part] == group[path]).all(axis=1).any():
                    paths[part], totals[s] = path, total
                    break
        return paths, totals

    def marginals(
        self,
        scores: Floats,
        masks: Ints,
        offsets: Ints,
        repeats: Ints,
        progress: Progress | None = None,
    ) -> Floats:
        """[n, tags] by the tags' current names, over the paths that aren't among `repeats`."""
        found, totals = self.lattice.forward_backward(scores, masks, offsets, progress=progress)
        counts = found.tokens
        own = (counts[:, 0] if counts.shape[1] == 1 else counts.sum(axis=1))[:, : self.lattice.tags]
        if len(self.tags.names) < self.lattice.tags:
            merged = np.zeros((len(self.tags.names) + 1, len(own)))
            np.add.at(merged, self.tags.group, own.T)
            own = merged[:-1].T
        for path in repeats:
            held, tokens = np.where(path < 0, masks, path), np.flatnonzero(path >= 0)
            logs = self.lattice.forward_backward(scores, held, offsets, progress=progress)[1]
            shares = np.repeat(np.exp(logs - totals), np.diff(offsets))
            left = own[tokens, path[tokens]] - shares[tokens]
            own[tokens, path[tokens]] = np.where(left < LEAST_LEFT, 0, left)
        if len(repeats):
            own /= own.sum(axis=1, keepdims=True).clip(min=np.finfo(float).tiny)
        return np.minimum(own, 1)

    def decode(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None,
        *,
        closed: bool,
        confidence: bool = True,
        marginals: bool = False,
        progress: Progress | None,
        lenient: bool,
    ) -> Decoded:
        offsets = inputs.offsets()
        masks, tokens = self.masks(offsets, known, closed), int(offsets[-1])
        repeats, best = self.repeats(inputs, masks), np.empty(tokens, np.int32)
        sure = np.empty(tokens if confidence else 0, np.float32)
        table = np.empty((tokens, len(self.tags.names))) if marginals else None
        at_once = self.lattice.tokens_at_once()

        def decode_piece(piece: tuple[int, int]) -> None:
            some = inputs.take(range(*piece))
            fill = self.scorer.scoring(some)
            starts = offsets[piece[0] : piece[1] + 1] - offsets[piece[0]]
            for first, last in runs(starts, at_once):
                if progress is not None:
                    progress.check()
                local = starts[first : last + 1] - starts[first]
                part = slice(offsets[piece[0] + first], offsets[piece[0] + last])
                scores = self.lattice.token_array(int(local[-1]))
                fill(first, last, scores)
                paths, totals = self.viterbi(scores, masks[part], local, repeats[:, part], progress)
                best[part] = self.tags.group[paths]
                if totals.min() == -np.inf:
                    if not lenient:
                        raise self.impossible(some.sentences[first + int(totals.argmin())])
                    best[part][np.repeat(totals == -np.inf, np.diff(local))] = -1
                if confidence:
                    found = self.marginals(scores, masks[part], local, repeats[:, part], progress)
                    sure[part] = found[np.arange(len(found)), best[part]]
                    if table is not None:
                        table[part] = found

        if tokens:
            pieces = -(-tokens // min(_PIECE_TOKENS, 32 * at_once))
            if tokens > 2 * at_once:
                pieces += -pieces % cores()
            in_threads(decode_piece, list(runs(offsets, -(-tokens // pieces))))
        names = (*self.tags.names, NO_TAG) if lenient else self.tags.names
        return Decoded(offsets, best, sure, table, names)

    def impossible(self, tokens: Sequence[str]) -> ImpossibleSentence:
        words = set(self.scorer.words)
        new = [quoted(token) for token in dict.fromkeys(tokens) if token not in words]
        cause = "allow no sequence of tags that fits these words and any gold tags"
        if new:
            cause = f"don't have {', '.join(new[:3])}{' and more' if new[3:] else ''}"
        return ImpossibleSentence(
            f"The model gives every tagging of {quoted(' '.join(tokens))} probability 0, because "
            f"its tables {cause}."
        )
