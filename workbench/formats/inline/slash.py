"""One sentence a line, as `word/TAG` or `word_TAG`.

An item is split at its last separator. A backslash makes a separator ordinary text, and so
backslashes that stand before a separator are doubled.
"""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, Item, OpenedFile
from workbench.formats.escaping import SPACING, Reserved
from workbench.formats.inline.parts import (
    ESCAPED_SEPARATORS,
    FORMAT,
    ITEM,
    find_parts,
    is_stacked,
    items_in,
    joined_parts,
    read_parts,
    sentence_items,
)
from workbench.formats.inline.slash_brackets import (
    MARKUP_LINE,
    Items,
    is_penn,
    marked_sentences,
    penn_sentences,
    without_compounds,
)
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.options import MAIN_LAYER, SEPARATOR_MARKS, SLASH_SEPARATORS, ReadOptions
from workbench.formats.schemes import FileLayer, shows_scheme
from workbench.formats.source_data import SourceData
from workbench.formats.tables.column_names import USUAL_TAG

_TAGGED_WORD = re.compile(rf"(?<!\S)[^\s/]{{0,40}}[^\s/A-Z]/(?:{USUAL_TAG})(?!\S)")
_ATTACHED_PUNCTUATION = re.compile(r"[^\W\d](?:[,;!?]\s|[,;.!?]$)", re.MULTILINE)
_SAMPLE_ITEMS = 5000
_END_TAG = re.compile(r"</[A-Za-z]\w*>")
_LINE_NUMBER = re.compile(r"\(?\d{1,9}[.):]?")
_FEW_LINES = 5


