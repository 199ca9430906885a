"""Writing JSON Lines of tokens and tags."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.contents import Export
from workbench.formats.io.json_records import Record, json_text
from workbench.formats.jsonl.keys import (
    FORMAT,
    KIND_RECORDS,
    PassedOn,
    value_kind,
)
from workbench.formats.source_data import SourceData

_START = '{{"tokens": ["{}"], "tags": ["{}"]'
_LONG_EXPORT_BYTES = 10_000_000


def _kept_keys(sentence: Sentence) -> Record:
    if isinstance(sentence.source, PassedOn):
        return sentence.source.fields
    kept = SourceData.of(sentence, FORMAT)
    return kept.fields | {key: _values(cells) for key, cells in kept.columns.items()}


def _values(cells: Sequence[str]) -> list[Any]:
    try:
        return [json.loads(cell or "null") for cell in cells]
    except (ValueError, RecursionError):
        return list(cells)


def _record(sentence: Sentence, layers: Sequence[LayerSpec]) -> Record:
    record: Record = {"tokens": sentence.tokens}
    if layers:
        record["tags"] = sentence.tags_on(layers[0].name)
    if layers[1:]:
        record["layers"] = {layer.name: sentence.tags_on(layer.name) for layer in layers[1:]}
    return record


def write(export: Export) -> Iterator[str]:
    """Hugging Face's `datasets` takes a file's keys from its first 10 MB, and fails on any other.

    So in a long export, the first record has the keys that only some records need.
    """
    if export.options.same_shape or export.probabilities:  # Tagged text is handed on as it comes.
        yield from _lines(export)
        return
    first, items = export.look_ahead(2)
    lines, held, size = _lines(replace(export, items=items)), [], 0
    while size < _LONG_EXPORT_BYTES and (line := next(lines, "")):
        held.append(line)
        size += len(line.encode(errors="replace"))
    if size >= _LONG_EXPORT_BYTES:
        record = json.loads(held[0])
        record.setdefault("spaces", [" "] * len(record["tokens"]))
        record.setdefault("document", first[0].name if isinstance(first[0], Document) else "")
        held[0] = json_text(record) + "\n"
    yield from held
    yield from lines


def _line(record: Record) -> str:
    """Tokens and tags in which nothing needs escaping are joined, which is much quicker."""
    tags = record.get("tags")
    if tags and None not in tags:
        start = _START.format('", "'.join(record["tokens"]), '", "'.join(tags))
        if start.count('"') == 4 + 4 * len(tags) and "\\" not in start and start.isprintable():
            if len(record) == 2:
                return start + "}\n"
            return f"{start}, {json_text(dict(islice(record.items(), 2, None)))[1:]}\n"
    return json_text(record) + "\n"


def _lines(export: Export) -> Iterator[str]:
    document, started, main = None, False, export.layers[:1]
    keys = {
        (bool(n), x.name if n else "tags"): x
        for n, x in enumerate(export.layers)
        if not x.kind.values_are_tags
    }
    first, items = export.look_ahead(KIND_RECORDS) if keys else ([], export.items)
    sample = [_record(item, export.layers) for item in first if isinstance(item, Sentence)]
    kinds = {
        key[1]: x.kind.name for key, x in keys.items() if value_kind(key, sample) is not x.kind
    }
    for item in items:
        if isinstance(item, Document):
            document = item.name if started else None
            continue
        record = _record(item, main)
        if export.probabilities is not None:
            record["probabilities"] = [dict(shares) for shares in export.probabilities(item)]
        if len(export.layers) > 1:
            record["layers"] = _record(item, export.layers)["layers"]
        if kinds:
            record["kinds"] = kinds
        if item.spaces is not None and not {" "}.issuperset(item.spaces[:-1]):
            record["spaces"] = item.spaces
        if document is not None:
            record["document"] = document
        if item.source is not None:
            for key, value in _kept_keys(item).items():
                record.setdefault(key, value)
        document, started = None, True
        yield _line(record)
