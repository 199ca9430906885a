"""Grouping a table's token rows into sentences and documents."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from workbench.corpus.wording import counted, quoted
from workbench.formats.conllu.block import EMPTY_NODE, RANGE
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile
from workbench.formats.options import SEPARATOR_MARKS, ReadOptions
from workbench.formats.schemes import is_span_tag, tag_in
from workbench.formats.tables.column_contents import END_OF_SENTENCE, whole_number
from workbench.formats.tables.layout import TableLayout, is_comment
from workbench.formats.tables.opening import SAMPLE_ROWS
from workbench.formats.tables.rows import DOCUMENT_START, NEW_DOCUMENT, TableRow

_FULL_STOP = re.compile(r"[.!?…。！？؟।։]+")
_CLOSER = re.compile(r"[)\]”’»」』]|''")


@dataclass(slots=True)
class TableSentence:
    """The rows of one sentence."""

    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    document: str | None = None
    """The name, perhaps empty, of the document that it opens."""
    marker: list[str] | None = None
    """The row with -DOCSTART- that stands before it."""
    id: str = ""
    ranges: list[tuple[int, int, str]] = field(default_factory=list)
    """Multiword tokens: the row of the first word, how many words, and how they are written."""

    def tags(self, column: int) -> list[str | None]:
        return [tag_in(row[column]) for row in self.rows]


class RowGrouper:
    """Sorts rows into sentences, and refuses those that don't fit the layout."""

    def __init__(
        self,
        file: InputFile,
        layout: TableLayout,
        options: ReadOptions,
        sample: Sequence[TableRow],
    ) -> None:
        self.file = file
        self.layout = layout
        self._separator = separator = options.separator
        self._split_at_stops = options.split_sentences
        self._header = list(layout.header or ())
        while self._header and not self._header[-1]:
            self._header.pop()
        last = layout.tags[-1] if layout.tags else layout.width - 1
        self._tags = {
            c[last]
            for at, c, _ in sample
            if len(c) > last and c[0][:1] != "#" and at >= layout.start
        }
        self._last = last
        numbered = layout.sentence is not None or layout.index is not None
        is_csv = separator not in ("tab", "space") or file.suffix == ".csv"
        whole_csv = is_csv and len(sample) < SAMPLE_ROWS
        self.has_gaps = not (numbered or whole_csv) or any(
            not cells for at, cells, _ in sample if at > layout.start
        )
        """Whether it should be given back with an empty row after each sentence."""
        at = layout.index
        numbers = [whole_number(c[at]) for _, c, _ in sample if at is not None and len(c) > at]
        self._index_restarts = any(b < a for a, b in pairwise(n for n in numbers if n is not None))
        words = ["".join(c[layout.token :][:1]) for at, c, _ in sample if at >= layout.start and c]
        after = [bool(_FULL_STOP.fullmatch(word)) for word, next_ in pairwise(words) if not next_]
        has_breaks = layout.sentence is not None or self._index_restarts
        has_breaks = has_breaks or not all(c for at, c, _ in sample[:-1] if at > layout.start)
        self._ends_at_no_token = not has_breaks and sum(after) * 2 > len(after) > 1
        """Whether the empty rows between sentences have got a number or a tag, as from pandas."""

    def groups(self, rows: Iterator[TableRow], peek: bool = False) -> Iterator[TableSentence]:
        layout, file = self.layout, self.file
        width, ids, documents = layout.width, layout.sentence, layout.document
        # An index that never starts again only numbers the rows.
        index = layout.index if self._index_restarts and ids is None else None
        group, following, document, size = TableSentence(), TableSentence(), "", 0
        ended, stopped, document_id = False, False, None
        multiword: tuple[int, str] | None = None
        for line, cells, text in rows:
            if not cells:
                ended = ended or ids is None
                continue
            first = cells[0]
            if first[:1] == "#" and self._is_comment(cells, text, ended or not group.rows):
                comment = first if len(cells) == 1 else text
                following.comments.append(comment)
                file.check_record(line, size := size + len(text))
                start = NEW_DOCUMENT.match(comment)
                # A document's id may be said again before each of its sentences.
                if start and (start[2] is None or start[2] != document_id):
                    following.document, ended = (start[1] or start[2] or "").strip(), True
                    document_id = start[2]
                continue
            if line < layout.start:
                continue
            if cells == self._header and width > 1:
                if not peek:
                    file.notes.on_line(line, "A repeated header was left out")
                ended = True
                continue
            word = cells[layout.token] if len(cells) > layout.token else first
            if len(word) >= len("DOCSTART") and DOCUMENT_START.fullmatch(word):
                following.document, ended = following.document or "", True
                following.marker = cells
                continue
            if layout.index == 0 and not first.isdigit() and self._is_no_word(line, first, peek):
                if ends := RANGE.fullmatch(first):
                    multiword = int(ends[2]) - int(ends[1]) + 1, word
                continue
            if len(cells) != width:
                if text == "EOS" and self._separator == "tab":  # As MeCab ends a sentence.
                    if not peek:
                        file.notes.add('"EOS" was read as the end of a sentence', f"on line {line}")
                    ended = True
                    continue
                cells = self._padded(line, cells, text, peek)
            if not (word := cells[layout.token]):
                ended = ended or self._ends_at_no_token
                done = "read as a sentence break" if self._ends_at_no_token else "left out"
                if not peek:
                    file.notes.on_line(line, f"A row whose token is empty or a space was {done}")
                continue
            if documents is not None and cells[documents] not in ("", document):
                following.document = document = cells[documents]
                ended = True
            if ids is not None and cells[ids] not in ("", group.id):
                number = whole_number(cells[ids])
                ended = ended or number is None or number != whole_number(group.id)
            elif index is not None and group.rows:
                number, before = whole_number(cells[index]), whole_number(group.rows[-1][index])
                if number is not None and before is not None and following.document is None:
                    # An empty row inside a sentence leaves the count going on.
                    ended = number <= min(before, 1) or (ended and number != before + 1)
            if self._split_at_stops:
                is_stop = bool(_FULL_STOP.fullmatch(word))
                closes = is_stop or self._closes(word, group)
                in_span = cells[self._last][:2] in ("I-", "E-", "L-")
                ended = ended or (stopped and not closes and not in_span)
                stopped = is_stop or (stopped and closes)
            if layout.flags is not None and group.rows:
                ended = ended or not END_OF_SENTENCE.isdisjoint(
                    group.rows[-1][layout.flags].split("|")
                )
            if ended or not group.rows:
                if group.rows:
                    yield group
                group, following, ended, size = following, TableSentence(), False, 0
                group.id = "" if ids is None else cells[ids]
            if multiword:
                group.ranges.append((len(group.rows), *multiword))
                multiword = None
            group.rows.append(cells)
            group.lines.append(line)
            if (size := size + len(text) + 1) > UNCHECKED_CHARACTERS:
                file.check_sentence(group.lines[0], len(group.rows))
                file.check_record(group.lines[0], size)
        if group.rows:
            yield group

    def _is_no_word(self, line: int, number: str, peek: bool) -> bool:
        """Whether a row's number is that of a multiword token or an empty node of CoNLL-U."""
        is_empty_node = whole_number(number) is None and bool(EMPTY_NODE.fullmatch(number))
        if is_empty_node and not peek:
            self.file.notes.on_line(line, "A row numbered as an empty node, like 5.1, was left out")
        return is_empty_node or bool(RANGE.fullmatch(number))

    def _closes(self, word: str, group: TableSentence) -> bool:
        """Whether the word closes a bracket or a quotation."""
        if word == '"':
            return sum(row[self.layout.token] == '"' for row in group.rows) % 2 == 1
        return _CLOSER.fullmatch(word) is not None

    def _is_comment(self, cells: list[str], text: str, between_sentences: bool) -> bool:
        if is_comment(cells, text):
            return True
        if self.layout.token > 0:
            return cells != self._header and self.layout.index == 0
        if self._separator != "space" or cells[0] != "#" or len(cells) == 1:
            return False
        if len(cells) != self.layout.width:
            return True
        # It fits, as the token # with its tags does, but a comment's words are in lower case.
        wordy = cells[self._last] not in self._tags and any(map(str.islower, cells[self._last]))
        return between_sentences and wordy and not any(map(str.islower, "".join(self._tags)))

    def _padded(self, line: int, cells: list[str], text: str, peek: bool) -> list[str]:
        layout, width = self.layout, self.layout.width
        missing = width - len(cells)
        if missing > 0 and self._separator == "tab":
            parts = text.split()
            if len(parts) == width and parts[self._last] in self._tags:
                if not peek:
                    self.file.notes.on_line(line, "Spaces were read as tabs")
                return parts
        spaced = self._separator == "space"
        if (
            spaced
            and missing < 0
            and cells[width - 1] != "O"
            and is_span_tag(cells[width - 1])
            and not is_span_tag(cells[-1])
        ):
            if not peek:
                self.file.notes.on_line(
                    line, "Words after a span tag were read as part of its type"
                )
            return [*cells[: width - 1], " ".join(cells[width - 1 :])]
        left_empty = self._separator is None or (
            not spaced and text.count(SEPARATOR_MARKS[self._separator]) >= width - 1
        )
        only_token = len(cells) == layout.token + 1 and (layout.ragged or " " not in cells[-1])
        has_tags = len(cells) > max((layout.token, *layout.tags))
        if missing > 0 and (
            left_empty or only_token or (not spaced and (has_tags or layout.ragged))
        ):
            if not (left_empty or has_tags or peek):
                self.file.notes.on_line(line, "A row has no tag, which was read as unknown")
            return cells + [""] * missing
        remedy = "A token that holds a space needs tabs between the columns." if spaced else ""
        found = f"{len(cells)} in {quoted(text.strip())}"
        raise self.file.error(line, counted(width, "column"), found, remedy if missing < 0 else "")
