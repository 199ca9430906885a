"""The learned tokeniser, and its file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from workbench.corpus.kinds import TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.text.words import SplitText, WrittenToken
from workbench.tagging.container import Container
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.model import Model
from workbench.tagging.tokeniser.cohesion import GRADES, Cohesion
from workbench.tagging.tokeniser.contractions import Contractions, Words
from workbench.tagging.tokeniser.lexicon import KnownWords
from workbench.tagging.tokeniser.pieces import (
    BETWEEN_SYLLABLES,
    BREAK,
    INSIDE,
    Cutter,
    Piece,
    gap_type,
)

BEGIN, MIDDLE, END, SINGLE = "BMES"
"""A piece's tag is its place in its word. That of a word's last piece may go on with one of:"""
CONTRACTION, SHARES_TOKEN = "+", "&"
"""The word stands for others, as `del` does; the next shares its written token, as `n't` does."""

# The CRF reads these as it would read earlier layers.
_LEXICON, _COHESION = LayerSpec("lexicon", TAGS), LayerSpec("cohesion", TAGS)
_MOST_PIECES = 5_000


def inputs_of(
    texts: Sequence[Sequence[Piece]],
    lexicon: KnownWords,
    cohesion: Cohesion,
    own_words: Sequence[Iterable[str]] | None = None,
) -> Inputs:
    """What the CRF reads. A piece's "word" is its gap and then its text."""
    matches = list(map(lexicon.matches, texts, own_words or [()] * len(texts)))
    return Inputs(
        [[piece.gap + piece.text for piece in pieces] for pieces in texts],
        {_LEXICON: matches, _COHESION: list(map(cohesion.of, texts))},
    )


def in_parts(pieces: list[Piece]) -> list[list[Piece]]:
    """A text may have more pieces than a sentence may have tokens."""
    return [pieces[start : start + _MOST_PIECES] for start in range(0, len(pieces), _MOST_PIECES)]


@dataclass(frozen=True, slots=True, eq=False)
class LearnedTokeniser:
    """Finds the words of sentences. It never changes, and threads may share it."""

    cutter: Cutter
    lexicon: KnownWords
    cohesion: Cohesion
    contractions: Contractions
    doubtful_gaps: frozenset[str]
    """The types of gap at which the rules were ever wrong in training. At others they decide, so
    that five sentences of Chinese don't change how English is split."""
    model: Model

    @property
    def joins_across_spaces(self) -> bool:
        return BETWEEN_SYLLABLES in self.doubtful_gaps

    def split(self, texts: Sequence[str]) -> list[SplitText]:
        pieces = list(self.cutter.pieces(texts))
        parts = [part for each in pieces for part in in_parts(each)]
        inputs = inputs_of(parts, self.lexicon, self.cohesion)
        tags = chain.from_iterable(self.model.tag(inputs) if parts else ())
        return [
            SplitText(text, self._tokens(text, own, list(islice(tags, len(own)))))
            for text, own in zip(texts, pieces, strict=True)
        ]

    def _tokens(self, text: str, pieces: list[Piece], tags: list[str]) -> list[WrittenToken]:
        tokens: list[WrittenToken] = []
        start, shares = None, False
        for at, (piece, tag) in enumerate(zip(pieces, tags, strict=True), 1):
            start = piece.start if start is None else start
            if at < len(pieces) and not self._ends_word(piece, pieces[at], tags[at]):
                continue
            words = self.contractions.words_of(text[start : piece.end], CONTRACTION in tag)
            token = WrittenToken(start, piece.end, words)
            if shares and tokens[-1].end == start and " " not in text[tokens[-1].start : piece.end]:
                tokens[-1] = WrittenToken(tokens[-1].start, piece.end, tokens[-1].words + words)
            else:
                tokens.append(token)
            start, shares = None, SHARES_TOKEN in tag
        return tokens

    def _ends_word(self, piece: Piece, following: Piece, its_tag: str) -> bool:
        starts = its_tag[0] in (BEGIN, SINGLE)
        by_rule = following.gap != INSIDE
        if starts == by_rule or gap_type(piece, following) in self.doubtful_gaps:
            return starts
        return by_rule

    def to_bytes(self) -> bytes:
        container = Container({"tokeniser": 1})
        cutter, contractions = self.cutter, self.contractions
        sets = {
            "prefixes": cutter.prefixes,
            "suffixes": cutter.suffixes,
            "whole": cutter.whole,
            "lexicon": self.lexicon.counts,
            "forms": _packed(contractions.forms.items()),
            "ambiguous": contractions.ambiguous,
            "endings": _packed(contractions.endings.items()),
            "marks": contractions.marks,
            "doubtful_gaps": self.doubtful_gaps,
        }
        for name, words in sets.items():
            container.put_words(name, sorted(words))
        container.put_words("pairs", list(self.cohesion.grades))
        container.arrays["grades"] = np.array(list(self.cohesion.grades.values()), np.uint8)
        container.arrays["model"] = np.frombuffer(self.model.to_bytes(), np.uint8)
        return container.to_bytes()

    @classmethod
    def from_bytes(cls, data: bytes) -> "LearnedTokeniser":
        container = Container.from_bytes(data)
        container.require(container.value("tokeniser", int) == 1)

        def listed(name: str) -> frozenset[str]:
            return frozenset(container.words(name))

        def table(name: str, may_be_empty: int) -> dict[str, Words]:
            rows = [line.split("\t") for line in container.words(name)]
            container.require(all(len(row) > 1 and all(row[1 + may_be_empty :]) for row in rows))
            return {key: tuple(words) for key, *words in rows}

        pairs = container.words("pairs")
        grades = container.integers("grades", np.uint8, (len(pairs),), 0, GRADES)
        model = Model.from_bytes(container.integers("model", np.uint8, (None,), 0, 256).tobytes())
        container.require(model.needs == Needs(None, (_LEXICON, _COHESION)) and all(model.tags))
        gaps = listed("doubtful_gaps")
        container.require(model.kind is TAGS and not any(gap.startswith(BREAK) for gap in gaps))
        return cls(
            Cutter(listed("prefixes"), listed("suffixes"), listed("whole")),
            KnownWords(Counter(container.words("lexicon"))),
            Cohesion(dict(zip(pairs, grades.tolist(), strict=True))),
            Contractions(
                table("forms", 0), listed("ambiguous"), table("endings", 1), listed("marks")
            ),
            gaps,
            model,
        )


def _packed(table: Iterable[tuple[str, Words]]) -> list[str]:
    return ["\t".join([key, *words]) for key, words in table]
