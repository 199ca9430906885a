"""JSON Lines of text and offsets, as doccano, Prodigy and many scripts write them."""

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from workbench.corpus.text.token_rules import Extent
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, json_text, records
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.offsets import AS_WRITTEN, utf16_length
from workbench.formats.standoff.passages import CharSpan, Passage, covers, extents, located
from workbench.formats.standoff.records import passages_of, read_records, read_span
from workbench.formats.standoff.span_keys import END_KEYS, PREDICTED, START_KEYS, TAG_KEYS, first_of
from workbench.formats.standoff.token_offsets import TokenOffsets, find_token_offsets

_SPAN_KEYS = ("spans", "entities", "label", "labels", "ents", "annotations")
_KEYS_OF_TAGS = {*_SPAN_KEYS, "tags", "ner_tags", "pos_tags", "slots", "ner", "pos", "upos", "xpos"}
_DOCCANO_KEYS = ("label", "labels", "entities")
_OWN_KEYS = ("tokens", "unknown", "document", "answer", "relations", "_view_id", "workbench")
_NAMES = ("entity", "name", "mention", "word")
"""These may quote a span, or give its usual name."""
_TOKEN_VALUES = ("pos", "tag", "morph", "lemma")
_MANUAL_VIEWS = ("ner_manual", "spans_manual")
_OF_A_SUGGESTION = {"answer", "score", "rank", "priority", "pattern"}
_OVERLAP_ADVICE = {
    "doccano": "the doccano project must allow overlapping spans, or its import drops them",
    "prodigy": "use Prodigy's spans recipes: its ner recipes refuse them",
}
_NOT_GOLD = ("reject", "ignore")


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    if in_tokens := find_token_offsets(file, options):
        return _read_token_offsets(file, options, in_tokens)
    _, first = next(records(file, peek=True), (0, {}))
    if not options.text_key and first and not {"text", "data"} & first.keys():
        options = replace(options, text_key=guess_text_key(file))
        if options.text_key:
            remedy = "If that is wrong, name the key of the text"
            file.notes.add(f"The text was taken from {quoted(options.text_key)}. {remedy}")
    if not options.offsets and isinstance(first.get("workbench"), dict):
        options = replace(options, offsets="utf-16")  # It went to doccano from here.
    return read_records(file, options, parse)


def _read_token_offsets(file: InputFile, options: ReadOptions, layout: TokenOffsets) -> OpenedFile:
    def parse_converted(file: InputFile, given: ReadOptions, line: int, record: Record) -> Passage:
        passage = parse(file, given, line, layout.in_characters(record, line, file))
        return replace(passage, fields={})

    end = "on its last token" if layout.inclusive else "just after it"
    other = AS_WRITTEN if layout.inclusive else "inclusive"
    doubt = "" if layout.is_sure else f". If that is wrong, choose the offsets {quoted(other)}"
    file.notes.add(f"The offsets were read as counting tokens, with a span's end {end}{doubt}")
    opened = read_records(file, replace(options, offsets=AS_WRITTEN, tag_key=None), parse_converted)
    offsets = "inclusive" if layout.inclusive else AS_WRITTEN
    return replace(
        opened, options=replace(opened.options, offsets=offsets, tag_key=options.tag_key)
    )


def guess_text_key(file: InputFile) -> str | None:
    """In the first record that has spans: the string that they quote, or else the longest."""
    for _, record in records(file, peek=True):
        if has_offsets(record):
            lists = [value for key, value in record.items() if _lists_offsets(key, value)]
            spans = [span for span in lists[0] if isinstance(span, dict)]
            quotes = [value for span in spans for key, value in span.items() if key not in TAG_KEYS]
            ranks = {
                key: (sum(isinstance(x, str) and x in text for x in quotes[:100]), len(text))
                for key, text in record.items()
                if isinstance(text, str)
            }
            return max(ranks, key=ranks.__getitem__, default=None)
    return None


def has_offsets(record: Record) -> bool:
    return any(_lists_offsets(*item) for item in record.items())


