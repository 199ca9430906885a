"""Files with a sentence a line whose tags have no column: they follow it, or stand among its words.

Each layout is a function from a file's lines to its sentences. It raises `Misfit` at a line that
isn't in that layout, so the first lines show which layout a file has.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.formats.schemes import is_span_tag
from workbench.formats.tables.column_contents import are_known_tags
from workbench.formats.tables.column_names import is_usual_tag, role_named
from workbench.formats.value_columns import are_lemmas

NumberedLines = Iterable[tuple[int, str]]
TaggedLine = tuple[int, list[str], list[list[str]]]
"""A sentence's line, its words, and its tags on each layer, with the main one last."""
Layout = Callable[[NumberedLines], Iterator[TaggedLine]]

MOST_TAG_LINES = 3
_SAMPLE_SENTENCES = 3  # A fault further down is reported, with its line.
_FEWEST_WORDS = 3  # in the longest of them. Shorter lines are more likely a table's rows
_TAGLIKE_WORDS = 0.1  # A greater share of tags among the words shows the rows of a table.
_ITEM = re.compile(r"[^ \t\r\n\x1a]+")
_TAG = r"[A-Z][\w$.-]*|[^\w\s]{1,2}"
_JOINED = re.compile(rf"(.+?)(?:(?://|[:￨|=^@~])({_TAG})|<({_TAG})>|\(({_TAG})\)|\[({_TAG})\])")


class Misfit(Exception):
    """A line that isn't in the layout."""

    def __init__(self, line: int, expected: str, found: str) -> None:
        super().__init__(line, expected, found)
        self.line, self.expected, self.found = line, expected, found


def _items(lines: NumberedLines) -> Iterator[tuple[int, list[str]]]:
    for number, line in lines:
        if items := [m[0] for m in islice(_ITEM.finditer(line), 2 * MAX_SENTENCE_TOKENS + 3)]:
            yield number, items


def _paired(line: int, words: list[str], *layers: list[str]) -> TaggedLine:
    for tags in layers:
        if len(tags) != len(words):
            raise Misfit(line, f"a tag for each of {len(words):,} words", f"{len(tags):,}")
    return line, words, list(layers)


def after_bars(lines: NumberedLines) -> Iterator[TaggedLine]:
    """`Ann sang ||| B-PER O`"""
    for number, items in _items(lines):
        if "|||" not in items:
            raise Misfit(number, "||| between the words and the tags", "none")
        yield _paired(number, items[: (at := items.index("|||"))], items[at + 1 :])


def between_marks(lines: NumberedLines) -> Iterator[TaggedLine]:
    """`BOS Ann sang EOS O B-PER O intent`, as in the ATIS corpus."""
    for number, items in _items(lines):
        if items[0] != "BOS" or "EOS" not in items:
            raise Misfit(number, "words between BOS and EOS", "others")
        yield _paired(number, items[1 : (at := items.index("EOS"))], items[at + 2 : -1])


def on_next_lines(lines: NumberedLines) -> Iterator[TaggedLine]:
    """A line of words, and under it a line for each layer. The first sentence shows how many."""
    numbered = _items(lines)
    block = list(islice(numbered, MOST_TAG_LINES + 1))
    count = next((n for n, (_, x) in enumerate(block[1:]) if not are_tags(x)), len(block) - 1)
    while block:
        (number, words), *layers = block[: count + 1]
        if not count or len(layers) < count:
            raise Misfit(number, "a line of tags under the words", "none")
        yield _paired(number, words, *(tags for _, tags in layers))
        del block[: count + 1]
        block += islice(numbered, max(count + 1 - len(block), 0))


def in_turn(lines: NumberedLines) -> Iterator[TaggedLine]:
    """`Ann B-PER sang O`"""
    for number, items in _items(lines):
        yield _paired(number, items[::2], items[1::2])


def joined(lines: NumberedLines) -> Iterator[TaggedLine]:
    """`Ann:B-PER sang:O`, `Ann<NNP> sang<VBD>` and the like."""
    for number, items in _items(lines):
        words, tags = [], []
        for item in items:
            if len(item) > 1000 or not (found := _JOINED.fullmatch(item)):
                raise Misfit(number, "a tag joined to each word", f'"{item[:40]}"')
            words.append(found[1])
            tags.append(found[found.lastindex or 0])
        yield number, words, [tags]


def are_tags(items: Sequence[str]) -> bool:
    """Whether none is like a word. Most of the cells in a table's row may be tags too."""
    lettered = [item for item in items if any(map(str.isalpha, item))]
    like_tags = (x.isupper() or is_span_tag(x) or is_usual_tag(x.upper()) for x in lettered)
    return bool(lettered) and all(like_tags)


def has_layout(lines: Sequence[str], layout: Layout) -> bool:
    try:
        sample = list(islice(layout(enumerate(lines, 1)), _SAMPLE_SENTENCES))
    except Misfit:
        return False
    if (
        layout is joined
        and sample
        and "|" in (line := lines[sample[0][0] - 1])
        and "\t" not in line
    ):
        return False  # With spaces between the words, that is the format `slash`.
    words = [word for _, sentence, _ in sample for word in sentence]
    tags = [tag for _, _, layers in sample for tag in layers[-1]]
    lengths = [len(sentence) for _, sentence, _ in sample]
    if max(lengths, default=0) < _FEWEST_WORDS or are_tags(words) or not are_tags(tags):
        return False
    is_header = {"token", "tag"} <= set(map(role_named, sample[0][1])) and layout is on_next_lines
    if is_header or sum(is_usual_tag(x) or x == "O" for x in words) > len(words) * _TAGLIKE_WORDS:
        return False
    if layout is in_turn and len(set(lengths)) == 1:
        # A table may have a word, its tag, its lemma and further tags, with a few fillers.
        first, second, last = ([sentence[i] for _, sentence, _ in sample] for i in (0, 1, -1))
        if lengths[0] < 4 or are_lemmas(second, first) or "_" in words or are_tags(last):
            return False
    lettered = [tag for tag in tags if any(map(str.isalpha, tag))]
    return layout is after_bars or are_known_tags(lettered)
