"""The ways of marking spans with tags, and their conversion to and from IOB2."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT, LayerKind
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import OUTSIDE, is_flat, outermost, to_spans
from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.nesting import cell_levels, nested
from workbench.formats.value_columns import TEXT_SUFFIX, are_features, text_layer_named, values_in

_SPAN_TAG = re.compile(r"[BIESLUM]-.+", re.DOTALL)
_OTHER_SPELLING = re.compile(r"(?i:([BIES])[-_](.+)|(.+)[-_]([BIES]))")
_LIKE_OUTSIDE = ("o", "0", "\N{CYRILLIC CAPITAL LETTER O}", "\N{GREEK CAPITAL LETTER OMICRON}")
_UNKNOWN = (None, "-", "*")
_LAST_AND_ONLY = {"bioes": ("E", "S"), "bilou": ("L", "U")}


def tag_in(cell: str) -> str | None:
    """A cell of a table as a tag: `_` and an empty cell are unknown."""
    return None if cell in ("", "_") else cell


def is_span_tag(tag: str) -> bool:
    return tag == OUTSIDE or _SPAN_TAG.fullmatch(tag) is not None


def _respelt(tag: str) -> str:
    """`B_PER`, `PER-B` or `b-PER` as `B-PER`, `[O]` as `O`, and what looks like `O` as `O`."""
    if tag.count("-") <= 1 and is_span_tag(bare := tag.strip("[]()<>/'\"")):
        return bare
    if tag in _LIKE_OUTSIDE:
        return OUTSIDE
    if is_span_tag(tag) or not (parts := _OTHER_SPELLING.fullmatch(tag)):
        return tag
    return f"{(parts[1] or parts[4]).upper()}-{parts[2] or parts[3]}"


def _go_together(tags: set[str]) -> bool:
    """Whether there are spans and `O`, or a span's start and its inside."""
    inside = any(tag[0] == "B" and f"I{tag[1:]}" in tags for tag in tags)
    return inside or (OUTSIDE in tags and len(tags) > 1)


def shows_scheme(tags: Iterable[str | None]) -> bool:
    """Whether any of these tags tells a span layer from a token layer."""
    return any(tag != OUTSIDE and tag not in _UNKNOWN for tag in tags)


def guess_scheme(sentences: Sequence[Sequence[str | None]]) -> str:
    tags = {tag for sentence in sentences for tag in sentence if tag and tag not in _UNKNOWN}
    if not tags or not all(map(is_span_tag, tags)):
        return "none"
    prefixes = {tag[0] for tag in tags}
    if not prefixes & set("BIO") and prefixes not in ({"S"}, {"U"}):
        return "none"
    if prefixes & set("LU"):
        return "bilou"
    if prefixes & set("ESM"):
        return "bioes"
    # IOB1 has B- only where two spans of a type touch.
    for sentence in sentences:
        for before, tag in zip((None, *sentence), sentence, strict=False):
            if tag and tag[0] == "B" and (before or "")[2:] != tag[2:]:
                return "iob2"
    # An I- after an unknown tag may go on with a span, and so doesn't show IOB1.
    opened = (
        tag and tag[0] == "I" and before not in _UNKNOWN and (before or "")[2:] != tag[2:]
        for sentence in sentences
        for before, tag in pairwise((OUTSIDE, *sentence))
    )
    return "iob1" if any(opened) else "iob2"


