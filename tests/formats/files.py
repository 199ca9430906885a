"""Reading and writing small corpora, in a form that is easy to compare."""

import io
from dataclasses import dataclass

import pytest

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import to_spans
from workbench.formats.options import ReadOptions, WriteOptions
from workbench.formats.reading import read_corpus
from workbench.formats.writing import write_corpus

WORDS = LayerSpec("tags", TAGS)
SPAN_LAYER = LayerSpec("tags", SPANS)


class Pipe(io.RawIOBase):
    """A stream that can be read only once, and comes in small pieces."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    @property
    def taken(self):
        return self._data.tell()

    def read(self, size=-1):
        return self._data.read(min(size, 4096))


@dataclass
class Result:
    items: list
    layers: tuple
    options: ReadOptions
    notes: str

    @property
    def sentences(self):
        return [item for item in self.items if isinstance(item, Sentence)]

    @property
    def documents(self):
        return [item.name for item in self.items if isinstance(item, Document)]

    @property
    def tokens(self):
        return [list(sentence.tokens) for sentence in self.sentences]

    def tags(self, layer=None):
        return [list(one.tags_on(layer or self.layers[0].name)) for one in self.sentences]

    @property
    def shown(self):
        """`Dogs/NOUN bark | Next/ADJ`, with the tags of the main layer."""
        layer = self.layers[0].name if self.layers else ""
        return " | ".join(
            " ".join(
                token if tag is None else f"{token}/{tag}"
                for token, tag in zip(one.tokens, one.tags_on(layer), strict=True)
            )
            for one in self.sentences
        )

    def spans(self, layer=None):
        """`Ann Lee/PER` for each span of every level."""
        return [
            f"{' '.join(tokens[span.start : span.end])}/{span.tag}"
            for tokens, values in zip(self.tokens, self.tags(layer), strict=True)
            for span in to_spans(values)
        ]

    @property
    def kinds(self):
        return {layer.name: layer.kind.name for layer in self.layers}

    def written(self, **options):
        return write(self.items, self.layers, **{"format": self.options.format, **options})[0]


def read(source, **options):
    if isinstance(source, str | bytes):
        source = io.BytesIO(source.encode() if isinstance(source, str) else source)
    with read_corpus(source, ReadOptions(**options)) as reading:
        items = list(reading)
        return Result(items, reading.layers, reading.options, "\n".join(reading.notes))


def refusal(source, **options):
    with pytest.raises(WorkbenchError) as caught:
        read(source, **options)
    return str(caught.value)


def write(items, layers, format, **options):
    """The text and the notes."""
    stream = io.BytesIO()
    notes = write_corpus(items, layers, stream, WriteOptions(format, **options))
    return stream.getvalue().decode(), "\n".join(notes)


def corpus(shown):
    """The inverse of `Result.shown`, as one document."""
    items = [Document("made")]
    for sentence in shown.split(" | "):
        pairs = [item.partition("/") for item in sentence.split(" ")]
        tags = tuple(tag or None for _, _, tag in pairs)
        items.append(Sentence(tuple(word for word, _, _ in pairs), {"tags": tags}))
    return items


def conllu(text):
    """CoNLL-U from rows written with spaces. `~` is a space inside a cell."""
    lines = [line.strip() for line in text.strip().splitlines()]
    rows = (
        line
        if line.startswith("#") or not line
        else "\t".join([*line.split(), *["_"] * 10][:10]).replace("~", " ")
        for line in lines
    )
    return "\n".join(rows) + "\n\n"
