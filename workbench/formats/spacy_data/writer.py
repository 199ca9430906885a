"""Writing for spaCy: the JSON that `spacy convert` reads, or its binary DocBin."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export
from workbench.formats.io.json_records import Record, json_text
from workbench.formats.schemes import in_scheme

_KEYS = {"ner": SPANS, "tag": TAGS, "morph": FEATURES}
_BY_NAME = {
    LayerSpec("upos", TAGS): "pos",
    LayerSpec("pos", TAGS): "pos",
    LayerSpec("lemma", TEXT): "lemma",
    **{LayerSpec(key, kind): key for key, kind in _KEYS.items()},
}
_UNIVERSAL = {
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X", "SPACE",
}  # fmt: skip
_SAMPLE_ITEMS = 1000


def write(export: Export) -> Iterator[str | bytes]:
    documents = _documents(export)
    if export.path and export.path.suffix.lower() == ".spacy":
        yield _doc_bin(documents)
        return
    opening = "[\n"
    for document in documents:
        yield opening + json_text(document)
        opening = ",\n"
    yield "[]\n" if opening == "[\n" else "\n]\n"


def _doc_bin(documents: Iterator[Record]) -> bytes:
    try:
        tokens, converters = map(import_module, ("spacy.tokens", "spacy.training.converters"))
    except ImportError as error:
        raise WorkbenchError(
            "Writing a .spacy file needs spaCy, which isn't installed beside this program. "
            "Export to a .json file instead, and run: python -m spacy convert FILE.json FOLDER"
        ) from error
    docs = tokens.DocBin()
    for document in documents:
        for doc in converters.json_to_docs(json_text(document).join("[]").encode()):
            docs.add(doc)
    return bytes(docs.to_bytes())


def _documents(export: Export) -> Iterator[Record]:
    """One for each sentence. `-` is spaCy's mark for an entity tag that is missing."""
    first, items = export.look_ahead(_SAMPLE_ITEMS)
    layers = _placed(export, [item for item in first if isinstance(item, Sentence)])
    sentences = (item for item in items if isinstance(item, Sentence))
    for number, sentence in enumerate(sentences):
        spaces = tuple(" " * bool(space) for space in sentence.spaces or " " * len(sentence.tokens))
        sentence = replace(sentence, spaces=(*spaces[:-1], ""))
        rows = enumerate(zip(sentence.tokens, sentence.spaces or (), strict=True))
        tokens: list[Record] = [{"id": n, "orth": word, "space": gap} for n, (word, gap) in rows]
        for key, layer in layers.items():
            values = in_scheme(sentence.tags_on(layer.name), layer, "bilou")
            for token, value in zip(tokens, values, strict=True):
                if key == "pos" and value and value not in _UNIVERSAL:
                    export.notes.add("spaCy's pos takes only Universal tags: another was left out")
                    value = None
                token[key] = value or ("-" if key == "ner" else "")
        paragraph = {"raw": sentence.text, "sentences": [{"tokens": tokens}]}
        yield {"id": number, "paragraphs": [paragraph]}


def _placed(export: Export, sample: list[Sentence]) -> dict[str, LayerSpec]:
    """The layer of each of a token's keys."""
    placed: dict[str, LayerSpec] = {}
    for layer in export.layers:
        tags = {tag for sentence in sample for tag in sentence.tags_on(layer.name) if tag}
        key = _BY_NAME.get(layer)
        if key and (key != "pos" or tags <= _UNIVERSAL):
            placed.setdefault(key, layer)
    for layer in export.layers:
        key = next((key for key, kind in _KEYS.items() if kind is layer.kind), None)
        if layer not in placed.values() and (not key or placed.setdefault(key, layer) != layer):
            export.notes.add(
                f"The layer {quoted(layer.name)} was left out: spaCy has no place for it"
            )
    return placed