def parse(file: InputFile, options: ReadOptions, line: int, record: Record) -> Passage:
    text = record.get(key := _text_key(record, options))
    if not isinstance(text, str):
        found = described(text if key in record else record)
        raise file.error(line, f"a {quoted(key)}", found, "Name the key of the text (--text-key).")
    if isinstance(record.get("label"), dict):
        record = record | {"label": _from_types(record["label"])}
    keys = _span_keys(record, options.tag_key)
    marks, unknown = _spans(file, options, line, record, keys)
    for other, value in record.items():
        if other in _KEYS_OF_TAGS and value and other not in keys:
            file.notes.on_line(line, f"{quoted(other)} holds no spans, and wasn't read as tags")
    for other, value in () if keys else record.items():
        is_structure = isinstance(value, list) and any(
            isinstance(x, dict | list) for x in value[:1]
        )
        if is_structure and other not in _OWN_KEYS:
            file.notes.on_line(line, f"What is under {quoted(other)} wasn't read as spans")
    if record.get("relations"):
        file.notes.on_line(line, "Relations were left out")
    ours = record["workbench"] if isinstance(record.get("workbench"), dict) else record
    if not _annotated_since(record, ours, marks, keys):
        unknown += extents(ours.get("unknown"), len(text)) or ()
    tokens, columns = _tokens(ours.get("tokens"), text)
    passage = Passage(
        text,
        marks,
        unknown,
        [tokens] if tokens else None,
        line,
        columns,
        ours.get("document"),
        {k: v for k, v in record.items() if k not in (key, *keys, *_OWN_KEYS)},
        maybe_unseen=bool(keys) and keys[0] != "spans" and not ("answer" in record or tokens),
    )
    return _as_answered(file, record, passage, keys)


def _from_types(types: Record) -> object:
    """CLUENER's `{"PER": {"Mira": [[0, 3]]}}` as a list of spans. Anything else stays as it is."""
    spans = []
    for tag, quotes in types.items():
        if not isinstance(quotes, dict) or not all(type(x) is list for x in quotes.values()):
            return types
        spans += [
            {"span": at, "label": tag, "text": text} for text in quotes for at in quotes[text]
        ]
    return spans


def _text_key(record: Record, options: ReadOptions) -> str:
    return options.text_key or ("data" if "data" in record and "text" not in record else "text")


def _span_keys(record: Record, chosen: str | None) -> list[str]:
    """The keys that list spans. The one that counts is first."""
    keys = [key for key in _SPAN_KEYS if key in record and _lists_spans(record[key])]
    others = [
        key for key, value in record.items() if key not in keys and _lists_offsets(key, value)
    ]
    keys += [key for key in others if not keys or _is_control(record[key])]
    if chosen and chosen not in keys and _lists_spans(record.get(chosen)):
        keys.append(chosen)
    keys.sort(key=lambda key: not record[key])
    # Each tool hands back the keys that it doesn't know as it got them, so only its own is fresh.
    if "spans" in keys and "Comments" not in record and record.keys() & {"answer", "_input_hash"}:
        keys.sort(key=lambda key: key != "spans")
    elif "spans" in keys and record.keys() & {"Comments", "relations", "label", "labels"}:
        keys.sort(key=lambda key: (*_DOCCANO_KEYS, key).index(key))
    return sorted(keys, key=lambda key: key != chosen)


def _spans(
    file: InputFile, options: ReadOptions, line: int, record: Record, keys: Sequence[str]
) -> tuple[list[CharSpan], list[Extent]]:
    """The gold spans, and where the rejected ones lie."""
    marks: list[CharSpan] = []
    rejected: list[Extent] = []
    for key in keys:
        found = [(span, _mark(file, options, line, span, record)) for span in record[key]]
        if _is_control(record[key]):
            marks += [replace(mark, layer=key) for _, mark in found]
        elif key == keys[0]:
            for span, mark in found:
                if isinstance(span, dict) and span.get("answer") in _NOT_GOLD:
                    file.notes.on_line(
                        line, "A rejected or ignored span isn't gold: it was left out"
                    )
                    rejected.append((mark.start, max(mark.start, mark.end)))
                else:
                    marks.append(mark)
        elif found and checksum(mark for _, mark in found) != checksum(marks):
            remark = f"The spans under {quoted(keys[0])} were read, not those under {quoted(key)}"
            file.notes.on_line(line, remark)
    return marks, rejected


