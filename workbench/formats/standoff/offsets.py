"""What a file's offsets count, and their conversion to characters."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import OFFSETS
from workbench.formats.standoff.passages import CharSpan, Passage

_ASTRAL = re.compile("[\U00010000-\U0010ffff]")
_ENOUGH_VOTES = 20


class OffsetMap:
    """Converts offsets that count in some unit into indexes of a text's characters."""

    def __init__(self, text: str, unit: str, crlf: int = 2, origin: int = 0) -> None:
        """`crlf` is what a CRLF counts for, and `origin` the offset of the first character."""
        marks = [_ASTRAL.pattern] * (unit == "utf-16") + ["\r\n"] * (crlf == 1)
        self._origin = origin
        self._offsets, self._shifts = [0], [0]
        for match in re.finditer("|".join(marks), text) if marks else ():
            self._shifts.append(self._shifts[-1] + (1 if match[0] == "\r\n" else -1))
            self._offsets.append(match.end() - self._shifts[-1])

    def index(self, offset: int) -> int:
        offset = max(offset - self._origin, 0) if offset >= 0 else offset
        return offset + self._shifts[max(bisect_right(self._offsets, offset) - 1, 0)]

    def marks(self, marks: Iterable[CharSpan]) -> list[CharSpan]:
        return [replace(m, start=self.index(m.start), end=self.index(m.end)) for m in marks]


def _fits(mark: CharSpan, text: str) -> bool:
    if not 0 <= mark.start <= mark.end <= len(text):
        return False
    if mark.text is None or mark.text == (there := text[mark.start : mark.end]):
        return True
    return _letters(mark.text) == _letters(there)


def _letters(text: str) -> str:
    """Tools write a line break in a span as a space, or as a backslash and an n."""
    return unicodedata.normalize("NFC", "".join(text.replace("\\n", "").split()))


def _boundary_score(marks: Sequence[CharSpan], text: str) -> int:
    """Higher if the spans lie in the text, match it, and start and end where words do."""
    score = 0
    for mark in marks:
        if not _fits(mark, text) or mark.start == mark.end:
            score -= 10
            continue
        for inner, outer in ((mark.start, mark.start - 1), (mark.end - 1, mark.end)):
            in_word = 0 <= outer < len(text) and (text[inner] + text[outer]).isalnum()
            score -= (in_word or text[inner].isspace()) * 2 + (not text[inner].isalnum())
    return score


def guess_offsets(passages: Iterable[Passage], file: InputFile) -> str:
    """Only spans after an emoji or another character beyond U+FFFF can tell."""
    votes: Counter[str] = Counter()
    unclear = None
    for passage in passages:
        if passage.text.isascii() or not _ASTRAL.search(passage.text):
            continue
        readings = {unit: OffsetMap(passage.text, unit).marks(passage.marks) for unit in OFFSETS}
        if readings["characters"] == readings["utf-16"]:
            continue
        scores = {unit: _boundary_score(marks, passage.text) for unit, marks in readings.items()}
        if len(set(scores.values())) == 1:
            unclear = unclear or passage
        else:
            votes[max(scores, key=scores.__getitem__)] += 1
        if votes.total() >= _ENOUGH_VOTES:
            break
    unit = max(OFFSETS, key=votes.__getitem__)
    if unit == "utf-16":
        file.notes.add("The offsets count UTF-16 units, in which an emoji is two, and were read so")
    if len(votes) > 1 or (unclear and not votes):
        file.notes.add(
            f"It isn't clear whether offsets count characters or UTF-16 units. They were read as "
            f"{OFFSETS[unit].replace('Char', 'char')}: check the spans that follow an emoji"
        )
    return unit


def in_characters(passage: Passage, unit: str, file: InputFile, bom: bool = False) -> Passage:
    """The passage with its spans checked. Those that quote their text may show another unit."""
    text = passage.text
    as_told = OffsetMap(text, unit).marks(passage.marks)
    wrong = next((i for i, mark in enumerate(as_told) if not _fits(mark, text)), None)
    if wrong is None:
        return replace(passage, marks=as_told)
    if all(mark.text for mark in passage.marks):
        ways = [(u, crlf, at) for u in OFFSETS for crlf in (2, 1) for at in range(bom + 1)]
        for other, crlf, origin in ways:
            marks = OffsetMap(text, other, crlf, origin).marks(passage.marks)
            if all(_fits(mark, text) for mark in marks):
                if crlf == 1:
                    file.notes.add("The offsets count a CRLF as one character, and were read so")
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
