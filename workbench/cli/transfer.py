"""`workbench import`, `make-layers`, `export` and `export-model`."""

from dataclasses import replace
from pathlib import Path

import click

from workbench.cli import parameters, team
from workbench.cli.parameters import PATH, TEXT, layer_option, project_argument, target_of
from workbench.cli.terminal import progress_bar, say, warn
from workbench.corpus.records import Split
from workbench.corpus.wording import counted
from workbench.formats.options import SEPARATORS, WRITE_SCHEMES, ReadOptions, WriteOptions

_SPLIT = click.Choice([split.value for split in Split])


@click.command("import")
@project_argument
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@click.option("--layer", metavar="L", type=TEXT, help="The layer for the main tag column.")
@click.option("--split", type=_SPLIT, help="The set to put the sentences in.")
@click.option("--untagged", is_flag=True, help="Import the words alone.")
@parameters.reading_options
def import_(
    path: Path,
    files: tuple[Path, ...],
    layer: str | None,
    split: str | None,
    untagged: bool,
    reading: ReadOptions,
) -> None:
    """Add files or folders to a project, which is created if need be.

    What isn't given is detected. If any file can't be read, nothing is imported.
    """
    from workbench.actions.projects import new_project
    from workbench.actions.transfer.importing import import_files
    from workbench.formats.reading import find_files, named_twice
    from workbench.store.opening import open_project

    options = replace(reading, layer=layer, untagged=untagged)
    with parameters.as_files(parameters.matching_files(files)) as paths:
        found = [(file, options) for file in find_files(paths)]
        opening = open_project if path.exists() else new_project
        with opening(path) as project, progress_bar() as progress:
            imported = import_files(project, found, progress, split=Split(split) if split else None)
    warn(*project.notes, *named_twice(paths), *imported.notes, *imported.first_words)
    say(imported.summary)


@click.command("make-layers")
@project_argument
def make_layers(path: Path) -> None:
    """Make layers of the features, lemmas and glosses that an import kept."""
    from workbench.actions.transfer.kept_layers import make_kept_layers
    from workbench.store.opening import open_project

    with open_project(path) as project, progress_bar() as progress:
        make_kept_layers(project, progress)
        names = [layer.name for layer in project.tagsets.layers()]
    warn(*project.notes)
    say(f"The project has the layers {', '.join(names)}.")


@click.command()
@project_argument
@parameters.output_option
@parameters.to_option
@click.option(
    "--layer",
    "layers",
    metavar="L",
    type=TEXT,
    multiple=True,
    help="By default, those of tags and spans, and those that came from the format.",
)
@click.option("--all-layers", is_flag=True, help="Also every layer of features or text.")
@click.option(
    "--column",
    "columns",
    metavar="L=COLUMN",
    type=TEXT,
    multiple=True,
    help="A layer's column in CoNLL-U, such as norm=LEMMA.",
)
@click.option("--with-suggestions", is_flag=True, help="Fill what isn't gold with suggestions.")
@click.option("--with-origins", is_flag=True, help="Add who set each value, and how.")
@click.option("--split", type=_SPLIT, help="Only the sentences of this set.")
@click.option(
    "--document",
    "documents",
    metavar="NAME",
    type=TEXT,
    multiple=True,
    help="Only the documents of this name.",
)
@click.option("--done", is_flag=True, help="Only the sentences that are finished.")
@click.option(
    "--scheme", type=click.Choice(list(WRITE_SCHEMES)), default="iob2", help="How to mark spans."
)
@click.option(
    "--separator", type=click.Choice(list(SEPARATORS)), help="Between columns, or word and tag."
)
@click.option("--for", "person", metavar="NAME", type=TEXT, help="Whom a part is handed out to.")
@click.option("--no-gold", is_flag=True, help="Leave the gold out of a part.")
@click.option("--with-models", is_flag=True, help="Put the active models in a part.")
def export(
    path: Path,
    output: Path | None,
    to: str | None,
    layers: tuple[str, ...],
    all_layers: bool,
    columns: tuple[str, ...],
    with_suggestions: bool,
    with_origins: bool,
    split: str | None,
    documents: tuple[str, ...],
    done: bool,
    scheme: str,
    separator: str | None,
    person: str | None,
    no_gold: bool,
    with_models: bool,
) -> None:
    """Write a project's text and gold tags.

    With -o NAME.workbench it writes a part: a project of its own, to hand out and merge back.
    """
    from workbench.actions.team.handing_out import Part, PartOptions
    from workbench.actions.transfer.exporting import export_corpus, in_documents
    from workbench.store.opening import EXTENSION, open_project, read_project
    from workbench.store.views import Selection, Show

    target = target_of(output)
    part = output if output and output.suffix.lower() == EXTENSION and to is None else None
    if not part and (person is not None or no_gold or with_models):
        raise click.UsageError("--for, --no-gold and --with-models need -o NAME.workbench.")
    if part and (with_suggestions or columns or separator):
        raise click.UsageError("A part takes no --with-suggestions, --column or --separator.")
    opening = read_project if person is None else open_project
    with opening(path) as project, progress_bar(showing=isinstance(target, Path)) as progress:
        chosen = (
            tuple(map(project.tagsets.layer, dict.fromkeys(layers))) or project.tagsets.layers()
        )
        selection = Selection(
            Show.DONE if done else Show.ALL, split=Split(split) if split else None
        )
        ids = project.views.ids(chosen[0] if chosen else None, selection)
        ids = in_documents(project, ids, documents) if documents else ids
        if part:
            options = PartOptions(not no_gold, with_models, chosen)
            team.export_part(project, Part(part, ids, person or ""), options, progress)
            return
        exported = export_corpus(
            project,
            target,
            progress,
            options=WriteOptions(
                to, scheme, separator, columns=tuple(map(_layer_and_column, columns))
            ),
            layers=chosen if layers or all_layers or columns else None,
            ids=ids,
            with_suggestions=with_suggestions,
            with_origins=with_origins,
        )
    warn(*exported.notes)
    if isinstance(target, Path):
        warn(f"Wrote {counted(exported.sentences, 'sentence')} to {target}.")
    elif not exported.sentences:
        warn("There were no sentences to write.")


def _layer_and_column(text: str) -> tuple[str, str]:
    layer, _, column = text.rpartition("=")
    if not layer:
        raise click.BadParameter(
            "Give a layer and its column, as in norm=LEMMA.", param_hint="--column"
        )
    return layer, column


@click.command("export-model")
@project_argument
@click.option("-o", "--output", metavar="FILE", type=PATH, required=True, help="NAME.tagger")
@layer_option
def export_model(path: Path, output: Path, layer: str | None) -> None:
    """Write the active model to a file of its own."""
    from workbench.actions.modelling import models, pipelines
    from workbench.store.opening import read_project

    with read_project(path) as project:
        model = models.require_model(project, project.tagsets.layer(layer))
        notes = pipelines.export_model(project, model, output)
    warn(*notes, f"Wrote {model.stored.name} to {output}.")
