"""Learning a tokeniser from sentences whose words are known."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple, TypeVar

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Tags
from workbench.corpus.text.token_rules import token_extents
from workbench.corpus.text.words import SplitText
from workbench.tagging.features.templates import FeatureSet, Template
from workbench.tagging.settings import Settings
from workbench.tagging.tokeniser.cohesion import Cohesion
from workbench.tagging.tokeniser.contractions import Contractions, is_contraction
from workbench.tagging.tokeniser.lexicon import KnownWords, spelling
from workbench.tagging.tokeniser.model import (
    BEGIN,
    CONTRACTION,
    END,
    MIDDLE,
    SHARES_TOKEN,
    SINGLE,
    LearnedTokeniser,
    in_parts,
    inputs_of,
)
from workbench.tagging.tokeniser.pieces import BREAK, INSIDE, Cutter, Piece, gap_type
from workbench.tagging.training import train

_T = TypeVar("_T")

_FEATURES = FeatureSet(
    "tokeniser",
    (
        Template("bias"),
        Template("lower", offsets=(-1, 0, 1)),
        Template("word_pair", offsets=(-1, 0)),
        Template("prefix", offsets=(0, 1), lengths=(1,)),  # the gaps on either side
        Template("shape", offsets=(-1, 0, 1)),
        Template("shape_pair", offsets=(-1, 0)),
        Template("lower_suffix", lengths=(1, 2, 3)),
    ),
)
_SETTINGS = Settings(features=_FEATURES, calibrate=False, all_tags_from=1)


class _Stretch(NamedTuple):
    """The text of a word or of a contraction, and what its last piece's tag ends in."""

    start: int
    end: int
    ending: str


def train_tokeniser(
    examples: Sequence[SplitText], progress: Progress, raw: Iterable[str] = ()
) -> LearnedTokeniser:
    """`raw` is other sentences, whose words aren't known. They show what often stands together."""

    def staged(items: Iterable[_T], title: str, total: int = len(examples)) -> Iterator[_T]:
        for done, item in enumerate(items):
            if done % 100 == 0:
                progress.stage(title, done if total else 0, total)
            yield item

    stretches = [list(_stretches(example)) for example in staged(examples, "Reading the words")]
    pairs = staged(zip(examples, stretches, strict=True), "Comparing them with the rules")
    cutter = Cutter.learn(chain.from_iterable(_cuts(e.text, own) for e, own in pairs))
    texts, known, own_words = [], [], []
    doubtful: set[str] = set()
    cut = staged(cutter.pieces(example.text for example in examples), "Cutting them into pieces")
    for pieces, own in zip(cut, stretches, strict=True):
        tags, words = _tags(pieces, own)
        doubtful.update(_wrong_by_rule(pieces, tags))
        remaining = iter(tags)
        for part in in_parts(pieces):
            texts.append(part)
            known.append(tuple(islice(remaining, len(part))))
            own_words.append(words)
    if not any(map(any, known)):
        raise WorkbenchError("There are no words to learn from.")
    lexicon = KnownWords(Counter(chain.from_iterable(own_words)))
    everything = staged(chain(texts, cutter.pieces(raw)), "Counting neighbours", 0)
    cohesion = Cohesion.learn(everything, doubtful)
    contractions = Contractions.learn(
        (example.text[token.start : token.end], token.words)
        for example in staged(examples, "Finding contractions")
        for token in example.tokens
    )
    inputs = inputs_of(texts, lexicon, cohesion, own_words)
    model = train(inputs, known, TAGS, _SETTINGS, progress.silent()).model
    return LearnedTokeniser(cutter, lexicon, cohesion, contractions, frozenset(doubtful), model)


def _stretches(example: SplitText) -> Iterator[_Stretch]:
    for start, end, words in example.tokens:
        if is_contraction(example.text[start:end], words):
            yield _Stretch(start, end, CONTRACTION)
            continue
        for word in words:
            yield _Stretch(start, start + len(word), SHARES_TOKEN * (start + len(word) < end))
            start += len(word)


def _cuts(text: str, stretches: list[_Stretch]) -> Iterator[tuple[str, list[int]]]:
    """Each of the rules' tokens, with the offsets inside it at which a word ends."""
    ends = [stretch.end for stretch in stretches]
    for start, end in token_extents(text):
        inside = ends[bisect_right(ends, start) : bisect_left(ends, end)]
        yield text[start:end], [at - start for at in inside]


def _tags(pieces: list[Piece], stretches: list[_Stretch]) -> tuple[Tags, list[str]]:
    """Each piece's tag, and the words of several pieces. Where no pieces fit a word, it is None."""
    firsts = {piece.start: at for at, piece in enumerate(pieces)}
    lasts = {piece.end: at for at, piece in enumerate(pieces)}
    tags: list[str | None] = [None] * len(pieces)
    spelt, words = spelling(pieces), []
    for start, end, ending in stretches:
        if start not in firsts or end not in lasts:
            continue
        first, last = firsts[start], lasts[end]
        if first == last:
            tags[first] = SINGLE + ending
        else:
            tags[first : last + 1] = [BEGIN, *[MIDDLE] * (last - first - 1), END + ending]
            words.append("".join(spelt[first : last + 1]).lstrip())
    return tuple(tags), words


def _wrong_by_rule(pieces: list[Piece], tags: Tags) -> Iterator[str]:
    for (before, piece), tag in zip(pairwise(pieces), tags[1:], strict=True):
        if tag and piece.gap != BREAK and (tag[0] in (BEGIN, SINGLE)) == (piece.gap == INSIDE):
            yield gap_type(before, piece)
