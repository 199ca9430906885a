"""Reading a table with one token a row: CoNLL, TSV, CSV or a workbook."""

import json
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, pairwise

from workbench.corpus.kinds import FEATURES, TEXT
from workbench.corpus.sentences import Document, Sentence, Source
from workbench.corpus.spans import outermost
from workbench.corpus.wording import counted, quoted
from workbench.formats.conllu.block import EMPTY_NODE, RANGE
from workbench.formats.conllu.reader import read_table
from workbench.formats.conllu.spreadsheet import holds_conllu, was_saved_as_table
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile, split_lines
from workbench.formats.nesting import by_level, nested
from workbench.formats.options import MAIN_LAYER, SEPARATOR_MARKS, ReadOptions
from workbench.formats.schemes import FileLayer, is_span_tag, layer_values, shows_scheme, tag_in
from workbench.formats.source_data import Multiword, SourceData
from workbench.formats.tables.column_contents import END_OF_SENTENCE, NO_SPACE, whole_number
from workbench.formats.tables.column_names import default_name
from workbench.formats.tables.layout import TableLayout, guess_layout, is_comment
from workbench.formats.tables.levels import level_name
from workbench.formats.tables.notations import fixed_columns, read_notation
from workbench.formats.tables.opening import SAMPLE_ROWS, RowSource, open_table
from workbench.formats.tables.rows import DOCUMENT_START, NEW_DOCUMENT, TableRow
from workbench.formats.tables.sentence_rows import (
    find_sentence_rows,
    read_sentence_rows,
    sentence_row_separator,
)
from workbench.formats.tables.span_rows import find_span_rows, read_span_rows
from workbench.formats.value_columns import FEATS

FORMAT = "columns"

_FULL_STOP = re.compile(r"[.!?…。！？؟।։]+")
_CLOSER = re.compile(r"[)\]”’»」』]|''")


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    if opened := read_notation(file, options):
        return opened
    separator = options.separator or sentence_row_separator(file, options)
    options, rows = open_table(file, replace(options, separator=separator))
    sample = list(islice(rows(True), SAMPLE_ROWS))
    if by_text := find_span_rows(file, options, sample):
        return read_span_rows(file, options, by_text, rows)
    if by_sentence := find_sentence_rows(file, options, sample):
        return read_sentence_rows(file, by_sentence, rows)
    if width := fixed_columns(sample):
        file.notes.add(
            f"The number of columns varies by sentence. Only the first {width} were read"
        )
        rows = partial(_cut, rows, width)
        sample = list(islice(rows(True), SAMPLE_ROWS))
    if options.token_column is None and holds_conllu(sample) and was_saved_as_table(file):
        return read_table(file, options, rows)
    layout = guess_layout(sample, options, file)
    if options.keep_source_tags:
        layout = replace(layout, tags=layout.tags[-1:], texts=layout.texts if layout.tags else {})
    table = _Table(file, layout, options, sample)
    layers = {} if options.untagged else _layers(table, rows, options.scheme)
    # Inner columns are kept as they are unless their outer one is read as spans.
    spans = [i for i in layout.tags if options.untagged or layers[i].scheme != "none"]
    table.layout = replace(layout, inner={i: layout.inner[i] for i in spans if layout.inner[i]})
    several_spans = sum(layer.scheme != "none" for layer in layers.values()) > 1
    options = replace(
        options,
        nested=bool(options.nested) if several_spans and not table.layout.inner else options.nested,
        header=layout.header is not None,
        split_sentences=bool(options.split_sentences),
        token_column=layout.token + 1,
        tag_column=layout.tags[-1] + 1 if layout.tags else None,
        sentence_column=0 if layout.sentence is None else layout.sentence + 1,
        scheme=next((layer.scheme for layer in layers.values()), options.scheme),
    )
    specs = tuple(layer.spec for layer in layers.values())
    return OpenedFile(options, specs, _items(table, rows(False), layers, options.keep_source_tags))


def _cut(rows: RowSource, width: int, peek: bool) -> Iterator[TableRow]:
    return ((line, cells[:width], text) for line, cells, text in rows(peek))


@dataclass(slots=True)
class _TableSentence:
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


class _Table:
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

    def groups(self, rows: Iterator[TableRow], peek: bool = False) -> Iterator[_TableSentence]:
        layout, file = self.layout, self.file
        width, ids, documents = layout.width, layout.sentence, layout.document
        # An index that never starts again only numbers the rows.
        index = layout.index if self._index_restarts and ids is None else None
        group, following, document, size = _TableSentence(), _TableSentence(), "", 0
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
                if not peek:
                    file.notes.on_line(line, "A row whose token is empty or a space was left out")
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
                group, following, ended, size = following, _TableSentence(), False, 0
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

    def _closes(self, word: str, group: _TableSentence) -> bool:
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


