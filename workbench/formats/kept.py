"""Reading what an import kept of a sentence: lemmas that aren't a layer yet, its id, its tree."""

import html
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import FEATURES
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Source, Tags, Tokens
from workbench.formats.conllu.block import COLUMNS, CONLLU, ConlluBlock, misc_items
from workbench.formats.conllu.fields import LAYER_ITEM, USUAL_FIELDS, WordField
from workbench.formats.source_data import SourceData, layer_names, with_layer_names
from workbench.formats.value_columns import guess_value_layer, share_in, values_in

_WITH_COLUMNS = ("columns", "vertical")
_SHOWN_ELSEWHERE = ("text", "global.columns", "newdoc", "newdoc id", "newpar")
_ATTRIBUTE = re.compile(r'(?<= )([\w:.-]+)="([^"]*)"')


def kept_layers(sentences: Sequence[Sentence]) -> dict[LayerSpec, list[Tags]]:
    """The features, lemmas and glosses in the sources of one document's sentences.

    Each layer that has any value there, with its values for every sentence. In a table, `_` is
    "no features" on a token that has a tag in `sentence.tags`.
    """
    found: dict[LayerSpec, dict[int, Tags]] = {}
    columns: dict[str, dict[int, list[str]]] = {}
    for number, sentence in enumerate(sentences):
        if block := ConlluBlock.of(sentence):
            words = block.words
            upos = [cell not in ("", "_") for cell in WordField("UPOS").cells(words)]
            for layer, at in USUAL_FIELDS.items():
                values = values_in(layer, at.cells(words), sentence.tokens, upos)
                found.setdefault(layer, {})[number] = values
        elif sentence.source and sentence.source.format in _WITH_COLUMNS:
            for name, cells in SourceData.of(sentence, sentence.source.format).columns.items():
                columns.setdefault(name, {})[number] = cells
    for name, column in columns.items():
        tokens = [token for number in column for token in sentences[number].tokens]
        if guessed := guess_value_layer(name, list(chain(*column.values())), tokens):
            for number, cells in column.items():
                sentence = sentences[number]
                tags = next(iter(sentence.tags.values()), None)
                values = values_in(guessed, cells, sentence.tokens, tags)
                found.setdefault(guessed, {}).setdefault(number, values)
    return {
        layer: [by_number.get(n) or (None,) * len(one.tokens) for n, one in enumerate(sentences)]
        for layer, by_number in found.items()
        if any(set(values) - {None, NO_FEATURES} for values in by_number.values())
    }


def with_layers_read(document: Document, layers: Sequence[LayerSpec]) -> Document:
    """As if its import had made these of its `kept_layers`, so that an export updates them."""
    source = document.source
    new = [layer for layer in dict.fromkeys(layers) if layer.name not in layer_names(document)]
    if source and source.format == CONLLU:
        flags = [f"read:{USUAL_FIELDS[layer].key}" for layer in new if layer in USUAL_FIELDS]
        document = replace(document, source=Source(CONLLU, " ".join([source.data, *flags])))
    # Of the formats that keep columns, only this one leaves its documents without a source.
    return with_layer_names(document, "vertical", new)


def written_by_default(
    layers: Sequence[LayerSpec], format: str, sample: Iterable[Document | Sentence]
) -> list[LayerSpec]:
    """The layers of an export for which none were chosen.

    They are the first one, those of tags and spans, and those of features and text that came from
    a file of this format. `sample` has the documents, each with some sentences and their gold.
    """
    came_from: set[LayerSpec] = set()
    sentences = []
    for item in sample:
        source = item.source.format if item.source else None
        if isinstance(item, Sentence):
            sentences += [item] * (source == format)
            continue
        names = layer_names(item)
        for layer in layers:
            # These were layers of tags in version 1.0, and so went to every format.
            as_tags = source == "jsonl" or (source == "columns" and layer.kind is FEATURES)
            if layer.name in names and (source == format or as_tags):
                came_from.add(layer)
    others = [x for x in layers[1:] if not x.kind.values_are_tags and x not in came_from]
    for kept, values in kept_layers(sentences).items() if others else ():
        for layer in others:
            share = share_in(zip(values, (s.tags_on(layer.name) for s in sentences), strict=True))
            if layer == kept or (layer.kind is kept.kind and share > 0.5):
                came_from.add(layer)
    return [layer for layer in layers if layer not in others or layer in came_from]


@lru_cache(4)
def _block_to_read(source: Source, tokens: Tokens) -> ConlluBlock | None:
    """It is shared, since the inspector asks about each token of a sentence in turn."""
    return ConlluBlock.of(Sentence(tokens, source=source))


def sentence_facts(sentence: Sentence) -> dict[str, str]:
    """What its file says of a sentence, such as `sent_id` or a translation, by the file's names."""
    if sentence.source is None:
        return {}
    kept = SourceData.of(sentence, sentence.source.format)
    block = _block_to_read(sentence.source, sentence.tokens)
    facts = {}
    if sentence.source.format != "vertical":
        facts = {
            k: str(v) for k, v in kept.fields.items() if type(v) in (str, int, float) and v != ""
        }
    for line in block.comments if block else kept.before:
        key, equals, value = (part.strip() for part in line[1:].partition("="))
        if line[0] == "#" and equals and value and key not in _SHOWN_ELSEWHERE:
            facts[key] = value
        elif line.startswith(("<s ", "<sentence ")):
            facts |= {name: html.unescape(text) for name, text in _ATTRIBUTE.findall(line)}
    return facts


def sentence_id(sentence: Sentence) -> str | None:
    """The id that its file gave a sentence."""
    facts = sentence_facts(sentence)
    return facts.get("sent_id") or facts.get("id")


def token_facts(sentence: Sentence, index: int) -> dict[str, str]:
    """What its file says of a token besides the layers, such as its `relation` and its `head`."""
    if sentence.source is None:
        return {}
    if sentence.source.format != CONLLU:
        columns = SourceData.of(sentence, sentence.source.format).columns
        return {
            f"column {int(name) + 1}" if name.isdecimal() else name: cells[index]
            for name, cells in columns.items()
            if cells[index] not in ("", "_")
            and name != "markup"
            and not guess_value_layer(name, cells, sentence.tokens)
        }
    block = _block_to_read(sentence.source, sentence.tokens)
    cells = block.words[index].cells if block else {}
    head = cells.get("HEAD", "_")
    forms = {str(number): token for number, token in enumerate(sentence.tokens, 1)}
    facts = {
        "relation": cells.get("DEPREL", "_"),
        "head": f"{head} {forms[head]}" if head in forms else "_",
    }
    if cells.get("DEPS") != f"{head}:{facts['relation']}":
        facts["enhanced"] = cells.get("DEPS", "_")
    facts |= {name: cell for name, cell in cells.items() if name not in COLUMNS}
    for item in misc_items(cells.get("MISC", "_")):
        key, _, value = item.partition("=")
        if key not in ("SpaceAfter", "SpacesAfter", "Gloss") and not LAYER_ITEM.fullmatch(item):
            facts.setdefault(key, value)
    return {name: value for name, value in facts.items() if value.strip() not in ("", "_")}
