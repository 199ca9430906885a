"""The entries in a list's file: one phrase a line, or a table of phrase and tag."""

import csv
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_LIST_ENTRIES, MAX_PHRASE_CHARACTERS
from workbench.corpus.progress import Progress
from workbench.corpus.wording import quoted

NumberedRow = tuple[int, Sequence[str]]

_SAMPLE_ROWS = 200
_TITLE_ROWS = 6  # A spreadsheet may have so many above its header.
_PHRASE_HEADING = re.compile(r"(?i)(phrase|word|term|name|text|token|form|pattern)s?|entr(y|ies)")
_TAG_HEADING = re.compile(r"(?i)(tag|label|(entity[ _]?)?type)s?|class|category|u?pos")
_CAPITALS = re.compile(r"[A-Z][A-Z_-]+")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?')


@dataclass(frozen=True, slots=True)
class ListEntries:
    """What a list's file holds."""

    phrases: list[str]
    """As they are written."""
    tags: list[str]
    """The tag beside each phrase, or "" if there is none."""
    first_untagged: int = 0
    """The line of the first phrase with no tag."""
    notes: list[str] = field(default_factory=list)


def rows_of(lines: Iterable[str], suffix: str) -> Iterator[NumberedRow]:
    """Tabs part cells. In a .csv file so do commas or semicolons, if most lines have one.

    In any other file they do so only if a tag follows them, as in `Varn,LOC`.
    """
    numbered = enumerate((line.rstrip("\r\n\x1a") for line in lines), 1)
    head = list(islice(numbered, _SAMPLE_ROWS))
    filled, mark = [line for _, line in head if line.strip()], "\t"
    if head and (declared := _DECLARED_SEPARATOR.fullmatch(head[0][1])):
        mark, head = declared[1], head[1:]
    elif suffix == ".csv":
        uses = {one: sum(len(_cells(line, one)) > 1 for line in filled) for one in "\t;,|"}
        commonest = max(uses, key=uses.__getitem__)
        mark = commonest if 2 * uses[commonest] > len(filled) else mark
    elif not any("\t" in line for line in filled):
        mark = next((one for one in ";,|" if _comes_before_tags(one, filled)), mark)
    return ((number, _cells(line, mark)) for number, line in chain(head, numbered))


def _comes_before_tags(mark: str, lines: Sequence[str]) -> bool:
    """With a space after it, as in `Portland, OR`, it is part of the phrase."""
    return _are_tags([line.partition(mark)[2].rpartition(mark)[2] for line in lines[1:]])


def _are_tags(cells: Sequence[str]) -> bool:
    return all(map(_CAPITALS.fullmatch, cells)) and len(set(cells)) < len(cells)


def _cells(line: str, mark: str) -> list[str]:
    if '"' in line:
        with suppress(csv.Error):  # Then the mark is part of the phrase.
            return next(csv.reader([line], delimiter=mark, skipinitialspace=True, strict=True))
    return line.split(mark)


def entries_of(name: str, rows: Iterable[NumberedRow], progress: Progress) -> ListEntries:
    """The phrase comes first and the tag second, unless a header names other columns."""
    filled = ((number, cells) for number, cells in rows if "".join(cells).strip())
    head, notes = list(islice(filled, _SAMPLE_ROWS)), []
    used = sorted({k for _, cells in head for k, cell in enumerate(cells) if cell.strip()})
    phrase_at, tag_at, *_ = *used, max(used, default=0) + 1, 0
    for place, (number, cells) in enumerate(head[:_TITLE_ROWS]):
        phrase, tag = _column(_PHRASE_HEADING, cells), _column(_TAG_HEADING, cells)
        if phrase is not None and tag is not None:
            phrase_at, tag_at, head = phrase, tag, head[place + 1 :]
            if place:
                notes.append(f"{name}: What stands above the header in line {number} was left out.")
            break
    else:
        pairs = [(c[phrase_at].strip(), c[tag_at].strip()) for _, c in head if len(c) > tag_at]
        firsts, seconds = ([pair[k] for pair in pairs] for k in (0, 1))
        if _are_tags(firsts) and len(set(firsts)) < len(set(seconds)):
            phrase_at, tag_at = tag_at, phrase_at
            notes.append(f"{name}: The first column was read as tags, and the second as phrases.")
    phrases, tags, first_untagged = [], [], 0
    for count, (number, cells) in enumerate(chain(head, filled)):
        if not count % 10_000:
            progress.check()
        text = cells[phrase_at].strip() if phrase_at < len(cells) else ""
        label = cells[tag_at].strip() if tag_at < len(cells) else ""
        if not text or len(text) > MAX_PHRASE_CHARACTERS or count == MAX_LIST_ENTRIES:
            raise WorkbenchError(f"{name}, line {number:,}: {_fault(text, cells, phrase_at)}")
        phrases.append(text)
        tags.append(sys.intern(label))
        first_untagged = first_untagged or (0 if label else number)
    if not phrases:
        raise WorkbenchError(f"The list {name} is empty. Give a word or a phrase a line.")
    if 0 < tags.count("") < len(tags) / 2:
        first = quoted(phrases[tags.index("")])
        notes.append(
            f"{name}, line {first_untagged:,}: {first} has no tag, unlike most lines, and was "
            "read as a phrase."
        )
    return ListEntries(phrases, tags, first_untagged, notes)


def _column(heading: re.Pattern[str], cells: Sequence[str]) -> int | None:
    return next((k for k, cell in enumerate(cells) if heading.fullmatch(cell.strip())), None)


def _fault(text: str, cells: Sequence[str], phrase_at: int) -> str:
    if not text:
        return f"{quoted(' '.join(cells).strip())} has no phrase in column {phrase_at + 1}."
    if len(text) > MAX_PHRASE_CHARACTERS:
        return (
            f"{quoted(text)} has more than {MAX_PHRASE_CHARACTERS:,} characters. "
            "Give one phrase a line."
        )
    return f"A list can have at most {MAX_LIST_ENTRIES:,} entries. Split it into several."