def _layers(table: _Table, rows: RowSource, scheme: str | None) -> dict[int, FileLayer]:
    """The main one first. The look goes on past the sample while a layer's kind is unclear."""
    layout = table.layout
    samples: dict[int, list[list[str | None]]] = {i: [] for i in layout.tags}
    unclear = set(samples)
    for group in table.groups(rows(True), peek=True) if samples else ():
        early = group.lines[0] <= SAMPLE_ROWS
        if not early and not unclear:
            break
        for column in list(samples if early else unclear):
            if (telling := shows_scheme(tags := group.tags(column))) or early:
                samples[column].append(tags)
            if telling:
                unclear.discard(column)
    layers: dict[int, FileLayer] = {}
    for column in (*layout.tags[-1:], *layout.tags[:-1]):
        name = (layout.header and layout.header[column]) or default_name(column)
        name = unused_name(name, [x.name for x in layers.values()]) if layers else MAIN_LAYER
        chosen = None if layers else scheme
        layer = FileLayer.guessed(name, samples[column], table.file, chosen)
        if column in layout.texts and layer.scheme == "none":
            layer = replace(layer, token_kind=TEXT)
        elif layer.token_kind is FEATURES and name == default_name(column):
            layer = replace(layer, name=unused_name(FEATS.name, [x.name for x in layers.values()]))
        layers[column] = layer
    for column, spec in layout.texts.items():
        name = unused_name(spec.name, [layer.name for layer in layers.values()])
        layers.setdefault(column, FileLayer(name, "none", TEXT))
    return layers


def _items(
    table: _Table, rows: Iterator[TableRow], layers: dict[int, FileLayer], to_give_back: bool
) -> Iterator[tuple[int, Item]]:
    """A document's source lists the columns as `[role, name]`, in the file's order."""
    file, layout = table.file, table.layout
    roles: dict[int | None, str]
    roles = {layout.index: "index", layout.document: "document", layout.sentence: "sentence"}
    roles.update(
        {i: "token" if i == layout.token else "tags" for i in (*layout.tags, layout.token)}
    )
    outer_of = {i: outer for outer, inner in layout.inner.items() for i in inner}
    roles.update(dict.fromkeys(outer_of, "inner"))
    names: list[str] = []
    for i in range(layout.width):
        names.append(unused_name((layout.header and layout.header[i]) or default_name(i), names))
    others = [i for i in range(layout.width) if i not in roles]
    others += [layout.index] if to_give_back and layout.index is not None else []
    columns = [[roles.get(i, "kept"), name] for i, name in enumerate(names)]
    about: dict[str, object] = {"columns": columns, "header": bool(layout.header)}
    if layout.main_stays and layout.tags[-1] != max(layout.tags):
        about["main"] = layout.tags[-1]
    if outer_of:
        about["outer"] = outer_of
    if to_give_back:
        about["gaps"] = table.has_gaps
        about["bom"] = file.is_archive or file.head.startswith(BOM_UTF8) or file.encoding != "utf-8"
    source = Source(FORMAT, json.dumps(about))
    yield 1, Document("", source)
    sentences = longest = 0
    for group in table.groups(rows):
        line = group.lines[0]
        if group.marker:
            marked = Source(FORMAT, json.dumps(about | {"marker": group.marker}))
            yield line, Document(group.document or "", marked)
        elif group.document is not None:
            yield line, Document(group.document, source)
        tokens = tuple([row[layout.token] for row in group.rows])
        file.check_tokens(group.lines, tokens)
        _check_cells(file, group, {layout.token, *layout.tags} & {layout.token, *layers})
        tags = layer_values(
            layers, {i: [row[i] for row in group.rows] for i in layers}, tokens, group.lines, file
        )
        for i in layout.blank:
            if any(group.tags(i)):
                remark = f"Column {i + 1} is mostly empty and wasn't read as tags, but has values"
                file.notes.add(remark, f"in the sentence on line {line}")
        cells = {names[i]: [row[i] for row in group.rows] for i in others}
        for outer, inner in layout.inner.items() if layers else ():
            layer = layers[outer]
            levels = [
                tags[layer.name],
                *(layer.read(group.tags(i), group.lines, file) for i in inner),
            ]
            tags[layer.name] = nested(levels, line, file)
            # A span may be said twice, or stand on another level than it would be written on.
            if outer == layout.tags[-1] and by_level(tags[layer.name], len(levels)) != levels:
                for level, found in enumerate(map(outermost, levels)):
                    cells[level_name(MAIN_LAYER, level)] = [tag or "_" for tag in found]
        kept = SourceData(
            before=group.comments,
            columns=cells,
            fields={"id": group.id} if group.id else {},
            multiwords=[
                Multiword(at, at + count, form)
                for at, count, form in group.ranges
                if 1 < count <= len(tokens) - at
            ],
        )
        yield line, Sentence(tokens, tags, _spaces(group, layout.flags), kept.source(FORMAT))
        sentences, longest = sentences + 1, max(longest, len(tokens))
    if sentences > 5 and longest == 1:
        file.notes.add("Every sentence has one token. There may be an empty row after each")
    elif sentences == 1 and longest > 200:
        file.notes.add(
            f"All {longest:,} tokens are one sentence. Sentence breaks may be missing: "
            "import it again with the option to split sentences"
        )


def _spaces(group: _TableSentence, flags: int | None) -> tuple[str, ...] | None:
    if flags is None:
        return None
    spaces = tuple([" " * NO_SPACE.isdisjoint(row[flags].split("|")) for row in group.rows])
    return spaces if "" in spaces else None


def _check_cells(file: InputFile, group: _TableSentence, columns: Iterable[int]) -> None:
    """Two stray quotation marks would otherwise swallow the rows between them."""
    for column in columns:
        text = "".join([row[column] for row in group.rows])
        if "\n" in text or "\r" in text:
            for line, row in zip(group.lines, group.rows, strict=True):
                if len(split_lines(row[column])) > 1:
                    remedy = 'If " is a token here, turn quoting off.'
                    raise file.error(line, "a token or tag on one line", "several lines", remedy)
