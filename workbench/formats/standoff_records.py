"""What the JSON formats of text and offsets have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from workbench.corpus.sentences import Document, Sentence
from workbench.formats.contents import Contents, Export, Item
from workbench.formats.input_file import InputFile
from workbench.formats.json_records import Record, described, records
from workbench.formats.kept import Kept
from workbench.formats.notes import Notes
from workbench.formats.offsets import guess_offsets, in_characters
from workbench.formats.options import ReadOptions
from workbench.formats.standoff import LAYER, Mark, Passage, passage_of, tagged_sentences


@dataclass(frozen=True, slots=True)
class Entry:
    passage: Passage
    document: object = None
    """A name, if it opens a document."""
    fields: Record = field(default_factory=dict)
    """The rest of the record, to be given back."""


Parser = Callable[[InputFile, int, Record, Notes], Entry]


def read_records(file: InputFile, options: ReadOptions, parse: Parser) -> Contents:
    unit, mode = options.offsets, options.text_mode or "prose"
    if unit is None:
        entries = (parse(file, *numbered, Notes()) for numbered in records(file, survey=True))
        wide = not options.untagged and any(_may_be_wide(p) for p in file.pieces(survey=True))
        unit = guess_offsets((entry.passage for entry in entries), file) if wide else "characters"
    options = replace(options, offsets=unit, text_mode=mode)

    def items() -> Iterator[tuple[int, Item]]:
        for line, record in records(file):
            entry = parse(file, line, record, file.notes)
            if isinstance(entry.document, str):
                yield line, Document(entry.document)
            passage = entry.passage.without_gold() if options.untagged else entry.passage
            source = Kept(fields=entry.fields).source(options.format or "")
            for sentence in tagged_sentences(in_characters(passage, unit, file), mode, file):
                yield line, replace(sentence, source=source)
                source = None

    return Contents(options, (LAYER,), items())


def _may_be_wide(text: str) -> bool:
    """Whether JSON may hold a character of two UTF-16 units."""
    return "\\ud" in text or "\\uD" in text or len(text.encode("utf-16-le")) > 2 * len(text)


def checked_mark(file: InputFile, line: int, start: Any, end: Any, tag: Any, text: Any) -> Mark:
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
    return Mark(offsets[0], offsets[1], tag.strip(" "), quote, line)


def entries_of(export: Export) -> Iterator[tuple[Sentence, Entry]]:
    """One for each sentence. The first document is the file itself."""
    document, started = None, False
    for item in export.items:
        if isinstance(item, Document):
            document = item.name if started else None
            continue
        fields = Kept.of(item, export.options.format or "").fields
        yield item, Entry(passage_of(item, export), document, fields)
        document, started = None, True
