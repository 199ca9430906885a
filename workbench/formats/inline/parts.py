"""Words joined to several tags, or by another mark: `word/TAG/lemma`, `word|POS|B-PER`."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.corpus.sentences import Sentence
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.inline.slash_brackets import Items
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.options import MAIN_LAYER, SEPARATOR_MARKS, SLASH_SEPARATORS, ReadOptions
from workbench.formats.schemes import FileLayer, layer_values, tag_in
from workbench.formats.source_data import SourceData
from workbench.formats.tables.column_contents import FILLERS, are_known_tags
from workbench.formats.tables.column_names import default_name, is_usual_tag
from workbench.formats.tables.main_column import main_column
from workbench.formats.tables.rows import check_columns
from workbench.formats.value_columns import FEW_ROWS, are_lemmas, guess_value_layer

FORMAT = "slash"
ITEM = re.compile(r"[^ \t\r\n\x1a]+")
ESCAPED_SEPARATORS = ("slash", "underscore")
"""With these, a word and one tag follow the rules of `slash.split_item`."""

_SAMPLE_ITEMS = 5000
_MOST_PARTS = 10
_MOST = 0.7  # of the items have the usual number of parts. The others hold the mark, or lack a tag


@dataclass(frozen=True, slots=True)
class Parts:
    """How the items of a file are split. Parts are counted from 0."""

    separator: str
    columns: list[list[str]]
    """Each part of the first items."""
    token: int
    lemma: int | None

    def split(self, item: str) -> list[str]:
        """Marks beyond the usual number are the word's, and its lemma's if that repeats them."""
        mark, width = SEPARATOR_MARKS[self.separator], len(self.columns)
        parts = _pieces(item, mark)
        if (extra := len(parts) - width) <= 0:
            return parts
        places = [(self.token, extra)]
        if self.lemma is not None and extra % 2 == 0:
            places = sorted([(self.token, extra // 2), (self.lemma, extra // 2)])
        elif mark == "|" and (features := [i for i, p in enumerate(parts) if i and "=" in p[1:]]):
            places = [(features[0], extra)] if len(features) == extra + 1 else places
        for at, count in places:
            parts[at : at + count + 1] = [mark.join(parts[at : at + count + 1])]
        return parts


def is_stacked(file: InputFile) -> bool:
    """Whether there is one item a line, with blank lines between sentences."""
    counts = {len(ITEM.findall(line)) for line in split_lines(file.sample.strip())}
    return counts == {0, 1}


def items_in(line: str) -> list[str]:
    return [match[0] for match in islice(ITEM.finditer(line), MAX_SENTENCE_TOKENS + 1)]


def sentence_items(lines: Iterable[str], file: InputFile, *, stacked: bool) -> Iterator[Items]:
    first, items = 1, list[str]()
    for number, found in enumerate(map(items_in, lines), 1):
        first = first if items else number
        items += found
        file.check_sentence(first, len(items))
        if items and not (stacked and found):
            yield first, items
            items = []
    if items:
        yield first, items


def _pieces(item: str, mark: str) -> list[str]:
    if mark == "/" and "\\/" in item:
        return [piece.replace("\\/", "/") for piece in re.split(r"(?<!\\)/", item)]
    return item.split(mark)


def find_parts(file: InputFile, options: ReadOptions) -> Parts | None:
    """`None` for plain `word/TAG` and `word_TAG`, and for anything that isn't tagged words."""
    lines = [found for line in split_lines(file.sample) if (found := ITEM.findall(line))]
    items = list(islice((item for line in lines for item in line), _SAMPLE_ITEMS))
    chosen = "bar" if options.separator == "pipe" and options.format else options.separator
    # With one item a line it may as well be a table, and is read as one.
    in_rows = sum(map(len, lines)) < 2 * len(lines) or "\t" in file.sample.strip()
    if in_rows and options.format is None and chosen not in SLASH_SEPARATORS:
        return None
    # The underscore is tried last, since many tags have one.
    for separator in sorted(SLASH_SEPARATORS, key=lambda name: name == "underscore"):
        mark = SEPARATOR_MARKS[separator]
        if chosen not in (None, separator) or (not chosen and mark not in file.sample):
            continue
        split = [_pieces(item, mark) for item in items]
        widths = Counter(len(parts) for parts in split if 1 < len(parts) <= _MOST_PARTS)
        width = max(widths, key=lambda width: (widths[width], -width), default=2)
        rows = [parts for parts in split if len(parts) == width and parts[0]]
        columns = [[row[i] for row in rows] for i in range(width)]
        known = [are_known_tags(column) for column in columns]
        reverse = len(rows) > FEW_ROWS and known[0] and not all(known)
        token = (options.token_column or (known.index(False) + 1 if reverse else 1)) - 1
        reverse = token > 0
        others = [i for i in range(width) if i != token and token < width]
        lemma = next((i for i in others if are_lemmas(columns[i], columns[token])), None)
        tags = [i for i in others if i != lemma and _are_tags(columns[i])]
        usual = len(rows) >= max(len(items) * _MOST, 2) and bool(tags)
        if width > 2 or reverse:
            # A slash inside most words is no sign of a third part.
            if usual and (lemma is not None or len(tags) > 1 or reverse or mark == "|"):
                return Parts(separator, columns, token, lemma)
        elif usual and separator in ESCAPED_SEPARATORS:
            return None
        if separator not in ESCAPED_SEPARATORS and (usual or chosen):
            return Parts(separator, columns if usual else [columns[0], columns[-1]], token, None)
    return None


