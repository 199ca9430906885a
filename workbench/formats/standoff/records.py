"""What the JSON formats of text and offsets have in common."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from workbench.corpus.sentences import Document, Sentence
from workbench.formats.contents import Export, OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, records
from workbench.formats.numbered_tags import name_of
from workbench.formats.options import ReadOptions, TagNamesNeeded
from workbench.formats.source_data import SourceData
from workbench.formats.standoff.offsets import AS_WRITTEN, guess_offsets, in_characters
from workbench.formats.standoff.passage_reader import Scan, read_passages
from workbench.formats.standoff.passages import CharSpan, Passage, passage_of

Parser = Callable[[InputFile, ReadOptions, int, Record], Passage]


def read_records(file: InputFile, options: ReadOptions, parse: Parser) -> OpenedFile:
    def scan(peek: bool) -> Iterator[Passage]:
        return (parse(file, options, line, record) for line, record in records(file, peek))

    return read_with_offsets(file, options, scan)


def read_with_offsets(
    file: InputFile,
    options: ReadOptions,
    scan: Scan,
    *,
    order: Sequence[str] = (),
    of_spans: bool = True,
) -> OpenedFile:
    """For passages whose offsets are still as the file counts them."""
    way = options.offsets or (AS_WRITTEN if options.untagged else guess_offsets(scan(True), file))

    def converted(peek: bool) -> Iterable[Passage]:
        if options.untagged:
            return scan(peek)
        return (in_characters(passage, way, file) for passage in scan(peek))

    filled = replace(options, offsets=way, text_mode=options.text_mode or "prose")
    return read_passages(file, filled, converted, order=order, of_spans=of_spans)


def read_span(
    file: InputFile, options: ReadOptions, line: int, start: Any, end: Any, tag: Any, text: Any
) -> CharSpan:
    offsets = []
    for offset in (start, end):
        digits = isinstance(offset, str) and offset.isascii() and offset[:15].isdigit()
        if (digits and len(offset) < 15) or (isinstance(offset, float) and offset.is_integer()):
            offset = int(offset)
        if type(offset) is not int:
            raise file.error(line, "a whole number as a span's offset", described(offset))
        offsets.append(offset)
    if type(tag) is int:
        tag = str(tag) if options.untagged else _named(file, line, tag, options.tag_names)
    if not isinstance(tag, str) or not tag.strip():
        raise file.error(line, "the name of a span's label", described(tag))
    quote = text if isinstance(text, str) and text else None
    return CharSpan(offsets[0], offsets[1], tag.strip(" "), quote, line)


def _named(file: InputFile, line: int, tag: int, names: Sequence[str] | None) -> str:
    if names is None:
        remedy = "Give the tag names in order, starting with the name of 0."
        raise TagNamesNeeded(str(file.error(line, "the name of a span's label", str(tag), remedy)))
    return name_of(tag, names, line, file)


def passages_of(export: Export) -> Iterator[Passage]:
    """One for each sentence, or each record that was kept whole. The first document is the file."""
    document, started, format_ = None, False, export.options.format or ""
    parts: list[Sentence] = []
    for item in export.items:
        if isinstance(item, Document):
            document = item.name if started else None
            continue
        parts.append(item)
        if SourceData.of(item, format_).goes_on:
            continue
        whole = _joined(parts, [layer.name for layer in export.layers])
        fields = SourceData.of(parts[0], format_).fields
        yield replace(passage_of(whole, export), document=document, fields=fields)
        document, started, parts = None, True, []


def _joined(parts: Sequence[Sentence], layers: Sequence[str]) -> Sentence:
    if len(parts) == 1:
        return parts[0]
    return Sentence(
        tuple(token for part in parts for token in part.tokens),
        {name: tuple(tag for part in parts for tag in part.tags_on(name)) for name in layers},
        tuple(space for part in parts for space in part.spaces or " " * len(part.tokens)),
    )