@dataclass(frozen=True, slots=True)
class FileLayer:
    """A layer as a file writes it: its name, and its span scheme or `none`."""

    name: str
    scheme: str
    token_kind: LayerKind = TAGS
    """Its kind if it has no scheme."""

    @classmethod
    def guessed(
        cls,
        name: str,
        sample: Sequence[Sequence[str | None]],
        file: InputFile,
        scheme: str | None = None,
    ) -> "FileLayer":
        if scheme in (None, "none") and text_layer_named(name):
            return cls(name.removesuffix(TEXT_SUFFIX), "none", TEXT)
        if scheme in (None, "none") and are_features(tag for tags in sample for tag in tags):
            return cls(name, "none", FEATURES)
        if scheme is None and (scheme := guess_scheme(sample)) == "none":
            tags = [tag for sentence in sample for tag in sentence if tag and tag not in _UNKNOWN]
            odd = [tag for tag in tags if not is_span_tag(tag)]
            few = len(set(odd)) <= 2 or len(odd) * 2 < len(tags)
            nearly = few and any(tag.startswith("B-") for tag in tags)
            respelt = {_respelt(tag) for tag in set(tags)}
            misspelt = all(map(is_span_tag, respelt))
            if odd and (nearly or (misspelt and _go_together(respelt))):
                way_on = '. To read them as spans, choose the scheme "iob2"' * misspelt
                file.notes.add(
                    f"The layer {quoted(name)} has tags like those of spans, but {quoted(odd[0])} "
                    f"isn't one (as B-PER is), so it was read as one tag per token{way_on}"
                )
        return cls(name, scheme or "none")

    @property
    def spec(self) -> LayerSpec:
        return LayerSpec(self.name, self.token_kind if self.scheme == "none" else SPANS)

    def read(self, tags: Sequence[str | None], lines: Sequence[int], file: InputFile) -> Tags:
        """The tags as a project holds them. `lines` has the line of each."""
        if self.scheme == "none":
            return self.token_kind.well_formed(tags)
        outer, *inner = (self._level(level, lines, file) for level in cell_levels(tags))
        return nested([outer, *inner], lines[0], file) if inner else outer

    def _level(self, tags: Sequence[str | None], lines: Sequence[int], file: InputFile) -> Tags:
        result: list[str | None] = []
        current = None
        for tag, line in zip(tags, lines, strict=True):
            if tag and tag != OUTSIDE and not _SPAN_TAG.fullmatch(tag) and _respelt(tag) != tag:
                example = f"{quoted(tag)} as {quoted(tag := _respelt(tag))} on line {line}"
                file.notes.add("A span tag in another spelling was read as the usual one", example)
            if tag is None or tag == OUTSIDE or tag in _UNKNOWN:
                result.append(OUTSIDE if tag == OUTSIDE else None)
                current = None
                continue
            if not _SPAN_TAG.fullmatch(tag):
                remedy = 'Mend it, or choose the scheme "none" to read one tag per token.'
                raise file.error(line, "a span tag such as B-PER, I-PER or O", quoted(tag), remedy)
            prefix, kind = tag[0], tag[2:].lstrip(" ") or tag[2:]
            continues = prefix in "IMEL" and kind == current
            if file.to_be_completed and result[-1:] == [None] and self.scheme != "iob1":
                continues = prefix in "IMEL"
            if prefix in "IMEL" and not continues and self.scheme != "iob1":
                remark = f"A stray {prefix}- tag continues no span, and was read as starting one"
                file.notes.add(remark, f"{quoted(tag)} on line {line}")
            result.append(f"I-{kind}" if continues else f"B-{kind}")
            current = kind if prefix in "BIM" else None
        return tuple(result)


def layer_values(
    layers: Mapping[int, FileLayer],
    cells: Mapping[int, Sequence[str]],
    tokens: Sequence[str],
    lines: Sequence[int],
    file: InputFile,
) -> dict[str, Tags]:
    """One sentence's gold by layer name, from each layer's column of a table."""
    gold = {
        layer.name: layer.read(list(map(tag_in, cells[key])), lines, file)
        for key, layer in layers.items()
        if layer.token_kind is TAGS
    }
    # The first layer of tags stands for the part of speech, which says where _ is "no features".
    tags = next((gold[x.name] for x in layers.values() if x.spec.kind is TAGS), None)
    for key, layer in layers.items():
        if layer.token_kind is not TAGS:
            gold[layer.name] = values_in(layer.spec, cells[key], tokens, tags)
    return gold


def in_scheme(tags: Tags, layer: LayerSpec, scheme: str) -> Tags:
    """A layer's tags as a file in `scheme` has them. Of nested spans, the outermost."""
    if layer.kind.per_token:
        return tags
    tags = tags if is_flat(tags) else outermost(tags)
    if scheme == "iob2":
        return tags
    result = list(tags)
    for span in to_spans(tags):
        if scheme == "iob1":
            if span.start == 0 or (tags[span.start - 1] or "")[2:] != span.tag:
                result[span.start] = f"I-{span.tag}"
        else:
            last, only = _LAST_AND_ONLY[scheme]
            result[span.end - 1] = f"{only if span.end - span.start == 1 else last}-{span.tag}"
    return tuple(result)
