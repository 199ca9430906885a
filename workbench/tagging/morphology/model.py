"""A trained model of a features layer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import FEATURES, LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.wording import counted, quoted
from workbench.tagging.batch import runs
from workbench.tagging.container import Container, damaged
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inputs import ENCODER_KEY, Inputs, Needs
from workbench.tagging.kernels.analyses import Given
from workbench.tagging.model import Decoded, Model
from workbench.tagging.morphology.analyses import Analyses, part_of, parts_of_speech, pos_layer
from workbench.tagging.morphology.lattice import CandidateLattice, choose
from workbench.tagging.morphology.scorer import BundleScorer
from workbench.tagging.morphology.sentence import ScoredSentence
from workbench.tagging.morphology.settings import check_settings
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import Known
from workbench.tagging.threads import in_threads

_PIECE_TOKENS = 2_000
"""What a thread takes at a time. Features are found once for each word of a piece."""
_RUN_TOKENS = 250
"""So few that their lattice stays in the processor's cache, and Cancel is prompt."""


@dataclass(frozen=True, eq=False, repr=False)
class FeaturesModel(Model):
    """Its tags are the bundles that it was trained on. `morphology.scorer` says how they score."""

    settings: Settings
    analyses: Analyses
    scorer: BundleScorer
    reads: Needs

    @property
    def kind(self) -> LayerKind:
        return FEATURES

    @property
    def tags(self) -> tuple[str, ...]:
        return self.analyses.names

    @property
    def needs(self) -> Needs:
        return self.reads

    @property
    def classes(self) -> WordClasses | None:
        return self.scorer.shared.classes

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(self.scorer.shared.words)

    def knows(self, word: str) -> bool:
        return word in self._words

    def _given(self, inputs: Inputs, known: Sequence[Known] | None) -> Given:
        if known is not None and list(map(len, known)) != list(map(len, inputs.sentences)):
            raise WorkbenchError("The known tags don't match the tokens. Give one for each token.")
        bundles = None if known is None else FEATURES.well_formed(list(chain.from_iterable(known)))
        return self.analyses.given(*parts_of_speech(inputs, pos_layer(self.needs.layers)), bundles)

    def decode(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None = None,
        *,
        closed: bool = False,
        marginals: bool = False,
        progress: Progress | None = None,
        lenient: bool = False,
    ) -> Decoded:
        return self._decode(inputs, known, progress, with_confidence=True, marginals=marginals)

    def tag(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None = None,
        *,
        closed: bool = False,
        progress: Progress | None = None,
        lenient: bool = False,
    ) -> list[tuple[str, ...]]:
        decoded = self._decode(inputs, known, progress, with_confidence=False, marginals=False)
        return decoded.all_tags()

    def _decode(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None,
        progress: Progress | None,
        *,
        with_confidence: bool,
        marginals: bool,
    ) -> Decoded:
        offsets, given = inputs.offsets(), self._given(inputs, known)
        table, weights, tokens = self.analyses.table, self.scorer.weights, int(offsets[-1])
        best, sure = np.empty(tokens, np.int32), np.zeros(tokens, np.float32)
        by_bundle = np.zeros((tokens, len(self.tags))) if marginals else None

        def decode_piece(piece: tuple[int, int]) -> None:
            observe = self.scorer.observing(inputs.take(range(*piece)))
            starts = offsets[piece[0] : piece[1] + 1]
            for first, last in runs(starts - starts[0], _RUN_TOKENS):
                if progress is not None:
                    progress.check()
                run = slice(starts[first], starts[last])
                chosen = choose(table, weights, observe(first, last), part_of(given, run))
                local = starts[first : last + 1] - starts[first]
                lattice = CandidateLattice.of(chosen, local, table.parts, weights.links)
                path = lattice.best(progress)[0]
                best[run] = table.bundle[path]
                if not with_confidence:
                    continue
                found = lattice.marginals(progress)
                sure[run] = lattice.share(found, table.bundle, path)
                if by_bundle is not None:
                    rows = np.arange(run.start, run.stop)[:, None]
                    np.add.at(by_bundle, (rows, table.bundle[lattice.analyses]), found)
                    np.minimum(by_bundle[run], 1, out=by_bundle[run])

        if tokens:
            in_threads(decode_piece, list(runs(offsets, _PIECE_TOKENS)))
        return Decoded(offsets, best, sure, by_bundle, self.tags)

    def _sentence(self, inputs: Inputs, known: Known | None) -> ScoredSentence:
        layer = pos_layer(self.needs.layers)
        given = self._given(inputs, None if known is None else [known])
        return ScoredSentence(
            self.analyses, self.scorer, inputs, given, layer.name if layer else ""
        )

    def _around(self, inputs: Inputs, index: int, known: Known | None) -> ScoredSentence:
        """The sentence, with the token's own gold left aside."""
        length = len(inputs.sentences[0])
        if not 0 <= index < length:
            raise WorkbenchError(
                f"There is no token at index {index} in a sentence of {counted(length, 'token')}."
            )
        return self._sentence(inputs, known and FEATURES.known_around(tuple(known), index))

    def explain(
        self,
        inputs: Inputs,
        index: int,
        against: str | None = None,
        known: Known | None = None,
        *,
        closed: bool = False,
    ) -> Explanation:
        """The distribution has only the token's candidates. `against` may be any bundle."""
        (against,) = FEATURES.well_formed([against])
        if against is not None and against not in self.analyses.numbers:
            raise WorkbenchError(
                f"The model never saw the bundle {quoted(against, 200)}, so it can't suggest it."
            )
        sentence, groups = self._around(inputs, index, known), self.analyses.table.bundle
        distribution = sentence.distribution(index, self.tags, groups)
        return sentence.explain(index, against, self.tags, groups, distribution)

    def explain_attribute(
        self,
        inputs: Inputs,
        index: int,
        attribute: str,
        against: str | None = None,
        known: Known | None = None,
    ) -> Explanation:
        """Why a token has one value of an attribute and not another, such as Plur and not Sing.

        The tag, `against` and the distribution are values, with `_` for none. The two sequences
        are of whole bundles: the best, and the best that has the other value here.
        """
        names, groups = self.analyses.values(attribute)
        if len(names) == 1:
            some = ", ".join(self.analyses.attributes) or "none"
            raise WorkbenchError(f"The model has no attribute {quoted(attribute)}. It has {some}.")
        if against is not None and against not in names:
            some = ", ".join(names[:60]) + (", …" if names[60:] else "")
            raise WorkbenchError(
                f"The model has no value {quoted(against)} of {attribute}. Choose one of {some}."
            )
        sentence = self._around(inputs, index, known)
        return sentence.explain(index, against, names, groups, sentence.values(index, attribute))

    def attributes(
        self, inputs: Inputs, index: int, known: Known | None = None
    ) -> dict[str, dict[str, float]]:
        """The distribution of each attribute that the token may have, leaving aside its own gold.

        Attributes are in alphabetical order, and values from the most probable, with `_` for none.
        """
        return self._around(inputs, index, known).attributes(index)

    def best_sequences(
        self, inputs: Inputs, n: int, known: Known | None = None, *, closed: bool = False
    ) -> list[tuple[tuple[str, ...], float]]:
        if not inputs.sentences[0] or n < 1:
            return []
        return self._sentence(inputs, known).best_sequences(n)

    def renamed(self, changes: Mapping[str, str | None]) -> "FeaturesModel":
        """The labels are pairs, such as `Number=Plur`. Bundles that become alike are merged."""
        return replace(self, analyses=self.analyses.renamed(changes))

    def matches(self, key: str, inputs: Inputs) -> list[tuple[int, int]]:
        if key == ENCODER_KEY:
            return []
        return inputs.places(self.scorer.shared.tokens_with(key, inputs))

    def strongest(self, tag: str, n: int) -> list[tuple[str, float, str]]:
        """For a pair, or for a whole bundle."""
        names, first = self.analyses.part_names, self.analyses.pos_parts
        pairs = FEATURES.entries(tag) or (tag,)
        parts = np.array([k >= first and name in pairs for k, name in enumerate(names)])
        whole = self.analyses.table.bundle == self.analyses.numbers.get(tag, -1)
        if not (whole.any() or (len(pairs) == 1 and parts.any())):
            raise WorkbenchError(f"The model has no feature or bundle {quoted(tag, 200)}.")
        return self.scorer.strongest(parts, whole, n)

    def save(self, container: Container) -> None:
        self.analyses.save(container)
        self.scorer.save(container)

    @classmethod
    def load(
        cls, container: Container, settings: Settings, kind: LayerKind, needs: Needs
    ) -> "FeaturesModel":
        try:
            check_settings(settings)
        except WorkbenchError:
            raise damaged() from None
        analyses, pos = Analyses.load(container), pos_layer(needs.layers)
        others = replace(needs, layers=tuple(layer for layer in needs.layers if layer != pos))
        scorer = BundleScorer.load(container, settings, analyses, others)
        return cls(settings, analyses, scorer, needs)
