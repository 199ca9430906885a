"""How a file counts its offsets, and their conversion to characters.

Tools differ in what they count, where they start, and whether an end is inclusive. Each
convention is tried against the text: spans should match what they quote, and not cut words.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace

import regex

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.standoff.passages import CharSpan, Passage

AS_WRITTEN = "characters"

_ASTRAL = "[\U00010000-\U0010ffff]"
_LETTER = r"[[\p{L}\p{N}\p{M}]--[\p{Han}\p{Hiragana}\p{Katakana}\p{Line_Break=SA}]]"
_IN_WORD = regex.compile(rf"(?<={_LETTER})(?={_LETTER})", regex.V1)
"""Between two letters, in a script that has spaces between its words."""
_ENOUGH_SPANS = 200
_MISFIT, _CUT, _SPACE = 10, 4, 2  # What each fault of a span costs. Punctuation at its edge: 1.


@dataclass(frozen=True, slots=True)
class Convention:
    """A way to count offsets."""

    said: str
    uneven: str = ""
    """A pattern for what doesn't count as its length in characters."""
    start: int = 0
    end: int = 0
    """What to add to each."""


CONVENTIONS = {
    AS_WRITTEN: Convention("count characters"),
    "utf-16": Convention("count UTF-16 units, in which an emoji is two", _ASTRAL),
    "crlf-once": Convention("count a CRLF as one character", "\r\n"),
    "utf-16-crlf-once": Convention("count UTF-16 units, and a CRLF as one", f"\r\n|{_ASTRAL}"),
    "inclusive": Convention("have inclusive ends, one character short", end=1),
    "from-1": Convention("count from 1", start=-1, end=-1),
    "from-1-inclusive": Convention("count from 1, with inclusive ends", start=-1),
    "bytes": Convention("count the bytes of UTF-8", "[^\0-\x7f]"),
    "lf-twice": Convention("count each line end as two characters", "(?<!\r)\n"),
}


class OffsetMap:
    """Converts offsets of some convention into indexes of a text's characters."""

    def __init__(self, text: str, name: str, origin: int = 0) -> None:
        """`origin` is the offset of the first character."""
        self._convention = convention = CONVENTIONS[name]
        self._origin = origin
        self._offsets, self._shifts = [0], [0]
        for match in re.finditer(convention.uneven, text) if convention.uneven else ():
            counts = len(match[0].encode()) if name == "bytes" else 3 - len(match[0])
            self._shifts.append(self._shifts[-1] + len(match[0]) - counts)
            self._offsets.append(match.end() - self._shifts[-1])

    def index(self, offset: int) -> int:
        offset = max(offset - self._origin, 0) if offset >= 0 else offset
        return offset + self._shifts[max(bisect_right(self._offsets, offset) - 1, 0)]

    def mark(self, mark: CharSpan) -> CharSpan:
        start = self.index(mark.start + self._convention.start)
        end = self.index(mark.end + self._convention.end)
        return (
            mark if (start, end) == (mark.start, mark.end) else replace(mark, start=start, end=end)
        )


def utf16_length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "replace")) // 2


def _fits(mark: CharSpan, text: str) -> bool:
    if not 0 <= mark.start <= mark.end <= len(text):
        return False
    if mark.text is None or mark.text == (there := text[mark.start : mark.end]):
        return True
    return _letters(mark.text) == _letters(there)


def _letters(text: str) -> str:
    """Tools write a line break in a span as a space, or as a backslash and an n."""
    return unicodedata.normalize("NFC", "".join(text.replace("\\n", "").split()))


def _faults(mark: CharSpan, text: str) -> tuple[bool, int]:
    """Whether a span is plainly out of place, and the cost of all that is odd about it."""
    if not _fits(mark, text) or mark.start == mark.end:
        return True, _MISFIT
    # A span that matches its own quotation was meant so, even inside a word.
    cuts = 0 if mark.text else sum(bool(_IN_WORD.match(text, at)) for at in (mark.start, mark.end))
    edges = text[mark.start], text[mark.end - 1]
    odd = sum(_SPACE * edge.isspace() + (not edge.isalnum()) for edge in edges)
    return cuts > 0, cuts * _CUT + odd


