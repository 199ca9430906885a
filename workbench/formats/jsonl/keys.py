"""Which keys of a record hold its tokens and its tags, and of what kind the tags are."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import FEATURES, KINDS, TEXT, LayerKind
from workbench.corpus.sentences import Source
from workbench.formats.io.json_records import Record
from workbench.formats.schemes import guess_scheme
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
KIND_RECORDS = 50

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
        for tags in tag_lists(listed, None).values():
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


def has_tag_for_each_token(record: Record) -> bool:
    length = len(record[token_key(record) or ""])
    return any(
        isinstance(tags, list) and len(tags) == length and all(type(t) in (str, int) for t in tags)
        for tags in tag_lists(record, None).values()
    )


def value_kind(key: Key, first: Sequence[Record]) -> LayerKind | None:
    """Features or text, if the first records say so under "kinds", or else show it."""
    kinds = first[0].get("kinds") if first else None
    if isinstance(kinds, dict) and kinds.get(key[1]) in (FEATURES.name, TEXT.name):
        return KINDS[kinds[key[1]]]
    cells, words = [], []
    for record in first:
        tokens, tags = record.get(token_key(record) or ""), tag_lists(record, key[1]).get(key)
        if isinstance(tokens, list | tuple) and isinstance(tags, list | tuple):
            for token, tag in zip(tokens, tags, strict=False):
                if isinstance(token, str) and isinstance(tag, str):
                    cells.append(tag)
                    words.append(token)
    if are_features(cells) or (key[1] == FEATS.name and set(cells) <= {NO_FEATURES}):
        return FEATURES
    lemmas = len(cells) > FEW_ROWS and guess_scheme([cells]) == "none" and are_lemmas(cells, words)
    return TEXT if lemmas or text_layer_named(key[1]) else None


def tag_lists(record: Record, chosen: str | None) -> dict[Key, Any]:
    lists: dict[Key, Any] = {
        (False, key): value
        for key, value in record.items()
        if key in (chosen, "tags") or (isinstance(value, list) and _TAG_KEY.fullmatch(key))
    }
    if isinstance(record.get("layers"), dict):
        lists |= {(True, key): value for key, value in record["layers"].items()}
    return {key: value for key, value in lists.items() if value is not None}


@dataclass(frozen=True, slots=True)
class PassedOn(Source):
    """The keys that `tag` gives back as they were. It is never saved, so they aren't made text."""

    fields: Record
