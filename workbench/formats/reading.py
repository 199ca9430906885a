"""Reading a corpus in any format."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Self

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS, TEXT
from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.text.words import SPLIT_BY_RULE
from workbench.corpus.wording import quoted
from workbench.formats.contents import OpenedFile, unused_name
from workbench.formats.detection import detect_format
from workbench.formats.io.archives import files_in, is_file
from workbench.formats.io.encodings import as_typed
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.unpacking import open_file
from workbench.formats.options import FORMATS, ReadOptions
from workbench.formats.other_formats import refuse_other_files
from workbench.formats.source_data import with_layer_names
from workbench.formats.value_columns import LEMMA, text_layer_named
from workbench.formats.written import needs_tokeniser

_MISSING = {"NA", "NaN", "nan", "NULL", "null", "#N/A", "<NA>"}
"""What R, pandas, databases and spreadsheets write where there is no value."""


class Reading:
    """An open file. Iterating over it, once, gives each document and then its sentences."""

    options: ReadOptions
    """With every guess filled in. Reading with them again gives the same result."""
    layers: tuple[LayerSpec, ...]
    """The main one first."""

    def __init__(self, file: InputFile, options: ReadOptions) -> None:
        self._file = file
        file.to_be_completed = options.keep_source_tags
        file.tokeniser = options.tokeniser
        refuse_other_files(file)
        format_ = options.format or detect_format(file, options)
        read = FORMATS[format_].load("reader").read
        contents: OpenedFile = read(file, replace(options, format=format_))
        named = {} if options.untagged else _named_layers(contents)
        self._names = {old: layer.name for old, layer in named.items()}
        self.layers = tuple(named.values())
        encoding = options.encoding if file.is_archive else contents.encoding or file.encoding
        main = self.layers[0].name if self.layers else options.layer
        self.options = replace(contents.options, encoding=encoding, layer=main)
        self._items = self._checked(contents.items)

    @property
    def notes(self) -> list[str]:
        """What was guessed, mended or left out. It is complete once the file has been read."""
        return self._file.notes.as_list()

    def __iter__(self) -> Iterator[Document | Sentence]:
        return self._items

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._file.close()

    def _checked(
        self, items: Iterator[tuple[int, Document | Sentence]]
    ) -> Iterator[Document | Sentence]:
        file, names = self._file, self._names
        renamed = not names or any(old != new for old, new in names.items())
        tagsets: dict[str, set[str | None]]
        tagsets = {layer.name: set() for layer in self.layers if layer.kind.values_are_tags}
        waiting: Document | None = Document("")
        documents, warned = 0, False
        for line, item in items:
            if isinstance(item, Document):
                waiting = item
                continue
            if not item.tokens:
                continue
            if not warned and needs_tokeniser(item):
                warned = True
                file.notes.add(SPLIT_BY_RULE)
            if waiting is not None:
                documents += 1
                name = file.name if documents == 1 else f"{file.name} ({documents})"
                document = replace(waiting, name=waiting.name or name)
                yield with_layer_names(document, self.options.format or "", self.layers)
                waiting = None
            if renamed and item.tags:
                tags = {names[old]: tags for old, tags in item.tags.items() if old in names}
                item = replace(item, tags=tags)
            for name in tagsets:
                tagsets[name].update(item.tags.get(name, ()))
                if len(tagsets[name]) > MAX_LAYER_TAGS:
                    self._check_tagset(line, name, tagsets[name])
            yield item
        for tag in sorted(_MISSING & set().union(*tagsets.values())):
            file.notes.add(f"{quoted(tag)} was read as a tag. An unknown tag is written as _")
        self.close()

    def _check_tagset(self, line: int, name: str, seen: set[str | None]) -> None:
        kind = next(layer.kind for layer in self.layers if layer.name == name)
        if len({entry for tag in seen if tag for entry in kind.entries(tag)}) > MAX_LAYER_TAGS:
            limit = f"at most {MAX_LAYER_TAGS:,} different tags in the layer {quoted(name)}"
            raise self._file.error(line, limit, "more", "The wrong column may be chosen for tags.")


def read_corpus(
    source: Path | BinaryIO,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    *,
    lines_before: int = 0,
) -> Reading:
    """Open a file and work out how to read it. A stream is left open.

    `lines_before` is how much of a stream was read earlier, for an error to name the right line.
    """
    options = options or ReadOptions()
    file = open_file(source, options.encoding, progress, lines_before)
    try:
        return Reading(file, options)
    except BaseException:
        file.close()
        raise


def _named_layers(contents: OpenedFile) -> dict[str, LayerSpec]:
    """The layers as the user wants them, by the names that the reader gave them."""
    options, layers = contents.options, list(contents.layers)
    wanted = (options.layer or "").strip()
    # A file of words and lemmas has no main layer to give another name.
    if not wanted or not layers or (options.tag_column is None and layers[0] == LEMMA):
        return {layer.name: layer for layer in layers}
    if options.tag_column is None and options.tag_key is None:
        layers.sort(key=lambda layer: layer.name.casefold() != wanted.casefold())
    named: dict[str, LayerSpec] = {}
    for layer in layers:
        taken = [other.name for other in named.values()]
        named[layer.name] = replace(layer, name=unused_name(layer.name, taken) if named else wanted)
    first = layers[0]
    if first.kind is TAGS and text_layer_named(wanted):
        named[first.name] = LayerSpec(wanted, TEXT)
    return named


def find_files(paths: Sequence[Path]) -> list[Path]:
    """The files to import, each once. A folder or a zip file stands for the corpus files in it."""
    found: dict[str, Path] = {}
    for path in paths:
        files = list(files_in(path))
        if not files:
            raise WorkbenchError(f"There are no files to import in {path}.")
        for file in files:
            if file.suffix == ".txt" and is_file(pair := file.with_suffix(".ann")):
                found.setdefault(os.path.realpath(pair), file)
            else:
                found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def named_twice(paths: Sequence[Path]) -> list[str]:
    """A note on each path that `find_files` passes over, as an earlier one is the same."""
    seen: dict[str, int] = {}
    again = [p for n, p in enumerate(paths) if seen.setdefault(os.path.realpath(p), n) != n]
    names = dict.fromkeys(as_typed(path.name or str(path)) for path in again)
    return [f"{name} was named more than once, and imported once." for name in names]
