"""The `Source` of every format but CoNLL-U: what a sentence's lines held besides tokens and tags.

`Source.data` is a JSON object with any of the fields of `SourceData`. Unknown keys are ignored.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Source
from workbench.formats.value_columns import guess_value_layer, share_in, text_layer_named

_COMPACT = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)


class Multiword(NamedTuple):
    """One written token that stands for the words from `start` up to `end`: `del` for `de el`."""

    start: int
    end: int
    form: str


@dataclass(frozen=True, slots=True)
class SourceData:
    """The parts of a sentence's lines that an export gives back as they were."""

    before: list[str] = field(default_factory=list)
    """Lines before the first token: comments or markup."""
    after: list[str] = field(default_factory=list)
    """Lines after the last token."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    """Columns that aren't layers, such as lemmas: one cell a token."""
    fields: dict[str, Any] = field(default_factory=dict)
    """Facts about the whole sentence, such as its id."""
    goes_on: bool = False
    """Whether the next sentence belongs in the same record."""
    multiwords: list[Multiword] = field(default_factory=list)
    """Those that the user made. A sentence of plain text gets a source to hold them."""

    @classmethod
    def of(cls, sentence: Sentence, format: str) -> "SourceData":
        """What was kept of a sentence, if it came from that format."""
        if sentence.source is None or sentence.source.format != format:
            return cls()
        try:
            data = json.loads(sentence.source.data)
            columns = data.get("columns", {}).items()
            length = len(sentence.tokens)
            return cls(
                list(map(str, data.get("before", []))),
                list(map(str, data.get("after", []))),
                {name: list(map(str, cells)) for name, cells in columns if len(cells) == length},
                dict(data.get("fields", {})),
                data.get("goes_on") is True,
                [
                    Multiword(int(a), int(b), str(form))
                    for a, b, form in data.get("multiwords", [])
                    if 0 <= a < b <= length
                ],
            )
        except (ValueError, TypeError, AttributeError, RecursionError):
            return cls()

    def source(self, format: str) -> Source | None:
        data = {name: value for name in self.__slots__ if (value := getattr(self, name))}
        if not data:
            return None
        return Source(format, _COMPACT.encode(data))


def document_data(document: Document) -> dict[str, Any]:
    """The JSON object that a reader recorded of a document, if there is one."""
    try:
        return dict(json.loads(document.source.data)) if document.source else {}
    except (ValueError, TypeError, RecursionError):
        return {}


def with_layer_names(document: Document, format: str, layers: Sequence[LayerSpec]) -> Document:
    """With a record of the features and text layers that it is imported with."""
    names = [layer.name for layer in layers if not layer.kind.values_are_tags]
    source = document.source or Source(format, "{}")
    if not names:
        return document
    if source.format == "conllu":
        data = " ".join([source.data, *(f"name:{quote(name)}" for name in names)])
    else:
        data = json.dumps(document_data(document) | {"layers": layer_names(document) + names})
    return replace(document, source=Source(source.format, data))


def layer_names(document: Document) -> list[str]:
    """What `with_layer_names` recorded. Version 1.0 imported no such layers."""
    if document.source and document.source.format == "conllu":
        flags = document.source.data.split()
        return [unquote(flag.removeprefix("name:")) for flag in flags if flag.startswith("name:")]
    names = document_data(document).get("layers")
    return list(map(str, names)) if isinstance(names, list) else []


def kept_column_layers(
    layers: Sequence[LayerSpec], first: Sequence[Document | Sentence], format: str
) -> dict[str, LayerSpec]:
    """By a kept column's name, the layer of features or text that it holds or was the source of."""
    sentences = [
        (item, SourceData.of(item, format).columns) for item in first if isinstance(item, Sentence)
    ]
    free = [layer for layer in layers if not layer.kind.values_are_tags]
    matched = {}
    for name in dict.fromkeys(name for _, columns in sentences for name in columns) if free else ():
        having = [(sentence, columns[name]) for sentence, columns in sentences if name in columns]
        cells = [cell for _, column in having for cell in column]
        tokens = [token for sentence, _ in having for token in sentence.tokens]
        guessed = guess_value_layer(name, cells, tokens) or text_layer_named(name)
        for layer in free:
            share = share_in((column, one.tags_on(layer.name)) for one, column in having)
            if (
                layer == guessed
                or layer.name.casefold() == name.casefold()
                or (
                    guessed and guessed.kind is layer.kind and guessed not in layers and share > 0.5
                )
            ):
                matched[name] = layer
                free.remove(layer)
                break
    return matched
