"""`workbench sample`, `info` and `restore`."""

from pathlib import Path

import click

from workbench.cli.parameters import PATH, json_option, project_argument
from workbench.cli.terminal import percent, progress_bar, say, say_json, say_table
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import KINDS
from workbench.corpus.wording import counted


@click.command()
@click.argument("name", metavar="[NAME", required=False)
@click.argument("path", metavar="PROJECT]", type=PATH, required=False)
def sample(name: str | None, path: Path | None) -> None:
    """List the samples, or make a project from one."""
    from workbench.actions.samples import make_sample, samples

    if name is None:
        width = max(len(entry.name) for entry in samples())
        for entry in samples():
            say(f"{entry.name:{width}}  {entry.summary}")
    elif path is None:
        raise WorkbenchError(f"Name the project to make: workbench sample {name} {name}.workbench")
    else:
        with progress_bar() as progress:
            make_sample(name, path, progress)
        say(f"Made {path}.")


@click.command()
@project_argument
@json_option
def info(path: Path, as_json: bool) -> None:
    """Show what a project holds."""
    from workbench.actions.projects import describe_project
    from workbench.store.opening import read_project

    with read_project(path) as project:
        facts = describe_project(project)
    if as_json:
        say_json(facts)
        return
    say(", ".join(counted(facts[f"{noun}s"], noun) for noun in ("document", "sentence", "token")))
    if splits := [f"{count:,} in {name}" for name, count in facts["splits"].items() if count]:
        say(f"Sentences: {', '.join(splits)}")
    if facts.get("tokeniser"):
        say("Raw text is split by a learned tokeniser.")
    for layer in facts["layers"]:
        gold = counted(layer["gold_tokens"], "gold token")
        done = f"{counted(layer['done_sentences'], 'sentence')} done"
        kind = KINDS[layer["kind"]]
        labels = counted(len(layer["tags"]), "tag" if kind.values_are_tags else "feature")
        say(f"\n{layer['name']}: {kind.name} layer{f', {labels}' if kind.has_tagset else ''}")
        say(f"  {gold}, {done}")
        for one in layer.get("lists", ()):
            entries = counted(one["entries"], "entry", "entries")
            say(f"  List {one['name']}: {entries} for {', '.join(one['tags']) or 'deleted tags'}")
        for model in layer["models"]:
            score = f": {percent(model['score'])} {model['measure']} on {model['measured_on']}"
            active = " (active)" if model["active"] else ""
            say(f"  Model {model['name']}{active}{score if model['measured_on'] else ''}")


@click.command()
@project_argument
@click.argument("number", metavar="[N]", type=int, required=False)
def restore(path: Path, number: int | None) -> None:
    """List a project's backups, or go back to backup N.

    The project as it is now becomes a backup itself.
    """
    from workbench.store.backups import backup_folder, list_backups
    from workbench.store.opening import restore_backup

    backups = list_backups(path)
    if not backups:
        raise WorkbenchError(f"There are no backups in {backup_folder(path)}.")
    made = [f"{backup.made:%Y-%m-%d %H:%M:%S}" for backup in backups]
    if number is None:
        rows = [
            (str(n + 1), made[n], backup.reason.replace("-", " "), f"{backup.size / 1e6:,.1f}")
            for n, backup in enumerate(backups)
        ]
        say_table(("N", "Made", "When", "MB"), rows, left=3)
    elif 1 <= number <= len(backups):
        restore_backup(path, backups[number - 1].path)
        say(f"Restored {path} to the backup of {made[number - 1]}.")
    else:
        raise WorkbenchError(f"There is no backup {number}. Choose from 1 to {len(backups)}.")
