"""Writing a corpus in any format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import is_flat
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, Item, Probabilities
from workbench.formats.nesting import without_inner
from workbench.formats.notes import Notes
from workbench.formats.options import EXPORT_FORMATS, FORMATS, TOKENS_SUFFIX, WriteOptions
from workbench.formats.standoff.layering import is_further


def format_for(path: Path) -> str | None:
    """The format that a file's extension stands for."""
    return next(
        (name for name, f in EXPORT_FORMATS.items() if path.suffix.lower() in f.extensions), None
    )


def files_written(path: Path, options: WriteOptions | None = None) -> list[Path]:
    """Every file that an export to `path` replaces."""
    if ((options and options.format) or format_for(path)) != "brat" or not path.name:
        return [path]
    stem = path.stem if path.suffix.lower() in (".ann", ".txt") else path.name
    return [path.with_name(stem + suffix) for suffix in (".ann", ".txt", TOKENS_SUFFIX)]


def write_corpus(
    items: Iterable[Document | Sentence],
    layers: Sequence[LayerSpec],
    target: Path | BinaryIO,
    options: WriteOptions | None = None,
    *,
    probabilities: Probabilities | None = None,
    depth: Callable[[LayerSpec], int] = lambda layer: 1,
    sentence_numbers: Sequence[int] = (),
) -> list[str]:
    """Write `items` with their tags on `layers`, of which the first is the main one.

    Returns notes on what the format couldn't hold. A stream is left open, and gets JSON Lines
    unless `options` name a format. `Export` says what the other arguments are.
    """
    options = options or WriteOptions()
    path = target if isinstance(target, Path) else None
    format_ = options.format or (format_for(path) if path else "jsonl")
    if format_ is None:
        choices = ", ".join(EXPORT_FORMATS)
        raise WorkbenchError(
            f"Can't tell the format from the name {target}. Choose one of {choices}."
        )
    options, notes = replace(options, format=format_), Notes(brief=options.brief)
    if probabilities is not None and format_ != "jsonl":
        notes.add("Probabilities were left out: only jsonl holds them")
    if options.columns and "columns" not in FORMATS[format_].write_options:
        notes.add(f"The columns that were chosen don't apply to {format_}")
    for name, chosen in (("separator", options.separator), ("scheme", options.scheme != "iob2")):
        if chosen and name not in FORMATS[format_].write_options:
            notes.add(f"The {name} that was chosen doesn't apply to {format_}")
    # What can't be read back isn't a copy of the corpus, and nobody looks there for the rest.
    stream = _noting_losses(items, format_, notes if FORMATS[format_].readable else Notes())
    held = _layers_held(layers, format_, notes)
    if format_ == "slash" and held and not held[0].kind.values_are_tags:
        notes.minor(f"Nothing in slash says that {quoted(held[0].name)} holds {held[0].kind.holds}")
    if held and not FORMATS[format_].holds(held[0].kind):
        notes.add(
            f"Each tag of the layer {quoted(held[0].name)} was written as a span of one token"
        )
        stream = _as_spans(stream, held[0].name)
        held = [replace(held[0], kind=SPANS)]
    if FORMATS[format_].outermost_only and not all(layer.kind.per_token for layer in held):
        stream = _outermost(stream, held, format_, notes)
    export = Export(stream, held, options, notes, path, probabilities, depth, sentence_numbers)
    module = FORMATS[format_].load("writer")
    if format_ == "brat":
        _write_several(module.write_files(export), files_written(path, options) if path else [])
    elif isinstance(target, Path):
        with replacing(target) as file:
            _write(module.write, export, file)
    else:
        _write(module.write, export, target)
        target.flush()
    return notes.as_list()


def _write(
    writer: Callable[[Export], Iterator[str | bytes]], export: Export, file: BinaryIO
) -> None:
    for piece in writer(export):
        file.write(piece if isinstance(piece, bytes) else _encoded(piece))


def _write_several(pieces: Iterator[Sequence[str]], paths: Sequence[Path]) -> None:
    """No file is replaced until all are written."""
    if len(paths) < 2:
        raise WorkbenchError("A brat export is several files. Name a file to write, as NAME.ann.")
    with ExitStack() as stack:
        files = [stack.enter_context(replacing(path)) for path in paths]
        for texts in pieces:
            for file, text in zip(files, texts, strict=True):
                file.write(_encoded(text))
        for file in files:
            file.flush()


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        before = quoted(text[: error.start][-30:])
        raise WorkbenchError(f"Can't write what follows {before}: it isn't Unicode.") from error


def _layers_held(layers: Sequence[LayerSpec], format_: str, notes: Notes) -> list[LayerSpec]:
    format = FORMATS[format_]
    held = [layer for layer in layers if format.holds(layer.kind)]
    if not held and format.span_layers:
        # Tags can be written as spans of one token.
        held = [layer for layer in layers if layer.kind.values_are_tags]
    if not format.several_layers:
        held[1:] = [
            layer
            for layer in held[1:]
            if (format.value_columns and not layer.kind.values_are_tags)
            or (format.crossing_spans and is_further(layer, held[:1]))
        ]
    for layer in layers:
        if layer not in held:
            room = "one layer" if held else "no tags"
            has_room = format.several_layers or not layer.kind.values_are_tags
            if format.span_layers and not format.token_layers and has_room:
                room = f"spans, and no {layer.kind.holds}"
            notes.add(f"The layer {quoted(layer.name)} was left out: {format_} holds {room}")
    return held


def _noting_losses(items: Iterable[Item], format_: str, notes: Notes) -> Iterator[Item]:
    """The items, without documents that have no sentences."""
    document, started = None, False
    for item in items:
        if isinstance(item, Document):
            document = item
            continue
        if document is not None:
            if started and not FORMATS[format_].documents:
                notes.minor(f"The documents were written as one: {format_} doesn't mark them")
            yield document
        document, started = None, True
        if item.source is None and item.spaces is None:
            yield item
            continue
        if format_ != "conllu" and item.source and '"multiwords":' in item.source.data:
            notes.minor("Multiword tokens were written as their words: only conllu marks them")
        if item.source is not None and item.source.format not in (format_, "text"):
            notes.minor(
                f"What the imported {item.source.format} held besides tokens and tags, such as "
                "comments or lemmas that aren't exported as a layer, was left out"
            )
        kept = item.source is not None and item.source.format == format_
        if not (FORMATS[format_].spacing or kept) and item.spaces and "" in item.spaces[:-1]:
            notes.minor(f"The spacing between tokens was left out: {format_} doesn't hold it")
        yield item


def _outermost(
    items: Iterator[Item], layers: Sequence[LayerSpec], format_: str, notes: Notes
) -> Iterator[Item]:
    names = [layer.name for layer in layers if not layer.kind.per_token]
    reason = f"{format_} holds only the outermost"
    for item in items:
        for name in names:
            if isinstance(item, Sentence) and not is_flat(values := item.tags_on(name)):
                item = replace(
                    item, tags={**item.tags, name: without_inner(values, name, reason, notes)}
                )
        yield item


def _as_spans(items: Iterator[Item], layer: str) -> Iterator[Item]:
    for item in items:
        if isinstance(item, Sentence):
            item = replace(item, tags={layer: tuple(t and f"B-{t}" for t in item.tags_on(layer))})
        yield item
