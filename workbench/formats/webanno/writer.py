"""Writing WebAnno TSV 3.3. Its offsets count UTF-16 units, from the start of the file."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, count

from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import Span
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export
from workbench.formats.escaping import one_line
from workbench.formats.source_data import SourceData
from workbench.formats.standoff.layering import is_further, spans_to_write
from workbench.formats.standoff.offsets import utf16_length
from workbench.formats.webanno.notation import (
    BUILT_IN,
    NO_ANNOTATION,
    NO_VALUE,
    OWN_FEATURES,
    UNTAGGED,
    WebAnnoFeature,
    escaped_text,
    escaped_value,
)

_TYPE_AND_FEATURE = re.compile(r"([A-Z]\w*)\.([^\W\d]\w*)")
_Types = Mapping[str, Mapping[str, LayerSpec]]
"""For each type, the layer of each of its features."""


def write(export: Export) -> Iterator[str]:
    types = _types(export)
    header = [f"#T_SP={'|'.join([name, *features])}\n" for name, features in types.items()]
    yield "".join(["#FORMAT=WebAnno TSV 3.3\n", *header, "\n"])
    offset, ids = 0, count(1)
    sentences = (item for item in export.items if isinstance(item, Sentence))
    for number, sentence in enumerate(sentences, 1):
        columns: list[list[str]] = []
        untagged = []
        for features in types.values():
            layers = list(features.values())
            spans = [_spans(sentence, layer, export) for layer in layers]
            for column, (_, unknown) in enumerate(spans, len(columns) + 4):
                untagged += [f"{column}:{','.join(map(str, unknown))}"] if unknown else []
            columns += _cells([found for found, _ in spans], len(sentence.tokens), ids)
        spaces = tuple(map(one_line, sentence.spaces or " " * len(sentence.tokens)))
        text = replace(sentence, spaces=spaces).text
        name = SourceData.of(sentence, "webanno").fields.get("id")
        lines = [f"#Sentence.id={escaped_text(one_line(str(name)))}"] if name else []
        if untagged:
            export.notes.add("INCEpTION will take tokens that have no tag yet to be in no span")
            lines.append(UNTAGGED + " ".join(untagged))
        lines += [f"#Text={escaped_text(line)}" for line in text.split("\n")]
        widths = map(utf16_length, map(str.__add__, sentence.tokens, spaces))
        rows = zip(accumulate(widths, initial=offset), sentence.tokens, *columns, strict=False)
        for index, (start, token, *cells) in enumerate(rows, 1):
            place = f"{start}-{start + utf16_length(token)}"
            lines.append("\t".join([f"{number}-{index}", place, escaped_value(token), *cells]))
        offset += utf16_length(text) + 1
        yield "\n" + "\n".join(lines) + "\n"


def _types(export: Export) -> _Types:
    """A layer goes where its name says, or else to a ready-made layer of its kind."""
    layers = [layer for layer in export.layers if not is_further(layer, export.layers)]
    placed = {spec: feature for feature, spec in BUILT_IN.items() if spec in layers}
    for layer in layers:
        if named := _TYPE_AND_FEATURE.fullmatch(layer.name):
            # This one is INCEpTION's basic span layer.
            package = "custom" if layer.name == "Span.label" else "webanno.custom"
            placed[layer] = WebAnnoFeature(f"{package}.{named[1]}", named[2])
    for feature, spec in BUILT_IN.items():
        free = [layer for layer in layers if layer not in placed and layer.kind is spec.kind]
        is_general = spec.name in ("ner", "pos", "feats")
        if free and is_general and feature not in placed.values():
            placed[free[0]] = feature
    upos = LayerSpec("upos", TAGS)
    if upos in placed and not any(feature.name == "PosValue" for feature in placed.values()):
        placed[upos] = placed[upos]._replace(name="PosValue")  # INCEpTION shows only this one.
    types: defaultdict[str, dict[str, LayerSpec]] = defaultdict(dict)
    for layer in layers:
        if layer not in placed:
            plain = re.sub(r"[^A-Za-z0-9]|^\d+", "", layer.name.title()) or "Layer"
            taken = {feature.type for feature in placed.values()}
            names = (f"webanno.custom.{plain}{n if n > 1 else ''}" for n in count(1))
            placed[layer] = WebAnnoFeature(
                next(x for x in names if x not in taken), OWN_FEATURES[layer.kind]
            )
            export.notes.add(
                f"For {quoted(layer.name)}, the INCEpTION project needs the span layer "
                f"{placed[layer].type} with the string feature {quoted(placed[layer].name)}"
            )
        types[placed[layer].type][placed[layer].name] = layer
    return types


def _spans(sentence: Sentence, layer: LayerSpec, export: Export) -> tuple[list[Span], list[int]]:
    """A layer's annotations, and the numbers of the tokens that aren't known to be in no span."""
    if layer.kind is not SPANS:
        values = enumerate(sentence.tags_on(layer.name))
        return [Span(index, index + 1, value) for index, value in values if value], []
    spans, known = spans_to_write(sentence, layer.name, export.layers)
    return spans, [number for number, is_known in enumerate(known, 1) if not is_known]


def _cells(features: Sequence[Sequence[Span]], length: int, ids: Iterator[int]) -> list[list[str]]:
    """The columns of one type. Spans of its features that have the same ends are one annotation."""
    annotations: dict[tuple[int, int, int], list[str]] = {}
    for number, spans in enumerate(features):
        seen: Counter[tuple[int, int]] = Counter()
        for span in spans:
            seen[span.start, span.end] += 1
            key = span.start, -span.end, seen[span.start, span.end]
            annotations.setdefault(key, [NO_VALUE] * len(features))[number] = escaped_value(
                span.tag
            )
    depths = Counter(index for start, end, _ in annotations for index in range(start, -end))
    stacks: list[list[list[str]]] = [[[] for _ in range(length)] for _ in features]
    for (start, end, _), values in sorted(annotations.items()):
        suffix = f"[{next(ids)}]" if -end - start > 1 or depths[start] > 1 else ""
        for column, value in zip(stacks, values, strict=True):
            for stack in column[start:-end]:
                stack.append(value + suffix)
    return [["|".join(stack) or NO_ANNOTATION for stack in column] for column in stacks]