def _are_tags(cells: Sequence[str]) -> bool:
    """Whether they are well-known tags, mostly capitals, or short words that come again."""
    named = [cell for cell in cells if any(map(str.isalpha, cell))]
    if len(named) * 2 <= len(cells):
        return bool(cells) and set(cells) == {"_"}
    capitals = sum(
        (cell[0].isupper() and not cell[1:].isalpha()) or cell.isupper() for cell in named
    )
    repeated = len(set(named)) * 4 <= len(named) * 3 and max(map(len, named)) <= 20
    return are_known_tags(cells) or capitals * 2 > len(named) or repeated


def read_parts(file: InputFile, options: ReadOptions, parts: Parts) -> OpenedFile:
    columns, token = parts.columns, parts.token
    check_columns(file, len(columns), options.token_column, options.tag_column)
    if options.tag_column == token + 1:
        raise file.error(0, "tokens and tags in different parts", f"part {token + 1} for both")
    others = [i for i in range(len(columns)) if i != token]
    values = {i: guess_value_layer("", columns[i], columns[token]) for i in others if others[1:]}
    asked = [i for i, spec in values.items() if spec and spec.name == options.layer]
    tags = asked or [i for i in others if not values.get(i)] or others
    if options.tag_column:
        main = options.tag_column - 1
    else:
        main, _ = main_column(tags, columns, [""] * len(columns), range(len(columns[0])), token)
    layers: dict[int, FileLayer] = {}
    for i in () if options.untagged else sorted(others, key=lambda i: i != main):
        spec = values.get(i)
        name = spec.name if spec else default_name(i)
        name = unused_name(name, [x.name for x in layers.values()]) if layers else MAIN_LAYER
        if spec:
            layers[i] = FileLayer(name, "none", spec.kind)
        elif i == main or not FILLERS.issuperset(columns[i]):
            sample = [list(map(tag_in, columns[i]))]
            layers[i] = FileLayer.guessed(name, sample, file, None if layers else options.scheme)
    options = replace(
        options,
        separator=parts.separator,
        token_column=token + 1,
        tag_column=main + 1,
        scheme=layers[main].scheme if layers else options.scheme,
    )
    items = _sentences(file, parts, layers, main if options.keep_source_tags else None)
    return OpenedFile(options, tuple(layer.spec for layer in layers.values()), items)


def _sentences(
    file: InputFile, parts: Parts, layers: dict[int, FileLayer], to_replace: int | None
) -> Iterator[tuple[int, Item]]:
    """For tagging, the parts besides the word and the one `to_replace` are kept by their places."""
    width, token, mark = len(parts.columns), parts.token, SEPARATOR_MARKS[parts.separator]
    for number, items in sentence_items(file.lines(), file, stacked=is_stacked(file)):
        rows = []
        for item in items:
            row = parts.split(item)
            if len(row) == 1 or not row[min(token, len(row) - 1)]:
                remark = "A word has no tag, which was read as unknown"
                file.notes.add(remark, f"{quoted(item)} on line {number}")
                row = [item if i == token else "" for i in range(width)]
            elif len(row) < width:
                expected = f"{counted(width, 'part')} in each word"
                raise file.error(number, expected, quoted(item), "Write _ for an unknown tag.")
            elif mark in row[token] and any(map(is_usual_tag, row[token].split(mark)[1:])):
                remark = "A word seems to hold a tag. A space may be missing in it"
                file.notes.add(remark, f"{quoted(item)} on line {number}")
            rows.append(row)
        if rows:
            cells = dict(enumerate(map(list, zip(*rows, strict=True))))
            tokens = tuple(cells[token])
            file.check_tokens(lines := [number] * len(tokens), tokens)
            kept = SourceData()
            if to_replace is not None and (width > 2 or token):
                others = {str(i): cells[i] for i in cells if i not in (token, to_replace)}
                kept = SourceData(columns=others, fields={"token": token})
            gold = layer_values(layers, cells, tokens, lines, file)
            yield number, Sentence(tokens, gold, None, kept.source(FORMAT))


def joined_parts(words: Sequence[str], tags: Sequence[str], kept: SourceData, mark: str) -> str:
    """A sentence's line, with any parts that were kept in their places."""
    placed = kept.columns | {str(kept.fields.get("token", 0)): list(words)}
    columns = [placed.get(str(i), tags) for i in range(len(placed) + 1)]
    return " ".join(mark.join(cell or "_" for cell in row) for row in zip(*columns, strict=True))
