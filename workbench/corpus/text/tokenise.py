"""Splitting raw text into sentences and tokens, keeping its spacing."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import regex

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.text_modes import TEXT_MODES as TEXT_MODES
from workbench.corpus.text.token_rules import TITLES, Extent, token_extents
from workbench.corpus.text.words import SplitBy
from workbench.corpus.wording import quoted

_BETWEEN_SPACES = regex.compile(r"[^ \t\r\n]+")
_CHARACTER = regex.compile(r"(?![\s\u200b\ufeff])\X")
_LINE_END = regex.compile(r"\r*\n|\r")
_STOP = regex.compile(r"[\p{Sentence_Terminal}…།\u037e]+")
_CLOSER = regex.compile(r"""[\p{Pe}\p{Pf}\p{Pi}"']+""")
_SMILEY = regex.compile(r"[:;=]-?[()DPp]+|\p{Extended_Pictographic}.*")
_LETTER = regex.compile(r"\p{L}")
_LONGEST_ABBREVIATION = 5
_CONSONANT = "[^aeiouyæøıаеиоуыэюяієαεηιουω]"
# One letter, a Roman numeral, no vowel ("tbsp"), or cut short after two consonants ("napr").
# In a script whose vowels aren't listed, every short word fits.
_SHORTENED = regex.compile(rf".|[ivx]+|{_CONSONANT}+|.?.?{_CONSONANT}{{2}}")
_OPENERS = frozenset(
    {"The", "A", "An", "I", "We", "You", "He", "She", "It", "They", "This", "That", "These"}
    | {"There", "But", "However", "If", "In", "When", "What", "Then", "Please", "My", "So"}
)
# A line at least this long may have been broken only because it reached the margin.
WRAPPED_LINE = 55


def split_text(text: str, mode: str = "prose") -> Iterable[Sentence]:
    """The sentences of `text`. Their tokens and spaces hold all of it but its leading spacing."""
    last, by = None, split_by(mode)
    for extents in sentence_extents(text, mode):
        _check_limits(text, extents)
        if last is not None:
            yield sentence_at(text, last, extents[0][0], by)
        last = extents
    if last is not None:
        yield sentence_at(text, last, len(text), by)


def split_by(mode: str) -> SplitBy:
    """What decides the tokens in this mode. Only `RULES` give way to a learned tokeniser."""
    return {"tokenised": SplitBy.FILE, "characters": SplitBy.CHARACTERS}.get(mode, SplitBy.RULES)


def _check_limits(text: str, extents: Sequence[Extent]) -> None:
    if len(extents) > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(
            f"The sentence that starts {quoted(text[extents[0][0] : extents[-1][1]])} has more "
            f"than {MAX_SENTENCE_TOKENS:,} tokens. Sentence breaks may be missing."
        )
    for first, last in extents:
        if last - first > MAX_TOKEN_CHARACTERS:
            raise WorkbenchError(
                f"The token {quoted(text[first:last])} has more than "
                f"{MAX_TOKEN_CHARACTERS:,} characters."
            )


def sentence_at(
    text: str, extents: Sequence[Extent], end: int, by: SplitBy = SplitBy.FILE
) -> Sentence:
    """The sentence with these tokens, whose closing spacing reaches to `end`."""
    gaps = pairwise([*extents, (end, end)])
    return Sentence(
        tuple(text[first:last] for first, last in extents),
        spaces=tuple(text[before[1] : after[0]] for before, after in gaps),
        split_by=by,
    )


