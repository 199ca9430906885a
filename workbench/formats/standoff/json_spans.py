"""JSON Lines of text and offsets, as doccano and Prodigy write them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from workbench.corpus.token_rules import Extent
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, json_text
from workbench.formats.notes import Notes
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.passages import CharSpan, Passage, extents
from workbench.formats.standoff.records import SpanRecord, entries_of, read_records, read_span

_SPAN_KEYS = ("spans", "entities", "label", "labels", "ents", "annotations")
_OWN_KEYS = ("tokens", "unknown", "document", "answer", "relations", "_view_id")
_STARTS, _ENDS = ("start", "start_offset", "begin"), ("end", "end_offset")
_TAGS = ("label", "labels", "type", "tag", "entity", "entity_group")


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    return read_records(file, options, entry)


def entry(file: InputFile, line: int, record: Record, notes: Notes) -> SpanRecord:
    text_key = "text" if "text" in record else "data"
    text = record.get(text_key)
    if not isinstance(text, str):
        raise file.error(line, 'a "text"', described(text if text_key in record else record))
    tokens = _tokens(record.get("tokens"), text)
    keys = [key for key in _SPAN_KEYS if _lists_spans(record.get(key))]
    keys = keys or [key for key, value in record.items() if _lists_offsets(key, value)]
    keys.sort(key=lambda key: not record[key])
    lists = [[_mark(file, line, span, record) for span in record[key]] for key in keys]
    for key, marks in zip(keys[1:], lists[1:], strict=True):
        if marks and _places(marks) != _places(lists[0]):
            remark = f"The spans under {quoted(keys[0])} were read, not those under {quoted(key)}"
            notes.on_line(line, remark)
    for key in (*_SPAN_KEYS, "tags", "ner_tags"):
        if record.get(key) and key not in keys:
            notes.on_line(line, f"{quoted(key)} holds no spans, and wasn't read as tags")
    if record.get("relations"):
        notes.on_line(line, "Relations were left out")
    unknown = extents(record.get("unknown"), len(text)) or ()
    passage = Passage(text, lists[0] if lists else (), unknown, [tokens] if tokens else None, line)
    if record.get("answer") in ("reject", "ignore"):
        remark = "A rejected or ignored answer isn't gold, so its text was read without tags"
        notes.on_line(line, remark)
        passage = passage.without_gold()
    elif not lists and not _says_no_spans(record):
        passage = passage.without_gold()
    elif record.get("_view_id") == "ner":
        # A yes to one span says nothing of the other tokens.
        passage = replace(passage, unknown=[(0, len(text))])
    fields = {k: v for k, v in record.items() if k not in (text_key, *keys, *_OWN_KEYS)}
    return SpanRecord(passage, record.get("document"), fields)


def _says_no_spans(record: Record) -> bool:
    """Prodigy may leave the key out of an accepted answer that has none."""
    view = record.get("_view_id")
    return record.get("answer") == "accept" and view in (None, "ner_manual", "spans_manual")


def _places(marks: list[CharSpan]) -> set[tuple[int, int, str]]:
    return {(mark.start, mark.end, mark.tag) for mark in marks}


def _lists_spans(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, str) for item in value)


def _lists_offsets(key: str, value: object) -> bool:
    """Label Studio's short export puts spans under a name of the user's choosing."""
    match value:
        case [{"start": _, "end": _, "labels": _}, *_] | [{"start": _, "end": _, "label": _}, *_]:
            return key not in ("tokens", "predictions")
        case [[int(), int(), str()], *_]:
            return key != "predictions"
    return False


def _mark(file: InputFile, line: int, span: Any, record: Record) -> CharSpan:
    if isinstance(span, list) and len(span) >= 3:
        return read_span(file, line, span[0], span[1], span[2], None)
    if not isinstance(span, dict):
        raise file.error(line, 'a span such as [0, 5, "PER"]', described(span))
    start, end, tag = (
        next((span[key] for key in keys if key in span), None) for keys in (_STARTS, _ENDS, _TAGS)
    )
    if start is None and end is None:
        match span, record.get("tokens"):
            case {"token_start": int(first), "token_end": int(last)}, list(tokens) if (
                0 <= first <= last < len(tokens)
                and isinstance(tokens[first], dict)
                and isinstance(tokens[last], dict)
            ):
                start, end = tokens[first].get("start"), tokens[last].get("end")
    if isinstance(tag, list) and len(tag) == 1:
        tag = tag[0]
    return read_span(file, line, start, end, tag, span.get("text"))


def _tokens(value: object, text: str) -> list[Extent] | None:
    """Where the record's own tokens lie, if they spell its text. Their offsets aren't needed."""
    if not isinstance(value, list):
        return None
    found, position = [], 0
    for token in value:
        word = token.get("text") if isinstance(token, dict) else token
        if not isinstance(word, str):
            return None
        if not word.strip(" \t\r\n"):
            continue
        start = text.find(word, position)
        if start < 0 or text[position:start].strip().strip("\u200b\ufeff"):
            return None
        found.append((start, position := start + len(word)))
    return None if text[position:].strip() else found


def write(export: Export) -> Iterator[str]:
    """Prodigy reads `spans` and `tokens`, and doccano `entities`."""
    for sentence, written in entries_of(export):
        passage = written.passage
        text, tokens = passage.text, next(iter(passage.sentences or ()))
        if not all(token.strip(" \t\r\n") for token in sentence.tokens):
            export.notes.add("A token that is only spacing will be read back as spacing")
        record: Record = {"text": text}
        if passage.unknown != [(0, len(text))]:
            firsts = {start: index for index, (start, _) in enumerate(tokens)}
            lasts = {end: index for index, (_, end) in enumerate(tokens)}
            record["spans"] = [
                {"start": mark.start, "end": mark.end, "label": mark.tag, "text": mark.text}
                | {"token_start": firsts[mark.start], "token_end": lasts[mark.end]}
                for mark in passage.marks
            ]
            record["entities"] = [[mark.start, mark.end, mark.tag] for mark in passage.marks]
            if passage.unknown:
                record["unknown"] = passage.unknown
        record["tokens"] = [
            {"text": text[start:end], "start": start, "end": end, "id": index}
            | {"ws": text[end : end + 1].isspace()}
            for index, (start, end) in enumerate(tokens)
        ]
        if written.document is not None:
            record["document"] = written.document
        record |= {key: value for key, value in written.fields.items() if key not in record}
        yield json_text(record) + "\n"
