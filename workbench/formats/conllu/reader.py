"""Reading CoNLL-U and CoNLL-U Plus."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.sentences import Document, Sentence, Source, Tags
from workbench.corpus.wording import counted, quoted
from workbench.formats.conllu.block import (
    COLUMNS,
    CONLLU,
    EMPTY_NODE,
    EXTRA,
    GLOBAL_COLUMNS,
    NEWDOC,
    RANGE,
    ConlluBlock,
    is_blank,
    is_comment,
    is_word_id,
    misc_items,
    space_after,
    with_extra_columns,
)
from workbench.formats.conllu.fields import (
    BARE_TAG,
    LAYER_ITEM,
    USUAL_FIELDS,
    WordField,
    bare_tag_field,
)
from workbench.formats.conllu.layers import find_layers
from workbench.formats.conllu.spreadsheet import conllu_lines, spaced_cells, was_saved_as_table
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile
from workbench.formats.notes import Notes
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, guess_scheme, tag_in
from workbench.formats.tables.opening import SAMPLE_ROWS, RowSource, open_table
from workbench.formats.tables.rows import MOST_COLUMNS
from workbench.formats.value_columns import feature_values, text_values

_SAMPLE_SENTENCES = 200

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
    if "\t" in file.sample:
        return _read(file, options, lambda peek: enumerate(file.lines(peek), 1), file.pieces)
    return _read(file, options, lambda peek: _with_tabs(file, peek))


def read_table(file: InputFile, options: ReadOptions, rows: RowSource) -> OpenedFile:
    def lines(peek: bool) -> Iterator[tuple[int, str]]:
        return conllu_lines(rows(peek), options.separator, Notes() if peek else file.notes)

    return _read(file, replace(options, format=CONLLU), lines)


def _with_tabs(file: InputFile, peek: bool) -> Iterator[tuple[int, str]]:
    """The lines of a file whose tabs became spaces, as they do on a web page."""
    for number, line in enumerate(file.lines(peek), 1):
        text = line.rstrip("\r\n")
        if line[0] != "#" and "\t" not in line and len(cells := spaced_cells(text)) > 1:
            line = "\t".join(cells) + line[len(text) :]
            if not peek:
                file.notes.on_line(number, "Spaces were read as tabs")
        yield number, line


def _read(
    file: InputFile,
    options: ReadOptions,
    text: _LineSource,
    pieces: Callable[[bool], Iterable[str]] | None = None,
) -> OpenedFile:
    """`pieces` gives the same text as the lines do, but faster."""
    columns = _declared_columns(file, text(True))
    sample = list(islice(_sentences(file, text(True), columns), _SAMPLE_SENTENCES))
    chosen = _chosen_column(file, options, columns, sample)
    fields: dict[WordField, FileLayer] = {}
    for index in sorted(range(len(columns)), key=lambda index: index != chosen):
        name = columns[index]
        scheme = guess_scheme([lines.column(index) for lines in sample])
        added = name not in COLUMNS and scheme != "none"
        spans = added or (scheme == "iob2" and name in ("UPOS", "XPOS", "FEATS"))
        if scheme != "none" and name in ("LEMMA", "HEAD", "DEPREL", "DEPS") and index != chosen:
            remark = f"{name} has span tags, which make no layer of spans there"
            file.notes.add(f'{remark}. To read them, choose the format "columns"')
        if spans or index == chosen or name in ("UPOS", "XPOS"):
            kind = next((x.kind for x, at in USUAL_FIELDS.items() if at.key == name), TAGS)
            kind = TAGS if spans else kind
            called = MAIN_LAYER if index == chosen and name.startswith(EXTRA) else name.lower()
            place = WordField(name, scheme=scheme) if added else WordField(name)
            fields[place] = FileLayer(called, scheme if spans else "none", kind)
    in_columns = list(fields)
    peeked = partial(pieces, True) if pieces else lambda: (line for _, line in text(True))
    for place, spec in find_layers(peeked, columns, file.notes).items():
        name = unused_name(spec.name, [layer.name for layer in fields.values()])
        scheme = "none" if spec.kind.per_token else place.scheme
        fields.setdefault(place, FileLayer(name, scheme, spec.kind))
    misc = [lines.column(columns.index("MISC")) for lines in sample] if "MISC" in columns else []
    if bare := bare_tag_field([[cell or "_" for cell in cells] for cells in misc]):
        name = unused_name("entities", [layer.name for layer in fields.values()])
        fields[bare] = FileLayer(name, bare.scheme)
    order = list(fields)
    tagged = any(any(s.column(columns.index(f.key))) for s in sample for f in in_columns)
    in_misc = (item for cells in misc for cell in cells for item in misc_items(cell or "_"))
    if not (tagged or options.untagged or any(place.in_misc for place in fields)):
        remark = 'MISC was kept but made no layer. If it has the tags, choose the format "columns"'
        for item in islice((x for x in in_misc if not x.startswith(("Space", "TokenRange"))), 1):
            file.notes.add(remark, quoted(item))
    if chosen < 0 and not tagged:
        order.sort(key=lambda place: not (place.is_own or place == bare))
    wanted = (options.layer or "").casefold()
    named = (f for f in order if chosen < 0 and fields[f].name.casefold() == wanted)
    main = next(named, order[0] if order else None)
    form = columns.index("FORM") + 1
    if options.token_column not in (None, form):
        file.notes.add(f"The tokens were read from FORM, not from column {options.token_column}")
    column = columns.index(main.key) + 1 if main and not main.in_misc else None
    items = _ConlluReader(file, columns, fields, in_columns, options).items(text(False))
    options = replace(options, token_column=form, tag_column=column)
    return OpenedFile(options, tuple(fields[place].spec for place in order), items)


def _chosen_column(
    file: InputFile, options: ReadOptions, columns: Sequence[str], sample: list[_SentenceLines]
) -> int:
    """The column of the main layer, or -1 for the usual one."""
    chosen = (options.tag_column or 0) - 1
    if chosen < 0 and (wanted := (options.layer or "").upper()) in set(columns) - {"ID", "FORM"}:
        chosen = columns.index(wanted)
    if chosen >= 0 and columns[chosen : chosen + 1] in (("ID",), ("FORM",), ("MISC",)):
        raise file.error(0, f"tags in column {chosen + 1}", columns[chosen], "Choose another.")
    if chosen >= len(columns):
        raise file.error(0, f"tags in column {chosen + 1}", counted(len(columns), "column"))
    if chosen < 0 and columns[-1].startswith(EXTRA):
        last = len(columns) - 1
        if guess_scheme([lines.column(last) for lines in sample]) != "none":
            return last  # Entities were added to a treebank, and are what the file is for.
        file.notes.add("The columns after the tenth were kept. Choose one to make a layer of it")
    elif chosen < 0 and "PARSEME:MWE" in columns:
        file.notes.add("The column PARSEME:MWE was kept, but its expressions make no layer")
    return chosen


def _declared_columns(file: InputFile, lines: Iterable[tuple[int, str]]) -> tuple[str, ...]:
    """As `# global.columns` names them, or else the usual ten and any that most rows add."""
    widths: list[int] = []
    for number, line in islice(lines, SAMPLE_ROWS):
        if not widths and (named := GLOBAL_COLUMNS.match(line)):
            columns = tuple(named[1].upper().split())
            if "FORM" not in columns or len(set(columns)) < len(columns):
                expected = "different names of columns, among them FORM"
                raise file.error(number, expected, quoted(named[1].strip()))
            return columns
        if line[0] != "#" and not is_blank(line):
            widths.append(line.rstrip(" \t\r\n\x1a").count("\t") + 1)
    wide = sum(width > len(COLUMNS) for width in widths) * 2 > len(widths)
    return with_extra_columns(min(max(widths), MOST_COLUMNS)) if wide else COLUMNS


def _sentences(
    file: InputFile, lines: Iterable[tuple[int, str]], columns: Sequence[str]
) -> Iterator[_SentenceLines]:
    """Each is handed on once the next has begun, so that the last takes what ends the file."""
    width, has_extra = len(columns), columns[-1].startswith(EXTRA)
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
        if has_extra and len(cells) >= len(COLUMNS):  # Their number may vary by sentence.
            cells += [""] * (width - len(cells))
        elif len(cells) < width or (len(cells) > width and not is_blank("".join(cells[width:]))):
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
            if cells[ids] == "1" and current.words and current.words[0][ids] == "0":
                remedy = 'If the words are numbered from 0, choose the format "columns".'
                raise file.error(current.numbers[0], "the word number 1", "0", remedy)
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
    fields: dict[WordField, FileLayer]
    tag_columns: list[WordField]
    """The fields that an untagged import leaves empty, besides our own items."""
    options: ReadOptions

    def items(self, text: Iterable[tuple[int, str]]) -> Iterator[tuple[int, Item]]:
        file = self.file
        marks = ["bom"] * (file.head.startswith(codecs.BOM_UTF8) and not was_saved_as_table(file))
        marks += self._layer_flags()
        form = self.columns.index("FORM")
        yield 1, Document(file.name, Source(CONLLU, " ".join(marks)))
        for lines in _sentences(file, text, self.columns):
            if lines.document is not None:
                opened = Source(CONLLU, " ".join([*marks, "newdoc"]))
                yield lines.numbers[0], Document(lines.document, opened)
            tokens = tuple([word[form] for word in lines.words])
            file.check_tokens(lines.numbers, tokens)
            data = "".join(lines.raw)
            tags = {} if self.options.untagged else self._tags(lines, tokens, data)
            source = Source(CONLLU, self._kept(data))
            yield lines.numbers[0], Sentence(tokens, tags, self._spaces(lines, tokens), source)

    def _layer_flags(self) -> Iterator[str]:
        is_read = not self.options.untagged or self.options.keep_source_tags
        for at, layer in self.fields.items():
            if at in self.tag_columns and at.key not in ("UPOS", "XPOS"):
                yield f"layer:{at.key}"
                if at.scheme != "iob2":
                    yield f"scheme:{at.scheme}:{at.key}"
            elif is_read and at in USUAL_FIELDS.values():
                yield f"read:{at.key}"
            elif is_read and at.in_misc and not at.is_own:
                yield f"spans:{at.key}:{layer.scheme}:{at.absent}"

    def _tags(self, lines: _SentenceLines, tokens: Sequence[str], data: str) -> dict[str, Tags]:
        tags, columns = {}, self.columns
        for at, layer in self.fields.items():
            index = columns.index("MISC" if at.in_misc else at.key)
            if not at.in_misc:
                cells = [word[index].strip(" ") for word in lines.words]
            elif f"{at.key}=" in data or at.absent != "_" or at.key == BARE_TAG:
                cells = [at.in_item(word[index]) for word in lines.words]
            else:
                continue
            if at.is_own:
                values = layer.read([cell or None for cell in cells], lines.numbers, self.file)
            elif layer.token_kind is FEATURES:
                upos = lines.column(columns.index("UPOS")) if "UPOS" in columns else None
                values = feature_values(cells, upos)
            elif layer.token_kind is TEXT:
                values = text_values(cells, tokens)
            else:
                values = layer.read(list(map(tag_in, cells)), lines.numbers, self.file)
            tags[layer.name] = values
        if not self.file.peek_sees_all and "MISC" in columns:
            self._note_late_layers(lines)
        return tags

    def _note_late_layers(self, lines: _SentenceLines) -> None:
        misc = self.columns.index("MISC")
        for number, word in zip(lines.numbers, lines.words, strict=True):
            items = map(LAYER_ITEM.fullmatch, misc_items(word[misc])) if ":" in word[misc] else ()
            for item in filter(None, items):
                if WordField(f"{item[1]}:{item[2]}", in_misc=True) not in self.fields:
                    remark = "A layer in MISC starts too late in the file, and wasn't read"
                    self.file.notes.on_line(number, remark)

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
        named = self.columns != COLUMNS and not self.columns[-1].startswith(EXTRA)
        if named and not GLOBAL_COLUMNS.search(data):
            newline = "\r\n" if "\r\n" in data else "\r" if "\r" in data else "\n"
            data = f"# global.columns = {' '.join(self.columns)}{newline}{data}"
        if not self.options.untagged or self.options.keep_source_tags:
            return data
        block = ConlluBlock.parse(data)
        for row in block.rows:
            row.cells.update({at.key: "_" for at in self.tag_columns if at.key in row.cells})
            if LAYER_ITEM.search(misc := row.cells.get("MISC", "")):
                items = [item for item in misc_items(misc) if not LAYER_ITEM.fullmatch(item)]
                row.cells["MISC"] = "|".join(items) or "_"
        return block.text()
