"""`workbench add-list` and `remove-list`."""

from pathlib import Path

import click

from workbench.cli.parameters import PATH, json_option, layer_option, project_argument
from workbench.cli.terminal import progress_bar, say, say_json, warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted

_SHOWN_MATCHES = 5


@click.command("add-list")
@project_argument
@click.argument("file", type=PATH)
@click.option("--tag", help="The tag of every phrase. Without it, FILE is a table with tags.")
@layer_option
@click.option("--encoding", help="By default, it is detected.")
@json_option
def add_list(
    path: Path, file: Path, tag: str | None, layer: str | None, encoding: str | None, as_json: bool
) -> None:
    """Add a list of phrases (a gazetteer) to a layer.

    FILE has one phrase a line, or is a table of phrase and tag. `retag` then suggests its
    matches, and `train` learns from them. A project with no layer gets a layer of spans. So
    does one with none of spans, if --layer gives a new name.
    """
    from workbench.actions.editing import lists
    from workbench.actions.names import same_name
    from workbench.store.opening import open_project

    with open_project(path) as project, progress_bar() as progress:
        present = project.tagsets.layers()
        is_new = not any(
            layer is None or same_name(layer, each.name) or not each.kind.per_token
            for each in present
        )
        target = None if is_new else project.tagsets.layer(layer)
        read = lists.read_list_file(
            file, progress, one_tag=tag is not None, encoding=encoding, project=project
        )
        before = project.lists.on(target) if target else ()
        lists.add_list(project, target, read, tag, layer)
        target = target or project.tagsets.layers()[-1]
        after, index = project.lists.on(target), project.text.outline().index
        added = project.lists.load(after[-1])
        found = lists.find_matches(project, added, progress)
    warn(*project.notes, *read.notes)
    if is_new:
        warn(f"Made the span layer {quoted(target.name)}.")
    if as_json:
        facts = {"list": added.name, "layer": target.name, "tags": added.tags}
        say_json(
            facts
            | {"entries": found.entries, "matched": found.matched, "places": len(found.places)}
        )
        return
    verb, to = ("Added", "to") if len(after) > len(before) else ("Replaced", "on")
    say(f"{verb} the list {quoted(added.name)} {to} {target.name}: {found.summary}")
    for match in found.examples[:_SHOWN_MATCHES]:
        words = quoted(" ".join(match.tokens[match.start : match.end]))
        say(f"  Sentence {(index(match.sentence_id) or 0) + 1:,}: {words} as {match.tag}")


@click.command("remove-list")
@project_argument
@click.argument("name")
@layer_option
def remove_list(path: Path, name: str, layer: str | None) -> None:
    """Remove a list of phrases from a layer. `info` gives their names."""
    from workbench.actions.editing import lists
    from workbench.store.opening import open_project

    with open_project(path) as project:
        target = project.tagsets.layer(layer)
        present = project.lists.on(target)
        named = [stored for stored in present if stored.name == name]
        if not named:
            names = ", ".join(stored.name for stored in present) or "none"
            raise WorkbenchError(f"{target.name} has no list {quoted(name)}. It has: {names}.")
        for stored in named:
            lists.remove_list(project, target, stored)
    warn(*project.notes)
    say(f"Removed the list {quoted(name)} from {target.name}.")
