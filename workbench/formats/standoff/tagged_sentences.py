"""From a passage to sentences of tagged tokens."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from workbench.corpus.batching import by_tokens
from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.corpus.sentences import Sentence, Tags
from workbench.corpus.spans import OUTSIDE, Span, from_spans
from workbench.corpus.text.token_rules import Extent
from workbench.corpus.text.tokenise import sentence_at, sentence_extents, split_by
from workbench.corpus.text.words import SplitBy, Tokeniser
from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.standoff.passages import CharSpan, Passage, stripped

Laid = Mapping[str, Sequence[tuple[str, Sequence[CharSpan]]]]
"""For each span layer of the file, it and its further layers, each by name with its spans."""


def trimmed(passage: Passage, file: InputFile) -> Iterator[CharSpan]:
    """Its spans, each once, without the spacing at their edges."""
    starts, ends = ({token[edge] for token in passage.tokens} for edge in (0, 1))
    seen = set()
    for mark in passage.marks:
        place = mark.start, mark.end
        if not (mark.start in starts and mark.end in ends):
            place = stripped(passage.text, *place)
        if place[0] >= place[1]:
            file.notes.add("A span of no text was left out", f"{mark.tag}{on_line(mark.line)}")
        elif (place, mark.tag, mark.layer) not in seen:
            seen.add((place, mark.tag, mark.layer))
            same = place == (mark.start, mark.end)
            yield mark if same else replace(mark, start=place[0], end=place[1])


def on_line(line: int) -> str:
    return f" on line {line}" if line else ""


def tagged_sentences(
    passage: Passage, layers: Laid, mode: str, file: InputFile
) -> Iterator[Sentence]:
    """With the spans of `layers`, and the passage's columns as they are written."""
    spans: dict[str, list[CharSpan]] = {}
    unknown: dict[str, _Stretches] = {}
    for key, laid in layers.items():
        for number, (name, marks) in enumerate(laid):
            spans[name] = sorted(marks, key=_start)
            # What lies in a span that had to move isn't outside every span.
            moved = [(m.start, m.end) for _, other in laid[1:] for m in other] if not number else []
            unknown[name] = _Stretches([*passage.unknown, *passage.unknown_on.get(key, ()), *moved])
    columns = _by_offset(passage)
    everything = [mark for marks in spans.values() for mark in marks]
    by = SplitBy.FILE if passage.sentences else split_by(mode)
    by = SplitBy.TOKENISER if file.tokeniser and by is SplitBy.RULES else by
    for tokens, end in _tokens(passage, everything, mode, file):
        sentence = sentence_at(passage.text, tokens, end, by)
        file.check_tokens([passage.line] * len(tokens), sentence.tokens)
        starts = [start for start, _ in tokens]
        tags: dict[str, Tags] = {name: tuple(map(cells.get, starts)) for name, cells in columns}
        for name, marks in spans.items():
            first, last = (bisect_left(marks, at, key=_start) for at in (starts[0], tokens[-1][1]))
            here = [
                Span(bisect_left(starts, mark.start), bisect_left(starts, mark.end), mark.tag)
                for mark in marks[first:last]
            ]
            here = [span for span in here if span.start < span.end]
            rest = [OUTSIDE if known else None for known in unknown[name].lacks(starts)]
            tags[name] = from_spans(here, rest)
        yield replace(sentence, tags={name: values for name, values in tags.items() if any(values)})


def _start(mark: CharSpan) -> int:
    return mark.start


def _by_offset(passage: Passage) -> list[tuple[str, Mapping[int, str | None]]]:
    """Each column's values by where their tokens start: the first part of a split token has it."""
    starts = [start for start, _ in passage.tokens] if passage.columns else []
    return [
        (name, dict(zip(starts, cells, strict=True))) for name, cells in passage.columns.items()
    ]


def _tokens(
    passage: Passage, marks: Sequence[CharSpan], mode: str, file: InputFile
) -> Iterator[tuple[list[Extent], int]]:
    """Each sentence's tokens, and where its spacing ends.

    A span that ends inside a token splits it, and no sentence ends inside a span.
    """
    text, given = passage.text, passage.sentences
    cuts = sorted({edge for mark in marks for edge in (mark.start, mark.end)})
    inside_spans = _Stretches((mark.start + 1, mark.end) for mark in marks)
    if given and not passage.columns and max(map(len, given)) > MAX_SENTENCE_TOKENS:
        given = None
    tokens: list[Extent] = []
    for following in filter(None, given or _found(text, mode, file.tokeniser)):
        start = following[0][0]
        if tokens and inside_spans.lacks([start])[0]:
            yield tokens, start
            tokens = []
        for first, last in following:
            inside = cuts and cuts[bisect_right(cuts, first) : bisect_left(cuts, last)]
            if not inside:
                tokens.append((first, last))
                continue
            example = f"{quoted(text[first:last])}{on_line(passage.line)}"
            file.notes.add("A token was split where a span starts or ends", example)
            parts = (stripped(text, *part) for part in pairwise([first, *inside, last]))
            tokens += [part for part in parts if part[0] < part[1]]
        file.check_sentence(passage.line, len(tokens))
    if tokens:
        yield tokens, len(text)


def _found(text: str, mode: str, tokeniser: Tokeniser | None) -> Iterator[Sequence[Extent]]:
    """The tokens of each sentence. A contraction stays whole, since its words have no offsets."""
    if tokeniser is None or split_by(mode) is not SplitBy.RULES:
        yield from sentence_extents(text, mode)
        return
    for some in by_tokens(sentence_extents(text, mode), len):
        found = tokeniser.split([text[tokens[0][0] : tokens[-1][1]] for tokens in some])
        for tokens, split in zip(some, found, strict=True):
            yield [(tokens[0][0] + a, tokens[0][0] + b) for a, b in split.extents()] or tokens


class _Stretches:
    """Some parts of a text, which may overlap."""

    def __init__(self, parts: Iterable[Extent]) -> None:
        self._edges: list[int] = []
        for start, end in sorted(parts):
            if self._edges and start <= self._edges[-1]:
                self._edges[-1] = max(end, self._edges[-1])
            else:
                self._edges += start, end

    def lacks(self, offsets: Sequence[int]) -> list[bool]:
        """For each offset, whether it lies outside them all."""
        if not self._edges:
            return [True] * len(offsets)
        return [bisect_right(self._edges, offset) % 2 == 0 for offset in offsets]
