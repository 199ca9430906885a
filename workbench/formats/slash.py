"""One sentence a line, as `word/TAG` or `word_TAG`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence
from workbench.formats.contents import Contents, Export, Item
from workbench.formats.fitting import fitted
from workbench.formats.input_file import InputFile, split_lines
from workbench.formats.options import MAIN_LAYER, SEPARATOR_MARKS, SLASH_SEPARATORS, ReadOptions
from workbench.formats.schemes import FileLayer, in_scheme, shows_scheme

_ITEM = re.compile(r"[^ \t\r\n]+")
_SPACING = re.compile(r"[ \t\r\n]")
_SAMPLE_ITEMS = 5000


def split_item(item: str, mark: str) -> tuple[str, str | None]:
    """A word and its tag. A backslash before the separator makes it part of the word."""
    cut = item.rfind(mark)
    while cut > 0 and item[cut - 1] == "\\" and item.count(mark) > 1 and not item.endswith(mark):
        earlier = item.rfind(mark, 0, cut)
        if earlier <= 0 or item[earlier - 1] == "\\":
            break
        cut = earlier
    if cut <= 0 or (item[cut - 1] == "\\" and item[cut + 1 :].isdigit()):
        return item.replace("\\" + mark, mark), None
    word, tag = item[:cut], item[cut + 1 :]
    return word.replace("\\" + mark, mark), tag.replace("\\" + mark, mark) or None


def tagged_share(sample: str, separator: str) -> float:
    """How many of the items look like a word and a tag, from 0 to 1."""
    mark = SEPARATOR_MARKS[separator]
    items = _ITEM.findall(sample)[:_SAMPLE_ITEMS]
    tags = [split_item(item, mark)[1] for item in items if "://" not in item or item[-1].isupper()]
    likely = sum(bool(tag and len(tag) <= 40 and not tag.isdigit()) for tag in tags)
    left_open = sum(len(item) > 1 and item.endswith(mark) for item in items)
    return (likely + left_open) / len(items) if items else 0


def looks_tagged(lines: Sequence[str]) -> bool:
    """Whether most items have tags, or some whole lines do."""
    if sum("\t" in line.strip() for line in lines) * 2 > len(lines):
        lines = [line for line in lines if len(_ITEM.findall(line)) > 2]
    for separator in SLASH_SEPARATORS:
        if tagged_share(" ".join(lines), separator) > 0.5:
            return True
        mark = re.escape(SEPARATOR_MARKS[separator])
        in_capitals = re.compile(rf"[^\W\d_][^\WA-Z\d_]{mark}[A-Z][A-Z$-]*(?!\S)")
        counts = [(len(in_capitals.findall(line)), len(line.split())) for line in lines]
        if any(tagged >= 3 and tagged * 2 > items for tagged, items in counts):
            return True
        if sum(tagged for tagged, _ in counts) * 5 > sum(items for _, items in counts) > 5:
            return True
    return False


def read(file: InputFile, options: ReadOptions) -> Contents:
    separator = options.separator
    if separator not in SLASH_SEPARATORS:
        separator = max(SLASH_SEPARATORS, key=lambda name: tagged_share(file.sample, name))
    mark = SEPARATOR_MARKS[separator]
    sample = [_split(line, mark)[1] for line in split_lines(file.sample)]
    if not any(map(shows_scheme, sample)):
        later = (_split(line, mark)[1] for line in file.lines(survey=True) if "-" in line)
        sample.append(next(filter(shows_scheme, later), []))
    layer = FileLayer.guessed(MAIN_LAYER, sample, file, options.scheme)
    options = replace(options, separator=separator, scheme=layer.scheme)
    return Contents(options, (layer.spec,), _sentences(file, mark, layer, options.untagged))


def _split(line: str, mark: str) -> tuple[list[str], list[str | None]]:
    pairs = [split_item(item, mark) for item in _ITEM.findall(line)]
    return [word for word, _ in pairs], [tag for _, tag in pairs]


def _sentences(
    file: InputFile, mark: str, layer: FileLayer, untagged: bool
) -> Iterator[tuple[int, Item]]:
    for number, line in enumerate(file.lines(), 1):
        file.check_sentence(
            number,
            sum(1 for _ in zip(_ITEM.finditer(line), range(10**5), strict=False))
            if len(line) > 20_000
            else 0,
        )
        tokens, tags = _split(line, mark)
        lines = [number] * len(tokens)
        file.check_tokens(lines, tokens)
        layers = {} if untagged else {layer.name: layer.read(tags, lines, file)}
        yield number, Sentence(tuple(tokens), layers)


def write(export: Export) -> Iterator[str]:
    separator = export.options.separator or "slash"
    if separator not in SLASH_SEPARATORS:
        raise WorkbenchError(
            f"The slash format's separator is slash or underscore, not {separator}."
        )
    mark = SEPARATOR_MARKS[separator]
    for item in export.items:
        if not isinstance(item, Sentence):
            continue
        tags: tuple[str | None, ...] = (None,) * len(item.tokens)
        for layer in export.layers:
            tags = in_scheme(item.tags_on(layer.name), layer, export.options.scheme)
        words = fitted(item.tokens, _SPACING, "\u00a0", export.notes)
        names = fitted([tag or "" for tag in tags], _SPACING, "\u00a0", export.notes)
        yield " ".join(_joined(*pair, mark) for pair in zip(words, names, strict=True)) + "\n"


def _joined(word: str, tag: str, mark: str) -> str:
    """An untagged word stands alone, unless part of it would then be taken for a tag."""
    word = word.replace("\\" + mark, "\\\\" + mark)
    if not tag and mark not in word:
        return word
    return word + mark + tag.replace(mark, "\\" + mark)
