"""`workbench tag`."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from workbench.cli import parameters
from workbench.cli.parameters import PATH, target_of
from workbench.cli.terminal import warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import LayerKind, LayerSpec
from workbench.formats.options import FORMATS, MAIN_LAYER, ReadOptions, WriteOptions


@click.command()
@parameters.model_argument
@click.argument("file", metavar="[FILE|-]", type=PATH, default="-")
@parameters.layer_option
@parameters.output_option
@click.option(
    "--to", type=parameters.FORMAT, help="By default, by the output's extension, or as the input."
)
@click.option("--keep-tags", is_flag=True, help="Keep the input's tags, and decode around them.")
@click.option("--probabilities", is_flag=True, help="Add each token's distribution (jsonl).")
@parameters.reading_options
def tag(
    path: Path,
    file: Path,
    layer: str | None,
    output: Path | None,
    to: str | None,
    keep_tags: bool,
    probabilities: bool,
    reading: ReadOptions,
) -> None:
    """Tag a file or standard input. The project is left unchanged."""
    from workbench.actions.importing import read_file
    from workbench.actions.tag_stream import TaggedStream, model_at
    from workbench.actions.targets import refuse_projects
    from workbench.formats.reading import read_corpus
    from workbench.formats.writing import files_written, format_for, write_corpus

    target = target_of(output)
    to = to or (format_for(target) if isinstance(target, Path) else None)
    if probabilities and to not in (None, "jsonl"):
        raise WorkbenchError(f"Only jsonl can hold probabilities, not {to}. Use --to jsonl.")
    model, layer = model_at(path, layer)
    reading = replace(reading, layer=layer, untagged=not keep_tags, keep_source_tags=True)
    piped = str(file) == "-"
    with (
        read_corpus(sys.stdin.buffer, reading) if piped else read_file(file, reading, Progress())
    ) as items:
        keep = items.layers[0] if keep_tags and items.layers else None
        spec = LayerSpec(layer or (keep.name if keep else MAIN_LAYER), model.kind)
        to = to or ("jsonl" if probabilities else _like(items.options.format, model.kind))
        if not _holds(to, model.kind):
            raise WorkbenchError(f"The format {to} can't hold this model's tags. Try --to jsonl.")
        options = WriteOptions(to)
        if isinstance(target, Path):
            refuse_projects([target, *files_written(target, options)])
            if target.exists() and target.samefile(path):
                raise WorkbenchError(f"{target.name} is the model. Write to another file.")
        stream = TaggedStream(model, spec.name, items, keep=keep, marginals=probabilities)
        hook = stream.probabilities if probabilities else None
        notes = write_corpus(stream, [spec], target, options, probabilities=hook)
        warn(*items.notes, *notes)
    sys.stdout.flush()


def _holds(format_: str, kind: LayerKind) -> bool:
    details = FORMATS[format_]
    return details.span_layers if kind is LayerKind.SPAN else details.token_layers


def _like(source: str | None, kind: LayerKind) -> str:
    """The input's own format if one stream of it can hold the tags."""
    return source if source and source != "brat" and _holds(source, kind) else "columns"
