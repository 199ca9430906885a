"""One token a line between structural tags, as TreeTagger and Sketch Engine have it."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, Item, OpenedFile
from workbench.formats.escaping import BREAKS, one_line
from workbench.formats.io.input_file import UNCHECKED_CHARACTERS, InputFile, split_lines
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, shows_scheme, tag_in
from workbench.formats.source_data import SourceData
from workbench.formats.tables.column_contents import holds_tags
from workbench.formats.tables.rows import check_columns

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

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def tags(self, index: int) -> list[str | None]:
        return list(map(tag_in, self.column(index)))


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
    token = (options.token_column or 1) - 1
    tag = options.tag_column - 1 if options.tag_column else _tag_column(sample, token, width)
    if tag == token:
        raise file.error(0, "tokens and tags in different columns", f"column {tag + 1} for both")
    layer = None
    if tag is not None and not options.untagged:
        tags = [group.tags(tag) for group in sample]
        if not any(map(shows_scheme, tags)):
            tags.append(next(filter(shows_scheme, (g.tags(tag) for g in groups(True))), []))
        layer = FileLayer.guessed(MAIN_LAYER, tags, file, options.scheme)
    options = replace(
        options,
        token_column=token + 1,
        tag_column=None if tag is None else tag + 1,
        scheme=layer.scheme if layer else options.scheme,
    )
    items = _items(file, groups(False), token, tag, layer, width)
    return OpenedFile(options, (layer.spec,) if layer else (), items)


def _tag_column(sample: list[_VerticalSentence], token: int, width: int) -> int | None:
    """The second, unless that holds lemmas and a later one tags."""
    others = [index for index in range(min(width, 20)) if index != token]
    columns = {i: [cell for group in sample for cell in group.column(i)] for i in (token, *others)}
    likely = (i for i in others if holds_tags(columns[i], columns[token], named=True))
    return next(likely, others[0] if others else None)


def _groups(file: InputFile, peek: bool, mark: str, by_stops: bool) -> Iterator[_VerticalSentence]:
    group, waiting, ended, size = _VerticalSentence([]), list[str](), True, 0
    for number, line in enumerate(file.lines(peek), 1):
        text = line.strip(" \t\r\n\x1a")
        if (size := size + len(line)) > UNCHECKED_CHARACTERS:
            file.check_sentence(group.lines[0] if group.rows else 0, len(group.rows))
            file.check_record(number, size)
        if not text:
            ended = ended or by_stops
        elif text[0] == "<" and (element := _element(text)):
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
    token: int,
    tag: int | None,
    layer: FileLayer | None,
    width: int,
) -> Iterator[tuple[int, Item]]:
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
        columns = {str(i): group.column(i) for i in range(longest) if i not in (token, tag)}
        if any(group.inline):
            columns[_INLINE] = group.inline
        before = [] if group.before == ["<s>"] else group.before
        after = [] if group.after == ["</s>"] else group.after
        fields = {"tag": tag} if tag and tag > 1 and not token else {}
        tags = {}
        if layer and tag is not None:
            tags[layer.name] = layer.read(group.tags(tag), group.lines, file)
        spaces = tuple(group.spaces) if "" in group.spaces else None
        source = SourceData(before, after, columns, fields).source(FORMAT)
        yield line, Sentence(tokens, tags, spaces, source)


def write(export: Export) -> Iterator[str]:
    document, is_open, place = None, False, 0
    for item in export.items:
        if isinstance(item, Document):
            document = item
            continue
        kept = SourceData.of(item, FORMAT)
        # A sentence that was made by joining two has the markup of both.
        opener = next((line for line in kept.before if _element(line) == "s"), "<s>")
        lines = [line for line in kept.before if _element(line) != "/s"]
        lines = [line for line in lines if _element(line) != "s" or line == opener]
        lines = list(dict.fromkeys([*lines, opener]))
        if document is not None:
            opens = not any(_element(line) in _DOCUMENTS for line in lines)
            name = html.escape(one_line(document.name))
            lines[:0] = ["</doc>"] * is_open + [f'<doc id="{name}">'] * opens
            document, is_open = None, opens
        # The tags stay in one column throughout: the one that the first sentence had them in.
        place = place or (kept.fields["tag"] if type(kept.fields.get("tag")) is int else 1)
        lines += _token_lines(item, kept, max(min(place, 20), 1), export)
        closers = [_element(line) for line in kept.after]
        closer = re.sub(r"<([\w:.-]+).*", r"</\1>", opener)
        lines += kept.after if "/s" in closers else [closer, *kept.after]
        is_open = is_open and "/doc" not in closers
        yield "\n".join(lines) + "\n"
    if is_open:
        yield "</doc>\n"


def _token_lines(sentence: Sentence, kept: SourceData, place: int, export: Export) -> Iterator[str]:
    length, notes = len(sentence.tokens), export.notes
    inline = kept.columns.pop(_INLINE, [""] * length)
    columns = [BREAKS.tokens(sentence.tokens, notes), *kept.columns.values()]
    columns += [["_"] * length] * (place - len(columns))
    columns.insert(place, BREAKS.tags(export.main_tags(sentence), notes))
    for index, row in enumerate(zip(*columns, strict=True)):
        if inline[index]:
            yield inline[index]
        yield "\t".join(row).rstrip("\t")
        if sentence.spaces and not sentence.spaces[index]:
            yield "<g/>"
