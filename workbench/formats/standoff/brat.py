"""brat's standoff format: a text, and beside it an `.ann` file of spans.

brat has no place for tokens, so an export puts them in a third file, `NAME.tokens.json`:
`{"sentences": [{"tokens": [[0, 4], ...], "unknown": [[5, 9], ...]}, ...], "crc32": N}`.
It is heeded only while the text is still the one that it was written for.
"""

import codecs
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, OpenedFile
from workbench.formats.escaping import BREAKS, Reserved, one_line
from workbench.formats.io.archives import is_file
from workbench.formats.io.encodings import guess_encoding, marked_encoding
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.unpacking import open_file
from workbench.formats.options import TOKENS_SUFFIX, ReadOptions
from workbench.formats.standoff.offsets import guess_offsets, in_characters
from workbench.formats.standoff.passage_reader import read_passages
from workbench.formats.standoff.passages import (
    CharSpan,
    Passage,
    covers,
    extents,
    passage_of,
)
from workbench.formats.text import guess_mode

_SPAN = re.compile(r"T\S*\s+(\S+) +(\d{1,12} +\d{1,12}(?:; ?\d{1,12} +\d{1,12})*)(?:[\t ](.*))?")
_OTHER_LINE = re.compile(r"(?:[ERAMN#]\d*|\*)\s")
_SPACING = Reserved(re.compile(r"\s"), "_")


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    if file.path is None:
        raise WorkbenchError("A brat corpus is a pair of files. Name its .ann or its .txt file.")
    if file.suffix == ".ann":
        text_file = _beside(file, file.path.with_suffix(".txt"), options.encoding)
        spans_file = file
    else:
        text_file, spans_file = file, _beside(file, file.path.with_suffix(".ann"), None)
    text = text_file.whole_text("Split it into documents.")
    # The two are often saved differently, since brat itself writes only UTF-8.
    shared = not _is_unicode(spans_file) and not text_file.encoding.startswith("utf-")
    spans_file.chosen_encoding = text_file.encoding if shared else None
    passage = Passage(text, [] if options.untagged else list(_marks(spans_file, text)))
    passage = _with_tokens(passage, file.path.with_suffix(TOKENS_SUFFIX))
    if not passage.marks and (options.untagged or passage.sentences is None):
        passage = passage.without_spans()
        if not options.untagged:
            file.notes.add("There are no spans, so the text was read as not yet tagged")
    way = options.offsets or guess_offsets([passage], file)
    passage = in_characters(passage, way, spans_file, text_file.head.startswith(codecs.BOM_UTF8))
    passage = replace(passage, document=text_file.name)
    mode = options.text_mode or guess_mode(text_file.sample, options.tokeniser)
    options = replace(options, offsets=way, text_mode=mode)
    opened = read_passages(text_file, options, lambda peek: [passage], of_spans=True)
    return replace(opened, encoding=text_file.encoding)


def _beside(file: InputFile, path: Path, encoding: str | None) -> InputFile:
    if not is_file(path):
        remedy = "A brat corpus is a .txt and an .ann file of the same name."
        raise file.error(0, f"{path.name} beside it", "no such file", remedy)
    other = open_file(path, encoding, file.progress)
    file.opened.callback(other.close)
    other.notes = file.notes
    return other


def _is_unicode(file: InputFile) -> bool:
    return (marked_encoding(file.head) or guess_encoding(file.head) or "").startswith("utf-")


def _marks(file: InputFile, text: str) -> Iterator[CharSpan]:
    for number, line in enumerate(file.lines(), 1):
        line = line.strip(" \t\r\n\x1a")
        if not line:
            continue
        if _OTHER_LINE.match(line):
            remark = "A line that isn't a span, such as a relation, event or note, was left out"
            file.notes.add(remark, f"{line.split()[0]} on line {number}")
            continue
        if not (span := _SPAN.fullmatch(line)):
            raise file.error(number, 'a span such as "T1  PER 0 5  Alice"', quoted(line))
        parts = [tuple(map(int, part.split())) for part in span[2].split(";")]
        gaps = [text[before[1] : after[0]] for before, after in pairwise(parts)]
        if parts == sorted(parts) and not any(gap.strip() for gap in gaps):
            # brat breaks a span at every line end.
            yield CharSpan(parts[0][0], parts[-1][1], span[1], span[3], number)
            continue
        remark = "A discontinuous span was read as one span for each of its parts"
        file.notes.add(remark, f"{line.split()[0]} on line {number}")
        position = 0
        for start, end in parts:
            quote = (span[3] or "")[position : position + end - start]
            yield CharSpan(start, end, span[1], quote or None, number)
            position += end - start + 1


def _with_tokens(passage: Passage, path: Path) -> Passage:
    text = passage.text
    try:
        with closing(open_file(path)) as file:
            if file.size > 100 * len(text) + 100:
                return passage
            saved = json.load(file.rewound())
        if saved["crc32"] != zlib.crc32(text.encode()):
            return passage
        sentences = [extents(one["tokens"], len(text)) or [] for one in saved["sentences"]]
        unknown = [pair for one in saved["sentences"] for pair in one.get("unknown", [])]
    except (WorkbenchError, OSError):
        return passage
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return passage
    tokens = extents([token for sentence in sentences for token in sentence], len(text))
    if not tokens or not all(sentences) or not covers(tokens, text):
        return passage
    return replace(passage, sentences=sentences, unknown=extents(unknown, len(text)) or ())


def write_files(export: Export) -> Iterator[tuple[str, str, str]]:
    """Pieces of the `.ann` file, the text and the tokens. Each sentence gets a line."""
    offset = number = checksum = 0
    yield "", "", '{"sentences": ['
    for sentence in export.items:
        if not isinstance(sentence, Sentence):
            continue
        words = BREAKS.cells(sentence.tokens, export.notes)
        spaces = sentence.spaces and tuple(map(one_line, sentence.spaces))
        passage = passage_of(replace(sentence, tokens=tuple(words), spaces=spaces), export)
        tags = _SPACING.cells([mark.tag for mark in passage.marks], export.notes)
        lines = [
            f"T{(number := number + 1)}\t{tag} {offset + m.start} {offset + m.end}\t{m.text}\n"
            for m, tag in zip(passage.marks, tags, strict=True)
        ]
        stretches = {"tokens": passage.tokens, "unknown": passage.unknown}
        saved = {
            key: [(offset + start, offset + end) for start, end in pairs]
            for key, pairs in stretches.items()
            if pairs
        }
        text = passage.text + "\n"
        yield "".join(lines), text, (",\n" if offset else "\n") + json.dumps(saved)
        offset, checksum = offset + len(text), zlib.crc32(text.encode(), checksum)
    yield "", "", f'\n], "crc32": {checksum}}}\n'
