"""Text with spans given by offsets, and its conversion to and from tagged tokens."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise

from workbench.corpus.kinds import SPANS
from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import OUTSIDE, span_tags, to_spans
from workbench.corpus.token_rules import Extent
from workbench.corpus.tokenise import sentence_at, sentence_extents
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import MAIN_LAYER

LAYER = LayerSpec(MAIN_LAYER, SPANS)


@dataclass(frozen=True, slots=True)
class CharSpan:
    """A span by its offsets."""

    start: int
    end: int
    tag: str
    text: str | None = None
    """What the file says stands there."""
    line: int = 0


@dataclass(frozen=True, slots=True)
class Passage:
    """A text and its spans."""

    text: str
    marks: Sequence[CharSpan] = ()
    unknown: Sequence[Extent] = ()
    """Where a token that is in no span is unknown, not outside."""
    sentences: Sequence[Sequence[Extent]] | None = None
    """The tokens, if the file gives them."""
    line: int = 0

    def without_gold(self) -> "Passage":
        return replace(self, marks=(), unknown=[(0, len(self.text))])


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
    return not any(
        text[before[1] : after[0]].strip().strip("\u200b\ufeff") for before, after in gaps
    )


def tagged_sentences(passage: Passage, mode: str, file: InputFile) -> Iterator[Sentence]:
    """A span that ends inside a token splits it, and no sentence ends inside a span."""
    text = passage.text
    marks, crossed = _without_overlaps(_trimmed(passage, file), text, file)
    unknown = _merged([*passage.unknown, *crossed])
    cuts = sorted({edge for mark in marks for edge in (mark.start, mark.end)})
    starts = [mark.start for mark in marks]
    given = passage.sentences
    if given is not None and any(len(tokens) > MAX_SENTENCE_TOKENS for tokens in given):
        given = None

    def mark_at(offset: int) -> CharSpan | None:
        index = bisect_right(starts, offset) - 1
        return marks[index] if index >= 0 and offset < marks[index].end else None

    def finished(tokens: list[Extent], end: int) -> Sentence:
        sentence = sentence_at(text, tokens, end)
        file.check_tokens([passage.line] * len(tokens), sentence.tokens)
        tags: list[str | None] = []
        for mark, group in groupby(tokens, key=lambda token: mark_at(token[0])):
            if mark:
                tags += span_tags(mark.tag, len(list(group)))
            else:
                tags += [None if _within(unknown, start) else OUTSIDE for start, _ in group]
        return replace(sentence, tags={LAYER.name: tuple(tags)} if any(tags) else {})

    tokens: list[Extent] = []
    for following in given or sentence_extents(text, mode):
        start = following[0][0]
        if tokens and not ((mark := mark_at(start)) and mark.start < start):
            yield finished(tokens, start)
            tokens = []
        for first, last in following:
            inside = cuts[bisect_right(cuts, first) : bisect_left(cuts, last)]
            if not inside:
                tokens.append((first, last))
                continue
            example = f"{quoted(text[first:last])}{_on_line(passage.line)}"
            file.notes.add("A token was split where a span starts or ends", example)
            parts = (_stripped(text, *part) for part in pairwise([first, *inside, last]))
            tokens += [part for part in parts if part[0] < part[1]]
        file.check_sentence(passage.line, len(tokens))
    if tokens:
        yield finished(tokens, len(text))


def _on_line(line: int) -> str:
    return f" on line {line}" if line else ""


def _stripped(text: str, start: int, end: int) -> Extent:
    while start < end and (text[start].isspace() or text[start] in "\u200b\ufeff"):
        start += 1
    while start < end and (text[end - 1].isspace() or text[end - 1] in "\u200b\ufeff"):
        end -= 1
    return start, end


def _trimmed(passage: Passage, file: InputFile) -> Iterator[CharSpan]:
    starts = {start for tokens in passage.sentences or () for start, _ in tokens}
    ends = {end for tokens in passage.sentences or () for _, end in tokens}
    for mark in passage.marks:
        start, end = _stripped(passage.text, mark.start, mark.end)
        if mark.start in starts and mark.end in ends and mark.start < mark.end:
            yield mark
        elif start < end:
            yield replace(mark, start=start, end=end)
        else:
            file.notes.add("A span of no text was left out", f"{mark.tag}{_on_line(mark.line)}")


def _without_overlaps(
    marks: Iterable[CharSpan], text: str, file: InputFile
) -> tuple[list[CharSpan], list[Extent]]:
    """The longer of two spans stays. Returns those that stay, in order, and where the rest were."""
    kept: list[CharSpan] = []
    crossed = []
    for mark in sorted(marks, key=lambda mark: (mark.start - mark.end, mark.start)):
        at = bisect_left(kept, mark.end, key=lambda other: other.start)
        if at == 0 or (other := kept[at - 1]).end <= mark.start:
            kept.insert(at, mark)
        elif (other.start, other.end, other.tag) != (mark.start, mark.end, mark.tag):
            example = f"{mark.tag} {quoted(text[mark.start : mark.end][:50])}{_on_line(mark.line)}"
            file.notes.add("A span was left out because it overlaps another", example)
            crossed.append((mark.start, mark.end))
    return kept, crossed


def _merged(stretches: Iterable[Extent]) -> list[Extent]:
    merged: list[Extent] = []
    for start, end in sorted(stretches):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _within(stretches: Sequence[Extent], offset: int) -> bool:
    index = bisect_right(stretches, offset, key=lambda stretch: stretch[0]) - 1
    return index >= 0 and offset < stretches[index][1]


def passage_of(sentence: Sentence, export: Export) -> Passage:
    """A sentence as one passage, with offsets in characters."""
    spaces = sentence.spaces or [" "] * len(sentence.tokens)
    lengths = [len(t) + len(space) for t, space in zip(sentence.tokens, spaces, strict=True)]
    starts = accumulate(lengths, initial=0)
    tokens = [(start, start + len(t)) for t, start in zip(sentence.tokens, starts, strict=False)]
    tags = sentence.tags_on(export.layers[0].name if export.layers else "")
    text, marks, unknown = sentence.text, [], []
    for span in to_spans(tags):
        start, end = tokens[span.start][0], tokens[span.end - 1][1]
        marks.append(CharSpan(start, end, span.tag, text[start:end]))
    for known, group in groupby(zip(tags, tokens, strict=True), key=lambda pair: bool(pair[0])):
        if not known:
            run = [token for _, token in group]
            unknown.append((run[0][0], run[-1][1]))
    if unknown and (any(tags) or export.options.format == "brat"):
        export.notes.add("Other tools will take tokens that have no tag yet to be outside any span")
    return Passage(text, marks, unknown, sentences=[tokens])
