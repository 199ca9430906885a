"""Finding a query in a block of sentences.

Each term gives ranges of tokens, as arrays of starts and ends. A hit is a range of its term
that the ranges of the terms before and after it adjoin.
"""

import unicodedata

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.folding import folded
from workbench.corpus.progress import Progress
from workbench.corpus.queries import Match, Query, QueryTerm, State
from workbench.corpus.records import DOUBTFUL_BELOW
from workbench.store.database import Ids, batches
from workbench.store.search import NO_SPAN, UNKNOWN, Mask, SentenceBlock, ShownTags, marked
from workbench.store.text import TOKEN_END, TOKEN_START
from workbench.tagging.features.patterns import compile_pattern, search_words

_BREAK = TOKEN_END + TOKEN_START
_ANY_CASE = "(?fi)"
_WORDS_KEPT = 100_000
_NOWHERE = -1
_SPACES = [code for code in range(0x3001) if chr(code).isspace()]


class Matcher:
    """Finds one query's hits, a block of sentences at a time."""

    def __init__(self, query: Query, progress: Progress) -> None:
        self._query = query
        self._progress = progress
        self._verdicts: dict[str, dict[str, bool]] = {}
        worded = [term for term in query.terms if term.has_word]
        patterns = [term.word for term in worded if term.match is Match.PATTERN]
        for pattern in patterns:
            compile_pattern(pattern)
        self.needs_exact = bool(patterns or (worded and query.match_case))
        literal = [term for term in worded if term.match is not Match.PATTERN]
        longest = [max(_pieces(term), key=len) for term in literal]
        self.holding = [folded(piece) for piece in longest]
        """A sentence with a hit has all of these in its folded text."""

    def hits(self, block: SentenceBlock) -> tuple[Ids, Ids]:
        """The starts and ends of the hits, in order."""
        starts, ends = self._ranges(self._query.hit, block)
        opens = np.zeros(block.size + 1, bool)
        opens[block.offsets] = True
        keep = np.ones(len(starts), bool)
        for terms, edge, side in ((self._query.before, starts, 1), (self._query.after, ends, 0)):
            for term in terms:
                ranges = self._ranges(term, block)
                far_edge = np.full(block.size + 1, _NOWHERE)
                far_edge[ranges[side]] = ranges[1 - side]
                keep &= ~opens[edge] & (far_edge[edge] != _NOWHERE)
                edge = far_edge[edge]
        return starts[keep], ends[keep]

    def _ranges(self, term: QueryTerm, block: SentenceBlock) -> tuple[Ids, Ids]:
        if term.has_word and term.match is not Match.PATTERN:
            starts, ends = self._phrases(term, block)
        else:
            starts = self._matching(term.word, block) if term.has_word else np.arange(block.size)
            ends = starts + 1
        if not term.reads_tags:
            return starts, ends
        shown = block.shown
        if shown is None:
            keep = np.full(len(starts), term.state is State.UNKNOWN and term.tag is None)
            return starts[keep], ends[keep]
        failures = np.concatenate([[0], np.cumsum(~_fitting(term, shown))])
        keep = failures[starts] == failures[ends]
        starts, ends = starts[keep], ends[keep]
        if term.tag is not None or term.in_span or not term.has_word:
            return whole_spans(shown, starts, ends)
        return starts, ends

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

    def _matching(self, typed: str, block: SentenceBlock) -> Ids:
        """The pattern is run once for each distinct word."""
        words = split_words(block.exact)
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
        return np.flatnonzero(np.fromiter(map(verdicts.__getitem__, words), bool, len(words)))


def split_words(text: str) -> list[str]:
    """The tokens of a block's folded or exact text."""
    return text[1:-1].split(_BREAK)


def whole_spans(shown: ShownTags, starts: Ids, ends: Ids) -> tuple[Ids, Ids]:
    """Ascending ranges widened to the spans that they touch, each once."""
    edges = np.flatnonzero(np.append(~shown.continues, True))
    starts, once = np.unique(edges[edges.searchsorted(starts, "right") - 1], return_index=True)
    return starts, edges[edges.searchsorted(ends[once])]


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
        # A token layer may have a tag of its own that is called O.
        numbers = [number for number, name in enumerate(shown.names) if name == term.tag]
        fits &= np.isin(shown.tags, numbers)
    if term.in_span:
        fits &= shown.tags > NO_SPAN
    return fits
