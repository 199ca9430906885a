"""One token a line between structural tags, as TreeTagger and Sketch Engine have it."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TypeVar
from urllib.parse import quote, unquote

from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, Item, OpenedFile, unused_name
from workbench.formats.escaping import BREAKS, one_line
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile, split_lines
from workbench.formats.markup.vertical_spans import OpenEntities, marks_entities
from workbench.formats.markup.xml_names import ENTITIES
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, layer_values, shows_scheme, tag_in
from workbench.formats.source_data import SourceData, kept_column_layers, layer_names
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
    column_name,
    guess_value_layer,
    note_unknown_features,
    text_layer_named,
    updated_cells,
)

FORMAT = "vertical"
SENTENCE_TAGS = ("SENT", "$.", "FS")
"""What TreeTagger's tagsets call a full stop."""

_MARKUP = re.compile(r"<(/?)([?!]|[^\W\d][\w:.-]*)(?:[^\t]*>| [^\t]*=[^\t]*)")
_NAME = re.compile(r"""\b(id|title|name|file|filename)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""")
_DOCUMENTS = ("doc", "text", "document")
_BLOCKS = (*_DOCUMENTS, "s", "p", "head", "div", "u", "corpus")
_SHORT_NAMES = {"sentence": "s", "sent": "s", "paragraph": "p"}
_INLINE = "markup"
"""The kept column of what stands before each token, one element a line."""
_ATTRIBUTES = re.compile(r"<!-- *#vrt positional-attributes:([^\t]*?)-->")
"""The comment that names the columns, as the Corpus Workbench and Korp have it."""
_T = TypeVar("_T")
_SAMPLE_SENTENCES = 500
_LOOK_AHEAD = 100
_MOST_COLUMNS = 20  # among which tags are looked for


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


def _element(line: str) -> str:
    """`s` for `<s id="1">` or `<sentence>`, `/s` for `</s>`, and nothing for a token."""
    if not (markup := _MARKUP.fullmatch(line)):
        return ""
    name = markup[2].lower()
    return markup[1] + _SHORT_NAMES.get(name, name)


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    lines = [text for line in split_lines(file.sample) if (text := line.strip(" \t\r\n"))]
    elements = [_element(line) for line in lines]
    words = [line for line, element in zip(lines, elements, strict=True) if not element]
    spaced = "\t" not in "".join(words) and sum(" " in word for word in words) * 2 > len(words)
    by_stops = "s" not in elements and "/s" not in elements

    def groups(peek: bool) -> Iterator[_VerticalSentence]:
        return _groups(file, peek, " " if spaced else "\t", by_stops)

    sample = list(islice(groups(True), _SAMPLE_SENTENCES))
    width = max((len(row) for group in sample for row in group.rows), default=1)
    if sample:
        check_columns(file, width, options.token_column, options.tag_column)
    declared = next(filter(None, map(_ATTRIBUTES.fullmatch, lines)), None)
    names = [unquote(name).rstrip("/") for name in declared[1].split()] if declared else []
    names = [*names, *[""] * width][: min(width, _MOST_COLUMNS)]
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
            if spec and spec.name not in [layer.name for layer in layers.values()]:
                layers.setdefault(column, FileLayer(spec.name, "none", spec.kind))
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
        elif text[0] == "<" and (element := _element(text)):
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
        opening = [text for text in group.before if _element(text) in _DOCUMENTS]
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
            columns[_INLINE] = group.inline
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