def _annotated_since(
    record: Record, ours: Record, marks: Sequence[CharSpan], keys: Sequence[str]
) -> bool:
    """Whether a person has worked on a record that we exported, so that nothing is unknown now."""
    if record.get("answer") == "accept" and record.get("_view_id") in _MANUAL_VIEWS:
        return True
    if ours is not record:
        return ours.get("crc32") != checksum(marks)
    if "unknown" not in record or "spans" not in keys[1:] or not marks:
        return False
    exported = [span for span in record["spans"] if isinstance(span, dict)]
    places = [(span.get("start"), span.get("end"), span.get("label")) for span in exported]
    return set(map(repr, places)) != {repr((mark.start, mark.end, mark.tag)) for mark in marks}


def checksum(marks: Iterable[CharSpan]) -> int:
    return zlib.crc32(repr(sorted({(m.start, m.end, m.tag) for m in marks})).encode())


def _as_answered(file: InputFile, record: Record, passage: Passage, keys: Sequence[str]) -> Passage:
    """With no more gold than Prodigy's answer gives."""
    answer, view = record.get("answer"), record.get("_view_id")
    if answer in _NOT_GOLD:
        remark = "A rejected or ignored answer isn't gold, so its text was read without tags"
        file.notes.on_line(passage.line, remark)
        return passage.without_spans()
    if view in ("classification", "choice", "text") or (not view and answer and _has_class(record)):
        if passage.marks:
            remark = "An answer about the whole text doesn't make its highlighted spans gold"
            file.notes.on_line(passage.line, remark)
        return passage.without_spans()
    spans = [span for span in record[keys[0]] if isinstance(span, dict)] if keys else []
    suggested = any(span.keys() & (_OF_A_SUGGESTION if answer else {"answer"}) for span in spans)
    is_binary = view in ("ner", "spans") or record.get("_is_binary") is True
    if is_binary or (suggested and view not in (*_MANUAL_VIEWS, "blocks", "review")):
        remark = "A yes to a suggested span says nothing of the other tokens, so they are untagged"
        file.notes.on_line(passage.line, remark)
        return replace(passage, unknown=[(0, len(passage.text))])
    # Prodigy may leave the key out of an accepted answer that has no spans.
    has_none = answer == "accept" and view in (None, *_MANUAL_VIEWS) and not record.get("spans")
    return passage if keys or has_none else passage.without_spans()


def _has_class(record: Record) -> bool:
    return isinstance(record.get("label"), str) and "tokens" not in record


def _lists_spans(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, str) for item in value)


def _lists_offsets(key: str, value: object) -> bool:
    """Whether it is plainly a list of spans, whatever its key."""
    if not isinstance(value, list) or key == "tokens" or PREDICTED.fullmatch(key):
        return False
    match value:
        case [dict(first), *_]:
            placed = all(first.keys() & keys for keys in (START_KEYS, END_KEYS))
            placed = placed or "points" in first or isinstance(first.get("char_span"), list)
            return placed and bool(first.keys() & TAG_KEYS)
        case [[int(), int(), str()], *_]:
            return True
    return False


def _is_control(spans: Sequence[object]) -> bool:
    """Label Studio's short export lists the spans of each control under its name."""
    return bool(spans) and isinstance(spans[0], dict) and isinstance(spans[0].get("labels"), list)


def _mark(file: InputFile, options: ReadOptions, line: int, span: Any, record: Record) -> CharSpan:
    text = record[_text_key(record, options)]
    match span:
        case [str(name), int(), int()] if not name.isdigit():
            return read_span(file, options, line, span[1], span[2], name, None)
    if isinstance(span, list) and len(span) >= 3:
        return read_span(file, options, line, span[0], span[1], span[2], None)
    if not isinstance(span, dict):
        raise file.error(line, 'a span such as [0, 5, "PER"]', described(span))
    match span:
        case {"points": [dict(place)]}:  # As DataTurks wrote them.
            span = span | place
        case {"span": [first, last]} | {"char_span": [first, last]}:
            span = {"start": first, "end": last} | span
        case {"offset": int(first), "length": int(length)}:
            span = {"start": first, "end": first + length} | span
    start, end, tag = first_of(span, START_KEYS), first_of(span, END_KEYS), first_of(span, TAG_KEYS)
    if start is None and end is None:
        match span, record.get("tokens"):
            case {"token_start": int(first), "token_end": int(last)}, list(tokens) if (
                0 <= first <= last < len(tokens)
                and isinstance(tokens[first], dict)
                and isinstance(tokens[last], dict)
            ):
                start, end = tokens[first].get("start"), tokens[last].get("end")
            case _:
                expected = 'a span with its offsets under "start" and "end"'
                remedy = "For the text alone, remove that key."
                raise file.error(line, expected, described(span), remedy)
    if isinstance(tag, list) and len(tag) == 1:
        tag = tag[0]
    mark = read_span(file, options, line, start, end, tag, span.get("text"))
    # In a script without spaces, only such a name shows that the ends are inclusive.
    longer = text[mark.start : mark.end + 1]
    is_named = any(span.get(key) == longer != tag for key in _NAMES)
    return replace(mark, text=longer) if is_named and not mark.text else mark