def split_item(item: str, mark: str) -> tuple[str, str | None]:
    """A word and its tag."""
    if "\\" not in item:
        if mark == "/" and item.endswith("//") and item[-3:-2] not in ("", ":", "/"):
            return item[:-2], "/"  # A Chinese treebank has this tag.
        word, _, tag = item.rpartition(mark)
        return (word, tag or None) if word else (item, None)
    if item.startswith("\\" + mark) and item.count(mark) == 1 and item[2:].isupper():
        return "\\", item[2:]  # The Penn Treebank doesn't double a backslash.
    parts = [""]
    for index, piece in enumerate(re.split(rf"(?<!\\)(\\*+){mark}", item)):
        parts[-1] += piece[: len(piece) // 2] if index % 2 else piece
        if index % 2 and len(piece) % 2:
            parts[-1] += mark
        elif index % 2:
            parts.append("")
    word = mark.join(parts[:-1])
    return (word, parts[-1] or None) if word else (mark.join(parts), None)


def _tagged_share(sample: str, separator: str) -> float:
    """How many of the items look like a word and a tag, from 0 to 1."""
    mark = SEPARATOR_MARKS[separator]
    items = ITEM.findall(sample)[:_SAMPLE_ITEMS]
    pairs = [split_item(item, mark) for item in items if "://" not in item or item[-1].isupper()]
    likely = [
        tag
        for word, tag in pairs
        if tag and len(tag) <= 40 and (not tag.isdigit() or (mark == "/" and word.isalpha()))
    ]
    return len(likely) / len(items) if len(likely) > 1 or "".join(likely).isupper() else 0


def looks_tagged(lines: Sequence[str]) -> bool:
    """Whether most items have tags, or enough have tags in capitals."""
    for separator in ESCAPED_SEPARATORS:
        if _tagged_share(" ".join(lines), separator) > 0.5:
            return True
        mark = SEPARATOR_MARKS[separator]
        in_capitals = re.compile(rf"[^\WA-Z\d_]{mark}[A-Z][A-Z$-]*+(?!\S)")
        counts = [(len(in_capitals.findall(line)), len(line.split())) for line in lines]
        if any(tagged >= 3 and tagged * 2 > items for tagged, items in counts):
            return True
        tagged, items = (sum(count[i] for count in counts) for i in (0, 1))
        if tagged * 5 > items and tagged > 1:
            return True
    text = "\n".join(lines)
    partly = tagged_word(text) is not None and not _ATTACHED_PUNCTUATION.search(text)
    return partly or is_penn([ITEM.findall(line) for line in lines])


def tagged_word(text: str) -> str | None:
    """The first item that has a well-known tag after a slash."""
    found = _TAGGED_WORD.search(text)
    return found[0] if found else None


@dataclass(frozen=True, slots=True)
class _Style:
    mark: str
    tags: frozenset[str]
    """Of the first ordinary words."""
    stacked: bool
    """Whether there is one item a line, with blank lines between sentences."""
    penn: bool
    marked: bool
    """Whether `<s>` and `</s>` stand around sentences."""

    def split(self, item: str) -> tuple[str, str | None]:
        """A fraction, a date or an address has no tag just because it has a slash."""
        word, tag = split_item(item, self.mark)
        if tag and tag not in self.tags and self.tags and _may_be_whole(word, tag):
            return word + self.mark + tag, None
        return word, None if tag == "_" else tag

    def sentences(self, lines: Iterator[str], file: InputFile) -> Iterator[Items]:
        if self.penn:
            return penn_sentences(enumerate(map(items_in, lines), 1), file)
        if self.marked:
            lines = _without_markup(lines, file)
        found = sentence_items(lines, file, stacked=self.stacked)
        return marked_sentences(found, file) if self.marked else found


def _without_markup(lines: Iterator[str], file: InputFile) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if is_markup := MARKUP_LINE.fullmatch(line):
            file.notes.on_line(number, "Marks such as <s> were read as sentence breaks")
        yield "" if is_markup else line


def _may_be_whole(word: str, tag: str) -> bool:
    if tag.isdigit():
        return word[-1].isdigit()
    return (":/" in word and word[0].isalpha()) and not tag.isupper()


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    if parts := find_parts(file, options):
        return read_parts(file, options, parts)
    separator = options.separator or ""
    if separator not in ESCAPED_SEPARATORS:
        separator = max(ESCAPED_SEPARATORS, key=lambda name: _tagged_share(file.sample, name))
    mark = SEPARATOR_MARKS[separator]
    lines = [ITEM.findall(line) for line in split_lines(file.sample.strip())]
    marked = any(len(items) == 1 and _END_TAG.fullmatch(items[0]) for items in lines)
    marked = marked or any(not {"</s>", "</p>", "###/###"}.isdisjoint(items) for items in lines)
    pairs = [split_item(item, mark) for items in lines for item in items]
    tags = frozenset(tag for word, tag in pairs if tag and not _may_be_whole(word, tag))
    penn = mark == "/" and is_penn(lines)
    one_a_line = {len(items) for items in lines} == {1}
    stacked = is_stacked(file) or (one_a_line and marked)
    style = _Style(mark, tags, stacked=stacked, penn=penn, marked=marked)
    if one_a_line and not marked and len(lines) > _FEW_LINES:
        file.notes.add("Every sentence has one token. A blank line after each sentence joins them")
    numbers = [items[0] for items in lines if items]
    if len(numbers) > 2 and all(_LINE_NUMBER.fullmatch(item) for item in numbers):
        file.notes.add("Each line starts with a number, which was read as a token", numbers[0])
    if style.penn:
        file.notes.add("The brackets around chunks and the rules between sentences were left out")
    sample: list[list[str | None]] = []
    clear = False
    for _, items in () if options.untagged else style.sentences(file.lines(peek=True), file):
        found = [style.split(item)[1] for item in items]
        if shows_scheme(found):
            clear = True
            sample.append(found)
        elif len(sample) < len(lines):
            sample.append(found)
        if clear and len(sample) >= len(lines) // 2:
            break
    layer = FileLayer.guessed(MAIN_LAYER, sample, file, options.scheme)
    options = replace(options, separator=separator, scheme=layer.scheme)
    return OpenedFile(options, (layer.spec,), _sentences(file, style, layer, options.untagged))


def _sentences(
    file: InputFile, style: _Style, layer: FileLayer, untagged: bool
) -> Iterator[tuple[int, Item]]:
    lower = {tag for tag in style.tags if tag.islower()}
    suspect = lower if len(lower) * 4 < len(style.tags) else set()
    for number, items in style.sentences(file.lines(), file):
        if "]" in "".join(items) and (plain := without_compounds(items)) != items:
            file.notes.on_line(number, "The brackets around a compound were left out")
            items = plain
        if number == 1 and file.head.startswith(BOM_UTF8) and items[0][0] == style.mark:
            bare = items[0].count(style.mark) == 1 and items[0][1:]
            items[0] = "\ufeff" * bool(bare) + items[0]  # The byte-order mark was the word.
        tokens, tags = zip(*map(style.split, items), strict=True)
        lines = [number] * len(tokens)
        file.check_tokens(lines, tokens)
        if suspect and not suspect.isdisjoint(tags):
            item = next(item for item, tag in zip(items, tags, strict=True) if tag in suspect)
            remark = f"A word's end was read as a tag. If it has none, write \\{style.mark} in it"
            file.notes.add(remark, f"{quoted(item)} on line {number}")
        gold = {} if untagged else {layer.name: layer.read(tags, lines, file)}
        yield number, Sentence(tokens, gold)


def write(export: Export) -> Iterator[str]:
    separator = export.options.separator or "slash"
    if separator not in SLASH_SEPARATORS:
        choices = ", ".join(SLASH_SEPARATORS)
        raise WorkbenchError(f"Words and tags can't be joined by {separator}. Use {choices}.")
    mark, started = SEPARATOR_MARKS[separator], False
    in_tag = Reserved(re.compile(re.escape(mark)), "+")
    for item in export.items:
        if not isinstance(item, Sentence):
            continue
        words = SPACING.cells(item.tokens, export.notes)
        names = SPACING.tags(export.main_tags(item), export.notes)
        kept = SourceData.of(item, FORMAT)
        if separator in ESCAPED_SEPARATORS and not kept.fields:
            line = " ".join(_joined(*pair, mark) for pair in zip(words, names, strict=True))
        else:
            line = joined_parts(words, in_tag.cells(names, export.notes), kept, mark)
        # At the very start of a file, U+FEFF would be taken for a byte-order mark.
        yield " " * (line[0] == "\ufeff" and not started) + line + "\n"
        started = True


def _joined(word: str, tag: str, mark: str) -> str:
    if tag == "_":
        lead = mark if word.startswith(mark) else ""
        return lead + _escaped(word[len(lead) :], mark, "\\")
    return _escaped(word + mark, mark, "") + _escaped(tag, mark, "\\")


def _escaped(text: str, mark: str, escape: str) -> str:
    if "\\" not in text:
        return text.replace(mark, escape + mark)
    return re.sub(rf"(?<!\\)(\\*+){mark}", lambda run: run[1] * 2 + escape + mark, text)
