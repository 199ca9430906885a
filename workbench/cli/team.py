"""`workbench merge`, and the `export` of a part."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from workbench.cli import parameters
from workbench.cli.parameters import PATH, project_argument
from workbench.cli.terminal import progress_bar, say, say_json, say_table, warn
from workbench.corpus.progress import Progress
from workbench.corpus.wording import counted
from workbench.formats.options import ReadOptions

if TYPE_CHECKING:
    from workbench.actions.team.handing_out import Part, PartOptions
    from workbench.store.project import Project


@click.command()
@project_argument
@click.argument("others", metavar="OTHER...", type=PATH, nargs=-1, required=True)
@click.option("--dry-run", is_flag=True, help="Only say what it would do.")
@click.option("--no-new-sentences", is_flag=True, help="Leave out those that only they have.")
@parameters.json_option
@parameters.reading_options
def merge(
    path: Path,
    others: tuple[Path, ...],
    dry_run: bool,
    no_new_sentences: bool,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Take others' gold, from their projects or files, where ours is unknown.

    None of ours is changed: conflicts wait on the Review page. Their files are only read.
    """
    from workbench.actions.team import merging
    from workbench.actions.team.copies import read_copies
    from workbench.store.opening import open_project, read_project

    adding = not no_new_sentences
    with (read_project if dry_run else open_project)(path) as project, progress_bar() as progress:
        copies = read_copies([(other, reading) for other in others], progress, project)
        plan = merging.preview_merge(project, copies, progress, add_sentences=adding)
        report = plan.report if dry_run else merging.merge(project, plan, progress).report
    warn(*project.notes, *report.notes)
    if as_json:
        say_json(report.to_data())
        return
    if rows := [
        (file.person, layer, f"{counts.taken:,}", f"{counts.same:,}", f"{counts.conflicts:,}")
        for file in report.files
        for layer, counts in file.counts.items()
    ]:
        say_table(("From", "Layer", "New", "The same", "In conflict"), rows, left=2)
        say()
    if dry_run:
        say("Nothing was changed.")
    else:
        say(report.summary + " Settle them on the Review page." * bool(report.total.conflicts))


def export_part(
    project: "Project", part: "Part", options: "PartOptions", progress: Progress
) -> None:
    """A part that is for somebody is noted in the project, which must be open for writing."""
    from workbench.actions.team.handing_out import hand_out, write_part

    if part.person:
        hand_out(project, [part], options, progress)
    else:
        write_part(project, part, options, progress)
    warn(*project.notes, f"Wrote {counted(len(part.ids), 'sentence')} to {part.path}.")