def _tokens(value: object, text: str) -> tuple[list[Extent] | None, dict[str, list[str | None]]]:
    """Where the record's own tokens lie, if they spell its text, and the tags that they carry."""
    if not isinstance(value, list):
        return None, {}
    if places := extents(value, len(text)):
        return places if covers(places, text) else None, {}
    words, kept = [], []
    for token in value:
        match token:
            case str(word) | {"text": str(word)}:
                pass
            case {"start": int(start), "end": int(end)}:  # As spaCy's Doc.to_json gives them.
                word = text[start:end]
            case _:
                return None, {}
        if word.strip(" \t\r\n"):
            words.append(word)
            kept.append(token if isinstance(token, dict) else {})
    if not (places := located(words, text)):
        return None, {}
    keys = [key for key in _TOKEN_VALUES if key in kept[0]]
    return places, {
        key: [cell if isinstance(cell := token.get(key), str) and cell else None for token in kept]
        for key in keys
    }


def write(export: Export) -> Iterator[str]:
    """As `doccano` or `prodigy`, or as `spans`: Prodigy's keys with `entities` beside them."""
    for passage in passages_of(export):
        if not all(passage.text[start:end].strip(" \t\r\n") for start, end in passage.tokens):
            export.notes.add("A token that is only spacing will be read back as spacing")
        advice = _OVERLAP_ADVICE.get(export.options.format or "")
        if advice and any(one.end > other.start for one, other in pairwise(passage.marks)):
            export.notes.add(f"Some spans overlap, so {advice}")
        if export.options.format == "doccano":
            # In ASCII, since doccano guesses the encoding, and may take UTF-8 for another.
            yield json.dumps(_for_doccano(passage)) + "\n"
            continue
        record = _for_prodigy(passage, entities=export.options.format == "spans")
        record |= {key: value for key, value in passage.fields.items() if key not in record}
        yield json_text(record) + "\n"


def _for_prodigy(passage: Passage, entities: bool) -> Record:
    text, tokens = passage.text, passage.tokens
    record: Record = {"text": text}
    if not passage.is_untouched:
        firsts = {start: index for index, (start, _) in enumerate(tokens)}
        lasts = {end: index for index, (_, end) in enumerate(tokens)}
        record["spans"] = [
            {"start": mark.start, "end": mark.end, "label": mark.tag, "text": mark.text}
            | {"token_start": firsts[mark.start], "token_end": lasts[mark.end]}
            for mark in passage.marks
        ]
        if entities:
            record["entities"] = [[mark.start, mark.end, mark.tag] for mark in passage.marks]
        if passage.unknown:
            record["unknown"] = passage.unknown
    record["tokens"] = [
        {"text": text[start:end], "start": start, "end": end, "id": index}
        | {"ws": text[end : end + 1].isspace()}
        for index, (start, end) in enumerate(tokens)
    ]
    if passage.document is not None:
        record["document"] = passage.document
    return record


def _for_doccano(passage: Passage) -> Record:
    """Every record has the same keys, or doccano imports none. It counts UTF-16 units."""
    text = passage.text
    marks = [
        CharSpan(utf16_length(text[: mark.start]), utf16_length(text[: mark.end]), mark.tag)
        for mark in passage.marks
    ]
    ours = {"tokens": passage.tokens, "unknown": passage.unknown, "document": passage.document}
    return {
        "text": text,
        "label": [[mark.start, mark.end, mark.tag] for mark in marks],
        "workbench": {key: value for key, value in ours.items() if value}
        | {"crc32": checksum(marks)},
    }
