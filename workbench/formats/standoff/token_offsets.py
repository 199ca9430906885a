"""JSON records whose spans count tokens and not characters, as GLiNER's and SpERT's do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, records
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.passages import located, token_places
from workbench.formats.standoff.span_keys import END_KEYS, PREDICTED, START_KEYS, TAG_KEYS, first_of

_WORD_KEYS = ("tokens", "words", "tokenized_text", "token", "sentence", "text")
_SAMPLE_RECORDS = 500


@dataclass(frozen=True, slots=True)
class _TokenSpan:
    start: int
    end: int
    """As the file gives it."""
    tag: Any
    quote: object = None
    is_listed: bool = False
    """Whether the file lists each of its tokens, which leaves no doubt about its end."""


@dataclass(frozen=True, slots=True)
class TokenOffsets:
    """Where a file has its tokens and its spans."""

    words: str
    spans: str
    inclusive: bool
    """Whether a span's end is its last token, and not the one after."""
    is_sure: bool

    def in_characters(self, record: Record, line: int, file: InputFile) -> Record:
        """The record with a text, and its spans' offsets in that."""
        words = record.get(self.words)
        if not _are_words(words) and words != []:
            raise file.error(line, f'a list of words under "{self.words}"', described(words))
        words = record[self.words]
        text = _text_in(record) or ""
        if not (places := located(words, text)):
            text, places = " ".join(words), token_places(words, None)
        rest = {key: value for key, value in record.items() if key not in (self.words, self.spans)}
        rest |= {"text": text, "tokens": words}
        if (items := record.get(self.spans)) is None:
            return rest
        spans = []
        for item in items if isinstance(items, list) else [items]:
            if (span := _span(item)) is None:
                raise file.error(line, "a span of tokens that stand together", described(item))
            last = span.end if self.inclusive and not span.is_listed else span.end - 1
            if not 0 <= span.start <= last < len(words):
                found = f"one from {span.start} to {span.end}"
                raise file.error(line, f"a span within the {len(words):,} tokens", found)
            found_at = {"start": places[span.start][0], "end": places[last][1], "label": span.tag}
            answered = isinstance(item, dict) and "answer" in item
            spans.append(found_at | ({"answer": item["answer"]} if answered else {}))
        return rest | {"spans": spans}


def find_token_offsets(file: InputFile, options: ReadOptions) -> TokenOffsets | None:
    """A file that is only to be tagged keeps its spans as they are, if `jsonl` can read it."""
    sample = [] if options.text_key else list(_with_words(file))
    if options.keep_source_tags and sample and sample[0][1] != "tokenized_text":
        return None
    keys = (key for record, _ in sample for key in record if _spans_under(key, record))
    key = next((key for key in keys if options.tag_key in (None, key)), None)
    if key is None:
        return None
    found = [
        (span, record[words], _text_in(record))
        for record, words in sample
        for span in _spans_under(key, record)
    ]
    as_characters = sum(_fits_as_characters(*each) for each in found)
    beyond = sum(span.end > len(words) for span, words, _ in found)
    if as_characters * 2 >= len(found) or (beyond and any(text for _, _, text in found)):
        return None
    if beyond * 2 > len(found):
        return None
    shown = {_is_inclusive(span, words) for span, words, _ in found} - {None}
    if options.offsets:
        shown = {options.offsets == "inclusive"}
    # GLiNER, SciERC and those who follow them have inclusive ends, under this key.
    inclusive = True in shown or (not shown and key == "ner")
    return TokenOffsets(sample[0][1], key, inclusive, is_sure=len(shown) == 1)


def _with_words(file: InputFile) -> Iterator[tuple[Record, str]]:
    for _, record in islice(records(file, peek=True), _SAMPLE_RECORDS):
        key = next((key for key in _WORD_KEYS if _are_words(record.get(key))), None)
        if key is None:
            return
        yield record, key


def _are_words(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(type(word) is str for word in value)


def _text_in(record: Record) -> str | None:
    return next((x for key in ("text", "sentence") if isinstance(x := record.get(key), str)), None)


def _spans_under(key: str, record: Record) -> list[_TokenSpan]:
    value = record[key]
    if key == "relations" or PREDICTED.fullmatch(key) or not isinstance(value, list):
        return []
    return list(filter(None, map(_span, value))) if value and type(value[0]) is not str else []


def _span(item: object) -> _TokenSpan | None:
    match item:
        case [int(first), int(last), str(name)]:
            return _TokenSpan(first, last, name)
    if not isinstance(item, dict):
        return None
    start, end, tag = (first_of(item, keys) for keys in (START_KEYS, END_KEYS, TAG_KEYS))
    if tag is not None and isinstance(start, int) and isinstance(end, int):
        return _TokenSpan(start, end, tag, item.get("text"))
    match item.get("index", item.get("offset")):
        case [int(first), *_] as each if tag and each == [*range(first, first + len(each))]:
            return _TokenSpan(first, first + len(each), tag, is_listed=True)
    return None


def _fits_as_characters(span: _TokenSpan, words: Sequence[str], text: str | None) -> bool:
    if text is None or span.is_listed:
        return False
    if isinstance(span.quote, str):
        return span.quote in (text[span.start : span.end], text[span.start : span.end + 1])
    if not (places := located(words, text)):
        return True
    starts, ends = zip(*places, strict=True)
    return span.start in starts and span.end in ends


def _is_inclusive(span: _TokenSpan, words: Sequence[str]) -> bool | None:
    """`None` if this span doesn't show it."""
    if span.is_listed or span.end == len(words):
        return False
    if isinstance(span.quote, str):
        for more in (0, 1):
            if "".join(words[span.start : span.end + more]) == "".join(span.quote.split()):
                return bool(more)
    return True if span.start == span.end else None
