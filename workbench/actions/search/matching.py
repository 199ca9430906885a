"""Finding a query in a block of sentences.

Each term gives ranges of tokens, as arrays of starts and ends. A hit is a range of its term
that the ranges of the terms before and after it adjoin.
"""

import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.origins import Origin
from workbench.corpus.progress import Progress
from workbench.corpus.queries import LayerCondition, Match, Query, QueryTerm, State
from workbench.corpus.records import DOUBTFUL_BELOW, Layer
from workbench.corpus.text.folding import folded
from workbench.store.database import Ids, batches
from workbench.store.search import SentenceBlock, marked
from workbench.store.shown_values import NO_SPAN, UNKNOWN, Mask, ShownTags
from workbench.store.text import TOKEN_END, TOKEN_START
from workbench.tagging.features.patterns import compile_pattern, search_words

_BREAK = TOKEN_END + TOKEN_START
_ANY_CASE = "(?fi)"
_WORDS_KEPT = 100_000
_COMPARISONS: dict[Match, Callable[[str, str], bool]] = {
    Match.WHOLE: str.__eq__,
    Match.START: str.startswith,
    Match.END: str.endswith,
    Match.PART: str.__contains__,
}
_SPACES = [code for code in range(0x3001) if chr(code).isspace()]


class Ranges(NamedTuple):
    """Ranges of a block's tokens."""

    starts: Ids
    ends: Ids
    depths: Ids
    """For a nested span, how many spans it is inside. Otherwise 0."""


class Matcher:
    """Finds one query's hits, a block of sentences at a time."""

    def __init__(
        self, query: Query, layer: Layer | None, origins: Mapping[int, Origin], progress: Progress
    ) -> None:
        self._query = query
        self._layer_id = layer.id if layer else 0
        wanted = query.origin
        self._origin_ids = [id_ for id_, each in origins.items() if wanted and wanted.fits(each)]
        self._progress = progress
        self._verdicts: dict[str, dict[str, bool]] = {}
        worded = [term for term in query.terms if term.has_word]
        patterns = [term.word for term in worded if term.match is Match.PATTERN]
        conditions = [each for term in query.terms for each in term.conditions]
        for pattern in (*patterns, *(c.label for c in conditions if c.match is Match.PATTERN)):
            compile_pattern(pattern)
        self.needs_exact = bool(patterns or (worded and query.match_case))
        literal = [term for term in worded if term.match is not Match.PATTERN]
        longest = [max(_pieces(term), key=len) for term in literal]
        self.holding = [folded(piece) for piece in longest]
        """A sentence with a hit has all of these in its folded text."""

    def hits(self, block: SentenceBlock) -> Ranges:
        """In order, and of nested spans the outer one first."""
        query = self._query
        hits = self._ranges(query.hit, block, self._from_origin(block))
        inside = np.ones(block.size + 1, bool)
        inside[block.offsets] = False
        keep = np.ones(len(hits.starts), bool)
        for terms, edge, side in ((query.before, hits.starts, 1), (query.after, hits.ends, 0)):
            # From the farthest term inwards: the edges that a run of the terms adjoins.
            adjoined = np.ones(block.size + 1, bool)
            for term in reversed(terms):
                ranges = self._ranges(term, block)
                near = ranges[side][adjoined[ranges[1 - side]]]
                adjoined = inside & (np.bincount(near, minlength=block.size + 1) > 0)
            keep &= adjoined[edge]
        return Ranges(*(column[keep] for column in hits))

    def _from_origin(self, block: SentenceBlock) -> Mask | None:
        if self._query.origin is None:
            return None
        if (shown := block.shown.get(self._layer_id)) is None:
            return np.zeros(block.size, bool)
        return shown.gold & np.isin(block.origin_ids, self._origin_ids)

    def _ranges(self, term: QueryTerm, block: SentenceBlock, allowed: Mask | None = None) -> Ranges:
        if term.has_word and term.match is not Match.PATTERN:
            starts, ends = self._phrases(term, block)
        else:
            starts = np.arange(block.size)
            if term.has_word:
                starts = starts[self._matching(term.word, split_words(block.exact))]
            ends = starts + 1
        for condition in term.conditions:
            starts, ends = _within(self._meeting(condition, block), starts, ends)
        if allowed is not None:
            starts, ends = _within(allowed, starts, ends)
        if not term.reads_tags and allowed is None:
            return Ranges(starts, ends, np.zeros_like(starts))
        if (shown := block.shown.get(self._layer_id)) is None:
            keep = np.full(len(starts), term.state is State.UNKNOWN and term.tag is None)
            return Ranges(starts[keep], ends[keep], np.zeros_like(starts[keep]))
        if term.tag is None and not term.in_span and term.has_word:
            starts, ends = _within(_fitting(term, shown), starts, ends)
            return Ranges(starts, ends, np.zeros_like(starts))
        found = []
        for depth, level in enumerate(shown.levels):
            fits = _fitting(term, level) & ((level.tags > NO_SPAN) | (depth == 0))
            spans = whole_spans(level, *_within(fits, starts, ends))
            found.append(np.stack([*spans, np.full(len(spans[0]), depth)]))
        table = np.concatenate(found, axis=1)
        return Ranges(*table[:, np.argsort(table[0], kind="stable")])

    def _meeting(self, condition: LayerCondition, block: SentenceBlock) -> Mask:
        """The tokens that meet a condition. None do on a layer that is gone."""
        if (shown := block.shown.get(condition.layer_id)) is None:
            return np.zeros(block.size, bool)
        if shown.kind.has_tagset:
            fitting = _including(shown, condition.label)
        else:
            fitting = self._texts_fitting(condition, [name or "" for name in shown.names])
        fits = np.any([fitting[level.tags] for level in shown.levels], axis=0)
        meets: Mask = (shown.tags != UNKNOWN) & (fits != condition.negated)
        return meets

    def _texts_fitting(self, condition: LayerCondition, texts: list[str]) -> Mask:
        if condition.match is Match.PATTERN:
            return self._matching(condition.label, list(map(_nfc, texts)))
        plain = _nfc if self._query.match_case else folded
        wanted, test = plain(condition.label), _COMPARISONS[condition.match]
        return np.array([test(plain(text), wanted) for text in texts], bool)

    def _phrases(self, term: QueryTerm, block: SentenceBlock) -> tuple[Ids, Ids]:
        exact = self._query.match_case
        pieces = [_nfc(piece) if exact else folded(piece) for piece in _pieces(term)]
        text = (block.exact if exact else block.folded) + "\0\0"
        characters = np.frombuffer(text.encode("utf-32-le"), np.uint32)
        marks = np.flatnonzero(characters == ord(TOKEN_START))
        first, last = _occurrences(characters, " ".join(pieces))
        starts, once = np.unique(marks.searchsorted(first, "right") - 1, return_index=True)
        ends = marks.searchsorted(last[once])
        keep = block.offsets[block.offsets.searchsorted(starts, "right")] >= ends
        return starts[keep], ends[keep]

    def _matching(self, typed: str, words: list[str]) -> Mask:
        """The pattern is run once for each distinct word."""
        pattern = _nfc(typed) if self._query.match_case else _ANY_CASE + _nfc(typed)
        verdicts = self._verdicts.setdefault(pattern, {})
        if len(verdicts) > _WORDS_KEPT:
            verdicts.clear()
        for new in batches(sorted(set(words).difference(verdicts))):
            self._progress.check()
            try:
                verdicts.update(zip(new, search_words(pattern, new), strict=True))
            except WorkbenchError as error:
                raise WorkbenchError(str(error).replace(_ANY_CASE, "", 1)) from None
        return np.fromiter(map(verdicts.__getitem__, words), bool, len(words))


