"""JSON Lines of tokens and tags: ours, and Hugging Face's."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import FEATURES, KINDS, TEXT, LayerKind
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Source, Tags
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import Export, Item, OpenedFile, unused_name
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, json_text, records
from workbench.formats.numbered_tags import name_of, names_needed
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, guess_scheme, shows_scheme
from workbench.formats.source_data import SourceData
from workbench.formats.tables.column_contents import are_known_tags
from workbench.formats.value_columns import (
    FEATS,
    FEW_ROWS,
    are_features,
    are_lemmas,
    text_layer_named,
)

FORMAT = "jsonl"

_TOKEN_KEYS = ("tokens", "words")
_RARER_TOKEN_KEYS = ("token", "word", "forms", "sentence", "text")
_TAG_KEY = re.compile(r"(?i)(.*[_ -])?(tags?|labels?|[ux]?pos|ner|chunks?|bio|iob2?)")
_OWN_KEYS = ("layers", "spaces", "document", "probabilities", "kinds")
_REWRITTEN_KEYS = {"tags", *_OWN_KEYS} - {"layers"}
_SAMPLE_RECORDS = 500
_KIND_RECORDS = 50
_MOST_LAYERS = 100
_LONG_EXPORT_BYTES = 10_000_000

Key = tuple[bool, str]
"""Whether a list of tags is inside "layers", and its name."""


def token_key(record: Record) -> str | None:
    for key in _TOKEN_KEYS:
        if key in record:
            return key
    return next((key for key in _RARER_TOKEN_KEYS if isinstance(record.get(key), list)), None)


def string_splitter(record: Record) -> Callable[[Record], Record] | None:
    """If the sentence is one string, with a tag for each word or letter: what makes them lists."""
    key = next((k for k in (*_TOKEN_KEYS, *_RARER_TOKEN_KEYS) if k in record), "")
    for split in (str.split, list) if isinstance(record.get(key), str) else ():
        splitter = partial(_with_lists, key, split)
        listed = splitter(record)
        for tags in _tag_lists(listed, None).values():
            fits = isinstance(tags, list) and len(tags) == len(listed[key]) > 1
            if fits and all(isinstance(tag, str) for tag in tags) and are_known_tags(tags):
                return splitter
    return None


def _with_lists(key: str, split: Callable[[str], list[str]], record: Record) -> Record:
    return record | {
        name: split(value) if name == key else value.split()
        for name, value in record.items()
        if isinstance(value, str) and (name == key or _TAG_KEY.fullmatch(name))
    }


def _records(file: InputFile, peek: bool = False) -> Iterator[tuple[int, Record]]:
    splitter = None
    for count, (line, record) in enumerate(records(file, peek)):
        splitter = splitter if count else string_splitter(record)
        yield line, splitter(record) if splitter else record


def has_tag_for_each_token(record: Record) -> bool:
    length = len(record[token_key(record) or ""])
    return any(
        isinstance(tags, list) and len(tags) == length and all(type(t) in (str, int) for t in tags)
        for tags in _tag_lists(record, None).values()
    )


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    samples = {} if options.untagged else _samples(file, options.tag_key)
    main = _main_key(file, options, list(samples))
    layers: dict[Key, FileLayer] = {}
    first = (
        [record for _, record in islice(_records(file, peek=True), _KIND_RECORDS)]
        if samples
        else []
    )
    for key in sorted(samples, key=lambda key: key != main):
        names = options.tag_names if key == main else None
        if names is None and any(isinstance(t, int) for _, tags in samples[key] for t in tags):
            if key != main:
                file.notes.add(f"{quoted(key[1])} has numbers for tags, and wasn't made a layer")
                continue
            raise names_needed(file, samples[key][0][0], key[1], _other_keys(key, samples))
        sample = [_named(file, line, tags, names) for line, tags in samples[key]]
        taken = [layer.name for layer in layers.values()]
        name = MAIN_LAYER if key == main else unused_name(key[1], taken)
        # The names hold the whole tagset, and so show a scheme that the sample may not.
        sample += [[name] for name in names or ()]
        scheme = options.scheme if key == main else None
        if scheme in (None, "none") and (kind := _value_kind(key, first)):
            layers[key] = FileLayer(name, "none", kind)
        else:
            layers[key] = FileLayer.guessed(name, sample, file, scheme)
    if main is not None:
        options = replace(options, tag_key=main[1], scheme=layers[main].scheme)
    reader = _JsonlReader(file, options, main, layers)
    return OpenedFile(options, tuple(layer.spec for layer in layers.values()), reader.items())


def _value_kind(key: Key, first: Sequence[Record]) -> LayerKind | None:
    """Features or text, if the first records say so under "kinds", or else show it."""
    kinds = first[0].get("kinds") if first else None
    if isinstance(kinds, dict) and kinds.get(key[1]) in (FEATURES.name, TEXT.name):
        return KINDS[kinds[key[1]]]
    cells, words = [], []
    for record in first:
        tokens, tags = record.get(token_key(record) or ""), _tag_lists(record, key[1]).get(key)
        if isinstance(tokens, list | tuple) and isinstance(tags, list | tuple):
            for token, tag in zip(tokens, tags, strict=False):
                if isinstance(token, str) and isinstance(tag, str):
                    cells.append(tag)
                    words.append(token)
    if are_features(cells) or (key[1] == FEATS.name and set(cells) <= {NO_FEATURES}):
        return FEATURES
    lemmas = len(cells) > FEW_ROWS and guess_scheme([cells]) == "none" and are_lemmas(cells, words)
    return TEXT if lemmas or text_layer_named(key[1]) else None


def _other_keys(main: Key, keys: Iterable[Key]) -> str:
    others = [quoted(key[1]) for key in keys if key != main]
    return f" Or choose another key: {', '.join(others[:5])}." if others else ""


def _tag_lists(record: Record, chosen: str | None) -> dict[Key, Any]:
    lists: dict[Key, Any] = {
        (False, key): value
        for key, value in record.items()
        if key in (chosen, "tags") or (isinstance(value, list) and _TAG_KEY.fullmatch(key))
    }
    if isinstance(record.get("layers"), dict):
        lists |= {(True, key): value for key, value in record["layers"].items()}
    return {key: value for key, value in lists.items() if value is not None}


def _samples(file: InputFile, chosen: str | None) -> dict[Key, list[tuple[int, list[Any]]]]:
    """The first lists under each key. The look goes on while any layer's kind is still unclear."""
    samples: dict[Key, list[tuple[int, list[Any]]]] = {}
    clear: set[Key] = set()
    for count, (line, record) in enumerate(_records(file, peek=True)):
        for key, tags in _tag_lists(record, chosen).items():
            if isinstance(tags, list) and (key in samples or len(samples) < _MOST_LAYERS):
                telling = shows_scheme(tags)
                if count < _SAMPLE_RECORDS or telling or key not in samples:
                    samples.setdefault(key, []).append((line, tags))
                if telling:
                    clear.add(key)
        if count >= _SAMPLE_RECORDS and samples and len(clear) == len(samples):
            break
    if not samples and not file.peek_sees_all:
        samples[False, "tags"] = []
    return samples


