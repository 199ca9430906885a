"""The public face of a trained model."""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.files import replacing
from workbench.corpus.progress import Progress
from workbench.corpus.spans import to_spans
from workbench.tagging.arguments import checked_sentences, checked_settings, checked_tags
from workbench.tagging.arrays import Floats
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.hmm.from_tables import hmm_from_tables
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.model_file import load_model_file
from workbench.tagging.pipeline import Pipeline, PipelineStage

# Vectors take far more memory than text, so only so many tokens' are held at a time.
_ENCODED_AT_ONCE = 20_000


class Tagger:
    """Tags sentences that are split into tokens. Make one with `load`, `train` or `from_tables`.

    It never changes, so threads can share it, and it can be sent to worker processes. If it has an
    encoder, each process loads that once, when it first tags. Bad input raises `WorkbenchError`.
    """

    def __init__(self, model: Model | Pipeline) -> None:
        if not isinstance(model, Model | Pipeline):
            raise WorkbenchError(
                "Make a Tagger with Tagger.load(path), Tagger.train or Tagger.from_tables."
            )
        self._pipeline = Pipeline([PipelineStage("", model)]) if isinstance(model, Model) else model
        self._model = self._pipeline.last.model

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Tagger":
        """Read an exported `.tagger` file. No code in the file is run."""
        return cls(load_model_file(Path(path)))

    @classmethod
    def train(
        cls,
        sentences: Iterable[Sequence[str]],
        tags: Iterable[Sequence[str | None]],
        **settings: Any,
    ) -> "Tagger":
        """Learn from sentences and their tags, of which `None` is unknown.

        Tags that are all `O`, `B-…` or `I-…` are spans. Settings are those of `workbench train`,
        such as `model="memm"` or `l2=0.5`. Naming an `encoder` consents to its download.
        """
        from workbench.tagging.encoder.download import fetch
        from workbench.tagging.features.clustering import learn_classes
        from workbench.tagging.training import needs_classes, train

        chosen, progress = checked_settings(settings), Progress()
        if chosen.tables:
            return cls(hmm_from_tables(chosen.tables))
        inputs = Inputs(checked_sentences(sentences))
        kind, known = checked_tags(tags, inputs.sentences)
        # Word classes also learn from sentences that have no tags.
        classes = learn_classes(inputs.sentences, progress) if needs_classes(chosen) else None
        if chosen.encoder is not None:
            encoder = fetch(chosen.encoder, progress)
            tagged = inputs.take(k for k, row in enumerate(known) if any(row)).sentences
            known = list(filter(any, known))
            inputs = Inputs(tagged, vectors=_vectors(encoder, tagged), encoder=encoder)
        return cls(train(inputs, known, kind, chosen, progress, classes=classes).model)

    @classmethod
    def from_tables(
        cls,
        transitions: Mapping[Any, Mapping[str, float]],
        emissions: Mapping[str, Mapping[str, float]],
    ) -> "Tagger":
        """An HMM with the given probabilities. What isn't given is 0; nothing is normalised.

        `transitions[previous][tag]` is q(tag | previous), where `previous` is a tag, or a pair of
        tags for a trigram model. `"*"` is the start of a sentence and `"STOP"` its end. If STOP is
        never given, a sentence may end anywhere. `emissions[tag][word]` is e(word | tag).
        """
        return cls(hmm_from_tables(Tables(transitions, emissions)))

    def save(self, path: str | os.PathLike[str]) -> None:
        with replacing(Path(path)) as stream:
            stream.write(self._pipeline.to_bytes())

    @property
    def tags(self) -> tuple[str, ...]:
        """Every tag that it can give. Spans are in IOB2."""
        return self._model.tags

    def tokenise(self, text: str) -> list[list[str]]:
        """The words of each sentence of prose, by the model's own tokeniser or else by rule."""
        from workbench.corpus.text.tokenise import split_text

        if not isinstance(text, str):
            raise WorkbenchError("Give the text as one string.")
        sentences, learned = list(split_text(text)), self._pipeline.tokeniser
        if learned is None:
            return [list(sentence.tokens) for sentence in sentences]
        return [split.words for split in learned.split([sentence.text for sentence in sentences])]

    def tag(self, tokens: Sequence[str]) -> list[str]:
        """The most probable sequence of tags."""
        return self.tag_batch([tokens])[0]

    def tag_batch(self, sentences: Iterable[Sequence[str]]) -> list[list[str]]:
        """The same for many sentences, several times quicker than one by one."""
        return list(map(list, self._tag(self._model.outermost, sentences)))

    def spans(self, tokens: Sequence[str]) -> list[tuple[int, int, str]]:
        """The spans of every level, each before those inside it: (start, end, type).

        A span is `tokens[start:end]`. Where spans nest, the other methods give only the outermost.
        """
        if self._model.kind.per_token:
            raise WorkbenchError(f"This model finds {self._model.kind.holds}, not spans. Use tag.")
        (values,) = self._tag(self._model, [tokens])
        return [(span.start, span.end, span.tag) for span in to_spans(values)]

    def _tag(self, model: Model, sentences: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
        checked = checked_sentences(sentences)
        encodes = any(stage.model.needs.encoder for stage in self._pipeline.stages)
        batches = by_tokens(checked, len, _ENCODED_AT_ONCE) if encodes else [checked]
        return [tags for batch in batches for tags in model.tag(self._inputs(batch))]

    def distributions(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        """For each token, each tag's probability given the whole sentence, most probable first."""
        inputs = self._inputs(checked_sentences([tokens]))
        decoded = self._model.outermost.decode(inputs, marginals=True)
        rows = [] if decoded.marginals is None else decoded.marginals.tolist()
        pairs = (zip(decoded.names, row, strict=True) for row in rows)
        return [dict(sorted(row, key=lambda pair: -pair[1])) for row in pairs]

    def explain(self, tokens: Sequence[str], index: int, against: str | None = None) -> Explanation:
        """Why the token at `index`, from 0, has its tag and not `against`, or not the runner-up."""
        if not isinstance(index, Integral) or not isinstance(against, str | None):
            raise WorkbenchError("Give the token's index as a whole number, and the tag as text.")
        return self._model.explain(self._inputs(checked_sentences([tokens])), int(index), against)

    def log_probability(self, tokens: Sequence[str], tags: Sequence[str] | None = None) -> float:
        """For an HMM, the natural log of P(tokens), or of P(tokens, tags). It is −inf for 0."""
        given = None if tags is None else checked_sentences([tags])[0]
        return self._model.log_probability(Inputs(checked_sentences([tokens])), given)

    def _inputs(self, sentences: Sequence[Sequence[str]]) -> Inputs:
        return self._pipeline.last_inputs(sentences, lambda encoder: _vectors(encoder, sentences))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._pipeline.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Tagger: {self._model.title}, {len(self.tags)} tags>"


def _unpickled(data: bytes) -> Tagger:
    return Tagger(Pipeline.from_bytes(data))


def _vectors(encoder: EncoderId, sentences: Sequence[Sequence[str]]) -> Sequence[Floats]:
    from workbench.tagging.encoder.runtime import load_encoder

    return load_encoder(encoder).encode(sentences)
