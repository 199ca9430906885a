"""`workbench tag`."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

import click

from workbench.cli import parameters
from workbench.cli.parameters import PATH, standard_input, target_of
from workbench.cli.terminal import warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import can_seek
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.formats.options import EXPORT_FORMATS, FORMATS, MAIN_LAYER, ReadOptions, WriteOptions


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Python would search every batch of sentences for cycles several times, and they have none."""
    before = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@click.command()
@parameters.model_argument
@click.argument("file", metavar="[FILE|-]", type=PATH, default="-")
@parameters.layer_option
@parameters.all_layers_option
@parameters.output_option
@click.option(
    "--to", type=parameters.FORMAT, help="By default, by the output's extension, or as the input."
)
@click.option("--keep-tags", is_flag=True, help="Keep the input's tags, and decode around them.")
@click.option("--probabilities", is_flag=True, help="Add each token's distribution (jsonl).")
@parameters.reading_options
@_seldom_collecting()
def tag(
    path: Path,
    file: Path,
    layer: str | None,
    all_layers: bool,
    output: Path | None,
    to: str | None,
    keep_tags: bool,
    probabilities: bool,
    reading: ReadOptions,
) -> None:
    """Tag a file or standard input. The project is left unchanged."""
    from workbench.actions.modelling.pipelines import missing_stages, pipeline_at
    from workbench.actions.modelling.tag_stream import TaggedStream
    from workbench.actions.transfer.file_reading import read_file
    from workbench.actions.transfer.overwriting import refuse_projects
    from workbench.formats.io.live_input import LiveInput
    from workbench.formats.reading import read_corpus
    from workbench.formats.writing import files_written, format_for, write_corpus

    parameters.one_or_all(layer, all_layers)
    if probabilities and all_layers:
        raise WorkbenchError("Probabilities are written for one layer. Choose it with --layer.")
    target = target_of(output)
    by_name = format_for(target) if isinstance(target, Path) else None
    # Any format may be saved as .txt, and .json may as well be JSON Lines.
    if by_name != "text" and not (probabilities and by_name == "label-studio"):
        to = to or by_name
    if probabilities and to not in (None, "jsonl"):
        raise WorkbenchError(f"Only jsonl can hold probabilities, not {to}. Use --to jsonl.")
    pipeline = pipeline_at(path, layer, all_layers=all_layers)
    several = all_layers and len(pipeline.stages) > 1
    stages = pipeline.stages if several else [pipeline.last]
    kinds, layer = (
        [stage.model.kind for stage in stages],
        None if several else stages[0].name or None,
    )
    if to and not _holds(to, kinds):
        raise WorkbenchError(f"The format {to} can't hold this model's tags. Try --to jsonl.")
    if isinstance(target, Path):
        written = files_written(target, WriteOptions(to))
        refuse_projects([target, *written])
        if target.exists() and target.samefile(path):
            raise WorkbenchError(f"{target.name} is the model. Write to another file.")
        if (
            not keep_tags
            and file.exists()
            and any(p.is_file() and p.samefile(file) for p in written)
        ):
            raise WorkbenchError(
                f"{file.name} is the input, and any tags in it would be lost. "
                "Write to another file, or add --keep-tags."
            )
    reading = replace(reading, layer=layer, untagged=not keep_tags, keep_source_tags=True)
    reading = replace(reading, tokeniser=pipeline.tokeniser, for_jsonl=to in (None, "jsonl"))
    live = None
    if str(file) != "-":
        readings = iter([read_file(file, reading, Progress())])
    elif isinstance(target, Path) or (pipe := _pipe()) is None:
        readings = iter([read_corpus(standard_input(), reading)])
    else:
        live = LiveInput(pipe, reading)
        readings = live.readings(before_waiting=target.flush)
    with next(readings) as first:
        name = None if several else first.options.layer or MAIN_LAYER
        specs = [LayerSpec(name or stage.name, stage.model.kind) for stage in stages]
        like = "jsonl" if probabilities else _like(first.options.format, kinds)
        same_name = isinstance(target, Path) and target.suffix.lower() == file.suffix.lower()
        as_input = like == first.options.format and (not to or (to == like and same_name))
        separator = _separator(first.options, file) if as_input else None
        to = to or like
        stream = TaggedStream(pipeline, name, chain([first], readings), marginals=probabilities)
        notes = write_corpus(
            stream,
            specs,
            target,
            WriteOptions(
                to,
                separator=separator,
                live=live is not None and live.paused,
                brief=True,
                same_shape=True,
            ),
            probabilities=stream.probabilities if probabilities else None,
        )
        warn(*missing_stages(pipeline), *stream.notes, *notes)


def _pipe() -> int | None:
    """The descriptor of standard input, unless all of it is there already."""
    with suppress(OSError):
        if not can_seek(standard_input()):
            return standard_input().fileno()
    return None


def _separator(read: ReadOptions, file: Path) -> str | None:
    """The input's own. A CSV file with nothing but tokens shows none, and is read as with tabs."""
    if "separator" not in FORMATS[read.format or "text"].write_options:
        return None
    alone = read.separator == "tab" and read.token_column == 1 and read.tag_column is None
    return "comma" if alone and file.suffix.lower() == ".csv" else read.separator


def _holds(format_: str, kinds: Sequence[LayerKind]) -> bool:
    details = FORMATS[format_]
    return all(details.token_layers if kind.per_token else details.span_layers for kind in kinds)


def _like(source: str | None, kinds: Sequence[LayerKind]) -> str:
    """The input's own format if one stream of it can hold the tags."""
    return (
        source
        if source in EXPORT_FORMATS and source != "brat" and _holds(source, kinds)
        else "columns"
    )
