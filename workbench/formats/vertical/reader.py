"""Reading a vertical file, whose columns are told by their names or their contents."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from urllib.parse import unquote

from workbench.corpus.kinds import SPANS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import quoted
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile, split_lines
from workbench.formats.markup.xml_names import ENTITIES
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, layer_values, shows_scheme, tag_in
from workbench.formats.source_data import SourceData
from workbench.formats.tables.column_contents import (
    FILLERS,
    are_ids,
    are_known_tags,
    counts_up,
    holds_tags,
    token_column,
)
from workbench.formats.tables.column_names import role_named
from workbench.formats.tables.main_column import has_spans
from workbench.formats.tables.rows import check_columns
from workbench.formats.value_columns import (
    FEW_ROWS,
    guess_value_layer,
    text_layer_named,
)
from workbench.formats.vertical.entities import OpenEntities, marks_entities
from workbench.formats.vertical.notation import (
    ATTRIBUTES,
    DOCUMENTS,
    FORMAT,
    INLINE,
    MOST_COLUMNS,
    SENTENCE_TAGS,
    element_of,
)

_NAME = re.compile(r"""\b(id|title|name|file|filename)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""")
_BLOCKS = (*DOCUMENTS, "s", "p", "head", "div", "u", "corpus")
_SAMPLE_SENTENCES = 500


@dataclass(slots=True)
class _VerticalSentence:
    """The lines of one sentence."""

    before: list[str]
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    spaces: list[str] = field(default_factory=list)
    inline: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    entities: list[str] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def tags(self, index: int) -> list[str | None]:
        return list(map(tag_in, self.column(index)))


@dataclass(frozen=True, slots=True)
class _VerticalLayout:
    """Columns are counted from 0."""

    token: int
    tag: int | None
    width: int
    names: dict[int, str]
    """Of the columns of text. The others are kept under their numbers."""
    entities: str | None
    """The layer of the spans that lines of markup give."""


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    lines = [text for line in split_lines(file.sample) if (text := line.strip(" \t\r\n"))]
    elements = [element_of(line) for line in lines]
    words = [line for line, element in zip(lines, elements, strict=True) if not element]
    spaced = "\t" not in "".join(words) and sum(" " in word for word in words) * 2 > len(words)
    by_stops = "s" not in elements and "/s" not in elements

    def groups(peek: bool) -> Iterator[_VerticalSentence]:
        return _groups(file, peek, " " if spaced else "\t", by_stops)

    sample = list(islice(groups(True), _SAMPLE_SENTENCES))
    width = max((len(row) for group in sample for row in group.rows), default=1)
    if sample:
        check_columns(file, width, options.token_column, options.tag_column)
    declared = next(filter(None, map(ATTRIBUTES.fullmatch, lines)), None)
    names = [unquote(name).rstrip("/") for name in declared[1].split()] if declared else []
    names = [*names, *[""] * width][: min(width, MOST_COLUMNS)]
    columns = [[cell for group in sample for cell in group.column(i)] for i in range(len(names))]
    token = options.token_column - 1 if options.token_column else _token_column(columns, names)
    words = [cell for group in sample for cell in group.column(token)]
    values = {
        i: guess_value_layer(names[i], cells, words)
        for i, cells in enumerate(columns)
        if i != token
    }
    if options.tag_column:
        tag: int | None = options.tag_column - 1
    else:
        asked = (
            i
            for i, x in values.items()
            if options.layer and options.layer in (names[i], x and x.name)
        )
        tag = next(asked, _tag_column(columns, names, words, values))
        if tag is not None and tag < token and counts_up(columns[tag]):
            tag = None
        for i, cells in enumerate(columns):
            if i not in (token, tag) and has_spans(cells) and not options.untagged:
                remark = f"Column {i + 1} has spans, and was kept but not made a layer"
                file.notes.add(f"{remark}. To read it, choose it as the column of tags")
    if tag == token:
        raise file.error(0, "tokens and tags in different columns", f"column {tag + 1} for both")
    layers = {}
    if tag is not None and not options.untagged:
        tags = [group.tags(tag) for group in sample]
        if not any(map(shows_scheme, tags)):
            tags.append(next(filter(shows_scheme, (g.tags(tag) for g in groups(True))), []))
        layers[tag] = FileLayer.guessed(MAIN_LAYER, tags, file, options.scheme)
        if (
            (spec := values.get(tag))
            and layers[tag].scheme == "none"
            and (names[tag] or len(words) > FEW_ROWS)
        ):
            layers[tag] = replace(layers[tag], token_kind=spec.kind)
        for column, spec in values.items():
            taken = [layer.name for layer in layers.values()]
            if spec and (names[column] or spec.name not in taken):
                layers.setdefault(
                    column, FileLayer(unused_name(spec.name, taken), "none", spec.kind)
                )
    options = replace(
        options,
        token_column=token + 1,
        tag_column=None if tag is None else tag + 1,
        scheme=next((layer.scheme for layer in layers.values()), options.scheme),
    )
    specs = [layer.spec for layer in layers.values()]
    entities = None
    if not (options.untagged or options.keep_source_tags) and marks_entities(file):
        entities = unused_name(ENTITIES, [spec.name for spec in specs])
        has_tags = tag is not None and any(any(group.tags(tag)) for group in sample)
        specs.insert(int(has_tags), LayerSpec(entities, SPANS))
    keys = {
        i: name for i, name in enumerate(names) if text_layer_named(name) and names.count(name) == 1
    }
    items = _items(file, groups(False), _VerticalLayout(token, tag, width, keys, entities), layers)
    return OpenedFile(options, tuple(specs), items)


def _token_column(columns: Sequence[list[str]], names: Sequence[str]) -> int:
    """The first, unless it is named otherwise, or numbers the words or tags them."""
    roles = [role_named(name) for name in names]
    first = columns[0]
    has_words = len(columns) > 2 or (len(first) > FEW_ROWS and not are_known_tags(columns[-1]))
    numbers = has_words and len(columns) > 1 and (counts_up(first) or are_ids(first))
    if (
        "token" in roles
        or numbers
        or (len(columns) > 1 and len(first) > FEW_ROWS and are_known_tags(first))
    ):
        return token_column(columns, roles, range(len(columns)))
    return 0


def _tag_column(
    columns: Sequence[list[str]],
    names: Sequence[str],
    words: Sequence[str],
    values: dict[int, LayerSpec | None],
) -> int | None:
    """The first that is named as tags or holds them. Failing that, one that waits for them."""

    def rank(i: int) -> tuple[bool, ...]:
        has_tags = holds_tags(columns[i], words, named=False) and role_named(names[i]) in (
            None,
            "tag",
        )
        is_empty = FILLERS.issuperset(columns[i])
        return (
            role_named(names[i]) != "tag",
            not has_tags or bool(values[i]),
            not is_empty,
            not has_tags,
            counts_up(columns[i]),
        )

    return min(values, key=rank, default=None)


def _groups(file: InputFile, peek: bool, mark: str, by_stops: bool) -> Iterator[_VerticalSentence]:
    group, waiting, ended, size = _VerticalSentence([]), list[str](), True, 0
    around = OpenEntities()
    for number, line in enumerate(file.lines(peek), 1):
        text = line.strip(" \t\r\n\x1a")
        if (size := size + len(line)) > UNCHECKED_CHARACTERS:
            file.check_sentence(group.lines[0] if group.rows else 0, len(group.rows))
            file.check_record(number, size)
        if not text:
            ended = ended or by_stops
        elif text[0] == "<" and (element := element_of(text)):
            around.see(element, text)
            if element == "g":
                group.spaces[-1:] = [""] if group.rows else []
                continue
            closes = element[0] == "/" and (ended or element[1:] in _BLOCKS)
            if element == "/s" and group.rows and not ended:
                group.after, waiting = [*waiting, text], []
            elif closes and group.rows and not waiting:
                group.after.append(text)
            else:
                waiting.append(text)
            ended = ended or element.lstrip("/") in _BLOCKS
        else:
            if ended:
                if group.rows:
                    yield group
                group, waiting, size = _VerticalSentence(waiting), [], 0
            cells = line.rstrip(" \t\r\n").split(mark)
            row = [cell.strip(" ") for cell in cells if cell or mark == "\t"]
            group.entities.append(around.next_tag(not group.rows) if around.elements else OUTSIDE)
            group.rows.append(row)
            group.lines.append(number)
            group.spaces.append(" ")
            group.inline.append("\n".join(waiting))
            waiting, ended = [], by_stops and any(cell in SENTENCE_TAGS for cell in row[1:3])
    if group.rows:
        group.after += waiting
        yield group


def _items(
    file: InputFile,
    groups: Iterator[_VerticalSentence],
    layout: _VerticalLayout,
    layers: dict[int, FileLayer],
) -> Iterator[tuple[int, Item]]:
    token, tag, width = layout.token, layout.tag, layout.width
    for group in groups:
        line, tokens = group.lines[0], tuple(group.column(token))
        file.check_tokens(group.lines, tokens)
        opening = [text for text in group.before if element_of(text) in DOCUMENTS]
        if opening:
            names = {m[1]: m[2] or m[3] or m[4] or "" for m in _NAME.finditer(opening[0])}
            yield line, Document(html.unescape(names.get("id") or next(iter(names.values()), "")))
        longest = max(map(len, group.rows))
        if tag is not None:
            for number, row in zip(group.lines, group.rows, strict=True):
                if len(row) <= tag and " " in row[0]:
                    expected = f"{width} columns with tabs between them"
                    raise file.error(number, expected, quoted(row[0]))
                if len(row) <= tag:
                    file.notes.on_line(number, "A row has no tag, which was read as unknown")
                elif len(row) > width:
                    file.notes.on_line(number, "A row has more columns than the first ones")
        columns = {
            layout.names.get(i, str(i)): group.column(i)
            for i in range(longest)
            if i not in (token, tag)
        }
        if any(group.inline):
            columns[INLINE] = group.inline
        before = [] if group.before == ["<s>"] else group.before
        after = [] if group.after == ["</s>"] else group.after
        fields = {"tag": tag} if tag is not None and (tag > 1 or token) else {}
        fields |= {"token": token} if token else {}
        cells = {column: group.column(column) for column in layers}
        tags = layer_values(layers, cells, tokens, group.lines, file)
        if layout.entities:
            tags[layout.entities] = tuple(group.entities)
        spaces = tuple(group.spaces) if "" in group.spaces else None
        source = SourceData(before, after, columns, fields).source(FORMAT)
        yield line, Sentence(tokens, tags, spaces, source)
