"""The public face of a trained model."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from numbers import Integral
from pathlib import Path
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.files import replacing
from workbench.corpus.limits import MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS
from workbench.corpus.wording import quoted
from workbench.tagging.hmm.from_tables import hmm_from_tables
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.model_file import load_model_file


class Tagger:
    """Tags sentences that are already split into tokens. Make one with `load` or `from_tables`.

    It never changes, so threads can share it, and it can be sent to worker processes. Bad input
    raises `WorkbenchError`.
    """

    def __init__(self, model: Model) -> None:
        if not isinstance(model, Model):
            raise WorkbenchError("Make a Tagger with Tagger.load(path) or Tagger.from_tables.")
        self._model = model

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Tagger":
        """Read an exported `.tagger` file. No code in the file is run."""
        return cls(load_model_file(Path(path)).last.model)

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
            stream.write(self._model.to_bytes())

    @property
    def tags(self) -> tuple[str, ...]:
        """Every tag that it can give. Spans are in IOB2."""
        return self._model.tags

    def tag(self, tokens: Sequence[str]) -> list[str]:
        """The most probable sequence of tags."""
        return self.tag_batch([tokens])[0]

    def tag_batch(self, sentences: Iterable[Sequence[str]]) -> list[list[str]]:
        """The same for many sentences, several times quicker than one by one."""
        if isinstance(sentences, str | bytes) or not isinstance(sentences, Iterable):
            raise WorkbenchError('Give a list of sentences, such as [["Dogs", "bark"]].')
        return list(map(list, self._model.tag(Inputs(_checked(sentences)))))

    def distributions(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        """For each token, each tag's probability given the whole sentence, most probable first."""
        marginals = self._model.decode(Inputs(_checked([tokens])), marginals=True).marginals
        rows = [] if marginals is None else marginals.tolist()
        return [dict(sorted(zip(self.tags, row, strict=True), key=lambda p: -p[1])) for row in rows]

    def explain(self, tokens: Sequence[str], index: int, against: str | None = None) -> Explanation:
        """Why the token at `index`, from 0, has its tag and not `against`, or not the runner-up."""
        if not isinstance(index, Integral) or not isinstance(against, str | None):
            raise WorkbenchError("Give the token's index as a whole number, and the tag as text.")
        return self._model.explain(Inputs([_checked([tokens])[0]]), int(index), against)

    def log_probability(self, tokens: Sequence[str], tags: Sequence[str] | None = None) -> float:
        """For an HMM, the natural log of P(tokens), or of P(tokens, tags). It is −inf for 0."""
        given = None if tags is None else _checked([tags])[0]
        return self._model.log_probability(Inputs([_checked([tokens])[0]]), given)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._model.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Tagger: {self._model.settings.describe()}, {len(self.tags)} tags>"


def _unpickled(data: bytes) -> Tagger:
    return Tagger(Model.from_bytes(data))


def _checked(sentences: Iterable[Sequence[str]]) -> list[Sequence[str]]:
    checked = [tokens if type(tokens) in (list, tuple) else _listed(tokens) for tokens in sentences]
    if (longest := max(map(len, checked), default=0)) > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(
            f"A sentence has {longest:,} tokens, and the limit is {MAX_SENTENCE_TOKENS:,}."
        )
    try:
        # Joining is the quickest way to learn that all are text, and that none can be too long.
        long = [tokens for tokens in checked if len("".join(tokens)) > MAX_TOKEN_CHARACTERS]
    except TypeError:
        wrong = next(t for t in chain.from_iterable(checked) if not isinstance(t, str))
        raise WorkbenchError(f"Tokens must be text, and {quoted(repr(wrong))} isn't.") from None
    for token in chain.from_iterable(long):
        if len(token) > MAX_TOKEN_CHARACTERS:
            raise WorkbenchError(
                f"The token {quoted(token)} is over {MAX_TOKEN_CHARACTERS:,} characters. Split it."
            )
    return checked


def _listed(tokens: object) -> list[str]:
    if isinstance(tokens, str | bytes | Mapping | set) or not isinstance(tokens, Iterable):
        raise WorkbenchError(
            f'A sentence is a list of tokens, such as ["Dogs", "bark"], and {quoted(str(tokens))} '
            "isn't one. Split it into tokens first."
        )
    return list(tokens)
