"""A table with one row for each span, to count, sort and filter in a spreadsheet."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count

from workbench.corpus.sentences import Document
from workbench.corpus.spans import with_depths
from workbench.formats.contents import Export
from workbench.formats.escaping import one_line
from workbench.formats.tables.saving import chosen_separator, saved

HEADER = (
    "document", "sentence", "text", "type", "start", "end", "before", "after",
    "first token", "last token", "level", "layer",
)  # fmt: skip
_CONTEXT_TOKENS = 30  # on each side: nearly always the whole sentence, and never a whole document


def write(export: Export) -> Iterator[str | bytes]:
    yield from saved(_rows(export), export, chosen_separator(export), quote=True, sheet="Spans")


def _rows(export: Export) -> Iterator[Sequence[str]]:
    """Offsets count the characters of the sentence from 0, and `end` is just past the span."""
    yield HEADER
    document, numbers = "", iter(export.sentence_numbers or count(1))
    for item in export.items:
        if isinstance(item, Document):
            document = item.name
            continue
        number, text, tokens = next(numbers), item.text, item.tokens
        spaces = item.spaces or " " * len(tokens)
        starts = [0, *accumulate(len(a) + len(b) for a, b in zip(tokens, spaces, strict=True))]
        for layer in export.layers:
            for span, depth in with_depths(item.tags_on(layer.name)):
                start, end = starts[span.start], starts[span.end - 1] + len(tokens[span.end - 1])
                before = text[starts[max(span.start - _CONTEXT_TOKENS, 0)] : start]
                after = text[end : starts[min(span.end + _CONTEXT_TOKENS, len(tokens))]]
                cells = (
                    document, number, text[start:end], span.tag, start, end, before, after,
                    span.start + 1, span.end, depth + 1, layer.name,
                )  # fmt: skip
                yield [one_line(str(cell)).strip() for cell in cells]