@dataclass(slots=True)
class _Trial:
    """A convention against the offsets as written, on the spans that it would move."""

    spans: int = 0
    faulty_as_written: int = 0
    faulty: int = 0
    gain: int = 0
    quoted: bool = False

    def add(self, written: CharSpan, moved: CharSpan, text: str) -> None:
        (was_faulty, old_cost), (is_faulty, cost) = _faults(written, text), _faults(moved, text)
        self.spans += 1
        self.quoted |= bool(written.text)
        self.faulty_as_written += was_faulty
        self.faulty += is_faulty
        self.gain += old_cost - cost

    @property
    def mends(self) -> bool:
        """Whether many of the spans are out of place as written, and hardly any when moved."""
        return self.faulty * 4 < self.faulty_as_written and self.faulty_as_written * 3 > self.spans


def guess_offsets(passages: Iterable[Passage], file: InputFile) -> str:
    """The convention that fits, which is noted unless it is the plain one."""
    trials = {name: _Trial() for name in CONVENTIONS if name != AS_WRITTEN}
    with file.looking_ahead():
        for passage in passages:
            _try_on(passage, trials)
    every = trials["inclusive"]
    fitting = {
        name: trial.gain
        for name, trial in trials.items()
        # One span is too few to shift them all: it may mark a part of a word.
        if trial.gain > 0
        and (
            name == "utf-16"
            or (trial.mends and (CONVENTIONS[name].uneven or trial.spans > 1 or trial.quoted))
        )
    }
    if fitting:
        best = max(fitting, key=fitting.__getitem__)
        file.notes.add(f"The offsets {CONVENTIONS[best].said}, and were read so")
        if trials[best].faulty * 4 > trials[best].spans:
            file.notes.add("Many spans still cut words, so check them")
        return best
    for name, trial in trials.items():
        tied = name in ("utf-16", "crlf-once") and trial.spans and not trial.gain
        if tied or (trial.mends and trial.gain > 0):
            file.notes.add(
                f"It isn't clear whether the offsets {CONVENTIONS[name].said}. If spans are out "
                f"of place, choose the offsets {quoted(name)}"
            )
            return AS_WRITTEN
    if every.faulty_as_written * 2 > every.spans > 1:
        file.notes.add(
            "Most spans start or end inside a word, however their offsets are counted. Unless "
            "they mark parts of words, the text may have changed since it was annotated"
        )
    return AS_WRITTEN


def _try_on(passage: Passage, trials: dict[str, _Trial]) -> None:
    text = passage.text
    for name, trial in trials.items() if passage.marks else ():
        uneven = CONVENTIONS[name].uneven
        if trial.spans >= _ENOUGH_SPANS or (uneven and not re.search(uneven, text)):
            continue
        offsets = OffsetMap(text, name)
        for mark in passage.marks:
            if trial.spans < _ENOUGH_SPANS and (moved := offsets.mark(mark)) is not mark:
                trial.add(mark, moved, text)


def in_characters(passage: Passage, name: str, file: InputFile, bom: bool = False) -> Passage:
    """The passage with its spans checked. Those that quote their text may show another way."""
    text = passage.text
    if not passage.marks:
        return passage
    as_told = list(map(OffsetMap(text, name).mark, passage.marks))
    wrong = next((i for i, mark in enumerate(as_told) if not _fits(mark, text)), None)
    if wrong is None:
        return replace(passage, marks=as_told)
    if all(mark.text for mark in passage.marks):
        for other, origin in ((other, at) for other in CONVENTIONS for at in range(bom + 1)):
            marks = list(map(OffsetMap(text, other, origin).mark, passage.marks))
            if all(_fits(mark, text) for mark in marks):
                if other != AS_WRITTEN:
                    file.notes.add(f"Some offsets {CONVENTIONS[other].said}, and were read so")
                return replace(passage, marks=marks)
    given, mark = passage.marks[wrong], as_told[wrong]
    place = f"from {given.start} to {given.end}"
    if not 0 <= mark.start <= mark.end <= len(text):
        raise file.error(
            mark.line, f"a span within the text's {len(text):,} characters", f"one {place}"
        )
    remedy = "The text may have changed since it was annotated, so that the offsets don't fit."
    found = quoted(text[mark.start : mark.end])
    raise file.error(mark.line, f"{quoted(mark.text or '')} at the offsets {place}", found, remedy)
