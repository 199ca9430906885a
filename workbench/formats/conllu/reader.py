"""Reading CoNLL-U and CoNLL-U Plus."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from urllib.parse import unquote

from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Source, Tags
from workbench.corpus.wording import counted, quoted
from workbench.formats.conllu.block import (
    COLUMNS,
    CONLLU,
    EMPTY_NODE,
    GLOBAL_COLUMNS,
    LAYER_ITEM,
    NEWDOC,
    RANGE,
    ConlluBlock,
    is_blank,
    is_comment,
    is_word_id,
    item_layer,
    misc_items,
    space_after,
)
from workbench.formats.conllu.spreadsheet import conllu_lines, was_saved_as_table
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile
from workbench.formats.notes import Notes
from workbench.formats.options import ReadOptions
from workbench.formats.schemes import FileLayer, guess_scheme, tag_in
from workbench.formats.tables.opening import SAMPLE_ROWS, RowSource, open_table

_SAMPLE_SENTENCES = 200
_MOST_ITEM_LAYERS = 100

_LineSource = Callable[[bool], Iterator[tuple[int, str]]]
"""Goes through the numbered lines from the start: as a peek, or to read them."""


@dataclass(slots=True)
class _SentenceLines:
    """One sentence as it is collected."""

    raw: list[str] = field(default_factory=list)
    words: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    ranges: list[list[str]] = field(default_factory=list)
    document: str | None = None

    def column(self, index: int) -> list[str | None]:
        return [tag_in(word[index].strip(" ")) for word in self.words]


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    if was_saved_as_table(file):
        return read_table(file, *open_table(file, options))
    return _read(file, options, lambda peek: enumerate(file.lines(peek), 1), file.pieces(peek=True))


def read_table(file: InputFile, options: ReadOptions, rows: RowSource) -> OpenedFile:
    def lines(peek: bool) -> Iterator[tuple[int, str]]:
        return conllu_lines(rows(peek), options.separator, Notes() if peek else file.notes)

    texts = (line for _, line in lines(True) if "Tag:" in line or "Span:" in line)
    return _read(file, replace(options, format=CONLLU), lines, texts)


def _read(
    file: InputFile, options: ReadOptions, text: _LineSource, pieces: Iterable[str]
) -> OpenedFile:
    """`pieces` are searched for layers in MISC."""
    columns = _declared_columns(file, text(True))
    sample = list(islice(_sentences(file, text(True), columns), _SAMPLE_SENTENCES))
    in_columns: dict[int, FileLayer] = {}
    chosen = (options.tag_column or 0) - 1
    if chosen < 0 and (wanted := (options.layer or "").upper()) in set(columns) - {"ID", "FORM"}:
        chosen = columns.index(wanted)
    if chosen >= 0 and columns[chosen : chosen + 1] in (("ID",), ("FORM",), ("MISC",)):
        raise file.error(0, f"tags in column {chosen + 1}", columns[chosen], "Choose another.")
    if chosen >= len(columns):
        raise file.error(0, f"tags in column {chosen + 1}", counted(len(columns), "column"))
    for index in sorted(range(len(columns)), key=lambda index: index != chosen):
        name, tags = columns[index], [lines.column(index) for lines in sample]
        scheme = guess_scheme(tags)
        # Other schemes would be rewritten as IOB2, and the file wouldn't come back as it was.
        spans = scheme == "iob2" and name not in COLUMNS[:3] + COLUMNS[5:]
        if spans or index == chosen or name in ("UPOS", "XPOS"):
            in_columns[index] = FileLayer(name.lower(), scheme if spans else "none")
    in_items: dict[LayerSpec, FileLayer] = {}
    for spec in _item_layers(pieces) if "MISC" in columns else ():
        name = unused_name(spec.name, [x.name for x in (*in_columns.values(), *in_items.values())])
        in_items[spec] = FileLayer(name, "none" if spec.kind.per_token else "iob2")
    layers = [layer.spec for layer in (*in_columns.values(), *in_items.values())]
    if in_items and chosen < 0 and not any(any(s.column(i)) for s in sample for i in in_columns):
        layers = layers[len(in_columns) :] + layers[: len(in_columns)]
    reader = _ConlluReader(file, columns, in_columns, in_items, options)
    main = options.layer if options.layer in [x.name for x in in_items.values()] else None
    main = main or next((layer.name for layer in layers), None)
    column = next((i for i, x in in_columns.items() if i == chosen or x.name == main), -1) + 1
    form = columns.index("FORM") + 1
    if options.token_column not in (None, form):
        file.notes.add(f"The tokens were read from FORM, not from column {options.token_column}")
    options = replace(options, token_column=form, tag_column=column or None)
    return OpenedFile(options, tuple(layers), reader.items(text(False)))


def _declared_columns(file: InputFile, lines: Iterable[tuple[int, str]]) -> tuple[str, ...]:
    for number, line in islice(lines, SAMPLE_ROWS):
        if named := GLOBAL_COLUMNS.match(line):
            columns = tuple(named[1].upper().split())
            if "FORM" not in columns or len(set(columns)) < len(columns):
                expected = "different names of columns, among them FORM"
                raise file.error(number, expected, quoted(named[1].strip()))
            return columns
        if line[0] != "#" and not is_blank(line):
            break
    return COLUMNS


def _item_layers(pieces: Iterable[str]) -> list[LayerSpec]:
    found: dict[LayerSpec, None] = {}
    rest = ""
    for piece in pieces:
        text, rest = rest + piece, piece[-1000:]
        if "Tag:" in text or "Span:" in text:
            for item in LAYER_ITEM.finditer(text):
                if text[item.start() - 1] in "\t|" and len(found) < _MOST_ITEM_LAYERS:
                    found[item_layer(item)] = None
    return list(found)


def _sentences(
    file: InputFile, lines: Iterable[tuple[int, str]], columns: Sequence[str]
) -> Iterator[_SentenceLines]:
    """Each is handed on once the next has begun, so that the last takes what ends the file."""
    width = len(columns)
    ids = columns.index("ID") if "ID" in columns else None
    finished: _SentenceLines | None = None
    current, size = _SentenceLines(), 0
    for number, line in lines:
        size += len(line)
        if size > UNCHECKED_CHARACTERS:
            file.check_record(number, size)
            file.check_sentence(current.numbers[0] if current.words else 0, len(current.words))
        if line[0] <= " " and is_blank(line):
            if current.words:
                finished, current, size = current, _SentenceLines(), 0
            (finished if finished and not current.raw else current).raw.append(line)
            continue
        if line[0] == "#" and is_comment(line, columns):
            if "newdoc" in line and not current.words and (start := NEWDOC.match(line)):
                current.document = (start[1] or "").strip()
            elif (named := GLOBAL_COLUMNS.match(line)) and named[1].upper().split() != [*columns]:
                remedy = "Import the parts of this file one by one."
                raise file.error(number, "the same columns throughout", "others", remedy)
            current.raw.append(line)
            continue
        cells = line.rstrip("\r\n").split("\t")
        if len(cells) < width or (len(cells) > width and not is_blank("".join(cells[width:]))):
            found = f"{len(cells)} in {quoted(line.strip())}"
            raise file.error(number, f"{width} columns with tabs between them", found)
        current.raw.append(line)
        if ids is not None and cells[ids] != str(len(current.words) + 1):
            if RANGE.fullmatch(cells[ids]):
                current.ranges.append(cells)
                continue
            if EMPTY_NODE.fullmatch(cells[ids]):
                continue
            expected = f"the word number {len(current.words) + 1}"
            if not is_word_id(cells[ids]):
                dated = any(map(str.isdigit, cells[ids]))
                remedy = "A spreadsheet may have made a date of a range such as 3-4." * dated
                raise file.error(number, expected, quoted(cells[ids]), remedy)
            if cells[ids] == "1":
                raise file.error(number, expected, "1", "A blank line may be missing before it.")
            if finished and not current.words and int(cells[ids]) == len(finished.words) + 1:
                remedy = "A blank line may stand inside a sentence."
                raise file.error(number, expected, cells[ids], remedy)
            file.notes.on_line(number, "A word's number is out of order")
        if finished:
            yield finished
            finished = None
        current.words.append(cells)
        current.numbers.append(number)
    if finished:
        finished.raw += current.raw
        yield finished
    elif current.words:
        yield current


@dataclass(frozen=True, slots=True)
class _ConlluReader:
    file: InputFile
    columns: tuple[str, ...]
    in_columns: dict[int, FileLayer]
    in_items: dict[LayerSpec, FileLayer]
    options: ReadOptions

    def items(self, text: Iterable[tuple[int, str]]) -> Iterator[tuple[int, Item]]:
        file = self.file
        marks = ["bom"] * (file.head.startswith(codecs.BOM_UTF8) and not was_saved_as_table(file))
        names = [self.columns[index] for index in self.in_columns]
        marks += [f"layer:{name}" for name in names if name not in ("UPOS", "XPOS")]
        form = self.columns.index("FORM")
        yield 1, Document(file.name, Source(CONLLU, " ".join(marks)))
        for lines in _sentences(file, text, self.columns):
            if lines.document is not None:
                opened = Source(CONLLU, " ".join([*marks, "newdoc"]))
                yield lines.numbers[0], Document(lines.document, opened)
            tokens = tuple([word[form] for word in lines.words])
            file.check_tokens(lines.numbers, tokens)
            data = "".join(lines.raw)
            tags = {} if self.options.untagged else self._tags(lines, data)
            source = Source(CONLLU, self._kept(data))
            yield lines.numbers[0], Sentence(tokens, tags, self._spaces(lines, tokens), source)

    def _tags(self, lines: _SentenceLines, data: str) -> dict[str, Tags]:
        tags = {
            layer.name: layer.read(lines.column(index), lines.numbers, self.file)
            for index, layer in self.in_columns.items()
        }
        if "MISC" not in self.columns or not ("Tag:" in data or "Span:" in data):
            return tags
        found: dict[LayerSpec, list[str | None]] = {}
        for index, misc in enumerate(lines.column(self.columns.index("MISC"))):
            for item in filter(None, map(LAYER_ITEM.fullmatch, misc_items(misc or ""))):
                if (spec := item_layer(item)) not in self.in_items:
                    remark = "A layer in MISC starts too late in the file, and wasn't read"
                    self.file.notes.add(remark, f"on line {lines.numbers[index]}")
                    continue
                if spec not in found:
                    found[spec] = [None] * len(lines.words)
                found[spec][index] = unquote(item[3])
        for spec, cells in found.items():
            layer = self.in_items[spec]
            tags[layer.name] = layer.read(cells, lines.numbers, self.file)
        return tags

    def _spaces(self, lines: _SentenceLines, tokens: Sequence[str]) -> tuple[str, ...] | None:
        if "MISC" not in self.columns:
            return None
        misc = self.columns.index("MISC")
        spaces = [space_after(w[misc]) if "Space" in w[misc] else " " for w in lines.words]
        for cells in lines.ranges:
            first, last = map(int, cells[self.columns.index("ID")].split("-"))
            if 0 < first <= last <= len(tokens):
                # "do" "n't" spell "don't", but "de" "le" would not read as "du".
                spelt = "".join(tokens[first - 1 : last]) == cells[self.columns.index("FORM")]
                spaces[first - 1 : last - 1] = ["" if spelt else " "] * (last - first)
                spaces[last - 1] = space_after(cells[misc])
        return None if spaces.count(" ") == len(spaces) else tuple(spaces)

    def _kept(self, data: str) -> str:
        if self.columns != COLUMNS and not GLOBAL_COLUMNS.search(data):
            newline = "\r\n" if "\r\n" in data else "\r" if "\r" in data else "\n"
            data = f"# global.columns = {' '.join(self.columns)}{newline}{data}"
        if not self.options.untagged or self.options.keep_source_tags:
            return data
        block = ConlluBlock.parse(data)
        for row in block.rows:
            row.cells.update({self.columns[index]: "_" for index in self.in_columns})
            if LAYER_ITEM.search(misc := row.cells.get("MISC", "")):
                items = [item for item in misc_items(misc) if not LAYER_ITEM.fullmatch(item)]
                row.cells["MISC"] = "|".join(items) or "_"
        return block.text()