def _main_key(file: InputFile, options: ReadOptions, keys: Sequence[Key]) -> Key | None:
    for name in (options.tag_key, options.layer, "tags"):
        if found := [key for key in keys if key[1] == name]:
            return found[0]
        if name and name == options.tag_key and not options.untagged:
            names = ", ".join(quoted(key[1]) for key in keys) or "no tags"
            raise file.error(0, f"tags under the key {quoted(name)}", names)
    return keys[-1] if keys else None


def _named(
    file: InputFile, line: int, tags: Sequence[Any], names: Sequence[str] | None
) -> list[str | None]:
    result: list[str | None] = []
    for tag in tags:
        if tag is None or isinstance(tag, str):
            result.append(tag.strip(" ") or None if tag else None)
        elif type(tag) is not int or names is None:
            raise file.error(line, "the name of a tag, or null", described(tag))
        else:
            # Hugging Face marks a token without a tag as -1 or -100.
            result.append(name_of(tag, names, line, file) or None if tag >= 0 else None)
    return result


@dataclass(frozen=True, slots=True)
class _JsonlReader:
    file: InputFile
    options: ReadOptions
    main: Key | None
    layers: dict[Key, FileLayer]

    def items(self) -> Iterator[tuple[int, Item]]:
        for line, record in _records(self.file):
            if isinstance(name := record.get("document"), str):
                yield line, Document(name)
            yield line, self._sentence(line, record)

    def _sentence(self, line: int, record: Record) -> Sentence:
        file = self.file
        words = token_key(record)
        tokens = record.get(words or "")
        if not isinstance(tokens, list):
            raise file.error(line, 'a list of "tokens"', described(tokens if words else record))
        for index, token in () if _are_strings(tokens) else enumerate(tokens):
            if not isinstance(token, str):
                if type(token) is not int or not any(type(other) is str for other in tokens):
                    raise file.error(line, "a token in quotation marks", described(token))
                tokens[index] = str(token)  # Among words it is a year or such, and not an id.
        if not tokens:
            file.notes.on_line(line, "A record with no tokens was left out")
        lines = [line] * len(tokens)
        file.check_tokens(lines, tokens)
        if len(record) == 1 and words != self.options.tag_key:  # It has nothing but tokens.
            return Sentence(tuple(tokens))
        unread = self.options.untagged and self.options.keep_source_tags
        spaces = _spaces(record["spaces"], len(tokens)) if "spaces" in record else None
        if unread and self.options.for_jsonl:
            return Sentence(tuple(tokens), {}, spaces, _passed_on(record, words, len(tokens)))
        lists = {} if unread else _tag_lists(record, self.options.tag_key)
        tags: dict[str, Tags] = {}
        for key, cells in () if self.options.untagged else lists.items():
            if key not in self.layers and key != (False, "tags"):
                if isinstance(cells, list) and any(isinstance(cell, str) for cell in cells):
                    remark = "Tags under a key that the first records don't have weren't read"
                    file.notes.add(remark, f"{quoted(key[1])} on line {line}")
                continue
            if not isinstance(cells, list) or len(cells) != len(tokens) or key not in self.layers:
                expected = f"{counted(len(tokens), 'tag')} in {quoted(key[1])}, one for each token"
                raise file.error(line, expected, described(cells))
            names = self.options.tag_names if key == self.main else None
            layer = self.layers[key]
            tags[layer.name] = layer.read(_named(file, line, cells, names), lines, file)
        used = {
            name for key in lists if self.options.untagged or key in self.layers for name in key[1:]
        }
        left_out = {words, *_OWN_KEYS, *used}
        if self.options.keep_source_tags:
            left_out = {words, *_OWN_KEYS} - {"layers"}
        fields = {k: v for k, v in record.items() if k not in left_out}
        # A list with an item for each token is kept as a column, which follows their repair.
        aligned = [k for k, v in fields.items() if isinstance(v, list) and len(v) == len(tokens)]
        columns = {key: fields.pop(key) for key in aligned}
        if self.options.for_jsonl:  # No token will be repaired, and whole lists are much quicker.
            fields, columns = fields | columns, {}
            fields.pop("tags", None)
        columns = {key: list(map(json.dumps, cells)) for key, cells in columns.items()}
        if not (self.layers or self.options.untagged):
            _note_unread(file, line, record, aligned)
        source = (
            SourceData(columns=columns, fields=fields).source(FORMAT) if fields or columns else None
        )
        return Sentence(tuple(tokens), tags, spaces, source)