@dataclass(frozen=True, slots=True)
class _ColumnPlan:
    """Tokens and tags stay in the columns that the first sentence had them in."""

    token: int
    tag: int
    others: dict[str, LayerSpec | None]
    """The other columns in order, each with its layer. Empty if none has one."""
    names: list[str]
    """Of all columns, if a reader has to be told them."""

    @classmethod
    def of(cls, first: Sequence[Item], layers: Sequence[LayerSpec]) -> "_ColumnPlan":
        sources = [SourceData.of(item, FORMAT) for item in first if isinstance(item, Sentence)]
        fields = sources[0].fields if sources else {}
        token, tag = (
            min(max(fields[key], 0), _MOST_COLUMNS) if type(fields.get(key)) is int else usual
            for key, usual in (("token", 0), ("tag", 1))
        )
        tag += tag == token
        matched = kept_column_layers(layers[1:], first, FORMAT)
        kept = (name for source in sources for name in source.columns if name != _INLINE)
        others: dict[str, LayerSpec | None] = {
            name: matched.get(name) for name in kept if layers[1:]
        }
        added = {f"new {x.name}": x for x in layers[1:] if x not in matched.values()}
        others |= added
        if not added and not (layers and layers[0].kind is TEXT):
            return cls(token, tag, others, [])
        lines = sources[0].before if sources else []
        declared = next((m[1].split() for m in map(_ATTRIBUTES.fullmatch, lines) if m), [])
        named = [quote(column_name(x), safe="()") if x else "" for x in others.values()]
        main = quote(column_name(layers[0]), safe="()") if layers[0].kind is TEXT else "tag"
        names = _in_place(named, {token: "word", tag: main}, "")
        declared += [f"column{number}" for number in range(len(declared) + 1, len(names) + 1)]
        return cls(
            token, tag, others, [new or old for new, old in zip(names, declared, strict=False)]
        )


def _in_place(others: Sequence[_T], placed: dict[int, _T], filler: _T) -> list[_T]:
    """The `placed` items at their indexes, with the others around them."""
    rest = iter(others)
    length = max(len(others) + len(placed), max(placed) + 1)
    return [placed[i] if i in placed else next(rest, filler) for i in range(length)]


def write(export: Export) -> Iterator[str]:
    has_values = not all(layer.kind.values_are_tags for layer in export.layers)
    first, items = export.look_ahead(_LOOK_AHEAD if has_values else 2)
    plan = _ColumnPlan.of(first, export.layers)
    document, is_open, were_read = None, False, False
    if plan.names:
        yield f"<!-- #vrt positional-attributes: {' '.join(plan.names)} -->\n"
    for item in items:
        if isinstance(item, Document):
            document, were_read = item, bool(layer_names(item)) or export.options.same_shape
            continue
        kept = SourceData.of(item, FORMAT)
        # A sentence that was made by joining two has the markup of both.
        opener = next((line for line in kept.before if _element(line) == "s"), "<s>")
        lines = [line for line in kept.before if _element(line) != "/s"]
        lines = [line for line in lines if _element(line) != "s" or line == opener]
        lines = [line for line in lines if not (plan.names and _ATTRIBUTES.fullmatch(line))]
        lines = list(dict.fromkeys([*lines, opener]))
        if document is not None:
            opens = not any(_element(line) in _DOCUMENTS for line in lines)
            name = html.escape(one_line(document.name))
            lines[:0] = ["</doc>"] * is_open + [f'<doc id="{name}">'] * opens
            document, is_open = None, opens
        lines += _token_lines(item, kept, plan, export, clear=were_read)
        closers = [_element(line) for line in kept.after]
        closer = re.sub(r"<([\w:.-]+).*", r"</\1>", opener)
        lines += kept.after if "/s" in closers else [closer, *kept.after]
        is_open = is_open and "/doc" not in closers
        yield "\n".join(lines) + "\n"
    if is_open:
        yield "</doc>\n"


def _token_lines(
    sentence: Sentence, kept: SourceData, plan: _ColumnPlan, export: Export, *, clear: bool
) -> Iterator[str]:
    length, notes = len(sentence.tokens), export.notes
    inline = kept.columns.pop(_INLINE, [""] * length)
    tags, unknown = export.main_tags(sentence), ["_"] * length
    others: list[Sequence[str]] = []
    for name, layer in plan.others.items():
        cells = kept.columns.pop(name, unknown)
        if layer:
            values = sentence.tags_on(layer.name)
            cells = updated_cells(layer, cells, values, sentence.tokens, clear=clear)
            if layer.kind is FEATURES:
                note_unknown_features(values, cells, tags, notes)
        others.append(BREAKS.cells(cells, notes))
    placed = {
        plan.token: BREAKS.tokens(sentence.tokens, notes),
        plan.tag: BREAKS.tags(tags, notes, export.layers[0].kind if export.layers else TAGS),
    }
    columns = _in_place([*others, *kept.columns.values()], placed, unknown)
    for index, row in enumerate(zip(*columns, strict=True)):
        if inline[index]:
            yield inline[index]
        yield "\t".join(row).rstrip("\t")
        if sentence.spaces and not sentence.spaces[index]:
            yield "<g/>"
