"""Reading JSON Lines of tokens and tags."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from workbench.corpus.sentences import Document, Sentence, Source, Tags
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, records
from workbench.formats.jsonl.keys import (
    FORMAT,
    KIND_RECORDS,
    Key,
    PassedOn,
    string_splitter,
    tag_lists,
    token_key,
    value_kind,
)
from workbench.formats.numbered_tags import name_of, names_needed
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, shows_scheme
from workbench.formats.source_data import SourceData

_OWN_KEYS = ("layers", "spaces", "document", "probabilities", "kinds")
_REWRITTEN_KEYS = {"tags", *_OWN_KEYS} - {"layers"}
_SAMPLE_RECORDS = 500
_MOST_LAYERS = 100


def _records(file: InputFile, peek: bool = False) -> Iterator[tuple[int, Record]]:
    splitter = None
    for count, (line, record) in enumerate(records(file, peek)):
        splitter = splitter if count else string_splitter(record)
        yield line, splitter(record) if splitter else record


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    samples = {} if options.untagged else _samples(file, options.tag_key)
    main = _main_key(file, options, list(samples))
    layers: dict[Key, FileLayer] = {}
    first = (
        [record for _, record in islice(_records(file, peek=True), KIND_RECORDS)] if samples else []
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
        if scheme in (None, "none") and (kind := value_kind(key, first)):
            layers[key] = FileLayer(name, "none", kind)
        else:
            layers[key] = FileLayer.guessed(name, sample, file, scheme)
    if main is not None:
        options = replace(options, tag_key=main[1], scheme=layers[main].scheme)
    reader = _JsonlReader(file, options, main, layers)
    return OpenedFile(options, tuple(layer.spec for layer in layers.values()), reader.items())


def _other_keys(main: Key, keys: Iterable[Key]) -> str:
    others = [quoted(key[1]) for key in keys if key != main]
    return f" Or choose another key: {', '.join(others[:5])}." if others else ""


def _samples(file: InputFile, chosen: str | None) -> dict[Key, list[tuple[int, list[Any]]]]:
    """The first lists under each key. The look goes on while any layer's kind is still unclear."""
    samples: dict[Key, list[tuple[int, list[Any]]]] = {}
    clear: set[Key] = set()
    for count, (line, record) in enumerate(_records(file, peek=True)):
        for key, tags in tag_lists(record, chosen).items():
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
        lists = {} if unread else tag_lists(record, self.options.tag_key)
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
        if not (self.layers or self.options.untagged):
            _note_unread(file, line, record, aligned)
        if self.options.for_jsonl:
            return Sentence(tuple(tokens), tags, spaces, _passed_on(record, words, len(tokens)))
        columns = {key: list(map(json.dumps, fields.pop(key))) for key in aligned}
        source = (
            SourceData(columns=columns, fields=fields).source(FORMAT) if fields or columns else None
        )
        return Sentence(tuple(tokens), tags, spaces, source)


def _passed_on(record: Record, words: str | None, length: int) -> Source:
    """Lists with an item for each token come last."""
    fields, aligned = Record(), Record()
    for key, value in record.items():
        if key != words and key not in _REWRITTEN_KEYS:
            (aligned if type(value) is list and len(value) == length else fields)[key] = value
    return PassedOn(FORMAT, "", fields | aligned)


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