@dataclass(frozen=True, slots=True)
class _PassedOn(Source):
    """The keys that `tag` gives back as they were. It is never saved, so they aren't made text."""

    fields: Record


def _passed_on(record: Record, words: str | None, length: int) -> Source:
    """Lists with an item for each token come last."""
    fields, aligned = Record(), Record()
    for key, value in record.items():
        if key != words and key not in _REWRITTEN_KEYS:
            (aligned if type(value) is list and len(value) == length else fields)[key] = value
    return _PassedOn(FORMAT, "", fields | aligned)


def _are_strings(values: list[Any]) -> bool:
    try:
        "".join(values)
    except TypeError:
        return False
    return True


def _note_unread(file: InputFile, line: int, record: Record, aligned: Sequence[str]) -> None:
    """For a file in which no tags were found: what may have been meant as tags."""
    for key, value in record.items():
        is_structure = isinstance(value, list) and value and isinstance(value[0], dict | list)
        if value and (key in ("entities", "spans") or (is_structure and key not in _OWN_KEYS)):
            remark = f'{quoted(key)} wasn\'t read: spans need offsets in the tokens or a "text"'
            file.notes.on_line(line, remark)
    for key in aligned[:_MOST_LAYERS]:
        if record[key] and isinstance(record[key][0], str | int):
            file.notes.add(f"{quoted(key)} wasn't read as tags. If it holds them, choose that key")


def _spaces(value: object, length: int) -> tuple[str, ...] | None:
    """Ours are strings. spaCy's are true and false."""
    if not isinstance(value, list) or len(value) != length:
        return None
    if _are_strings(value):
        return tuple(value)
    return tuple(space if isinstance(space, str) else " " * bool(space) for space in value)


def _kept_keys(sentence: Sentence) -> Record:
    if isinstance(sentence.source, _PassedOn):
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


def _lines(export: Export) -> Iterator[str]:
    document, started, main = None, False, export.layers[:1]
    keys = {
        (bool(n), x.name if n else "tags"): x
        for n, x in enumerate(export.layers)
        if not x.kind.values_are_tags
    }
    first, items = export.look_ahead(_KIND_RECORDS) if keys else ([], export.items)
    sample = [_record(item, export.layers) for item in first if isinstance(item, Sentence)]
    kinds = {
        key[1]: x.kind.name for key, x in keys.items() if _value_kind(key, sample) is not x.kind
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
        yield json_text(record) + "\n"