def sentence_extents(text: str, mode: str = "prose", start: int = 0) -> Iterator[list[Extent]]:
    """For each sentence from `start` on, where its tokens lie.

    A sentence is handed over as soon as it is past the limit, for the caller to refuse.
    """
    if mode not in TEXT_MODES:
        raise WorkbenchError(f'There is no text mode "{mode}". Use {", ".join(TEXT_MODES)}.')
    if mode in ("prose", "lines"):
        extents = token_extents(text, start)
    else:
        pattern = _BETWEEN_SPACES if mode == "tokenised" else _CHARACTER
        extents = (match.span() for match in pattern.finditer(text, start))
    by_punctuation = mode in ("prose", "characters")
    sentence: list[Extent] = []
    stop = ""  # The token that may have ended the sentence. Only closing marks have followed it.
    for first, last in extents:
        token = text[first:last]
        if sentence:
            gap = text[sentence[-1][1] : first]
            closes = bool(stop) and _closes(stop, token, gap)
            if "\n" in gap or "\r" in gap:
                ends = mode != "prose" or _ends_at_line(text, sentence[-1], gap, stop, token)
            else:
                ends = bool(stop) and not closes and _ends_at_stop(stop, gap, token, len(sentence))
            if ends and stop == "." and mode == "prose":
                ends = not _is_abbreviation(text, sentence, gap, token)
            if ends:
                yield sentence
                sentence = []
            if ends or not closes:
                stop = ""
        sentence.append((first, last))
        if len(sentence) > MAX_SENTENCE_TOKENS:
            yield sentence
            sentence, stop = [], ""
        if by_punctuation and not token.isalnum() and _may_end(token):
            stop = token
    if sentence:
        yield sentence


def _may_end(token: str) -> bool:
    if token.endswith(".") and token[0].isalpha():
        return token not in TITLES and len(token) > 2
    return _STOP.fullmatch(token) is not None


def _closes(stop: str, token: str, gap: str) -> bool:
    """Whether a token that follows a stop still belongs to the sentence before it."""
    if _STOP.fullmatch(token) or _SMILEY.fullmatch(token):
        return True
    if gap:
        return token == "»" and (gap != " " or stop in "?!")
    return (stop.isascii() or token not in "“‘") and _CLOSER.fullmatch(token) is not None


def _ends_at_stop(stop: str, gap: str, following: str, length: int) -> bool:
    if following in (",", ";", ":", "，", "、", "»"):
        return False
    if stop[0].isalpha():
        return following in _OPENERS
    if not stop.isascii() and stop[0] != "…":
        return True
    if not gap:
        return length > 2 and (following.istitle() and len(following) > 1)
    if stop == ".":
        return length > 2 or not following[0].islower()
    return following[0].isupper() or (stop[-1] in "!?" and not following[0].islower())


def _is_abbreviation(text: str, sentence: Sequence[Extent], gap: str, following: str) -> bool:
    """Whether the sentence's last full stop only shortens a word, as in "3 kg. de harina".

    The word must look shortened or follow a number. A lower-case word must come next, in a
    sentence that shows that its writer uses capitals.
    """
    letter = following[0]
    # Georgian letters count as lower case, but no sentence starts with another form of them.
    if len(sentence) < 2 or letter.title() == letter or len(_LINE_END.findall(gap)) > 1:
        return False
    word = text[sentence[-2][0] : sentence[-1][0]]
    opening = _LETTER.search(text, sentence[0][0], sentence[-1][0])
    if not word.isalpha() or len(word) > _LONGEST_ABBREVIATION:
        return False
    plain = "".join(filter(str.isalpha, unicodedata.normalize("NFD", word.lower())))
    is_unit = len(sentence) > 2 and text[sentence[-3][1] - 1].isdigit()
    is_shortened = is_unit or _SHORTENED.fullmatch(plain) is not None
    return is_shortened and letter.islower() and opening is not None and opening[0].isupper()


def _ends_at_line(text: str, previous: Extent, gap: str, stop: str, following: str) -> bool:
    """Whether a line end in prose closes a sentence, or only wraps it."""
    if len(_LINE_END.findall(gap)) > 1 or following in ("-", "*", "•"):
        return True
    if stop:
        return not stop[0].isalpha() or not following[0].islower()
    token = text[previous[0] : previous[1]]
    if following[0].islower() or token in (",", ";", "，", "、") or token in TITLES:
        return False
    line = text[max(previous[1] - WRAPPED_LINE, 0) : previous[1]]
    return len(line) < WRAPPED_LINE or _LINE_END.search(line) is not None
