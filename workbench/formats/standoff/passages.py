"""A passage: text with spans given by offsets. Most formats are read and written as passages."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise
from typing import Any

from workbench.corpus.sentences import Sentence
from workbench.corpus.text.token_rules import Extent
from workbench.formats.contents import Export
from workbench.formats.options import MAIN_LAYER
from workbench.formats.standoff.layering import spans_to_write

Columns = Mapping[str, Sequence[str | None]]
"""By the name of a layer, its value for each token."""

_INVISIBLE = "\u200b\ufeff"


@dataclass(frozen=True, slots=True)
class CharSpan:
    """A span by its offsets."""

    start: int
    end: int
    tag: str
    text: str | None = None
    """What the file says stands there."""
    line: int = 0
    layer: str = MAIN_LAYER


@dataclass(frozen=True, slots=True)
class Passage:
    """A text and its annotations."""

    text: str
    marks: Sequence[CharSpan] = ()
    unknown: Sequence[Extent] = ()
    """Where a token that is in no span is unknown, not outside."""
    sentences: Sequence[Sequence[Extent]] | None = None
    """The tokens, if the file gives them."""
    line: int = 0
    columns: Columns = field(default_factory=dict)
    """For the tokens in `sentences`."""
    document: object = None
    """A name, if it opens a document."""
    fields: dict[str, Any] = field(default_factory=dict)
    """The rest of its record, to be given back."""
    mode: str | None = None
    """The text mode that the file shows."""
    unknown_on: Mapping[str, Sequence[Extent]] = field(default_factory=dict)
    """As `unknown`, but for single layers."""
    maybe_unseen: bool = False
    """Whether it would look like this, with no spans, if nobody had annotated it."""

    @classmethod
    def of_tokens(
        cls, tokens: Sequence[str], columns: Columns, line: int, spaces: Sequence[str] | None = None
    ) -> "Passage":
        """One sentence."""
        spaces = spaces or [" "] * len(tokens)
        text = "".join(map(str.__add__, tokens, spaces))
        return cls(text, sentences=[token_places(tokens, spaces)], line=line, columns=columns)

    @property
    def tokens(self) -> list[Extent]:
        return [token for sentence in self.sentences or () for token in sentence]

    @property
    def is_untouched(self) -> bool:
        return not self.marks and self.unknown == [(0, len(self.text))]

    def without_spans(self) -> "Passage":
        return replace(self, marks=(), unknown=[(0, len(self.text))])


def token_places(tokens: Sequence[str], spaces: Sequence[str] | None) -> list[Extent]:
    gaps = map(len, spaces) if spaces else [1] * len(tokens)
    starts = accumulate(map(int.__add__, map(len, tokens), gaps), initial=0)
    return [(start, start + len(token)) for token, start in zip(tokens, starts, strict=False)]


def located(words: Iterable[str], text: str) -> list[Extent] | None:
    """Where these tokens lie, if they spell the text."""
    found, position = [], 0
    for word in words:
        start = text.find(word, position)
        if start < 0 or text[position:start].strip().strip(_INVISIBLE):
            return None
        found.append((start, position := start + len(word)))
    return None if text[position:].strip() else found


def extents(value: object, length: int) -> list[Extent] | None:
    """A JSON list of `[start, end]`, if they are in order within a text of this length."""
    if not isinstance(value, list):
        return None
    found, position = [], 0
    for pair in value:
        match pair:
            case [int(start), int(end)] if position <= start < end <= length:
                found.append((start, position := end))
            case _:
                return None
    return found


def covers(tokens: Iterable[Extent], text: str) -> bool:
    """Whether nothing but spacing lies between the tokens."""
    gaps = pairwise([(0, 0), *tokens, (len(text), len(text))])
    return not any(text[before[1] : after[0]].strip().strip(_INVISIBLE) for before, after in gaps)


def stripped(text: str, start: int, end: int) -> Extent:
    while start < end and (text[start].isspace() or text[start] in _INVISIBLE):
        start += 1
    while start < end and (text[end - 1].isspace() or text[end - 1] in _INVISIBLE):
        end -= 1
    return start, end


def passage_of(sentence: Sentence, export: Export) -> Passage:
    """A sentence with the spans of the main layer, and offsets in characters."""
    text, tokens = sentence.text, token_places(sentence.tokens, sentence.spaces)
    main = export.layers[0].name if export.layers else ""
    spans, known = spans_to_write(sentence, main, export.layers)
    marks, unknown = [], []
    for span in spans:
        start, end = tokens[span.start][0], tokens[span.end - 1][1]
        marks.append(CharSpan(start, end, span.tag, text[start:end]))
    for is_known, group in groupby(zip(known, tokens, strict=True), key=lambda pair: pair[0]):
        if not is_known:
            run = [token for _, token in group]
            unknown.append((run[0][0], run[-1][1]))
    if unknown and (any(known) or export.options.format == "brat"):
        export.notes.add("Other tools will take tokens that have no tag yet to be outside any span")
    return Passage(text, marks, unknown, sentences=[tokens])
