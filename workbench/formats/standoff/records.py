"""What the JSON formats of text and offsets have in common."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from workbench.corpus.sentences import Document, Sentence
from workbench.formats.contents import Export, Item, OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, records
from workbench.formats.notes import Notes
from workbench.formats.options import ReadOptions
from workbench.formats.source_data import SourceData
from workbench.formats.standoff.offsets import guess_offsets, in_characters
from workbench.formats.standoff.passages import (
    LAYER,
    CharSpan,
    Passage,
    passage_of,
    tagged_sentences,
)


@dataclass(frozen=True, slots=True)
class SpanRecord:
    """One JSON record, taken apart."""

    passage: Passage
    document: object = None
    """A name, if it opens a document."""
    fields: Record = field(default_factory=dict)
    """The rest of the record, to be given back."""


Parser = Callable[[InputFile, int, Record, Notes], SpanRecord]


def read_records(file: InputFile, options: ReadOptions, parse: Parser) -> OpenedFile:
    unit, mode = options.offsets, options.text_mode or "prose"
    if unit is None:
        entries = (parse(file, *numbered, Notes()) for numbered in records(file, peek=True))
        wide = not options.untagged and any(_may_be_wide(p) for p in file.pieces(peek=True))
        unit = guess_offsets((entry.passage for entry in entries), file) if wide else "characters"
    options = replace(options, offsets=unit, text_mode=mode)

    def items() -> Iterator[tuple[int, Item]]:
        for line, record in records(file):
            entry = parse(file, line, record, file.notes)
            if isinstance(entry.document, str):
                yield line, Document(entry.document)
            passage = entry.passage.without_gold() if options.untagged else entry.passage
            sentences = list(tagged_sentences(in_characters(passage, unit, file), mode, file))
            if not sentences:
                file.notes.on_line(line, "A record with no text was left out")
            for number, sentence in enumerate(sentences, 1):
                goes_on = options.keep_source_tags and number < len(sentences)
                kept = SourceData(fields=entry.fields if number == 1 else {}, goes_on=goes_on)
                yield line, replace(sentence, source=kept.source(options.format or ""))

    return OpenedFile(options, (LAYER,), items())


def _may_be_wide(text: str) -> bool:
    """Whether JSON may hold a character of two UTF-16 units."""
    return "\\ud" in text or "\\uD" in text or len(text.encode("utf-16-le")) > 2 * len(text)


def read_span(file: InputFile, line: int, start: Any, end: Any, tag: Any, text: Any) -> CharSpan:
    offsets = []
    for offset in (start, end):
        digits = isinstance(offset, str) and offset.isascii() and offset[:15].isdigit()
        if (digits and len(offset) < 15) or (isinstance(offset, float) and offset.is_integer()):
            offset = int(offset)
        if type(offset) is not int:
            raise file.error(line, "a whole number as a span's offset", described(offset))
        offsets.append(offset)
    if not isinstance(tag, str) or not tag.strip():
        remedy = "Export the labels by name." if isinstance(tag, int) else ""
        raise file.error(line, "the name of a span's label", described(tag), remedy)
    quote = text if isinstance(text, str) and text else None
    return CharSpan(offsets[0], offsets[1], tag.strip(" "), quote, line)


def entries_of(export: Export) -> Iterator[tuple[Sentence, SpanRecord]]:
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
        yield whole, SpanRecord(passage_of(whole, export), document, fields)
        document, started, parts = None, True, []


def _joined(parts: Sequence[Sentence], layers: Sequence[str]) -> Sentence:
    if len(parts) == 1:
        return parts[0]
    return Sentence(
        tuple(token for part in parts for token in part.tokens),
        {name: tuple(tag for part in parts for tag in part.tags_on(name)) for name in layers},
        tuple(space for part in parts for space in part.spaces or " " * len(part.tokens)),
    )