def split_words(text: str) -> list[str]:
    """The tokens of a block's folded or exact text."""
    return text[1:-1].split(_BREAK)


def whole_spans(shown: ShownTags, starts: Ids, ends: Ids) -> tuple[Ids, Ids]:
    """Ascending ranges widened to the spans that they touch, each once."""
    edges = np.flatnonzero(np.append(~shown.continues, True))
    starts, once = np.unique(edges[edges.searchsorted(starts, "right") - 1], return_index=True)
    return starts, edges[edges.searchsorted(ends[once])]


def _within(fits: Mask, starts: Ids, ends: Ids) -> tuple[Ids, Ids]:
    """The ranges whose tokens all fit."""
    failures = np.concatenate([[0], np.cumsum(~fits)])
    keep = failures[starts] == failures[ends]
    return starts[keep], ends[keep]


def _including(shown: ShownTags, label: str) -> Mask:
    """Which of `shown.names` a search for the label finds."""
    return np.array([name is not None and shown.kind.includes(name, label) for name in shown.names])


def _occurrences(characters: NDArray[np.uint32], phrase: str) -> tuple[Ids, Ids]:
    """Where a phrase starts and ends. All candidates are followed at once, letter by letter."""
    begins = characters == ord(phrase[0])
    if len(phrase) > 1 and phrase[1] != " ":  # the first may be the mark that every token has
        begins[:-1] &= characters[1:] == ord(phrase[1])
    first = np.flatnonzero(begins)
    last = first + 1
    for wanted in phrase[1:]:
        if not len(first):
            break
        found = characters[last]
        if wanted == " ":
            between = found == ord(TOKEN_END)
            keep, last = between | np.isin(found, _SPACES), last + between
        else:
            keep = found == ord(wanted)
        first, last = first[keep], last[keep] + 1
    return first, last


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _pieces(term: QueryTerm) -> list[str]:
    """The words of a term, with the marks that tie them to the edges of tokens."""
    typed = term.word.encode("utf-8", "replace").decode()  # half a surrogate pair can be pasted
    pieces = marked(typed).split()
    if term.match in (Match.WHOLE, Match.START):
        pieces[0] = TOKEN_START + pieces[0]
    if term.match in (Match.WHOLE, Match.END):
        pieces[-1] += TOKEN_END
    return pieces


def _fitting(term: QueryTerm, shown: ShownTags) -> Mask:
    """The tokens that have the term's tag and state."""
    fits: Mask
    match term.state:
        case State.GOLD:
            fits = shown.gold.copy()
        case State.SUGGESTED:
            fits = ~shown.gold & (shown.tags != UNKNOWN)
        case State.DOUBTFUL:
            fits = shown.confidence < DOUBTFUL_BELOW
        case State.UNKNOWN:
            fits = shown.tags == UNKNOWN
        case None:
            fits = np.ones(len(shown.tags), bool)
    if term.tag is not None:
        fits &= _including(shown, term.tag)[shown.tags]
    if term.in_span:
        fits &= shown.tags > NO_SPAN
    return fits
